"""The stages of a migration, in order."""

import json
import time
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from fwdchain.errors import InconsistentError
from fwdchain.formats.owl.ontology import Ontology, TBox
from fwdchain.hermit.client import Hermit
from fwdchain.pipeline import inputs, rehearsal, report, stored_mapping
from fwdchain.pipeline.bridging import Bridging
from fwdchain.pipeline.conflicts import ContradictionError, diagnose
from fwdchain.pipeline.inputs import Inputs
from fwdchain.pipeline.knowledge import KnowledgeBase, Run
from fwdchain.pipeline.memory import Memory
from fwdchain.pipeline.notes import Notes
from fwdchain.pipeline.options import Options, Renamer
from fwdchain.pipeline.oracle import Budget
from fwdchain.pipeline.report import Moved
from fwdchain.pipeline.theory import Theory
from fwdchain.progress import Progress
from fwdchain.summary import Skipped, Summary
from fwdchain_compilers.bridges import Bridge
from fwdchain_compilers.operators import (
    BridgeAxiom,
    bridge_operator,
    correspondence_operator,
)
from fwdchain_compilers.owl.vocabulary import THING
from fwdchain_compilers.programs.transfer import BRIDGE, SOURCE, TARGET, transfer_program
from fwdchain_compilers.reasoning.reasoner import ABox, OutOfBudgetError
from fwdchain_compilers.reasoning.verdict import Verdict
from fwdchain_storage import assertions, history, records, translation
from fwdchain_storage.building import Build, building
from fwdchain_storage.fixpoint import Fixpoint
from fwdchain_storage.tables import Scope, Tables


def run_migration(
    given: Inputs,
    store: Path,
    options: Options,
    hermit: Hermit,
    progress: Progress,
    wait: float = 0,
) -> Summary:
    started = datetime.now(UTC)
    deadline = options.timeout and time.monotonic() + options.timeout
    with building(store, options.database_memory, wait) as build:
        budget = Budget(hermit, Memory(build.inheritance.verdicts), deadline)
        run = Run(budget, progress, Notes(strict=options.strict))
        if additions := ", ".join(build.inheritance.additions):
            run.notes.warnings.append(f"Tables added to the old store went with it: {additions}.")

        migration = Migration(build.tables, options, run)
        given = given.saved(build.scratch)
        with _head_start(given, build, options, budget):
            inputs.load(given, options, build, progress, run.notes)
            problem = migration.interpret()
        moved = migration.move(problem)
        with progress.stage("write"):
            report.write(moved, options, run)
            summary = report.summarise(moved, store, run.notes)
        summary = replace(summary, seconds=dict(progress.seconds))
        number, text = build.inheritance.last_run + 1, json.dumps(summary.as_dict())
        history.write_run(build.tables.database, number, "migrate", started, text)
        return summary


def _head_start(
    given: Inputs, build: Build, options: Options, budget: Budget
) -> AbstractContextManager[None]:
    """Give HermiT work while the files are read, unless the old store may have every answer."""
    if build.inheritance.verdicts:
        return nullcontext()
    budget.hermit.start()
    if not (tboxes := rehearsal.likely_tboxes(given)):
        return nullcontext()

    def rehearse(progress: Progress) -> None:
        with building(build.scratch / "rehearsal", options.database_memory) as own:
            run = Run(budget, progress, Notes(strict=False))
            migration = Migration(own.tables, options, run)
            inputs.load(tboxes, options, own, progress, run.notes)
            source, target, bridging = migration.interpret()
            migration.classify(source, target, bridging.bridge)

    return rehearsal.meanwhile(rehearse, budget.hermit.stop)


class Problem(NamedTuple):
    source: Ontology
    target: Ontology
    bridging: Bridging


def _with_nominals(scope: Scope, ontology: Ontology, bridge: Bridge) -> Ontology:
    """An individual that an expression of the mapping names is one of its ontology's."""
    if names := bridge.individuals(in_source=scope.name == SOURCE):
        ontology = ontology.with_individuals(names)
        scope.reset()
        assertions.assert_facts(scope, ontology.reading)
    return ontology


class _HeldBackError(Exception):
    """Some individuals went into quarantine, so the facts must be moved again without them."""


class Migration:
    """From loaded triples and mapping rows to the extended target."""

    def __init__(self, tables: Tables, options: Options, run: Run) -> None:
        self._options = options
        self._run = run
        self._source, self._target, self._bridge = map(tables.scope, (SOURCE, TARGET, BRIDGE))
        self._held: set[str] = set()
        self._attempts = count()
        self._gaps: set[str] = set()  # why B₁₂ may be incomplete

    def interpret(self) -> Problem:
        notes, database = self._run.notes, self._bridge.database
        with self._run.progress.stage("interpret"):
            notes.skip(Skipped(*row) for _, *row in records.read(database, "unread"))
            first, second = (inputs.load_ontology(s, notes) for s in (self._source, self._target))
            sides = (self._source, first), (self._target, second)
            has_model = partial(self._has_model, first, second)
            bridging = stored_mapping.interpret(*sides, self._options, notes, has_model)
            first, second = (_with_nominals(*side, bridging.bridge) for side in sides)
        return Problem(first, second, bridging)

    def classify(self, source: TBox, target: TBox, bridge: Bridge) -> None:
        """The stages that need no facts."""
        _, axioms = self._classify_source(source, bridge)
        self._classify_target(target, bridge, axioms, {})

    def _has_model(self, source: TBox, target: TBox, bridge: Bridge) -> bool:
        try:
            self.classify(source, target, bridge)
        except ContradictionError:
            return False
        return True

    def move(self, problem: Problem) -> Moved:
        with self._reasoning("classify source", self._source):
            source, axioms = self._classify_source(problem.source, problem.bridging.bridge)
            records.write_bridge_axioms(self._bridge.database, axioms)

        while True:
            try:
                self._translate(problem.bridging)
                return self._move_facts(problem, source, axioms)
            except _HeldBackError:
                for scope in (self._source, self._bridge, self._target):
                    scope.reset()
                assertions.assert_facts(self._source, problem.source.reading, self._held)
                assertions.assert_facts(self._target, problem.target.reading)

    def _classify_source(
        self, tbox: TBox, bridge: Bridge
    ) -> tuple[KnowledgeBase, list[BridgeAxiom]]:
        theory = Theory.of_source(tbox, bridge, self._run.budget)
        source = KnowledgeBase(self._source, theory, self._run)
        instances = (ABox.of({THING, rule.source}) for rule in bridge.onto)
        theory.oracle.ask_ahead(instances, theory.goals, self._run.progress, "bridge axioms")
        return source, bridge_operator(bridge, partial(self._instance, theory))

    def _classify_target(
        self,
        tbox: TBox,
        bridge: Bridge,
        axioms: list[BridgeAxiom],
        unions: Mapping[str, tuple[str, ...]],
    ) -> KnowledgeBase:
        theory = Theory.of_target(tbox, bridge, axioms, unions, self._run.budget)
        return KnowledgeBase(self._target, theory, self._run)

    def _move_facts(
        self, problem: Problem, source: KnowledgeBase, axioms: list[BridgeAxiom]
    ) -> Moved:
        first, second, bridge = problem.source, problem.target, problem.bridging.bridge
        with self._reasoning("reason in source", self._source):
            entailed = source.complete()

        with self._run.progress.stage("transfer"):
            own_facts = records.count_stated(self._target)
            unions = correspondence_operator(bridge, entailed.disjunctions)
            transfer = transfer_program(bridge, unions, first.properties, second.properties)
            self._bridge.add(row.atom for row in transfer.rows)
            Fixpoint(self._bridge, transfer.rules).run()
            assertions.make_things(self._target)
            for reason in self._gaps:
                assertions.doubt_everyone(self._target, reason)
            stated_facts = records.count_stated(self._target)

        with self._reasoning("classify target", self._target):
            target = self._classify_target(second, bridge, axioms, unions)
        with self._reasoning("reason in target", self._target):
            extended = target.complete()
        return Moved(
            (first, second),
            entailed,
            extended,
            self._bridge,
            transfer,
            self._gaps,
            own_facts,
            stated_facts,
        )

    def _translate(self, bridging: Bridging) -> None:
        translation.translate_listed(self._bridge, self._source, bridging.individuals)
        if self._options.rename:
            translation.rename_the_rest(self._bridge, self._source, Renamer(self._options.rename))
        if self._options.individuals == "all":
            translation.keep_the_rest(self._bridge, self._source)

    def _instance(self, source: Theory, name: str) -> Verdict:
        try:
            return source.oracle.verdict(ABox.of({THING, name}), source.goals)
        except OutOfBudgetError as error:
            self._gaps.add(f"some bridge axioms may be missing: {error}")
            return Verdict(consistent=True)

    @contextmanager
    def _reasoning(self, stage: str, scope: Scope) -> Iterator[None]:
        """A stage that may find the scope inconsistent."""
        try:
            with self._run.progress.stage(stage):
                yield
        except ContradictionError as error:
            quarantine = self._options.on_conflict == "quarantine"
            with self._run.progress.stage("explain conflicts"):
                diagnosis = diagnose(scope, error.found, self._run.budget, blame=quarantine)
            new = {name: why for name, why in diagnosis.involved.items() if name not in self._held}
            if not new:
                raise InconsistentError(scope.name, diagnosis.conflicts) from None
            self._held.update(new)
            self._run.notes.conflicts += diagnosis.conflicts
            records.write(scope.database, "conflicts", new.items())
            attempt = next(self._attempts)
            met = ((attempt, *each) for each in diagnosis.reasons.items())
            records.write(scope.database, "contradictions", met)
            raise _HeldBackError from None
