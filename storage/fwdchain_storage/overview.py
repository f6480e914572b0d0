"""A store at a glance. Each answer is a few rows, however many facts there are."""

import json
from collections.abc import Collection
from typing import Any, NamedTuple

from fwdchain_compilers.owl.vocabulary import LABEL
from fwdchain_compilers.programs.transfer import TARGET
from fwdchain_storage import counting
from fwdchain_storage.database import Database
from fwdchain_storage.tables import StoredTables
from fwdchain_storage.terms import NAME_ID, NAME_IDS

MOST_ROWS = 200
_EXAMPLES = 5

_MIGRATED = """(FROM _source.type JOIN _source.alias USING (x)
                SEMI JOIN _bridge.translation ON name = source)"""


class Listing(NamedTuple):
    rows: list[tuple[Any, ...]]  # the first few
    total: int


def flows(database: Database) -> list[tuple[str, str, int]]:
    """For each into-rule, the migrated individuals that are known to be in its source class."""
    return database.rows(
        f"""SELECT coalesce(a.text, source), coalesce(b.text, target), size
            FROM (SELECT DISTINCT source, target FROM _store.bridge_rules WHERE kind = 'into')
            JOIN (SELECT value AS source, size FROM _store.terms JOIN (
                      SELECT class AS id, count(*) AS size FROM {_MIGRATED} GROUP BY class
                  ) USING (id)) USING (source)
            LEFT JOIN _store.meanings a ON a.name = source
            LEFT JOIN _store.meanings b ON b.name = target ORDER BY size DESC, 1, 2"""
    )


def untranslated(database: Database) -> Listing:
    names = "_source.alias ANTI JOIN _bridge.translation ON name = source"
    query = f"SELECT value FROM (FROM {names}) JOIN _store.terms ON id = name"
    return listing(database, query, "value", _EXAMPLES)


def unmapped_properties(database: Database) -> Listing:
    """The source's properties that no rule names, each with the number of its facts."""
    facts = " UNION ALL ".join(
        f"SELECT property FROM _source.{table}" for table in ("edge", "attribute")
    ) + "".join(
        f" UNION ALL SELECT property FROM _source.{table} SEMI JOIN _source.alias USING (name)"
        for table in ("note", "mention")
    )
    query = f"""SELECT value, size FROM _store.terms
                JOIN (SELECT property AS id, count(*) AS size FROM ({facts}) GROUP BY id) USING (id)
                WHERE {counting.IS_SHOWN} AND value <> '{LABEL}' AND value NOT IN (
                    SELECT source FROM _store.bridge_rules WHERE kind = 'property')
                AND NOT EXISTS (FROM _store.meanings WHERE contains(text, '<' || value || '>'))"""
    return listing(database, query, "size DESC, value")


def in_doubt(database: Database) -> Listing:
    names = "_target.doubt JOIN _target.alias USING (x) JOIN _store.terms n ON n.id = name"
    rows = (
        f"SELECT r.value AS why, n.value AS who FROM {names} JOIN _store.terms r ON r.id = reason"
    )
    return grouped(database, f"({rows})", "why", "who")


def grouped(database: Database, source: str, key: str, example: str) -> Listing:
    """Each value of the key, with the number of its rows and a few examples."""
    query = (
        f"SELECT {key}, count(*) AS size, min({example}, {_EXAMPLES}) FROM {source} GROUP BY ALL"
    )
    return listing(database, query, f"size DESC, {key}")


def listing(database: Database, query: str, order: str, most: int = MOST_ROWS) -> Listing:
    rows = database.rows(f"SELECT *, count(*) OVER () FROM ({query}) ORDER BY {order} LIMIT {most}")
    return Listing([row[:-1] for row in rows], rows[0][-1] if rows else 0)


def skipped(database: Database) -> Listing:
    """One kind of fault cannot crowd out the others."""
    place = "row_number() OVER (PARTITION BY kind ORDER BY rowid) AS place"
    query = f"SELECT kind, item, reason, location, {place} FROM _store.skipped"
    rows, total = listing(database, query, "place, kind")
    return Listing(sorted((row[:-1] for row in rows), key=lambda row: row[0]), total)


def skipped_about(database: Database, names: Collection[str]) -> dict[str, str]:
    """Why a mapping row about each took no part, if one did not."""
    query = """SELECT name, min(location || ': ' || reason) FROM (
                   SELECT *, unnest(split(item, ' ')) AS name FROM skipped
                   WHERE kind IN ('mapping', 'filtered')
               ) WHERE name IN (SELECT unnest(from_json(?, '["VARCHAR"]'))) GROUP BY name"""
    return dict(database.rows(query, json.dumps(list(names))))


def runs(database: Database) -> Listing:
    return listing(database, "FROM runs", "run DESC")


def inputs(database: Database) -> Listing:
    query = """SELECT DISTINCT ontology, name FROM _store.files WHERE id >= 0"""
    return listing(database, query, "ALL")


def sizes(database: Database) -> dict[str, int]:
    relations, attributes = counting.facts(database, target := StoredTables(TARGET, {}))
    arrived = database.value("SELECT count(DISTINCT source) FROM _store.arrived_correspondences")
    return {
        "migrated": arrived + counting.migrated(database, target),
        "relations": relations,
        "attributes": attributes,
        "disjunctions": counting.rows(database, "disjunctions"),
    }


def labels(database: Database, names: Collection[str]) -> dict[str, str]:
    """English and untagged ones win."""
    query = f"""SELECT a.value, arg_min(b.value, (b.language NOT IN ('', 'en'), b.value))
                FROM _store.triples JOIN _store.terms a ON a.id = s JOIN _store.terms b ON b.id = o
                WHERE p = {NAME_ID} AND o < 0 AND s IN {NAME_IDS} GROUP BY ALL"""
    return dict(database.rows(query, LABEL, json.dumps(list(names))))
