"""Several ontologies as one, each confined to a domain of its own.

Each has a *top* class, which its individuals are in and its properties do not lead out of. An axiom
that holds anyway of whatever has none of its names is left as it is. The others are said only of
the top class. So the models of a fold are the ontologies' models side by side.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, TypeVar

from fwdchain_compilers.networks.network import Local, Origin, Term
from fwdchain_compilers.normal.clauses import fresh_name
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.assertions import ClassAssertion, Statement
from fwdchain_compilers.owl.axioms import SubClassOf
from fwdchain_compilers.owl.locality import is_local
from fwdchain_compilers.owl.vocabulary import NOTHING, THING

Part = TypeVar("Part")
Said = TypeVar("Said", bound=Statement)


@dataclass
class Fold:
    """`renames` keeps one IRI in two ontologies apart, and `confines` their domains."""

    renames: bool = True
    confines: bool = True
    statements: dict[Statement, Origin] = field(default_factory=dict)

    def add(self, statements: Iterable[Statement], origin: Origin = None) -> None:
        for statement in statements:
            self.statements.setdefault(statement, origin)

    def add_ontology(self, ontology: Local, *, with_facts: bool = True) -> None:
        name = ontology.name
        for stated in ontology.statements(with_facts=with_facts):
            own = self.named(name, stated.statement)
            self.add([confined(own, name) if self.confines else own], stated)
        if self.confines and self.renames:
            for role in sorted(ontology.roles):
                self.add(between(self.named(name, role), name, name))
            for each in sorted(ontology.individuals) if with_facts else ():
                self.add([ClassAssertion(self.named(name, each), top(name))])

    def named(self, ontology: str, part: Part) -> Part:
        renamed: Part = _qualified(part, f" {ontology}") if self.renames else part
        return renamed

    def members(self, ontology: str, names: Iterable[str]) -> set[str]:
        """Those that are the ontology's, by the names that they have there."""
        suffix = f" {ontology}" if self.renames else ""
        return {name.removesuffix(suffix) for name in names if name.endswith(suffix)}

    def inside(self, ontology: str, expression: ex.Expression) -> ex.Expression:
        own = self.named(ontology, expression)
        return ex.conjunction([top(ontology), own]) if self.confines else own

    def extent(self, term: Term) -> ex.Expression:
        return self.inside(term.ontology, term.extent)

    def whenever(self, term: Term, consequence: ex.Expression) -> Statement:
        """Each instance of the term has the class."""
        own = self.named(term.ontology, term.extent)
        if isinstance(own, ex.Nominal):
            return ClassAssertion(own.individual, consequence)
        return SubClassOf(ex.And((top(term.ontology), own)), consequence)


def top(ontology: str) -> str:
    return fresh_name("top", ontology)


def confined(statement: Said, ontology: str) -> Said | SubClassOf:
    if isinstance(statement, SubClassOf) and not is_local(statement, {THING}):
        return SubClassOf(ex.And((top(ontology), statement.subclass)), statement.superclass)
    return statement


def between(property: str, start: str, end: str) -> Iterator[SubClassOf]:
    """The property leads from one ontology's domain into another's."""
    yield SubClassOf(THING, ex.Only(~ex.Role(property), top(start)))
    yield SubClassOf(THING, ex.Only(ex.Role(property), top(end)))


def inhabited(ontology: str) -> ClassAssertion:
    return ClassAssertion(f"_:someone {ontology}", top(ontology))


def _qualified(part: Any, suffix: str) -> Any:
    """No IRI has a space. Literals and data ranges mean the same everywhere."""
    match part:
        case str():
            return part if part in (THING, NOTHING) else part + suffix
        case tuple():
            return tuple(_qualified(each, suffix) for each in part)
        case ex.DataAtLeast(count, property, values) | ex.DataAtMost(count, property, values):
            return type(part)(count, property + suffix, values)
    if isinstance(part, ex.Literal) or not is_dataclass(part):
        return part
    kind: Any = type(part)
    return kind(*(_qualified(getattr(part, each.name), suffix) for each in fields(part)))
