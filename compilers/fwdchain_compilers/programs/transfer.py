"""The rules that carry the source's entailed facts over to the target."""

from collections.abc import Iterable, Iterator, Mapping
from enum import Enum

from fwdchain_compilers.datalog.syntax import Atom, Program, Row, Rule, relation, rule, variables
from fwdchain_compilers.graphs import successors
from fwdchain_compilers.operators import Bridge
from fwdchain_compilers.owl.vocabulary import LABEL
from fwdchain_compilers.programs.facts import (
    ALIAS,
    ATTRIBUTE,
    DISJUNCTION,
    DOUBT,
    EDGE,
    MENTION,
    NOTE,
    TYPE,
)

SOURCE, TARGET, BRIDGE = "source", "target", "bridge"


class PropertyKind(Enum):
    OBJECT = "object"
    DATA = "data"
    ANNOTATION = "annotation"


def can_carry(first: PropertyKind, second: PropertyKind) -> bool:
    return {first, second} != {PropertyKind.OBJECT, PropertyKind.DATA}


TRANSLATION = relation("translation source target")  # the individual correspondences, by name
MOVES = relation("moves representative target")
RECEIVED = relation("received target union")
OPTION = relation("option union class")
SHORTER = relation("shorter union longer")
REDUNDANT = relation("redundant target union")  # not minimal, given another source individual
INTO = relation("into goal class")

_INTO_PROPERTY = {
    (first, second): relation(f"{first.value}_into_{second.value} source target")
    for first in PropertyKind
    for second in PropertyKind
    if can_carry(first, second)
}

a, b, c, d, x, y, v, C, D, P, Q, U, V = variables("a b c d x y v C D P Q U V")


def _individual_rules() -> Iterator[Rule]:
    yield rule("moves", MOVES(x, b), ALIAS.within(SOURCE)(a, x), TRANSLATION(a, b))
    yield rule("arrives", ALIAS.within(TARGET)(b, b), TRANSLATION(a, b))  # even with no fact

    #   1: C(a)     C →⊑ D     a ↦ b
    #   ────────────────────────────
    #             2: D(b)
    typed = TYPE.within(TARGET)
    yield rule("c12-into", typed(b, D), TYPE.within(SOURCE)(x, C), INTO(C, D), MOVES(x, b))
    yield rule("c12-union", RECEIVED(b, U), DISJUNCTION.within(SOURCE)(x, U), MOVES(x, b))
    yield rule("c12-named", typed(b, U), RECEIVED(b, U))
    single = OPTION(U, D), INTO(C, D), MOVES(x, b), TYPE.within(SOURCE)(x, C)
    yield rule("c12-settled", REDUNDANT(b, U), RECEIVED(b, U), *single)
    yield rule("c12-shorter", REDUNDANT(b, U), RECEIVED(b, U), SHORTER(V, U), RECEIVED(b, V))
    yield rule("c12-doubt", DOUBT.within(TARGET)(b, v), DOUBT.within(SOURCE)(x, v), MOVES(x, b))


def _property_rules() -> Iterator[Rule]:
    """A mentioned IRI that is no individual of the source, such as a web page, stays as it is."""
    links = {PropertyKind.OBJECT: EDGE, PropertyKind.ANNOTATION: MENTION}
    texts = {PropertyKind.DATA: ATTRIBUTE, PropertyKind.ANNOTATION: NOTE}
    for (first, second), into in _INTO_PROPERTY.items():
        moves = TRANSLATION if first is PropertyKind.ANNOTATION else MOVES
        name = f"{first.value}-{second.value}"
        if first in texts and second in texts:
            body = texts[first].within(SOURCE)(x, P, v), into(P, Q), moves(x, b)
            yield rule(f"{name}-value", texts[second].within(TARGET)(b, Q, v), *body)
        if first in links and second in links:
            body = links[first].within(SOURCE)(x, P, y), into(P, Q), moves(x, b)
            head = links[second].within(TARGET)
            yield rule(f"{name}-link", head(b, Q, c), *body, moves(y, c))
            if first is PropertyKind.ANNOTATION:
                individual = ALIAS.within(SOURCE)(y, d)
                yield rule(f"{name}-outside", head(b, Q, y), *body, absent=[individual])
                if second is PropertyKind.OBJECT:
                    named = ALIAS.within(TARGET)(y, y)
                    yield rule(f"{name}-arrives", named, *body, absent=[individual])


RULES = (*_individual_rules(), *_property_rules())


def union_rows(unions: Mapping[str, tuple[str, ...]]) -> Iterator[Atom]:
    holders = successors((name, union) for union, names in unions.items() for name in names)
    for union, names in unions.items():
        yield from (OPTION(union, name) for name in names)
        longer = set.intersection(*(set(holders[name]) for name in names)) - {union}
        yield from (SHORTER(union, other) for other in sorted(longer))


def transfer_program(
    bridge: Bridge,
    unions: Mapping[str, tuple[str, ...]],
    source_kinds: Mapping[str, Iterable[PropertyKind]],
    target_kinds: Mapping[str, Iterable[PropertyKind]],
) -> Program:
    origins = successors((into.target, into.origin) for into in bridge.into)
    rows = [Row(INTO(goal, name), ", ".join(origins[name])) for goal, name in bridge.goals.items()]
    rows += map(Row, union_rows(unions))
    annotations = _INTO_PROPERTY[PropertyKind.ANNOTATION, PropertyKind.ANNOTATION]
    rows.append(Row(annotations(LABEL, LABEL), "labels are always carried"))
    for into in bridge.properties:
        for first in source_kinds[into.source]:
            for second in target_kinds[into.target]:
                if table := _INTO_PROPERTY.get((first, second)):
                    rows.append(Row(table(into.source, into.target), into.origin))
    return Program(RULES, tuple(rows))
