"""A migration: read, normalise, classify, compile, evaluate, settle the rest, report."""
