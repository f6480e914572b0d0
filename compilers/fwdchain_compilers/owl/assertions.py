"""A-box statements as values. The bulk of the facts never takes this form."""

from dataclasses import dataclass
from typing import TypeAlias

from fwdchain_compilers.owl.axioms import Axiom
from fwdchain_compilers.owl.expressions import Expression, Literal


@dataclass(frozen=True, slots=True)
class ClassAssertion:
    individual: str
    expression: Expression


@dataclass(frozen=True, slots=True)
class PropertyAssertion:
    subject: str
    property: str
    value: str | Literal


@dataclass(frozen=True, slots=True)
class SameIndividuals:
    individuals: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class DifferentIndividuals:
    individuals: tuple[str, ...]


Assertion: TypeAlias = ClassAssertion | PropertyAssertion | SameIndividuals | DifferentIndividuals
Statement: TypeAlias = Axiom | Assertion


def individuals_of(assertion: Assertion) -> tuple[str, ...]:
    match assertion:
        case ClassAssertion(individual):
            return (individual,)
        case PropertyAssertion(subject, _, value):
            return (subject,) if isinstance(value, Literal) else (subject, value)
    return assertion.individuals
