"""Literals are read in Python and by HermiT, and the two must agree."""

import pytest

from fwdchain.hermit.client import Session
from fwdchain_compilers.normal.clauses import Implication, OnValue
from fwdchain_compilers.owl.expressions import DataAnd, DataNot, Literal, Restricted, Values
from fwdchain_compilers.owl.ranges import contains, defect
from fwdchain_compilers.owl.values import IllTypedError, value_of
from fwdchain_compilers.owl.vocabulary import LANG_STRING, OWL, RDF, XSD
from fwdchain_compilers.reasoning.reasoner import ABox


def typed(text, datatype):
    return Literal(text, XSD + datatype)


def restricted(datatype, facet, limit):
    return Restricted(XSD + datatype, ((XSD + facet, limit),))


LITERALS = [
    *(typed(text, "integer") for text in ("0", "-1", "+18", "300")),
    *(typed(text, "decimal") for text in ("18.0", "17.5")),
    *(typed(text, kind) for text in ("18", "-0.0", "INF", "NaN") for kind in ("float", "double")),
    *(typed(text, "string") for text in ("", "ab", "a b", " a", "a@b", "18")),
    *(
        typed(f"2020-01-01T{time}", "dateTime")
        for time in ("12:00:00Z", "13:00:00+01:00", "20:00:00")
    ),
    typed("2020-01-03T00:00:00.123000", "dateTime"),
    typed("ab", "token"),
    typed("1", "boolean"),
    typed("urn:a", "anyURI"),
    typed("0F", "hexBinary"),
    Literal("ab", LANG_STRING, "en-gb"),
]
PATTERNS = ["[a-c]+", r"\d{2}", "a@b", r"a\s\S", r"[^\d-[a]].?", r"(a|&)*", "^ab$"]
RANGES = [
    *(XSD + name for name in ("integer", "unsignedByte", "positiveInteger", "decimal", "float")),
    *(XSD + name for name in ("string", "token", "NCName", "boolean", "dateTimeStamp", "anyURI")),
    *(XSD + name for name in ("double", "hexBinary", "base64Binary", "dateTime")),
    *(RDF + name for name in ("PlainLiteral", "XMLLiteral")),
    OWL + "real",
    LANG_STRING,
    restricted("integer", "minInclusive", typed("18", "int")),
    restricted("decimal", "maxExclusive", typed("18", "int")),
    restricted("double", "minExclusive", typed("0", "double")),
    restricted("dateTime", "minInclusive", typed("2020-01-01T12:00:00Z", "dateTime")),
    restricted("string", "maxLength", typed("2", "integer")),
    *(restricted("string", "pattern", typed(pattern, "string")) for pattern in PATTERNS),
    Restricted(RDF + "PlainLiteral", ((RDF + "langRange", typed("en", "string")),)),
    Values(
        (
            typed("18", "byte"),
            typed("ab", "string"),
            typed("a@b", "string"),
            typed("true", "boolean"),
        )
    ),
    DataAnd((XSD + "decimal", DataNot(XSD + "integer"))),
]


@pytest.mark.parametrize("values", RANGES, ids=lambda values: str(values)[-40:])
def test_membership_agrees_with_hermit(hermit, values):
    assert defect(values) is None
    forbidden = Session(hermit, [OnValue("p", values, "In"), Implication(("In",), ())])
    for literal in LITERALS:
        abox = ABox((frozenset(),), attributes=frozenset({(0, "p", 0)}), literals=(literal,))
        assert contains(values, literal, value_of(literal)) == (forbidden.model(abox) is None), (
            literal
        )


@pytest.mark.parametrize(
    ("text", "datatype"),
    [("1_0", "int"), ("٣", "int"), ("256", "unsignedByte"), ("1e3", "decimal"), ("inf", "double"),
     ("2021-02-30T00:00:00", "dateTime"), ("2021-02-01T00:00:00", "dateTimeStamp"), ("yes", "boolean")],
)  # fmt: skip
def test_ill_typed(text, datatype):
    with pytest.raises(IllTypedError):
        value_of(typed(text, datatype))


@pytest.mark.parametrize(
    "values",
    [
        restricted("date", "minInclusive", typed("2020-01-01", "date")),
        restricted("int", "minInclusive", typed("1", "string")),
        restricted("string", "pattern", typed(r"\p{IsGreek}", "string")),
        DataNot(Values((typed("x", "int"),))),
    ],
)
def test_ranges_that_cannot_be_evaluated_say_so(values):
    assert defect(values)


@pytest.mark.parametrize(
    ("pattern", "matching", "other"),
    [(r"\d{3}-\d+", "12٣-4", "12-4"), ("[^@]+@.+", "a@😀", "a@\n"), ("[a-z-[aeiou]]", "b", "e"),
     ("^a$", "^a$", "a"), (r"\w+", "é+", "a_b"), (r"[+\-]\P{L}", "-1", "-a")],
)  # fmt: skip
def test_patterns_are_xml_schemas(pattern, matching, other):
    values = restricted("string", "pattern", typed(pattern, "string"))
    texts = Literal(matching), Literal(other)
    assert [contains(values, text, value_of(text)) for text in texts] == [True, False]
