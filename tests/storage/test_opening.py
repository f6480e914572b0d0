"""Stores of other formats. The next format, here, is this one with one more view."""

from contextlib import closing

import duckdb
import pytest

import fwdchain
from fwdchain import InputError
from fwdchain_storage import opening, schema
from tests.support.syncing import Syncer, views


@pytest.fixture
def older(migrate, monkeypatch):
    path = migrate.alone(":a a :A .").path
    view = "CREATE VIEW everyone AS SELECT DISTINCT individual FROM instances"
    monkeypatch.setitem(opening.UPGRADES, schema.FORMAT_VERSION, lambda store: store.execute(view))
    monkeypatch.setattr(schema, "FORMAT_VERSION", schema.FORMAT_VERSION + 1)
    return path


def version(path):
    with closing(duckdb.connect(path, read_only=True)) as database:
        return database.execute("SELECT version FROM _store.format").fetchone()[0]


def test_every_older_format_has_an_upgrade():
    assert sorted(opening.UPGRADES) == list(range(1, schema.FORMAT_VERSION))


def test_a_reader_sees_an_upgraded_copy(older):
    before = older.read_bytes()
    with fwdchain.open(older) as store:
        assert len(store.sql("FROM everyone")) == 1
        with pytest.raises(InputError, match="read-only"):
            store.sql("CREATE TABLE mine AS SELECT 1")
    assert older.read_bytes() == before


def test_a_writer_upgrades_in_place(older, migrate):
    Syncer(migrate)(ontology="target", add=":b a :A .")
    assert version(older) == schema.FORMAT_VERSION
    with fwdchain.open(older) as store:
        assert len(store.sql("FROM everyone")) == 2


def test_a_failed_upgrade_leaves_the_old_format(older, migrate, monkeypatch):
    def fail(store):
        store.execute("DELETE FROM _target.type")
        raise ZeroDivisionError

    before = views(older)
    monkeypatch.setitem(opening.UPGRADES, schema.FORMAT_VERSION - 1, fail)
    with pytest.raises(ZeroDivisionError):
        Syncer(migrate)(ontology="target", add=":b a :A .")
    assert (version(older), views(older)) == (schema.FORMAT_VERSION - 1, before)


def test_a_newer_format_is_refused_by_all(migrate):
    path = migrate.alone(":a a :A .").path
    with duckdb.connect(path) as database:
        database.execute("UPDATE _store.format SET version = 99")
    before = path.read_bytes()
    for attempt in (
        lambda: fwdchain.open(path),
        lambda: Syncer(migrate)(add=":b a :A ."),
        lambda: fwdchain.migrate(path.with_name("s.ttl"), path.with_name("t.ttl"), store=path),
    ):
        with pytest.raises(InputError, match=r"format 99.*Upgrade fwdchain"):
            attempt()
    assert path.read_bytes() == before


def test_a_store_that_was_cut_short_is_called_that(migrate):
    path = migrate.alone(":a a :A .").path
    path.write_bytes(path.read_bytes()[:20_000])
    with pytest.raises(InputError, match="cut short"):
        Syncer(migrate)(add=":b a :A .")
