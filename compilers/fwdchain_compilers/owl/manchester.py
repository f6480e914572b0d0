"""Expressions and axioms in Manchester syntax, with local names, for people to read."""

import json

from fwdchain_compilers.owl import axioms as ax
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.vocabulary import LITERAL, NOTHING, STRING, THING, local_name


def show_axiom(axiom: ax.Axiom) -> str:
    """
    >>> show_axiom(ax.SubClassOf("urn:A", ex.AtLeast(1, ex.Role("urn:r"), ex.Not("urn:B"))))
    'A SubClassOf r some (not B)'
    """
    match axiom:
        case ax.SubClassOf(ex.And((first, second)), superclass) if superclass == NOTHING:
            return f"{_nested(first)} DisjointWith {_nested(second)}"
        case ax.SubClassOf(subclass, superclass):
            return f"{show(subclass)} SubClassOf {show(superclass)}"
        case ax.SubRoleOf(chain, role):
            return f"{' o '.join(map(show, chain))} SubPropertyOf {show(role)}"
        case ax.SubPropertyOf(subproperty, superproperty):
            return f"{show(subproperty)} SubPropertyOf {show(superproperty)}"
        case ax.DisjointRoles() | ax.DisjointProperties():
            return f"{show(axiom.first)} DisjointWith {show(axiom.second)}"
        case ax.HasKey(expression, roles, properties):
            key = [*map(show, roles), *map(show, properties)]
            return f"{_nested(expression)} HasKey {', '.join(key)}"


def show(term: ex.Expression | ex.DataRange | ex.Role | ex.Literal) -> str:
    match term:
        case str():
            return local_name(term)
        case ex.Role(iri, inverse):
            return f"inverse {local_name(iri)}" if inverse else local_name(iri)
        case ex.Literal(text, datatype, language):
            quoted = json.dumps(text, ensure_ascii=False)
            if language:
                return f"{quoted}@{language}"
            return quoted if datatype == STRING else f"{quoted}^^{local_name(datatype)}"
        case ex.And(operands) | ex.DataAnd(operands):
            return " and ".join(map(_nested, operands))
        case ex.Or(operands) | ex.DataOr(operands):
            return " or ".join(map(_nested, operands))
        case ex.Not(operand) | ex.DataNot(operand):
            return f"not {_nested(operand)}"
        case ex.Nominal(individual):
            return f"{{{local_name(individual)}}}"
        case ex.Values(literals):
            return f"{{{', '.join(map(show, literals))}}}"
        case ex.Restricted(datatype, facets):
            limits = ", ".join(f"{local_name(facet)} {show(value)}" for facet, value in facets)
            return f"{local_name(datatype)}[{limits}]"
        case ex.HasSelf(role):
            return f"{show(role)} Self"
        case ex.Only(role, filler) | ex.DataAtMost(0, role, ex.DataNot(filler)):
            return f"{show(role)} only {_nested(filler)}"
        case ex.AtLeast(1, role, filler) | ex.DataAtLeast(1, role, filler):
            return f"{show(role)} some {_nested(filler)}"
        case ex.AtLeast(count, role, filler) | ex.DataAtLeast(count, role, filler):
            return f"{show(role)} min {count}{_qualifier(filler)}"
        case ex.AtMost(count, role, filler) | ex.DataAtMost(count, role, filler):
            return f"{show(role)} max {count}{_qualifier(filler)}"


def _qualifier(filler: ex.Expression | ex.DataRange) -> str:
    return "" if filler in (THING, LITERAL) else f" {_nested(filler)}"


def _nested(term: ex.Expression | ex.DataRange) -> str:
    atomic = isinstance(term, str | ex.Nominal | ex.Values | ex.Restricted)
    return show(term) if atomic else f"({show(term)})"
