"""Expressions and statements in Manchester syntax, for people to read."""

import json
from collections.abc import Callable

from fwdchain_compilers.owl import assertions as facts
from fwdchain_compilers.owl import axioms as ax
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl import paths
from fwdchain_compilers.owl.vocabulary import LITERAL, NOTHING, STRING, THING, local_name


class Manchester:
    def __init__(self, name: Callable[[str], str] = local_name) -> None:
        self._name = name

    def statement(self, statement: facts.Statement) -> str:
        """
        >>> show_axiom(ax.SubClassOf("urn:A", ex.AtLeast(1, ex.Role("urn:r"), ex.Not("urn:B"))))
        'A SubClassOf r some (not B)'
        """
        show, nested = self.term, self._nested
        match statement:
            case ax.SubClassOf(ex.And((first, second)), superclass) if superclass == NOTHING:
                return f"{nested(first)} DisjointWith {nested(second)}"
            case ax.SubClassOf(subclass, superclass):
                text = f"{show(subclass)} SubClassOf {show(superclass)}"
                return self._about_property(subclass, superclass) or text
            case ax.SubRoleOf((one, other), role) if one == other == role:
                return f"Transitive: {show(role)}"
            case ax.SubRoleOf(chain, role):
                return f"{' o '.join(map(show, chain))} SubPropertyOf {show(role)}"
            case ax.SubPropertyOf(subproperty, superproperty):
                return f"{show(subproperty)} SubPropertyOf {show(superproperty)}"
            case ax.DisjointRoles() | ax.DisjointProperties():
                return f"{show(statement.first)} DisjointWith {show(statement.second)}"
            case ax.HasKey(expression, roles, properties):
                key = [*map(show, roles), *map(show, properties)]
                return f"{nested(expression)} HasKey {', '.join(key)}"
            case facts.ClassAssertion(individual, expression):
                return f"{show(individual)} Type {show(expression)}"
            case facts.PropertyAssertion(subject, property, value):
                return f"{show(subject)} {show(property)} {show(value)}"
            case facts.SameIndividuals(individuals):
                return " SameAs ".join(map(show, individuals))
            case facts.DifferentIndividuals(individuals):
                return f"DifferentIndividuals: {', '.join(map(show, individuals))}"

    def term(self, term: paths.Meaning | ex.DataRange | ex.Role | ex.Literal) -> str:
        show, nested = self.term, self._nested
        match term:
            case str():
                return self._name(term)
            case ex.Role(iri, inverse):
                return f"inverse {show(iri)}" if inverse else show(iri)
            case ex.Literal(text, datatype, language):
                quoted = json.dumps(text, ensure_ascii=False)
                if language:
                    return f"{quoted}@{language}"
                return quoted if datatype == STRING else f"{quoted}^^{local_name(datatype)}"
            case ex.And(operands) | ex.DataAnd(operands):
                return " and ".join(map(nested, operands))
            case ex.Or(operands) | ex.DataOr(operands):
                return " or ".join(map(nested, operands))
            case ex.Not(operand) | ex.DataNot(operand):
                return f"not {nested(operand)}"
            case ex.Nominal(individual):
                return f"{{{show(individual)}}}"
            case ex.Values(literals):
                return f"{{{', '.join(map(show, literals))}}}"
            case ex.Restricted(datatype, facets):
                limits = ", ".join(f"{local_name(facet)} {show(value)}" for facet, value in facets)
                return f"{local_name(datatype)}[{limits}]"
            case ex.HasSelf(role):
                return f"{show(role)} Self"
            case ex.Only(role, filler) | ex.DataAtMost(0, role, ex.DataNot(filler)):
                return f"{show(role)} only {nested(filler)}"
            case ex.AtLeast(1, role, filler) | ex.DataAtLeast(1, role, filler):
                return f"{show(role)} some {nested(filler)}"
            case ex.AtLeast(count, role, filler) | ex.DataAtLeast(count, role, filler):
                return f"{show(role)} min {count}{self._qualifier(filler)}"
            case ex.AtMost(count, role, filler) | ex.DataAtMost(count, role, filler):
                return f"{show(role)} max {count}{self._qualifier(filler)}"
            case _:
                return self._path(term)

    def _path(self, path: paths.Meaning) -> str:
        """Manchester syntax has no words for most of these."""
        nested = self._nested
        match path:
            case paths.Inverse(operand):
                return f"inverse {nested(operand)}"
            case paths.Composed(steps):
                return " o ".join(map(nested, steps)) or "itself"
            case paths.Either(operands):
                return " or ".join(map(nested, operands))
            case paths.Repeated(operand):
                return f"{nested(operand)} repeated"
            case paths.Limited(operand, start, end, values):
                limits = (("from", start), ("to", end), ("to", values))
                texts = (f" {word} {nested(c)}" for word, c in limits if c not in (THING, LITERAL))
                return nested(operand) + "".join(texts)
            case paths.ValuesAt(way, property, values):
                return self._path(paths.Limited(paths.Composed((way, property)), values=values))
            case paths.StartsIn(name):
                return f"anything from {nested(name)}"
        return self.term(path)

    def _about_property(self, subclass: ex.Expression, superclass: ex.Expression) -> str | None:
        """A domain, a range or a characteristic, as people wrote it."""
        show = self.term
        match subclass:
            case ex.AtLeast(1, role, any_) | ex.DataAtLeast(1, role, any_) if any_ in (
                THING,
                LITERAL,
            ):
                return f"{show(role)} Domain {show(superclass)}"
        match superclass if subclass == THING else None:
            case ex.Only(role, filler) | ex.DataAtMost(0, role, ex.DataNot(filler)):
                return f"{show(role)} Range {show(filler)}"
            case ex.AtMost(1, role, any_) | ex.DataAtMost(1, role, any_) if any_ in (
                THING,
                LITERAL,
            ):
                return f"Functional: {show(role)}"
        return None

    def _qualifier(self, filler: ex.Expression | ex.DataRange) -> str:
        return "" if filler in (THING, LITERAL) else f" {self._nested(filler)}"

    def _nested(self, term: paths.Meaning | ex.DataRange) -> str:
        atomic = isinstance(term, str | ex.Nominal | ex.Values | ex.Restricted)
        return self.term(term) if atomic else f"({self.term(term)})"


show_in_full = Manchester(lambda iri: f"<{iri}>").term
show, show_axiom = Manchester().term, Manchester().statement
