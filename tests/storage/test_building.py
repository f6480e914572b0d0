import subprocess
import sys

import duckdb
import pytest

from fwdchain_storage.building import building
from fwdchain_storage.errors import ExhaustedError, UnusableError


@pytest.fixture
def store(tmp_path):
    path = tmp_path / "it's a store.duckdb"
    with building(path):
        pass
    return path


def run_client(store, script):
    code = f"import duckdb, os, sys; db = duckdb.connect(sys.argv[1]); {script}"
    return subprocess.Popen(
        [sys.executable, "-c", code, store], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    )


def test_a_failed_build_leaves_the_old_store_and_nothing_else(store):
    before = store.read_bytes()
    with pytest.raises(ZeroDivisionError), building(store):
        raise ZeroDivisionError
    assert store.read_bytes() == before
    assert list(store.parent.iterdir()) == [store]


def test_a_file_that_is_no_store_is_never_replaced(tmp_path):
    text, other = tmp_path / "notes.csv", tmp_path / "other.duckdb"
    text.write_text("a,b\n1,2\n")
    with duckdb.connect(other) as database:
        database.execute("CREATE TABLE precious AS SELECT 1")
    for path in (text, other):
        before = path.read_bytes()
        with pytest.raises(UnusableError, match="left untouched"), building(path):
            pass
        assert path.read_bytes() == before


def test_a_second_build_waits_its_turn(store):
    with building(store), pytest.raises(ExhaustedError, match="Another run"), building(store):
        pass


def test_a_writer_blocks_the_build(store):
    with run_client(store, "print(flush=True); input()") as client:
        client.stdout.readline()
        with pytest.raises(ExhaustedError, match=f"PID {client.pid}"), building(store):
            pass
        client.communicate(b"\n")


def test_the_log_of_a_crashed_writer_does_not_reach_the_new_store(store):
    run_client(store, "db.execute('CREATE TABLE mine AS SELECT 1'); os._exit(0)").communicate()
    with building(store) as build:
        assert build.inheritance.additions == ("mine",)
    with duckdb.connect(store, read_only=True) as database:
        assert database.sql("SHOW TABLES").fetchall() == []


def test_a_link_and_the_permissions_survive(store):
    link = store.with_name("link.duckdb")
    link.symlink_to(store)
    store.chmod(0o640)
    with building(link):
        pass
    assert link.is_symlink()
    assert store.stat().st_mode & 0o777 == 0o640
