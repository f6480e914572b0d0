"""The way back, from an expression to its tree."""

from fwdchain.formats.structural.trees import Tree
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.vocabulary import LITERAL, THING

_CONNECTIVES = {
    ex.And: "ObjectIntersectionOf",
    ex.Or: "ObjectUnionOf",
    ex.DataAnd: "DataIntersectionOf",
    ex.DataOr: "DataUnionOf",
}
_COUNTS = {
    ex.AtLeast: "ObjectMinCardinality",
    ex.AtMost: "ObjectMaxCardinality",
    ex.DataAtLeast: "DataMinCardinality",
    ex.DataAtMost: "DataMaxCardinality",
}


def as_tree(term: ex.Expression | ex.DataRange | ex.Role) -> Tree:
    """
    >>> as_tree(ex.AtLeast(1, ex.Role("r", inverse=True), ex.Not("A")))
    ('ObjectSomeValuesFrom', ('ObjectInverseOf', 'r'), ('ObjectComplementOf', 'A'))
    """
    match term:
        case str():
            return term
        case ex.Role(iri, inverse):
            return ("ObjectInverseOf", iri) if inverse else iri
        case ex.And(operands) | ex.Or(operands) | ex.DataAnd(operands) | ex.DataOr(operands):
            return _CONNECTIVES[type(term)], *map(as_tree, operands)
        case ex.Not(operand):
            return "ObjectComplementOf", as_tree(operand)
        case ex.DataNot(values):
            return "DataComplementOf", as_tree(values)
        case ex.Nominal(individual):
            return "ObjectOneOf", individual
        case ex.Values(literals):
            return "DataOneOf", *literals
        case ex.Restricted(datatype, facets):
            return "DatatypeRestriction", datatype, *(part for facet in facets for part in facet)
        case ex.HasSelf(role):
            return "ObjectHasSelf", as_tree(role)
        case ex.Only(role, filler):
            return "ObjectAllValuesFrom", as_tree(role), as_tree(filler)
        case ex.AtLeast(1, role, filler):  # which, unlike a cardinality, may be on any role
            return "ObjectSomeValuesFrom", as_tree(role), as_tree(filler)
        case ex.AtMost(0, role, filler):
            return as_tree(ex.Only(role, ex.Not(filler)))
        case (
            ex.AtLeast(n, on, of)
            | ex.AtMost(n, on, of)
            | ex.DataAtLeast(n, on, of)
            | ex.DataAtMost(n, on, of)
        ):
            return (
                _COUNTS[type(term)],
                n,
                as_tree(on),
                *([] if of in (THING, LITERAL) else [as_tree(of)]),
            )
