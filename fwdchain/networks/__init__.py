"""`check`, `ask` and `repair`: reasoning in a network of ontologies, with no store."""
