"""The rows that the completeness check reads: about the T-box, and about each outcome."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache

from fwdchain_compilers.datalog.syntax import Atom
from fwdchain_compilers.normal import clauses as cl
from fwdchain_compilers.normal.clauses import digest, fresh_name, union_name
from fwdchain_compilers.owl.expressions import Literal
from fwdchain_compilers.programs import check
from fwdchain_compilers.programs.closure import range_name
from fwdchain_compilers.reasoning.demands import Demands, Outcome
from fwdchain_compilers.reasoning.interface import Interface


def interface_rows(interface: Interface) -> Iterator[Atom]:
    yield from (check.IN_BUNDLE.row(bundle, role) for role, bundle in interface.bundles.items())
    yield from (check.VALUE_IN_BUNDLE(bundle, p) for p, bundle in interface.data_bundles.items())
    yield from map(check.FRAGILE, interface.fragile)
    yield from map(check.WANTED, interface.wanted_roles)
    yield from map(check.WOVEN, interface.woven)
    yield from map(check.HUB, sorted(interface.nominals)[:1])
    for key in interface.form.of(cl.Key):
        name = _name(key)
        yield check.IS_KEY(name)
        yield from (check.IN_BUNDLE.row(name, role) for role in key.roles)
        yield from (check.VALUE_IN_BUNDLE(name, property) for property in key.properties)
        if key.properties:
            yield check.FIRST_VALUE_OF_KEY(name, key.properties[0])
        else:
            yield check.FIRST_OF_KEY.row(name, key.roles[0])


@dataclass
class Assignment:
    """Who has which outcome, in one round of the check."""

    by_profile: Mapping[int, Outcome]
    own: dict[int, Outcome] = field(default_factory=dict)
    besides: set[tuple[int, int, Outcome]] = field(default_factory=set)  # a host, and its guest
    by_absorber: dict[int, Outcome] = field(default_factory=dict)

    def outcomes(self) -> set[Outcome]:
        parts = self.by_profile, self.own, self.by_absorber
        return {outcome for _, _, outcome in self.besides}.union(*(p.values() for p in parts))


class Numbering:
    """Gives each outcome a number, and collects the rows that describe the new ones."""

    def __init__(
        self, interface: Interface, unused: Iterator[int], known: Mapping[str, int] = {}
    ) -> None:
        """`known` has the numbers that the store has rows for, as `by_content` gave them."""
        self._interface = interface
        self._unused = unused
        self._known = known
        self._numbers: dict[Outcome | Demands, int] = {}
        self._new: dict[int, list[Atom]] = {}
        self._rows: list[Atom] = []

    def __getitem__(self, item: Outcome | Demands) -> int:
        if (number := self._numbers.get(item)) is None:
            number = next(self._unused)
            rows = list(self._describe(item, number))
            if self._known and (key := _content(rows)) in self._known:
                number = self._known[key]
            else:
                self._new[number] = rows
                self._rows += rows
            self._numbers[item] = number
        return number

    def take_rows(self) -> list[Atom]:
        rows, self._rows = self._rows, []
        return rows

    def by_content(self) -> dict[str, int]:
        """The new numbers."""
        return {_content(rows): number for number, rows in self._new.items()}

    def _describe(self, item: Outcome | Demands, number: int) -> Iterator[Atom]:
        if isinstance(item, Demands):
            yield from (check.CONTACT(number, name, self[its]) for name, its in item.contacts)
            yield from _demand_rows(self._interface, item, number)
            return
        yield from (check.HAS(number, self[demands]) for demands in item.demands if demands)
        yield from (check.UNIONS(number, union_name(names)) for names in item.disjunctions)
        if item.doubt:
            yield check.REASON(number, Literal(item.doubt))


def _content(rows: list[Atom]) -> str:
    """Each row starts with the number that it describes."""
    return digest(sorted({repr((row.relation.name, row.terms[1:])) for row in rows}))


def _demand_rows(interface: Interface, demands: Demands, number: int) -> Iterator[Atom]:
    flags = {
        demands.stance.value: True,
        check.IS_ANCHORED: demands.anchored,
        check.DISTURBED: demands.disturbed,
        check.RESTLESS: demands.restless,
        check.WEAVES: demands.weaves,
    }
    yield from (check.FLAG(number, flag) for flag, is_set in flags.items() if is_set)
    yield from (check.PUSHES.row(number, push.role, push.filler) for push in demands.pushes)
    yield from (check.TIES(number, bundle) for bundle in demands.ties)
    yield from (check.KEYS(number, _name(key)) for key in demands.keys)
    yield from (check.RELIES(number, _name(need)) for need in demands.reliance)
    yield from (check.INVITES(number, nominal) for nominal in demands.invited)
    yield from (check.TOUCHES.row(number, ~role, nominal) for role, nominal in demands.touches)
    for limit in demands.limits:
        yield check.LIMITS.row(number, limit.role, limit.count + 1, interface.bundles[limit.role])
    for need in demands.needs | demands.reliance:
        name = _name(need)
        if isinstance(need, cl.DataMinimum):
            yield check.NEEDS_VALUE(number, name, need.property, range_name(need.range), need.count)
            yield check.NEED_IN(number, name, interface.data_bundles[need.property])
            continue
        yield check.NEEDS.row(number, name, need.role, need.filler, need.count)
        if need.count > 1:
            yield check.NEEDS_APART.row(number, need.role)
        if need in demands.needs:
            yield check.NEED_IN(number, name, interface.bundles[need.role])


@cache
def _name(clause: cl.Clause) -> str:
    return fresh_name("clause", clause)
