"""`publish`, to SQLite and to a real PostgreSQL on loopback."""

import json
import socket
import uuid
from collections import Counter
from contextlib import contextmanager

import pytest
import sqlalchemy as sa

import fwdchain
from fwdchain_storage.publishing import updating
from fwdchain_storage.schema import PUBLIC_VIEWS
from tests.cli.test_commands import run
from tests.support.postgres import PASSWORD, postgres_server
from tests.support.running import NAMESPACE

ODD = r""""", "\\N", "a\tb\r\n\\.\n", "'; DROP TABLE instances; --", "é\"{,}\\"@fr, 1"""
SOURCE = f":a a :A ; rdfs:label {ODD} ; :r :b . :b a [ owl:unionOf (:A <http://example.org/B,'x>) ] . :r a owl:ObjectProperty ."
TARGET = ":C rdfs:subClassOf :E . :D a owl:Class . :s a owl:ObjectProperty ."
ROWS = "A = C; B,'x < D; r < s; Missing < C"


@pytest.fixture(scope="module")
def postgres():
    with postgres_server() as url:
        yield url


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'copy.db'}"
    server, name = request.getfixturevalue("postgres"), f"d{uuid.uuid4().hex}"
    with connected(f"{server}/postgres") as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
    return f"{server}/{name}"


@contextmanager
def connected(url):
    url = url.replace("postgresql:", "postgresql+psycopg:")
    with sa.create_engine(
        url, poolclass=sa.NullPool, isolation_level="AUTOCOMMIT"
    ).connect() as connection:
        yield connection


def plain(rows):
    def cell(value):
        if isinstance(value, str) and value.startswith("["):
            value = json.loads(value)
        return str(value).rstrip("0") if str(value)[:2] == "20" else repr(value)

    return Counter(tuple(map(cell, row)) for row in rows)


def tables(url):
    with connected(url) as connection:
        return {
            view: plain(connection.exec_driver_sql(f"SELECT * FROM {view}"))
            for view in PUBLIC_VIEWS
        }


def publish(path, url):
    with fwdchain.open(path) as store:
        done = store.publish(url)
        assert tables(url) == {view: plain(store.sql(f"FROM {view}")) for view in PUBLIC_VIEWS}
    return {
        view: (done.added[view], done.removed[view])
        for view in done.rows
        if done.added[view] or done.removed[view]
    }


def test_only_changes_are_sent_after_syncs_migrations_and_meddling(migrate, sync, url, monkeypatch):
    path, read_back, real = migrate(SOURCE, TARGET, ROWS).path, [], updating._compare
    monkeypatch.setattr(updating, "_compare", lambda *a: read_back.append(a[1].name) or real(*a))
    assert publish(path, url).keys() >= {"attributes", "disjunctions", "bridge_axioms", "skipped"}
    assert publish(path, url) == {}

    sync(add=":c a :A . :d a :A .")
    sync(delete=':d a :A . :a rdfs:label "", "\\\\N" .')
    sent = publish(path, url)
    assert (sent["instances"], sent["attributes"], sent["runs"]) == ((2, 0), (0, 2), (2, 0))
    assert not {"instances", "attributes"} & set(read_back)

    migrate(SOURCE.replace(":b a [", ":e a ["), TARGET, ROWS)
    sent = publish(path, url)
    assert (sent["instances"], sent["attributes"], sent["disjunctions"]) == ((0, 2), (2, 0), (1, 1))
    assert "relations" not in sent

    with connected(url) as connection:
        connection.exec_driver_sql("INSERT INTO relations SELECT * FROM relations")
        connection.exec_driver_sql("DROP TABLE subclasses")
    assert publish(path, url) == {"relations": (1, 2), "subclasses": (1, 0)}


@pytest.mark.parametrize("kind", ["TABLE", "VIEW"])
def test_what_another_made_is_never_replaced(migrate, url, kind):
    path = migrate(SOURCE, TARGET, ROWS).path
    publish(path, url)
    with connected(url) as connection:
        for statement in (
            "DROP TABLE instances",
            "DROP TABLE skipped",
            f"CREATE {kind} skipped AS SELECT 7 AS mine",
        ):
            connection.exec_driver_sql(statement)
        with pytest.raises(fwdchain.InputError, match="`skipped` that fwdchain did not make"):
            publish(path, url)
        assert list(connection.exec_driver_sql("SELECT * FROM skipped")) == [(7,)]
        assert not sa.inspect(connection).has_table("instances")


def test_a_failure_half_way_leaves_the_old_tables(migrate, sync, postgres):
    path, url = migrate(SOURCE, TARGET, ROWS).path, f"{postgres}/postgres"
    publish(path, url)
    before = tables(url)
    sync(add=r':c a :A ; rdfs:label "\u0000" .')
    with pytest.raises(
        fwdchain.InputError, match=f"U.0000, which `attributes` has for {NAMESPACE}c"
    ):
        publish(path, url)
    assert tables(url) == before


def test_no_password_is_printed(migrate, postgres):
    path, wrong = migrate(":a a :A .").path, PASSWORD + "x"
    with socket.create_server(("127.0.0.1", 0)) as unused:
        closed = f"127.0.0.1:{unused.getsockname()[1]}"
    for arguments, status in [
        ((path, f"{postgres}/postgres"), 0),
        ((path, f"{postgres.replace(PASSWORD, wrong)}/postgres"), 4),
        ((path, f"postgresql://me@{closed}/d?password={PASSWORD}"), 4),
        ((path, f"postgresql://me:a@{PASSWORD}@{closed}/d"), 2),
        ((path, f"postgresql://me:{PASSWORD}/d"), 2),
        ((path, f"mysql://me:{PASSWORD}@{closed}/d"), 2),
        ((f"{postgres}/postgres", path), 2),
    ]:
        done = run("publish", *arguments)
        assert (done.returncode, PASSWORD in done.stdout + done.stderr) == (status, False)
