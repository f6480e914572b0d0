"""The clause shapes. Each class in them is an IRI, or a fresh name that starts with '#'."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from hashlib import blake2b
from typing import TypeAlias, TypeVar, cast

from fwdchain_compilers.graphs import reachable, successors
from fwdchain_compilers.normal.roles import RoleBox
from fwdchain_compilers.owl.axioms import (
    Axiom,
    DisjointProperties,
    DisjointRoles,
    SubPropertyOf,
    SubRoleOf,
)
from fwdchain_compilers.owl.expressions import DataRange, Expression, Role
from fwdchain_compilers.owl.manchester import show_axiom


def digest(content: object, size: int = 16) -> str:
    """A hash of a value's printed form, which must not depend on the order of a set."""
    return blake2b(repr(content).encode(), digest_size=size).hexdigest()


def fresh_name(kind: str, content: object) -> str:
    """A name that depends only on what it stands for, and so is the same in every run."""
    return f"#{kind}-{digest(content, 8)}"


def union_name(names: Iterable[str]) -> str:
    return fresh_name("union", sorted(names))


def stated_name(expression: Expression) -> str:
    """The class under which an asserted expression is stored. Equal expressions share it."""
    return expression if isinstance(expression, str) else fresh_name("stated", expression)


def is_fresh(name: str) -> bool:
    return name.startswith("#")


NAMED = "#named"
"""The class of the individuals that have an IRI: keys apply to no others."""

GIVEN = "#given"
"""The class of an A-box's individuals, blank or not, as against those that a model adds."""

REACHED = "#reached"
"""Marks the far ends of the paths that start at a probe; see `NormalForm.probes`."""


@dataclass(frozen=True, slots=True)
class Implication:
    """A₁ ⊓ … ⊓ Aₙ ⊑ B₁ ⊔ … ⊔ Bₘ. An empty body is ⊤ and an empty head is ⊥."""

    body: tuple[str, ...]
    head: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Universal:
    """A ⊑ ∀R.B, which is also ∃R⁻.A ⊑ B."""

    guard: str
    role: Role
    filler: str


@dataclass(frozen=True, slots=True)
class Hint:
    """A ⊑ ∀R.B, where other clauses say the same. It only gives the rules more to work with."""

    guard: str
    role: Role
    filler: str


@dataclass(frozen=True, slots=True)
class Minimum:
    """A ⊑ ≥n R.B"""

    guard: str
    count: int
    role: Role
    filler: str


@dataclass(frozen=True, slots=True)
class Maximum:
    """A ⊑ ≤n R.B, for n ≥ 1. `exceeded` names ≥n+1 R.B, and is disjoint from A."""

    guard: str
    count: int
    role: Role
    filler: str
    exceeded: str


@dataclass(frozen=True, slots=True)
class Loop:
    """A ⊑ ∃R.Self"""

    guard: str
    property: str


@dataclass(frozen=True, slots=True)
class OnLoop:
    """∃R.Self ⊑ B"""

    property: str
    head: str


@dataclass(frozen=True, slots=True)
class Singleton:
    """The class has exactly one instance: it stands for a nominal."""

    name: str


@dataclass(frozen=True, slots=True)
class OnValue:
    """∃P.D ⊑ B"""

    property: str
    range: DataRange
    head: str


@dataclass(frozen=True, slots=True)
class DataMinimum:
    """A ⊑ ≥n P.D"""

    guard: str
    count: int
    property: str
    range: DataRange


@dataclass(frozen=True, slots=True)
class DataMaximum:
    """A ⊑ ≤n P.D, for n ≥ 1. `exceeded` names ≥n+1 P.D, and is disjoint from A."""

    guard: str
    count: int
    property: str
    range: DataRange
    exceeded: str


@dataclass(frozen=True, slots=True)
class Key:
    guard: str
    roles: tuple[Role, ...]
    properties: tuple[str, ...]


Clause: TypeAlias = (
    Implication
    | Universal
    | Hint
    | Minimum
    | Maximum
    | Loop
    | OnLoop
    | Singleton
    | OnValue
    | DataMinimum
    | DataMaximum
    | Key
    | SubRoleOf
    | DisjointRoles
    | SubPropertyOf
    | DisjointProperties
)

Shape = TypeVar("Shape", bound=Clause)


@dataclass(frozen=True)
class NormalForm:
    """A conservative extension of a T-box.

    Transitivity and role chains are compiled into the universals, so a reasoner that ignores every
    `SubRoleOf` longer than one role still finds all class memberships. That is what lets an edge be
    judged by the class names at its two ends alone.
    """

    clauses: Mapping[Clause, Axiom | None]  # with the axiom that each came from
    roles: RoleBox
    meanings: Mapping[str, str]  # what each fresh name stands for
    nominals: Mapping[str, str]  # the name of {o}, for each individual o in the T-box
    probes: Mapping[str, str]  # a name for ∀R.REACHED, for each composite role R
    rejected: tuple[tuple[Axiom, str], ...]  # the axioms outside OWL 2 DL, and why

    def of(self, shape: type[Shape]) -> list[Shape]:
        return cast(list[Shape], self._by_shape.get(shape, []))

    def origin(self, clause: Clause) -> str:
        axiom = self.clauses[clause]
        return show_axiom(axiom) if axiom else ""

    def superproperties(self, property: str) -> set[str]:
        """The data or annotation property, and all that include it."""
        return reachable(self._property_graph, [property])

    @cached_property
    def _property_graph(self) -> dict[str, list[str]]:
        return successors((c.subproperty, c.superproperty) for c in self.of(SubPropertyOf))

    @cached_property
    def _by_shape(self) -> dict[type, list[Clause]]:
        shapes: dict[type, list[Clause]] = {}
        for clause in self.clauses:
            shapes.setdefault(type(clause), []).append(clause)
        return shapes
