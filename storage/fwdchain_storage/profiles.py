"""The profiles and outcomes that a store has met, so that a sync knows them again."""

import json
from collections.abc import Iterable, Mapping
from functools import lru_cache

from fwdchain_compilers.normal.clauses import digest
from fwdchain_compilers.programs.check_rows import Numbering
from fwdchain_storage.database import Database

Classes = frozenset[str]


class ProfileBook:
    """Each profile's number, and its classes with an existential that some holder left unmet.

    The reasoner's question depends on the latter, so a sync that sees only a few holders of a
    profile asks what was asked for all of them.
    """

    def __init__(self, ontology: str) -> None:
        self._ontology = ontology
        self._numbers: dict[str, int] = {}
        self._wanting: dict[str, Classes] = {}
        self._changed: set[str] = set()
        self.outcomes: dict[str, int] = {}  # those in the store; see `check_rows.Numbering`
        self.numbering: Numbering | None = None  # of the last check

    def read(self, database: Database) -> None:
        query = "SELECT digest, number, wanting FROM _store.profiles WHERE ontology = ?"
        for key, number, wanting in database.rows(query, self._ontology):
            self._numbers.update({} if number is None else {key: number})
            self._wanting[key] = frozenset(json.loads(wanting))
        query = "SELECT digest, number FROM _store.outcomes WHERE ontology = ?"
        self.outcomes = dict(database.rows(query, self._ontology))

    def write(self, database: Database) -> None:
        new = self.numbering.by_content() if self.numbering else {}
        database.insert("_store.outcomes", ((self._ontology, *each) for each in new.items()))
        if not self._changed:
            return
        database.execute(
            """DELETE FROM _store.profiles
               WHERE ontology = ? AND digest IN (SELECT unnest(from_json(?, '["VARCHAR"]')))""",
            self._ontology,
            json.dumps(list(self._changed)),
        )
        wanting = {key: json.dumps(sorted(self._wanting.get(key, ()))) for key in self._changed}
        rows = ((self._ontology, key, self._numbers.get(key), w) for key, w in wanting.items())
        database.insert("_store.profiles", rows)

    def renumber(self, profiles: Mapping[int, Classes]) -> None:
        self._numbers = {_key(classes): number for number, classes in profiles.items()}
        self._changed.update(self._numbers)

    def number(self, classes: Classes) -> int:
        if (key := _key(classes)) not in self._numbers:
            self._numbers[key] = len(self._numbers) + 1
            self._changed.add(key)
        return self._numbers[key]

    def wanting(self, classes: Classes, found: Iterable[str]) -> Classes:
        """Those that were found now, and any that were found before."""
        key = _key(classes)
        known = self._wanting.get(key, frozenset())
        if not known.issuperset(found):
            known = self._wanting[key] = known.union(found)
            self._changed.add(key)
        return known


@lru_cache(maxsize=2**14)
def _key(classes: Classes) -> str:
    return digest(sorted(classes))
