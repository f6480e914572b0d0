"""Integrated DDL (Zimmermann), folded into one ontology.

Each ontology has an *equalising function* from its domain into a global one, and a row speaks of
the images of its terms. The fold has no global domain. A role links elements of one image, so the
global points are that role's connected components, and a disjointness marks whole components.
"""

from collections.abc import Iterator, Sequence
from itertools import product

from fwdchain_compilers.networks.folds import Fold, inhabited, top
from fwdchain_compilers.networks.network import Link, Network, Row, Term
from fwdchain_compilers.normal.clauses import digest
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.assertions import ClassAssertion, PropertyAssertion, Statement
from fwdchain_compilers.owl.axioms import SubClassOf

MOST_MARKS = 3
"""With object property rows, the exact fold grows fourfold with each disjointness."""

_ALIKE = ex.Role("same image")


def integrate(network: Network, *, exactly: bool = True) -> Fold:
    """Unless `exactly`, the two ends of a mapped property's edge are carried one at a time."""
    fold = Fold()
    for ontology in network.ontologies.values():
        fold.add_ontology(ontology)
        fold.add([inhabited(ontology.name)])
    marks = [_mark(row) for row in network.rows if row.link is Link.DISJOINT]
    for mark in marks:
        fold.add(SubClassOf(mark, ex.Only(way, mark)) for way in (_ALIKE, ~_ALIKE))
    for row in network.rows:
        if row.link is Link.DISJOINT:
            ends = (row.first, _mark(row)), (row.second, ex.Not(_mark(row)))
            fold.add((fold.whenever(*end) for end in ends), row)
        for narrower, broader in row.inclusions:
            fold.add(_included(narrower, broader, marks if exactly else [], fold), row)
    return fold


def has_exact_fold(network: Network) -> bool:
    marks = sum(row.link is Link.DISJOINT for row in network.rows)
    return marks <= MOST_MARKS or not any(isinstance(r.first.entity, ex.Role) for r in network.rows)


def _mark(row: Row) -> str:
    """It holds of the points in the image of the row's first term, and of none in the second's."""
    return f"marked {digest((row.first, row.second), 8)}"


def _included(
    narrower: Term, broader: Term, marks: Sequence[str], fold: Fold
) -> Iterator[Statement]:
    match narrower.entity, broader.entity:
        case ex.Nominal(a), ex.Nominal(b):
            start, end = fold.named(narrower.ontology, a), fold.named(broader.ontology, b)
            yield PropertyAssertion(start, _ALIKE.iri, end)
            yield ClassAssertion(end, top(broader.ontology))  # it may be new there
            return
        case ex.Role() as r, ex.Role() as s:
            ends = Term(narrower.ontology, ~r), Term(broader.ontology, ~s)
            yield fold.whenever(ends[0], ex.AtLeast(1, _ALIKE, fold.extent(ends[1])))
            # Points with the same marks may be taken for one, so an edge needs only its like.
            r, s = fold.named(narrower.ontology, r), fold.named(broader.ontology, s)
            choices: list[list[ex.Expression]] = [[mark, ex.Not(mark)] for mark in marks]
            for marked in product(*choices) if marks else ():
                point = ex.conjunction(marked)
                like = ex.AtLeast(1, _ALIKE, ex.AtLeast(1, s, point))
                yield SubClassOf(ex.AtLeast(1, r, point), like)
    yield fold.whenever(narrower, ex.AtLeast(1, _ALIKE, fold.extent(broader)))
