"""DL-Lite(N, bool): Boolean combinations of class names and unqualified number restrictions."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from fwdchain_compilers.owl import axioms as ax
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.paths import InexpressibleError
from fwdchain_compilers.owl.vocabulary import NOTHING, OWL, THING

Atom: TypeAlias = str | ex.AtLeast
"""A basic concept other than ⊤: a class name, or ≥ n R."""

Concept: TypeAlias = ex.Expression
"""A general concept: And, Or and Not over atoms, ⊤ and ⊥."""

_BEYOND = {
    ex.Nominal: "nominals",
    ex.HasSelf: "self restrictions",
    ex.DataAtLeast: "data properties",
    ex.DataAtMost: "data properties",
    ax.SubPropertyOf: "data properties",
    ax.DisjointProperties: "data properties",
    ax.SubRoleOf: "axioms between roles",
    ax.DisjointRoles: "axioms between roles",
    ax.HasKey: "keys",
}


@dataclass(frozen=True, slots=True)
class Inclusion:
    subclass: Concept
    superclass: Concept

    @property
    def concept(self) -> Concept:
        """What the types that satisfy it have."""
        return ex.Or((ex.Not(self.subclass), self.superclass))


def inclusions(axiom: ax.Axiom) -> list[Inclusion]:
    """The parts of an axiom that can be given up separately. Raises InexpressibleError.

    >>> inclusions(ax.SubClassOf(THING, ex.Only(ex.Role("r"), "A")))[0].subclass
    AtLeast(count=1, role=Role(iri='r', inverse=True), filler='http://www.w3.org/2002/07/owl#Thing')
    """
    if not isinstance(axiom, ax.SubClassOf):
        raise _beyond(_BEYOND[type(axiom)])
    left, right = map(ex.negation_normal_form, (axiom.subclass, axiom.superclass))
    return [
        part
        for subclass in (left.operands if isinstance(left, ex.Or) else [left])
        for superclass in (right.operands if isinstance(right, ex.And) else [right])
        for part in _unqualified(subclass, superclass)
    ]


def _unqualified(subclass: ex.Expression, superclass: ex.Expression) -> list[Inclusion]:
    """OWL spells a range with a qualifier, where DL-Lite uses the inverse."""
    match subclass, superclass:
        case _, ex.Only(role, filler) if filler != NOTHING and subclass in (THING, some(role)):
            return inclusions(ax.SubClassOf(some(~role), filler))
        case ex.AtLeast(1, role, filler), _ if filler != THING and superclass == NOTHING:
            return inclusions(ax.SubClassOf(ex.conjunction([some(~role), filler]), NOTHING))
    return [Inclusion(as_concept(subclass), as_concept(superclass))]


def as_concept(expression: ex.Expression) -> Concept:
    """Raises InexpressibleError."""
    match ex.negation_normal_form(expression):
        case str(name):
            return name
        case ex.Not(operand):
            return ex.Not(as_concept(operand))
        case ex.And(operands):
            return ex.conjunction(map(as_concept, operands))
        case ex.Or(operands):
            return ex.disjunction(map(as_concept, operands))
        case ex.AtLeast(_, role) | ex.AtMost(_, role) | ex.Only(role) if role.iri.startswith(OWL):
            raise _beyond("built-in roles")
        case ex.AtLeast(count, role, filler) if filler == THING:
            return ex.AtLeast(count, role)
        case ex.AtMost(count, role, filler) if filler == THING:
            return ex.Not(ex.AtLeast(count + 1, role))
        case ex.Only(role, filler) if filler == NOTHING:
            return ex.Not(some(role))
        case other:
            raise _beyond(_BEYOND.get(type(other), "qualified restrictions"))


def some(role: ex.Role) -> ex.AtLeast:
    return ex.AtLeast(1, role)


def atoms_in(concept: Concept) -> Iterator[Atom]:
    for part in ex.parts(concept):
        if isinstance(part, str | ex.AtLeast) and part not in (THING, NOTHING):
            yield part


def as_owl(concept: Concept) -> ex.Expression:
    """With ≤ n R for ¬(≥ n+1 R), as people write it."""
    match concept:
        case ex.Not(ex.AtLeast(count, role)) if count > 1:
            return ex.AtMost(count - 1, role)
        case ex.And(operands) | ex.Or(operands):
            return type(concept)(tuple(map(as_owl, operands)))
    return concept


def _beyond(what: str) -> InexpressibleError:
    return InexpressibleError(f"DL-Lite(N, bool) has no {what}")
