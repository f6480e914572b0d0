"""Islands without their names, so that islands which look alike are one question."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import chain
from typing import TypeVar

from fwdchain_compilers.graphs import components, successors
from fwdchain_compilers.normal.clauses import digest
from fwdchain_compilers.owl.expressions import Literal, Role
from fwdchain_compilers.reasoning.reasoner import GUEST, ABox, Edge

Key = TypeVar("Key", bound=Hashable)

Pair = tuple[int, int]

_SORTING_ROUNDS = 3


@dataclass
class Island:
    """Linked individuals, by their ids in the store."""

    classes: dict[int, frozenset[str]]
    edges: list[Edge] = field(default_factory=list)
    different: list[list[int]] = field(default_factory=list)
    values: list[tuple[int, str, Literal]] = field(default_factory=list)

    @cached_property
    def neighbours(self) -> dict[int, dict[int, frozenset[Role]]]:
        """The roles that lead from each member to each other."""
        roles: dict[int, dict[int, set[tuple[str, bool]]]] = defaultdict(lambda: defaultdict(set))
        for x, property, y in self.edges:
            roles[x][y].add((property, False))
            roles[y][x].add((property, True))
        shared = cache(lambda steps: frozenset(Role(*step) for step in steps))
        return {x: {y: shared(frozenset(r)) for y, r in ys.items()} for x, ys in roles.items()}

    @cached_property
    def values_of(self) -> dict[int, list[tuple[str, Literal]]]:
        return successors((x, (property, literal)) for x, property, literal in self.values)


@dataclass(frozen=True)
class Shape:
    abox: ABox
    members: tuple[int, ...]  # the individual at each node
    digest: str  # equal only for A-boxes that have the same answers, node by node


@dataclass(frozen=True)
class Unit:
    """What the reasoner is shown together: an island or a lone individual, and its guests."""

    island: Island
    is_linked: bool  # if not, its profile speaks for the island
    visits: list[tuple[int, int]]  # host and guest
    party: Island | None  # the island with its guests


def units(whole: Island, links: Iterable[Pair], visits: Iterable[Pair]) -> Iterator[Unit]:
    """The pieces of the A-box that holds every linked individual, host and guest."""
    between = successors(((edge.start, edge.end), edge) for edge in whole.edges)
    sets = successors(
        (x, number) for number, xs in enumerate(whole.different) if xs[1:] for x in xs
    )
    partners, guests = successors(links), successors(visits)

    def piece(classes: dict[int, frozenset[str]], pairs: Iterable[Pair]) -> Island:
        shown = {(x, x) for x in classes}.union(*([(x, y), (y, x)] for x, y in pairs))
        together = successors((number, x) for x in classes for number in sets.get(x, ()))
        return Island(
            classes,
            edges=[edge for pair in shown for edge in between.get(pair, ())],
            different=[members for members in together.values() if len(members) > 1],
            values=[(x, *value) for x in classes for value in whole.values_of.get(x, ())],
        )

    linked = ((x, y) for x, ys in partners.items() for y in ys)
    for part in components(chain(linked, ((host, host) for host in guests))):
        members = {x: whole.classes[x] for x in sorted(part)}
        pairs = [(x, y) for x in members for y in partners.get(x, ())]
        hosted = [(x, y) for x in members for y in guests.get(x, ()) if y not in members]
        visitors = {y: whole.classes[y] | {GUEST} for _, y in hosted}
        party = piece(members | visitors, pairs + hosted) if hosted else None
        yield Unit(piece(members, pairs), bool(pairs), hosted, party)


def shape_of(island: Island, kind: Callable[[Literal], Hashable]) -> Shape:
    """Number the nodes by their structure, and let each literal stand for all of its kind.

    Ties are broken by id, so two isomorphic islands may, rarely, be asked separately.
    """
    colours = _first_colours(island, kind)
    for _ in range(_SORTING_ROUNDS if len(set(colours.values())) < len(colours) else 0):
        colours = _refined(colours, island.edges)
    members = sorted(island.classes, key=lambda x: (colours[x], x))
    node = {x: number for number, x in enumerate(members)}
    values = sorted(island.values, key=lambda v: (node[v[0]], v[1], repr(kind(v[2]))))
    index = {literal: n for n, literal in enumerate(dict.fromkeys(v[2] for v in values))}
    abox = ABox(
        classes=tuple(island.classes[x] for x in members),
        edges=frozenset(Edge(node[x], property, node[y]) for x, property, y in island.edges),
        different=frozenset(tuple(sorted(node[x] for x in each)) for each in island.different),
        attributes=frozenset((node[x], property, index[v]) for x, property, v in values),
        literals=tuple(index),
    )
    return Shape(abox, tuple(members), digest_of(abox, [kind(each) for each in abox.literals]))


def digest_of(abox: ABox, kinds: Sequence[Hashable] = ()) -> str:
    classes = [sorted(names) for names in abox.classes]
    parts = sorted(abox.edges), sorted(abox.different), sorted(abox.attributes)
    return digest((classes, parts, list(kinds)))


def _first_colours(island: Island, kind: Callable[[Literal], Hashable]) -> dict[int, int]:
    order = {names: sorted(names) for names in set(island.classes.values())}
    rank = {names: n for n, names in enumerate(sorted(order, key=order.__getitem__))}
    values = successors((x, (property, repr(kind(v)))) for x, property, v in island.values)
    return _ranks(
        {x: (rank[names], tuple(sorted(values.get(x, ())))) for x, names in island.classes.items()}
    )


def _refined(colours: Mapping[int, int], edges: Iterable[Edge]) -> dict[int, int]:
    """One round of colour refinement: tell nodes apart by the colours that their edges lead to."""
    around = defaultdict(list)
    for x, property, y in edges:
        around[x].append((property, 0 if x == y else 1, colours[y]))
        around[y].append((property, -1, colours[x]))
    return _ranks({x: (colour, tuple(sorted(around[x]))) for x, colour in colours.items()})


def _ranks(keys: Mapping[int, tuple[int, tuple[Key, ...]]]) -> dict[int, int]:
    rank = {key: number for number, key in enumerate(sorted(set(keys.values())))}
    return {x: rank[key] for x, key in keys.items()}
