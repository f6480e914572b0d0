"""Settling one island: whole if it is small, and between two bounds if it is large."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial

from fwdchain.pipeline.oracle import Oracle
from fwdchain_compilers.datalog.syntax import Atom
from fwdchain_compilers.programs import literals
from fwdchain_compilers.programs.facts import EDGE, SAME, TYPE
from fwdchain_compilers.reasoning.demands import Interface, Outcome
from fwdchain_compilers.reasoning.folding import Fold, Neighbourhoods, first_colours, split_colours
from fwdchain_compilers.reasoning.reasoner import Edge, Fact, Member, OutOfBudgetError, Same
from fwdchain_compilers.reasoning.shapes import Island, Shape, shape_of
from fwdchain_compilers.reasoning.verdict import Question, Verdict

SMALL_ISLAND = 200
"""Up to this many individuals, an island is asked about as it is."""

LARGEST_ISLAND = 1500
"""The most nodes that HermiT is ever shown at once."""

_FOLDS = 4
_LARGEST_NEIGHBOURHOOD = 30


class ConflictError(Exception):
    """These individuals have no model."""

    def __init__(self, individuals: Iterable[int]) -> None:
        self.individuals = list(individuals)


class IslandSolver:
    def __init__(
        self,
        interface: Interface,
        oracle: Oracle,
        question: Question,
        record: Callable[[list[Atom]], int],
    ) -> None:
        """`record` adds facts to the knowledge base, and says how many were new."""
        self._interface = interface
        self._oracle = oracle
        self._question = question
        self._record = record
        ranges = sorted(literals.all_ranges(interface.form), key=repr)
        self._kind = cache(partial(literals.kind, ranges=ranges))

    def settle(self, island: Island, facts: list[Atom]) -> dict[int, Outcome]:
        """Add to the facts, and give the members' outcomes, which count only if no fact was new."""
        size = len(island.classes)
        if size > SMALL_ISLAND and (outcomes := self._settle_folded(island)) is not None:
            return outcomes
        if size > LARGEST_ISLAND:
            raise OutOfBudgetError(
                f"more than {LARGEST_ISLAND:,} individuals depend on each other's open choices"
            )
        shape, verdict = self._ask(island, facts)
        return dict(zip(shape.members, self._interface.outcomes(shape.abox, verdict), strict=True))

    def _ask(self, island: Island, facts: list[Atom]) -> tuple[Shape, Verdict]:
        shape = shape_of(island, self._kind)
        verdict = self._oracle.island(shape, self._question)
        if not verdict.consistent:
            raise ConflictError(shape.members)
        facts += _atoms(verdict.entailed, shape.members)
        return shape, verdict

    def _settle_folded(self, island: Island) -> dict[int, Outcome] | None:
        """Where the fold says more than is known, look around the members; then fold less tightly.

        None if the bounds do not meet.
        """
        colours = first_colours(island, self._interface, self._kind)
        for radius in range(1, _FOLDS + 1):
            if len(set(colours.values())) > min(LARGEST_ISLAND, len(colours) - 1):
                break
            outcomes, suspects = self._upper_bound(
                Fold(island, colours, self._interface, self._kind)
            )
            alone = cache(self._disjunctions_alone)
            claims = {x for x, o in outcomes.items() if o.disjunctions != alone(island.classes[x])}
            if not (suspects or claims):
                return outcomes

            near = Neighbourhoods(island, colours, self._interface)
            facts: list[Atom] = []
            for x in sorted(suspects | claims):
                shape, lower = self._ask(near.around(x, radius, _LARGEST_NEIGHBOURHOOD), facts)
                found = {names for node, names in lower.disjunctions if shape.members[node] == x}
                if found != outcomes[x].disjunctions:
                    suspects.add(x)
            if self._record(facts) or not suspects:
                return outcomes
            for _ in range(radius - 1):
                suspects.update([y for x in suspects for y in island.neighbours.get(x, ())])
            colours = split_colours(island, colours, suspects)
        return None

    def _upper_bound(self, fold: Fold) -> tuple[dict[int, Outcome], set[int]]:
        """The members' outcomes according to the fold, and the members for which they may err."""
        verdict = self._oracle.island(fold.shape, self._question, follow_chains=False)
        outcomes, doubted = fold.unfold(verdict)
        gains = (fact for fact in verdict.entailed if isinstance(fact, Member))
        doubted.update(fact.node for fact in gains if fact.name in self._question.wanted)
        doubted.update(() if verdict.consistent else range(len(outcomes)))
        by_member = {x: outcomes[node] for node, xs in enumerate(fold.members) for x in xs}
        return by_member, {x for node in doubted for x in fold.members[node]}

    def _disjunctions_alone(self, classes: frozenset[str]) -> set[frozenset[str]]:
        return {names for _, names in self._oracle.profile(classes, self._question).disjunctions}


def _atoms(facts: Iterable[Fact], members: tuple[int, ...]) -> Iterator[Atom]:
    for fact in facts:
        match fact:
            case Member(node, name):
                yield TYPE(members[node], name)
            case Edge(start, property, end):
                yield EDGE(members[start], property, members[end])
            case Same(first, second):
                yield SAME(members[first], members[first])
                yield SAME(members[first], members[second])
