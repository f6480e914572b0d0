"""How questions and network files are read."""

import pytest

from fwdchain import InputError
from tests.support.running import NAMESPACE, PREFIXES

ONTOLOGY = """
@prefix other: <http://other.example/> .
:Cat rdfs:subClassOf :Pet ; rdfs:label "house cat's kin" ; owl:disjointWith :Dog .
:tom a :Cat ; :age 3 ; :chases :jerry ; rdfs:label "Tom Type Cat" . other:Pet a owl:Class .
:age a owl:DatatypeProperty , owl:FunctionalProperty . :chases a owl:ObjectProperty .
"""


@pytest.mark.parametrize("semantics", ["iddl", "dl", "ddl", "econn"])
def test_every_way_to_write_a_name_and_an_expression(inquire, semantics):
    expected = {
        f"<{NAMESPACE}Cat> SubClassOf: :Pet": True,
        r"'house cat\'s kin' DisjointWith Dog": True,
        "a:Cat EquivalentTo other:Pet": False,
        "'Tom Type Cat' Type age some integer[>= 2, < 4] and age max 1": True,
        "jerry Type inverse chases some {tom}": True,
        f'{NAMESPACE}tom Types: age value "03"^^xsd:int': True,
        "chases min 2 SubClassOf chases some owl:Thing": True,
        "Cat and Dog SubClassOf owl:Nothing": True,
        "?who Type not Dog": {"tom"},
    }
    assert inquire({"a": ONTOLOGY}).ask(semantics, *expected) == list(expected.values())


@pytest.mark.parametrize(
    ("question", "problem"),
    [
        ("Cat", "is not an axiom"),
        ("Cat SubClassOf Dog SubClassOf Cat", "is not an axiom"),
        ("Cat SubClassOf Dogg", "the nearest name is .*Dog"),
        ("Cat SubClassOf Pet", "Pet' is ambiguous"),
        ("Cat SubClassOf (Dog or", "must come"),
        ("Cat SubClassOf Dog Dog", "the end of the class expression"),
        ("Cat SubClassOf chases", "not a class"),
        ("Cat SubClassOf Dog some Cat", "not an object property"),
        ("Cat SubClassOf chases value Dog", "no individual"),
        ("Cat Type Dog", "no individual"),
        ("Cat SubClassOf <not an iri>", "has no"),
        ("Cat SubClassOf Fish", "about one ontology"),
        ("Both SubClassOf Both", "ambiguous between a and b"),
    ],
)
def test_a_bad_question_gets_its_reason(inquire, question, problem):
    inquire(
        {
            "a": ONTOLOGY + ":Both a owl:Class .",
            "b": "<urn:b:Fish> a owl:Class . <urn:b:Both> a owl:Class .",
        }
    )
    with pytest.raises(InputError, match=problem):
        inquire.ask("ddl", question)


def test_an_inconsistent_network_entails_everything_and_says_so(inquire):
    found = inquire({"a": ONTOLOGY + ":tom a :Dog ."}).answers("iddl", "Dog SubClassOf Cat")
    assert found.answers[0].entailed and "no model" in found.warnings[0]


GOOD = 'target = "t"\n[ontology.s]\nfiles = ["*.ttl"]\n[ontology.t]\nfiles = ["o.ttl"]\n'
BRIDGE = '[[bridge]]\nfrom = "s"\nto = "t"\n'


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("target = ", "not TOML.*line 1|not TOML.*end of document"),
        ("", "no ontology"),
        (GOOD.replace("files", "file"), "unknown key `file`"),
        (GOOD.replace('["o.ttl"]', '"o.ttl"'), "must be a list"),
        (GOOD.replace('"o.ttl"', "1"), "list of strings"),
        (GOOD.replace("o.ttl", "gone.ttl"), "no such file"),
        (GOOD.replace('"t"', '"tt"'), "The nearest is t"),
        (GOOD.replace('target = "t"', "") + BRIDGE, "has no target"),
        (GOOD, "No bridge leads"),
        (GOOD + BRIDGE.replace('"s"', '"t"'), "to itself"),
        (GOOD + BRIDGE.replace('from = "s"', ""), "has no `from`"),
        (GOOD + BRIDGE + 'rename = ["a", "b"]', "must be a list like"),
        (GOOD + BRIDGE + 'rename = [["(", "b"]]', "Correct it"),
        (GOOD + BRIDGE + 'individuals = "some"', "all or listed"),
    ],
)
def test_a_bad_network_file_gets_its_reason(inquire, text, problem):
    (inquire.folder / "o.ttl").write_text(PREFIXES + ONTOLOGY)
    inquire.toml.write_text(text)
    with pytest.raises(InputError, match=problem):
        inquire.migrate()
