"""The sizes of a knowledge base, without looking up a name. It may be finished or being built."""

from typing import Literal

from fwdchain_compilers.datalog.sql import Catalogue
from fwdchain_compilers.datalog.syntax import Relation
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
from fwdchain_compilers.programs.transfer import BRIDGE, INTO, TRANSLATION
from fwdchain_storage.database import Database

IS_SHOWN = f"(NOT value ^@ '#' AND value <> '{THING}')"
"""Of a class or a property in `_store.terms`."""

_HIDDEN = f"(SELECT id FROM _store.terms WHERE NOT {IS_SHOWN})"


def rows(database: Database, view: Literal["disjunctions", "undecided", "bridge_axioms"]) -> int:
    return int(database.value(f"SELECT count(*) FROM {view}"))


def facts(database: Database, scope: Catalogue) -> tuple[int, int]:
    """The rows of the views `relations` and `attributes`."""
    names = _merged(scope)
    relations = f"""SELECT sum(coalesce(a.n, 1) * coalesce(b.n, 1)) FROM {scope.table(EDGE)} e
                    LEFT JOIN {names} a ON a.x = e.x LEFT JOIN {names} b ON b.x = e.y
                    WHERE property NOT IN (SELECT id FROM _store.terms WHERE value ^@ '#')"""
    attributes = f"""SELECT sum(coalesce(n, 1))
                     FROM {scope.table(ATTRIBUTE)} LEFT JOIN {names} USING (x)"""
    return (
        (database.value(relations) or 0) + _annotations(database, scope, MENTION),
        (database.value(attributes) or 0) + _annotations(database, scope, NOTE),
    )


def stated(database: Database, scope: Catalogue) -> int:
    """The facts about individuals that the views would show. Call before reasoning."""
    types = f"{scope.table(TYPE)} WHERE class NOT IN {_HIDDEN}"
    counts = (f"(SELECT count(*) FROM {t})" for t in (types, *map(scope.table, (EDGE, ATTRIBUTE))))
    annotations = sum(_annotations(database, scope, each) for each in (NOTE, MENTION))
    return annotations + int(database.value(f"SELECT {' + '.join(counts)}"))


def migrated(database: Database, scope: Catalogue) -> int:
    query = f"SELECT count(DISTINCT source) FROM {scope.table(TRANSLATION.within(BRIDGE))}"
    return int(database.value(query))


def per_class(database: Database, scope: Catalogue) -> dict[str, int]:
    return _per_class(database, scope, scope.table(TYPE))


def left_behind(database: Database, source: Catalogue) -> dict[str, int]:
    """For each class, its instances that have no mapped class, nor a union of them."""
    types, goals = source.table(TYPE), f"(SELECT goal FROM {source.table(INTO.within(BRIDGE))})"
    carried = f"""SELECT x FROM {types} WHERE class IN {goals}
                  UNION ALL SELECT x FROM {source.table(DISJUNCTION)}"""
    return _per_class(database, source, f"(FROM {types} ANTI JOIN ({carried}) USING (x))")


def _per_class(database: Database, scope: Catalogue, types: str) -> dict[str, int]:
    query = f"""SELECT value, size FROM (
                    SELECT class, sum(coalesce(n, 1)) AS size
                    FROM {types} LEFT JOIN {_merged(scope)} USING (x) GROUP BY class
                ) JOIN _store.terms ON id = class
                WHERE {IS_SHOWN} ORDER BY size DESC, value"""
    return dict(database.rows(query))


def _merged(scope: Catalogue) -> str:
    """The individuals that have several names, with how many."""
    return f"(SELECT x, 1 + count(*) AS n FROM {scope.table(ALIAS)} WHERE name <> x GROUP BY x)"


def _annotations(database: Database, scope: Catalogue, relation: Relation) -> int:
    about = f"{scope.table(relation)} SEMI JOIN {scope.table(ALIAS)} USING (name)"
    return int(database.value(f"SELECT count(*) FROM {about}"))
