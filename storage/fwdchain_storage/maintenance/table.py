"""One relation during a sync: the rows fetched from the store, and the changes to them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from enum import Enum, IntEnum, auto
from operator import itemgetter
from string import digits
from typing import NamedTuple, TypeAlias

from fwdchain_compilers.datalog.syntax import Relation

Row: TypeAlias = tuple[int, ...]
Columns: TypeAlias = tuple[int, ...]

TERM_COLUMNS = frozenset(
    {"x", "y", "name", "s", "o", "object", "source", "target", "representative", "literal", "value"}
)
NUMBER_COLUMNS = frozenset({"outcome", "demands"})
_ANCHORS = TERM_COLUMNS | NUMBER_COLUMNS | {"set", "hash"}


class Era(Enum):
    BEFORE = auto()  # the rows of the store
    NOW = auto()
    EVER = auto()  # any row that is or was


class Reach(IntEnum):
    """Which rows a join looks at. A search for one derivation mostly succeeds with few."""

    AT_HAND = 0
    OWN_PAGES = 1  # those by the first column, such as an individual's outgoing edges
    PAGES = 2
    ALL = 3


class Request(NamedTuple):
    """For the rows that have certain values in the columns."""

    table: "Table"
    columns: Columns
    is_page: bool


def picker(places: Sequence[int]) -> Callable[[Row], Row]:
    """
    >>> picker([])((4, 5)), picker([1])((4, 5)), picker([1, 0])((4, 5))
    ((), (5,), (5, 4))
    """
    if len(places) > 1:
        return itemgetter(*places)
    return itemgetter(slice(places[0], places[0] + 1) if places else slice(0))


class Table:
    """Rows are fetched by the *page*: all that have one value in an *anchor* column.

    An anchor holds an individual or the like, so that pages are short. A hub's page is cut short,
    property by property, and its other rows are fetched only if a join comes to need them.
    """

    def __init__(
        self, relation: Relation, source: str | None, first_new: Mapping[str, int]
    ) -> None:
        """`source` is SQL, or None if the store has no rows. It has no id from `first_new` on."""
        names = [column.rstrip(digits) for column in relation.columns]
        self.relation = relation
        self.source = source
        self.is_whole = source is None
        self.anchors = {place for place, name in enumerate(names) if name in _ANCHORS}
        self.group = next((n for n, name in enumerate(names) if name in ("property", "p")), None)
        self.stored: dict[Row, int] = {}  # with their stamps, as are the live ones
        self.live: dict[Row, int] = {}
        self.rowids: dict[Row, int] = {}
        self.log: list[Row] = []  # each row as it came or went
        self.last_added = 0
        self._seen: dict[Row, int] = {}
        self._first_new = {n: first_new[name] for n, name in enumerate(names) if name in first_new}
        self._indexes: dict[Columns, tuple[Callable[[Row], Row], dict[Row, list[Row]]]] = {}
        self._pages: dict[int, dict[int, set[int]]] = defaultdict(dict)  # with the groups cut short
        self._fetched: dict[Columns, set[Row]] = defaultdict(set)

    @property
    def is_empty(self) -> bool:
        return self.is_whole and not self._seen

    def rows(self, era: Era) -> Mapping[Row, int]:
        return self.live if era is Era.NOW else self.stored if era is Era.BEFORE else self._seen

    def index(self, columns: Columns) -> Mapping[Row, Sequence[Row]]:
        """The rows of every era."""
        if columns not in self._indexes:
            key, index = self._indexes[columns] = picker(columns), defaultdict(list)
            for row in self._seen:
                index[key(row)].append(row)
        return self._indexes[columns][1]

    def gained(self) -> set[Row]:
        return {row for row in self.log if row in self.live and row not in self.stored}

    def lost(self) -> set[Row]:
        return {row for row in self.log if row in self.stored and row not in self.live}

    def put(self, rows: Iterable[Row], stamp: int) -> None:
        """Like `drop`, for rows of which it is known whether the store has them."""
        new = dict.fromkeys((row for row in rows if row not in self.live), stamp)
        self._notice([row for row in new if row not in self._seen])
        self.live.update(new)
        self.log += new
        self.last_added = stamp if new else self.last_added

    def drop(self, rows: Iterable[Row]) -> None:
        self.log += [row for row in rows if self.live.pop(row, None) is not None]

    def load(self, found: Iterable[Row]) -> None:
        """Take in rows of the store, each followed by its stamp and its rowid."""
        new = []
        for *columns, stamp, rowid in found:
            if (row := tuple(columns)) not in self.stored:
                self.stored[row] = self.live[row] = stamp
                self.rowids[row] = rowid
                new.append(row)
        self._notice(new)

    def has_page(self, column: int, value: int) -> bool:
        return value in self._pages[column] or abs(value) >= self._first_new.get(column, 2**31)

    def note_pages(self, column: int, values: Iterable[int], cut: Iterable[Row]) -> None:
        pages = self._pages[column]
        pages.update((value, set()) for value in values)
        for row in cut:
            pages[row[column]].add(0 if self.group is None else row[self.group])

    def note_fetched(self, columns: Columns, keys: Iterable[Row]) -> None:
        self._fetched[columns].update(keys)

    def lacks(
        self, columns: Columns, keys: Iterable[Row], reach: Reach
    ) -> Iterator[tuple[Request, Row]]:
        """What to fetch next for these keys."""
        anchors = [(n, column) for n, column in enumerate(columns) if column in self.anchors]
        group = columns.index(self.group) if self.group in columns else None
        for key in set(keys).difference(self._fetched[columns]):
            if key in self.stored:
                continue
            missing = []
            for n, column in anchors:
                if not self.has_page(column, key[n]):
                    missing.append((Request(self, (column,), True), (key[n],)))
                    continue
                cut = self._pages[column].get(key[n])
                if not cut or (group is not None and key[group] not in cut):
                    break
            else:
                if missing and (reach >= Reach.PAGES or missing[0][0].columns == (0,)):
                    yield missing[0]
                elif reach is Reach.ALL:
                    yield Request(self, columns, False), key

    def _notice(self, rows: Sequence[Row]) -> None:
        self._seen.update(dict.fromkeys(rows, 0))
        for key, index in self._indexes.values():
            for row in rows:
                index[key(row)].append(row)
