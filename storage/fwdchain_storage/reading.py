"""Reading a finished store."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from fwdchain_storage.errors import UnusableError, translated
from fwdchain_storage.opening import open_store

Row = tuple[Any, ...]


class Reader:
    def __init__(self, path: Path, wait: float) -> None:
        self.path = path
        self.database = open_store(path, wait)

    def close(self) -> None:
        self.database.close()

    def query(self, sql: str, parameters: Sequence[object]) -> tuple[list[str], Iterator[Row]]:
        """The names of the columns, and the rows as they come."""
        with self._running():
            cursor = self.database.connection.cursor()
            cursor.execute("USE store")
            cursor.execute(self._checked(sql), parameters)
        return [column[0] for column in cursor.description or ()], self._rows(cursor)

    def write_parquet(self, sql: str, output: Path) -> None:
        with self._running():
            result = self.database.connection.sql(self._checked(sql))
            if result is None:
                raise UnusableError("The statement returns no rows to write.")
            result.write_parquet(str(output))

    def programs(self, format: str) -> list[str]:
        query = "SELECT text FROM _store.programs WHERE format = ? ORDER BY position"
        return [text for (text,) in self.database.rows(query, format)]

    def prefixes(self) -> dict[str, str]:
        return dict(
            self.database.rows(
                "SELECT prefix, min(namespace) FROM _store.prefixes GROUP BY 1 ORDER BY 1"
            )
        )

    def _checked(self, sql: str) -> str:
        if not self.database.connection.extract_statements(sql):
            raise UnusableError("The query is empty.")
        return sql

    def _rows(self, cursor: duckdb.DuckDBPyConnection) -> Iterator[Row]:
        with self._running(), cursor:
            while batch := cursor.fetchmany(10_000):
                yield from batch

    @contextmanager
    def _running(self) -> Iterator[None]:
        try:
            with translated(self.path):
                yield
        except (duckdb.Error, OverflowError) as error:  # the second: a value that Python lacks
            raise UnusableError(f"The query failed. {error}") from None
