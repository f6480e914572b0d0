"""The rows that the completeness check reads: about the T-box, and about each outcome."""

from collections.abc import Iterator, Mapping
from functools import cache

from fwdchain_compilers.datalog.syntax import Atom
from fwdchain_compilers.normal import clauses as cl
from fwdchain_compilers.normal.clauses import fresh_name, union_name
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


def outcome_rows(interface: Interface, outcomes: Mapping[Outcome, int]) -> Iterator[Atom]:
    own = {demands for outcome in outcomes for demands in outcome.demands if demands}
    kinds = own.union(theirs for demands in own for _, theirs in demands.contacts)
    numbers = {demands: number for number, demands in enumerate(kinds)}
    for outcome, number in outcomes.items():
        yield from (check.HAS(number, numbers[demands]) for demands in outcome.demands if demands)
        yield from (check.UNIONS(number, union_name(names)) for names in outcome.disjunctions)
        if outcome.doubt:
            yield check.REASON(number, Literal(outcome.doubt))
    for demands, number in numbers.items():
        yield from (check.CONTACT(number, name, numbers[its]) for name, its in demands.contacts)
        yield from _demand_rows(interface, demands, number)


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
