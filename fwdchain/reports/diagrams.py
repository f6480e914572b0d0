"""Where the parts of the two diagrams go. The templates draw them."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

LEFT_BEHIND = ""  # in the place of a target class

_MOST_BANDS = 24
_THICKEST, _THINNEST, _LINE, _GAP = 70.0, 1.5, 17.0, 7.0
_RADIUS, _LARGEST_NODE, _SMALLEST_NODE = 210.0, 44.0, 7.0


class Flow(NamedTuple):
    source: str
    target: str
    size: int


class Bar(NamedTuple):
    name: str
    top: float
    height: float


class Band(NamedTuple):
    flow: Flow
    start: float
    end: float
    width: float


class Sankey(NamedTuple):
    sources: list[Bar]
    targets: list[Bar]
    bands: list[Band]
    height: float


def sankey(flows: Sequence[Flow]) -> Sankey:
    """Of the largest flows. Targets follow the order of their sources, so that few bands cross."""
    largest = sorted(flows, key=lambda flow: -flow.size)
    lost = [flow for flow in largest if flow.target == LEFT_BEHIND][: _MOST_BANDS // 4]
    shown = [flow for flow in largest if flow.target != LEFT_BEHIND][: _MOST_BANDS - len(lost)]
    shown += lost
    scale = _THICKEST / max((flow.size for flow in shown), default=1)
    widths = {flow: max(flow.size * scale, _THINNEST) for flow in shown}
    sources = list(dict.fromkeys(flow.source for flow in shown))
    shown.sort(key=lambda flow: (flow.target == LEFT_BEHIND, sources.index(flow.source)))
    targets = list(dict.fromkeys(flow.target for flow in shown))
    left, starts, first = _column(
        sources, 0, sorted(shown, key=lambda f: targets.index(f.target)), widths
    )
    right, ends, second = _column(targets, 1, shown, widths)
    bands = [Band(flow, starts[flow], ends[flow], widths[flow]) for flow in shown]
    return Sankey(left, right, bands, max(first, second))


def _column(
    names: Sequence[str], end: int, flows: Sequence[Flow], widths: Mapping[Flow, float]
) -> tuple[list[Bar], dict[Flow, float], float]:
    """The bars, the middle of each band at this end, and the height of it all."""
    bars, middles, top = [], {}, 0.0
    for name in names:
        own = [flow for flow in flows if flow[end] == name]
        height = sum(widths[flow] for flow in own)
        bars.append(Bar(name, at := top + max(_LINE - height, 0) / 2, height))
        for flow in own:
            middles[flow] = at + widths[flow] / 2
            at += widths[flow]
        top += max(height, _LINE) + _GAP
    return bars, middles, top


class Node(NamedTuple):
    name: str
    size: int
    x: float
    y: float
    radius: float
    angle: float  # in degrees, from the centre


class Arc(NamedTuple):
    path: str
    x: float  # of its middle
    y: float


def ring(sizes: Mapping[str, int]) -> dict[str, Node]:
    """Nodes round the origin, each with an area that follows its size."""
    largest = min(_LARGEST_NODE, 0.85 * math.pi * _RADIUS / len(sizes))
    nodes = {}
    for place, (name, size) in enumerate(sizes.items()):
        angle = math.pi * (1 + 2 * place / len(sizes))
        radius = max(
            largest * math.sqrt(size / (max(sizes.values()) or 1)), min(_SMALLEST_NODE, largest / 2)
        )
        x, y = (_RADIUS * each(angle) * (len(sizes) > 1) for each in (math.cos, math.sin))
        nodes[name] = Node(name, size, x, y, radius, math.degrees(angle) % 360)
    return nodes


def arcs(ends: Sequence[tuple[Node, Node]]) -> list[Arc]:
    """From rim to rim. Each bends to its left, and further if another has the same ends."""
    found, seen = [], Counter[tuple[Node, Node]]()
    for a, b in ends:
        seen[a, b] += 1
        bend = 0.14 * seen[a, b]
        x, y = (a.x + b.x) / 2 + bend * (b.y - a.y), (a.y + b.y) / 2 - bend * (b.x - a.x)
        (x1, y1), (x2, y2) = _rim(a, x, y), _rim(b, x, y)
        path = f"M{x1:.1f} {y1:.1f}Q{x:.1f} {y:.1f} {x2:.1f} {y2:.1f}"
        found.append(Arc(path, (x1 + 2 * x + x2) / 4, (y1 + 2 * y + y2) / 4))
    return found


def _rim(node: Node, x: float, y: float) -> tuple[float, float]:
    share = (node.radius + 2) / (math.hypot(x - node.x, y - node.y) or 1)
    return node.x + (x - node.x) * share, node.y + (y - node.y) * share
