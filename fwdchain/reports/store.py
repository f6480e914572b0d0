"""The report on a store, for the person who signs a migration off."""

import json
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any, NamedTuple

from fwdchain.networks.plan import Plan
from fwdchain.reports.diagrams import LEFT_BEHIND, Flow, sankey
from fwdchain.reports.pages import render
from fwdchain_compilers.programs.transfer import SOURCE, TARGET
from fwdchain_storage import counting, overview, records
from fwdchain_storage.database import Database
from fwdchain_storage.overview import MOST_ROWS, Listing
from fwdchain_storage.tables import StoredTables

_MOST_DIAGRAMS = 12


class _Bridge(NamedTuple):
    source: str
    target: str
    carried: list[Flow]
    left: Mapping[str, int]

    @property
    def flows(self) -> list[Flow]:
        return [*self.carried, *(Flow(name, LEFT_BEHIND, n) for name, n in self.left.items())]


def store_report(database: Database, title: str) -> str:
    ((plan_text,),) = records.read(database, "plan")
    plan = Plan.from_json(plan_text)
    bridges = list(_bridges(database, plan))
    per_class = counting.per_class(database, StoredTables(TARGET, {}))
    runs, total = overview.runs(database)
    history = Listing([(*row[:-1], json.loads(row[-1])) for row in runs], total)
    carried = _first(sorted(((b, f) for b in bridges for f in b.carried), key=lambda e: -e[1].size))
    left = _first(sorted(((b, *e) for b in bridges for e in b.left.items()), key=lambda e: -e[2]))
    disjunctions = overview.grouped(database, "disjunctions", "classes", "individual")
    properties = overview.unmapped_properties(database)
    diagrams = [(each, sankey(each.flows)) for each in bridges if each.flows][:_MOST_DIAGRAMS]

    names = {*islice(per_class, MOST_ROWS), *(row[1] for row in left.rows)}
    names.update(name for _, flow in carried.rows for name in flow[:2])
    names.update(name for _, each in diagrams for band in each.bands for name in band.flow[:2])
    names.update(name for classes, _, _ in disjunctions.rows for name in classes)
    names.update(name for name, _ in properties.rows)
    names_of = {label: name for name, label in plan.labels.items()}
    files, more = overview.inputs(database)
    return render(
        "store.html",
        overview.labels(database, names),
        title=title,
        plan=plan,
        files=Listing([(names_of.get(label, label), name) for label, name in files], more),
        sizes=overview.sizes(database) | {"instances": sum(per_class.values())},
        per_class=per_class,
        classes=_first(list(per_class.items())),
        diagrams=diagrams,
        carried=carried,
        left=left,
        why=overview.skipped_about(
            database, {*(row[1] for row in left.rows), *dict(properties.rows)}
        ),
        properties=properties,
        untranslated=overview.untranslated(database),
        quarantined=records.count_quarantined(database),
        conflicts=overview.grouped(database, "conflicts", "reason", "individual"),
        proofs={reason: json.loads(proof) for reason, proof in records.read(database, "proofs")},
        disjunctions=disjunctions,
        open_questions=_first(records.read(database, "open_questions")),
        in_doubt=overview.in_doubt(database),
        skipped=overview.skipped(database),
        history=history,
        iddl=json.loads(records.read(database, "iddl")[0][0]),
    )


def _bridges(database: Database, plan: Plan) -> Iterator[_Bridge]:
    """A network's sources are gone from the store, but each hop has kept its figures."""
    if plan.is_plain:
        flows = list(map(Flow._make, overview.flows(database)))
        (hop,), left = plan.hops, counting.left_behind(database, StoredTables(SOURCE, {}))
        yield _Bridge(str(hop.source), str(hop.target), flows, left)
    for number, text in records.read(database, "hops"):
        hop, (*_, left, flows) = plan.hops[number], json.loads(text)[0]
        yield _Bridge(str(hop.source), str(hop.target), list(map(Flow._make, flows)), left)


def _first(rows: list[Any]) -> Listing:
    return Listing(rows[:MOST_ROWS], len(rows))
