"""From the rules' lower bound to the exact answer.

    ┌─▶ run the rules
    ├── ask about each profile         new facts go back to the rules
    ├── ask about each island  ◀─┐
    │   check the cut edges ─────┘     an edge that fails joins two islands

Facts and links only grow, so this ends. When it does, every answer is either derived or refuted by
a model of the whole A-box, except for the individuals in `doubt`.
"""

from functools import cache, partial
from typing import TypeAlias

from fwdchain.pipeline.conflicts import inconsistency, why_impossible
from fwdchain.pipeline.islands import ConflictError, IslandSolver
from fwdchain.pipeline.oracle import Oracle
from fwdchain.progress import Progress
from fwdchain_compilers.datalog.syntax import Atom, Program
from fwdchain_compilers.owl.vocabulary import NOTHING
from fwdchain_compilers.programs import closure, islands
from fwdchain_compilers.programs.facts import EDGE, SAME, TYPE
from fwdchain_compilers.reasoning.demands import Interface, Outcome
from fwdchain_compilers.reasoning.reasoner import ABox, Edge, Member, OutOfBudgetError
from fwdchain_compilers.reasoning.verdict import Question, Verdict
from fwdchain_storage import abstraction
from fwdchain_storage.abstraction import Profile
from fwdchain_storage.fixpoint import Fixpoint
from fwdchain_storage.tables import Scope

Outcomes: TypeAlias = dict[int, Outcome]  # by the number of a profile, or by individual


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
        self._solver = IslandSolver(interface, oracle, question, scope.add)
        self.learned: dict[frozenset[str], set[str]] = {}  # what each profile added to the rules
        scope.add(row.atom for row in program.rows)
        scope.add(islands.interface_rows(interface))

    def run(self) -> set[Outcome]:
        """Complete the scope's facts. Returns the kinds of outcome that its individuals have."""
        Fixpoint(self._scope, islands.SEEDS).run()
        while True:
            self._rules.run()
            profiles = abstraction.find_profiles(self._scope)
            by_profile = self._ask_profiles(profiles)
            while by_profile is not None and (by_member := self._ask_islands(profiles)) is not None:
                if self._check(by_profile, by_member):
                    Fixpoint(self._scope, islands.CONCLUSIONS).run()
                    return {*by_profile.values(), *by_member.values()}

    def _ask_profiles(self, profiles: list[Profile]) -> Outcomes | None:
        """None if there were new facts."""
        scope, interface = self._scope, self._interface
        conflicts = [(f"These break {why}:", xs) for why, xs in abstraction.clashes(scope).items()]
        outcomes: Outcomes = {}
        rows: list[Atom] = []
        for profile in self._progress.each(profiles, "profiles"):
            number, classes = profile.number, profile.classes
            try:
                verdict = (
                    Verdict(False)
                    if NOTHING in classes
                    else self._oracle.profile(classes, self._question)
                )
            except OutOfBudgetError as error:
                outcomes[number] = interface.worst_case(classes, str(error))
                continue
            if not verdict.consistent:
                reason = why_impossible(classes, interface.form)
                conflicts.append((reason, abstraction.holders(scope, profile)))
                continue
            (outcomes[number],) = interface.outcomes(ABox.of(classes), verdict)
            for fact in verdict.entailed:
                if isinstance(fact, Member):
                    rows.append(closure.ENTAILS(number, fact.name))
                    self.learned.setdefault(classes, set()).add(fact.name)
                elif isinstance(fact, Edge):
                    rows.append(closure.ENTAILS_LOOP(number, fact.property))
        if conflicts:
            raise inconsistency(scope, conflicts)
        scope.clear([closure.ENTAILS, closure.ENTAILS_LOOP])
        scope.add(rows)
        return None if Fixpoint(scope, closure.PROFILE_RULES).run() else outcomes

    def _ask_islands(self, profiles: list[Profile]) -> Outcomes | None:
        """None if there were new facts."""
        scope = self._scope
        before = next(scope.tables.clock)
        outcomes: Outcomes = {}
        facts: list[Atom] = []
        conflicts = []
        found = list(abstraction.find_islands(scope, profiles))
        for island in self._progress.each(found, "islands"):
            try:
                if doubtful := self._given_up.keys() & island.classes.keys():
                    raise OutOfBudgetError(self._given_up[min(doubtful)])
                outcomes.update(self._solver.settle(island, facts))
            except ConflictError as error:
                conflicts.append(("The axioms rule out how these are related:", error.individuals))
            except OutOfBudgetError as error:
                self._given_up.update(dict.fromkeys(island.classes, str(error)))
                worst = cache(partial(self._interface.worst_case, reason=str(error)))
                outcomes.update({x: worst(classes) for x, classes in island.classes.items()})
        if conflicts:
            raise inconsistency(scope, conflicts)
        scope.add(facts)
        return None if scope.changed_since(before, TYPE, EDGE, SAME) else outcomes

    def _check(self, by_profile: Outcomes, by_member: Outcomes) -> bool:
        """Whether every cut edge holds. Those that do not become links."""
        scope = self._scope
        kinds = {*by_profile.values(), *by_member.values()} - {Outcome()}
        numbers = {outcome: number for number, outcome in enumerate(kinds)}
        scope.clear(islands.SCRATCH)
        scope.add(islands.outcome_rows(self._interface, numbers))
        for relation, outcomes in (
            (islands.PROFILE_DEMANDS, by_profile),
            (islands.MEMBER_DEMANDS, by_member),
        ):
            scope.add_rows(
                relation, [(key, numbers[o]) for key, o in outcomes.items() if o in numbers]
            )
        before = next(scope.tables.clock)
        for stratum in islands.CHECK:
            Fixpoint(scope, stratum).run()
        return not scope.changed_since(before, islands.LINK, islands.SHOWN)
