"""What downstream jobs follow, and the size of a store that is synced again and again."""

import duckdb
import pytest

import fwdchain
from fwdchain import InputError
from fwdchain.sync import following
from tests.support.running import NAMESPACE
from tests.support.syncing import changes, facts, views

TBOX = ":A rdfs:subClassOf :B . :r a owl:ObjectProperty . :n a owl:DatatypeProperty ."
DATA = ':a a :A ; :r :b ; :n "one" . :b a :A .'
EDITS = [
    {"add": ':c a :A ; :n "say \\"two\\"\\n\\u0007é"@fr , 2 . :a :r [] .'},
    {"add": ":B rdfs:subClassOf :C .", "ontology": "target"},  # a rebuild
    {"delete": ':a a :A ; :n "one" .'},
]


@pytest.fixture
def result(migrate):
    return migrate(TBOX + DATA, TBOX, map_shared_names=True)


def test_the_patch_brings_a_copy_up_to_date(result, sync, tmp_path):
    copy = sync.fresh.alone(
        f":A a owl:Class . :C a owl:Class . {TBOX.replace('rdfs:subClassOf', 'rdfs:seeAlso')} {DATA} :a a :B . :b a :B ."
    )
    for edit in EDITS:
        sync(**edit)
    with fwdchain.open(result.path) as store:
        store.export_changes(tmp_path / "all.rdfp.gz")
        store.export_changes(tmp_path / "last.rdfp", since=3)
    assert (tmp_path / "last.rdfp").read_text().count("TX .") == 1
    with fwdchain.open(copy.path) as store:
        assert store.sync(patch=tmp_path / "all.rdfp.gz", ontology="target").triples_deleted == 3

    def named(path):
        return {
            tuple("_" if str(t).startswith("_:") else t for t in row) for row in facts(views(path))
        }

    assert named(copy.path) == named(result.path)


@pytest.mark.parametrize("edit", EDITS)
def test_a_dry_run_shows_the_changes_and_writes_nothing(result, sync, edit):
    before = result.path.read_bytes()
    with fwdchain.open(result.path):  # which would block a writer
        shown = sync(**edit, dry_run=True)
    assert (result.path.read_bytes(), shown.run) == (before, None)
    rows = result.rows(f"SELECT * EXCLUDE (run) FROM changes WHERE run = {sync(**edit).run}")
    assert rows
    assert {tuple(vars(change).values()) for change in shown.changes} == set(rows)


def test_a_follower_learns_when_its_changes_are_gone(result, migrate, sync, tmp_path):
    for edit in EDITS:
        last = sync(**edit).run
    assert result.rows("SELECT run, kind FROM runs") == [
        (1, "migrate"),
        *((n, "sync") for n in (2, 3, 4)),
    ]
    kept = changes(result.path, last)
    with fwdchain.open(result.path) as store:
        total = len(store.sql("FROM changes"))
        with pytest.raises(InputError, match="no run 0"):
            store.prune(0)
        assert store.prune(3) == total - len(kept)
        store.export_changes(tmp_path / "p.rdfp", since=3)
        for run, message in ((2, "are gone"), (5, "no run 5")):
            with pytest.raises(InputError, match=message):
                store.export_changes(tmp_path / "p.rdfp", since=run)
    assert changes(result.path, last) == kept
    assert migrate(TBOX, TBOX).rows("SELECT run FROM runs") == [(5,)]
    with fwdchain.open(result.path) as store, pytest.raises(InputError, match="are gone"):
        store.export_changes(tmp_path / "p.rdfp", since=4)


def test_a_rebuild_keeps_what_others_made_in_the_store(result, sync):
    with duckdb.connect(result.path) as database:
        database.execute(
            """CREATE TABLE "my table" AS SELECT 7 AS n; CREATE MACRO twice(n) AS 2 * n;
               CREATE VIEW sizes AS SELECT count(*) AS size FROM instances"""
        )
    assert sync(**EDITS[1]).rebuilt
    assert result.rows('SELECT twice(n), size FROM "my table", sizes') == [(14, 6)]


def test_a_worn_store_is_compacted(result, sync, monkeypatch):
    monkeypatch.setattr(following, "LEAST_WEAR", 0)
    reasons = []
    for number in range(3):
        passing = "".join(f":x{number}-{n} a :A ." for n in range(40))
        reasons += [sync(add=passing).rebuilt, sync(delete=passing).rebuilt]
        with fwdchain.open(result.path) as store:
            store.prune(store.sql("SELECT max(run) FROM runs")[0][0])
    assert any("compacted" in reason for reason in filter(None, reasons))
    assert result.rows(f"FROM _store.terms WHERE value ^@ '{NAMESPACE}x0'") == []


def test_the_name_of_a_union_is_no_change_even_after_rebuilds(migrate, sync):
    source = """:teaches rdfs:domain [ owl:unionOf ( :Prof :Phd ) ] . :x a :Prof ; :teaches :y .
                :c a owl:Thing . :N0 a owl:Class . :N1 a owl:Class ."""
    migrate(source, ":J a owl:Class . :F a owl:Class .", "Prof < F; Phd < J")
    for number in range(2):
        sync(add=":c :teaches :y .")
        summary = sync(delete=f":c :teaches :y . :N{number} a owl:Class .")
        assert (bool(summary.rebuilt), summary.facts_removed) == (True, 0)
