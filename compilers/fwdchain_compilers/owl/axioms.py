"""T-box axioms. OWL's other axiom kinds are abbreviations of these.

A domain, a range or a functional property is a class inclusion; a symmetric, inverse or
transitive property is a role inclusion; an asymmetric property is disjoint from its inverse.
"""

from dataclasses import dataclass
from typing import TypeAlias

from fwdchain_compilers.owl.expressions import Expression, Role


@dataclass(frozen=True, slots=True)
class SubClassOf:
    subclass: Expression
    superclass: Expression


@dataclass(frozen=True, slots=True)
class SubRoleOf:
    chain: tuple[Role, ...]
    role: Role


@dataclass(frozen=True, slots=True)
class DisjointRoles:
    first: Role
    second: Role


@dataclass(frozen=True, slots=True)
class SubPropertyOf:
    """An inclusion between data properties, or between annotation properties."""

    subproperty: str
    superproperty: str


@dataclass(frozen=True, slots=True)
class DisjointProperties:
    """Two data properties that share no value on any individual."""

    first: str
    second: str


@dataclass(frozen=True, slots=True)
class HasKey:
    expression: Expression
    roles: tuple[Role, ...]
    properties: tuple[str, ...]


Axiom: TypeAlias = (
    SubClassOf | SubRoleOf | DisjointRoles | SubPropertyOf | DisjointProperties | HasKey
)
