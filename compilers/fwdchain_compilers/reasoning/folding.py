"""A large island as a small one: individuals that look alike become one node.

The folded A-box is a homomorphic image of the island, so it entails at least as much: what it does
not entail, the island does not. That bounds the answers from above. To stand in as a witness,
though, a model of the fold must unfold again. Each member takes its node's classes; linked members
take all the roles between their nodes; and where a member lacks a neighbour that its node has, it
gets a private copy of that neighbour. Only counting can object to that. A node whose members would
overfill a neighbour's at-most restriction has to stay one individual: it is *merged*.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from fwdchain_compilers.graphs import reachable, successors
from fwdchain_compilers.normal import clauses as cl
from fwdchain_compilers.owl.expressions import Literal, Role
from fwdchain_compilers.reasoning.demands import DemandReader, Demands, Outcome
from fwdchain_compilers.reasoning.interface import Interface
from fwdchain_compilers.reasoning.reasoner import Edge, Fact, Member, Same
from fwdchain_compilers.reasoning.shapes import Island, shape_of
from fwdchain_compilers.reasoning.verdict import Verdict, ends

Kind = Callable[[Literal], Hashable]


def first_colours(island: Island, interface: Interface, kind: Kind) -> dict[int, Hashable]:
    """Members are alike if they have the same classes, kinds of value, and existentials met."""
    needs = {names: interface.needs(names) for names in set(island.classes.values())}

    def colour(x: int) -> Hashable:
        around = island.neighbours.get(x, {})
        met = frozenset(
            need
            for need in needs[island.classes[x]]
            if any(
                need.role in roles and need.filler in island.classes[y]
                for y, roles in around.items()
            )
        )
        properties = successors((literal, p) for p, literal in island.values_of.get(x, ()))
        values = Counter((frozenset(ps), kind(literal)) for literal, ps in properties.items())
        return island.classes[x], met, around.get(x), frozenset(values.items())

    return {x: colour(x) for x in island.classes}


def split_colours(
    island: Island, colours: Mapping[int, Hashable], among: Collection[int]
) -> dict[int, Hashable]:
    """Tell some members apart by the colours that their edges lead to."""
    number = {colour: n for n, colour in enumerate(dict.fromkeys(colours.values()))}
    plain = {x: number[colour] for x, colour in colours.items()}

    def around(x: int) -> Hashable:
        return frozenset((roles, plain[y]) for y, roles in island.neighbours.get(x, {}).items())

    return {x: (colour, x in among and around(x)) for x, colour in plain.items()}


class Fold:
    def __init__(
        self, island: Island, colours: Mapping[int, Hashable], reader: DemandReader, kind: Kind
    ) -> None:
        self._island = island
        self._reader = reader
        self._interface = reader.interface
        alike = {xs[0]: xs for xs in successors((c, x) for x, c in colours.items()).values()}
        head = {x: first for first, members in alike.items() for x in members}
        sets = {tuple(sorted({head[x] for x in members})) for members in island.different}
        folded = Island(
            classes={x: island.classes[x] - {cl.NAMED} for x in alike},  # keys do not fold
            edges=list({Edge(head[x], property, head[y]) for x, property, y in island.edges}),
            different=[list(members) for members in sets if len(members) > 1],
            values=[value for value in island.values if value[0] in alike],
        )
        self.shape = shape_of(folded, kind)
        self.members = [alike[x] for x in self.shape.members]
        self._node = {x: node for node, members in enumerate(self.members) for x in members}

    def unfold(self, verdict: Verdict) -> tuple[list[Outcome], set[int]]:
        """Each node's outcome, and the nodes at which the witnesses do not unfold."""
        interface, abox = self._interface, self.shape.abox
        demands: list[set[Demands]] = [set() for _ in abox.classes]
        obstacles = set(self._false_loops)
        for witness in verdict.witnesses:
            facts = verdict.entailed | witness.facts
            counted = self._counted(facts)
            merged = self._merged(facts, counted)
            model = replace(witness, facts=facts)
            is_usual = witness is verdict.witnesses[0]
            own = self._reader.of_model(abox, model, is_usual, merged | self._nominals(facts))
            for node, each in enumerate(own):  # unfolding adds edges, so none of these may be cut
                roles = (role for roles in counted.get(node, {}).values() for role in roles)
                demands[node].add(
                    replace(each, ties=each.ties.union(map(interface.bundles.__getitem__, roles)))
                )
            obstacles.update(
                witness.tangled, self._unmergeable(merged), self._crowded_nominals(facts)
            )
            if interface.form.of(cl.Key):
                obstacles.update(
                    (n for n, each in enumerate(own) if each.keys), merged, *map(ends, facts)
                )
            if is_usual and interface.wanted_roles:  # an entailed edge or equality might hide here
                unsure = (n for n, each in enumerate(own) if each.weaves or each.restless)
                obstacles.update(unsure, merged, *map(ends, verdict.entailed))
        disjunctions = successors(verdict.disjunctions)
        return [
            Outcome(frozenset(each), frozenset(disjunctions.get(node, ())))
            for node, each in enumerate(demands)
        ], obstacles

    def _labels(self, facts: Iterable[Fact]) -> list[frozenset[str]]:
        gained = successors((fact.node, fact.name) for fact in facts if isinstance(fact, Member))
        return [names.union(gained.get(n, ())) for n, names in enumerate(self.shape.abox.classes)]

    def _nominals(self, facts: Iterable[Fact]) -> set[int]:
        nominals = self._interface.nominals
        return {node for node, names in enumerate(self._labels(facts)) if names & nominals}

    def _counted(self, facts: Collection[Fact]) -> dict[int, dict[int, set[Role]]]:
        """For each node, the neighbours that it reaches by a role of a bundle that it counts."""
        bundles = self._interface.bundles
        tight = [{bundles[c.role] for c in self._interface.limits(n)} for n in self._labels(facts)]
        counted: dict[int, dict[int, set[Role]]] = defaultdict(lambda: defaultdict(set))
        for a, property, b in (*self.shape.abox.edges, *(f for f in facts if isinstance(f, Edge))):
            for node, role, other in ((a, Role(property), b), (b, ~Role(property), a)):
                if bundles.get(role) in tight[node]:
                    counted[node][other].add(role)
        return counted

    def _merged(self, facts: Collection[Fact], counted: Mapping[int, Collection[int]]) -> set[int]:
        merged = {node for fact in facts if isinstance(fact, Same) for node in fact}
        for node, others in counted.items():
            for x in self.members[node]:
                reached = Counter(self._node[y] for y in self._island.neighbours.get(x, ()))
                merged.update(other for other, n in reached.items() if n > 1 and other in others)
        # What cannot be copied is shared by all its neighbours, so those that it counts are one.
        nominals = self._nominals(facts)
        shared = reachable(counted, merged | nominals)
        return merged | {node for node in shared if len(self.members[node]) > 1}

    def _unmergeable(self, merged: set[int]) -> Iterator[int]:
        """The merged nodes whose members are declared different or have different values."""
        for members in self._island.different:
            nodes = Counter(self._node[x] for x in members)
            yield from (node for node, count in nodes.items() if count > 1 and node in merged)
        for node in merged:
            if len({frozenset(self._island.values_of.get(x, ())) for x in self.members[node]}) > 1:
                yield node

    def _crowded_nominals(self, facts: Collection[Fact]) -> Iterator[int]:
        """The nominals that count anonymous neighbours, of which unfolding makes more."""
        bundles, labels = self._interface.bundles, self._labels(facts)
        arriving = {bundles.get(~need.role) for need in self._interface.form.of(cl.Minimum)}
        for node in self._nominals(facts):
            if any(
                bundles[limit.role] in arriving for limit in self._interface.limits(labels[node])
            ):
                yield node

    @cached_property
    def _false_loops(self) -> set[int]:
        """The nodes at which an edge between two members could pass for a self restriction's."""
        form = self._interface.form
        loops = {role.iri for c in form.of(cl.Loop) for role in form.roles.above(Role(c.property))}
        edges = (edge for edge in self._island.edges if edge.property in loops)
        return {self._node[x] for x, _, y in edges if x != y and self._node[x] == self._node[y]}


class Neighbourhoods:
    """Small real parts of an island, which bound its answers from below."""

    def __init__(
        self, island: Island, colours: Mapping[int, Hashable], interface: Interface
    ) -> None:
        self._island = island
        self._nominals = [x for x, names in island.classes.items() if names & interface.nominals]
        # Of the neighbours that look alike, it takes this many to overfill any restriction.
        alike = 1 + max((limit.count for limit in interface.form.of(cl.Maximum)), default=0)
        self._chosen: dict[int, list[int]] = {}
        for x, around in island.neighbours.items():
            kinds = successors(((roles, colours[y]), y) for y, roles in around.items())
            self._chosen[x] = [y for ys in kinds.values() for y in ys[:alike]]
        self._sets = successors((x, n) for n, xs in enumerate(island.different) for x in xs)

    def around(self, centre: int, radius: int, most: int) -> Island:
        island = self._island
        members = {centre: island.classes[centre]}
        for _ in range(radius):
            for y in (y for x in list(members) for y in self._chosen.get(x, ())):
                if len(members) == most:
                    break
                members[y] = island.classes[y]
        for x in self._nominals[:most]:  # they are near everyone
            members[x] = island.classes[x]
        pairs = ((x, y, island.neighbours.get(x, {}).get(y, ())) for x in members for y in members)
        sets = successors((n, x) for x in members for n in self._sets.get(x, ()))
        return Island(
            classes=members,
            edges=[Edge(x, r.iri, y) for x, y, roles in pairs for r in roles if not r.inverse],
            different=[together for together in sets.values() if len(together) > 1],
            values=[(x, *value) for x in members for value in island.values_of.get(x, ())],
        )
