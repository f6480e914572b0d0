"""How the names in a mapping are found in the ontologies."""

import pytest

from fwdchain.pipeline import stored_mapping
from tests.support.reading import written
from tests.support.syncing import views

SOURCE = """@prefix : <urn:s#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:Paper rdfs:label "Scientific paper" . :p1 a :Paper . :ann a :Person, <urn:other#Person> ."""
TARGET = """@prefix : <urn:t#> . @prefix t: <urn:t#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
:Article a owl:Class . :Human a owl:Class . :e1 a :Human ."""


@pytest.fixture
def run(migrate, tmp_path):
    def run(table):
        files = {"s.ttl": SOURCE, "t.ttl": TARGET, "m.csv": table}
        return migrate.files(*(written(tmp_path, text, name).path for name, text in files.items()))

    return run


@pytest.mark.parametrize("order", [1, -1], ids=["forwards", "backwards"])
def test_local_names_labels_and_curies(run, order):
    rows = [("Scientific paper", "Article"), (":Person", "t:Human"), ("p1", "t:new"), ("ann", "e1")]
    result = run("\n".join(",".join(row[::order]) for row in rows))
    assert result.view("instances") == {("urn:t#new", "urn:t#Article"), ("urn:t#e1", "urn:t#Human")}
    assert "m.csv, line 3" in str(result.explain("new", "Article"))


def test_a_name_that_is_not_there_comes_with_the_nearest(run):
    result = run(
        "urn:s#Papr,urn:t#Article\nPaper,urn:x#articel\nPerson,Human\nurn:s#anne,urn:t#e1\np1,nobody"
    )
    assert result.reasons == [
        "the source has no urn:s#Papr; the nearest name is urn:s#Paper",
        "the target has no urn:x#articel; the nearest name is urn:t#Article",
        "'Person' is ambiguous in the source; give one of urn:other#Person, urn:s#Person",
        "the source has no urn:s#anne",
        "the target has no 'nobody'",
    ]
    assert any("The nearest individual is urn:s#ann." in each for each in result.summary.warnings)


def test_plain_correspondences_never_reach_python(migrate, monkeypatch):
    monkeypatch.delattr(stored_mapping, "as_row")
    result = migrate(
        ":a a :A . :b a :A .", ":y a :B .", "a = x; y = b; a = z", individuals="listed"
    )
    assert result.view("correspondences") == {("a", "x"), ("a", "z"), ("b", "y")}


@pytest.mark.parametrize(
    "edit",
    ["<urn:s#late> a <urn:s#Paper> .", '<urn:s#Person> rdfs:label "Scientific paper" .'],
)
def test_a_sync_looks_short_names_up_again(run, sync, tmp_path, edit):
    run("Scientific paper,Article\nlate,e1")
    assert not sync(add="<urn:s#p2> a <urn:s#Paper> .").rebuilt
    assert sync(add=edit).rebuilt
    sources = [
        tmp_path / "s.ttl",
        tmp_path / "add.txt",
        written(tmp_path, "<urn:s#p2> a <urn:s#Paper> .").path,
    ]
    assert views(sync.store) == views(
        sync.fresh.files(sources, tmp_path / "t.ttl", tmp_path / "m.csv").path
    )
