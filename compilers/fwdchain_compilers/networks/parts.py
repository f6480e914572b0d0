"""IDDL's rows as nothing but "this part is not empty if that one is not".

It is the idea of DRAOn's global configurations. See `semantics/consulted.py` for the search.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from fwdchain_compilers.graphs import successors
from fwdchain_compilers.networks.network import Link, Row, Term
from fwdchain_compilers.normal.clauses import digest
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.assertions import ClassAssertion, Statement
from fwdchain_compilers.owl.axioms import SubClassOf
from fwdchain_compilers.owl.vocabulary import NOTHING

MOST_PARTS = 5_000
"""Each mark doubles the parts of a class, and quadruples those of a role."""


class Part(NamedTuple):
    ontology: str
    expression: ex.Expression
    individual: str = ""  # if it is the part of one

    @property
    def witness(self) -> ClassAssertion:
        return ClassAssertion(self.individual or f"_:witness {digest(self, 8)}", self.expression)

    @property
    def denial(self) -> Statement:
        if self.individual:
            return ClassAssertion(self.individual, ex.Not(self.expression))
        return SubClassOf(self.expression, NOTHING)


class Parts:
    def __init__(self, rows: Sequence[Row]) -> None:
        pairs = [pair for row in rows for pair in row.inclusions]
        apart = _apart(row for row in rows if row.link is Link.DISJOINT)
        terms = {term for pair in pairs for term in pair}
        roles = sum(isinstance(term.entity, ex.Role) for term in terms)
        number = len(apart)
        while number > 1 and len(terms) * 2**number + roles * 4**number > MOST_PARTS:
            number -= 1
        self.is_whole = number == len(apart)  # or some disjointness is left out
        marked = {f"marked {digest(term, 8)}": term for term in list(apart)[:number]}
        self.marks = successors(
            (each.ontology, _within(each, mark if each == term else ex.Not(mark)))
            for mark, term in marked.items()
            for each in (term, *apart[term])
        )
        choices: list[list[ex.Expression]] = [[mark, ex.Not(mark)] for mark in marked]
        self._points = list(map(ex.conjunction, product(*choices)))
        self.narrower = successors(
            parts for a, b in pairs for parts in zip(self._split(b), self._split(a), strict=True)
        )
        parts = dict.fromkeys(
            part for each in self.narrower.items() for part in (each[0], *each[1])
        )
        self._own = successors((part.ontology, part) for part in parts)

    def of(self, ontology: str) -> tuple[list[Part], list[Part]]:
        """Those of its classes and roles, and those of its individuals that need asking about."""
        own = self._own.get(ontology, [])
        has_choice = len(self._points) > 1
        return [p for p in own if not p.individual], [p for p in own if p.individual and has_choice]

    def rivals(self, parts: Iterable[Part]) -> list[Part]:
        """Two that put one individual at different points, if there are any."""
        return next((each[:2] for each in _by_individual(parts) if len(each) > 1), [])

    def surplus(self, parts: Iterable[Part]) -> list[Part]:
        """All but the last of each individual's, which is the one with the fewest marks."""
        return [part for each in _by_individual(parts) for part in each[:-1]]

    def _split(self, term: Term) -> Iterator[Part]:
        for point in self._points:
            match term.entity:
                case ex.Nominal(individual):
                    yield Part(term.ontology, point, individual)
                case ex.Role() as role:
                    ends = (ex.AtLeast(1, role, end) for end in self._points)
                    yield from (Part(term.ontology, ex.conjunction([point, e])) for e in ends)
                case _:
                    yield Part(term.ontology, ex.conjunction([point, term.extent]))


def _apart(rows: Iterable[Row]) -> dict[Term, list[Term]]:
    """Rows that have a term in common can share its mark."""
    pairs = [(row.first, row.second) for row in rows]
    return min(successors(pairs), successors((b, a) for a, b in pairs), key=len)


def _within(term: Term, mark: ex.Expression) -> Statement:
    if isinstance(term.entity, ex.Nominal):
        return ClassAssertion(term.entity.individual, mark)
    return SubClassOf(term.extent, mark)


def _by_individual(parts: Iterable[Part]) -> Iterable[list[Part]]:
    return successors(((p.ontology, p.individual), p) for p in parts if p.individual).values()
