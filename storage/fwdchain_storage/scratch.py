"""A database that is thrown away: the engine without a store."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from fwdchain_storage import schema
from fwdchain_storage.database import Database
from fwdchain_storage.errors import translated
from fwdchain_storage.tables import Tables


@contextmanager
def scratch_tables(folder: Path, memory: int | None) -> Iterator[Tables]:
    """What outgrows the memory goes to the folder."""
    with translated(folder), closing(Database(folder, memory)) as database:
        schema.create_tables(database)
        yield Tables(database)
