"""Triple patterns over `instances`, `relations` and `attributes`, as one join of integers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from fwdchain_compilers.graphs import successors
from fwdchain_compilers.owl.expressions import Literal
from fwdchain_compilers.owl.vocabulary import THING, TYPE
from fwdchain_storage.terms import Term, columns_of, term_of


@dataclass(frozen=True, slots=True)
class Variable:
    name: str


Pattern: TypeAlias = tuple[Term | Variable, Term | Variable, Term | Variable]
Row: TypeAlias = tuple[Any, ...]


class Count(NamedTuple):
    of_distinct: Variable | None = None  # or else of the solutions


@dataclass(frozen=True)
class Selection:
    patterns: tuple[Pattern, ...]
    variables: tuple[Variable, ...]  # each is in a pattern
    counts: tuple[Count, ...] = ()  # for each combination of the variables' values
    distinct: bool = False
    offset: int = 0
    limit: int | None = None


class Solutions(NamedTuple):
    """A name is one column, and what may be a literal is three: as in `_store.terms`."""

    widths: list[int]  # for each variable; the counts follow
    rows: Iterator[Row]


class _Table(NamedTuple):
    name: str
    subject: str
    object: str
    has_literals: bool = False


_TYPES = _Table("type", "x", "class")
_TABLES = (
    _Table("edge", "x", "y"),
    _Table("mention", "name", "object"),
    _Table("attribute", "x", "literal", has_literals=True),
    _Table("note", "name", "literal", has_literals=True),
)
_HIDDEN = "(SELECT id FROM _store.terms WHERE value ^@ '#' AND id > 0)"


class Facts:
    """It keeps what it learns about the tables, so the store must not change under it."""

    def __init__(self, run: Callable[[str, Sequence[object]], Iterator[Row]]) -> None:
        self._run = run

    def select(self, selection: Selection, *, values_only: bool = False) -> Solutions:
        """With `values_only`, a literal is only its text."""
        ids = self._ids([t for each in selection.patterns for t in each])
        sources, conditions = [], []
        columns: dict[Variable, str] = {}
        names: set[Variable] = set()
        for number, pattern in enumerate(selection.patterns):
            tables = self._tables(pattern, ids)
            parts = [self._triples(table, pattern, ids) for table in tables]
            sources.append(
                f"({' UNION ALL '.join(parts) or 'SELECT 0, 0, 0 LIMIT 0'}) t{number}(s, p, o)"
            )
            for place, term in zip("spo", pattern, strict=True):
                column = f"t{number}.{place}"
                if not isinstance(term, Variable):
                    conditions.append(f"{column} = {ids.get(term, 0)}")
                    continue
                if columns.setdefault(term, column) != column:
                    conditions.append(f"{column} = {columns[term]}")
                if place != "o" or not any(table.has_literals for table in tables):
                    names.add(term)
        join = (
            f"FROM {', '.join(sources) or '(SELECT 1)'} WHERE {' AND '.join(conditions) or 'true'}"
        )
        widths = [1 if values_only or each in names else 3 for each in selection.variables]
        return Solutions(widths, self._run(_spelt(selection, join, columns, widths), ()))

    def _tables(self, pattern: Pattern, ids: dict[Term, int]) -> list[_Table]:
        """Those that can match. DuckDB orders joins badly if it must guess at a union."""
        _, predicate, value = pattern
        if isinstance(predicate, Variable):
            found = [_TYPES, *_TABLES]
        else:
            found = [_TYPES] if predicate == TYPE else self._homes.get(ids.get(predicate, 0), [])
        if isinstance(value, Variable):
            return found
        return [table for table in found if table.has_literals == isinstance(value, Literal)]

    def _triples(self, table: _Table, pattern: Pattern, ids: dict[Term, int]) -> str:
        source, ends, shown = f"_target.{table.name} f", [], ["true"]
        for alias, column in (("a", table.subject), ("b", table.object)):
            if column in ("x", "y") and self._has_merged:
                source += f" JOIN _target.alias {alias} ON {alias}.x = f.{column}"
                ends.append(f"{alias}.name")
            else:
                ends.append(f"f.{column}")
        if table.subject == "name":
            shown.append("f.name IN (SELECT name FROM _target.alias)")
        if table is _TYPES:
            shown.append(f"class <> {ids.get(THING, 0)}")
            shown += [f"class NOT IN {_HIDDEN}"] * isinstance(pattern[2], Variable)
        elif table.name == "edge" and isinstance(pattern[1], Variable):
            shown.append(f"property NOT IN {_HIDDEN}")
        predicate = ids[TYPE] if table is _TYPES else "property"
        return f"SELECT {ends[0]}, {predicate}, {ends[1]} FROM {source} WHERE {' AND '.join(shown)}"

    def _ids(self, terms: Sequence[Term | Variable]) -> dict[Term, int]:
        """The normal form's own names are not to be found."""
        constants = (t for t in (*terms, TYPE, THING) if not isinstance(t, Variable))
        values = list({columns_of(term)[0] for term in constants})
        query = f"""FROM _store.terms WHERE value IN ({", ".join("?" * len(values))})
                    AND NOT (id > 0 AND value ^@ '#')"""
        return {term_of(*columns): number for number, *columns in self._run(query, values)}

    @cached_property
    def _homes(self) -> dict[int, list[_Table]]:
        selects = (
            f"SELECT DISTINCT property, {n} FROM _target.{t.name}" for n, t in enumerate(_TABLES)
        )
        return successors((p, _TABLES[n]) for p, n in self._run(" UNION ALL ".join(selects), ()))

    @cached_property
    def _has_merged(self) -> bool:
        return bool(list(self._run("FROM _target.alias WHERE name <> x LIMIT 1", ())))


def _spelt(selection: Selection, join: str, columns: dict[Variable, str], widths: list[int]) -> str:
    """The dictionary is joined last, to the rows that are left."""
    ids = [f"{columns[each]} AS v{n}" for n, each in enumerate(selection.variables)]
    counts = [
        f"count({f'DISTINCT {columns[each]}' if each else '*'}) AS c{n}"
        for n, (each,) in enumerate(selection.counts)
    ]
    query = f"SELECT {'DISTINCT' * selection.distinct} {', '.join([*ids, *counts]) or 1} {join}"
    query += " GROUP BY ALL" * bool(counts)
    if selection.limit is not None:
        query += f" LIMIT {selection.limit}"
    if selection.offset:
        query += f" OFFSET {selection.offset}"
    shown = [
        f"n{n}.{column}"
        for n, width in enumerate(widths)
        for column in ("value", "datatype", "language")[:width]
    ]
    shown += (f"c{n}" for n in range(len(counts)))
    terms = "".join(f" JOIN _store.terms n{n} ON n{n}.id = v{n}" for n in range(len(ids)))
    return f"SELECT {', '.join(shown) or 1} FROM ({query}){terms}"
