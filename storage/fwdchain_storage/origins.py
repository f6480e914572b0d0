"""Where the files lie that a store was made from.

A file is known by the name that its run was given, which may be relative. So each run notes its
working folder, as seen from the store: that stays true when a project moves, and names no home.
"""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote_from_bytes, unquote_to_bytes

from fwdchain_storage import records
from fwdchain_storage.database import Database

_NAMES = """SELECT name FROM _store.files
            UNION SELECT regexp_replace(location, ', line [0-9]+$', '') FROM (
                SELECT location FROM _store.mapping
                UNION ALL SELECT location FROM _store.mapping_skipped)"""


def note_working_folder(database: Database, store: Path) -> None:
    with suppress(FileNotFoundError):  # it was deleted, and no relative name leads anywhere
        folder = str(Path.cwd())
        with suppress(ValueError):  # Windows has no way from one drive to another
            folder = os.path.relpath(folder, store.resolve().parent)
        row = (quote_from_bytes(os.fsencode(folder)),)  # its name need not be UTF-8
        if row not in records.read(database, "working_folders"):
            records.write(database, "working_folders", [row])


def inputs(database: Database, store: Path) -> Iterator[tuple[str, Path]]:
    """The name of each file of the ontologies and of the mapping, with each path it may mean.

    Nothing is read until the first is taken, since a mapping may have millions of rows.
    """
    home, noted = store.resolve().parent, records.read(database, "working_folders")
    folders = [Path(), *(home / os.fsdecode(unquote_to_bytes(each)) for (each,) in noted)]
    yield from ((name, folder / name) for (name,) in database.rows(_NAMES) for folder in folders)
