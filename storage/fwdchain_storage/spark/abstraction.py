"""The A-box as the driver gets to see it: each distinct profile, and each distinct island shape.

The executors cut out the units and give each a key, which is equal only for units that are alike,
place by place. The driver gets one unit for each key, whose individuals are *proxies* with negative
numbers. Whatever it then says of a unit's proxies is said of every unit with that key.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from fwdchain_compilers.datalog.syntax import Atom, Relation, Rule
from fwdchain_compilers.graphs import successors
from fwdchain_compilers.normal.clauses import digest
from fwdchain_compilers.owl.expressions import DataRange, Literal
from fwdchain_compilers.programs import check, literals
from fwdchain_compilers.programs.facts import DOUBT
from fwdchain_compilers.reasoning.interface import Interface
from fwdchain_compilers.reasoning.reasoner import Edge
from fwdchain_compilers.reasoning.shapes import Island, Unit, shape_of, units
from fwdchain_storage.abstraction import Profiles, WholeABox, units_in, with_reasons
from fwdchain_storage.database import integer_rows, integers
from fwdchain_storage.spark.database import ClusterDatabase
from fwdchain_storage.spark.literals import describe_there
from fwdchain_storage.tables import Scope

FEW_SHOWN = 2_000
"""So few individuals go to the driver as they are, which is quicker than to sort them out."""

_PARTS = (
    check.PRESENT,
    check.LINK,
    check.HOSTS,
    check.SHOWN_EDGE,
    check.SHOWN_DIFFERENT,
    check.SHOWN_VALUE,
    DOUBT,
)


class ClusterABox(WholeABox):
    describe = staticmethod(describe_there)

    def __init__(self, scope: Scope, rules: Sequence[Rule], interface: Interface) -> None:
        super().__init__(scope, rules, interface)
        assert isinstance(scope.database, ClusterDatabase)
        self._cluster = scope.database
        self._proxies: dict[tuple[str, int], int] = {}  # by key and place; the same in each pass
        self._doubts: dict[int, str] = {}
        self._cluster.stage("stands_for", "proxy INTEGER, unit INTEGER, x INTEGER", ())

    def holders(self, grouping: Relation, number: int) -> list[int]:
        """Absorbers are treated all alike, so one proxy does for those of a kind."""
        if grouping != check.ABSORBER:
            return super().holders(grouping, number)
        proxy = self._proxy(f"absorbers at {self.now()}", number)
        holders = f"SELECT {proxy}, x, x FROM {self._scope.table(grouping)} WHERE kind = {number}"
        self._cluster.execute(f"INSERT INTO stands_for {holders}")
        return [proxy]

    def doubts(self) -> dict[int, str]:
        """One individual for each reason. The others are added to it as they are shown."""
        query = f"SELECT min(x), reason FROM {self._scope.table(DOUBT)} GROUP BY reason"
        self._note_doubts(self._cluster.rows(query))
        return self._doubts

    def add(self, atoms: Iterable[Atom]) -> None:
        for relation, rows in self._scope.encoded(atoms).items():
            self._add_rows(relation, rows)

    def places(self, place: list[int]) -> list[list[int]]:
        if min(place, default=0) >= 0:
            return [place]
        rows = self._cluster.rows(
            f"SELECT unit, x FROM stands_for WHERE proxy IN {integers(place)}"
        )
        return list(successors((unit, x) for unit, x in rows).values())

    def _add_rows(self, relation: Relation, rows: Sequence[Sequence[int]]) -> None:
        places = relation.places
        real = [row for row in rows if not places or row[places[0]] > 0]
        self._scope.add_rows(relation, real)
        if proxied := [row for row in rows if places and row[places[0]] < 0]:
            names = [f"c{n}" for n in range(len(relation.columns))]
            shown = ", ".join(f"s{n}.x" if n in places else name for n, name in enumerate(names))
            joins = " ".join(
                f"JOIN stands_for s{n} ON s{n}.proxy = c{n} AND s{n}.unit = s{places[0]}.unit"
                for n in places
            )
            source = f"({integer_rows(proxied)}) t({', '.join(names)})"
            self._scope.add_selected(relation, f"SELECT {shown} FROM {source} {joins}")

    def _kinds(self, rows: str) -> list[tuple[int, int, list[int]]]:
        database = self._cluster
        sets = "array_to_string(list_sort(list(class)), ' ')"
        database.execute(
            f"""CREATE OR REPLACE TEMP TABLE hashed AS
                SELECT x, key, {sets} AS hash FROM ({rows}) GROUP BY x, key"""
        )
        kinds = list(enumerate(sorted(database.rows("SELECT DISTINCT key, hash FROM hashed")), 1))
        database.stage(
            "kinds", "number INTEGER, key INTEGER, hash VARCHAR", ((n, *k) for n, k in kinds)
        )
        return [(number, key, list(map(int, text.split()))) for number, (key, text) in kinds]

    def _shown_units(self, profiles: Profiles) -> list[Unit]:
        scope, database = self._scope, self._cluster
        if database.size(scope.table(check.PRESENT)) <= FEW_SHOWN:
            self._note_doubts(scope.rows(DOUBT))
            return super()._shown_units(profiles)
        self._cut_out()
        parts = """SELECT unit, part, a, b, c, value, datatype, language FROM unit_parts
                   LEFT JOIN _store.terms ON id = if(part = 5, c, NULL)"""
        if not scope.has_rows(check.SHOWN_VALUE):
            parts = "SELECT unit, part, a, b, c, '', '', '' FROM unit_parts"
        ranges = sorted(literals.all_ranges(self._interface.form), key=repr)
        kinds = {number: digest(sorted(classes)) for number, classes in profiles.items()}
        grouped = database.frame(parts).rdd.map(lambda row: (row[0], tuple(row[1:]))).groupByKey()
        seats = grouped.flatMap(partial(_seats, ranges, kinds))
        database.keep(
            "seats",
            database.spark.createDataFrame(seats, "key string, unit long, place long, x long"),
        )

        first = "SELECT min(unit) FROM seats GROUP BY key"
        chosen = database.rows(f"SELECT key, unit, place, x FROM seats WHERE unit IN ({first})")
        proxies = {(unit, x): self._proxy(key, place) for key, unit, place, x in sorted(chosen)}
        rows = ((key, place, proxies[unit, x]) for key, unit, place, x in chosen)
        database.stage("proxies", "key VARCHAR, place INTEGER, proxy INTEGER", rows)
        database.execute(
            """CREATE OR REPLACE TEMP TABLE stands_for AS
               SELECT proxy, unit, x FROM seats JOIN proxies USING (key, place)"""
        )
        shown: dict[Relation, list[tuple[int, ...]]] = {relation: [] for relation in _PARTS}
        for unit, part, *row in database.rows(f"FROM unit_parts WHERE unit IN ({first})"):
            relation = _PARTS[part]
            for place in relation.places:
                row[place] = proxies[unit, row[place]]
            if relation == check.SHOWN_DIFFERENT:  # a set may have members in several units
                row[:2] = unit, int(digest(row[:2]), 16)
            shown[relation].append(tuple(row[: len(relation.columns)]))
        self._note_doubts(shown[DOUBT])
        return units_in(shown.__getitem__, scope.terms, profiles)

    def _cut_out(self) -> None:
        """Fill `unit_parts` with the rows of `_PARTS`, each under the least member of its unit."""
        database = self._cluster
        present, link, hosts, edge, different, value, doubt = map(self._scope.table, _PARTS)
        database.execute(
            f"""CREATE OR REPLACE TEMP TABLE roots AS SELECT x, min(y) AS unit FROM (
                    SELECT x, least(x, y) AS y FROM {link} UNION ALL SELECT x, x FROM {hosts}
                ) GROUP BY x"""
        )
        crossing = f"""SELECT a.unit, b.unit FROM {link} l JOIN roots a ON a.x = l.x
                       JOIN roots b ON b.x = l.y WHERE a.unit > b.unit"""
        while database.equate([crossing]):
            database.execute(
                """CREATE OR REPLACE TEMP TABLE roots AS SELECT x, coalesce(new, unit) AS unit
                   FROM roots LEFT JOIN merges ON old = unit"""
            )
        database.execute(
            f"""CREATE OR REPLACE TEMP TABLE unit_parts AS WITH
                links AS (SELECT unit, x, y FROM roots JOIN {link} USING (x)),
                visits AS (SELECT unit, x, y FROM roots JOIN {hosts} USING (x)),
                seated AS (SELECT unit, x FROM roots UNION SELECT unit, y FROM visits),
                pairs AS (FROM links UNION FROM visits UNION SELECT unit, y, x FROM visits
                          UNION SELECT unit, x, x FROM seated)
                SELECT unit, 0 AS part, x AS a, profile AS b, 0 AS c
                FROM seated JOIN {present} USING (x)
                UNION ALL SELECT unit, 1, x, y, 0 FROM links
                UNION ALL SELECT unit, 2, x, y, 0 FROM visits
                UNION ALL SELECT unit, 3, x, property, y FROM pairs JOIN {edge} USING (x, y)
                UNION ALL SELECT unit, 4, "set", part, x FROM seated JOIN {different} USING (x)
                UNION ALL SELECT unit, 5, x, property, value FROM seated JOIN {value} USING (x)
                UNION ALL SELECT unit, 6, x, reason, 0 FROM roots JOIN {doubt} USING (x)"""
        )

    def _note_doubts(self, rows: Sequence[tuple[int, ...]]) -> None:
        self._doubts.update((x, why) for why, x in with_reasons(self._scope.terms, rows))

    def _proxy(self, key: str, place: int) -> int:
        return self._proxies.setdefault((key, place), -1 - len(self._proxies))


def _seats(
    ranges: Collection[DataRange],
    kinds: Mapping[int, str],
    group: tuple[int, Iterable[tuple[Any, ...]]],
) -> Iterator[tuple[str, int, int, int]]:
    """On an executor: one unit's key, and the place of each of its individuals.

    A profile goes by its digest in `kinds`, since its number may be another's in the next pass.
    """
    number, rows = group
    parts = successors((part, row) for part, *row in rows)
    present, links, visits, edges, different, values, doubts = (
        parts.get(n, []) for n in range(len(_PARTS))
    )
    whole = Island(
        classes={x: frozenset([kinds[profile]]) for x, profile, *_ in present},
        edges=[Edge(x, str(property), y) for x, property, y, *_ in edges],
        different=list(successors((tuple(row[:2]), row[2]) for row in different).values()),
        values=[(x, str(property), Literal(*literal)) for x, property, _, *literal in values],
    )
    pairs = [[(x, y) for x, y, *_ in each] for each in (links, visits)]
    (unit,) = units(whole, *pairs)
    shape = shape_of(unit.party or unit.island, partial(literals.kind, ranges=ranges))
    place = {x: n for n, x in enumerate(shape.members)}
    ties = [sorted((place[x], place[y]) for x, y in each) for each in pairs]
    key = digest((shape.digest, ties, sorted((place[x], reason) for x, reason, *_ in doubts)))
    return ((key, number, n, x) for x, n in place.items())
