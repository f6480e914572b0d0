"""Datalog with stratified negation, a monotone count, and equality by functional dependency."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from string import digits
from typing import TypeAlias

from fwdchain_compilers.owl.expressions import Literal

Constant: TypeAlias = str | Literal | int
"""A name or a literal, which the engine encodes as an integer; or an integer itself."""


@dataclass(frozen=True, slots=True)
class Variable:
    name: str


Term: TypeAlias = Variable | Constant


def variables(names: str) -> tuple[Variable, ...]:
    return tuple(map(Variable, names.split()))


@dataclass(frozen=True, slots=True)
class Relation:
    """A predicate. Columns named `x`, `y`, `y0`, … hold individuals, and follow their merges.

    In a *merging* relation, rows that agree on all other columns name one individual in the last.
    Equality is derived that way, in linear space, instead of as the n² pairs of a class of equals.
    """

    name: str
    columns: tuple[str, ...]
    merging: bool = False
    scope: str | None = None  # the knowledge base it belongs to; None for the program's own

    def __call__(self, *terms: Term) -> Atom:
        if len(terms) != len(self.columns):
            raise ValueError(f"{self.name} takes {len(self.columns)} terms, not {len(terms)}")
        return Atom(self, terms)

    def within(self, scope: str) -> Relation:
        return Relation(self.name, self.columns, self.merging, scope)

    @property
    def individuals(self) -> tuple[str, ...]:
        return tuple(self.columns[place] for place in self.places)

    @property
    def places(self) -> tuple[int, ...]:
        """Where the individuals stand."""
        return tuple(n for n, c in enumerate(self.columns) if c.rstrip(digits) in ("x", "y"))


def relation(signature: str, *, merging: bool = False) -> Relation:
    """
    >>> relation("edge x property y").columns
    ('x', 'property', 'y')
    """
    name, *columns = signature.split()
    return Relation(name, tuple(columns), merging)


@dataclass(frozen=True, slots=True)
class Atom:
    relation: Relation
    terms: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class Count:
    """Holds where `counted` takes `at_least` values or more for one binding of `per`."""

    counted: Variable
    at_least: Variable | int
    per: tuple[Variable, ...]


@dataclass(frozen=True, slots=True)
class Rule:
    name: str
    head: Atom
    body: tuple[Atom, ...]
    absent: tuple[Atom, ...] = ()  # negated, for every value of a variable that occurs only there
    count: Count | None = None
    origin: str = ""

    def __post_init__(self) -> None:
        if not _variables([self.head]) <= _variables(self.body):
            raise ValueError(f"{self.name} has a variable that its body does not bind")
        if self.count and not _variables([self.head]) <= set(self.count.per):
            raise ValueError(f"{self.name} must count per every variable of its head")

    @property
    def atoms(self) -> tuple[Atom, ...]:
        return (self.head, *self.body, *self.absent)

    def within(self, scope: str) -> Rule:
        """The rule as the scope's, for use among another's."""

        def placed(atom: Atom) -> Atom:
            return atom.relation.within(atom.relation.scope or scope)(*atom.terms)

        body, absent = tuple(map(placed, self.body)), tuple(map(placed, self.absent))
        return replace(self, head=placed(self.head), body=body, absent=absent)

    @property
    def is_transitivity(self) -> bool:
        """Whether it reads e(x, l, z) :- labels(l), e(x, l, y), e(y, l, z)."""
        if self.absent or self.count or len(self.body) != 3 or len(self.head.terms) != 3:
            return False
        edge, (x, label, z), y = self.head.relation, self.head.terms, self.body[1].terms[-1]
        return (
            len({term for term in (x, label, y, z) if isinstance(term, Variable)}) == 4
            and self.body[0].terms == (label,)
            and self.body[1:] == (edge(x, label, y), edge(y, label, z))
        )


def rule(
    name: str,
    head: Atom,
    *body: Atom,
    absent: Iterable[Atom] = (),
    count: Count | None = None,
    origin: str = "",
) -> Rule:
    return Rule(name, head, body, tuple(absent), count, origin)


def _variables(atoms: Iterable[Atom]) -> set[Variable]:
    return {term for atom in atoms for term in atom.terms if isinstance(term, Variable)}


@dataclass(frozen=True, slots=True)
class Row:
    """A ground atom, with the axiom or mapping row that it came from."""

    atom: Atom
    origin: str = ""


@dataclass(frozen=True)
class Program:
    """Rules, and the rows that they read.

    Axioms of one shape are rows under one rule, so the number of rules, and of SQL statements,
    does not grow with the ontology.
    """

    rules: tuple[Rule, ...]
    rows: tuple[Row, ...] = ()
