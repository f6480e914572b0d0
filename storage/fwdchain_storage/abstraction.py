"""The A-box as the reasoner gets to see it: profiles, islands and guests."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from fwdchain_compilers.datalog.syntax import Atom, Relation, Rule
from fwdchain_compilers.graphs import successors
from fwdchain_compilers.owl.expressions import Literal
from fwdchain_compilers.programs import check, closure, existentials
from fwdchain_compilers.programs.check_rows import Assignment, Numbering
from fwdchain_compilers.programs.facts import ALIAS, CLASH, DOUBT, EDGE, PROFILE, SAME, TYPE
from fwdchain_compilers.reasoning.interface import Interface
from fwdchain_compilers.reasoning.reasoner import Edge
from fwdchain_compilers.reasoning.shapes import Island, Unit, units
from fwdchain_storage import assertions
from fwdchain_storage.database import integers
from fwdchain_storage.fixpoint import Fixpoint
from fwdchain_storage.literals import describe_here
from fwdchain_storage.profiles import ProfileBook
from fwdchain_storage.tables import Scope
from fwdchain_storage.terms import Terms

Profiles = dict[int, frozenset[str]]


@dataclass(frozen=True)
class Absorber:
    """The individuals of one profile that must make room for the same classes."""

    number: int
    profile: int
    pushed: frozenset[str]


class WholeABox:
    """All of a scope's individuals, worked on in SQL. `refinement.Facts` says what it does."""

    describe = staticmethod(describe_here)

    def __init__(self, scope: Scope, rules: Sequence[Rule], interface: Interface) -> None:
        self._scope = scope
        self._rules = Fixpoint(scope, rules)
        self._interface = interface
        self.book = ProfileBook(scope.name)

    def add(self, atoms: Iterable[Atom]) -> None:
        self._scope.add(atoms)

    def now(self) -> int:
        return next(self._scope.tables.clock)

    def changed_since(self, step: int, *relations: Relation) -> bool:
        return self._scope.changed_since(step, *relations)

    def has_new_profiles(self, step: int) -> bool:
        return self.changed_since(step, TYPE, EDGE, SAME)

    def profiles(self) -> Profiles:
        self._rules.run()
        rows = f"SELECT x, 0 AS key, class FROM {self._scope.table(TYPE)}"
        profiles = {number: classes for number, _, classes in self._group(rows, PROFILE)}
        self.book.renumber(profiles)
        return profiles

    def wanting(self, profiles: Profiles) -> dict[int, frozenset[str]]:
        scope = self._scope
        for stratum in existentials.STRATA:
            Fixpoint(scope, stratum).run()
        rows = scope.rows(existentials.WANTING)
        scope.clear([existentials.FILLED, existentials.WANTING])
        names = scope.terms.names(guard for _, guard in rows)
        found = successors((profile, names[guard]) for profile, guard in rows)
        return {n: self.book.wanting(classes, found.get(n, ())) for n, classes in profiles.items()}

    def holders(self, grouping: Relation, number: int) -> list[int]:
        table, column = self._scope.table(grouping), grouping.columns[1]
        rows = self._scope.database.rows(f'SELECT x FROM {table} WHERE "{column}" = {number}')
        return [x for (x,) in rows]

    def places(self, place: list[int]) -> list[list[int]]:
        """The groups of individuals that some members of a unit stand for."""
        return [place]

    def clashes(self) -> dict[str, list[int]]:
        return successors(with_reasons(self._scope.terms, self._scope.rows(CLASH)))

    def doubts(self) -> dict[int, str]:
        return {x: why for why, x in with_reasons(self._scope.terms, self._scope.rows(DOUBT))}

    def doubt_everyone(self, reason: str) -> None:
        assertions.doubt_everyone(self._scope, reason)

    def learn(self, rows: Sequence[Atom]) -> None:
        self._scope.clear([closure.ENTAILS, closure.ENTAILS_LOOP])
        self._scope.add(rows)
        Fixpoint(self._scope, closure.PROFILE_RULES).run()

    def units(self, profiles: Profiles) -> list[Unit]:
        scope, rules = self._scope, (*check.STANDING, *check.CONTENTS)
        Fixpoint(scope, check.LINKING).run()
        scope.clear(rule.head.relation for rule in rules)
        Fixpoint(scope, rules).run()
        return self._shown_units(profiles)

    def absorbers(self) -> list[Absorber]:
        scope = self._scope
        if not scope.has_rows(check.ABSORBS):
            return []
        rows = f"""SELECT x, profile AS key, class FROM {scope.table(check.ABSORBS)}
                   JOIN {scope.table(PROFILE)} USING (x)
                   ANTI JOIN {scope.table(check.RIGID)} USING (x)"""
        return [Absorber(*row) for row in self._group(rows, check.ABSORBER)]

    def check(self, given: Assignment) -> None:
        scope = self._scope
        numbers = self.book.numbering = Numbering(self._interface, scope.tables.clock)
        scope.clear(check.SCRATCH)
        by_profile = {profile: outcome for profile, outcome in given.by_profile.items() if outcome}
        for relation, outcomes in (
            (check.BY_PROFILE, by_profile),
            (check.OWN, given.own),
            (check.BY_ABSORBER, given.by_absorber),
        ):
            self._add_rows(relation, [(key, numbers[each]) for key, each in outcomes.items()])
        self._add_rows(check.BESIDES, [(x, y, numbers[each]) for x, y, each in given.besides])
        scope.add(numbers.take_rows())
        for stratum in check.CHECK:
            Fixpoint(scope, stratum).run()

    def conclude(self) -> None:
        Fixpoint(self._scope, check.CONCLUSIONS).run()
        shown = (rule.head.relation for rule in check.CONTENTS)
        self._scope.clear([*shown, closure.ENTAILS, closure.ENTAILS_LOOP])  # no sync keeps them up

    def _add_rows(self, relation: Relation, rows: Sequence[Sequence[int]]) -> None:
        self._scope.add_rows(relation, rows)

    def _shown_units(self, profiles: Profiles) -> list[Unit]:
        return units_in(self._scope.rows, self._scope.terms, profiles)

    def _group(self, rows: str, into: Relation) -> list[tuple[int, int, frozenset[str]]]:
        """Number the kinds of individual in rows (x, key, class), by key and set of classes."""
        scope, kinds = self._scope, self._kinds(rows)
        scope.clear([into])
        members = "SELECT x, number FROM hashed JOIN kinds USING (key, hash)"
        scope.add_selected(into, members, distinct=True)
        scope.database.execute("DROP TABLE hashed; DROP TABLE kinds")
        names = scope.terms.names(each for _, _, classes in kinds for each in classes)
        return [(number, key, frozenset(names[each] for each in ids)) for number, key, ids in kinds]

    def _kinds(self, rows: str) -> list[tuple[int, int, list[int]]]:
        """A set of classes is known by the XOR of their hashes, which spills as no list can."""
        database = self._scope.database
        hashes = f"SELECT class, md5_number(class::VARCHAR) AS hash FROM ({rows}) GROUP BY class"
        database.execute(
            f"""CREATE OR REPLACE TEMP TABLE hashed AS SELECT x, key, bit_xor(hash) AS hash
                FROM ({rows}) JOIN ({hashes}) USING (class) GROUP BY x, key;
                CREATE OR REPLACE TEMP TABLE kinds AS SELECT row_number() OVER () AS number, *
                FROM (SELECT key, hash, min(x) AS example FROM hashed GROUP BY key, hash)"""
        )
        return database.rows(
            f"""SELECT number, kinds.key, list(class) FROM kinds JOIN ({rows}) ON x = example
                GROUP BY ALL ORDER BY number"""
        )


def units_in(
    rows: Callable[[Relation], Iterable[tuple[int, ...]]], terms: Terms, profiles: Profiles
) -> list[Unit]:
    """From the links, the visits, and what `check.CONTENTS` derives from them."""

    def pairs(relation: Relation) -> list[tuple[int, int]]:
        return sorted((first, second) for first, second in rows(relation))

    edges, values = list(rows(check.SHOWN_EDGE)), list(rows(check.SHOWN_VALUE))
    names = terms.names(property for _, property, _ in (*edges, *values))
    literals = terms.lookup(value for _, _, value in values)
    sets = successors((row[:2], row[2]) for row in sorted(rows(check.SHOWN_DIFFERENT)))
    whole = Island(
        classes={x: profiles[number] for x, number in rows(check.PRESENT)},
        edges=[Edge(x, names[property], y) for x, property, y in edges],
        different=list(sets.values()),
        values=[(x, names[p], v) for x, p, n in values if isinstance(v := literals[n], Literal)],
    )
    return list(units(whole, pairs(check.LINK), pairs(check.HOSTS)))


def with_reasons(terms: Terms, rows: Sequence[tuple[int, ...]]) -> list[tuple[str, int]]:
    reasons = terms.names(reason for _, reason in rows)
    return [(reasons[reason], x) for x, reason in rows]


def doubt_reasons(scope: Scope) -> list[str]:
    rows = scope.database.rows(f"SELECT DISTINCT reason FROM {scope.table(DOUBT)}")
    return list(scope.terms.names(reason for (reason,) in rows).values())


def names_of(scope: Scope, representatives: Iterable[int]) -> dict[int, list[str]]:
    """Every name of each individual, sorted."""
    rows = scope.database.rows(
        f"""SELECT x, value FROM {scope.table(ALIAS)} JOIN _store.terms ON id = name
            WHERE x IN {integers(representatives)} ORDER BY value"""
    )
    return successors((x, name) for x, name in rows)
