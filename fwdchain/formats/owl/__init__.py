"""OWL axioms from the triples that spell them (W3C, "OWL 2 Mapping to RDF Graphs")."""
