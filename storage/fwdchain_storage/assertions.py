"""From an ontology's triples to its facts, without a triple leaving the database."""

from collections.abc import Collection, Iterable, Iterator

from fwdchain_compilers.datalog import sql
from fwdchain_compilers.datalog.syntax import Atom, Relation
from fwdchain_compilers.owl.assertions import ClassAssertion, PropertyAssertion
from fwdchain_compilers.owl.expressions import Literal
from fwdchain_compilers.owl.vocabulary import THING
from fwdchain_compilers.programs import stating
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
from fwdchain_compilers.programs.stating import Reading
from fwdchain_storage import triples
from fwdchain_storage.database import integers
from fwdchain_storage.fixpoint import Fixpoint
from fwdchain_storage.tables import Scope


def stating_queries(ontology: str) -> dict[Relation, str]:
    """The relations that are read off the triples and the dictionary."""
    columns = "s, p, o, (o < 0)::INTEGER AS is_literal, 0 AS stamp"
    blank = "_store.terms WHERE datatype = '' AND value ^@ '_:'"
    return {
        stating.TRIPLE: f"(SELECT {columns} FROM {triples.with_arrivals(ontology)})",
        stating.BLANK: f"(SELECT id AS name, 0 AS stamp FROM {blank})",
    }


def assert_facts(scope: Scope, reading: Reading, held: Collection[str] = ()) -> None:
    """State every fact that mentions none of the individuals that are held back."""
    for relation, query in stating_queries(scope.name).items():
        scope.define(relation, query)
    rows = [*reading.rows(), *map(stating.HELD, held)]
    names = (term for row in rows for term in row.terms if isinstance(term, str))
    scope.terms.intern([THING, stating.IS_A, stating.SAME_AS, stating.DIFFERENT_FROM, *names])
    scope.add(rows)
    for relation in stating.READING:  # which `evidence` reads, even if they are empty
        scope.table(relation)
    for stratum in (*stating.REMARKS, stating.RULES):
        Fixpoint(scope, stratum).apply_once()
    _introduce(scope)


def assert_atoms(scope: Scope, facts: Iterable[Atom]) -> None:
    """State facts that no triples spell."""
    scope.define(stating.BLANK, stating_queries(scope.name)[stating.BLANK])
    scope.add(facts)
    _introduce(scope)


def _introduce(scope: Scope) -> None:
    scope.add_selected(ALIAS, f"SELECT x, x FROM ({' UNION ALL '.join(_occurrences(scope))})")
    make_things(scope)


def entailed(
    scope: Scope, classes: Collection[str], properties: Collection[str]
) -> Iterator[ClassAssertion | PropertyAssertion]:
    """The scope's facts about them, under every name of each individual."""
    terms, names = scope.terms, scope.table(ALIAS)
    classes_in, properties_in = (integers(terms.ids(each)) for each in (classes, properties))
    rows = scope.database.rows(
        f"""SELECT name, NULL, class FROM {scope.table(TYPE)} JOIN {names} USING (x)
            WHERE class IN {classes_in}
            UNION ALL SELECT name, property, literal FROM {scope.table(ATTRIBUTE)}
            JOIN {names} USING (x) WHERE property IN {properties_in}
            UNION ALL SELECT a.name, property, b.name FROM {scope.table(EDGE)} e
            JOIN {names} a ON a.x = e.x JOIN {names} b ON b.x = e.y
            WHERE property IN {properties_in} ORDER BY ALL"""
    )
    term = terms.lookup(number for row in rows for number in row if number is not None)
    for s, p, o in rows:
        if p is None:
            yield ClassAssertion(str(term[s]), str(term[o]))
        else:
            yield PropertyAssertion(str(term[s]), str(term[p]), term[o])


def only_annotated(scope: Scope, reading: Reading) -> tuple[int, str]:
    """How many IRIs have an annotation, and are neither an individual nor an entity; and one."""
    entities = integers(scope.terms.ids(reading.entities))
    ((number, first),) = scope.database.rows(
        f"""SELECT count(*), min(value) FROM _store.terms WHERE NOT value ^@ '_:' AND id IN (
                (SELECT name FROM {scope.table(NOTE)} UNION SELECT name FROM {scope.table(MENTION)})
                EXCEPT SELECT name FROM {scope.table(ALIAS)} EXCEPT {entities})"""
    )
    return number, first


def make_things(scope: Scope) -> None:
    """Call it before any individuals are merged."""
    scope.add_selected(TYPE, sql.select(stating.THINGS, scope), distinct=True)


def mark_named(scope: Scope) -> None:
    scope.add_selected(TYPE, sql.select(stating.NAMES, scope))


def _occurrences(scope: Scope) -> Iterator[str]:
    for relation in (TYPE, EDGE, ATTRIBUTE, SAME, DIFFERENT):
        for column in relation.individuals:
            yield f"SELECT {column} AS x FROM {scope.table(relation)}"


def doubt_everyone(scope: Scope, reason: str) -> None:
    scope.add_selected(DOUBT, f"SELECT x, {scope.terms[Literal(reason)]} FROM {scope.table(ALIAS)}")
