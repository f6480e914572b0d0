"""Patterns that are asked again and again with other values, as OPTIONAL and EXISTS ask them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from rdflib.term import Identifier, Node

from fwdchain.sparql.nodes import as_nodes, as_term
from fwdchain_compilers.graphs import successors
from fwdchain_storage.patterns import Count, Facts, Pattern, Selection, Variable
from fwdchain_storage.terms import Term

_ROWS_PER_QUERY = 1_000  # that can be indexed in the time of one query
_MOST_INDEXED = 2_000_000  # rows, in all

_Shape: TypeAlias = tuple[tuple[Pattern, ...], tuple[Variable, ...], tuple[Variable, ...]]
Values: TypeAlias = tuple[Identifier, ...]


class Matcher:
    """Once a shape's queries have cost as much as all its solutions would, it gets those."""

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self._calls: Counter[_Shape] = Counter()
        self._sizes: dict[_Shape, int] = {}
        self._indexes: dict[_Shape, dict[tuple[Term, ...], list[Values]]] = {}

    def solutions(
        self,
        patterns: tuple[Pattern, ...],
        bound: Mapping[Variable, Node],
        free: tuple[Variable, ...],
    ) -> Iterable[Values]:
        """The values of the `free` variables, which are all that are not `bound`."""
        shape, given = (patterns, tuple(bound), free), {v: as_term(n) for v, n in bound.items()}
        if bound and (shape in self._indexes or self._is_worth_indexing(shape)):
            return self._indexes[shape].get(tuple(given.values()), ())

        def filled(term: Term | Variable) -> Term | Variable:
            return given.get(term, term) if isinstance(term, Variable) else term

        specific = tuple((filled(s), filled(p), filled(o)) for s, p, o in patterns)
        return (row[: len(free)] for row in as_nodes(self.facts.select(Selection(specific, free))))

    def _is_worth_indexing(self, shape: _Shape) -> bool:
        patterns, bound, free = shape
        self._calls[shape] += 1
        if self._calls[shape] < 4:
            return False
        if shape not in self._sizes:
            ((self._sizes[shape],),) = self.facts.select(Selection(patterns, (), (Count(),))).rows
        room = _MOST_INDEXED - sum(self._sizes[each] for each in self._indexes)
        if self._sizes[shape] > min(room, self._calls[shape] * _ROWS_PER_QUERY):
            return False
        rows, cut = as_nodes(self.facts.select(Selection(patterns, (*bound, *free)))), len(bound)
        self._indexes[shape] = successors((tuple(map(as_term, r[:cut])), r[cut:]) for r in rows)
        return True
