from functools import partial
from pathlib import Path

import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import Literal, NamedNode, RdfFormat, Triple, serialize

import fwdchain
from fwdchain import InconsistentError
from fwdchain.formats.owl.graph import as_term
from fwdchain.formats.rdf import writing
from fwdchain_storage.terms import columns_of
from tests.pipeline.test_complex_rows import SOURCE, TARGET
from tests.support import oracle
from tests.support.networks import network
from tests.support.reading import SAMPLES, converted, written
from tests.support.running import NAMESPACE, PREFIXES, short
from tests.support.syncing import views
from tests.support.syntaxes import turtle


def exported(result, name="e.rdf", **options):
    with fwdchain.open(result.path) as store:
        store.export(path := result.path.with_name(name), **options)
    return path


def assert_hermit_entails(path, result):
    """By refutation, since the realisation of this HermiT misses some entailed memberships."""
    ontology = oracle.load(path.read_text("utf-8"))
    hermit, make = oracle.reasoner(ontology), ontology.getOWLOntologyManager().getOWLDataFactory()
    iri = oracle.java("org.semanticweb.owlapi.model.IRI").create

    def named(name):
        return make.getOWLNamedIndividual(iri(name))

    claims = [(x, make.getOWLClass(iri(name))) for x, name in result.rows("FROM instances")]
    for s, p, o in result.rows("FROM relations"):
        claims.append((s, make.getOWLObjectHasValue(make.getOWLObjectProperty(iri(p)), named(o))))
    assert hermit.isConsistent()
    for individual, expression in claims:
        parts = make.getOWLObjectOneOf(named(individual)), expression.getObjectComplementOf()
        assert not hermit.isSatisfiable(make.getOWLObjectIntersectionOf(*parts))


@pytest.mark.seeds(6)
def test_hermit_finds_the_store_in_an_export_without_inferences(migrate, seed):
    for number in range(100 * seed, 100 * seed + 100):
        given = network(number)
        try:
            result = migrate(turtle(given.source), turtle(given.target), given.mapping)
        except InconsistentError:
            continue
        return assert_hermit_entails(exported(result, facts="stated"), result)
    pytest.fail("no network is consistent")


def test_an_expression_with_no_type_gets_one(migrate):
    result = migrate.alone(
        ":t rdfs:domain [ owl:onProperty :t ; owl:allValuesFrom :C ] . :a :t :b ."
    )
    assert result.members("C") == {"b"}
    assert_hermit_entails(exported(result, facts="stated"), result)


def test_expressions_go_out_and_what_was_set_aside_does_not(migrate, tmp_path):
    outside = """:t a owl:TransitiveProperty, owl:FunctionalProperty . :x :undeclared :y .
                 :Led rdfs:subClassOf :Firm, [ owl:onProperty :t ; owl:maxCardinality 1 ] .
                 [] a owl:Axiom ; owl:annotatedSource :Led ; owl:annotatedProperty rdfs:subClassOf ;
                    owl:annotatedTarget [ owl:onProperty :t ; owl:maxCardinality 1 ] ; rdfs:label "why" .
                 <urn:o> a owl:Ontology ; owl:imports <urn:part> ."""
    written(tmp_path, PREFIXES + "<urn:part> a owl:Ontology .", "part.ttl")
    files = [
        written(tmp_path, PREFIXES + text, name).path
        for name, text in (("s.ttl", SOURCE), ("t.ttl", TARGET + outside))
    ]
    result = migrate.files(*files, SAMPLES / "map.edoal")
    path = exported(result, facts="stated")
    assert_hermit_entails(path, result)
    assert "axCardinality" not in path.read_text() and "TransitiveProperty" in path.read_text()
    assert "urn:o" in path.read_text() and "urn:part" not in path.read_text()
    expected = views(result.path)
    again = views(
        migrate.files(
            written(tmp_path, PREFIXES).path, path.rename(tmp_path / "again.rdf"), strict=True
        ).path
    )
    assert all(again[name] == expected[name] for name in ("instances", "relations", "attributes"))


def test_facts_can_be_left_out(migrate):
    result = migrate(
        ':a a :A ; :p "+1"^^xsd:int .',
        ":B rdfs:subClassOf :C . :t a :B . :q a owl:DatatypeProperty .",
        "A < B; p < q",
    )

    def triples(facts):
        lines = exported(result, "e.nt", facts=facts).read_text().splitlines()
        return {" ".join(short(word.strip("<>")) for word in line.split()[:3]) for line in lines}

    everything, stated, migrated = map(triples, ("all", "stated", "migrated"))
    assert everything - stated == {"a type C", "t type C"}
    assert (
        migrated
        == {"a type B", "a type NamedIndividual", 'a q "+1"^^<http://www.w3.org/2001/XMLSchema#int'}
        < stated
    )


def test_the_same_input_gives_the_same_bytes(migrate):
    source = """[ a [ owl:unionOf (:A :B) ] ; :r [ a :A ], [ a :B ] ] .""" + "".join(
        f":i{n} :r [] ." for n in range(50)
    )
    files = []
    for _ in range(2):
        migrate.store.unlink(missing_ok=True)
        result = migrate(
            source,
            ":A rdfs:subClassOf [ owl:onProperty :r ; owl:someValuesFrom :B ] .",
            map_shared_names=True,
        )
        files.append(
            [exported(result, f"e.{ending}").read_bytes() for ending in (*writing.FORMATS, "nt.gz")]
        )
    assert files[0] == files[1]


XSD = "http://www.w3.org/2001/XMLSchema#"
TEXTS = st.one_of(
    st.sampled_from(
        ["", " ", "+01", "1.0", "1.", ".5", "1E0", "TRUE", "true", "1", "<b>&amp;</b>", '{"a": 1}']
    ),
    st.text(st.sampled_from(" \n\r\t\"'\\<>&]é\u2028\U0001f600a1"), max_size=8),
)
DATATYPES = [XSD + name for name in ("string", "integer", "decimal", "double", "boolean", "date")]
DATATYPES += [
    f"http://www.w3.org/1999/02/22-rdf-syntax-ns#{name}" for name in ("XMLLiteral", "JSON")
]
NAMES = st.sampled_from(["a", "a.", "a'b", "é", "1", "a/b", "a%20", "a&b", "-", ""]).map(
    lambda x: NamedNode(NAMESPACE + x)
)
OBJECTS = st.one_of(
    NAMES,
    st.builds(
        lambda text, kind: Literal(text, datatype=NamedNode(kind)),
        TEXTS,
        st.sampled_from(DATATYPES),
    ),
    st.builds(lambda text: Literal(text, language="en-gb"), TEXTS),
)
PREDICATES = st.sampled_from(
    [NAMESPACE + "p", "urn:q", "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"]
).map(NamedNode)


@settings(max_examples=150)
@given(st.lists(st.builds(Triple, NAMES, PREDICATES, OBJECTS), min_size=1, max_size=5))
def test_terms_survive_every_syntax(tmp_path_factory, triples):
    lines = sorted(set(serialize(triples, format=RdfFormat.N_TRIPLES).splitlines(keepends=True)))
    rows = sorted(
        {(t.subject.value, t.predicate.value, *columns_of(as_term(t.object))) for t in triples},
        key=lambda row: (*row[:2], row[3]),
    )
    for ending in writing.FORMATS[1:]:
        file = written(tmp_path_factory.getbasetemp(), "", f"e.{ending}")
        with file.path.open("wb") as output:
            writing.write(rows, output, ending, {"x": NAMESPACE, "urn": "urn:x:", "rdf": "urn:"})
        assert sorted(converted(file)[0].encode().splitlines(keepends=True)) == lines, ending
        assert rdflib.Graph().parse(file.path)


def test_no_input_and_no_database_is_written_over(migrate, tmp_path):
    store, target = migrate(":a a :A .", ":b a :B .", "A < B").path, tmp_path / "t.ttl"
    (other := tmp_path / "other.nt").write_bytes(store.read_bytes())
    with fwdchain.open(store) as opened:
        for path in (target, tmp_path / "m.tsv", other):
            before = path.read_bytes()
            for write in (partial(opened.export, format="nt"), opened.report):
                with pytest.raises(fwdchain.InputError, match=r"is an input|is a database"):
                    write(path)
            assert path.read_bytes() == before
        opened.export(target, file=str(target))
    with pytest.raises(fwdchain.InputError, match="is a database"):
        fwdchain.merge([tmp_path / "s.ttl", target], output=other)


@pytest.mark.parametrize("edit", [":c a :A .", ":C rdfs:subClassOf :A ."], ids=["fact", "axiom"])
def test_inputs_with_relative_names_are_known_from_any_folder(migrate, tmp_path, monkeypatch, edit):
    project, moved = tmp_path / "project", tmp_path / "moved"
    for folder in ("data", "edits", "out"):
        (project / folder).mkdir(parents=True)
    migrate.folder, migrate.store = Path(), Path("../out/store.duckdb")
    monkeypatch.chdir(project / "data")
    migrate(":a a :A .", ":b a :B .", "A < B")
    monkeypatch.chdir(project / "edits")
    Path("more.ttl").write_text(PREFIXES + edit)
    with fwdchain.open(migrate.store) as store:
        store.prune(store.sync(add="more.ttl").run)
    monkeypatch.chdir(tmp_path)
    project.rename(moved)
    with fwdchain.open("moved/out/store.duckdb") as store:
        for name in ("data/s.ttl", "data/t.ttl", "data/m.tsv", "edits/more.ttl"):
            with pytest.raises(fwdchain.InputError, match="is an input"):
                store.export(moved / name, format="nt")
        (namesake := moved / "out/t.ttl").write_text("last night's export")
        store.export(namesake)
    assert rdflib.Graph().parse(namesake)
