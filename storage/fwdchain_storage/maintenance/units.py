"""Which of the reasoner's verdicts a changed row bears on."""

from collections.abc import Collection, Iterable, Mapping

from fwdchain_compilers.programs import check
from fwdchain_compilers.programs.facts import ATTRIBUTE, DIFFERENT, EDGE, TYPE
from fwdchain_storage.maintenance.table import Reach, Row, Table
from fwdchain_storage.maintenance.workspace import Workspace


class Units:
    """An individual's unit is its island, or itself alone, with the guests that are shown to it."""

    def __init__(self, workspace: Workspace, scope: str) -> None:
        self._workspace = workspace
        self.facts = [workspace.table(r.within(scope)) for r in (TYPE, EDGE, ATTRIBUTE, DIFFERENT)]
        self.mends = [workspace.table(relation.within(scope)) for relation in check.MENDS]
        self.links, self.visits, _, self._shown = self.mends

    def showing(self, changed: Mapping[Table, Collection[Row]]) -> set[int]:
        """The members of every unit in which one of the rows shows."""
        types, edges, values, different = (changed.get(table, ()) for table in self.facts)
        altered = {x for x, _ in types} | {row[-1] for row in different}
        altered.update(x for x, _, y in edges if x == y)
        shown = self._workspace.find(self._shown, "x property literal", values)
        return self.members([*altered, *self.hosts(altered), *self._at(edges), *_firsts(shown)])

    def members(self, individuals: Iterable[int]) -> set[int]:
        """The individuals, and all who are in an island with one of them."""
        found = set(individuals)
        new = set(found)
        while new:
            new = {y for _, y in self._workspace.about(self.links, "x", new)} - found
            found |= new
        return found

    def hosts(self, guests: Iterable[int]) -> set[int]:
        return _firsts(self._workspace.about(self.visits, "y", guests))

    def guests(self, hosts: Iterable[int]) -> set[int]:
        return {y for _, y in self._workspace.about(self.visits, "x", hosts)}

    def _at(self, edges: Collection[Row]) -> set[int]:
        """A member of each unit that has both ends of an edge, and perhaps of a few others."""
        if self.links.is_empty and self.visits.is_empty:
            return set()
        ends = {end for x, _, y in edges for end in (x, y)}
        leading = self._having(self.links, 0, ends) | self._having(self.visits, 0, ends)
        visiting = self._having(self.visits, 1, ends)
        present = leading | visiting
        inner = [(x, y) for x, _, y in edges if x in present and y in present]
        between_guests = {x for x, y in inner if x in visiting and y in visiting}
        return leading.intersection(end for pair in inner for end in pair) | self.hosts(
            between_guests
        )

    def _having(self, table: Table, column: int, values: Collection[int]) -> set[int]:
        """Those that ever stood in the column. A popular guest's hosts are not all fetched."""
        self._workspace.run(
            [self._workspace.need(table, (column,), list(zip(values)), Reach.PAGES)]
        )
        index = table.index((column,))
        return {value for value in values if (value,) in index}


def _firsts(rows: Iterable[Row]) -> set[int]:
    return {row[0] for row in rows}
