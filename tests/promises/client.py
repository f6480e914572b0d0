"""`python client.py STORE` prints all that is public in a store, with nothing but DuckDB.

`.ci/run` compares what older clients and the newest see.
"""

import sys

import duckdb

if __name__ == "__main__":
    with duckdb.connect(sys.argv[1], read_only=True) as store:
        views = store.sql(
            "SELECT view_name FROM duckdb_views WHERE schema_name = 'main'"
        ).fetchall()
        for source in (*sorted(name for (name,) in views), "instances_of('Faculty')"):
            print(source, *sorted(map(repr, store.sql(f"FROM {source}").fetchall())), sep="\n")
