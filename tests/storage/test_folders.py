"""Putting a folder in the place of another, which needs no Spark."""

import pytest

from fwdchain_storage import folders
from fwdchain_storage.errors import UnusableError


def made(path, text):
    folders.records_in(path).parent.mkdir(parents=True)
    folders.records_in(path).write_text(text)
    (path / "_private" / "parts.json").write_text("[]")
    return path


def test_a_store_is_replaced_whole(tmp_path):
    store = made(tmp_path / "store", "old")
    (store / "instances").mkdir()
    folders.put_in_place(made(tmp_path / "draft", "new"), store)
    assert folders.records_in(store).read_text() == "new"
    assert [each.name for each in (*tmp_path.iterdir(), *store.iterdir())] == ["store", "_private"]


def test_a_kill_between_the_renames_loses_nothing(tmp_path):
    made(tmp_path / ".store.old", "old")
    folders.require_replaceable(tmp_path / "store")
    assert folders.records_in(tmp_path / "store").read_text() == "old"


@pytest.mark.parametrize("name", ["notes.txt", "_private/mine.parquet"])
def test_a_store_with_someones_files_in_it_stays(tmp_path, name):
    store = made(tmp_path / "store", "old")
    (store / name).touch()
    with pytest.raises(UnusableError, match="did not write"):
        folders.put_in_place(made(tmp_path / "draft", "new"), store)
    assert folders.records_in(store).read_text() == "old"
