"""What a run writes down beside the facts."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import Any, Literal, NamedTuple

from fwdchain_compilers.operators import BridgeAxiom
from fwdchain_compilers.owl.assertions import Statement
from fwdchain_compilers.owl.structure import to_json
from fwdchain_compilers.programs.facts import ALIAS
from fwdchain_storage.database import Database
from fwdchain_storage.tables import Scope
from fwdchain_storage.triples import Census

Record = Literal[
    "prefixes", "mapping", "options", "verdicts", "programs", "classes", "subclasses",
    "open_questions", "skipped", "bridge_rules", "conflicts", "contradictions",
    "mapping_files", "mapping_skipped", "tboxes", "vocabulary", "upkeep", "meanings", "unread",
    "plan", "iddl", "hops", "proofs", "working_folders",
]  # fmt: skip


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


def has_skipped_axioms(database: Database) -> bool:
    return bool(database.value("SELECT count(*) FROM skipped WHERE kind = 'axiom'"))


def undecided_reasons(database: Database) -> list[str]:
    return [row[0] for row in database.rows("SELECT DISTINCT reason FROM undecided ORDER BY 1")]


def count_individuals(scope: Scope) -> int:
    return int(scope.database.value(f"SELECT count(*) FROM {scope.table(ALIAS)}"))


def count_quarantined(database: Database) -> int:
    return int(database.value("SELECT count(DISTINCT individual) FROM conflicts"))
