"""A cluster builds a folder beside its final name, which it gets when it is whole."""

import re
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from fwdchain_storage import folders, schema
from fwdchain_storage.building import Build, Inheritance, inherit
from fwdchain_storage.database import Mode, quoted
from fwdchain_storage.errors import UnusableError, translated
from fwdchain_storage.locking import workshop
from fwdchain_storage.spark.abstraction import ClusterABox
from fwdchain_storage.spark.database import ClusterDatabase
from fwdchain_storage.spark.loading import ClusterLoader
from fwdchain_storage.spark.session import session, shuffled_bytes
from fwdchain_storage.spark.terms import HashedTerms
from fwdchain_storage.tables import Tables


@contextmanager
def building(
    path: Path,
    memory: int | None,
    wait: float,
    *,
    master: str,
    size: int,
    java_home: Path | None,
    salt: int,
    say: Callable[[str], None],
) -> Iterator[Build]:
    """As `building.building`. Raises CollisionError if the `salt` does not do."""
    path = path.resolve()
    if re.search(r"[*?\[\]{}\\:]", str(path)):
        remedy = "Name a folder that every machine mounts, without any of * ? [ ] { } \\ :"
        raise UnusableError(f"Spark would take {path} for a pattern or a URL. {remedy}")
    with translated(path), workshop(path, wait) as scratch:
        folders.require_replaceable(path)
        inheritance = inherit(path, wait) if folders.is_store(path) else Inheritance()
        (draft := scratch / "draft").mkdir()
        (records := folders.records_in(draft)).parent.mkdir()
        with (
            session(master, size, scratch, java_home) as spark,
            closing(ClusterDatabase(spark, scratch, memory)) as database,
        ):
            before = shuffled_bytes(spark)
            database.attach(records, Mode.DRAFT)
            schema.create_tables(database)
            tables = Tables(database, terms := HashedTerms(database, salt))
            loader = partial(ClusterLoader, database, terms, scratch)
            yield Build(tables, scratch, inheritance, ClusterABox, loader)
            terms.require_distinct()
            _write(database, draft)
            megabytes = (shuffled_bytes(spark) - before) / 10**6
            say(
                f"Spark ran {database.statements:,} statements in {tables.rounds:,} rounds,"
                f" and shuffled {megabytes:,.1f} MB."
            )
        folders.put_in_place(draft, path)


def _write(database: ClusterDatabase, draft: Path) -> None:
    """The views, and the private tables as they lie. The records keep an empty table for each."""
    for view in schema.PUBLIC_VIEWS:
        if database.is_spread(f"FROM {view}"):
            database.write(database.frame(f"FROM {view}"), draft / view)
        else:
            (draft / view).mkdir()
            file = quoted(folders.new_file(draft / view))
            with database.on_driver():
                database.execute(f"COPY (FROM {view}) TO {file}")
    with database.on_driver():
        for key, table in database.spread.items():
            if "." in key:
                name = folders.sql_name(key)
                database.execute(
                    f"""CREATE OR REPLACE TEMP TABLE heading AS FROM {name} LIMIT 0;
                        DROP VIEW {name}; CREATE TABLE {name} AS FROM heading"""
                )
                (folder := folders.tables_in(draft) / key).mkdir(parents=True)
                for each in [each for part in table.parts for each in part.glob("*.parquet")]:
                    each.rename(folders.new_file(folder))
        database.execute("CHECKPOINT store")
        database.detach()
    for checksum in draft.glob("*/.*.crc"):
        checksum.unlink()
