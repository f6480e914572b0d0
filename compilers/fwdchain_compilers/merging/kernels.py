"""The part of the signature that a conflict touches.

An *autarky* is a partial assignment that satisfies every clause in which it sets a variable. Laid
over a type and all its sources' types, it keeps each a model and makes them agree on its variables.
So no minimal distance holds one of those, and its clauses have no say in which distances are
minimal. The *kernel* is what remains when no more autarkies are found.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from fwdchain_compilers.graphs import successors
from fwdchain_compilers.merging.sat import Clause


class Owned(NamedTuple):
    party: int  # 0 for the constraints, and from 1 up for the sources
    clause: Clause


class Difference(NamedTuple):
    """A possible member of a distance: the type and that source's type differ on that atom."""

    party: int
    variable: int


Dispute: TypeAlias = tuple[Difference, ...]
"""Differences of which a minimal distance has one at most, and any will do."""


class Kernels:
    def __init__(self, clauses: Sequence[Owned]) -> None:
        self._reach = _Reach(clauses, -1)

    def of(self, demand: int) -> list[Owned]:
        """The kernel of the clauses together with one more literal."""
        kernel, sign = self._reach.unsatisfied([Owned(0, (demand,))]), 1
        while len(rest := _Reach(kernel, sign).unsatisfied()) < len(kernel):
            kernel, sign = rest, -sign
        return kernel


def disputes(kernel: Sequence[Owned]) -> list[Dispute]:
    """All that a minimal distance can hold. No one differs on an atom that only one party has.

    Where just two sources have an atom and disagree, the type may side with either. That has no
    bearing on what is minimal, so the two differences are one dispute, which halves the cases.
    """
    uses = {(abs(literal), party) for party, clause in kernel for literal in clause}
    found: list[Dispute] = []
    for variable, parties in successors(sorted(uses)).items():
        each = tuple(Difference(party, variable) for party in parties if party)
        if len(each) == len(parties) == 2:
            found.append(each)
        elif len(parties) > 1:
            found += zip(each)
    return found


class _Reach:
    """Finds the largest autarky that gives all its variables one sign, in linear time."""

    def __init__(self, clauses: Sequence[Owned], sign: int) -> None:
        self._clauses = clauses
        helpers = [{sign * each for each in clause if sign * each > 0} for _, clause in clauses]
        self._helpers = list(map(len, helpers))
        self._helped = successors((v, n) for n, each in enumerate(helpers) for v in each)
        self._helpless = [owned for owned, each in zip(clauses, helpers, strict=True) if not each]

    def unsatisfied(self, more: Iterable[Owned] = ()) -> list[Owned]:
        """The variables of a clause that it leaves cannot be in it, and so help no other."""
        found = [*more, *self._helpless]
        excluded: set[int] = set()
        left: dict[int, int] = {}
        for _, clause in found:  # which grows
            for variable in map(abs, clause):
                if variable not in excluded:
                    excluded.add(variable)
                    for number in self._helped.get(variable, ()):
                        left[number] = left.get(number, self._helpers[number]) - 1
                        if not left[number]:
                            found.append(self._clauses[number])
        return found
