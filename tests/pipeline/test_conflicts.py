"""Conflicts: what is reported, and what quarantine holds back."""

import pytest

from fwdchain import InconsistentError
from tests.pipeline.test_refinement import BY_CASES

SOURCE = """
    :writes rdfs:domain :Author ; rdfs:range :Paper . :Chair rdfs:subClassOf :Reviewer .
    :a :writes :p , :q ; a :Reviewer ; rdfs:label "A" . :b :writes :p ; a :Chair .
    :c :writes :p ; :knows :a . :d a :Reviewer , :Paper ."""
TARGET = """
    :Author owl:disjointWith :Reviewer . :Paper owl:disjointWith :Reviewer .
    :writes a owl:ObjectProperty . :knows a owl:ObjectProperty ."""


@pytest.mark.parametrize(
    ("ontology", "reason", "individuals"),
    [
        (
            ":A owl:disjointWith :B . :a a :A , :B . :b a :A , :B , :C . :c a :A .",
            "A DisjointWith B",
            "ab",
        ),
        (':p a owl:FunctionalProperty . :a :p "x" , "y" . :b :p 1 , 1.0 .', "Functional: p", "a"),
        (':p rdfs:range xsd:int . :a :p "5" . :b :p 5 .', "p Range int", "a"),
        (":a owl:sameAs :b ; owl:differentFrom :b .", "facts contradict", "ab"),
        (":r a owl:AsymmetricProperty . :a :r :b . :b :r :a , :c .", "inverse r", "ab"),
        (":a a owl:Nothing .", "facts contradict", "a"),
        (
            BY_CASES + ":c a :Course . :a :teaches :c ; a [ owl:complementOf :Teacher ] .",
            "SubClassOf Teacher",
            "ac",
        ),
        ("owl:Thing rdfs:subClassOf :A , [ owl:complementOf :A ] .", "Thing SubClassOf A", ""),
    ],
)
def test_a_conflict_names_its_reason_and_individuals(migrate, ontology, reason, individuals):
    with pytest.raises(InconsistentError, match="The source is inconsistent") as caught:
        migrate(ontology)
    (conflict,) = caught.value.conflicts
    assert reason in conflict.reason
    assert "".join(name[-1] for name in conflict.individuals) == individuals
    assert not migrate.store.exists()


def test_conflicts_are_grouped_by_cause_with_facts_axioms_and_rows(migrate):
    with pytest.raises(InconsistentError, match="extended target") as caught:
        migrate(SOURCE, TARGET, "Author < Author; Reviewer < Reviewer; Paper < Paper")
    found = [(c.reason, [name[-1] for name in c.individuals]) for c in caught.value.conflicts]
    assert found == [
        ("Author DisjointWith Reviewer", ["a", "b"]),
        ("Paper DisjointWith Reviewer", ["d"]),
    ]
    for part in ("A writes p  [source fact", "writes Domain Author", "m.tsv, line 2]", "t.ttl]"):
        assert part in str(caught.value)


def test_quarantine_migrates_the_rest_as_if_the_others_were_not_there(migrate):
    result = migrate(SOURCE, TARGET, "a = x", map_shared_names=True, on_conflict="quarantine")
    assert result.view("conflicts") == {
        *[("a", "Author DisjointWith Reviewer"), ("b", "Author DisjointWith Reviewer")],
        ("d", "Paper DisjointWith Reviewer"),
    }
    assert result.view("instances") == {("c", "Author"), ("p", "Paper")}
    assert result.view("relations") == {("c", "writes", "p")}
    assert result.view("attributes") == set()
    assert result.view("correspondences") == {("c", "c"), ("p", "p")}
    assert (result.summary.individuals_quarantined, len(result.summary.conflicts)) == (3, 2)


def test_conflicts_in_the_source_and_in_the_target_are_held_back_in_one_run(migrate):
    source = ":A owl:disjointWith :B . :a a :A , :B . :b a :B . :c a :A ."
    result = migrate(
        source,
        ":B rdfs:subClassOf owl:Nothing . :A a owl:Class .",
        map_shared_names=True,
        on_conflict="quarantine",
    )
    assert [conflict.ontology for conflict in result.summary.conflicts] == ["source", "target"]
    assert result.view("instances") == {("c", "A")}


def test_whoever_spoils_the_targets_own_individual_is_held_back(migrate):
    target = """:A rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :B ] . :B owl:disjointWith :C .
                :a :p :own . :own a :C ."""
    result = migrate(":a a :A . :b a :A .", target, "A < A", on_conflict="quarantine")
    assert {name for name, _ in result.view("conflicts")} == {"a"}
    assert result.members("A") == {"b"}


def test_a_conflict_at_a_nominal_is_not_everyones(migrate):
    source = """:A owl:disjointWith :B . :o a :A , :B . :x a :Local , :A .
                :Local rdfs:subClassOf [ owl:onProperty :in ; owl:hasValue :o ] ."""
    result = migrate(source, ":A a owl:Class .", "A < A", on_conflict="quarantine")
    assert {name for name, _ in result.view("conflicts")} == {"o"}
    assert result.view("correspondences") == {("x", "x")}


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("owl:Thing rdfs:subClassOf owl:Nothing . :a a :A .", ""),
        (":a a :A .", ":own a owl:Nothing ."),
    ],
)
def test_what_no_source_individual_causes_is_never_quarantined(migrate, source, target):
    with pytest.raises(InconsistentError):
        migrate(source, target, on_conflict="quarantine")
