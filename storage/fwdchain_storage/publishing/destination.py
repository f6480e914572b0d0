"""The other database: its tables, and moving rows in and out of them in bulk."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import psycopg
import sqlalchemy as sa

from fwdchain_storage.database import Database
from fwdchain_storage.errors import ExhaustedError, UnusableError, first_line
from fwdchain_storage.publishing.address import Address

MARK = "made_by_fwdchain"
"""A constraint that always holds. It goes with its table, as an entry in a list would not."""

_LOCK = 0x66776463
_BATCH = 100_000
_PASSING = ("08", "40", "53", "55", "57", "58")  # classes of SQLSTATE: the connection, locks, space


@contextmanager
def connected(address: Address) -> Iterator["Destination"]:
    """One transaction, and one publisher at a time."""
    is_postgres = address.url.get_backend_name() != "sqlite"
    options: dict[str, Any] = {"isolation_level": None, "timeout": 30}
    if is_postgres:
        options = {"connect_timeout": 30, "client_encoding": "utf8"}
    options = {key: value for key, value in options.items() if key not in address.url.query}
    try:
        engine = sa.create_engine(address.url, poolclass=sa.NullPool, connect_args=options)
        with engine.begin() as connection:
            lock = f"SELECT pg_advisory_xact_lock({_LOCK})" if is_postgres else "BEGIN IMMEDIATE"
            connection.exec_driver_sql(lock)
            yield Destination(connection, is_postgres)
    except (sa.exc.SQLAlchemyError, psycopg.Error, sqlite3.Error, ValueError) as error:
        cause = getattr(error, "orig", None) or error
        problem = f"{address}: {address.scrubbed(first_line(cause))}. Nothing was published."
        state = getattr(cause, "sqlstate", None) or ""
        is_passing = state[:2] in _PASSING if state else type(cause).__name__ == "OperationalError"
        raise (ExhaustedError if is_passing else UnusableError)(problem) from None


class Destination:
    def __init__(self, connection: sa.Connection, is_postgres: bool) -> None:
        self._connection = connection
        self._is_postgres = is_postgres

    def table(
        self, name: str, columns: Sequence[tuple[str, str]], *, temporary: bool = False
    ) -> sa.Table:
        """The columns have DuckDB's types."""
        kinds: dict[str, Any] = {"VARCHAR": sa.Text, "INTEGER": sa.Integer, "BIGINT": sa.BigInteger}
        kinds["VARCHAR[]"] = sa.ARRAY(sa.Text) if self._is_postgres else sa.Text
        kinds["TIMESTAMP"] = sa.DateTime if self._is_postgres else sa.Text
        return sa.Table(
            name,
            sa.MetaData(),
            *(sa.Column(column, kinds[kind], info={"kind": kind}) for column, kind in columns),
            sa.CheckConstraint("1 = 1", name=MARK),
            prefixes=["TEMPORARY"] * temporary,
        )

    def claim(self, table: sa.Table) -> bool:
        """Make it, unless an earlier publication has. Returns whether it is new."""
        inspector = sa.inspect(self._connection)
        if not inspector.has_table(table.name):
            table.create(self._connection)
            return True
        is_table = table.name in inspector.get_table_names()
        marks = inspector.get_check_constraints(table.name) if is_table else []
        if not any(each["name"] == MARK for each in marks):
            raise UnusableError(
                f"The destination has a table or view `{table.name}` that fwdchain did not make, so"
                " nothing was published. Rename it, or publish to another database or schema."
            )
        return False

    def count(self, table: sa.Table) -> int:
        return self._connection.execute(sa.select(sa.func.count()).select_from(table)).scalar_one()

    def rows(self, table: sa.Table) -> Iterator[Sequence[Sequence[Any]]]:
        """In batches of text and numbers, with a list as JSON."""

        def plain(column: sa.Column[Any]) -> sa.ColumnElement[Any]:
            if isinstance(column.type, sa.ARRAY):
                return sa.cast(sa.func.to_json(column), sa.Text)
            return sa.cast(column, sa.Text) if isinstance(column.type, sa.DateTime) else column

        query = sa.select(*map(plain, table.columns)).execution_options(yield_per=_BATCH)
        for batch in self._connection.execute(query).partitions():
            yield list(map(tuple, batch))

    def clear(self, table: sa.Table) -> None:
        self._connection.execute(table.delete())

    def insert(self, table: sa.Table, database: Database, query: str) -> None:
        """The rows of a query on the store."""
        quote = self._connection.dialect.identifier_preparer.quote
        target = f"{table.name} ({', '.join(quote(each.name) for each in table.columns)})"
        cursor: Any = self._connection.connection.cursor()
        if not self._is_postgres:
            values = ", ".join(map(_for_sqlite, table.columns))
            statement = f"INSERT INTO {target} VALUES ({', '.join('?' * len(table.columns))})"
            for batch in database.stream(f"SELECT {values} FROM ({query})"):
                cursor.executemany(statement, batch)
            return
        line = f"concat_ws(chr(9), {', '.join(map(_for_copy, table.columns))})"
        with cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for batch in database.stream(f"SELECT {line} || chr(10) FROM ({query})"):
                if "\0" in (text := "".join(each for (each,) in batch)):
                    row = text[text.rfind("\n", 0, text.index("\0")) + 1 :].partition("\t")[0]
                    raise UnusableError(
                        f"PostgreSQL cannot hold the character U+0000, which `{table.name}` has for"
                        f" {row}. Nothing was published. Correct that value, or publish to SQLite."
                    )
                copy.write(text)

    def delete(self, table: sa.Table, database: Database, query: str) -> None:
        """All rows that are like one of the query's, in one pass over the table."""
        columns = [(each.name, each.info["kind"]) for each in table.columns]
        gone = self.table("fwdchain_gone", columns, temporary=True)
        gone.create(self._connection)
        self.insert(gone, database, query)
        self._connection.exec_driver_sql(f"ANALYZE {gone.name}")
        matches = sa.tuple_(*_comparable(table)).in_(sa.select(*_comparable(gone)))
        self._connection.execute(table.delete().where(matches))
        gone.drop(self._connection)


def _comparable(table: sa.Table) -> Iterator[sa.ColumnElement[Any]]:
    """NULL equals NULL, in a form that can be hashed."""
    for column in table.columns:
        is_text = column.info["kind"] == "VARCHAR"
        yield from (sa.func.coalesce(column, ""), column.is_(None)) if is_text else [column]


def _for_sqlite(column: sa.Column[Any]) -> str:
    forms = {"VARCHAR[]": "to_json({})::VARCHAR", "TIMESTAMP": "{}::VARCHAR"}
    return forms.get(column.info["kind"], "{}").format(f'"{column.name}"')


def _for_copy(column: sa.Column[Any]) -> str:
    """A field in the text format of PostgreSQL's COPY."""
    text = f'"{column.name}"'
    if column.info["kind"] == "VARCHAR[]":
        element = r"""'"' || replace(replace(each, '\', '\\'), '"', '\"') || '"'"""
        text = f"'{{' || array_to_string([{element} FOR each IN {text}], ',') || '}}'"
    text = rf"replace({text}::VARCHAR, '\', '\\')"
    for code, letter in ((9, "t"), (10, "n"), (13, "r")):
        text = rf"replace({text}, chr({code}), '\{letter}')"
    return rf"coalesce({text}, '\N')"
