import dataclasses
import gzip
import json

import duckdb
import pytest
import rdflib
import rdflib.compare
from pyDatalog import pyDatalog

import fwdchain
from fwdchain.cli import main
from tests.support import oracle
from tests.support.running import NAMESPACE, PREFIXES

SOURCE = r"""
    :a a [ owl:unionOf ( :A :B ) ] ; rdfs:label "it's \"quoted\"\n<b>"@en , "=1+1" ; :p :b , [] .
    :b a :A . :C rdfs:subClassOf [ owl:unionOf ( :A :B ) ] . :D a owl:Class ."""
TARGET = """
    :A rdfs:subClassOf :Top . :B rdfs:subClassOf :Top . :p a owl:ObjectProperty .
    :c a :C ; owl:sameAs :d . <urn:other#Top> a owl:Class ."""


@pytest.fixture
def result(migrate):
    return migrate(SOURCE, TARGET, "A < A; B < B; C > C; p < p")


@pytest.fixture
def store(result):
    with fwdchain.open(result.path) as opened:
        yield opened


def test_migrate_takes_graphs_and_returns_a_frozen_summary(tmp_path):
    source, target = (rdflib.Graph().parse(data=PREFIXES + text) for text in (SOURCE, TARGET))
    summary = fwdchain.migrate(
        source, [target], store=tmp_path / "s.db", map_shared_names=True, memory="1GB"
    )
    assert summary.exact
    assert summary.instances_per_class[NAMESPACE + "Top"] == 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        summary.exact = False


def test_the_summary_adds_up(result):
    s = result.summary
    assert (s.instances, s.relations, s.attributes) == (7, 2, 2)
    assert (s.carried, s.inferred) == (5, 5)  # the eleventh fact is the target's own
    assert json.loads(result.rows("SELECT summary FROM runs")[0][0])["instances"] == 7


def test_any_client_reads_the_views_after_the_file_is_moved(result):
    moved = result.path.rename(result.path.with_name("fwdchain.duckdb"))
    with duckdb.connect(moved, read_only=True) as client:
        views = {
            name: client.table(name).columns for (name,) in client.sql("SHOW TABLES").fetchall()
        }
        assert client.sql("FROM instances_of('A')").fetchall() == [(NAMESPACE + "b",)]
    assert {name: " ".join(columns) for name, columns in views.items()} == {
        "instances": "individual class",
        "relations": "subject property object",
        "attributes": "subject property value datatype language",
        "disjunctions": "individual classes",
        "bridge_axioms": "class superclasses",
        "subclasses": "subclass superclass",
        "correspondences": "source target",
        "undecided": "individual class reason",
        "conflicts": "individual reason",
        "skipped": "kind item reason location",
        "runs": "run kind started finished summary",
        "changes": "run change subject property object datatype language",
    }


def test_instances_of_takes_any_unambiguous_name(store):
    for name in (":Top", NAMESPACE + "Top", f"<{NAMESPACE}Top>"):
        assert len(store.sql("FROM instances_of(?)", [name])) == 4
    assert len(store.sql("FROM instances_of('B')")) == 0
    for name, message in (("Top", "ambiguous"), ("Typo", "no class named Typo")):
        with pytest.raises(fwdchain.InputError, match=message):
            store.sql("SELECT count(*) FROM instances_of(?)", [name])


def test_an_open_store_is_read_only_and_outlives_its_replacement(migrate, store):
    with pytest.raises(fwdchain.InputError, match="read-only"):
        store.sql("DROP VIEW instances")
    assert migrate.alone(":x a :X .").view("instances") == {("x", "X")}
    assert store.sql("SELECT count(*) AS n FROM instances") == fwdchain.Result(("n",), ((7,),))


def test_answers_are_saved_in_each_format(store, tmp_path):
    query = "SELECT value, language, [1, 2] AS list FROM attributes ORDER BY value;"
    for name in ("a.csv", "a.json", "a.parquet", "a.txt"):
        store.save(query, tmp_path / name)
    store.save(query, tmp_path / "raw", "csv", raw=True)
    rows = [("=1+1", None, [1, 2]), ('it\'s "quoted"\n<b>', "en", [1, 2])]
    assert duckdb.read_parquet(str(tmp_path / "a.parquet")).fetchall() == rows
    assert [tuple(each.values()) for each in json.loads((tmp_path / "a.json").read_text())] == rows
    exact = 'value,language,list\n=1+1,,"[1, 2]"\n"it\'s ""quoted""\n<b>",en,"[1, 2]"\n'
    assert (tmp_path / "raw").read_text() == exact
    assert (tmp_path / "a.csv").read_text() == exact.replace("=1", "'=1")
    assert len((tmp_path / "a.txt").read_text().splitlines()) == 4


def test_a_failed_save_keeps_the_old_file_and_the_store_is_never_a_destination(result, store):
    output = result.path.with_name("old.csv")
    output.write_text("old")
    with pytest.raises(fwdchain.InputError):
        store.save("SELECT error('no')", output)
    assert output.read_text() == "old"
    with pytest.raises(fwdchain.InputError, match="the store itself"):
        store.save("SELECT 1", result.path, "csv")


def test_every_syntax_exports_the_same_graph(store, tmp_path):
    graphs = []
    for name in ("e.nt", "e.ttl", "e.owl", "e.jsonld"):
        store.export(tmp_path / name)
        graphs.append(rdflib.Graph().parse(tmp_path / name))
    assert all(rdflib.compare.isomorphic(graphs[0], graph) for graph in graphs)
    assert rdflib.Literal('it\'s "quoted"\n<b>', "en") in set(graphs[0].objects())
    store.export(tmp_path / "e.nt.gz")
    assert gzip.decompress((tmp_path / "e.nt.gz").read_bytes()) == (tmp_path / "e.nt").read_bytes()


def test_an_export_holds_the_operators_output(store, tmp_path):
    store.export(tmp_path / "e.owl")
    ontology = oracle.load((tmp_path / "e.owl").read_text())
    axioms = {str(axiom).replace(NAMESPACE, "") for axiom in ontology.getLogicalAxioms()}
    assert axioms >= {
        "SubClassOf(<C> ObjectUnionOf(<A> <B>))",
        "ClassAssertion(ObjectUnionOf(<A> <B>) <a>)",
        "ClassAssertion(<Top> <d>)",
        "ObjectPropertyAssertion(<p> <a> <b>)",
        "SameIndividual(<c> <d> )",
    }


def test_the_printed_rules_run_in_pydatalog(result, capsys):
    assert main(["rules", str(result.path), "--format", "pydatalog"]) == 0
    pyDatalog.clear()
    pyDatalog.load(capsys.readouterr().out)
    pyDatalog.assert_fact("source_type", "x", NAMESPACE + "A")
    pyDatalog.assert_fact("source_alias", "x", "x")
    pyDatalog.assert_fact("bridge_translation", "x", "y")
    pyDatalog.assert_fact("source_disjunction", "nobody", "nothing")
    assert set(pyDatalog.ask("target_type('y', C)").answers) == {
        (NAMESPACE + "A",),
        (NAMESPACE + "Top",),
    }


@pytest.mark.parametrize("fact", [r':a :p "a\u000Bb" .', ":a <http://example.org/123> :b ."])
def test_what_xml_cannot_hold_is_refused(migrate, tmp_path, fact):
    path = migrate.alone(fact).path
    with fwdchain.open(path) as store, pytest.raises(fwdchain.InputError, match="cannot hold"):
        store.export(tmp_path / "e.owl")
    assert not (tmp_path / "e.owl").exists()


def test_odd_arguments_are_input_errors(store, tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    calls = [
        lambda: fwdchain.open("~no-such-user/s.db"),
        lambda: store.save("SELECT 1", tmp_path / "loop", "csv"),
        lambda: store.save("SELECT 1", tmp_path / "a.parquet.gz"),
        lambda: store.sql("SELECT '\udcff'"),
        lambda: store.sql("SELECT INTERVAL 999999999 DAY * 2"),
        lambda: store.sql("FROM instances_of(NULL)"),
        lambda: store.close() or store.export(tmp_path / "e.nt"),
    ]
    for call in calls:
        with pytest.raises(fwdchain.InputError):
            call()
