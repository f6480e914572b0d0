"""Bringing derived rows up to date, in memory, while the store is only read.

A statement costs DuckDB a millisecond however little it does, and a scan ten. So the rules of a
sync are joined in Python, over the few rows that they reach, and those are fetched in batches.
"""
