"""The dictionary between terms and the integers that stand for them in every other table.

A literal's id is negative, and a name's positive.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Self

from fwdchain_compilers.owl.expressions import Literal
from fwdchain_storage.database import Database, integers

Term = str | Literal

NAME_ID = "(SELECT id FROM _store.terms WHERE datatype = '' AND value = ?)"
NAME_IDS = """(SELECT id FROM _store.terms WHERE datatype = ''
               AND value IN (SELECT unnest(from_json(?, '["VARCHAR"]'))))"""
SAME_TERM = "a.value = b.value AND a.datatype = b.datatype AND a.language = b.language"


def term_of(value: str, datatype: str, language: str) -> Term:
    return Literal(value, datatype, language) if datatype else value


def columns_of(term: Term) -> tuple[str, str, str]:
    """A row of `_store.terms`. A name has no datatype."""
    return (term, "", "") if isinstance(term, str) else (term.text, term.datatype, term.language)


def first_free(database: Database) -> int:
    return int(database.value("SELECT greatest(max(id), -min(id)) + 1 FROM _store.terms"))


class Terms:
    """Remembers the terms that Python has asked about: the T-box's, never the whole A-box's."""

    _table = "_store.terms"

    def __init__(self, database: Database) -> None:
        self.database = database
        self._ids: dict[Term, int] = {}
        self._terms: dict[int, Term] = {}

    def __getitem__(self, term: Term) -> int:
        if term not in self._ids:
            self.intern([term])
        return self._ids[term]

    def ids(self, terms: Collection[Term]) -> list[int]:
        self.intern(terms)
        return [self._ids[term] for term in terms]

    def intern(self, terms: Iterable[Term]) -> None:
        """Give ids to many terms with one pass over the dictionary."""
        if unknown := self._stage(terms):
            self._find_or_add(unknown)

    def find(self, names: Collection[str]) -> dict[str, int]:
        """The ids of those that have one."""
        if self._stage(names):
            self._find_wanted()
        return {name: self._ids[name] for name in names if name in self._ids}

    def _stage(self, terms: Iterable[Term]) -> list[Term]:
        if unknown := [term for term in dict.fromkeys(terms) if term not in self._ids]:
            columns = "value VARCHAR, datatype VARCHAR, language VARCHAR"
            self.database.stage("wanted_terms", columns, map(columns_of, unknown))
        return unknown

    def _find_or_add(self, wanted: Sequence[Term]) -> None:
        self.add_missing("wanted_terms")
        self._find_wanted()

    def _find_wanted(self) -> None:
        self._remember(f"SELECT a.* FROM {self._table} a SEMI JOIN wanted_terms b ON {SAME_TERM}")

    def add_missing(self, source: str) -> None:
        """Add the distinct rows (value, datatype, language) of a table or subquery."""
        self.database.execute(
            f"""INSERT INTO _store.terms
                SELECT ((SELECT coalesce(max(abs(id)), 0) FROM _store.terms) + row_number() OVER ())
                       * if(b.datatype = '', 1, -1), b.*
                FROM {source} b ANTI JOIN _store.terms a ON {SAME_TERM}"""
        )

    def lookup(self, ids: Iterable[int]) -> dict[int, Term]:
        ids = set(ids)
        if unknown := ids - self._terms.keys():
            self._remember(f"FROM {self._table} WHERE id IN {integers(unknown)}")
        return {number: self._terms[number] for number in ids}

    def names(self, ids: Iterable[int]) -> dict[int, str]:
        return {number: columns_of(term)[0] for number, term in self.lookup(ids).items()}

    def remembered(self) -> Iterator[tuple[int, str, str, str]]:
        return ((number, *columns_of(term)) for number, term in self._terms.items())

    def _remember(self, query: str) -> None:
        for number, *columns in self.database.rows(query):
            term = term_of(*columns)
            self._ids[term], self._terms[number] = number, term


class PendingTerms(Terms):
    """The dictionary of a store that is only being read. New terms wait here until `write`."""

    _table = "(FROM _store.terms UNION ALL FROM new_terms)"

    def __init__(self, database: Database, first_new: int) -> None:
        """The temporary table `new_terms` has those of an edit, numbered from `first_new`."""
        super().__init__(database)
        self.first_new = first_new
        self._next: int = first_new + database.value("SELECT count(*) FROM new_terms")
        self._added: list[int] = []
        self._remember("FROM _store.vocabulary")

    @classmethod
    def without_edit(cls, database: Database) -> Self:
        database.execute("CREATE OR REPLACE TEMP TABLE new_terms AS FROM _store.terms LIMIT 0")
        return cls(database, first_free(database))

    def new_blanks(self) -> list[int]:
        query = "SELECT id FROM new_terms WHERE datatype = '' AND value ^@ '_:'"
        return [number for (number,) in self.database.rows(query)]

    def write(self) -> None:
        """The normal form's own names join the vocabulary, as later syncs will ask for them."""
        self.database.execute("INSERT INTO _store.terms FROM new_terms")
        self.database.insert("_store.terms", self._rows(self._added))
        own = (n for n in self._added if columns_of(self._terms[n])[0].startswith("#"))
        self.database.insert("_store.vocabulary", self._rows(own))

    def _rows(self, ids: Iterable[int]) -> Iterator[tuple[int, str, str, str]]:
        return ((number, *columns_of(self._terms[number])) for number in ids)

    def _find_or_add(self, wanted: Sequence[Term]) -> None:
        self._find_wanted()
        for term in wanted:
            if term not in self._ids:
                number = -self._next if isinstance(term, Literal) else self._next
                self._ids[term], self._terms[number] = number, term
                self._added.append(number)
                self._next += 1
