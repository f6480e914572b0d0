"""The stages of a migration, in order."""

import json
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from fwdchain.errors import InconsistentError
from fwdchain.formats.owl.ontology import Ontology
from fwdchain.hermit.client import Hermit
from fwdchain.pipeline import inputs, rehearsal, report
from fwdchain.pipeline.bridging import Bridging, interpret
from fwdchain.pipeline.conflicts import ContradictionError, diagnose
from fwdchain.pipeline.inputs import Inputs
from fwdchain.pipeline.knowledge import KnowledgeBase, Run
from fwdchain.pipeline.memory import Memory
from fwdchain.pipeline.notes import Notes
from fwdchain.pipeline.options import Options, Renamer
from fwdchain.pipeline.oracle import Budget
from fwdchain.pipeline.report import Moved
from fwdchain.progress import Progress
from fwdchain.summary import Summary
from fwdchain_compilers.operators import (
    Bridge,
    BridgeAxiom,
    bridge_operator,
    correspondence_operator,
)
from fwdchain_compilers.owl.vocabulary import THING
from fwdchain_compilers.programs.transfer import BRIDGE, SOURCE, TARGET, transfer_program
from fwdchain_compilers.reasoning.independence import independent_groups
from fwdchain_compilers.reasoning.reasoner import ABox, OutOfBudgetError
from fwdchain_compilers.reasoning.verdict import Question, Verdict
from fwdchain_storage import assertions, records, translation
from fwdchain_storage.building import Build, building
from fwdchain_storage.fixpoint import Fixpoint
from fwdchain_storage.tables import Scope


def run_migration(
    given: Inputs, store: Path, options: Options, hermit: Hermit, progress: Progress
) -> Summary:
    started = datetime.now(UTC)
    deadline = options.timeout and time.monotonic() + options.timeout
    with building(store, options.database_memory) as build:
        budget = Budget(hermit, Memory(build.inheritance.verdicts), deadline)
        run = Run(budget, progress, Notes(strict=options.strict))
        if additions := ", ".join(build.inheritance.additions):
            run.notes.warnings.append(f"Tables added to the old store went with it: {additions}.")

        moved = _Migration(build, options, run).move(given)
        with progress.stage("write"):
            report.write(moved, options, run)
            summary = report.summarise(moved, store, run.notes)
        summary = replace(summary, seconds=dict(progress.seconds))
        records.write_run(build.tables.database, "migrate", started, json.dumps(summary.as_dict()))
        return summary


class _HeldBackError(Exception):
    """Some individuals went into quarantine, so the facts must be moved again without them."""


class _Migration:
    def __init__(self, build: Build, options: Options, run: Run) -> None:
        self._build = build
        self._options = options
        self._run = run
        self._source, self._target, self._bridge = map(build.tables.scope, (SOURCE, TARGET, BRIDGE))
        self._held: set[str] = set()
        self._gaps: set[str] = set()  # why B₁₂ may be incomplete

    def move(self, given: Inputs) -> Moved:
        with self._head_start(given):
            first, second, bridging = self._read(given)
        bridge = bridging.bridge
        with self._reasoning("classify source", self._source):
            source, question, axioms = self._classify_source(first, bridge)
            report.write_bridge(self._bridge, bridge, axioms)

        while True:
            try:
                self._translate(bridging)
                return self._move_facts(source, question, bridge, axioms, second)
            except _HeldBackError:
                for scope in (self._source, self._bridge, self._target):
                    scope.reset()
                inputs.state_facts(self._source, first, hold_back=True)
                inputs.state_facts(self._target, second)

    def _head_start(self, given: Inputs) -> AbstractContextManager[None]:
        """Give HermiT work while the files are read, unless the old store may have every answer."""
        if self._build.inheritance.verdicts:
            return nullcontext()
        budget = self._run.budget
        budget.hermit.start()
        if not (tboxes := rehearsal.likely_tboxes(given)):
            return nullcontext()

        def rehearse(progress: Progress) -> None:
            with building(
                self._build.scratch / "rehearsal", self._options.database_memory
            ) as build:
                run = Run(budget, progress, Notes(strict=False))
                _Migration(build, self._options, run).classify(tboxes)

        return rehearsal.meanwhile(rehearse, budget.hermit.stop)

    def classify(self, given: Inputs) -> None:
        """The stages that need no facts."""
        first, second, bridging = self._read(given)
        _, _, axioms = self._classify_source(first, bridging.bridge)
        KnowledgeBase(self._target, second, self._run, [axiom.axiom for axiom in axioms], {})

    def _read(self, given: Inputs) -> tuple[Ontology, Ontology, Bridging]:
        progress, notes = self._run.progress, self._run.notes
        mappings = inputs.load(given, self._build, progress, notes)
        with progress.stage("interpret"):
            first, second = (inputs.load_ontology(s, notes) for s in (self._source, self._target))
            sides = (self._source, first), (self._target, second)
            return first, second, interpret(mappings, *sides, self._options, notes)

    def _classify_source(
        self, ontology: Ontology, bridge: Bridge
    ) -> tuple[KnowledgeBase, Question, list[BridgeAxiom]]:
        source = KnowledgeBase(self._source, ontology, self._run, bridge.goal_axioms, {})
        goals = frozenset(bridge.goals)
        question = Question(goals, independent_groups(source.form, goals))
        instances = (ABox.of({THING, rule.source}) for rule in bridge.onto)
        source.oracle.ask_ahead(instances, question, self._run.progress, "bridge axioms")
        axioms = bridge_operator(bridge, lambda name: self._instance(source, name, question))
        return source, question, axioms

    def _move_facts(
        self,
        source: KnowledgeBase,
        question: Question,
        bridge: Bridge,
        axioms: list[BridgeAxiom],
        second: Ontology,
    ) -> Moved:
        with self._reasoning("reason in source", self._source):
            entailed = source.complete(question, {rule.source for rule in bridge.properties})

        with self._run.progress.stage("transfer"):
            own_facts = records.count_stated(self._target)
            unions = correspondence_operator(bridge, entailed.disjunctions)
            kinds = source.ontology.properties, second.properties
            transfer = transfer_program(bridge, unions, *kinds)
            self._bridge.add(row.atom for row in transfer.rows)
            Fixpoint(self._bridge, transfer.rules).run()
            assertions.make_things(self._target)
            for reason in self._gaps:
                assertions.doubt_everyone(self._target, reason)
            stated_facts = records.count_stated(self._target)

        with self._reasoning("classify target", self._target):
            extension = [axiom.axiom for axiom in axioms]
            target = KnowledgeBase(self._target, second, self._run, extension, unions)
        with self._reasoning("reason in target", self._target):
            arriving = bridge.goals.values()
            extended = target.complete(Question(second.classes), second.properties, arriving)
        return Moved(
            entailed,
            extended,
            self._bridge,
            transfer,
            question.wanted,
            self._gaps,
            own_facts,
            stated_facts,
        )

    def _translate(self, bridging: Bridging) -> None:
        translation.translate(self._bridge, self._source, bridging.individuals)
        if self._options.rename:
            translation.rename_the_rest(self._bridge, self._source, Renamer(self._options.rename))
        if self._options.individuals == "all":
            translation.keep_the_rest(self._bridge, self._source)

    def _instance(self, source: KnowledgeBase, name: str, question: Question) -> Verdict:
        try:
            return source.oracle.verdict(ABox.of({THING, name}), question)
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
            raise _HeldBackError from None
