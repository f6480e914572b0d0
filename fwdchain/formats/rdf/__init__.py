"""The syntaxes of RDF, to and from N-Triples. Where all is well, no triple stops in Python."""
