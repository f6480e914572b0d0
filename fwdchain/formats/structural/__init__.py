"""The syntaxes that spell OWL's axioms directly: functional, OWL/XML, Manchester and OBO.

Each parser gives the same trees, and `triples` writes those as RDF, so that the rest of the
project knows one form of ontology.
"""
