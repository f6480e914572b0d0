"""Reading back the few triples that Python needs."""

from collections.abc import Collection
from typing import NamedTuple

from fwdchain_compilers.owl.vocabulary import TYPE
from fwdchain_storage.database import integers
from fwdchain_storage.tables import Tables
from fwdchain_storage.terms import Term, columns_of


class Triple(NamedTuple):
    subject: str
    predicate: str
    object: Term
    file: str


class Usage(NamedTuple):
    """How many triples of a predicate have a literal as their object, and how many a name."""

    literals: int
    names: int


def of_ontology(name: str) -> str:
    """A subquery with the triples of one scope."""
    files = f"SELECT id FROM _store.files WHERE ontology = '{name}'"
    return f"(SELECT * FROM _store.triples WHERE file IN ({files}))"


def count(tables: Tables, ontology: str) -> int:
    return int(tables.database.value(f"SELECT count(*) FROM {of_ontology(ontology)}"))


def predicates(tables: Tables, ontology: str) -> dict[str, Usage]:
    rows = tables.database.rows(
        f"""SELECT p, count(*) FILTER (o < 0), count(*) FILTER (o > 0)
            FROM {of_ontology(ontology)} GROUP BY p"""
    )
    names = tables.terms.names(row[0] for row in rows)
    return {names[number]: Usage(*counts) for number, *counts in rows}


def example(
    tables: Tables, ontology: str, predicate: str, *, with_literal: bool
) -> tuple[str, str]:
    """The subject and file of one such triple."""
    ((subject, file),) = tables.database.rows(
        f"""SELECT a.value, f.name FROM {of_ontology(ontology)} JOIN _store.files f ON f.id = file
            JOIN _store.terms a ON a.id = s
            WHERE p = {tables.terms[predicate]} AND (o < 0) = ? ORDER BY ALL LIMIT 1""",
        with_literal,
    )
    return subject, file


def types(tables: Tables, ontology: str) -> list[Term]:
    """Every object of `rdf:type`."""
    query = f"SELECT DISTINCT o FROM {of_ontology(ontology)} WHERE p = {tables.terms[TYPE]}"
    return list(tables.terms.lookup(row[0] for row in tables.database.rows(query)).values())


def select(
    tables: Tables, ontology: str, with_predicate: Collection[str], with_type: Collection[str]
) -> list[Triple]:
    """The triples that have one of the predicates or give one of the types, in a fixed order."""
    terms = tables.terms
    rows = tables.database.rows(
        f"""SELECT s, p, o, min(name) FROM (
                FROM {of_ontology(ontology)}
                WHERE p IN {integers(terms.ids(with_predicate))}
                UNION ALL FROM {of_ontology(ontology)}
                WHERE p = {terms[TYPE]} AND o IN {integers(terms.ids(with_type))}
            ) JOIN _store.files ON id = file GROUP BY ALL"""
    )
    term = terms.lookup(number for row in rows for number in row[:3])
    found = (Triple(str(term[s]), str(term[p]), term[o], file) for s, p, o, file in rows)
    return sorted(found, key=lambda each: (each.subject, each.predicate, columns_of(each.object)))
