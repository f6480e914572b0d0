"""The last stage: what the store records beside the facts, and the summary's figures."""

import json
from collections.abc import Collection, Iterable
from dataclasses import asdict, astuple

from fwdchain.pipeline.knowledge import KnowledgeBase
from fwdchain.pipeline.memory import Memory
from fwdchain.pipeline.options import Options
from fwdchain.summary import Skipped, Summary
from fwdchain_compilers.datalog import printing
from fwdchain_compilers.datalog.syntax import Program
from fwdchain_compilers.operators import Bridge, BridgeAxiom
from fwdchain_compilers.owl.vocabulary import NOTHING, THING
from fwdchain_compilers.programs.closure import learned_rules
from fwdchain_storage import abstraction, records, triples
from fwdchain_storage.tables import Scope


def write_bridge(scope: Scope, bridge: Bridge, axioms: Collection[BridgeAxiom]) -> None:
    kinds = {"into": bridge.into, "onto": bridge.onto, "property": bridge.properties}
    rows = ((kind, *astuple(rule)) for kind, rules in kinds.items() for rule in rules)
    records.write(scope.database, "bridge_rules", rows)
    records.write_bridge_axioms(scope.database, axioms)


def write_terminology(target: KnowledgeBase, derivable: Collection[str]) -> None:
    database, classes = target.scope.database, target.ontology.classes
    records.write(database, "classes", ((name, name in derivable) for name in sorted(classes)))
    pairs = (
        (name, above)
        for name in sorted(classes)
        for above in sorted(target.hierarchy.above.get(name, ()))
        if above in classes or above == NOTHING
    )
    records.write(database, "subclasses", pairs)


def write_open_questions(
    source: KnowledgeBase, target: KnowledgeBase, reasons: Iterable[str]
) -> None:
    """What is undecided and is no membership: consistency, and the superclasses of a class."""
    rows: set[tuple[str | None, str]] = {(None, reason) for reason in reasons}
    for name, reason in target.hierarchy.undecided.items():
        rows.add((None if name == THING else name, f"superclasses may be missing: {reason}"))
    for scope in (source.scope, target.scope):
        for reason in set(abstraction.doubts(scope).values()):
            rows.add((None, f"the {scope.name} is not proved consistent: {reason}"))
    records.write(target.scope.database, "open_questions", sorted(rows, key=repr))


def write_settings(
    bridge: Scope, options: Options, memory: Memory, skipped: Iterable[Skipped]
) -> None:
    records.write(bridge.database, "options", [[json.dumps(asdict(options))]])
    records.write(bridge.database, "verdicts", memory.rows())
    records.write(bridge.database, "skipped", map(astuple, skipped))


def write_programs(
    source: KnowledgeBase, bridge: Scope, transfer: Program, target: KnowledgeBase
) -> None:
    """Keep the three programs as text, so that `rules` shows what ran even after an upgrade."""
    stages = [
        (source.scope, _with_profiles(source), source.form.meanings),
        (bridge, transfer, {}),
        (target.scope, _with_profiles(target), target.form.meanings),
    ]
    rows = []
    for position, (scope, whole, meanings) in enumerate(stages):
        program = printing.in_use(whole, scope.has_rows)
        texts = {
            "datalog": f"% {scope.name}\n{printing.as_datalog(program, meanings)}",
            "sql": f"-- {scope.name}\n{printing.as_sql(program, scope)}",
            "pydatalog": f"# {scope.name}\n{printing.as_pydatalog(program, scope.name, meanings)}",
        }
        rows += [(format, position, text) for format, text in texts.items()]
    records.write(bridge.database, "programs", rows)


def _with_profiles(base: KnowledgeBase) -> Program:
    learned = learned_rules(base.learned)
    return Program((*base.program.rules, *learned), base.program.rows)


def summarise(
    source: KnowledgeBase,
    bridge_scope: Scope,
    target: KnowledgeBase,
    bridge: Bridge,
    *,
    own_facts: int,
    stated_facts: int,
) -> Summary:
    """The figures that come from the store. The caller fills in the rest."""
    database = bridge_scope.database
    facts = [
        records.count_rows(database, view) for view in ("instances", "relations", "attributes")
    ]
    undecided = records.count_rows(database, "undecided")
    return Summary(
        store="",
        exact=not undecided,
        triples_read=sum(
            triples.count(bridge_scope.tables, kb.scope.name) for kb in (source, target)
        ),
        individuals_read=records.count_individuals(source.scope),
        individuals_migrated=records.count_migrated(bridge_scope),
        individuals_quarantined=records.count_quarantined(database),
        instances=facts[0],
        relations=facts[1],
        attributes=facts[2],
        disjunctions=records.count_rows(database, "disjunctions"),
        undecided=undecided,
        undecided_reasons=tuple(records.doubt_reasons(database)),
        bridge_axioms=records.count_rows(database, "bridge_axioms"),
        carried=stated_facts - own_facts,
        inferred=sum(facts) - stated_facts,
        instances_per_class=records.instances_per_class(target.scope),
        left_behind=records.instances_per_class(source.scope, without=bridge.goals),
        skipped=(),
        conflicts=(),
        warnings=(),
        seconds={},
    )
