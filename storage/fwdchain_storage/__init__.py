"""The only code that opens a database: loading, the fixpoint, the store and its reading."""
