"""Fills `within` and `denotes` for the literals that the T-box constrains."""

from collections.abc import Collection

from fwdchain_compilers.graphs import components
from fwdchain_compilers.normal.clauses import NormalForm
from fwdchain_compilers.owl.axioms import SubPropertyOf
from fwdchain_compilers.owl.expressions import DataRange, Literal
from fwdchain_compilers.owl.ranges import contains, treats_texts_alike
from fwdchain_compilers.owl.values import KNOWN_DATATYPES, Value
from fwdchain_compilers.owl.vocabulary import LANG_STRING, STRING
from fwdchain_compilers.programs.closure import range_name
from fwdchain_compilers.programs.facts import ATTRIBUTE, DENOTES, WITHIN
from fwdchain_compilers.programs.literals import constants, constraints, known_value
from fwdchain_storage.database import integers
from fwdchain_storage.tables import Scope

_SAMPLES = Literal("a", STRING), Literal("a", LANG_STRING, "en")


def describe_literals(scope: Scope, form: NormalForm) -> list[Literal]:
    """Returns the literals that are ill-typed.

    Most literals are strings that no range tells apart; those never leave the database.
    """
    given = [(property, literal) for _, property, literal in constants(form)]
    scope.terms.intern(literal for _, literal in given)
    ids: dict[Value, int] = {}
    ill_typed: set[Literal] = set()
    for properties, ranges in _families(form):
        own = integers(scope.terms[literal] for p, literal in given if p in properties)
        scope.terms.intern([*properties, *map(range_name, ranges)])
        names = {values: scope.terms[range_name(values)] for values in ranges}
        literals = f"""_store.terms WHERE (id IN {own} OR id IN (
            SELECT literal FROM {scope.table(ATTRIBUTE)}
            WHERE property IN {integers(scope.terms[p] for p in properties)}))"""
        is_text = f"datatype IN ('{STRING}', '{LANG_STRING}')"
        scope.add_selected(DENOTES, f"SELECT id, id, 1 FROM {literals} AND {is_text}")
        if all(map(treats_texts_alike, ranges)):
            inside = [
                f"SELECT id, {names[values]} FROM {literals} AND datatype = '{sample.datatype}'"
                for sample in _SAMPLES
                for values in ranges
                if contains(values, sample, known_value(sample))
            ]
            if inside:
                scope.add_selected(WITHIN, *inside)
            literals += f" AND NOT {is_text}"

        found = {
            number: (literal := Literal(*columns), known_value(literal))
            for number, *columns in scope.database.rows(f"SELECT * FROM {literals} ORDER BY id")
        }
        within = [
            (number, name)
            for number, (literal, value) in found.items()
            for values, name in names.items()
            if contains(values, literal, value)
        ]
        scope.add_rows(WITHIN, within)
        _denote(scope, found, ids)
        unread = (literal for literal, value in found.values() if value is None)
        ill_typed.update(literal for literal in unread if literal.datatype in KNOWN_DATATYPES)
    return sorted(ill_typed)


def _families(form: NormalForm) -> list[tuple[Collection[str], set[DataRange]]]:
    """The constrained properties, grouped with those that they can pass a literal to."""
    ranges = constraints(form)
    ties = [(c.subproperty, c.superproperty) for c in form.of(SubPropertyOf)]
    families: dict[frozenset[DataRange], set[str]] = {}
    for family in components([*ties, *((name, name) for name in ranges)]):
        if wanted := frozenset().union(*(ranges.get(name, ()) for name in family)):
            families.setdefault(wanted, set()).update(family)
    return [(properties, set(wanted)) for wanted, properties in families.items()]


def _denote(
    scope: Scope, found: dict[int, tuple[Literal, Value | None]], ids: dict[Value, int]
) -> None:
    """A value is known by the id of a literal that denotes it: for a text, the plain one."""
    texts = {
        value: Literal(
            str(value.content), LANG_STRING if value.detail else STRING, str(value.detail)
        )
        for literal, value in found.values()
        if value and value.space == "text" and literal.datatype not in (STRING, LANG_STRING)
    }
    scope.terms.intern(texts.values())
    ids.update({value: scope.terms[literal] for value, literal in texts.items()})
    rows = [
        (number, ids.setdefault(value, number), 1) if value else (number, number, 0)
        for number, (literal, value) in found.items()
        if literal.datatype not in (STRING, LANG_STRING)
    ]
    scope.add_rows(DENOTES, rows)
