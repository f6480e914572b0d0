"""A store is built in a folder beside its final name, and renamed into place when it is whole."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from filelock import FileLock, Timeout

from fwdchain_storage import schema
from fwdchain_storage.database import Database, Mode
from fwdchain_storage.errors import ExhaustedError, UnusableError, translated
from fwdchain_storage.reading import open_store
from fwdchain_storage.tables import Tables


@dataclass(frozen=True)
class Inheritance:
    """What matters about the store that is being replaced."""

    verdicts: dict[str, str] = field(default_factory=dict)
    additions: tuple[str, ...] = ()  # tables and views that someone else made in it


@dataclass(frozen=True)
class Build:
    tables: Tables
    scratch: Path  # for temporary files; it goes when the build ends
    inheritance: Inheritance


@contextmanager
def building(path: Path, memory: int | None = None) -> Iterator[Build]:
    """If the block raises or the process dies, whatever was at `path` is left as it was."""
    path = path.resolve()  # a link keeps pointing at the store
    if not path.parent.is_dir():
        raise UnusableError(f"{path.parent} is not a folder. Create it, or choose another store.")
    if "?" in str(path):
        raise UnusableError(f"DuckDB cannot write to {path}. Choose a path with no question mark.")
    with translated(path), _workshop(path) as scratch:
        inheritance = _inherit(path)
        draft = scratch / "store.duckdb"
        settings = {"temp_directory": str(scratch / "spill")}
        if memory:
            settings["memory_limit"] = f"{memory}B"
        with closing(Database(draft, Mode.DRAFT, **settings)) as database:
            schema.create_tables(database)
            yield Build(Tables(database), scratch, inheritance)
            database.execute("CHECKPOINT store")
        _replace(draft, path)


@contextmanager
def _workshop(path: Path) -> Iterator[Path]:
    """A locked folder. One whose lock is free was left by a run that was killed."""
    prefix = f".{path.name}.building-"
    for folder in path.parent.iterdir():
        if folder.name.startswith(prefix) and (folder / "lock").is_file():
            try:
                FileLock(folder / "lock", blocking=False).acquire().lock.release()
            except Timeout:
                raise ExhaustedError(f"Another run is building {path}. Let it finish.") from None
            shutil.rmtree(folder, ignore_errors=True)
    folder = Path(tempfile.mkdtemp(prefix=prefix, dir=path.parent))
    try:
        with FileLock(folder / "lock"):
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _inherit(path: Path) -> Inheritance:
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return Inheritance()
    try:
        database = open_store(path)
    except UnusableError as error:
        raise UnusableError(f"{error} It was left untouched; choose another store.") from None
    with closing(database):
        tables = database.rows(
            """SELECT table_name FROM information_schema.tables
               WHERE table_catalog = 'store' AND NOT starts_with(table_schema, '_') ORDER BY 1"""
        )
        additions = tuple(name for (name,) in tables if name not in schema.PUBLIC_VIEWS)
        return Inheritance(dict(database.rows("SELECT * FROM _store.verdicts")), additions)


def _replace(draft: Path, path: Path) -> None:
    if path.exists() and path.stat().st_size:
        if path.with_name(path.name + ".wal").exists():
            # A writer's log would be replayed into the new file. Closing folds it into the old one.
            Database(path, Mode.WRITE).close()
        shutil.copymode(path, draft)
    path.with_name(path.name + ".wal").unlink(missing_ok=True)
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    draft.replace(path)
