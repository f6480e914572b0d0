"""From the rules' lower bound to the exact answer.

    ┌─▶ run the rules
    ├── ask about each profile                new facts go back to the rules
    ├── ask about islands and guests ◀─┐
    │   check the cut edges ───────────┘      an edge that fails is mended

Facts and mends only grow, so this ends. When it does, every answer is either derived or refuted by
a model of the whole A-box, except for the individuals in `doubt`.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import chain
from typing import Protocol

from fwdchain.pipeline.conflicts import Contradiction, ContradictionError
from fwdchain.pipeline.islands import IslandSolver
from fwdchain.pipeline.profiles import ProfileSolver
from fwdchain.pipeline.theory import Theory
from fwdchain.progress import Progress
from fwdchain_compilers.datalog.syntax import Atom, Relation
from fwdchain_compilers.programs import check, closure
from fwdchain_compilers.programs.check_rows import Assignment
from fwdchain_compilers.programs.existentials import existential_rows
from fwdchain_compilers.programs.facts import EDGE, PROFILE, SAME, TYPE
from fwdchain_compilers.reasoning.demands import DemandReader, Outcome
from fwdchain_compilers.reasoning.reasoner import (
    ABox,
    Edge,
    Member,
    OutOfBudgetError,
)
from fwdchain_compilers.reasoning.relevance import Relevance
from fwdchain_compilers.reasoning.search import minimal
from fwdchain_compilers.reasoning.shapes import Unit
from fwdchain_storage.abstraction import Absorber, Profiles


class Facts(Protocol):
    """What is refined: a whole A-box, or the part of one that an edit reaches."""

    def add(self, atoms: Iterable[Atom]) -> None: ...

    def now(self) -> int: ...

    def changed_since(self, step: int, *relations: Relation) -> bool: ...

    def profiles(self) -> Profiles:
        """Run the rules, and group the individuals by their sets of classes."""

    def has_new_profiles(self, step: int) -> bool:
        """Whether `profiles` may give another answer than it did before the step."""

    def wanting(self, profiles: Profiles) -> dict[int, frozenset[str]]:
        """Each profile's classes with an existential that some holder has no named filler for."""

    def holders(self, grouping: Relation, number: int) -> list[int]:
        """The individuals of one profile, or of one kind of absorber."""

    def clashes(self) -> dict[str, list[int]]:
        """The individuals for which a rule found a contradiction, by its reason."""

    def doubts(self) -> dict[int, str]:
        """The reason for each. It need not have a member of a unit until `units` gives that."""

    def doubt_everyone(self, reason: str) -> None: ...

    def learn(self, rows: Sequence[Atom]) -> None:
        """Give each holder of a profile what the profile entails."""

    def units(self, profiles: Profiles) -> list[Unit]: ...

    def absorbers(self) -> list[Absorber]:
        """Call it after `units`, which finds who is rigid."""

    def check(self, given: Assignment) -> None:
        """Test the cut edges, and mend those that fail."""

    def conclude(self) -> None:
        """Record the disjunctions and doubts of the outcomes that passed the check."""


class Refinement:
    def __init__(self, facts: Facts, theory: Theory, progress: Progress) -> None:
        self._facts = facts
        self._interface = theory.interface
        self._oracle = theory.oracle
        self._question = theory.question
        self._progress = progress
        self._given_up = facts.doubts()  # an island that grows gets no easier
        self.learned: dict[frozenset[str], set[str]] = {}  # what each profile added to the rules
        self._relevance = Relevance(theory.form)
        if self._relevance.pays:
            facts.add(existential_rows(theory.form))

    def run(self) -> set[frozenset[str]]:
        """Complete the facts. Returns the disjunctions that their individuals have."""
        facts = self._facts
        while True:
            profiles = facts.profiles()
            nominals = {
                n: names for names in profiles.values() for n in names & self._interface.nominals
            }
            self._check_nominals(nominals, profiles)
            reader = DemandReader(self._interface, nominals)
            oracle = self._oracle.given(nominals)
            essential = self._essential(profiles)
            solver = ProfileSolver(reader, oracle, self._question, essential, self._progress)
            islands = IslandSolver(solver, self._record)
            start = facts.now()
            by_profile = self._ask_profiles(profiles, solver)
            while not facts.has_new_profiles(start):
                if self._oracle.is_past_deadline and (reason := self._any_doubt(by_profile)):
                    facts.doubt_everyone(reason)  # no time to see how far it reaches
                    return set()
                units = facts.units(profiles)
                before = facts.now()
                assignment = Assignment(by_profile)
                self._ask_units(units, profiles, solver, islands, assignment)
                if facts.changed_since(before, TYPE, EDGE, SAME, check.LINK):
                    continue
                facts.check(assignment)
                if not facts.changed_since(before, *check.MENDS):
                    facts.conclude()
                    return {names for each in assignment.outcomes() for names in each.disjunctions}

    def _record(self, atoms: list[Atom]) -> bool:
        before = self._facts.now()
        self._facts.add(atoms)
        return self._facts.changed_since(before, TYPE, EDGE, SAME)

    def _essential(self, profiles: Profiles) -> dict[frozenset[str], frozenset[str]]:
        """What HermiT is told of each profile."""
        if not self._relevance.pays:
            return {classes: classes for classes in profiles.values()}
        wanting = self._facts.wanting(profiles)
        return {
            classes: self._relevance.essential(classes, wanting[number])
            for number, classes in profiles.items()
        }

    def _any_doubt(self, by_profile: dict[int, Outcome]) -> str:
        reasons = chain(self._given_up.values(), (each.doubt for each in by_profile.values()))
        return next(filter(None, reasons), "")

    def _check_nominals(self, nominals: dict[str, frozenset[str]], profiles: Profiles) -> None:
        """Nominals are in every model, so a conflict among them would seem to be everyone's."""

        def clash(some: list[str]) -> bool:
            oracle = self._oracle.given({name: nominals[name] for name in some})
            return not oracle.is_consistent(ABox.apart(nominals))

        with suppress(OutOfBudgetError):
            if nominals and clash(sorted(nominals)):
                core = minimal(sorted(nominals), clash)
                numbers = (n for n, classes in profiles.items() if not classes.isdisjoint(core))
                holders = [x for n in numbers for x in self._facts.holders(PROFILE, n)]
                raise ContradictionError([Contradiction(tuple(sorted(core)), [holders])])

    def _ask_profiles(self, profiles: Profiles, solver: ProfileSolver) -> dict[int, Outcome]:
        facts = self._facts
        outcomes, empty = {}, []
        rows: list[Atom] = []
        solver.prepare(profiles.values())
        for number, classes in profiles.items():
            try:
                verdict = solver.verdict(classes)
            except OutOfBudgetError as error:
                outcomes[number] = solver.reader.worst_case(classes, str(error))
                continue
            if not verdict.consistent:
                empty.append(number)
                continue
            outcomes[number] = solver.outcome(classes)
            for fact in verdict.entailed:
                if isinstance(fact, Member) and fact.name not in classes:
                    rows.append(closure.ENTAILS(number, fact.name))
                    self.learned.setdefault(classes, set()).add(fact.name)
                elif isinstance(fact, Edge):
                    rows.append(closure.ENTAILS_LOOP(number, fact.property))
        conflicts = [Contradiction(why, [[x] for x in xs]) for why, xs in facts.clashes().items()]
        for number in sorted(empty, key=lambda n: sorted(profiles[n])):  # one core may serve many
            places = [[x] for x in facts.holders(PROFILE, number)]
            conflicts.append(Contradiction(tuple(sorted(solver.core_of(profiles[number]))), places))
        if conflicts:
            raise ContradictionError(conflicts)
        facts.learn(rows)
        return outcomes

    def _ask_units(
        self,
        units: list[Unit],
        profiles: Profiles,
        solver: ProfileSolver,
        islands: IslandSolver,
        assignment: Assignment,
    ) -> None:
        """One pass over the islands, guests and absorbers. It may add facts and links."""
        atoms: list[Atom] = []
        conflicts: list[Contradiction] = []
        islands.prepare([u for u in units if self._given_up.keys().isdisjoint(u.island.classes)])
        for unit in self._progress.each(units, "islands"):
            try:
                self._ask_unit(unit, islands, solver.reader, assignment, atoms)
            except ContradictionError as error:
                conflicts += error.found
        if conflicts:
            raise ContradictionError(conflicts)
        absorbers = self._facts.absorbers()
        solver.prepare_absorbers((profiles[each.profile], each.pushed) for each in absorbers)
        for each in absorbers:
            outcome = solver.absorb(profiles[each.profile], each.pushed)
            if outcome is None:  # as an island, it resists, and is linked to whoever pushes
                atoms += (
                    check.LINK(x, x) for x in self._facts.holders(check.ABSORBER, each.number)
                )
            else:
                assignment.by_absorber[each.number] = outcome
        self._facts.add(atoms)

    def _ask_unit(
        self,
        unit: Unit,
        islands: IslandSolver,
        reader: DemandReader,
        assignment: Assignment,
        atoms: list[Atom],
    ) -> None:
        members = unit.island.classes
        try:
            if doubtful := self._given_up.keys() & members.keys():
                raise OutOfBudgetError(self._given_up[min(doubtful)])
            alone = islands.settle(unit, atoms)
        except OutOfBudgetError as error:
            self._given_up.update(dict.fromkeys(members, str(error)))
            worst = cache(partial(reader.worst_case, reason=str(error)))
            assignment.own.update({x: worst(classes) for x, classes in members.items()})
            return
        assignment.own.update(alone)
        together = islands.settle_party(unit, atoms)
        if together is None:
            atoms += (check.LINK(*visit) for visit in unit.visits)
        host = next(iter(members))
        for x, outcome in (together or {}).items():
            if x in members:
                assignment.own[x] = outcome.instead_of(alone[x])
            elif outcome:
                assignment.besides.add((host, x, outcome))
