"""`serve`: a store, or an ontology as a reasoning peer, over HTTP."""
