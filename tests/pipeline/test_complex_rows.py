"""Mappings with expressions."""

import random
from dataclasses import replace
from itertools import product

import pytest

from fwdchain import InconsistentError
from tests.support import edoal, oracle
from tests.support.networks import INDIVIDUALS, Generator, network
from tests.support.reading import SAMPLES, written
from tests.support.running import PREFIXES
from tests.support.syncing import views
from tests.support.syntaxes import turtle

SOURCE = """:ann a :Boss ; :age 70 ; :worksAt :acme . :bob :age 30.5 ; :worksAt :acme .
:acme :in :rome . :rome rdfs:label "Roma"@it ."""
TARGET = """:Senior a owl:Class . :Dated a owl:Class . :Roman a owl:Class . :Led a owl:Class . :Firm a owl:Class .
:employer a owl:ObjectProperty . :town a owl:DatatypeProperty . :bossAge a owl:DatatypeProperty ."""


@pytest.fixture
def run(migrate, tmp_path):
    def run(source, target, mapping, using=migrate, **options):
        files = {"s.ttl": PREFIXES + source, "t.ttl": PREFIXES + target, "m.edoal": mapping}
        return using.files(
            *(written(tmp_path, text, name).path for name, text in files.items()), **options
        )

    return run


def test_each_kind_of_cell(run):
    result = run(SOURCE, TARGET, (SAMPLES / "map.edoal").read_text())
    assert result.view("instances") == {
        ("ann", "Senior"), ("ann", "Dated"), ("bob", "Dated"), ("ann", "Roman"), ("bob", "Roman"), ("acme", "Firm"), ("acme", "Led"),
    }  # fmt: skip
    assert result.view("relations") == {("ann", "employer", "acme"), ("bob", "employer", "acme")}
    values = {row[:3] for row in result.view("attributes") if row[1] != "label"}
    assert values == {("ann", "town", "Roma"), ("bob", "town", "Roma"), ("ann", "bossAge", "70")}
    assert result.reasons == [
        "OWL 2 DL has no complement of a property",
        "the source has no http://example.org/Bos; the nearest name is http://example.org/Boss",
    ]
    assert "Boss into (employer only Led)  [mapping" in str(result.explain("acme", "Led"))
    assert "(inverse worksAt) into (anything from Firm)" in str(result.explain("acme", "Firm"))


def test_a_value_at_the_end_of_a_path_is_explained(run):
    result = run(
        SOURCE,
        TARGET + " :town rdfs:domain :Townie . :bossAge rdfs:domain :Chief .",
        (SAMPLES / "map.edoal").read_text(),
    )
    assert "[source annotation]" in str(result.explain("bob", "Townie"))
    assert "ann Type Boss  [source fact" in str(result.explain("ann", "Chief"))


def test_a_sync_follows_complex_rows(run, sync):
    mapping, more = (
        (SAMPLES / "map.edoal").read_text(),
        " :bob a :Boss ; :age 99 . :cy :worksAt :acme .",
    )
    run(SOURCE, TARGET, mapping)
    assert not sync(add=more).rebuilt
    assert views(sync.store) == views(run(SOURCE + more, TARGET, mapping, sync.fresh).path)
    assert not sync(delete=":ann a :Boss . :bob :worksAt :acme .").rebuilt
    rest = SOURCE.replace("a :Boss ;", "").replace("30.5 ; :worksAt :acme", "30.5") + more
    assert views(sync.store) == views(run(rest, TARGET, mapping, sync.fresh).path)


def test_the_vacuous_case_is_left_out_only_if_it_leaves_no_model(run):
    source = """:decision rdfs:domain :Paper ; a owl:FunctionalProperty . :Person owl:disjointWith :Paper .
                :ann a :Person . :p :decision :yes . :yes a :Yes ."""
    condition = edoal.expression(("ObjectAllValuesFrom", "decision", "Yes"))
    cells = [(condition, "<", edoal.expression("Accepted"))]
    target = ":Accepted a owl:Class . :Human a owl:Class ."
    assert run(source, target, edoal.alignment(cells)).members("Accepted") == {"ann", "p"}
    cells.append((edoal.expression("Person"), ">", edoal.expression("owl:Thing")))
    result = run(
        source, target + " [ owl:oneOf (:x) ] owl:disjointWith :Accepted .", edoal.alignment(cells)
    )
    assert result.members("Accepted") == {"p"}
    assert "that case is left out" in result.reasons[0]


@pytest.mark.seeds(10)
def test_class_expressions_agree_with_the_oracle(run, seed):
    given, generator = network(seed), Generator(random.Random(seed), beyond_shiq=False)
    into, onto = (
        [(generator.expression(2), generator.expression(1)) for _ in range(n)]
        for n in (3, seed % 2)
    )
    into.append((("ObjectHasValue", generator.role(), generator.individual()), generator.name()))
    given = replace(given, into=into, onto=onto, properties=[], correspondences=[])
    cells = [
        (edoal.expression(a), link, edoal.expression(b))
        for link, rules in (("<", into), (">", onto))
        for a, b in rules
    ]
    expected = oracle.answers(given)
    try:
        result = run(turtle(given.source), turtle(given.target), edoal.alignment(cells))
    except InconsistentError as error:
        assert error.ontology == expected.inconsistent
        return
    if result.reasons:
        assert expected.inconsistent and all("that case is left out" in r for r in result.reasons)
        return
    assert result.view("instances") == expected.instances
    for row in sorted(expected.instances)[-1:]:
        assert result.explain(*row).proof


@pytest.mark.seeds(12)
def test_property_expressions_agree_with_the_oracle(run, seed):
    generator = Generator(random.Random(seed), beyond_shiq=False)
    source = generator.ontology(facts=14)
    while not oracle.is_consistent(source):
        source = generator.ontology(facts=14)
    paths = {name: edoal.random_path(generator, 2) for name in "rs"}
    result = run(
        turtle(source),
        turtle([]),
        edoal.alignment((edoal.relation(p), "<", edoal.relation(n)) for n, p in paths.items()),
        strict=True,
    )
    assert result.summary.exact
    assert result.view("relations") == {
        (a, name, b)
        for a, name, b in product(INDIVIDUALS, paths, INDIVIDUALS)
        if oracle.entails(source, a, edoal.leads_to(paths[name], ("ObjectOneOf", b)))
    }
