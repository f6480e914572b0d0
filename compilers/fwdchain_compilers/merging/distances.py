"""Distances as variables, and why one is not minimal."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from fwdchain_compilers.graphs import successors
from fwdchain_compilers.merging.kernels import Difference, Dispute, Owned, disputes
from fwdchain_compilers.merging.sat import Clause, Clock, Model, Solver, holds


class Formula(NamedTuple):
    clauses: list[Clause]
    differs: dict[Difference, int]


def distance_formula(
    clauses: Iterable[Owned], differences: Iterable[Difference], fresh: Callable[[], int]
) -> Formula:
    """The paper's F: a type, a type of each source, and a variable that is true where they differ.

    A source's type has a copy of an atom only for the `differences`, and otherwise shares it.
    """
    copies = {each: fresh() for each in differences}
    differs = {each: fresh() for each in copies}
    own = {(party, s * v): s * copy for (party, v), copy in copies.items() for s in (1, -1)}
    found = [tuple(own.get((party, each), each) for each in clause) for party, clause in clauses]
    for each, copy in copies.items():
        found += (-each.variable, copy, differs[each]), (each.variable, -copy, differs[each])
    return Formula(found, differs)


class Objection(NamedTuple):
    closer: set[Dispute]  # a minimal distance below the one that was proposed
    excluded: list[list[Dispute]]  # subsets of that one which no minimal distance includes


class Critic:
    """The inner level of the quantified problem, for one kernel: is a distance minimal?"""

    def __init__(self, kernel: Sequence[Owned], is_late: Clock, fresh: Callable[[], int]) -> None:
        deciding = {dispute[-1]: dispute for dispute in disputes(kernel)}
        formula = distance_formula(kernel, deciding, fresh)
        self._meaning = {variable: deciding[each] for each, variable in formula.differs.items()}
        self._differs = {dispute: variable for variable, dispute in self._meaning.items()}
        self._with = successors((each, clause) for clause in formula.clauses for each in clause)
        self._dropped = {variable: fresh() for variable in self._meaning}
        drops = [(-dropped, -variable) for variable, dropped in self._dropped.items()]
        some_drop = tuple(self._dropped.values())
        self._solver = Solver(is_late, formula.clauses, [*drops, some_drop])

    def objection(self, distance: Iterable[Dispute]) -> Objection | None:
        given = kept = {self._differs[each] for each in distance}
        best = None
        while (model := self._below(kept)) is not None:
            best, kept = model, kept & model
        if best is None:
            return None
        found = ((needless, *self._support(needless, best)) for needless in sorted(given - kept))
        meant = self._meaning.__getitem__
        return Objection(set(map(meant, kept)), [list(map(meant, each)) for each in found])

    def _below(self, distance: set[int]) -> Model | None:
        others = (each for each in self._meaning if each not in distance)
        return self._solver.model(-v for each in others for v in (each, self._dropped[each]))

    def _support(self, needless: int, model: Model) -> set[int]:
        """Differences in whose presence another is always needless.

        The patch is a part of the model that denies the needless one, and satisfies each clause in
        which it denies a literal. So it can be laid over any model that has the differences which
        it takes, and gives a smaller distance. As it takes only those nearby, independent conflicts
        cost the sum of their cases and not the product.
        """
        patch, pending = {-needless}, [-needless]
        while pending:
            for clause in self._with.get(-pending.pop(), ()):
                if patch.isdisjoint(clause):
                    options = (each for each in clause if holds(each, model))
                    patch.add(literal := min(options, key=self._meaning.__contains__))
                    pending.append(literal)
        return patch & self._meaning.keys()
