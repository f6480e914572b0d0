"""Small T-boxes over extreme graphs, where time and memory should follow the answer's size."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from benchmarks import triples
from benchmarks.answers import Counts, Verdict, compare
from benchmarks.inputs import SOURCE, TARGET, prepared
from benchmarks.migrations import answer_size, migration, rows_per_view
from benchmarks.races import Race
from benchmarks.triples import OWL, TYPE, line
from benchmarks.workloads.settings import Settings

_NAMESPACE = "http://shapes.example/"
_A, _B, _C, _R, _NOTE = (f"<{_NAMESPACE}{name}>" for name in ("A", "B", "C", "r", "note"))


@dataclass(frozen=True)
class Shape:
    name: str
    unit: str
    tbox: str
    data: Callable[[int], Iterator[str]]
    rows: Callable[[int], Counts]  # of each view

    def races(self, settings: Settings) -> Iterator[Race]:
        for size in map(int, settings.sizes):
            fill = partial(self._fill, size)
            folder = prepared(settings.scratch, f"{self.name}-{size}", [Path(__file__)], fill)
            ours = migration([folder / SOURCE], folder / TARGET, partial(self._check, size))
            label = f"{size:,} {self.unit}"
            yield Race(self.name, size, label, [replace(ours, remark=answer_size)])

    def _fill(self, size: int, folder: Path) -> None:
        tbox = list(triples.from_turtle(_NAMESPACE, self.tbox))
        triples.write(folder / SOURCE, tbox, self.data(size))
        triples.write(folder / TARGET, tbox)

    def _check(self, size: int, store: Path) -> Verdict:
        return compare(rows_per_view(store), self.rows(size))


def _node(number: int) -> str:
    return f"<{_NAMESPACE}n{number}>"


def _path(predicate: str, nodes: int) -> Iterator[str]:
    return (line(_node(n - 1), predicate, _node(n)) for n in range(1, nodes))


def _descent(edges: int) -> Iterator[str]:
    yield line(_node(0), TYPE, _A)
    yield from _path(_R, edges + 1)


def _aliases(names: int) -> Iterator[str]:
    """The facts are stated of names that lie far apart, and must reach all the others."""
    first, middle, last = _node(0), _node(names // 2), _node(names - 1)
    yield from _path(f"<{OWL}sameAs>", names)
    yield from (line(first, TYPE, _A), line(middle, TYPE, _B), line(last, TYPE, _C))
    yield from (line(first, _NOTE, '"first"'), line(last, _NOTE, '"last"'))


def _spokes(edges: int) -> Iterator[str]:
    return (line(_node(0), _R, _node(n + 1)) for n in range(edges))


CHAIN = Shape(
    "chain",
    "nodes",
    ":r a owl:ObjectProperty, owl:TransitiveProperty .",
    partial(_path, _R),
    lambda nodes: Counter(relations=nodes * (nodes - 1) // 2),
)

DESCENT = Shape(
    "descent",
    "edges",
    """
    :r a owl:ObjectProperty .
    :A a owl:Class ;
        rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :r ; owl:allValuesFrom :A ] .
    """,
    _descent,
    lambda edges: Counter(instances=edges + 1, relations=edges),
)

SAME_AS = Shape(
    "same-as",
    "names",
    ":A a owl:Class . :B a owl:Class . :C a owl:Class . :note a owl:DatatypeProperty .",
    _aliases,
    lambda names: Counter(instances=3 * names, attributes=2 * names),
)

HUB = Shape(
    "hub",
    "edges",
    """
    :r a owl:ObjectProperty ; rdfs:range :B .
    :s a owl:ObjectProperty ; owl:inverseOf :r .
    :B a owl:Class .
    :A a owl:Class ;
        owl:equivalentClass [ a owl:Restriction ; owl:onProperty :r ; owl:someValuesFrom :B ] .
    """,
    _spokes,
    lambda edges: Counter(instances=edges + 1, relations=2 * edges),
)
