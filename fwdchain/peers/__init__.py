"""Ontologies that answer questions over HTTP, and keep their axioms."""
