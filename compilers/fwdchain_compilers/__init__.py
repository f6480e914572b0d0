"""Pure functions from axioms to a normal form, to Datalog, to SQL. Nothing here does I/O."""
