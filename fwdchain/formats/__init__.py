"""Users' files: finding them, decoding them, and reading ontologies and mappings from them."""
