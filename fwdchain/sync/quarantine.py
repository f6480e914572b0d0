"""Who is held back after an edit.

A migration starts with no one in quarantine, and holds back more at each attempt. A sync makes the
same attempts, so an individual whose data was mended simply stays in. The conflicts that remain are
recognised, and need no new proof; any other is left to a rebuild.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import TypeAlias

from fwdchain.pipeline.conflicts import Contradiction, by_pattern, place_key
from fwdchain_storage import records
from fwdchain_storage.database import Database
from fwdchain_storage.maintenance.workspace import RebuildError

Sources: TypeAlias = Callable[[Collection[str]], Mapping[str, list[str]]]

_UNKNOWN = "the edit brings a conflict that the store has not seen"


class HeldBackError(Exception):
    """The edit must be followed again, without some more individuals."""


class Quarantine:
    def __init__(self, database: Database) -> None:
        rows = records.read(database, "contradictions")
        self._known = {place: (attempt, reason) for attempt, place, reason in rows}
        self._met: list[tuple[int, str, str]] = []
        self.held: dict[str, str] = {}  # each with the reason

    def recall(
        self,
        ontology: str,
        found: Iterable[Contradiction],
        names_of: Callable[[list[int]], Mapping[int, list[str]]],
        sources_of: Sources,
    ) -> None:
        """Hold back those to blame, if the contradictions were all met before, and together."""
        places = {
            place_key(ontology, pattern, each, place): place
            for pattern, each in by_pattern(found, names_of)
            for place in each
        }
        if places.keys() - self._known.keys() or len({self._known[k][0] for k in places}) > 1:
            raise RebuildError(_UNKNOWN)
        sources = sources_of({name for place in places.values() for name in place})
        before = len(self.held)
        for key, place in places.items():
            attempt, reason = self._known[key]
            blamed = [source for name in place for source in sources.get(name, ())]
            if not blamed:
                raise RebuildError("only a proof can tell who is to blame for a conflict")
            self._met.append((attempt, key, reason))
            self.held.update({name: reason for name in blamed if name not in self.held})
        if len(self.held) == before:
            raise RebuildError(_UNKNOWN)

    def write(self, database: Database) -> None:
        if self._known:
            records.overwrite(database, "contradictions", self._met)
            records.overwrite(database, "conflicts", self.held.items())
