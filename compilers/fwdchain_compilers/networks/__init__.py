"""Networks of aligned ontologies, and how each semantics folds one into a single ontology."""
