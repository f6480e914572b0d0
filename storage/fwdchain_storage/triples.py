"""Loading N-Triples in bulk, and reading back the few triples that Python needs."""

import glob
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

import duckdb

from fwdchain_compilers.owl.vocabulary import LANG_STRING, STRING, TYPE
from fwdchain_storage.database import Database, integers
from fwdchain_storage.errors import UnusableError
from fwdchain_storage.tables import Tables
from fwdchain_storage.terms import Term, term_of

LONGEST_LINE = 32 * 2**20


class Document(NamedTuple):
    ontology: str  # the scope that it belongs to
    name: str  # what the user called it
    lines: Path  # canonical N-Triples: single spaces, no comments, control characters escaped


class Triple(NamedTuple):
    subject: str
    predicate: str
    object: Term
    file: str


class Usage(NamedTuple):
    """How many triples of a predicate have a literal as their object, and how many a name."""

    literals: int
    names: int


def load(tables: Tables, documents: Sequence[Document]) -> None:
    """Fill `_store.triples` and an empty dictionary."""
    database = tables.database
    database.insert("_store.files", [(n, d.ontology, d.name) for n, d in enumerate(documents)])
    database.execute("CREATE TEMP TABLE tokens (file INTEGER, s VARCHAR, p VARCHAR, o VARCHAR)")
    for number, document in enumerate(documents):
        _split_lines(database, number, document)
    _number_blank_nodes(database)
    database.execute(
        """CREATE TEMP TABLE token_ids AS
           SELECT row_number() OVER ()::INTEGER AS id, token
           FROM (SELECT s AS token FROM tokens
                 UNION SELECT p FROM tokens UNION SELECT o FROM tokens)"""
    )
    database.execute(
        """INSERT INTO _store.triples SELECT file, s.id, p.id, o.id FROM tokens t
           JOIN token_ids s ON s.token = t.s
           JOIN token_ids p ON p.token = t.p
           JOIN token_ids o ON o.token = t.o"""
    )
    # Every escape of canonical N-Triples is one of JSON's.
    database.execute(
        r"""INSERT INTO _store.terms
            SELECT id,
                   CASE WHEN token ^@ '<' THEN token[2:-2]
                        WHEN token ^@ '_' THEN token
                        WHEN contains(token, '\')
                             THEN left(token, length(token) - length(tail)) ->> '$'
                        ELSE token[2:-2 - length(tail)] END,
                   CASE WHEN tail IS NULL THEN '' WHEN tail = '' THEN ?
                        WHEN tail ^@ '@' THEN ? ELSE tail[4:-2] END,
                   CASE WHEN tail ^@ '@' THEN tail[2:] ELSE '' END
            FROM (SELECT *, CASE WHEN token ^@ '"' THEN split_part(token, '"', -1) END AS tail
                  FROM token_ids)""",
        STRING,
        LANG_STRING,
    )
    database.execute("DROP TABLE tokens; DROP TABLE token_ids")


def _split_lines(database: Database, number: int, document: Document) -> None:
    size = document.lines.stat().st_size
    if not size:
        return
    try:
        database.execute(
            """INSERT INTO tokens SELECT ?, s, p, line[length(s) + length(p) + 3:-3] FROM (
                   SELECT line, split_part(line, ' ', 1) AS s, split_part(line, ' ', 2) AS p
                   FROM read_csv(?, columns = {'line': 'VARCHAR'}, delim = e'\\t', quote = '',
                                 escape = '', header = false, auto_detect = false,
                                 hive_partitioning = false, max_line_size = ?, buffer_size = ?))""",
            number,
            glob.escape(str(document.lines)),
            *[min(size + 64, LONGEST_LINE)] * 2,
        )
    except duckdb.InvalidInputException:
        limit = f"{LONGEST_LINE // 2**20} MB"
        raise UnusableError(
            f"{document.name}: a triple is longer than {limit}. Shorten it."
        ) from None
    if database.value("SELECT count(*) FROM tokens WHERE file = ? AND o ^@ '<<'", number):
        raise UnusableError(
            f"{document.name}: OWL has no meaning for RDF 1.2 triple terms. Remove them."
        )


def _number_blank_nodes(database: Database) -> None:
    """Label blank nodes by file and first appearance: apart between files, alike between runs."""
    database.execute(
        """CREATE TEMP TABLE blanks AS
           SELECT file, token, '_:f' || file || 'b' ||
                  row_number() OVER (PARTITION BY file ORDER BY min(place)) AS label
           FROM (SELECT file, s AS token, 2 * rowid AS place FROM tokens WHERE s ^@ '_' UNION ALL
                 SELECT file, o, 2 * rowid + 1 FROM tokens WHERE o ^@ '_')
           GROUP BY file, token"""
    )
    for column in "so":
        database.execute(
            f"""UPDATE tokens SET {column} = label FROM blanks
                WHERE blanks.file = tokens.file AND token = {column}"""
        )
    database.execute("DROP TABLE blanks")


def of_ontology(name: str) -> str:
    """A subquery with the triples of one scope."""
    files = f"SELECT id FROM _store.files WHERE ontology = '{name}'"
    return f"(SELECT * FROM _store.triples WHERE file IN ({files}))"


def count(tables: Tables, ontology: str) -> int:
    return int(tables.database.value(f"SELECT count(*) FROM {of_ontology(ontology)}"))


def predicates(tables: Tables, ontology: str) -> dict[str, Usage]:
    rows = tables.database.rows(
        f"""SELECT p, count(*) FILTER (datatype <> ''), count(*) FILTER (datatype = '')
            FROM {of_ontology(ontology)} JOIN _store.terms ON id = o GROUP BY p"""
    )
    names = tables.terms.names(row[0] for row in rows)
    return {names[number]: Usage(*counts) for number, *counts in rows}


def example(
    tables: Tables, ontology: str, predicate: str, *, with_literal: bool
) -> tuple[str, str]:
    """The subject and file of one such triple."""
    ((subject, file),) = tables.database.rows(
        f"""SELECT a.value, f.name FROM {of_ontology(ontology)} JOIN _store.files f ON f.id = file
            JOIN _store.terms a ON a.id = s JOIN _store.terms b ON b.id = o
            WHERE p = {tables.terms[predicate]} AND (b.datatype <> '') = ? ORDER BY ALL LIMIT 1""",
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
        f"""SELECT a.value, b.value, c.value, c.datatype, c.language, min(f.name)
            FROM {of_ontology(ontology)} t JOIN _store.files f ON f.id = file
            JOIN _store.terms a ON a.id = s JOIN _store.terms b ON b.id = p
            JOIN _store.terms c ON c.id = o
            WHERE p IN {integers(terms[name] for name in with_predicate)}
               OR p = {terms[TYPE]} AND o IN {integers(terms[name] for name in with_type)}
            GROUP BY ALL ORDER BY ALL"""
    )
    return [Triple(s, p, term_of(*columns), file) for s, p, *columns, file in rows]
