"""What the store records beside the facts, and the summary."""

import json
from collections.abc import Collection, Iterator
from dataclasses import asdict, astuple, dataclass
from functools import partial
from pathlib import Path

from fwdchain.formats.owl.ontology import Ontology
from fwdchain.networks.plan import Plan
from fwdchain.pipeline.knowledge import Completed, KnowledgeBase, Run
from fwdchain.pipeline.notes import Notes
from fwdchain.pipeline.options import Options
from fwdchain.pipeline.outline import Outline, edition
from fwdchain.summary import Iddl, Summary
from fwdchain_compilers.datalog import printing
from fwdchain_compilers.datalog.syntax import Program
from fwdchain_compilers.owl.vocabulary import NOTHING, THING
from fwdchain_storage import abstraction, counting, records, schema
from fwdchain_storage.tables import Scope

_STAGES_OF_FACTS = ("interpret", "reason in source", "transfer", "reason in target")


@dataclass(frozen=True)
class Moved:
    """A migration whose facts are all in place."""

    ontologies: tuple[Ontology, Ontology]
    source: Completed
    target: Completed
    bridge: Scope
    transfer: Program
    gaps: Collection[str]  # why B₁₂ may be incomplete
    own_facts: int  # the target's, before the transfer
    stated_facts: int  # and after it


def write(moved: Moved, plan: Plan, options: Options, run: Run) -> None:
    tables, target = moved.bridge.tables, moved.target.base
    database, derivable = tables.database, target.theory.interface.derivable
    classes = sorted(target.theory.tbox.classes)
    records.write(database, "classes", ((name, name in derivable) for name in classes))
    records.write(database, "subclasses", _subclasses(target))
    records.write(database, "open_questions", sorted(_open_questions(moved), key=repr))
    records.write(database, "programs", list(_programs(moved)))
    records.write(database, "options", [[json.dumps(asdict(options))]])
    records.write(database, "plan", [[plan.to_json()]])
    records.write(database, "verdicts", run.budget.memory.used().items())
    proofs = {each.reason: each.proof for each in run.notes.conflicts if each.proof}
    records.write(database, "proofs", ((r, json.dumps(asdict(p))) for r, p in proofs.items()))
    records.write(database, "skipped", map(astuple, run.notes.skipped))
    for side, ontology in zip((moved.source, moved.target), moved.ontologies, strict=True):
        side.profiles.write(database)
        outline = Outline.of(ontology, side.base.theory.oracle.digest)
        records.write(database, "tboxes", [(side.base.scope.name, outline.to_json())])
    records.write(database, "vocabulary", tables.terms.remembered())
    size = records.count_all_rows(database)
    seconds = sum(run.progress.seconds.get(stage, 0) for stage in _STAGES_OF_FACTS)
    upkeep = records.Upkeep(edition(), next(tables.clock), seconds, size, rewritten=0)
    records.write(database, "upkeep", [upkeep])
    schema.create_views(tables)


def _subclasses(base: KnowledgeBase) -> Iterator[tuple[str, str]]:
    shown = base.theory.tbox.classes | {NOTHING}
    for name in sorted(base.theory.tbox.classes):
        yield from (
            (name, above) for above in sorted(shown & base.hierarchy.above.get(name, set()))
        )


def _open_questions(moved: Moved) -> Iterator[tuple[str | None, str]]:
    """What is undecided and is no membership: consistency, and the superclasses of a class."""
    yield from ((None, reason) for reason in moved.gaps)
    for name, reason in moved.target.base.hierarchy.undecided.items():
        yield None if name == THING else name, f"superclasses may be missing: {reason}"
    for scope in (moved.source.base.scope, moved.target.base.scope):
        for reason in abstraction.doubt_reasons(scope):
            yield None, f"the {scope.name} is not proved consistent: {reason}"


def _programs(moved: Moved) -> Iterator[tuple[str, int, str]]:
    """The three programs as text, so that `rules` shows what ran even after an upgrade."""
    source, target = moved.source, moved.target
    stages = [
        (source.base.scope, source.program, source.base.theory.form.meanings),
        (moved.bridge, moved.transfer, {}),
        (target.base.scope, target.program, target.base.theory.form.meanings),
    ]
    for position, (scope, whole, meanings) in enumerate(stages):
        name, program = scope.name, printing.in_use(whole, scope.has_rows)
        yield "datalog", position, f"% {name}\n{printing.as_datalog(program, meanings)}"
        yield "sql", position, f"-- {name}\n{printing.as_sql(program, scope)}"
        yield "pydatalog", position, f"# {name}\n{printing.as_pydatalog(program, name, meanings)}"


def summarise(moved: Moved, store: Path, notes: Notes, iddl: Iddl) -> Summary:
    """All but the times, which are not known until this is done."""
    source, target = moved.source.base.scope, moved.target.base.scope
    count = partial(counting.rows, database := source.database)
    per_class = counting.per_class(database, target)
    instances, (relations, attributes) = sum(per_class.values()), counting.facts(database, target)
    undecided = count("undecided")
    return Summary(
        store=str(store),
        exact=not undecided,
        triples_read=sum(sum(uses) for each in moved.ontologies for uses in each.usage.values()),
        individuals_read=records.count_individuals(source),
        individuals_migrated=counting.migrated(database, moved.bridge),
        individuals_quarantined=records.count_quarantined(source.database),
        instances=instances,
        relations=relations,
        attributes=attributes,
        disjunctions=count("disjunctions"),
        undecided=undecided,
        undecided_reasons=tuple(records.undecided_reasons(source.database)),
        bridge_axioms=count("bridge_axioms"),
        carried=moved.stated_facts - moved.own_facts,
        inferred=instances + relations + attributes - moved.stated_facts,
        instances_per_class=per_class,
        left_behind=counting.left_behind(database, source),
        skipped=notes.skipped,
        conflicts=tuple(notes.conflicts),
        iddl=iddl,
        warnings=tuple(notes.warnings),
        seconds={},
    )
