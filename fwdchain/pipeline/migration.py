"""The stages of a migration, in order."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from fwdchain.errors import InconsistentError, InputError
from fwdchain.formats.mappings.rows import MappingFile
from fwdchain.formats.owl.ontology import Ontology
from fwdchain.hermit.client import Hermit
from fwdchain.pipeline import inputs, report
from fwdchain.pipeline.bridging import Bridging, Side, interpret
from fwdchain.pipeline.conflicts import ContradictionError, diagnose
from fwdchain.pipeline.inputs import Inputs
from fwdchain.pipeline.knowledge import KnowledgeBase
from fwdchain.pipeline.memory import Memory
from fwdchain.pipeline.options import Options, Renamer
from fwdchain.pipeline.oracle import Budget
from fwdchain.progress import Progress
from fwdchain.summary import Conflict, Skipped, Summary
from fwdchain_compilers.datalog.syntax import Program
from fwdchain_compilers.operators import (
    Bridge,
    BridgeAxiom,
    bridge_operator,
    correspondence_operator,
)
from fwdchain_compilers.owl.vocabulary import THING
from fwdchain_compilers.programs.transfer import BRIDGE, SOURCE, TARGET, transfer_program
from fwdchain_compilers.reasoning.interface import Interface
from fwdchain_compilers.reasoning.reasoner import ABox, OutOfBudgetError
from fwdchain_compilers.reasoning.verdict import Question, Verdict
from fwdchain_storage import assertions, records, schema, translation, triples
from fwdchain_storage.building import Build, building
from fwdchain_storage.fixpoint import Fixpoint
from fwdchain_storage.tables import Scope

_SHOWN = 20


def run_migration(
    given: Inputs, store: Path, options: Options, hermit: Hermit, progress: Progress
) -> Summary:
    with building(store, options.database_memory) as build:
        if not build.inheritance.verdicts:
            hermit.start()  # it is sure to be needed, and starts while the files are read
        return _Migration(build, store, options, hermit, progress).run(given)


class _HeldBackError(Exception):
    """Some individuals went into quarantine, so the facts must be moved again without them."""


class _Moved(NamedTuple):
    transfer: Program
    target: KnowledgeBase
    derivable: frozenset[str]
    stated_facts: int


class _Migration:
    def __init__(
        self, build: Build, store: Path, options: Options, hermit: Hermit, progress: Progress
    ) -> None:
        self._started = datetime.now(UTC)
        self._build = build
        self._store = store
        self._options = options
        deadline = options.timeout and time.monotonic() + options.timeout
        self._budget = Budget(hermit, Memory(build.inheritance.verdicts), deadline)
        self._progress = progress
        self._source, self._target, self._bridge = map(build.tables.scope, (SOURCE, TARGET, BRIDGE))
        self._skipped: dict[Skipped, None] = {}
        self._held: set[str] = set()
        self._conflicts: list[Conflict] = []
        self._open_bridge_axioms: dict[str, str] = {}

    def run(self, given: Inputs) -> Summary:
        with self._progress.stage("parse"):
            documents, mappings = inputs.parse(given, self._build, self._progress)
        with self._progress.stage("load"):
            triples.load(self._build.tables, documents)
            first, second = map(inputs.load_ontology, (self._source, self._target))
            self._skip(*first.skipped, *second.skipped)
            bridging = self._interpret(mappings, first, second)
            unclaimed = assertions.only_annotated(self._source, first.reading)
            own_facts = records.count_stated(self._target)

        bridge = bridging.bridge
        with self._stage("classify source", self._source):
            source = KnowledgeBase(
                self._source, first, self._budget, self._progress, bridge.goal_axioms, {}
            )
            self._skip(*source.skipped)
            source.classify()
            question = source.question(bridge.goals, disjunctions=True)
            axioms = bridge_operator(bridge, lambda name: self._instance(source, name, question))
            report.write_bridge(self._bridge, bridge, axioms)

        while True:
            try:
                self._translate(bridging.individuals)
                moved = self._move(source, question, bridge, axioms, second)
                break
            except _HeldBackError:
                for scope in (self._source, self._bridge, self._target):
                    scope.reset()
                inputs.state_facts(self._source, first, hold_back=True)
                inputs.state_facts(self._target, second)

        with self._progress.stage("write"):
            summary = self._write(source, bridge, moved, own_facts)
        summary = replace(
            summary,
            store=str(self._store),
            skipped=tuple(self._skipped),
            conflicts=tuple(self._conflicts),
            warnings=tuple(self._warnings(bridge, documents, unclaimed)),
            seconds=dict(self._progress.seconds),
        )
        records.write_run(
            self._bridge.database, "migrate", self._started, json.dumps(summary.as_dict())
        )
        return summary

    def _move(
        self,
        source: KnowledgeBase,
        question: Question,
        bridge: Bridge,
        axioms: list[BridgeAxiom],
        second: Ontology,
    ) -> _Moved:
        """Everything that depends on the facts."""
        with self._stage("reason in source", self._source):
            carried = source.ontology.object_properties & {
                rule.source for rule in bridge.properties
            }
            disjunctions = source.complete(
                question, Interface(source.form, source.ontology.classes, carried)
            )

        with self._progress.stage("transfer"):
            unions = correspondence_operator(bridge, disjunctions)
            transfer = transfer_program(
                bridge, unions, source.ontology.properties, second.properties
            )
            self._bridge.add(row.atom for row in transfer.rows)
            Fixpoint(self._bridge, transfer.rules).run()
            translation.introduce(self._bridge, self._target)
            assertions.register_individuals(self._target)
            for reason in set(self._open_bridge_axioms.values()):
                assertions.doubt_everyone(self._target, reason)
            stated_facts = records.count_stated(self._target)

        with self._stage("classify target", self._target):
            extension = [axiom.axiom for axiom in axioms]
            target = KnowledgeBase(
                self._target, second, self._budget, self._progress, extension, unions
            )
            self._skip(*target.skipped)
            target.classify()
        with self._stage("reason in target", self._target):
            interface = Interface(
                target.form,
                second.classes,
                second.object_properties,
                arriving=bridge.goals.values(),
            )
            target.complete(target.question(second.classes, disjunctions=False), interface)
            self._skip(*source.skipped, *target.skipped)
        return _Moved(transfer, target, interface.derivable, stated_facts)

    def _write(
        self, source: KnowledgeBase, bridge: Bridge, moved: _Moved, own_facts: int
    ) -> Summary:
        transfer, target, derivable, stated_facts = moved
        report.write_terminology(target, derivable)
        report.write_open_questions(source, target, self._open_bridge_axioms.values())
        report.write_programs(source, self._bridge, transfer, target)
        report.write_settings(self._bridge, self._options, self._budget.memory, self._skipped)
        schema.create_views(self._build.tables)
        return report.summarise(
            source, self._bridge, target, bridge, own_facts=own_facts, stated_facts=stated_facts
        )

    @contextmanager
    def _stage(self, name: str, scope: Scope) -> Iterator[None]:
        """A stage that may find the scope inconsistent."""
        try:
            with self._progress.stage(name):
                yield
        except ContradictionError as error:
            quarantine = self._options.on_conflict == "quarantine"
            with self._progress.stage("explain conflicts"):
                diagnosis = diagnose(scope, error.found, self._budget, blame=quarantine)
            new = {name: why for name, why in diagnosis.involved.items() if name not in self._held}
            if not new:
                raise InconsistentError(scope.name, diagnosis.conflicts) from None
            self._held.update(new)
            self._conflicts += diagnosis.conflicts
            records.write(scope.database, "conflicts", new.items())
            raise _HeldBackError from None

    def _interpret(
        self, mappings: list[MappingFile], first: Ontology, second: Ontology
    ) -> Bridging:
        """Settle what each mapping row means."""
        mentioned = {
            name for file in mappings for row in file.rows for name in (row.first, row.second)
        }
        source = Side(first, translation.individuals_among(self._source, mentioned))
        target = Side(second, translation.individuals_among(self._target, mentioned))
        bridging = interpret(mappings, source, target, self._options)
        self._skip(*bridging.skipped)
        return bridging

    def _translate(self, correspondences: list[tuple[str, str]]) -> None:
        translation.translate(self._bridge, self._source, correspondences)
        if self._options.rename:
            translation.rename_the_rest(self._bridge, self._source, Renamer(self._options.rename))
        if self._options.individuals == "all":
            translation.keep_the_rest(self._bridge, self._source)

    def _instance(self, source: KnowledgeBase, name: str, question: Question) -> Verdict:
        try:
            return source.oracle.verdict(ABox.of({THING, name}), question)
        except OutOfBudgetError as error:
            self._open_bridge_axioms[name] = f"some bridge axioms may be missing: {error}"
            return Verdict(consistent=True)

    def _skip(self, *items: Skipped) -> None:
        self._skipped.update(dict.fromkeys(items))
        faults = [item for item in self._skipped if item.kind != "filtered"]
        if self._options.strict and faults:
            lines = [f"{each.location}: {each.item}: {each.reason}" for each in faults[:_SHOWN]]
            total = f"--strict forbids setting anything aside, and {len(faults):,} would be."
            raise InputError("\n".join([*lines, f"{total} Correct the input, or drop --strict."]))

    def _warnings(
        self, bridge: Bridge, documents: list[triples.Document], unclaimed: list[str]
    ) -> Iterator[str]:
        if not (bridge.into or bridge.properties):
            yield "No into-rule applies, so only labels move. See --mapping and --map-shared-names."
        for document in documents:
            if not document.lines.stat().st_size:
                yield f"There is no triple in {document.name}."
        if unclaimed:
            yield (
                f"{len(unclaimed):,} of the names have only annotations, and so did not move,"
                f" such as {unclaimed[0]}. Declare them owl:NamedIndividual if they should."
            )
        if additions := self._build.inheritance.additions:
            yield f"Tables that were added to the old store went with it: {', '.join(additions)}."
