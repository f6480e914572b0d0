"""Class expressions and data ranges. A named class or datatype is simply its IRI.

There is one form for each meaning: ∃R.C is ``AtLeast(1, R, C)``, ``R value o`` is ∃R.{o}, and an
exact cardinality is a conjunction. Operands are kept sorted, so that expressions which differ only
in their order are equal and share one name in the normal form.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from fwdchain_compilers.owl.vocabulary import NOTHING, STRING, THING


@dataclass(frozen=True, slots=True, order=True)
class Literal:
    """A literal as it was written."""

    text: str
    datatype: str = STRING
    language: str = ""


@dataclass(frozen=True, slots=True, order=True)
class Role:
    """An object property, read forwards or backwards."""

    iri: str
    inverse: bool = False

    def __invert__(self) -> Role:
        return Role(self.iri, not self.inverse)


@dataclass(frozen=True, slots=True)
class Restricted:
    datatype: str
    facets: tuple[tuple[str, Literal], ...]


@dataclass(frozen=True, slots=True)
class Values:
    literals: tuple[Literal, ...]


@dataclass(frozen=True, slots=True)
class DataAnd:
    operands: tuple[DataRange, ...]


@dataclass(frozen=True, slots=True)
class DataOr:
    operands: tuple[DataRange, ...]


@dataclass(frozen=True, slots=True)
class DataNot:
    operand: DataRange


DataRange: TypeAlias = str | Restricted | Values | DataAnd | DataOr | DataNot


@dataclass(frozen=True, slots=True)
class And:
    operands: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Or:
    operands: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Not:
    operand: Expression


@dataclass(frozen=True, slots=True)
class Nominal:
    individual: str


@dataclass(frozen=True, slots=True)
class HasSelf:
    role: Role


@dataclass(frozen=True, slots=True)
class Only:
    role: Role
    filler: Expression


@dataclass(frozen=True, slots=True)
class AtLeast:
    count: int
    role: Role
    filler: Expression = THING


@dataclass(frozen=True, slots=True)
class AtMost:
    count: int
    role: Role
    filler: Expression = THING


@dataclass(frozen=True, slots=True)
class DataAtLeast:
    count: int
    property: str
    range: DataRange


@dataclass(frozen=True, slots=True)
class DataAtMost:
    """∀P.D is the case ``DataAtMost(0, P, DataNot(D))``."""

    count: int
    property: str
    range: DataRange


Expression: TypeAlias = (
    str | And | Or | Not | Nominal | HasSelf | Only | AtLeast | AtMost | DataAtLeast | DataAtMost
)


def conjunction(operands: Iterable[Expression]) -> Expression:
    return _connect(And, operands, neutral=THING, absorbing=NOTHING)


def disjunction(operands: Iterable[Expression]) -> Expression:
    """
    >>> disjunction(["B", Or(("A", "B")), NOTHING])
    Or(operands=('A', 'B'))
    """
    return _connect(Or, operands, neutral=NOTHING, absorbing=THING)


def _connect(
    connective: type[And] | type[Or], operands: Iterable[Expression], neutral: str, absorbing: str
) -> Expression:
    flat: set[Expression] = set()
    for operand in operands:
        flat.update(operand.operands if isinstance(operand, connective) else [operand])
    flat.discard(neutral)
    if absorbing in flat:
        return absorbing
    if len(flat) <= 1:
        return flat.pop() if flat else neutral
    return connective(tuple(sorted(flat, key=repr)))


def negation_normal_form(expression: Expression) -> Expression:
    """Push negation down to names, nominals and self restrictions, and fold trivial cases."""
    match expression:
        case Not(operand):
            return _negate(negation_normal_form(operand))
        case And(operands):
            return conjunction(map(negation_normal_form, operands))
        case Or(operands):
            return disjunction(map(negation_normal_form, operands))
        case AtLeast(0) | DataAtLeast(0):
            return THING
        case AtMost(0, role, filler):
            return negation_normal_form(Only(role, Not(filler)))
        case Only(role, filler):
            filler = negation_normal_form(filler)
            return THING if filler == THING else Only(role, filler)
        case AtLeast(count, role, filler):
            filler = negation_normal_form(filler)
            return NOTHING if filler == NOTHING else AtLeast(count, role, filler)
        case AtMost(count, role, filler):
            filler = negation_normal_form(filler)
            return THING if filler == NOTHING else AtMost(count, role, filler)
    return expression


def _negate(expression: Expression) -> Expression:
    """The complement of an expression in negation normal form, in that form again."""
    match expression:
        case Not(operand):
            return operand
        case And(operands):
            return disjunction(map(_negate, operands))
        case Or(operands):
            return conjunction(map(_negate, operands))
        case Only(role, filler):
            return AtLeast(1, role, _negate(filler))
        case AtLeast(1, role, filler):
            return Only(role, _negate(filler))
        case AtLeast(count, role, filler):
            return AtMost(count - 1, role, filler)
        case AtMost(count, role, filler):
            return AtLeast(count + 1, role, filler)
        case DataAtLeast(count, property, values):
            return DataAtMost(count - 1, property, values)
        case DataAtMost(count, property, values):
            return DataAtLeast(count + 1, property, values)
    if expression in (THING, NOTHING):
        return NOTHING if expression == THING else THING
    return Not(expression)


def parts(expression: Expression) -> Iterable[Expression]:
    """The expression and all the class expressions inside it."""
    yield expression
    match expression:
        case And(operands) | Or(operands):
            for operand in operands:
                yield from parts(operand)
        case Not(inner) | Only(_, inner) | AtLeast(_, _, inner) | AtMost(_, _, inner):
            yield from parts(inner)


def individuals_in(expressions: Iterable[Expression]) -> set[str]:
    inner = (part for expression in expressions for part in parts(expression))
    return {part.individual for part in inner if isinstance(part, Nominal)}
