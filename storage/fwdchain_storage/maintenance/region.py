"""The individuals whose verdicts an edit bears on, as facts for the reasoner to refine.

The store keeps everyone's outcome and all that the completeness check derived from those. Here the
region's outcomes are replaced, and the check is maintained like any other program. It is thus
still a check of the whole A-box, and an edge that fails it brings its ends into the region.
"""

from collections.abc import Iterable, Sequence

from fwdchain_compilers.datalog.syntax import Atom, Relation
from fwdchain_compilers.graphs import successors
from fwdchain_compilers.programs import check, closure, existentials
from fwdchain_compilers.programs.check_rows import Assignment, Numbering
from fwdchain_compilers.programs.facts import ALIAS, CLASH, EDGE, PROFILE, SAME, TYPE, Way
from fwdchain_compilers.programs.stating import AXIOMATIC
from fwdchain_compilers.reasoning.interface import Interface
from fwdchain_compilers.reasoning.shapes import Unit
from fwdchain_storage.abstraction import Absorber, Profiles, units_in, with_reasons
from fwdchain_storage.maintenance.closure import Closure
from fwdchain_storage.maintenance.joins import Joins
from fwdchain_storage.maintenance.literals import NewLiterals
from fwdchain_storage.maintenance.table import Era, Row, Table
from fwdchain_storage.maintenance.upkeep import Bookmark, Upkeep
from fwdchain_storage.maintenance.workspace import RebuildError, Workspace
from fwdchain_storage.profiles import ProfileBook

_UNDECIDED = "the edit leaves a question undecided"


class Region:
    """`refinement.Facts` says what the methods do. Make it once the closure has retracted."""

    def __init__(
        self, workspace: Workspace, scope: str, facts: Closure, interface: Interface
    ) -> None:
        self._workspace = workspace
        self._scope = scope
        self._facts = facts
        self._literals = NewLiterals(workspace, scope, interface.form)
        self._linking = Upkeep(workspace, scope, check.LINKING)
        self._standing = Upkeep(workspace, scope, check.STANDING)
        self._check = [Upkeep(workspace, scope, rules, check.MENDS) for rules in check.CHECK]
        self._contents = Joins(workspace, scope, check.CONTENTS)
        self._filled = Joins(workspace, scope, existentials.STRATA[0])
        self._changes = Bookmark([*facts.units.facts, *facts.units.mends, self._table(check.RIGID)])
        self._members: set[int] = set()
        self._profile_of: dict[int, int] = {}  # for the members, their guests and the nominals
        self._profiled: set[int] = set()
        self._holders: dict[Relation, dict[int, list[int]]] = {}
        self.book = ProfileBook(scope)
        self.book.read(workspace.database)
        self._numbers = Numbering(interface, workspace.clock, self.book.outcomes)
        self.book.numbering = self._numbers

    def add(self, atoms: Iterable[Atom]) -> None:
        self._workspace.add(self._workspace.encoded(self._scope, atoms))

    def now(self) -> int:
        return next(self._workspace.clock)

    def changed_since(self, step: int, *relations: Relation) -> bool:
        return any(self._table(relation).last_added > step for relation in relations)

    def has_new_profiles(self, step: int) -> bool:
        return self.changed_since(step, TYPE, EDGE, SAME) or self._grow()

    def profiles(self) -> Profiles:
        self._facts.derive()
        while self._literals.describe():
            self._facts.derive()
        nominals = self._nominals()
        unmet = {x for x, _ in self._filled.lost()[self._table(existentials.FILLED)]}
        self._members |= unmet | self._facts.units.hosts(unmet)
        self._grow()

        self._profiled = self._members | self._facts.units.guests(self._members) | nominals
        classes = self._classes(TYPE, self._profiled)
        self._profile_of = {x: self.book.number(each) for x, each in classes.items()}
        self._holders[PROFILE] = successors((n, x) for x, n in self._profile_of.items())
        self._replace(PROFILE, [(x, self._profile_of[x]) for x in self._members & classes.keys()])
        return {number: classes[x] for x, number in self._profile_of.items()}

    def wanting(self, profiles: Profiles) -> dict[int, frozenset[str]]:
        rows = (row for way in Way for row in self._table(existentials.SOME[way]).live)
        needs = successors((guard, number) for guard, _, _, number in rows)
        types = self._about(TYPE, self._profiled)
        guards: dict[Row, int] = {
            (x, need): guard for x, guard in types for need in needs.get(guard, ())
        }
        filled = self._table(existentials.FILLED)
        unmet = self._filled.underivable({filled: set(guards)}, Era.NOW)[filled]
        names = self._workspace.terms.names(needs)
        found = successors((self._profile_of[goal[0]], names[guards[goal]]) for goal in unmet)
        return {n: self.book.wanting(classes, found.get(n, ())) for n, classes in profiles.items()}

    def holders(self, grouping: Relation, number: int) -> list[int]:
        return self._holders[grouping][number]

    def clashes(self) -> dict[str, list[int]]:
        return successors(with_reasons(self._workspace.terms, list(self._table(CLASH).live)))

    def doubts(self) -> dict[int, str]:
        return {}

    def doubt_everyone(self, reason: str) -> None:
        raise RebuildError(_UNDECIDED)

    def learn(self, rows: Sequence[Atom]) -> None:
        self.add(
            TYPE(x, name) if relation == closure.ENTAILS else EDGE(x, name, x)
            for relation, (number, name) in ((row.relation, row.terms) for row in rows)
            for x in self.holders(PROFILE, self._workspace.encode(number))
        )

    def units(self, profiles: Profiles) -> list[Unit]:
        seeds = (check.LINK, check.HOSTS, check.MEMBER, check.SHOWN)
        rows = {self._table(each): set(self._about(each, self._members)) for each in seeds}
        rows |= self._contents.consequences(rows, {}, Era.NOW)
        present = self._table(check.PRESENT)
        of_each = self._contents.consequences({present: rows.get(present, ())}, {}, Era.NOW)
        for table, more in of_each.items():
            rows.setdefault(table, set()).update(more)
        return units_in(
            lambda each: rows.get(self._table(each), ()), self._workspace.terms, profiles
        )

    def absorbers(self) -> list[Absorber]:
        rigid = {x for (x,) in self._about(check.RIGID, self._members)}
        pushed = self._classes(check.ABSORBS, self._members - rigid)
        kinds = successors(((self._profile_of[x], classes), x) for x, classes in pushed.items())
        self._holders[check.ABSORBER] = dict(enumerate(kinds.values()))
        return [Absorber(number, *kind) for number, kind in enumerate(kinds)]

    def check(self, given: Assignment) -> None:
        """Each member gets outcomes of its own, since others of its profile keep the old ones."""
        if any(outcome.doubt for outcome in given.outcomes()):
            raise RebuildError(_UNDECIDED)
        numbers, profile_of = self._numbers, self._profile_of
        assigned = self._workspace.about(self._table(check.BY_PROFILE), "profile", given.by_profile)
        demanding = {profile for profile, _ in assigned}
        own = {x: given.by_profile[profile_of[x]] for x in self._members & profile_of.keys()}
        own.update(given.own)
        rows = [(x, numbers[each]) for x, each in own.items() if each or profile_of[x] in demanding]
        self._replace(check.OWN, rows)
        besides = [(x, y, numbers[each]) for x, y, each in given.besides]
        for kind, outcome in given.by_absorber.items():
            besides += [(x, x, numbers[outcome]) for x in self.holders(check.ABSORBER, kind)]
        self._replace(check.BESIDES, besides)
        self._replace(check.ABSORBER, [])
        self.add(numbers.take_rows())
        for stratum in self._check:
            stratum.update()

    def conclude(self) -> None:
        Upkeep(self._workspace, self._scope, check.CONCLUSIONS).update()

    def _grow(self) -> bool:
        """Take in whoever the latest changes bear on. Returns whether someone needs a profile."""
        units = self._facts.units
        self._linking.derive()
        self._standing.update()
        came, went = self._changes.advance()
        changed = {table: came[table] | went[table] for table in came}
        mended = {
            row[0] for table, rows in changed.items() if table not in units.facts for row in rows
        }
        before, self._members = self._members, units.members(self._members | mended)
        self._members |= units.showing(changed)
        return self._members != before or not units.guests(self._members) <= self._profiled

    def _nominals(self) -> set[int]:
        """Their classes are part of every question, and so of every verdict."""
        names = [name for name, _ in self._workspace.whole(self._table(AXIOMATIC))]
        held = self._workspace.about(self._table(ALIAS), "name", names, Era.EVER)
        holders = {x for _, x in held}
        if not holders.isdisjoint(x for x, _ in self._table(TYPE).log):
            raise RebuildError("the edit reaches the classes of an individual that an axiom names")
        return holders

    def _table(self, relation: Relation) -> Table:
        return self._workspace.table(relation.within(self._scope))

    def _about(self, relation: Relation, individuals: Iterable[int]) -> list[Row]:
        return self._workspace.about(self._table(relation), "x", individuals)

    def _classes(self, relation: Relation, individuals: set[int]) -> dict[int, frozenset[str]]:
        rows = self._about(relation, individuals)
        names = self._workspace.terms.names(name for _, name in rows)
        found = successors((x, names[name]) for x, name in rows)
        return {x: frozenset(classes) for x, classes in found.items()}

    def _replace(self, relation: Relation, rows: Sequence[Row]) -> None:
        """Of the members' rows."""
        self._workspace.replace(self._table(relation), self._about(relation, self._members), rows)
