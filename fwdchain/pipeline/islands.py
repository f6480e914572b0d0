"""Settling one piece of the A-box: whole if it is small, and between two bounds if it is large."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from contextlib import suppress
from functools import cache, partial

from fwdchain.pipeline.conflicts import Contradiction, ContradictionError
from fwdchain.pipeline.profiles import ProfileSolver
from fwdchain_compilers.datalog.syntax import Atom
from fwdchain_compilers.programs import check, literals
from fwdchain_compilers.programs.facts import EDGE, SAME, TYPE
from fwdchain_compilers.reasoning.demands import Outcome
from fwdchain_compilers.reasoning.folding import Fold, Neighbourhoods, first_colours, split_colours
from fwdchain_compilers.reasoning.reasoner import (
    GUEST,
    ABox,
    Edge,
    Fact,
    Member,
    OutOfBudgetError,
    Same,
)
from fwdchain_compilers.reasoning.search import minimal
from fwdchain_compilers.reasoning.shapes import Island, Shape, Unit, digest_of, shape_of
from fwdchain_compilers.reasoning.verdict import Verdict

SMALL_ISLAND = 200
"""Up to this many individuals, an island is asked about as it is."""

LARGEST_ISLAND = 1500
"""The most nodes that HermiT is ever shown at once."""

_FOLDS = 4
_LARGEST_NEIGHBOURHOOD = 30


class IslandSolver:
    """Methods that take `facts` add to them. Their outcomes count only if none of those is new."""

    def __init__(self, profiles: ProfileSolver, record: Callable[[list[Atom]], bool]) -> None:
        """`record` adds facts to the knowledge base, and says whether any was new."""
        self._profiles = profiles
        self._reader, self._interface = profiles.reader, profiles.reader.interface
        self._oracle, self._question = profiles.oracle, profiles.question
        self._known = profiles.disjunctions
        self._record = record
        ranges = sorted(literals.all_ranges(self._interface.form), key=repr)
        self._kind = cache(partial(literals.kind, ranges=ranges))
        self._shapes: dict[Hashable, Shape] = {}
        self._outcomes: dict[str, list[Outcome]] = {}
        self._cores: dict[str, tuple[list[int], str]] = {}

    def prepare(self, units: Collection[Unit]) -> None:
        """Ask ahead about the units that are to be settled next."""
        shown = [(unit.island, False) for unit in units if unit.is_linked]
        shown += [(unit.party, not unit.is_linked) for unit in units if unit.party]
        shapes = [
            self._shape(island, is_reduced)
            for island, is_reduced in shown
            if len(island.classes) <= SMALL_ISLAND
        ]
        question, known = self._question, self._known
        for shape in self._oracle.prepare_islands(shapes, question, known, self._profiles.progress):
            self._read(shape, self._oracle.island(shape, question, known))

    def settle(self, unit: Unit, facts: list[Atom]) -> dict[int, Outcome]:
        """The members' outcomes, without their guests."""
        island, size = unit.island, len(unit.island.classes)
        if not unit.is_linked:
            ((x, classes),) = island.classes.items()
            return {x: self._profiles.outcome(classes)}
        try:
            if size > SMALL_ISLAND and (outcomes := self._settle_folded(island)) is not None:
                return outcomes
        except OutOfBudgetError:  # a fold can crowd a count, and so be harder than its island
            if size > LARGEST_ISLAND:
                raise
        if size > LARGEST_ISLAND:
            raise OutOfBudgetError(
                f"more than {LARGEST_ISLAND:,} individuals depend on each other's open choices"
            )
        return self._settle_whole(island, facts)

    def settle_party(self, unit: Unit, facts: list[Atom]) -> dict[int, Outcome] | None:
        """The outcomes of the hosts and of their guests; None if that is too much to ask."""
        if not (party := unit.party):
            return {}
        with suppress(OutOfBudgetError):
            if len(party.classes) <= SMALL_ISLAND:
                shape = self._shape(party, not unit.is_linked)
                verdict = self._ask(party, shape, facts)
                if not unit.is_linked and _merges_a_host(shape.abox, verdict):
                    shape = shape_of(party, self._kind)  # the host may gain a guest's spent classes
                    verdict = self._ask(party, shape, facts)
                outcomes = zip(shape.members, self._read(shape, verdict), strict=True)
                return {x: outcome.given(party.classes[x]) for x, outcome in outcomes}
        return None

    def _shape(self, island: Island, is_reduced: bool) -> Shape:
        """Most islands come again in the next pass.

        Only a merge changes who differs from whom, and after a merge there is a new solver.
        """
        key = is_reduced, *island.classes.items(), frozenset(island.edges), *island.values
        if key not in self._shapes:
            told = self._profiles.without_spent(island) if is_reduced else island
            self._shapes[key] = shape_of(told, self._kind)
        return self._shapes[key]

    def _settle_whole(self, island: Island, facts: list[Atom]) -> dict[int, Outcome]:
        shape = self._shape(island, is_reduced=False)
        outcomes = self._read(shape, self._ask(island, shape, facts))
        return dict(zip(shape.members, outcomes, strict=True))

    def _read(self, shape: Shape, verdict: Verdict) -> list[Outcome]:
        if shape.digest not in self._outcomes:
            self._outcomes[shape.digest] = self._reader.outcomes(shape.abox, verdict)
        return self._outcomes[shape.digest]

    def _ask(self, island: Island, shape: Shape, facts: list[Atom]) -> Verdict:
        verdict = self._oracle.island(shape, self._question, self._known)
        if not verdict.consistent:
            nodes, pattern = self._core(shape.digest, shape.abox)
            raise ContradictionError([Contradiction(pattern, [[shape.members[n] for n in nodes]])])
        facts += _atoms(verdict.entailed, shape.members, island)
        return verdict

    def _core(self, digest: str, abox: ABox) -> tuple[list[int], str]:
        """Nodes that have no model by themselves, and what they look like."""

        def clash(nodes: list[int]) -> bool:
            return bool(nodes) and not self._oracle.is_consistent(abox.restricted(nodes))

        if digest not in self._cores:
            nodes = list(range(len(abox.classes)))
            with suppress(OutOfBudgetError):  # the conflict is certain, even if its extent is not
                nodes = minimal(nodes, clash)
            self._cores[digest] = nodes, digest_of(abox.restricted(nodes))
        return self._cores[digest]

    def _settle_folded(self, island: Island) -> dict[int, Outcome] | None:
        """Where the fold says more than is known, look around the members; then fold less tightly.

        None if the bounds do not meet.
        """
        colours = first_colours(island, self._interface, self._kind)
        for radius in range(1, _FOLDS + 1):
            if len(set(colours.values())) > min(LARGEST_ISLAND, len(colours) - 1):
                break
            outcomes, suspects = self._upper_bound(Fold(island, colours, self._reader, self._kind))
            alone = {
                names: self._profiles.outcome(names).disjunctions
                for names in set(island.classes.values())
            }
            claims = {x for x, o in outcomes.items() if o.disjunctions != alone[island.classes[x]]}
            if not (suspects or claims):
                return outcomes

            near = Neighbourhoods(island, colours, self._interface)
            facts: list[Atom] = []
            contradictions: list[Contradiction] = []
            for x in sorted(suspects | claims):
                around = near.around(x, radius, _LARGEST_NEIGHBOURHOOD)
                shape = shape_of(around, self._kind)
                try:
                    lower = self._ask(around, shape, facts)
                except ContradictionError as error:
                    contradictions += error.found
                    continue
                found = {names for node, names in lower.disjunctions if shape.members[node] == x}
                if found != outcomes[x].disjunctions:
                    suspects.add(x)
            if contradictions:
                raise ContradictionError(contradictions)
            if self._record(facts) or not suspects:
                return outcomes
            for _ in range(radius - 1):
                suspects.update([y for x in suspects for y in island.neighbours.get(x, ())])
            colours = split_colours(island, colours, suspects)
        return None

    def _upper_bound(self, fold: Fold) -> tuple[dict[int, Outcome], set[int]]:
        """The members' outcomes according to the fold, and the members for which they may err."""
        verdict = self._oracle.island(fold.shape, self._question, self._known, follow_chains=False)
        outcomes, doubted = fold.unfold(verdict)
        gains = (fact for fact in verdict.entailed if isinstance(fact, Member))
        doubted.update(fact.node for fact in gains if fact.name in self._question.wanted)
        doubted.update(() if verdict.consistent else range(len(outcomes)))
        by_member = {x: outcomes[node] for node, xs in enumerate(fold.members) for x in xs}
        return by_member, {x for node in doubted for x in fold.members[node]}


def _merges_a_host(abox: ABox, verdict: Verdict) -> bool:
    equalities = (f for model in verdict.witnesses for f in model.facts if isinstance(f, Same))
    return any(GUEST not in abox.classes[node] for equality in equalities for node in equality)


def _atoms(facts: Iterable[Fact], members: tuple[int, ...], island: Island) -> Iterator[Atom]:
    """The facts, and a note of who gained them here, for the day when the island changes."""
    host = next(x for x in members if GUEST not in island.classes[x])
    for fact in facts:
        match fact:
            case Member(node, name) if name not in island.classes[members[node]]:
                yield TYPE(members[node], name)
            case Edge(node, property, end):
                yield EDGE(members[node], property, members[end])
            case Same(node, other):
                yield SAME(members[node], members[node])
                yield SAME(members[node], members[other])
            case _:
                continue
        yield check.GAINED(host, members[node])
