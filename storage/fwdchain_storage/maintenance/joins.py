"""Rules applied to a few rows: forwards from rows that changed, and backwards from their heads."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, TypeAlias

from fwdchain_compilers.datalog.syntax import Atom, Rule, Term, Variable
from fwdchain_compilers.graphs import successors
from fwdchain_storage.maintenance.table import Columns, Era, Reach, Row, Table, picker
from fwdchain_storage.maintenance.workspace import Task, Workspace

Rows: TypeAlias = dict[Table, set[Row]]

_ANY_AGE, _ABSENT = 2**32, 2**33  # above every stamp


class _Pattern(NamedTuple):
    table: Table
    terms: tuple[Term, ...]


@dataclass(frozen=True, eq=False)
class _Bound:
    """A rule with its tables."""

    rule: Rule
    head: _Pattern
    body: tuple[_Pattern, ...]
    absent: tuple[_Pattern, ...]


class _Step(NamedTuple):
    table: Table
    columns: Columns  # those that are known before the step
    key: Callable[[Row], Row]  # their values, from a binding
    extension: Callable[[Row], Row]  # the variables that it binds, from a row
    repeats: list[tuple[int, int]]  # columns that hold one such variable


class _Plan:
    """An order for the joins. A binding is a tuple: an age limit, the constants, the variables."""

    def __init__(self, rule: _Bound, start: _Pattern, workspace: Workspace) -> None:
        count = self._count = rule.rule.count
        terms = [t for pattern in (rule.head, *rule.body, *rule.absent) for t in pattern.terms]
        terms += [count.at_least] if count else []
        constants = list(dict.fromkeys(t for t in terms if not isinstance(t, Variable)))
        self.constants = tuple(map(workspace.encode, constants))
        self._slots: dict[Term, int] = {term: slot for slot, term in enumerate(constants, 1)}
        self.start = self._step(start)
        self.steps = []
        rest = [pattern for pattern in rule.body if pattern is not start]
        while rest:
            rest.sort(key=self._fan_out)
            self.steps.append(self._step(rest.pop(0)))
        self.absent = [self._step(pattern, binds=False) for pattern in rule.absent]
        self.head = self._values(rule.head.terms)

    def numerous(self, bindings: list[Row]) -> list[Row]:
        """Those that meet the rule's count, if it has one."""
        if not (count := self._count):
            return bindings
        group, value = self._values((count.at_least, *count.per)), self._values([count.counted])
        values = successors((group(each), value(each)) for each in bindings)
        enough = {key for key, seen in values.items() if len(set(seen)) >= key[0]}
        return [each for each in bindings if group(each) in enough]

    def _values(self, terms: Iterable[Term]) -> Callable[[Row], Row]:
        return picker([self._slots[term] for term in terms])

    def _known(self, pattern: _Pattern) -> Columns:
        return tuple(place for place, term in enumerate(pattern.terms) if term in self._slots)

    def _fan_out(self, pattern: _Pattern) -> float:
        """The rows for each binding; a guess, unless all of the table is at hand."""
        table, known = pattern.table, self._known(pattern)
        if len(known) == len(pattern.terms):
            return 0 if table.is_whole else 0.5
        if table.is_whole:
            return len(table.rows(Era.EVER)) / max(len(table.index(known)), 1)
        if table.anchors.isdisjoint(known):
            return 2**20 if known else math.inf
        return 2 if len(table.anchors) == len(pattern.terms) else 8  # most have a single name

    def _step(self, pattern: _Pattern, *, binds: bool = True) -> _Step:
        known = self._known(pattern)
        key = self._values(pattern.terms[place] for place in known)
        new = successors((term, n) for n, term in enumerate(pattern.terms) if n not in known)
        for term in new if binds else ():
            self._slots[term] = len(self._slots) + 1
        repeats = [(first, other) for first, *others in new.values() for other in others]
        return _Step(pattern.table, known, key, picker([at[0] for at in new.values()]), repeats)


class Joins:
    """The rules of one scope."""

    def __init__(self, workspace: Workspace, scope: str, rules: Iterable[Rule]) -> None:
        def pattern(atom: Atom) -> _Pattern:
            relation = atom.relation
            return _Pattern(workspace.table(relation.within(relation.scope or scope)), atom.terms)

        self._workspace = workspace
        self._rules = [
            _Bound(r, pattern(r.head), tuple(map(pattern, r.body)), tuple(map(pattern, r.absent)))
            for r in rules
        ]
        self.heads = {rule.head.table for rule in self._rules}
        self.inputs = {each.table for rule in self._rules for each in (*rule.body, *rule.absent)}
        self._plan = cache(self._make_plan)

    def consequences(
        self,
        present: Mapping[Table, Collection[Row]],
        absent: Mapping[Table, Collection[Row]],
        era: Era,
    ) -> Rows:
        """The heads that follow from one of the rows being present, or one being absent.

        Counts and negation mean nothing across eras, so `Era.EVER` takes them to hold.
        """
        found: Rows = defaultdict(set)
        counted: Rows = defaultdict(set)

        def follow(rule: _Bound, place: int, rows: Collection[Row]) -> Task[None]:
            plan = self._plan(rule, place)
            bindings, _ = yield from self._join(plan, dict.fromkeys(rows, _ANY_AGE), era, Reach.ALL)
            heads = counted if rule.rule.count and era is not Era.EVER else found
            heads[rule.head.table].update(map(plan.head, bindings))

        self._workspace.run(
            follow(rule, place, rows)
            for rule in self._rules
            for place, each in enumerate((*rule.body, *rule.absent))
            if (rows := (present if place < len(rule.body) else absent).get(each.table))
            and not any(other.table.is_empty for other in rule.body if other is not each)
        )
        for table, rows in self.derivable(counted, era).items():
            found[table] |= rows
        return {table: rows for table, rows in found.items() if rows}

    def derivable(
        self, goals: Mapping[Table, Collection[Row]], era: Era, *, from_older: bool = False
    ) -> Rows:
        """The goals that one rule derives. `from_older` allows it only heads with lower stamps."""
        if not any(goals.values()):
            return defaultdict(set)
        found: Rows = defaultdict(set)
        unfinished = [rule for rule in self._rules if not any(p.table.is_empty for p in rule.body)]

        def prove(rule: _Bound, ages: Mapping[Row, int], reach: Reach) -> Task[None]:
            plan = self._plan(rule, None)
            bindings, saw_all = yield from self._join(plan, ages, era, reach)
            found[rule.head.table].update(map(plan.head, plan.numerous(bindings)))
            if not saw_all:
                unfinished.append(rule)

        for reach in Reach:
            open_goals = {
                table: {row: table.live[row] if from_older else _ANY_AGE for row in rest}
                for table, rows in goals.items()
                if (rest := set(rows) - found[table])
            }
            rules, unfinished = unfinished, []
            self._workspace.run(
                prove(rule, ages, reach)
                for rule in rules
                if (ages := open_goals.get(rule.head.table))
            )
        return found

    def gained(self) -> Rows:
        """The heads that follow now and did not before, for rules whose heads are not stored."""
        came, went = self.net_changes()
        return self.underivable(self.consequences(came, went, Era.NOW), Era.BEFORE)

    def lost(self) -> Rows:
        came, went = self.net_changes()
        return self.underivable(self.consequences(went, came, Era.BEFORE), Era.NOW)

    def net_changes(self) -> tuple[Rows, Rows]:
        changed = [table for table in self.inputs if table.log]
        return {t: t.gained() for t in changed}, {t: t.lost() for t in changed}

    def underivable(self, goals: Rows, era: Era) -> Rows:
        proved = self.derivable(goals, era)
        return defaultdict(set, {table: rows - proved[table] for table, rows in goals.items()})

    def _make_plan(self, rule: _Bound, place: int | None) -> _Plan:
        """From the head, or from one atom: the body's come first, then the negated ones."""
        if place is None or place < len(rule.body):
            return _Plan(rule, rule.head if place is None else rule.body[place], self._workspace)
        table, terms = rule.absent[place - len(rule.body)]
        shared = {term for pattern in rule.body for term in pattern.terms}
        apart = (  # the negation is tested again, for every value of its own variables
            Variable(f"_{n}") if isinstance(term, Variable) and term not in shared else term
            for n, term in enumerate(terms)
        )
        return _Plan(rule, _Pattern(table, tuple(apart)), self._workspace)

    def _join(
        self, plan: _Plan, ages: Mapping[Row, int], era: Era, reach: Reach
    ) -> Task[tuple[list[Row], bool]]:
        """The bindings of the body, and whether no further reach could give more."""
        saw_all = True
        start, workspace = plan.start, self._workspace
        known, expected = picker(start.columns), start.key((0, *plan.constants))
        bindings = [
            (age, *plan.constants, *start.extension(row))
            for row, age in ages.items()
            if known(row) == expected and _agrees(row, start.repeats)
        ]
        workspace.spend(len(bindings) // 4)
        for step in plan.steps:
            if not bindings:
                break
            keys = list(map(step.key, bindings))
            yield from workspace.need(step.table, step.columns, keys, reach)
            if saw_all and reach < Reach.ALL and not step.table.is_whole:
                saw_all = not any(step.table.lacks(step.columns, keys, Reach.ALL))
            bindings = self._extend(step, bindings, keys, era)
        for step in plan.absent if era is not Era.EVER else ():
            if not step.table.is_empty:
                keys = list(map(step.key, bindings))
                yield from workspace.need(step.table, step.columns, keys)
                index, visible = step.table.index(step.columns), step.table.rows(era)
                bindings = [
                    binding
                    for binding, key in zip(bindings, keys, strict=True)
                    if not any(
                        r in visible and _agrees(r, step.repeats) for r in index.get(key, ())
                    )
                ]
        return bindings, saw_all

    def _extend(self, step: _Step, bindings: list[Row], keys: list[Row], era: Era) -> list[Row]:
        matches = list(map(step.table.index(step.columns).get, keys))
        self._workspace.spend(sum(map(len, filter(None, matches))))
        stamp, extension, repeats = step.table.rows(era).get, step.extension, step.repeats
        is_derived = step.table in self.heads
        return [
            binding + extension(row)
            for binding, rows in zip(bindings, matches, strict=True)
            for row in rows or ()
            if stamp(row, _ABSENT) < (binding[0] if is_derived else _ANY_AGE)
            and (not repeats or _agrees(row, repeats))
        ]


def _agrees(row: Row, repeats: Sequence[tuple[int, int]]) -> bool:
    return all(row[first] == row[other] for first, other in repeats)
