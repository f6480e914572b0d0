"""Large islands: exact without showing HermiT the whole."""

import random

import pytest

from fwdchain import InconsistentError
from fwdchain.pipeline import islands
from tests.pipeline.test_refinement import BY_CASES, some
from tests.support.networks import CLASSES, crowd
from tests.support.syntaxes import turtle

VIEWS = ("instances", "disjunctions", "relations", "undecided")


def test_a_connected_web_of_choices_is_exact(migrate, shown):
    rng = random.Random(0)
    teaching = {(f"t{rng.randrange(2500)}", f"c{rng.randrange(500)}") for _ in range(6000)}
    source = f"""
        :Course rdfs:subClassOf [ owl:unionOf ( :Basic :Advanced ) ] .
        {some(":teaches", ":Basic")} rdfs:subClassOf :Tutor .
        {some(":teaches", ":Advanced")} rdfs:subClassOf :Lecturer . :c0 a :Basic ."""
    source += "".join(f":{t} :teaches :{c} . :{c} a :Course ." for t, c in teaching)
    target = ":Tutor rdfs:subClassOf :Teacher . :Lecturer rdfs:subClassOf :Teacher ."
    result = migrate(source, target, "Tutor < Tutor; Lecturer < Lecturer")
    teachers, tutors = {t for t, _ in teaching}, {t for t, c in teaching if c == "c0"}
    assert result.summary.exact
    assert (result.members("Teacher"), result.members("Tutor")) == (teachers, tutors)
    assert result.view("disjunctions") == {(t, ("Lecturer", "Tutor")) for t in teachers - tutors}
    assert max(shown) <= 30


@pytest.mark.parametrize("titled", [False, True])
def test_counting_in_a_connected_web(migrate, shown, titled):
    """Two papers make an author prolific only if something tells them apart."""
    ontology = """
        [ owl:onProperty :wrote ; owl:minCardinality 2 ] rdfs:subClassOf :Prolific .
        :title a owl:DatatypeProperty , owl:FunctionalProperty . :single :wrote :p0 ."""
    for n in range(1500):
        ontology += f":a{n} :wrote :p{n} , :p{n + 1} ."
        ontology += f':p{n} :title "{n}" . :p{n + 1} :title "{n + 1}" .' if titled else ""
    result = migrate.alone(ontology)
    assert result.summary.exact
    assert result.members("Prolific") == {f"a{n}" for n in range(1500) if titled}
    assert max(shown) <= 30


def test_many_individuals_around_a_nominal(migrate, shown):
    ontology = f"""
        :Alpine rdfs:subClassOf {some(":livesIn", "[ owl:oneOf ( :trento :bolzano ) ]")} .
        {some(":livesIn", ":City")} rdfs:subClassOf :Urban . :trento a :City . :bolzano a :City ."""
    result = migrate.alone(ontology + "".join(f":p{n} a :Alpine ." for n in range(2000)))
    assert result.summary.exact
    assert len(result.members("Urban")) == 2000
    assert max(shown) <= 30


def test_a_conflict_is_found_inside_a_large_island(migrate):
    data = "".join(f":t{n} :teaches :c ." for n in range(2000))
    with pytest.raises(InconsistentError) as caught:
        migrate.alone(f"{BY_CASES} {data} :c a :Course . :t7 a [ owl:complementOf :Teacher ] .")
    assert "http://example.org/t7" in caught.value.conflicts[0].individuals


@pytest.mark.seeds(25)
def test_folding_changes_no_answer(migrate, monkeypatch, seed):
    source = turtle(crowd(seed))
    target = turtle([])
    mapping = ";".join(f"{name} < {name}" for name in [*CLASSES, *("rst" if seed % 3 == 0 else "")])

    def answers():
        try:
            result = migrate(source, target, mapping, timeout=10)
        except InconsistentError:
            return None
        if not result.summary.exact:
            pytest.skip("HermiT cannot decide this network")
        return [result.view(name) for name in VIEWS]

    whole = answers()
    monkeypatch.setattr(islands, "SMALL_ISLAND", 1)
    assert answers() == whole
