import re
from textwrap import dedent

import pytest

from fwdchain import InputError
from tests.pipeline.test_refinement import BY_CASES, some


def text(explanation):
    return re.sub(r"/\S*/(?=\w+\.t)", "", str(explanation)).replace("http://example.org/", "")


def leaves(step):
    return {leaf for each in step.premises for leaf in leaves(each)} or {step.statement}


def test_a_proof_runs_from_source_facts_through_the_mapping_to_the_target(migrate):
    source = """:teaches rdfs:domain [ owl:unionOf ( :Professor :Student ) ] .
                :c :teaches :logic ; rdfs:label "Carla G" ; a :Noise . :Noise rdfs:subClassOf :More ."""
    target = (
        ":Tenured owl:disjointWith :Assistant . :e a :Tenured . :Faculty rdfs:subClassOf :Staff ."
    )
    result = migrate(source, target, "Professor < Faculty; Student < Assistant; c = e")
    assert text(result.explain("c", "Staff")) == dedent("""\
        'Carla G' Type Staff
        ├─ 'Carla G' Type Faculty
        │  ├─ 'Carla G' Type Assistant or Faculty  [carried over]
        │  │  ├─ 'Carla G' Type Professor or Student
        │  │  │  ├─ 'Carla G' teaches logic  [source fact, s.ttl]
        │  │  │  └─ teaches Domain Professor or Student  [source axiom, s.ttl]
        │  │  ├─ Professor into Faculty  [mapping, m.tsv, line 2]
        │  │  ├─ Student into Assistant  [mapping, m.tsv, line 3]
        │  │  └─ <c> becomes <e>  [mapping, m.tsv, line 4]
        │  ├─ 'Carla G' Type Tenured  [target fact, t.ttl]
        │  └─ Assistant DisjointWith Tenured  [target axiom, t.ttl]
        └─ Faculty SubClassOf Staff  [target axiom, t.ttl]""")


def test_a_bridge_axiom_is_proved_in_the_source(migrate):
    result = migrate(":A rdfs:subClassOf :B .", ":t a :X . :Y a owl:Class .", "A > X; B < Y")
    assert text(result.explain("t", "Y")) == dedent("""\
        t Type Y
        ├─ t Type X  [target fact, t.ttl]
        └─ X SubClassOf Y  [bridge axiom]
           ├─ A onto X  [mapping, m.tsv, line 2]
           ├─ something Type B
           │  ├─ something Type A  [assumed]
           │  └─ A SubClassOf B  [source axiom, s.ttl]
           └─ B into Y  [mapping, m.tsv, line 3]""")


def test_a_carried_edge_and_a_carried_value_are_proved_in_the_source(migrate):
    source = ":in a owl:TransitiveProperty . :a :in :b . :b :in :c . :c rdfs:label 'EU' ."
    target = (
        some(":in", "[ owl:onProperty :code ; owl:hasValue 'EU' ]") + " rdfs:subClassOf :European ."
    )
    result = migrate(source, target, "in < in; rdfs:label < code")
    assert leaves(result.explain("a", "European").proof) >= {
        *("a in b", "b in EU", "Transitive: in", 'EU label "EU"', "in into in", "label into code")
    }


def test_a_step_by_cases_among_thousands_is_minimal(migrate):
    data = "".join(f":t{n} :teaches :c ; :knows :t{n // 2} ." for n in range(3000))
    proof = migrate.alone(f"{BY_CASES} {data} :c a :Course .").explain("t2000", "Teacher").proof
    assert len(leaves(proof)) == 5
    assert {"t2000 teaches c", "c Type Course"} < leaves(proof)


def test_a_long_chain_and_a_key(migrate):
    chain = "".join(f":n{n} :next :n{n + 1} ." for n in range(30))
    ontology = f"""{chain} {some(":next", ":Good")} rdfs:subClassOf :Good . :n30 :id 1 .
                   owl:Thing owl:hasKey ( :id ) . :twin :id 1 ; a :Good ."""
    assert len(leaves(migrate.alone(ontology).explain("n0", "Good").proof)) == 35


def test_what_comes_closest(migrate):
    source = ":a a [ owl:unionOf ( :A :B ) ] . :b a :Other . :left a :A . :bad a :A , :B ."
    target = ":A owl:disjointWith :B . :own a :Z ."
    mapping = "A < A; B < B; a = a; b = b; bad = bad"
    result = migrate(source, target, mapping, individuals="listed", on_conflict="quarantine")
    for individual, name, note in [
        ("a", "A", "Only a disjunction arrives: A or B."),
        ("b", "A", "No into-rule starts at these classes of <b>: Other."),
        ("b", "A", "The rule A into A (m.tsv, line 2) does not apply to it."),
        ("b", "Z", "No into-rule leads to Z"),
        ("own", "A", "No source individual corresponds to it"),
        ("left", "A", "<left> has no correspondence"),
        ("bad", "A", "<bad> is in quarantine: A DisjointWith B"),
    ]:
        explanation = result.explain(individual, name)
        assert explanation.entailed is False
        assert note in text(explanation)


def test_an_undecided_pair_says_so(migrate):
    result = migrate.alone(BY_CASES + ":t :teaches :c . :c a :Course .", timeout=1e-9)
    assert result.explain("t", "Teacher").entailed is None


def test_names_must_be_known_and_unambiguous(migrate):
    result = migrate.alone(":a a :A . <urn:other#a> a :A .")
    assert result.explain(":a", "<http://example.org/A>").entailed
    for individual, name, message in [
        ("a", "A", "ambiguous"),
        (":a", "B", "no class"),
        ("' OR 1", "A", "no individual"),
    ]:
        with pytest.raises(InputError, match=message):
            result.explain(individual, name)
