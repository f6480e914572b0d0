"""One name for each class and role that a mapping equates."""

from dataclasses import replace

from fwdchain_compilers.merging.fragment import Concept, Inclusion
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.paths import InexpressibleError


class Alignment:
    def __init__(self) -> None:
        self.classes: dict[str, str] = {}  # each with one that came before it
        self.roles: dict[str, ex.Role] = {}

    def equate_classes(self, first: str, second: str) -> None:
        if (kept := self.name(first)) != (other := self.name(second)):
            self.classes[other] = kept

    def equate_roles(self, first: ex.Role, second: ex.Role) -> None:
        kept, other = self.role(first), self.role(second)
        if kept == ~other:
            raise InexpressibleError("it makes a role symmetric, which DL-Lite(N, bool) cannot say")
        if kept != other:
            self.roles[other.iri] = ~kept if other.inverse else kept

    def name(self, name: str) -> str:
        while name in self.classes:
            name = self.classes[name]
        return name

    def role(self, role: ex.Role) -> ex.Role:
        while same := self.roles.get(role.iri):
            role = ~same if role.inverse else same
        return role

    def concept(self, concept: Concept) -> Concept:
        match concept:
            case str():
                return self.name(concept)
            case ex.AtLeast(_, role):
                return replace(concept, role=self.role(role))
            case ex.Not(operand):
                return ex.Not(self.concept(operand))
            case ex.And(operands):
                return ex.conjunction(map(self.concept, operands))
            case ex.Or(operands):
                return ex.disjunction(map(self.concept, operands))
        return concept

    def inclusion(self, inclusion: Inclusion) -> Inclusion:
        return Inclusion(self.concept(inclusion.subclass), self.concept(inclusion.superclass))
