"""OWL 2 as immutable values: expressions, axioms, literals and their printed form."""
