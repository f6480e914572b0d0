"""Ids that are hashes, so that every machine can tell a term's by itself.

The triples are thus encoded with no sort and no join, and `rdf:type` skews nothing. Two terms with
one hash are found by `require_distinct`, and the run starts again with another salt.
"""

from collections.abc import Iterable

import xxhash

from fwdchain_storage.spark.database import ClusterDatabase
from fwdchain_storage.terms import SAME_TERM, Term, Terms, columns_of

MASK = 2**62 - 1  # so that there is room above the largest id
_SEED = 42  # Spark's
_TABLE = "_store.terms"


class CollisionError(Exception):
    """Two terms have one id."""


class HashedTerms(Terms):
    """Those that Python names reach the cluster only when a statement reads the dictionary."""

    def __init__(self, database: ClusterDatabase, salt: int) -> None:
        super().__init__(database)
        self._cluster = database
        self._salt = salt
        self._unsent: list[Term] = []

    def id_of(self, value: str, datatype: str = "''", language: str = "''") -> str:
        """In Spark's SQL, from expressions for its columns."""
        key = f"concat('{self._salt} ', {datatype}, ' ', {language}, ' ', {value})"
        return f"(((xxhash64({key}) & {MASK}L) + 1) * if({datatype} = '', 1, -1))"

    def intern(self, terms: Iterable[Term]) -> None:
        for term in terms:
            if term not in self._ids:
                value, datatype, language = columns_of(term)
                key = f"{self._salt} {datatype} {language} {value}".encode()
                number = ((xxhash.xxh64_intdigest(key, _SEED) & MASK) + 1) * (-1 if datatype else 1)
                if self._terms.setdefault(number, term) != term:
                    raise CollisionError
                self._ids[term] = number
                self._unsent.append(term)
                self._cluster.before_reading[_TABLE] = self._send

    def add_missing(self, source: str) -> None:
        self._add(source, _TABLE)

    def require_distinct(self) -> None:
        """The dictionary has each term once, so an id that is there twice is two terms'."""
        twice = f"SELECT id FROM {_TABLE} GROUP BY id HAVING count(*) > 1 LIMIT 1"
        if self._cluster.rows(twice):
            raise CollisionError

    def _add(self, source: str, known: str) -> None:
        new = f"""SELECT b.value, b.datatype, b.language
                  FROM {source} b ANTI JOIN {known} a ON {SAME_TERM}"""
        number = self.id_of("value", "datatype", "language")
        self._cluster.append(_TABLE, self._cluster.frame(new).selectExpr(number, "*"))

    def _send(self) -> None:
        unsent, self._unsent = self._unsent, []
        columns = "value VARCHAR, datatype VARCHAR, language VARCHAR"
        self._cluster.stage("unsent_terms", columns, map(columns_of, unsent))
        known = f"(SELECT * FROM {_TABLE} a SEMI JOIN unsent_terms b ON {SAME_TERM})"
        self._add("unsent_terms", known)  # which spares the dictionary a shuffle
