"""The graph algorithms that the compilers and the engine share."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)
End = TypeVar("End")


def successors(edges: Iterable[tuple[Node, End]]) -> dict[Node, list[End]]:
    graph: dict[Node, list[End]] = defaultdict(list)
    for start, end in edges:
        graph[start].append(end)
    return dict(graph)


def reachable(graph: Mapping[Node, Iterable[Node]], starts: Iterable[Node]) -> set[Node]:
    """The starts and all that lies behind them."""
    seen = set(starts)
    pending = list(seen)
    while pending:
        for node in graph.get(pending.pop(), ()):
            if node not in seen:
                seen.add(node)
                pending.append(node)
    return seen


def components(edges: Iterable[tuple[Node, Node]]) -> list[set[Node]]:
    """The connected components of an undirected graph, in order of first appearance.

    >>> components([(1, 2), (3, 4), (2, 5)])
    [{1, 2, 5}, {3, 4}]
    """
    graph = successors(pair for a, b in edges for pair in ((a, b), (b, a)))
    found = []
    seen: set[Node] = set()
    for node in graph:
        if node not in seen:
            found.append(reachable(graph, [node]))
            seen |= found[-1]
    return found
