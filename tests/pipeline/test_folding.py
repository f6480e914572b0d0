"""Large islands: exact without showing HermiT the whole."""

import random

import pytest

from fwdchain import InconsistentError
from fwdchain.pipeline import islands
from fwdchain_compilers.datalog.syntax import rule, variables
from fwdchain_compilers.owl.vocabulary import THING
from fwdchain_compilers.programs import check
from fwdchain_compilers.programs.facts import ATTRIBUTE, TYPE
from fwdchain_compilers.reasoning.reasoner import OutOfBudgetError
from fwdchain_compilers.reasoning.relevance import Relevance
from tests.pipeline.test_refinement import BY_CASES, some
from tests.support.networks import CLASSES, crowd, defined
from tests.support.syntaxes import turtle

x, y, p, v = variables("x y p v")
SHOW_EVERYTHING = (
    rule("everyone", check.LINK(x, y), TYPE(x, THING), TYPE(y, THING)),
    rule("every-value", check.SHOWN(x, p, v), ATTRIBUTE(x, p, v)),
)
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


def test_guests_keep_popular_neighbours_from_joining_everyone(migrate, shown):
    """Whoever likes three things has many hobbies, or else two of them are the same thing."""
    ontology = """
        :Busy owl:equivalentClass [ owl:onProperty :likes ; owl:minCardinality 3 ] .
        :Golfer owl:equivalentClass [ owl:onProperty :likes ; owl:hasValue :h0 ] .
        [] a owl:AllDifferent ; owl:members ( :h1 :h2 ) . :h1 owl:differentFrom :h3 .
        :h2 owl:differentFrom :h3 ."""
    rng = random.Random(0)
    likes = {f"p{n}": set(rng.sample(range(6), rng.randint(1, 4))) for n in range(2000)}
    ontology += "".join(f":{p} :likes :h{h} ." for p, hobbies in likes.items() for h in hobbies)
    result = migrate.alone(ontology)
    assert result.summary.exact
    assert result.members("Busy") == {p for p, hobbies in likes.items() if hobbies >= {1, 2, 3}}
    assert result.members("Golfer") == {p for p, hobbies in likes.items() if 0 in hobbies}
    assert max(shown) <= 6


def test_a_conflict_is_found_inside_a_large_island(migrate):
    data = "".join(f":t{n} :teaches :c ." for n in range(2000))
    with pytest.raises(InconsistentError) as caught:
        migrate.alone(f"{BY_CASES} {data} :c a :Course . :t7 a [ owl:complementOf :Teacher ] .")
    assert "http://example.org/t7" in caught.value.conflicts[0].individuals


def test_an_island_whose_fold_is_too_hard_is_shown_whole(migrate, monkeypatch, shown):
    def give_up(self, fold):
        raise OutOfBudgetError("HermiT ran out of time")

    monkeypatch.setattr(islands.IslandSolver, "_upper_bound", give_up)
    data = "".join(f":t{n} :teaches :c ." for n in range(islands.SMALL_ISLAND))
    result = migrate.alone(f"{BY_CASES} {data} :c a :Course .")
    assert result.summary.exact
    assert len(result.members("Teacher")) == islands.SMALL_ISLAND < max(shown)


def answers(migrate, ontology, seed):
    mapping = ";".join(f"{name} < {name}" for name in [*CLASSES, *("rst" if seed % 3 == 0 else "")])
    try:
        result = migrate(turtle(ontology), turtle([]), mapping, timeout=10)
    except InconsistentError:
        return None
    if not result.summary.exact:
        pytest.skip("HermiT cannot decide this network")
    return [result.view(name) for name in VIEWS]


def answers_when_shown_whole(migrate, ontology, seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(check, "LINKING", (*check.LINKING, *SHOW_EVERYTHING))
        patch.setattr(Relevance, "essential", lambda self, classes, wanting: classes)
        return answers(migrate, ontology, seed)


@pytest.mark.seeds(10)
def test_cutting_and_folding_change_no_answer(migrate, monkeypatch, seed):
    whole = answers_when_shown_whole(migrate, crowd(seed), seed)
    assert answers(migrate, crowd(seed), seed) == whole
    monkeypatch.setattr(islands, "SMALL_ISLAND", 1)
    assert answers(migrate, crowd(seed), seed) == whole


@pytest.mark.seeds(6)
def test_leaving_out_spent_classes_changes_no_answer(migrate, seed):
    whole = answers_when_shown_whole(migrate, defined(seed), seed)
    assert answers(migrate, defined(seed), seed) == whole
