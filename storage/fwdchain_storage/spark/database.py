"""A database whose large tables lie on a cluster.

A table starts in the driver's DuckDB, and a statement that reads only such tables runs there: that
is all the T-box's work. The triples and the terms are loaded on the cluster. A statement that reads
a table of the cluster runs there, with the driver's tables broadcast, and its result stays there.

A table of the cluster is a list of Parquet folders, one for each statement that added rows. So no
plan is longer than one statement, and a lost executor costs only its running tasks.
"""

import re
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count, islice
from pathlib import Path
from typing import Any

from pyspark.sql import DataFrame, Observation, SparkSession, functions
from pyspark.sql.types import StructType
from sqlglot import exp

from fwdchain_storage.database import RowFunction, WideDatabase, quoted
from fwdchain_storage.errors import ExhaustedError
from fwdchain_storage.folders import new_file, parquet, sql_name
from fwdchain_storage.spark import dialect
from fwdchain_storage.spark.session import url

_MOST_INLINED = 500  # rows of integers, which a statement then spells out
_MOST_BROADCAST = 500_000
_BATCH = 100_000
_NAME = re.compile(r'(?:[a-z_]\w*\.)?"?[a-z_]\w*')
_VIEW = re.compile(r"CREATE OR REPLACE VIEW (\w+) AS\s(.*?);\n", re.DOTALL)
_TYPES = {"BIGINT": "long", "INTEGER": "int", "VARCHAR": "string", "DOUBLE": "double"}
_TYPES |= {"BOOLEAN": "boolean", "VARCHAR[]": "array<string>"}

Row = tuple[Any, ...]


@dataclass
class Spread:
    """A table of the cluster."""

    schema: StructType
    parts: list[Path] = field(default_factory=list)
    size: int = 0


class ClusterDatabase(WideDatabase):
    recurses = False

    def __init__(self, spark: SparkSession, scratch: Path, memory: int | None) -> None:
        self.spark = spark
        self.spread: dict[str, Spread] = {}
        self.statements = 0  # that have run on the cluster
        self.before_reading: dict[str, Callable[[], None]] = {}  # a table
        self._is_on_driver = False
        self._folders = (scratch / "tables" / str(number) for number in count())
        self._views: dict[str, str] = {}  # the public ones
        self._sources: dict[str, str] = {}  # what Spark reads for each table, while it is unchanged
        (scratch / "tables").mkdir()
        super().__init__(scratch, memory)

    def execute(self, sql: str, *parameters: object) -> None:
        if views := _VIEW.findall(sql):
            self._views.update(views)
            super().execute(sql)
        else:
            self.rows(sql, *parameters)

    def rows(self, sql: str, *parameters: object) -> list[Row]:
        if not self._concerns_cluster(sql):
            return self._here(sql, *parameters)
        return [self._run(each) for each in dialect.parse(self.spelt(sql), parameters)][-1]

    def stream(self, sql: str, *parameters: object) -> Iterator[list[Row]]:
        if not self._concerns_cluster(sql):
            yield from super().stream(sql, *parameters)
            return
        rows = map(tuple, self.frame(sql, *parameters).toLocalIterator())
        while batch := list(islice(rows, _BATCH)):
            yield batch

    def apply(self, function: RowFunction, query: str, name: str, columns: str) -> None:
        self.stage(name, columns, ())
        schema = self._schema(name)
        rows = self.frame(query).rdd.mapPartitions(function)
        self.append(name, self.spark.createDataFrame(rows, schema, verifySchema=False))

    def equate(self, pairs: Sequence[str]) -> bool:
        """Each joins its least partner, and then that one's, by steps that double.

        That may leave some equal ones apart, whom the next round finds equal again.
        """
        rows = " UNION ALL ".join(pairs)
        self.execute(
            f"""CREATE OR REPLACE TEMP TABLE merges AS SELECT old, min(new) AS new
                FROM ({rows}) t(old, new) GROUP BY old"""
        )
        if not self.size("merges"):
            return False
        while self.value("SELECT count(*) FROM merges a SEMI JOIN merges b ON a.new = b.old"):
            self.execute(
                """CREATE OR REPLACE TEMP TABLE merges AS
                   SELECT a.old, coalesce(b.new, a.new) AS new
                   FROM merges a LEFT JOIN merges b ON a.new = b.old"""
            )
        return True

    @contextmanager
    def on_driver(self, is_on_driver: bool = True) -> Iterator[None]:
        before, self._is_on_driver = self._is_on_driver, is_on_driver
        try:
            yield
        finally:
            self._is_on_driver = before

    def size(self, table: str) -> int:
        if (key := _key(table)) in self.spread:
            return self.spread[key].size
        return int(super().rows(f"SELECT count(*) FROM {sql_name(key)}")[0][0])

    def frame(self, sql: str, *parameters: object) -> DataFrame:
        self._concerns_cluster(sql)
        (query,) = dialect.parse(self.spelt(sql), parameters)
        return self._frame(self._expanded(query))

    def is_spread(self, sql: str) -> bool:
        """Whether the query reads a table of the cluster."""
        return self._reads_cluster(self._expanded(dialect.parse(sql)[0]))

    def keep(self, key: str, frame: DataFrame) -> int:
        """Let the rows be the table, in place of any other of its name."""
        part, size = self._write(frame)
        self._drop(key)
        self.spread[key] = Spread(frame.schema, [part], size)
        self._changed(key)
        return size

    def append(self, key: str, frame: DataFrame) -> int:
        """A table of the driver moves to the cluster with its first rows from there."""
        schema = self._schema(key)
        typed = [
            f"CAST(`_{n}` AS {f.dataType.simpleString()}) AS `{f.name}`"
            for n, f in enumerate(schema)
        ]
        part, size = self._write(
            frame.toDF(*(f"_{n}" for n in range(len(typed)))).selectExpr(*typed)
        )
        if not size:
            shutil.rmtree(part)
            return 0
        if key not in self.spread:
            table = Spread(schema, size=self.size(key))
            table.parts += [self._shipped(f"FROM {sql_name(key)}")] if table.size else []
            self._drop(key)
            self.spread[key] = table
        self.spread[key].parts.append(part)
        self.spread[key].size += size
        self._changed(key)
        return size

    def write(self, frame: DataFrame, folder: Path) -> int:
        """Returns the number of rows, on which the executors and the files' footers must agree."""
        written = Observation()
        frame.observe(written, functions.count("*").alias("rows")).write.parquet(url(folder))
        size: int = super().rows(f"SELECT count(*) FROM {parquet([folder])}")[0][0]
        if size != written.get["rows"]:
            problem = f"The driver does not see all that the executors wrote to {folder}"
            raise ExhaustedError(f"{problem}. Mount it on every machine, and cache no listings.")
        return size

    def _concerns_cluster(self, sql: str) -> bool:
        """It may say so of a statement that only has a word like such a table's name."""
        names = _names_in(sql)
        names.update(*(_names_in(self._views[each]) for each in names & self._views.keys()))
        for key in names & self.before_reading.keys():
            with self.on_driver(False):
                self.before_reading.pop(key)()
        return not (self._is_on_driver or names.isdisjoint(self.spread))

    def _here(self, sql: str, *parameters: object) -> list[Row]:
        if not sql.lstrip().startswith(("SELECT", "FROM", "WITH")):
            for name in _names_in(sql) - self.spread.keys():
                self._sources.pop(name, None)
        return super().rows(sql, *parameters)

    def _run(self, statement: Any) -> list[Row]:
        if isinstance(statement, exp.Query):
            if self._reads_cluster(query := self._expanded(statement.copy())):
                return list(map(tuple, self._frame(query).collect()))
            return self._here(statement.sql("duckdb"))
        key = dialect.key_of(statement.this or statement.args["tables"][0])
        query = statement.expression and self._expanded(statement.expression.copy())
        is_remote = query and self._reads_cluster(query)
        match statement:
            case exp.Insert() if is_remote or key in self.spread:
                return [(self.append(key, self._frame(query)),)]
            case exp.Create() if statement.args.get("exists") and key in self.spread:
                return []
            case exp.Create() if is_remote:
                return [(self.keep(key, self._frame(query)),)]
            case exp.Delete() if self._reads_cluster(statement):
                where = statement.args.get("where")
                is_gone = exp.func("coalesce", where.this, exp.false()) if where else exp.true()
                left = exp.select("*").from_(statement.this).where(exp.not_(is_gone))
                return [(self.size(key) - self.keep(key, self._frame(left)),)]
            case exp.Drop() | exp.Create() if key in self.spread:
                self._drop(key)
                if isinstance(statement, exp.Drop):
                    return []
        return self._here(statement.sql("duckdb"))

    def _expanded(self, query: Any) -> Any:
        for table in dialect.tables_in(query):
            if view := self._views.get(dialect.key_of(table)):
                dialect.put(table, dialect.parse(self.spelt(view))[0].subquery())
        return query

    def _reads_cluster(self, query: Any) -> bool:
        return any(dialect.key_of(each) in self.spread for each in dialect.tables_in(query))

    def _frame(self, query: Any) -> DataFrame:
        whole = exp.Paren(this=query)  # so that any part of it can be replaced
        evaluated = set()
        for select in dialect.only_for_duckdb(whole):
            evaluated.add(name := self._register(select.sql("duckdb")))
            select.replace(exp.select("*").from_(name))
        for table in dialect.tables_in(whole):
            if (key := dialect.key_of(table)) not in evaluated:
                dialect.put(table, exp.table_(self._source(key)))
        self.statements += 1
        frame = self.spark.sql(dialect.for_spark(whole.this))
        for name in evaluated:
            self.spark.catalog.dropTempView(name)
        return frame

    def _source(self, key: str) -> str:
        if key not in self._sources:
            name = f"t_{key.replace('.', '__')}"
            if table := self.spread.get(key):
                frame = self.spark.read.schema(table.schema).parquet(*map(url, table.parts))
                frame.createOrReplaceTempView(name)
            else:
                self._register(f"FROM {sql_name(key)}", name)
            self._sources[key] = name
        return self._sources[key]

    def _register(self, sql: str, name: str = "") -> str:
        """Give Spark the rows of a query on the driver's tables, as a view that it broadcasts."""
        name = name or f"q{next(self._folders).name}"
        described = super().rows(f"DESCRIBE {sql}")
        columns = [c if re.fullmatch(r"\w+", c) else f"c{n}" for n, (c, *_) in enumerate(described)]
        kinds = [_TYPES[kind] for _, kind, *_ in described]
        size = super().rows(f"SELECT count(*) FROM ({sql})")[0][0]
        if not size:
            empty = ", ".join(f"CAST(NULL AS {kind})" for kind in kinds)
            frame = self.spark.sql(f"SELECT {empty} WHERE false")
        elif size <= _MOST_INLINED and set(kinds) == {"long"}:
            rows = (", ".join(f"{each}L" for each in row) for row in super().rows(sql))
            frame = self.spark.sql(f"VALUES ({'), ('.join(rows)})".replace("NoneL", "NULL"))
        else:
            schema = ", ".join(
                f"`{column}` {kind}" for column, kind in zip(columns, kinds, strict=True)
            )
            renamed = ", ".join(f'"{column}"' for column in columns)
            frame = self.spark.read.schema(schema).parquet(
                url(self._shipped(f"FROM ({sql}) t({renamed})"))
            )
        frame = frame.toDF(*columns)
        (frame.hint("broadcast") if size <= _MOST_BROADCAST else frame).createOrReplaceTempView(
            name
        )
        return name

    def _shipped(self, sql: str) -> Path:
        (part := next(self._folders)).mkdir()
        super().rows(f"COPY ({sql}) TO {quoted(new_file(part))} (FORMAT parquet)")
        return part

    def _write(self, frame: DataFrame) -> tuple[Path, int]:
        return (part := next(self._folders)), self.write(frame, part)

    def _schema(self, key: str) -> StructType:
        if key in self.spread:
            return self.spread[key].schema
        described = super().rows(f"DESCRIBE {sql_name(key)}")
        schema = StructType.fromDDL(", ".join(f"`{c}` {_TYPES[kind]}" for c, kind, *_ in described))
        assert isinstance(schema, StructType)
        return schema

    def _changed(self, key: str) -> None:
        """The driver's DuckDB can read it too, for `on_driver` and for the views that name it."""
        self._sources.pop(key, None)
        kind = "VIEW" if "." in key else "TEMP VIEW"
        super().rows(
            f"CREATE OR REPLACE {kind} {sql_name(key)} AS FROM {parquet(self.spread[key].parts)}"
        )

    def _drop(self, key: str) -> None:
        self._sources.pop(key, None)
        table = self.spread.pop(key, None)
        super().rows(f"DROP {'VIEW' if table else 'TABLE'} IF EXISTS {sql_name(key)}")
        for part in table.parts if table else ():
            shutil.rmtree(part)


def _names_in(sql: str) -> set[str]:
    return set(map(_key, _NAME.findall(sql)))


def _key(table: str) -> str:
    return table.replace('"', "")
