"""SPARQL over a store. rdflib parses and evaluates; DuckDB matches the patterns."""
