"""What a run writes down beside the facts, and the figures that it reads back for its summary."""

from collections.abc import Collection, Iterable, Sequence
from datetime import UTC, datetime
from typing import Literal

from fwdchain_compilers.operators import BridgeAxiom
from fwdchain_compilers.owl.vocabulary import THING
from fwdchain_compilers.programs.facts import (
    ALIAS,
    ATTRIBUTE,
    DISJUNCTION,
    EDGE,
    MENTION,
    NOTE,
    TYPE,
)
from fwdchain_compilers.programs.transfer import TRANSLATION
from fwdchain_storage.database import Database, integers
from fwdchain_storage.tables import Scope

Record = Literal[
    "prefixes", "mapping", "options", "verdicts", "programs", "classes", "subclasses",
    "open_questions", "skipped", "statements", "bridge_rules", "conflicts",
]  # fmt: skip
Counted = Literal[
    "instances", "relations", "attributes", "disjunctions", "undecided", "bridge_axioms"
]


def write(database: Database, table: Record, rows: Iterable[Sequence[object]]) -> None:
    database.insert(f"_store.{table}", rows)


def write_bridge_axioms(database: Database, axioms: Collection[BridgeAxiom]) -> None:
    rows = [
        (number, axiom.subclass, superclass)
        for number, axiom in enumerate(axioms)
        for superclass in axiom.superclasses or [None]
    ]
    database.insert("_store.bridge_axioms", rows)


def write_run(database: Database, kind: str, started: datetime, summary: str) -> None:
    times = (t.astimezone(UTC).replace(tzinfo=None) for t in (started, datetime.now(UTC)))
    number = "(SELECT coalesce(max(run), 0) + 1 FROM _store.runs)"
    database.execute(
        f"INSERT INTO _store.runs VALUES ({number}, ?, ?, ?, ?)", kind, *times, summary
    )


def count_rows(database: Database, view: Counted) -> int:
    return int(database.value(f"SELECT count(*) FROM {view}"))


def doubt_reasons(database: Database) -> list[str]:
    return [row[0] for row in database.rows("SELECT DISTINCT reason FROM undecided ORDER BY 1")]


def count_individuals(scope: Scope) -> int:
    return int(scope.database.value(f"SELECT count(*) FROM {scope.table(ALIAS)}"))


def count_quarantined(database: Database) -> int:
    return int(database.value("SELECT count(DISTINCT individual) FROM conflicts"))


def count_migrated(bridge: Scope) -> int:
    query = f"SELECT count(DISTINCT source) FROM {bridge.table(TRANSLATION)}"
    return int(bridge.database.value(query))


def count_stated(scope: Scope) -> int:
    """The facts about individuals that the views would show. Call before reasoning."""
    shown = "(SELECT id FROM _store.terms WHERE NOT value ^@ '#' AND value <> ?)"
    about = f"name IN (SELECT name FROM {scope.table(ALIAS)})"
    counts = [
        f"{scope.table(TYPE)} WHERE class IN {shown}",
        *map(scope.table, (EDGE, ATTRIBUTE)),
        *(f"{scope.table(relation)} WHERE {about}" for relation in (NOTE, MENTION)),
    ]
    query = " + ".join(f"(SELECT count(*) FROM {each})" for each in counts)
    return int(scope.database.value(f"SELECT {query}", THING))


def instances_per_class(scope: Scope, without: Collection[str] | None = None) -> dict[str, int]:
    """Given `without`, counts only those with none of these classes and no disjunction."""
    condition = "true"
    if without is not None:
        goals = integers(scope.terms[name] for name in without)
        condition = f"""x NOT IN (SELECT x FROM {scope.table(TYPE)} WHERE class IN {goals}
                                  UNION ALL SELECT x FROM {scope.table(DISJUNCTION)})"""
    rows = scope.database.rows(
        f"""SELECT value, size FROM (
                SELECT class, count(*) AS size
                FROM {scope.table(TYPE)} JOIN {scope.table(ALIAS)} USING (x)
                WHERE {condition} GROUP BY class
            ) JOIN _store.terms ON id = class
            WHERE NOT value ^@ '#' AND value <> ? ORDER BY size DESC, value""",
        THING,
    )
    return dict(rows)
