"""The facts of one knowledge base, kept closed under the rules as its given facts change.

Besides rules there are three sources of facts, and a deletion must undo them too:

- a merge, which is split again when a row that it rests on goes;
- a profile's verdict, which rests on every class of the individual;
- a unit's verdict, which rests on all that the reasoner was shown of the unit.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from fwdchain_compilers.datalog.syntax import Rule
from fwdchain_compilers.graphs import components
from fwdchain_compilers.programs import check, stating
from fwdchain_compilers.programs.facts import ALIAS, EDGE, TYPE
from fwdchain_storage.maintenance.joins import Joins, Rows
from fwdchain_storage.maintenance.table import Era, Row, Table
from fwdchain_storage.maintenance.units import Units
from fwdchain_storage.maintenance.upkeep import Bookmark, Upkeep
from fwdchain_storage.maintenance.workspace import Workspace


class Closure:
    def __init__(
        self, workspace: Workspace, scope: str, giving: Sequence[Rule], rules: Sequence[Rule]
    ) -> None:
        """`giving` are the rules that state or carry facts by name; `rules` derive the rest."""
        self._workspace = workspace
        self.units = Units(workspace, scope)
        self._aliases, self._types, self._edges, self._gains, self._individuals = (
            workspace.table(relation.within(scope))
            for relation in (ALIAS, TYPE, EDGE, check.GAINED, stating.INDIVIDUAL)
        )
        self._introductions = Joins(workspace, scope, stating.introductions(giving))
        stated = (stating.through_aliases(r) for r in giving if r.head.relation.name != ALIAS.name)
        self._upkeep = Upkeep(workspace, scope, (*stated, *rules))
        self._facts = [table for table in self._upkeep.joins.heads if table.relation.places]
        self._merging = [table for table in self._facts if table.relation.merging]
        self._merged = Bookmark(self._merging)

    def retract(self) -> set[int]:
        """Delete all that may no longer hold. Returns the names that came or went."""
        workspace, aliases = self._workspace, self._aliases
        came, went = self._introductions.net_changes()
        mentioned = self._introductions.consequences(came, went, Era.NOW).get(self._individuals, ())
        new = {a for (a,) in mentioned} - {a for a, _ in workspace.find(aliases, "name", mentioned)}
        gone = self._introductions.lost()[self._individuals]
        leaving = workspace.find(aliases, "name", gone)
        self._split(x for _, x in leaving)
        aliases.drop(leaving)

        bookmark = Bookmark(self._facts)
        suspects: Rows = {}
        while True:
            self._upkeep.retract(suspects, self._about_the_merged)
            _, deleted = bookmark.advance()
            if not any(deleted.values()):
                break
            suspects = self._unsettle(deleted)
        names = new.union(a for a, _ in aliases.lost() if (a,) not in gone)
        workspace.add({aliases: [(name, name) for name in names]})
        return new.union(a for (a,) in gone)

    def derive(self) -> None:
        self._upkeep.derive(self._merge)

    def _unsettle(self, deleted: Rows) -> Rows:
        """Undo the merges and units that rest on the rows. Returns what verdicts may have added."""
        workspace = self._workspace
        members = self.units.showing(deleted)
        party = members | self.units.guests(members)
        gainers = {y for _, y in workspace.about(self._gains, "x", members)}
        for table in (*self.units.mends, self._gains):
            table.drop(workspace.about(table, "x", members))
        self._split([*gainers, *(row[-1] for t in self._merging for row in deleted.get(t, ()))])

        poorer = {x for x, _ in deleted.get(self._types, ())}
        pairs = [(x, x) for x in poorer]
        edges = workspace.find(self._edges, "x y", pairs)
        edges += [row for row in workspace.about(self._edges, "x", gainers) if row[-1] in party]
        types = workspace.about(self._types, "x", poorer | gainers)
        return {self._types: set(types), self._edges: set(edges)}

    def _with_several_names(self, individuals: Iterable[int]) -> set[int]:
        names = Counter(x for _, x in self._workspace.about(self._aliases, "x", individuals))
        return {x for x, number in names.items() if number > 1}

    def _about_the_merged(self, rows: Rows) -> Rows:
        """Such a row stands for several, so its reason need not be that of the merge."""
        merged = self._with_several_names(
            row[place] for table in rows for place in table.relation.places for row in rows[table]
        )
        return {
            table: {row for place in table.relation.places for row in each if row[place] in merged}
            for table, each in rows.items()
        }

    def _split(self, individuals: Iterable[int]) -> None:
        """Forget all about those that were merged. Their names get their facts back one by one."""
        if merged := self._with_several_names(individuals):
            for table in (self._aliases, *self._facts):
                table.drop(self._mentioning(table, merged))

    def _mentioning(self, table: Table, individuals: Collection[int]) -> set[Row]:
        columns = table.relation.individuals
        return {row for c in columns for row in self._workspace.about(table, c, individuals)}

    def _merge(self) -> None:
        """Merge until nothing is left to: one merge can bring the next about, down a chain."""
        while self._merge_once():
            pass

    def _merge_once(self) -> bool:
        """Replace equated individuals by the least among them, and say whether there were any."""
        came, _ = self._merged.advance()
        pairs = []
        for table, rows in came.items():
            others = {row[:-1]: row[-1] for row in rows}
            alike = self._workspace.find(table, " ".join(table.relation.columns[:-1]), others)
            pairs += [(row[-1], others[row[:-1]]) for row in alike if row[-1] != others[row[:-1]]]
        classes = [(min(equals), equals) for equals in components(pairs)]
        new = {x: least for least, equals in classes for x in equals if x != least}
        if not new:
            return False
        rewritten = {}
        for table in (self._aliases, *self._facts, *self.units.mends, self._gains):
            stale, places = self._mentioning(table, new), table.relation.places
            table.drop(stale)
            rewritten[table] = {
                tuple(new.get(v, v) if n in places else v for n, v in enumerate(row))
                for row in stale
            }
        self._workspace.add(rewritten)
        return True
