"""A seeded generator of universities, which knows the answers to what it generates."""
