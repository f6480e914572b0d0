"""Datalog as immutable values, with its translations to SQL and to text."""
