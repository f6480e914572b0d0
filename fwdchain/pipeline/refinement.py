"""From the rules' lower bound to the exact answer.

    ┌─▶ run the rules
    ├── ask about each profile                new facts go back to the rules
    ├── ask about islands and guests ◀─┐
    │   check the cut edges ───────────┘      an edge that fails is mended

Facts and mends only grow, so this ends. When it does, every answer is either derived or refuted by
a model of the whole A-box, except for the individuals in `doubt`.
"""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import chain

from fwdchain.pipeline.conflicts import Contradiction, ContradictionError
from fwdchain.pipeline.islands import IslandSolver
from fwdchain.pipeline.oracle import Oracle
from fwdchain.pipeline.profiles import ProfileSolver
from fwdchain.progress import Progress
from fwdchain_compilers.datalog.syntax import Atom, Program
from fwdchain_compilers.programs import check, closure
from fwdchain_compilers.programs.check_rows import interface_rows, outcome_rows
from fwdchain_compilers.programs.existentials import existential_rows
from fwdchain_compilers.programs.facts import EDGE, PROFILE, SAME, TYPE
from fwdchain_compilers.reasoning.demands import DemandReader, Outcome
from fwdchain_compilers.reasoning.interface import Interface
from fwdchain_compilers.reasoning.reasoner import (
    ABox,
    Edge,
    Member,
    OutOfBudgetError,
)
from fwdchain_compilers.reasoning.relevance import Relevance
from fwdchain_compilers.reasoning.search import minimal
from fwdchain_compilers.reasoning.shapes import Unit
from fwdchain_compilers.reasoning.verdict import Question
from fwdchain_storage import abstraction, assertions
from fwdchain_storage.abstraction import Profiles
from fwdchain_storage.fixpoint import Fixpoint
from fwdchain_storage.tables import Scope


@dataclass
class _Findings:
    """One pass over the islands, guests and absorbers."""

    own: dict[int, Outcome] = field(default_factory=dict)
    besides: set[tuple[int, Outcome]] = field(default_factory=set)
    by_absorber: dict[int, Outcome] = field(default_factory=dict)
    atoms: list[Atom] = field(default_factory=list)  # facts and links


class Refinement:
    def __init__(
        self,
        scope: Scope,
        program: Program,
        interface: Interface,
        oracle: Oracle,
        question: Question,
        progress: Progress,
    ) -> None:
        self._scope = scope
        self._interface = interface
        self._oracle = oracle
        self._question = question
        self._progress = progress
        self._rules = Fixpoint(scope, program.rules)
        self._given_up = abstraction.doubts(scope)  # an island that grows gets no easier
        self.learned: dict[frozenset[str], set[str]] = {}  # what each profile added to the rules
        scope.add(row.atom for row in program.rows)
        scope.add(interface_rows(interface))
        self._relevance = Relevance(interface.form)
        if self._relevance.pays:
            scope.add(existential_rows(interface.form))

    def run(self) -> set[frozenset[str]]:
        """Complete the scope's facts. Returns the disjunctions that its individuals have."""
        scope = self._scope
        while True:
            self._rules.run()
            profiles = abstraction.find_profiles(scope)
            nominals = {
                n: names for names in profiles.values() for n in names & self._interface.nominals
            }
            self._check_nominals(nominals, profiles)
            reader = DemandReader(self._interface, nominals)
            oracle = self._oracle.given(nominals)
            essential = self._essential(profiles)
            solver = ProfileSolver(reader, oracle, self._question, essential, self._progress)
            islands = IslandSolver(solver, scope.add)
            start = next(scope.tables.clock)
            by_profile = self._ask_profiles(profiles, solver)
            while not scope.changed_since(start, TYPE, EDGE, SAME):
                if self._oracle.is_past_deadline and (reason := self._any_doubt(by_profile)):
                    assertions.doubt_everyone(scope, reason)  # no time to see how far it reaches
                    return set()
                units = abstraction.find_units(scope, profiles)
                before = next(scope.tables.clock)
                findings = self._ask_units(units, profiles, solver, islands)
                if scope.changed_since(before, TYPE, EDGE, SAME, check.LINK):
                    continue
                outcomes = self._check(by_profile, findings)
                if not scope.changed_since(before, *check.MENDS):
                    Fixpoint(scope, check.CONCLUSIONS).run()
                    return {names for outcome in outcomes for names in outcome.disjunctions}

    def _essential(self, profiles: Profiles) -> dict[frozenset[str], frozenset[str]]:
        """What HermiT is told of each profile."""
        if not self._relevance.pays:
            return {classes: classes for classes in profiles.values()}
        wanting = abstraction.find_wanting(self._scope)
        return {
            classes: self._relevance.essential(classes, wanting.get(number, ()))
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
                holders = [x for n in numbers for x in abstraction.holders(self._scope, PROFILE, n)]
                raise ContradictionError([Contradiction(frozenset(core), [holders])])

    def _ask_profiles(self, profiles: Profiles, solver: ProfileSolver) -> dict[int, Outcome]:
        scope = self._scope
        conflicts = [
            Contradiction(why, [[x] for x in xs]) for why, xs in abstraction.clashes(scope).items()
        ]
        outcomes = {}
        rows: list[Atom] = []
        solver.prepare(profiles.values())
        for number, classes in profiles.items():
            try:
                verdict = solver.verdict(classes)
            except OutOfBudgetError as error:
                outcomes[number] = solver.reader.worst_case(classes, str(error))
                continue
            if not verdict.consistent:
                holders = abstraction.holders(scope, PROFILE, number)
                conflicts.append(Contradiction(solver.core_of(classes), [[x] for x in holders]))
                continue
            outcomes[number] = solver.outcome(classes)
            for fact in verdict.entailed:
                if isinstance(fact, Member) and fact.name not in classes:
                    rows.append(closure.ENTAILS(number, fact.name))
                    self.learned.setdefault(classes, set()).add(fact.name)
                elif isinstance(fact, Edge):
                    rows.append(closure.ENTAILS_LOOP(number, fact.property))
        if conflicts:
            raise ContradictionError(conflicts)
        scope.clear([closure.ENTAILS, closure.ENTAILS_LOOP])
        scope.add(rows)
        Fixpoint(scope, closure.PROFILE_RULES).run()
        return outcomes

    def _ask_units(
        self, units: list[Unit], profiles: Profiles, solver: ProfileSolver, islands: IslandSolver
    ) -> _Findings:
        scope, findings = self._scope, _Findings()
        conflicts: list[Contradiction] = []
        islands.prepare([u for u in units if self._given_up.keys().isdisjoint(u.island.classes)])
        for unit in self._progress.each(units, "islands"):
            try:
                self._ask_unit(unit, islands, solver.reader, findings)
            except ContradictionError as error:
                conflicts += error.found
        if conflicts:
            raise ContradictionError(conflicts)
        absorbers = abstraction.find_absorbers(scope)
        solver.prepare_absorbers((profiles[each.profile], each.pushed) for each in absorbers)
        for each in absorbers:
            outcome = solver.absorb(profiles[each.profile], each.pushed)
            if outcome is None:  # as an island, it resists, and is linked to whoever pushes
                findings.atoms += (
                    check.LINK(x, x)
                    for x in abstraction.holders(scope, check.ABSORBER, each.number)
                )
            else:
                findings.by_absorber[each.number] = outcome
        scope.add(findings.atoms)
        return findings

    def _ask_unit(
        self, unit: Unit, islands: IslandSolver, reader: DemandReader, findings: _Findings
    ) -> None:
        members = unit.island.classes
        try:
            if doubtful := self._given_up.keys() & members.keys():
                raise OutOfBudgetError(self._given_up[min(doubtful)])
            alone = islands.settle(unit, findings.atoms)
        except OutOfBudgetError as error:
            self._given_up.update(dict.fromkeys(members, str(error)))
            worst = cache(partial(reader.worst_case, reason=str(error)))
            findings.own.update({x: worst(classes) for x, classes in members.items()})
            return
        findings.own.update(alone)
        together = islands.settle_party(unit, findings.atoms)
        if together is None:
            findings.atoms += (check.LINK(*visit) for visit in unit.visits)
        for x, outcome in (together or {}).items():
            if x in members:
                findings.own[x] = outcome.instead_of(alone[x])
            elif outcome:
                findings.besides.add((x, outcome))

    def _check(self, by_profile: dict[int, Outcome], findings: _Findings) -> list[Outcome]:
        """Test the cut edges, and mend those that fail. Returns the kinds of outcome."""
        scope = self._scope
        assignments = {
            check.BY_PROFILE: [pair for pair in by_profile.items() if pair[1]],
            check.OWN: list(findings.own.items()),
            check.BESIDES: list(findings.besides),
            check.BY_ABSORBER: list(findings.by_absorber.items()),
        }
        numbers: dict[Outcome, int] = {}
        scope.clear(check.SCRATCH)
        for relation, pairs in assignments.items():
            scope.add_rows(
                relation, [(key, numbers.setdefault(o, len(numbers))) for key, o in pairs]
            )
        scope.add(outcome_rows(self._interface, numbers))
        for stratum in check.CHECK:
            Fixpoint(scope, stratum).run()
        return list(numbers)
