"""A migration through a network: one bridge at a time, until none carries anything new.

Each hop is the first half of a migration, from all that its source has by then. What it carries,
disjunctions and bridge axioms too, becomes part of its target. At last the target is closed.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from fwdchain.errors import InconsistentError, InputError
from fwdchain.formats.owl.graph import as_term
from fwdchain.formats.owl.ontology import read_ontology
from fwdchain.formats.structural import triples
from fwdchain.formats.structural.from_expressions import as_tree
from fwdchain.networks import alongside
from fwdchain.networks.plan import Hop, Plan
from fwdchain.networks.translating import ENDLESS_RENAMING, MOST_ROUNDS_OF_RENAMING
from fwdchain.pipeline import report
from fwdchain.pipeline.knowledge import Run
from fwdchain.pipeline.migration import Carried, Migration
from fwdchain.pipeline.notes import Notes
from fwdchain.pipeline.options import Options
from fwdchain.summary import Iddl, Summary
from fwdchain_compilers.graphs import reachable, successors
from fwdchain_compilers.normal.clauses import digest
from fwdchain_compilers.owl.expressions import Expression, Nominal, disjunction, parts
from fwdchain_compilers.owl.vocabulary import RDFS, is_blank
from fwdchain_compilers.programs.transfer import TARGET
from fwdchain_storage import assertions, records
from fwdchain_storage.hops import Delivery, Stage, Triple
from fwdchain_storage.tables import Tables
from fwdchain_storage.triples import Triples


class _HeldBackError(Exception):
    """What has been carried may rest on those who went into quarantine."""


class NetworkMigration:
    def __init__(self, tables: Tables, plan: Plan, options: Options, run: Run) -> None:
        self._tables = tables
        self._plan = plan
        self._options = options
        self._run = run
        self._ends = [(str(hop.source), str(hop.target)) for hop in plan.hops]
        self._held: dict[str, dict[str, str]] = {name: {} for name in plan.labels}
        self._last: dict[int, tuple[Carried, Notes]] = {}  # of each hop

    def complete(self, store: Path) -> Summary:
        with self._run.progress.stage("check"):
            iddl = self._check()
        labels = self._plan.labels
        receivers = ((labels[b], f"carried over from {a}") for a, b in self._ends)
        self._stage = Stage(self._tables, receivers)
        while True:
            try:
                self._carry()
                return self._close(store, iddl)
            except _HeldBackError:
                self._stage.forget_deliveries()

    def _check(self) -> Iddl:
        sides = {}
        for label in self._plan.labels.values():
            ontology = read_ontology(Triples(self._tables.terms, label))
            state = partial(assertions.assert_facts, self._tables.scope(label), ontology.reading)
            sides[label] = alongside.Side(ontology, ontology.assertions, state)
        database = self._tables.database
        return alongside.check_and_record(database, self._plan, sides, self._options, self._run)

    def _carry(self) -> None:
        """Upstream hops go first, so that without a cycle each runs once."""
        sources = successors((b, a) for a, b in self._ends)
        depth = [len(reachable(sources, [a])) for a, _ in self._ends]
        pending, growths = set(range(len(self._ends))), Counter[int]()
        while pending:
            number = min(pending, key=lambda n: (depth[n], n))
            pending.remove(number)
            before = self._last.get(number)
            if self._hop(number, hop := self._plan.hops[number]):
                pending.update(n for n, (a, _) in enumerate(self._ends) if a == hop.target)
            if (
                before
                and before[0].individuals_migrated < self._last[number][0].individuals_migrated
            ):
                growths[number] += bool(hop.applied(self._options).rename)
            if growths[number] > MOST_ROUNDS_OF_RENAMING:
                raise InputError(ENDLESS_RENAMING)

    def _hop(self, number: int, hop: Hop) -> bool:
        source, target = self._ends[number]
        labels, notes = self._plan.labels, Notes(strict=False)
        self._run.progress.say(f"From {source} to {target}")
        self._stage.cast(labels[source], labels[target], hop.files or ())
        options = replace(hop.applied(self._options), on_conflict="fail")
        migration = Migration(self._tables, options, replace(self._run, notes=notes))
        with self._reasoning(source):
            carried = migration.carry(migration.interpret(), self._held[source])
        self._last[number] = carried, notes
        with self._run.progress.stage("transfer"):
            if labels[source] != TARGET:
                self._stage.keep_individuals(labels[source])
            if labels[target] == TARGET:
                self._stage.keep_views(number)
            return self._stage.deliver(number, _delivery(number, carried))

    def _close(self, store: Path, iddl: Iddl) -> Summary:
        notes, target = self._run.notes, str(self._plan.target)
        self._stage.cast(None, TARGET, ())
        gaps = {gap for carried, _ in self._last.values() for gap in carried.gaps}
        options, last = (
            replace(self._options, on_conflict="fail", map_shared_names=False),
            Notes(strict=False),
        )
        migration = Migration(self._tables, options, replace(self._run, notes=last), gaps)
        with self._reasoning(target):
            moved = migration.move(migration.interpret())
        for number, (_, own) in sorted(self._last.items()):
            notes.skip(own.skipped)
            notes.warnings += (
                "From {} to {}: {}".format(*self._ends[number], w) for w in own.warnings
            )
        notes.skip(last.skipped)
        arriving = {n: c for n, (c, _) in self._last.items() if self._ends[n][1] == target}
        with self._run.progress.stage("write"):
            self._stage.finish()
            held = (each for own in self._held.values() for each in own.items())
            records.write(self._tables.database, "conflicts", held)
            report.write(moved, self._plan, self._options, self._run)
            moved = replace(moved, own_facts=next(iter(arriving.values())).own_facts)
            summary = report.summarise(moved, store, notes, iddl)
        return replace(
            summary,
            triples_read=self._stage.count_triples(),
            individuals_read=sum(
                {self._ends[n]: c.individuals_read for n, c in arriving.items()}.values()
            ),
            individuals_migrated=sum(each.individuals_migrated for each in arriving.values()),
            left_behind=dict(
                sum(
                    (Counter(c.left_behind) for c, _ in self._last.values()), Counter[str]()
                ).most_common()
            ),
        )

    @contextmanager
    def _reasoning(self, ontology: str) -> Iterator[None]:
        """A conflict in the target holds back whoever is translated to it; elsewhere, its own."""
        try:
            yield
        except InconsistentError as error:
            name = TARGET if ontology == self._plan.target else ontology
            conflicts = tuple(replace(each, ontology=name) for each in error.conflicts)
            reasons = {x: each.reason for each in conflicts for x in each.individuals}
            blamed = [(ontology, x, x) for x in reasons]
            if name == TARGET:
                blamed = [(self._ends[n][0], x, y) for n, x, y in self._stage.senders(reasons)]
            new = [(own, x, y) for own, x, y in blamed if x not in self._held[own]]
            if self._options.on_conflict != "quarantine" or not new:
                raise InconsistentError(name, conflicts) from None
            for own, x, y in new:
                self._held[own][x] = reasons[y]
            self._run.notes.conflicts += conflicts
            raise _HeldBackError from None


def _delivery(hop: int, carried: Carried) -> Delivery:
    bridge = carried.bridge
    fresh: Mapping[str, Expression] = {
        **{name: bridge.expression(name) for name in bridge.arriving if name in bridge.meanings},
        **{
            name: disjunction(map(bridge.expression, each)) for name, each in carried.unions.items()
        },
    }
    expressions: list[Triple] = []
    axioms: list[Triple] = []
    nodes = {name: _node(each, (hop, name), expressions) for name, each in fresh.items()}
    for each in (each for each in carried.axioms if each.superclasses != (each.subclass,)):
        axiom = each.axiom(bridge)
        sides = enumerate((axiom.subclass, axiom.superclass))
        subclass, superclass = (_node(side, (hop, each, n), axioms) for n, side in sides)
        axioms.append((subclass, RDFS + "subClassOf", superclass))
    return Delivery(nodes, expressions, axioms)


def _node(expression: Expression, place: object, spelt: list[Triple]) -> str:
    """Its blank nodes are the same in every round, so that a repeated delivery is recognised."""
    root, described = triples.describe(as_tree(expression))
    labels: dict[str, str] = {}

    def name(node: object) -> str:
        text = str(as_term(node))
        if not is_blank(text) or Nominal(text) in set(parts(expression)):
            return text
        return labels.setdefault(text, f"_:h{digest(place, 8)}n{len(labels)}")

    for s, p, o in map(tuple, described):
        value = as_term(o)
        spelt.append((name(s), name(p), name(o) if isinstance(value, str) else value))
    return name(root)
