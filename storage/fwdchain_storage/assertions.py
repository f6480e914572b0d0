"""From an ontology's triples to its facts, without a triple leaving the database."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain

from fwdchain_compilers.normal.clauses import NAMED
from fwdchain_compilers.owl import vocabulary
from fwdchain_compilers.owl.expressions import Literal
from fwdchain_compilers.owl.vocabulary import OWL, THING
from fwdchain_compilers.programs.facts import (
    ALIAS,
    ATTRIBUTE,
    DIFFERENT,
    DOUBT,
    EDGE,
    MENTION,
    NOTE,
    SAME,
    TYPE,
)
from fwdchain_storage import triples
from fwdchain_storage.database import integers
from fwdchain_storage.tables import Scope

_RESERVED = vocabulary.TYPE, OWL + "sameAs", OWL + "differentFrom"


@dataclass(frozen=True)
class Reading:
    """What the T-box says about how to read the triples. Predicates not named here are ignored."""

    classes: Mapping[str, str]  # the class that each object of rdf:type stands for
    object_properties: Collection[str]
    data_properties: Collection[str]
    annotation_properties: Collection[str]
    undeclared: Collection[str]  # on a class, a property or an ontology, these are annotations
    entities: Collection[str]  # no individuals, unless given a class or linked to one
    different: Collection[Collection[str]]


def assert_facts(scope: Scope, reading: Reading) -> None:
    terms = scope.terms
    classes = (*reading.classes, *reading.classes.values(), THING)
    properties = (*reading.object_properties, *reading.data_properties, *_RESERVED)
    others = (*reading.annotation_properties, *reading.entities, *chain(*reading.different))
    terms.intern([*classes, *properties, *others])
    source = triples.of_ontology(scope.name)

    def ids(names: Collection[str]) -> str:
        return integers(terms.ids(names))

    pairs = ((terms[written], terms[name]) for written, name in reading.classes.items())
    scope.database.stage("class_of", "o INTEGER, class INTEGER", pairs)
    typed = f"{source} JOIN class_of USING (o) WHERE p = {terms[vocabulary.TYPE]}"
    scope.add_selected(TYPE, f"SELECT s, class FROM {typed}")

    links, literal, name = ids(reading.object_properties), "o < 0", "o > 0"
    about_entity = "false"
    if reading.undeclared:
        scope.database.execute(
            f"""CREATE OR REPLACE TEMP TABLE entities AS
                SELECT * FROM {ids(reading.entities)} EXCEPT SELECT x FROM {scope.table(TYPE)}
                EXCEPT SELECT o FROM {source} WHERE p IN {links}
                                                AND s NOT IN {ids(reading.entities)}"""
        )
        about_entity = f"(p IN {ids(reading.undeclared)} AND s IN (FROM entities))"
    annotation = f"(p IN {ids(reading.annotation_properties)} OR {about_entity})"
    conditions = {
        EDGE: f"p IN {links} AND {name} AND NOT {about_entity}",
        ATTRIBUTE: f"p IN {ids(reading.data_properties)} AND {literal} AND NOT {about_entity}",
        NOTE: f"{annotation} AND {literal}",
        MENTION: f"{annotation} AND {name}",
    }
    for relation, condition in conditions.items():
        scope.add_selected(relation, f"SELECT s, p, o FROM {source} WHERE {condition}")

    same = f"FROM {source} WHERE p = {terms[OWL + 'sameAs']} AND {name}"
    scope.add_selected(SAME, f"SELECT s, s {same}", f"SELECT s, o {same}")
    sets = [
        (-number, position, terms[x])
        for number, members in enumerate(reading.different, 1)
        for position, x in enumerate(members)
    ]
    scope.add_rows(DIFFERENT, sets)
    different = f"""FROM (SELECT dense_rank() OVER (ORDER BY s, o) AS number, s, o FROM {source}
                          WHERE p = {terms[OWL + "differentFrom"]} AND {name})"""
    scope.add_selected(
        DIFFERENT, f"SELECT number, 0, s {different}", f"SELECT number, 1, o {different}"
    )


def keep_reading(scope: Scope, reading: Reading) -> None:
    """Record how the triples were read, so that a fact can be traced to its file."""
    terms, links = scope.terms, (*reading.object_properties, OWL + "sameAs", OWL + "differentFrom")
    rows: list[tuple[str, str, int, int | None]] = [
        *(
            (scope.name, "class", terms[node], terms[name])
            for node, name in reading.classes.items()
        ),
        *((scope.name, "link", terms[property], None) for property in links),
        *((scope.name, "value", terms[property], None) for property in reading.data_properties),
    ]
    scope.database.insert("_store.reading", rows)


def only_annotated(scope: Scope, reading: Reading) -> list[str]:
    """The IRIs that have an annotation, and are neither an individual nor an entity."""
    entities = integers(scope.terms.ids(reading.entities))
    rows = scope.database.rows(
        f"""SELECT value FROM _store.terms WHERE NOT value ^@ '_:' AND id IN (
                (SELECT name FROM {scope.table(NOTE)} UNION SELECT name FROM {scope.table(MENTION)})
                EXCEPT SELECT name FROM {scope.table(ALIAS)} EXCEPT {entities}) ORDER BY value"""
    )
    return [name for (name,) in rows]


def hold_back(scope: Scope) -> None:
    """Delete every fact that mentions an individual in `conflicts`."""
    held = "(SELECT id FROM _store.terms JOIN conflicts ON value = individual AND datatype = '')"
    for relation in (TYPE, EDGE, ATTRIBUTE, SAME, DIFFERENT, NOTE, MENTION):
        columns = (c for c in relation.columns if c in ("x", "y", "name", "object"))
        condition = " OR ".join(f'"{column}" IN {held}' for column in columns)
        scope.database.execute(f"DELETE FROM {scope.table(relation)} WHERE {condition}")


def register_individuals(scope: Scope) -> None:
    """Make an individual of whatever stands in a fact. Call it before any are merged."""
    scope.add_selected(ALIAS, f"SELECT x, x FROM ({' UNION ALL '.join(_occurrences(scope))})")
    make_things(scope)


def make_things(scope: Scope) -> None:
    everyone = f"SELECT x, {scope.terms[THING]} FROM {scope.table(ALIAS)}"
    scope.add_selected(TYPE, everyone, distinct=True)


def mark_named(scope: Scope) -> None:
    scope.add_selected(
        TYPE,
        f"""SELECT x, {scope.terms[NAMED]} FROM {scope.table(ALIAS)}
                JOIN _store.terms ON id = name WHERE NOT value ^@ '_:'""",
    )


def _occurrences(scope: Scope) -> Iterator[str]:
    for relation in (TYPE, EDGE, ATTRIBUTE, SAME, DIFFERENT):
        for column in relation.individuals:
            yield f"SELECT {column} AS x FROM {scope.table(relation)}"


def doubt_everyone(scope: Scope, reason: str) -> None:
    scope.add_selected(DOUBT, f"SELECT x, {scope.terms[Literal(reason)]} FROM {scope.table(ALIAS)}")
