"""An incremental SAT solver over lists of clauses that may grow."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from pysat.solvers import MinisatGH

from fwdchain_compilers.reasoning.reasoner import OutOfBudgetError

Clause: TypeAlias = tuple[int, ...]
Model: TypeAlias = frozenset[int]
"""The variables that are true."""

Clock: TypeAlias = Callable[[], bool]
"""Whether the time is up."""

_CONFLICTS = 10_000  # between two looks at the clock, or at Ctrl-C


class Solver:
    """It numbers the variables anew, so that a call costs by this formula's size alone."""

    def __init__(self, is_late: Clock, *formulas: Sequence[Clause], guess: bool = False) -> None:
        """An open variable gets the `guess`. MiniSat keeps to it, where others save phases."""
        self._is_late = is_late
        self._formulas = formulas
        self._given = [0] * len(formulas)
        self._sign = 1 if guess else -1
        self._inner: dict[int, int] = {}
        self._outer = [0]
        self._solver = MinisatGH()

    def admits(self, assumptions: Iterable[int] = ()) -> bool:
        for place, formula in enumerate(self._formulas):
            for clause in formula[self._given[place] :]:
                self._solver.add_clause(self._renumbered(clause))
            self._given[place] = len(formula)
        literals = self._renumbered(assumptions)
        while not self._is_late():
            self._solver.conf_budget(_CONFLICTS)
            if (found := self._solver.solve_limited(literals, expect_interrupt=True)) is not None:
                return bool(found)
        raise OutOfBudgetError("the time ran out")

    def model(self, assumptions: Iterable[int] = ()) -> Model | None:
        if not self.admits(assumptions):
            return None
        outer = self._outer
        return frozenset([outer[each] for each in self._solver.get_model() or () if each > 0])

    def _renumbered(self, literals: Iterable[int]) -> list[int]:
        return [self._inner.get(each) or self._add(each) for each in literals]

    def _add(self, literal: int) -> int:
        number = len(self._outer)
        self._outer.append(abs(literal))
        self._inner[abs(literal)], self._inner[-abs(literal)] = number, -number
        self._solver.set_phases([self._sign * number])
        return self._inner[literal]


def holds(literal: int, model: Model) -> bool:
    return (abs(literal) in model) == (literal > 0)
