"""Copying the public views to PostgreSQL or SQLite, and keeping the copy current."""
