"""All the tables of one sync: fetching their rows, and writing back what changed."""

from collections import Counter
from collections.abc import Collection, Generator, Iterable, Iterator, Mapping
from itertools import count
from typing import TypeAlias, TypeVar

from fwdchain_compilers.datalog import sql
from fwdchain_compilers.datalog.syntax import Atom, Constant, Relation, Rule, Variable
from fwdchain_compilers.graphs import successors
from fwdchain_compilers.owl.expressions import Literal
from fwdchain_storage.database import integer_list, integer_rows
from fwdchain_storage.maintenance.table import (
    NUMBER_COLUMNS,
    TERM_COLUMNS,
    Columns,
    Era,
    Reach,
    Request,
    Row,
    Table,
    picker,
)
from fwdchain_storage.tables import create_table, table_name
from fwdchain_storage.terms import PendingTerms

Result = TypeVar("Result")
Task: TypeAlias = Generator[Iterable[tuple[Request, Row]], None, Result]
"""Work that pauses whenever it needs rows, so that one scan can serve many joins."""

SMALL_TABLE = 1000
"""A table of up to this many rows is fetched whole."""

PAGE_PER_PROPERTY, PAGE = 16, 1000
"""Where a page is cut short."""

TOO_WIDE = "the edit reaches so far that recomputing is cheaper"


class RebuildError(Exception):
    """The edit is not one to follow row by row. The message says why."""


class Workspace:
    def __init__(
        self, terms: PendingTerms, clock: int, steps: int, queries: Mapping[Relation, str]
    ) -> None:
        """`steps` is how many rows may be joined, and a third of that how many fetched."""
        self.terms = terms
        self.database = terms.database
        self.clock = count(clock)
        self.focus: set[int] = set()  # names whose pages come along whenever any page is fetched
        self.steps = steps
        self._queries = queries
        self._tables: dict[Relation, Table] = {}
        self._first_new = dict.fromkeys(TERM_COLUMNS, terms.first_new)
        self._first_new.update(dict.fromkeys(NUMBER_COLUMNS, clock))
        sizes = """SELECT schema_name[2:], table_name, estimated_size FROM duckdb_tables()
                   WHERE database_name = 'store' AND schema_name ^@ '_'"""
        self._sizes = {(scope, name): size for scope, name, size in self.database.rows(sizes)}

    def table(self, relation: Relation) -> Table:
        if (table := self._tables.get(relation)) is None:
            size = self._sizes.get((relation.scope, relation.name))
            source = self._queries.get(relation) or (table_name(relation) if size else None)
            table = self._tables[relation] = Table(relation, source, self._first_new)
            if size and (size <= SMALL_TABLE or not table.anchors):
                table.load(self.database.rows(self._selection(table)))
                table.is_whole = True
        return table

    def encode(self, constant: Constant | Variable) -> int:
        assert not isinstance(constant, Variable)
        return constant if isinstance(constant, int) else self.terms[constant]

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise RebuildError(TOO_WIDE)

    def need(
        self, table: Table, columns: Columns, keys: Collection[Row], reach: Reach = Reach.ALL
    ) -> Task[None]:
        while reach and not table.is_whole and (lack := list(table.lacks(columns, keys, reach))):
            yield lack

    def run(self, tasks: Iterable[Task[None]]) -> None:
        waiting = list(tasks)
        while waiting:
            paused = [(task, lack) for task in waiting if (lack := next(task, None))]
            for request, keys in successors(each for _, lack in paused for each in lack).items():
                (self._fetch_pages if request.is_page else self._fetch_rows)(request, set(keys))
            waiting = [task for task, _ in paused]

    def find(self, table: Table, names: str, keys: Iterable[Row], era: Era = Era.NOW) -> list[Row]:
        """The rows that have one of the keys in the named columns, given in the table's order."""
        if table.is_empty:
            return []
        columns, keys = tuple(map(table.relation.columns.index, names.split())), set(keys)
        self.run([self.need(table, columns, keys)])
        index, visible = table.index(columns), table.rows(era)
        found = [row for key in keys for row in index.get(key, ()) if row in visible]
        self.spend(len(found))
        return found

    def about(
        self, table: Table, name: str, values: Iterable[int], era: Era = Era.NOW
    ) -> list[Row]:
        return self.find(table, name, zip(values), era)

    def whole(self, table: Table) -> list[Row]:
        return self.find(table, "", [()])

    def has_changed(self, scope: str, rules: Iterable[Rule]) -> bool:
        """Whether anything has that the rules read."""
        read = {atom.relation for rule in rules for atom in (*rule.body, *rule.absent)}
        tables = (self._tables.get(each.within(each.scope or scope)) for each in read)
        return any(table and table.log for table in tables)

    def present(self, rows: Mapping[Table, Collection[Row]]) -> dict[Table, set[Row]]:
        """Those of the rows that their tables now have."""
        self.run(self.need(t, tuple(range(len(t.relation.columns))), rows[t]) for t in rows)
        return {table: found for table in rows if (found := table.live.keys() & rows[table])}

    def add(self, rows: Mapping[Table, Collection[Row]]) -> None:
        """In one step."""
        self.present(rows)
        stamp = next(self.clock)
        for table, new in rows.items():
            table.put(new, stamp)

    def replace(self, table: Table, old: Iterable[Row], new: Collection[Row]) -> None:
        table.drop(set(old).difference(new))
        self.add({table: new})

    def encoded(self, scope: str, atoms: Iterable[Atom]) -> dict[Table, list[Row]]:
        by_relation = successors((atom.relation, atom.terms) for atom in atoms)
        constants = (term for rows in by_relation.values() for row in rows for term in row)
        self.terms.intern(term for term in constants if isinstance(term, str | Literal))
        return {
            self.table(relation.within(scope)): [tuple(map(self.encode, row)) for row in rows]
            for relation, rows in by_relation.items()
        }

    def write(self) -> int:
        """Returns how many rows were deleted or inserted."""
        written = 0
        for table in self._changed():
            rows = {row for row in table.log if table.stored.get(row) != table.live.get(row)}
            gone = [table.rowids[row] for row in rows if row in table.stored]
            new = [(*row, table.live[row]) for row in rows if row in table.live]
            relation, name = table.relation, table_name(table.relation)
            if gone:
                rowids = f"SELECT unnest({integer_list(gone, 'BIGINT')})"
                self.database.execute(f"DELETE FROM {name} WHERE rowid IN ({rowids})")
            if new and (relation.scope, relation.name) not in self._sizes:
                create_table(self.database, relation)
            if new:
                self.database.execute(f"INSERT INTO {name} {integer_rows(new)}")
            written += len(gone) + len(new)
        return written

    def _changed(self) -> Iterator[Table]:
        return (
            t for relation, t in self._tables.items() if t.log and relation not in self._queries
        )

    def _selection(self, table: Table) -> str:
        rowid = "0" if table.relation in self._queries else "t.rowid"
        return f"SELECT {sql.column_list(table.relation)}, stamp, {rowid} FROM {table.source} t"

    def _matching(self, table: Table, columns: Columns, keys: Collection[Row]) -> str:
        if not columns:
            return self._selection(table)
        names = ", ".join(f'"{table.relation.columns[column]}"' for column in columns)
        wanted = f"({integer_rows(list(keys))}) wanted({names})"
        return f"{self._selection(table)} SEMI JOIN {wanted} USING ({names})"

    def _fetch_pages(self, request: Request, keys: set[Row]) -> None:
        table, (column,), _ = request
        names = table.relation.columns
        if names[column] in TERM_COLUMNS - {"literal", "value"}:
            keys.update((name,) for name in self.focus if not table.has_page(column, name))
        places = [column] if table.group is None else [column, table.group]
        most = PAGE if table.group is None else PAGE_PER_PROPERTY
        groups = ", ".join(f'"{names[place]}"' for place in places)
        rows = self._rows(
            f"""{self._matching(table, request.columns, keys)}
                QUALIFY row_number() OVER (PARTITION BY {groups}) <= {most + 1}"""
        )
        group_of = picker(places)
        sizes = Counter(map(group_of, rows))
        table.load(rows)
        cut = (row for row in rows if sizes[group_of(row)] > most)
        table.note_pages(column, (value for (value,) in keys), cut)

    def _fetch_rows(self, request: Request, keys: set[Row]) -> None:
        table, columns, _ = request
        table.load(self._rows(self._matching(table, columns, keys)))
        table.note_fetched(columns, keys)

    def _rows(self, query: str) -> list[Row]:
        rows = self.database.rows(f"{query} LIMIT {self.steps // 3 + 1}")
        self.spend(3 * len(rows))
        return rows
