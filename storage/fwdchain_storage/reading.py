"""Reading a finished store."""

import tempfile
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from fwdchain_storage.database import Database, Mode
from fwdchain_storage.errors import ExhaustedError, UnusableError, first_line, is_lock, translated
from fwdchain_storage.schema import FORMAT_VERSION

Row = tuple[Any, ...]


def open_store(path: Path) -> Database:
    """Open a store for reading, having checked that it is one, of a format that is known."""
    if not path.is_file():
        problem = "is not a file" if path.exists() else "does not exist"
        raise UnusableError(f"{path} {problem}. `fwdchain migrate` makes a store.")
    try:
        database = Database(path, Mode.READ, temp_directory=_spill_folder())
    except duckdb.Error as error:
        if is_lock(error):
            remedy = "Close the program that is writing to it, and try again"
            raise ExhaustedError(f"{path}: {first_line(error)}. {remedy}.") from None
        raise UnusableError(f"{path} is not a fwdchain store ({first_line(error)}).") from None
    try:
        version = database.value("SELECT version FROM _store.format")
    except duckdb.Error:
        database.close()
        raise UnusableError(f"{path} is a DuckDB file, but not a fwdchain store.") from None
    if version > FORMAT_VERSION:
        database.close()
        raise UnusableError(
            f"{path} has store format {version}, and this fwdchain reads up to {FORMAT_VERSION}."
            " Upgrade fwdchain."
        )
    return database


def _spill_folder() -> str:
    """DuckDB makes it only if a query outgrows memory, and removes it afterwards."""
    return str(Path(tempfile.gettempdir()) / f"fwdchain-{uuid.uuid4().hex}")


class Reader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.database = open_store(path)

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
