"""What a run writes down beside the facts, and the figures that it reads back for its summary."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import Any, Literal, NamedTuple

from fwdchain_compilers.datalog.syntax import Relation
from fwdchain_compilers.operators import BridgeAxiom
from fwdchain_compilers.owl.assertions import Statement
from fwdchain_compilers.owl.structure import to_json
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
from fwdchain_storage.triples import Census

Record = Literal[
    "prefixes", "mapping", "options", "verdicts", "programs", "classes", "subclasses",
    "open_questions", "skipped", "bridge_rules", "conflicts", "contradictions",
    "mapping_files", "mapping_skipped", "tboxes", "vocabulary", "upkeep", "meanings", "unread",
    "plan", "iddl", "hops",
]  # fmt: skip
Counted = Literal["disjunctions", "undecided", "bridge_axioms"]


class Upkeep(NamedTuple):
    """What a sync must know to go on from here, and to tell when a rebuild is the better way."""

    edition: str  # of the rules that derived the rows
    clock: int  # no stamp is as late
    seconds: float  # that the last build took for its facts
    built: int  # the rows that it made
    rewritten: int  # and those that syncs have deleted or inserted since


def write(database: Database, table: Record, rows: Iterable[Sequence[object]]) -> None:
    database.insert(f"_store.{table}", rows)


def write_labels(database: Database) -> None:
    """Those that the loaded files gave their blank nodes, by which a patch may name them."""
    database.execute(
        """INSERT INTO _store.labels
           SELECT ontology, label, b.id FROM blank_nodes b JOIN _store.files f ON f.id = file;
           DROP TABLE blank_nodes"""
    )


def write_prefixes(database: Database, prefixes: Iterable[tuple[str, str]]) -> None:
    if new := set(prefixes):
        write(database, "prefixes", sorted(new.difference(database.rows("FROM _store.prefixes"))))


def read(database: Database, table: Record) -> list[tuple[Any, ...]]:
    return database.rows(f"FROM _store.{table} ORDER BY rowid")


def overwrite(database: Database, table: Record, rows: Iterable[Sequence[object]]) -> None:
    database.execute(f"DELETE FROM _store.{table}")
    write(database, table, rows)


def read_census(database: Database, ontology: str) -> Census:
    rows = database.rows("SELECT p, o, triples FROM _store.census WHERE ontology = ?", ontology)
    return Counter({(p, o): number for p, o, number in rows})


def write_census(database: Database, ontology: str, census: Census) -> None:
    database.execute("DELETE FROM _store.census WHERE ontology = ?", ontology)
    database.insert("_store.census", ((ontology, *kind, n) for kind, n in census.items()))


def write_statements(
    database: Database, ontology: str, files: Iterable[tuple[Statement, str]]
) -> None:
    database.execute("DELETE FROM _store.statements WHERE ontology = ?", ontology)
    rows = ((ontology, to_json(statement), file) for statement, file in files)
    database.insert("_store.statements", rows)


def count_all_rows(database: Database) -> int:
    """In the private tables, roughly."""
    query = "SELECT sum(estimated_size) FROM duckdb_tables() WHERE database_name = 'store'"
    return int(database.value(query))


def write_bridge_axioms(database: Database, axioms: Collection[BridgeAxiom]) -> None:
    rows = [
        (number, axiom.subclass, superclass)
        for number, axiom in enumerate(axioms)
        for superclass in axiom.superclasses or [None]
    ]
    database.insert("_store.bridge_axioms", rows)


def count_rows(database: Database, view: Counted) -> int:
    return int(database.value(f"SELECT count(*) FROM {view}"))


def count_facts(scope: Scope) -> tuple[int, int]:
    """The rows of the views `relations` and `attributes`, counted without looking up a name."""
    names = _merged(scope)
    shown = "property NOT IN (SELECT id FROM _store.terms WHERE value ^@ '#')"
    relations = f"""SELECT sum(coalesce(a.n, 1) * coalesce(b.n, 1)) FROM {scope.table(EDGE)} e
                    LEFT JOIN {names} a ON a.x = e.x LEFT JOIN {names} b ON b.x = e.y
                    WHERE {shown}"""
    attributes = f"""SELECT sum(coalesce(n, 1))
                     FROM {scope.table(ATTRIBUTE)} LEFT JOIN {names} USING (x)"""
    return (
        (scope.database.value(relations) or 0) + _count_about_individuals(scope, MENTION),
        (scope.database.value(attributes) or 0) + _count_about_individuals(scope, NOTE),
    )


def _merged(scope: Scope) -> str:
    """The individuals that have several names, with how many."""
    return f"(SELECT x, 1 + count(*) AS n FROM {scope.table(ALIAS)} WHERE name <> x GROUP BY x)"


def _count_about_individuals(scope: Scope, annotations: Relation) -> int:
    about = f"{scope.table(annotations)} SEMI JOIN {scope.table(ALIAS)} USING (name)"
    return int(scope.database.value(f"SELECT count(*) FROM {about}"))


def has_skipped_axioms(database: Database) -> bool:
    return bool(database.value("SELECT count(*) FROM skipped WHERE kind = 'axiom'"))


def undecided_reasons(database: Database) -> list[str]:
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
    hidden = "(SELECT id FROM _store.terms WHERE value ^@ '#' OR value = ?)"
    tables = (
        f"{scope.table(TYPE)} WHERE class NOT IN {hidden}",
        *map(scope.table, (EDGE, ATTRIBUTE)),
    )
    query = " + ".join(f"(SELECT count(*) FROM {each})" for each in tables)
    annotations = sum(_count_about_individuals(scope, each) for each in (NOTE, MENTION))
    return annotations + int(scope.database.value(f"SELECT {query}", THING))


def instances_per_class(scope: Scope, without: Collection[str] | None = None) -> dict[str, int]:
    """Given `without`, counts only those with none of these classes and no disjunction."""
    types = scope.table(TYPE)
    if without is not None:
        goals = integers(scope.terms.ids(without))
        types = f"""(FROM {types} ANTI JOIN (SELECT x FROM {types} WHERE class IN {goals}
                     UNION ALL SELECT x FROM {scope.table(DISJUNCTION)}) USING (x))"""
    rows = scope.database.rows(
        f"""SELECT value, size FROM (
                SELECT class, sum(coalesce(n, 1)) AS size
                FROM {types} LEFT JOIN {_merged(scope)} USING (x) GROUP BY class
            ) JOIN _store.terms ON id = class
            WHERE NOT value ^@ '#' AND value <> ? ORDER BY size DESC, value""",
        THING,
    )
    return dict(rows)
