"""Delete and rederive, for one stratum.

The invariant: the derived rows can be put in an order in which each follows from those before it,
and that order never goes against the stamps. So a row that follows from strictly older rows does
not owe that to itself, and may stay. Only the others are deleted and then sought again. That stops
a deletion at a hub, whose classes have many reasons, where plain DRed would go on to all of its
neighbours.
"""

from collections.abc import Callable, Collection, Iterable, Mapping

from fwdchain_compilers.datalog.syntax import Relation, Rule
from fwdchain_storage.maintenance.joins import Joins, Rows
from fwdchain_storage.maintenance.table import Era, Row, Table
from fwdchain_storage.maintenance.workspace import Workspace


class Bookmark:
    """A reader's place in the logs of some tables."""

    def __init__(self, tables: Iterable[Table]) -> None:
        self._places = dict.fromkeys(tables, 0)

    def advance(self) -> tuple[Rows, Rows]:
        """The rows that changed since the last call: those that are there now, and the others."""
        came, went = {}, {}
        for table, place in self._places.items():
            if rows := set(table.log[place:]):
                self._places[table] = len(table.log)
                came[table] = table.live.keys() & rows
                went[table] = rows - came[table]
        return came, went


class Upkeep:
    def __init__(
        self,
        workspace: Workspace,
        scope: str,
        rules: Iterable[Rule],
        growing: Collection[Relation] = (),
    ) -> None:
        """The `growing` relations never lose a row to these rules."""
        self._workspace = workspace
        self.joins = Joins(workspace, scope, rules)
        self._shrinking = self.joins.heads - {workspace.table(r.within(scope)) for r in growing}
        self._retracted = Bookmark(self.joins.inputs)
        self._derived = Bookmark(self.joins.inputs)
        self._sought = Bookmark(self.joins.heads)

    def update(self) -> None:
        self.retract()
        self.derive()

    def retract(
        self,
        suspects: Mapping[Table, Collection[Row]] = {},
        ageless: Callable[[Rows], Rows] = lambda _: {},
    ) -> None:
        """Delete each row that may have lost its reason, and those of the suspects that have none.

        `ageless` picks the rows whose stamps prove nothing.
        """
        while True:
            came, went = self._retracted.advance()
            shaken = self.joins.consequences(went, came, Era.EVER)
            candidates = self._workspace.present(
                {
                    table: rows
                    for table in self._shrinking
                    if (rows := {*shaken.get(table, ()), *suspects.get(table, ())})
                }
            )
            if not candidates:
                return
            doomed = ageless(candidates)
            dated = {table: rows - doomed.get(table, set()) for table, rows in candidates.items()}
            safe = self.joins.derivable(dated, Era.NOW, from_older=True)
            for table, rows in candidates.items():
                table.drop(rows - safe[table])
            suspects = {}

    def derive(self, merge: Callable[[], None] = lambda: None) -> None:
        """Put back the deleted rows that still follow, and add all that is new."""
        _, deleted = self._sought.advance()
        self._workspace.add(self.joins.derivable(deleted, Era.NOW))
        while True:
            merge()
            came, went = self._derived.advance()
            if not (heads := self.joins.consequences(came, went, Era.NOW)):
                break
            self._workspace.add(heads)
        self._sought.advance()
