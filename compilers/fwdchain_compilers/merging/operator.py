"""Definition 1, and the search for a type of the merge.

    TM(∇) = σ(TM(Tₑ), TM(Π))  ∪  ⋃ₐ σ(TM(Tₑ) ∩ TMₐ(A*), TM(Π))

σ keeps the types whose distance to the sources is minimal. Call ⊤, and what A* says of each a, the
*demands*. A type is in the merge if there are a demand that it meets and types of the sources
such that no other choice for that demand is closer: a problem with two levels of quantifiers.

One solver proposes a demand, a type and a distance. The demand's critic either accepts it, or
objects with clauses that exclude only distances that are not minimal. They hold for any question.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from fwdchain_compilers.graphs import successors
from fwdchain_compilers.merging.distances import Critic, distance_formula
from fwdchain_compilers.merging.fragment import Atom, Concept
from fwdchain_compilers.merging.kernels import Dispute, Kernels, Owned, disputes
from fwdchain_compilers.merging.sat import Clause, Clock, Solver
from fwdchain_compilers.merging.theories import Signature, Theory, refuted
from fwdchain_compilers.owl.vocabulary import THING


@dataclass(frozen=True)
class Witness:
    type: tuple[Atom, ...]
    demand: Concept  # for which it is closest


class Merge:
    def __init__(
        self,
        signature: Signature,
        constraint: Theory,
        sources: Sequence[Theory],
        individuals: Iterable[Concept],
        is_late: Clock,
    ) -> None:
        """The theories are closed and satisfiable. `individuals` is what A_c says of each."""
        self.signature = signature
        self.constraint = constraint
        self._is_late = is_late
        demands = {c: constraint.literal(c) for c in (THING, *signature.least, *individuals)}
        for atom in signature.atoms:  # η holds for every role
            constraint.literal(atom)
        self.clauses = [
            Owned(party, clause)
            for party, theory in enumerate((constraint, *sources))
            for clause in theory.clauses
        ]
        union = Solver(is_late, [clause for _, clause in self.clauses], guess=True)
        unmet = refuted(union, demands.values())
        # A demand that the union meets adds nothing: its closest types are the union's.
        self.conflicts = [concept for concept, literal in demands.items() if literal in unmet]

        kernels = Kernels(self.clauses)
        self._kernels: dict[Concept, list[Owned]] = {THING: []}
        for concept in self.conflicts:
            kernel = kernels.of(demands[concept])
            # Nor does one that an autarky meets: it costs no distance beyond that of ⊤.
            if concept == THING or Owned(0, (demands[concept],)) in kernel:
                self._kernels[concept] = kernel
        self._critics: dict[Concept, Critic] = {}
        self._selected = {signature.fresh(): concept for concept in self._kernels}
        self._disputes: dict[int, dict[Dispute, int]] = {}  # of each selector, with their variables
        self._learnt: list[Clause] = []
        choice = exactly_one({s: demands[c] for s, c in self._selected.items()}, signature)
        self._proposer = Solver(is_late, constraint.clauses, self._formula(), choice, self._learnt)

    def find(self, *concepts: Concept) -> Witness | None:
        """A type of the merge that has all the concepts. Raises OutOfBudgetError."""
        wanted = [self.constraint.literal(each) for each in concepts]
        while (model := self._proposer.model(wanted)) is not None:
            (selector,) = self._selected.keys() & model
            demand, variables = self._selected[selector], self._disputes[selector]
            distance = [each for each, variable in variables.items() if variable in model]
            if distance and (objection := self._critic(demand).objection(distance)):
                for excluded in objection.excluded:
                    self._learnt.append((-selector, *(-variables[each] for each in excluded)))
                absent = (-v for each, v in variables.items() if each not in objection.closer)
                model = self._proposer.model([selector, *wanted, *absent])
            if model is not None:
                return Witness(tuple(self.signature.among(model)), demand)
        return None

    def disputed(self, demand: Concept) -> list[Atom]:
        """The atoms of the demand's kernel."""
        return self.signature.among({abs(v) for _, each in self._kernels[demand] for v in each})

    def _formula(self) -> list[Clause]:
        """F for all demands at once, in which each allows only the differences of its kernel."""
        users = successors(
            (dispute, selector)
            for selector, demand in self._selected.items()
            for dispute in disputes(self._kernels[demand])
        )
        allowed = successors(
            (d, s) for each, selectors in users.items() for d in each for s in selectors
        )
        sources = (each for each in self.clauses if each.party)
        clauses, differs = distance_formula(sources, allowed, self.signature.fresh)
        clauses += ((-differs[each], *selectors) for each, selectors in allowed.items())
        self._disputes = {selector: {} for selector in self._selected}
        for dispute, selectors in users.items():
            variable, *others = members = [differs[each] for each in dispute]
            if others:
                variable = self.signature.fresh()
                clauses += ((-each, variable) for each in members)
                clauses.append((-variable, *members))
                clauses += ((-selector, *(-each for each in members)) for selector in selectors)
            for selector in selectors:
                self._disputes[selector][dispute] = variable
        return clauses

    def _critic(self, demand: Concept) -> Critic:
        if demand not in self._critics:
            kernel = self._kernels[demand]
            self._critics[demand] = Critic(kernel, self._is_late, self.signature.fresh)
        return self._critics[demand]


def exactly_one(selected: Mapping[int, int], signature: Signature) -> list[Clause]:
    """One selector is true, and so is its literal. A ladder keeps that linear."""
    rungs = {selector: signature.fresh() for selector in selected}
    clauses: list[Clause] = [tuple(selected), *((-s, rung) for s, rung in rungs.items())]
    for (_, lower), (selector, upper) in pairwise(rungs.items()):
        clauses += (-lower, upper), (-lower, -selector)
    return [*clauses, *((-selector, literal) for selector, literal in selected.items())]
