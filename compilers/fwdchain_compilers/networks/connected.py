"""E-Connections (Cuenca Grau, Parsia and Sirin): the rules on vocabulary, and the fold.

Each name belongs to one ontology. A link property belongs to its source, and leads into its target,
whose names may be used only behind it. In the fold a link is a role between two top classes.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from fwdchain_compilers.graphs import reachable, successors
from fwdchain_compilers.networks.folds import Fold, between, inhabited, top
from fwdchain_compilers.networks.network import Link, Local, Network, Row, Stated, Term
from fwdchain_compilers.normal.clauses import digest, is_fresh
from fwdchain_compilers.owl import assertions as facts
from fwdchain_compilers.owl import axioms as ax
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.manchester import show, show_axiom
from fwdchain_compilers.owl.structure import names_in
from fwdchain_compilers.owl.vocabulary import NOTHING, THING


class Use(NamedTuple):
    """A name, where only one of a certain ontology can stand."""

    name: str
    ontology: str
    is_property: bool = False


class Connection:
    """An ontology that is linked to, and is not given, goes by its IRI."""

    def __init__(self, ontologies: Mapping[str, Local]) -> None:
        self._ontologies = ontologies
        self._named = {iri.rstrip("#/"): n for n, o in ontologies.items() for iri in o.header.iris}
        self.links = {
            link: (name, self._ontology(targets[0]))
            for name, each in ontologies.items()
            for link, targets in each.header.links.items()
            if targets
        }
        missing = {target for _, target in self.links.values()} - ontologies.keys()
        self._absent = {
            name
            for each in ontologies.values()
            for name, homes in each.header.foreign.items()
            if not missing.isdisjoint(homes)
        }

    def induced(self, first: str, rows: tuple[Row, ...] = ()) -> set[str]:
        """The ontologies that links lead to from the first."""
        ends = [(start.ontology, end.ontology) for row in rows for start, end in _ends(row)]
        return reachable(successors([*self.links.values(), *ends]), [first])

    @cached_property
    def homes(self) -> dict[str, list[str]]:
        """The ontologies that each name is local in. There should be one."""
        declared = [(n, o.name) for o in self._ontologies.values() for n in o.header.declared]
        known = {name for name, _ in declared}
        used = [
            (use.name, use.ontology)
            for stated, use in self._uses
            if use.name not in known and use.name not in self._foreign(stated.ontology)
        ]
        homes = successors(sorted({*declared, *used}))
        # Data files use such as dc:title, and declare nothing.
        shared = {use.name for _, use in self._uses if use.is_property} - known
        return {n: each for n, each in homes.items() if len(each) == 1 or n not in shared}

    def contradictions(self) -> Iterator[str]:
        """What makes an E-Connection inconsistent by its vocabulary alone."""
        for name, ontology in self._ontologies.items():
            for both in sorted(ontology.header.declared & ontology.header.foreign.keys()):
                yield f"{both} is both local and foreign in {name}"
        for name, homes in self.homes.items():
            if len(homes) > 1:
                yield f"{name} is local in both {homes[0]} and {homes[1]}"

    def errors(self) -> Iterator[str]:
        """What cannot be said in an E-Connection."""
        for name, ontology in self._ontologies.items():
            for term, homes in {**ontology.header.foreign, **ontology.header.links}.items():
                if len(homes) != 1:
                    yield f"{name}: {term} needs one owl:foreignOntology, and has {len(homes)}"
                elif self._ontology(homes[0]) == name:
                    yield f"{name}: {term} leads into its own ontology; give each component apart"
            for axiom, file in ontology.axioms.items():
                if problem := self._misjoined(axiom):
                    yield f"{file}: {show_axiom(axiom)}: {problem}"
        for stated, use in self._uses:
            if problem := self._misplaced(use, stated.ontology):
                yield f"{stated.file}: {show_axiom(stated.statement)}: {problem}"

    def misplaced(self, expression: ex.Expression, ontology: str) -> str | None:
        """Why the expression is no class of the ontology."""
        problems = (self._misplaced(use, ontology) for use in self._in(expression, ontology))
        return next(filter(None, problems), None)

    def typing(self, *, of_classes: bool = False) -> Iterator[ax.Axiom]:
        """Axioms that put the ends of each edge, and the instances of classes, in their domains."""
        for link, ends in self.links.items():
            yield from between(link, *ends)
        for name, ontology in self._ontologies.items():
            own = {n for n, homes in self.homes.items() if homes == [name]} - self.links.keys()
            for role in sorted(own & ontology.roles):
                yield from between(role, name, name)
            for each in sorted(own & ontology.classes) if of_classes else ():
                yield ax.SubClassOf(each, top(name))

    def _ontology(self, iri: str) -> str:
        return self._named.get(iri.rstrip("#/"), iri)

    def _foreign(self, ontology: str) -> Mapping[str, tuple[str, ...]]:
        return self._ontologies[ontology].header.foreign

    def _misplaced(self, use: Use, user: str) -> str | None:
        homes = self.homes.get(use.name, [])
        if user not in homes:
            homes = [*map(self._ontology, self._foreign(user).get(use.name, ()))] or homes
        if not homes or use.ontology in homes:
            return None
        return f"{show(use.name)} belongs to {homes[0]}, and stands for a name of {use.ontology}"

    def _misjoined(self, axiom: ax.Axiom) -> str | None:
        if isinstance(axiom, ax.SubClassOf):
            parts = (p for side in (axiom.subclass, axiom.superclass) for p in ex.parts(side))
            is_loop = any(isinstance(p, ex.HasSelf) and p.role.iri in self.links for p in parts)
            return "a link cannot lead from an individual to itself" if is_loop else None
        if self.links.keys().isdisjoint(names_in(axiom)) or self._absent & {*names_in(axiom)}:
            return None
        match axiom:
            case ax.SubRoleOf((first,), second) if first == ~second:
                return "a link cannot be symmetric"
            case ax.SubRoleOf((first,), second) | ax.DisjointRoles(first, second):
                is_alike = self._way(first) == self._way(second)
                return None if is_alike else "the two do not lead between the same ontologies"
            case ax.SubRoleOf():
                return "a link cannot be transitive, or part of a chain"
        return None

    def _way(self, role: ex.Role) -> tuple[str, str] | None:
        ends = self.links.get(role.iri)
        return ends[::-1] if ends and role.inverse else ends

    @cached_property
    def _uses(self) -> list[tuple[Stated, Use]]:
        return [
            (stated, use)
            for ontology in self._ontologies.values()
            for stated in ontology.statements()
            if stated.file  # the others only say that a nominal is an individual
            for use in self._of(stated.statement, stated.ontology)
            if use.name not in (THING, NOTHING) and not is_fresh(use.name)
        ]

    def _of(self, statement: facts.Statement, here: str) -> Iterator[Use]:
        match statement:
            case ax.SubClassOf(subclass, ex.AtMost(_, role, filler)) if (
                subclass == filler == THING and role.iri in self.links
            ):  # an inverse functional link is said of the other ontology's individuals
                yield Use(role.iri, here, is_property=True)
            case ax.SubClassOf(subclass, superclass):
                yield from (*self._in(subclass, here), *self._in(superclass, here))
            case ax.HasKey(expression):
                yield from self._in(expression, here)
            case facts.ClassAssertion(individual, expression):
                yield from (Use(individual, here), *self._in(expression, here))
            case facts.PropertyAssertion(subject, property, value):
                yield from (Use(subject, here), Use(property, here, is_property=True))
                if isinstance(value, str):
                    yield Use(value, self.links.get(property, (here, here))[1])
            case facts.SameIndividuals(names) | facts.DifferentIndividuals(names):
                yield from (Use(name, here) for name in names)
            case _ if self.links.keys().isdisjoint(names_in(statement)):
                yield from (Use(name, here, is_property=True) for name in names_in(statement))

    def _in(self, expression: ex.Expression, here: str) -> Iterator[Use]:
        match expression:
            case str(name) | ex.Nominal(name):
                yield Use(name, here)
            case ex.And(operands) | ex.Or(operands):
                yield from (use for each in operands for use in self._in(each, here))
            case ex.Not(operand):
                yield from self._in(operand, here)
            case ex.HasSelf(ex.Role(name)) | ex.DataAtLeast(_, name) | ex.DataAtMost(_, name):
                yield Use(name, here, is_property=True)
            case ex.Only(role, filler) | ex.AtLeast(_, role, filler) | ex.AtMost(_, role, filler):
                start, end = self._way(role) or (here, here)
                if start != here or role.iri not in self.links:
                    yield Use(role.iri, end if role.inverse and start != here else here, True)
                yield from self._in(filler, end)


def connect(network: Network) -> Fold:
    fold, connection = Fold(renames=False), Connection(network.ontologies)
    for name, ontology in network.ontologies.items():
        fold.add_ontology(ontology)
        own = (x for x in sorted(ontology.individuals) if connection.homes.get(x) == [name])
        fold.add([inhabited(name), *(facts.ClassAssertion(x, top(name)) for x in own)])
    fold.add(connection.typing())
    for row in network.rows:
        fold.add(_linking(row, fold), row)
    return fold


def _ends(row: Row) -> list[tuple[Term, Term]]:
    """Of each link that the row stands for."""
    return list(row.inclusions) or [(row.first, row.second)]


def _linking(row: Row, fold: Fold) -> Iterator[facts.Statement]:
    """C ⊑ D is read as C ⊑ ∃L.D, with one link for each two ontologies (Zimmermann and Le Duc)."""
    for start, end in _ends(row):
        link = ex.Role(f"link {digest((start.ontology, end.ontology), 8)}")
        if row.link is Link.DISJOINT:
            yield fold.whenever(start, ex.Only(link, ex.Not(end.extent)))
        else:
            yield fold.whenever(start, ex.AtLeast(1, link, fold.extent(end)))
