"""Which blank node of one graph stands for which of another.

A ground term has the same number in both graphs, and no blank node is in both. The blank nodes
of a graph are listed in order of first appearance, which is what breaks ties.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import combinations
from typing import NamedTuple, TypeVar

Triple = tuple[int, int, int]
_Feature = tuple[int, ...]
_Item = TypeVar("_Item")

_ROUNDS = 6  # of colour refinement, where the graphs differ
_FEW = 4  # features by which a partner is looked for, and candidates taken from each
_STEPS = 100_000  # of the search for one component's embeddings
_STEPS_PER_NODE = 20


def match(
    old: Iterable[Triple],
    new: Iterable[Triple],
    old_blanks: Sequence[int],
    new_blanks: Sequence[int],
) -> dict[int, int]:
    """An injective map from new blank nodes to old ones, under which few triples change.

    >>> match([(10, 1, 2), (11, 1, 3), (11, 4, 5)], [(20, 1, 3), (21, 1, 2)], [10, 11], [20, 21])
    {21: 10, 20: 11}
    """
    graphs = _Graphs(old, new, old_blanks, new_blanks)
    _pair_isomorphic(graphs)
    colours = _pair_unique_colours(graphs)
    _pair_similar(graphs, colours, guess=False)
    # The pairs have cut the edited components into pieces, most of which are unedited.
    _pair_isomorphic(graphs)
    _pair_similar(graphs, colours, guess=True)
    return graphs.mapping()


def locate(
    pattern: Iterable[Triple],
    graph: Iterable[Triple],
    pattern_blanks: Sequence[int],
    graph_blanks: Sequence[int],
) -> dict[int, int]:
    """An injective map of whole components of the pattern, under which the graph has them.

    A component goes to an isomorphic one, late ones first. Failing that it goes to the only set of
    triples that it embeds to in the rest of the graph, unless another has taken a node there.

    >>> locate([(20, 1, 2), (21, 4, 5)], [(10, 1, 2), (11, 1, 2)], [20, 21], [10, 11])
    {20: 11}
    """
    graphs = _Graphs(graph, pattern, graph_blanks[::-1], pattern_blanks[::-1])
    _pair_isomorphic(graphs)
    _pair_embedded(graphs)
    return graphs.mapping()


class _Graphs:
    """Both graphs over one range of nodes, the old ones first.

    A label is a predicate and a direction. `links` holds (label, node) for each edge between
    unpaired nodes, and `facts` all other edges: (predicate, direction, term), or (label, old node)
    for an edge to a pair, which is as good as a ground term.
    """

    def __init__(
        self,
        old: Iterable[Triple],
        new: Iterable[Triple],
        old_blanks: Sequence[int],
        new_blanks: Sequence[int],
    ) -> None:
        self._blanks = [*old_blanks, *new_blanks]
        self._pairs: dict[int, int] = {}
        self.first_new = len(old_blanks)
        self.free = dict.fromkeys(range(len(self._blanks)))
        self.facts: list[set[_Feature]] = [set() for _ in self._blanks]
        self.links: list[set[tuple[int, int]]] = [set() for _ in self._blanks]
        nodes = dict(zip(self._blanks, self.free, strict=True))
        for triples in (old, new):
            for s, p, o in triples:
                if o not in nodes:
                    self.facts[nodes[s]].add((p, 0, o))
                elif s not in nodes:
                    self.facts[nodes[o]].add((p, 1, s))
                elif s == o:
                    self.facts[nodes[s]].add((p, 2, 0))
                else:
                    self.links[nodes[s]].add((2 * p, nodes[o]))
                    self.links[nodes[o]].add((2 * p + 1, nodes[s]))

    def pair(self, new: int, old: int) -> None:
        self._pairs[new] = old
        for node in (new, old):
            del self.free[node]
            for label, other in self.links[node]:
                self.links[other].remove((label ^ 1, node))
                self.facts[other].add((label ^ 1, old))

    def mapping(self) -> dict[int, int]:
        return {self._blanks[new]: self._blanks[old] for new, old in self._pairs.items()}

    def sides(self) -> tuple[list[int], list[int]]:
        """The unpaired nodes: old, and new."""
        cut = self.first_new
        return [n for n in self.free if n < cut], [n for n in self.free if n >= cut]

    def components(self, nodes: Iterable[int]) -> Iterator[list[int]]:
        """Each breadth first, from the first of the given nodes that it has."""
        seen: set[int] = set()
        for start in nodes:
            if start not in seen:
                seen.add(start)
                found = [start]
                for node in found:
                    for _, other in self.links[node]:
                        if other not in seen:
                            seen.add(other)
                            found.append(other)
                yield found

    def features(self, node: int) -> set[_Feature]:
        """The facts, and the labels of the links."""
        return self.facts[node].union((label,) for label, _ in self.links[node])


def _groups(items: Iterable[_Item], key: Callable[[_Item], Hashable]) -> list[list[_Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return list(groups.values())


def _pair_isomorphic(graphs: _Graphs) -> None:
    """Pair whole components: those in the same order, then by individualisation and refinement.

    There is no backtracking, so a shuffled component is missed if refinement leaves nodes together
    that no automorphism exchanges. That never happens in a forest.
    """
    facts, links, cut = graphs.facts, graphs.links, graphs.first_new

    def pair_if_isomorphic(image: dict[int, int]) -> None:
        if all(
            facts[new] == facts[old]
            and {(label, image[other]) for label, other in links[new]} == links[old]
            for new, old in image.items()
        ):
            for new, old in image.items():
                graphs.pair(new, old)

    def as_written(component: list[int]) -> Hashable:
        place = {node: i for i, node in enumerate(component)}
        edges = frozenset((place[n], label, place[m]) for n in component for label, m in links[n])
        return hash((edges, *(frozenset(facts[node]) for node in component)))

    def outline(component: list[int]) -> Hashable:
        return tuple(sorted(hash((frozenset(facts[n]), len(links[n]))) for n in component))

    for group in _groups(map(sorted, graphs.components(graphs.free)), as_written):
        olds, news = [c for c in group if c[0] < cut], [c for c in group if c[0] >= cut]
        for new, old in zip(news, olds, strict=False):
            pair_if_isomorphic(dict(zip(new, old, strict=True)))

    for group in _groups(graphs.components(graphs.free), outline):
        if group[0][0] < cut <= group[-1][0]:
            nodes = (node for component in group for node in component)
            partition = _Partition(graphs, _groups(nodes, lambda n: frozenset(facts[n])))
            for component in group:
                if component[0] >= cut and (image := partition.individualise(component)):
                    pair_if_isomorphic(image)


class _Partition:
    """The coarsest equitable partition below the given one, in Hopcroft's O(m log n)."""

    def __init__(self, graphs: _Graphs, cells: list[list[int]]) -> None:
        self._graphs = graphs
        self._cells = [set(cell) for cell in cells]
        self._colour = {node: colour for colour, cell in enumerate(cells) for node in cell}
        self._olds: dict[int, list[int]] = {}  # cells only shrink, so these are supersets
        self._splitters = list(range(len(cells)))
        self._refine()

    def individualise(self, news: list[int]) -> dict[int, int] | None:
        """Give each new node a cell that it shares with one old node and nothing else."""
        image = {}
        for new in news:
            colour = self._colour[new]
            if colour not in self._olds:
                olds = [node for node in self._cells[colour] if node < self._graphs.first_new]
                self._olds[colour] = sorted(olds, reverse=True)
            olds = self._olds[colour]
            while olds and self._colour[olds[-1]] != colour:
                olds.pop()
            if not olds:
                return None
            image[new] = olds[-1]
            self._split(colour, [[new, image[new]]])
            self._refine()
        return image

    def _refine(self) -> None:
        while self._splitters:
            labels = defaultdict(list)
            for node in self._cells[self._splitters.pop()]:
                for label, other in self._graphs.links[node]:
                    labels[other].append(label)
            parts: dict[int, dict[Hashable, list[int]]] = defaultdict(dict)
            for node, seen in labels.items():
                parts[self._colour[node]].setdefault(tuple(sorted(seen)), []).append(node)
            for colour, by_labels in parts.items():
                self._split(colour, by_labels.values())

    def _split(self, colour: int, parts: Iterable[list[int]]) -> None:
        """The largest part keeps the colour: what it would split, the others split too."""
        rest, cells = self._cells[colour], list(map(set, parts))
        if len(cells[0]) == len(rest):
            return
        rest.difference_update(*cells)
        *smaller, self._cells[colour] = sorted([rest, *cells], key=len)
        for cell in filter(None, smaller):
            self._colour.update(dict.fromkeys(cell, len(self._cells)))
            self._splitters.append(len(self._cells))
            self._cells.append(cell)


def _pair_unique_colours(graphs: _Graphs) -> list[dict[int, int]]:
    """Pair nodes as soon as they alone share a colour, which keeps an edit from spreading further.

    Returns the colours of each round.
    """
    rounds: list[dict[int, int]] = []
    # The rough degree keeps a hub from being taken for a leaf, and outlasts the loss of a link.
    colours = {
        node: hash((frozenset(graphs.features(node)), len(graphs.links[node]).bit_length()))
        for node in graphs.free
    }
    count = 0
    for _ in range(_ROUNDS):
        groups = _groups(colours, colours.__getitem__)
        if len(groups) == count:
            break
        rounds.append(colours)
        count = len(groups)
        for group in groups:
            if len(group) == 2 and group[0] < graphs.first_new <= group[1]:
                graphs.pair(group[1], group[0])
                count -= 1
        colours = {
            node: hash((frozenset(graphs.facts[node]), *around))
            for node in graphs.free
            for around in [sorted((label, colours[m]) for label, m in graphs.links[node])]
        }
    return rounds


class _Rank(NamedTuple):
    """How good a pair is. The least is the best."""

    tied: bool
    adrift: bool  # nothing next to the new node is paired
    minus_shared: int


def _pair_similar(graphs: _Graphs, colours: list[dict[int, int]], *, guess: bool) -> None:
    """Pair nodes by the features that they share, best first. Each pair informs its neighbours.

    Without `guess`, a node that has several equally good partners is left alone.
    """
    olds, news = graphs.sides()
    if not (olds and news):
        return
    features = {node: graphs.features(node) for node in graphs.free}
    hues: dict[int, set[_Feature]] = {n: {(c[n],) for c in colours} for n in graphs.free}
    holders: dict[_Feature, list[int]] = defaultdict(list)  # the first is last; paired ones linger
    supply: Counter[_Feature] = Counter()
    informed: Counter[int] = Counter()
    queue: list[tuple[_Rank, int]] = []

    def offer(old: int, offered: Iterable[_Feature]) -> None:
        for feature in offered:
            holders[feature].append(old)
            supply[feature] += 1

    def best(new: int) -> tuple[_Rank, int] | None:
        wanted = filter(supply.get, features[new] | hues[new])
        rarest = sorted(wanted, key=supply.__getitem__)[:_FEW]
        if not rarest or ((common := supply[rarest[0]] > _FEW) and not guess):
            return None
        # Colours near an edit are spoilt. They say how sure a pair is, but outvote no triple.
        (score, old), *others = sorted(
            ((-len(features[new] & features[old]), -len(hues[new] & hues[old])), old)
            for old in {old for f in rarest for old in _first_free(graphs, holders[f])}
        )
        tied = common or (bool(others) and others[0][0] == score)
        return (_Rank(tied, not informed[new], sum(score)), old) if guess or not tied else None

    def enqueue(new: int) -> None:
        if found := best(new):
            heappush(queue, (found[0], new))

    def pair(new: int, old: int) -> None:
        graphs.pair(new, old)
        supply.subtract(features[old] | hues[old])
        for label, other in sorted(graphs.links[old], reverse=True):
            gained = _next_to(label ^ 1, old) - features[other]
            features[other] |= gained
            offer(other, gained)
        for label, other in graphs.links[new]:
            features[other] |= _next_to(label ^ 1, old)
            informed[other] += 1
            # Ranking a hub again for each of its neighbours would be quadratic.
            if informed[other] < _FEW or informed[other].bit_count() == 1:
                enqueue(other)

    for node in graphs.free:
        for fact in graphs.facts[node]:
            if len(fact) == 2:
                features[node] |= _next_to(*fact)
                informed[node] = 1
    for old in reversed(olds):
        offer(old, features[old] | hues[old])
    for new in news:
        enqueue(new)
    while queue:
        rank, new = heappop(queue)
        if new in graphs.free and (found := best(new)):
            if found[0] <= rank:
                pair(new, found[1])
            else:
                heappush(queue, (found[0], new))


def _next_to(label: int, old: int) -> set[_Feature]:
    """Next to this pair, next to any pair, and next to any node.

    By the second, a walk that breaks off resumes at the edge of what is left, and not in its
    middle, which would cut a list into ever more pieces.
    """
    return {(label, old), (label, -1), (label,)}


def _first_free(graphs: _Graphs, stack: list[int]) -> list[int]:
    """The top few unpaired nodes. The paired ones among them are dropped for good."""
    found: list[int] = []
    while stack and len(found) < _FEW:
        if (node := stack.pop()) in graphs.free:
            found.append(node)
    stack.extend(reversed(found))
    return found


def _pair_embedded(graphs: _Graphs) -> None:
    olds, news = graphs.sides()
    if not news:
        return
    features = {old: graphs.features(old) | graphs.links[old] for old in olds}
    holders = defaultdict(list)
    for old in olds:
        for feature in features[old]:
            holders[feature].append(old)

    def choices(new: int) -> int:
        return min((len(holders[feature]) for feature in graphs.features(new)), default=0)

    components = graphs.components(sorted(news, key=choices))
    # All are found before any is paired, so that what is ambiguous does not depend on their order.
    for image in [_only_embedding(graphs, c, features, holders) for c in components]:
        if all(old in graphs.free for old in image.values()):
            for new, old in image.items():
                graphs.pair(new, old)


def _only_embedding(
    graphs: _Graphs,
    component: list[int],
    features: dict[int, set[_Feature]],
    holders: dict[_Feature, list[int]],
) -> dict[int, int]:
    """Empty unless a complete search finds embeddings, and all of them cover the same triples."""
    facts, links = graphs.facts, graphs.links
    # Interchangeable nodes are placed together, or each of their permutations would be visited.
    levels = _groups(component, lambda node: (frozenset(facts[node]), frozenset(links[node])))
    steps = _STEPS + _STEPS_PER_NODE * len(component)
    image: dict[int, int] = {}
    used: set[int] = set()

    def candidates(new: int) -> Iterator[int]:
        nonlocal steps
        needs = graphs.features(new) | {(label, image[m]) for label, m in links[new] if m in image}
        steps -= len(links[new])
        for old in min((holders[feature] for feature in needs), key=len, default=[]):
            if (steps := steps - 1) < 0:
                return
            if old not in used and len(links[old]) >= len(links[new]) and needs <= features[old]:
                yield old

    def placements(level: list[int]) -> Iterator[bool]:
        """Holds each placement in `image` until it is resumed."""
        nonlocal steps
        fitting = candidates(level[0])
        for olds in combinations(fitting, len(level)) if level[1:] else zip(fitting):
            steps -= len(level)
            image.update(zip(level, olds, strict=True))
            used.update(olds)
            yield True
            used.difference_update(map(image.pop, level))

    def covered() -> set[Hashable]:
        ground: set[Hashable] = {(image[n], fact) for n in component for fact in facts[n]}
        return ground | {(image[n], label, image[m]) for n in component for label, m in links[n]}

    first: dict[int, int] = {}
    triples: set[Hashable] = set()
    stack = [placements(levels[0])]
    while stack and steps >= 0:
        if not next(stack[-1], False):
            stack.pop()
        elif len(stack) < len(levels):
            stack.append(placements(levels[len(stack)]))
        elif not first:
            first, triples = dict(image), covered()
        elif covered() == triples:
            steps -= len(triples)
        else:
            return {}
    return first if steps >= 0 else {}
