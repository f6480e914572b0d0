"""`python -m tests.promises.freezing` keeps stores of the current format, for later ones to open.

The archive has the examples' stores, and beside each the rows that it showed when it was written.
"""

import json
import shutil
import tarfile
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import fwdchain
from fwdchain.cli import main
from fwdchain_storage import schema
from tests.support.running import EXAMPLE

STORES = "file.duckdb", "network.duckdb", "folder"
UNIVERSITY = ["department.ttl", "people.ttl"], "hr.ttl", "mapping.sssom.tsv"


def archive_of(version):
    return Path(__file__).with_name(f"format-{version}.tar.xz").absolute()


def rows_of(path, columns):
    """`columns` has those to read of each view."""
    with fwdchain.open(path) as store:
        answers = {
            view: store.sql(f"SELECT {names} FROM {view}") for view, names in columns.items()
        }
    return {view: sorted(map(repr, rows)) for view, rows in answers.items()}


def _write_stores():
    fwdchain.migrate(*UNIVERSITY, store="file.duckdb")
    assert main(["sync", "file.duckdb", "--patch", "monday.rdfp"]) == 0
    fwdchain.migrate(network="network.toml", store="network.duckdb")
    fwdchain.migrate(*UNIVERSITY, store="folder", spark="local[1]")


def _note_rows(name):
    with fwdchain.open(name) as store:
        columns = {v: ", ".join(store.sql(f"FROM {v}").columns) for v in schema.PUBLIC_VIEWS}
    note = Path(f"{name}.json")
    note.write_text(json.dumps({"columns": columns, "rows": rows_of(name, columns)}, indent=1))
    return note


if __name__ == "__main__":
    with TemporaryDirectory() as folder, chdir(folder):  # so that no store names a real path
        for example in (EXAMPLE, EXAMPLE.with_name("campus")):
            shutil.copytree(example, folder, dirs_exist_ok=True)
        _write_stores()
        with tarfile.open(archive_of(schema.FORMAT_VERSION), "x:xz") as archive:
            for each in (*STORES, *map(_note_rows, STORES)):
                archive.add(each)
