"""Small edits to large stores, against migrating again."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks import edits, triples
from benchmarks.inputs import SOURCE, TARGET, prepared
from benchmarks.races import Race
from benchmarks.university.files import campus
from benchmarks.workloads.public import lubm_university, uobm_university
from benchmarks.workloads.settings import Settings, universities_label

_HUNDRED = edits.scattered(100)
_NAMESPACE = "http://clique.example/"


def lubm(settings: Settings) -> Iterator[Race]:
    for size in map(int, settings.sizes):
        files = lubm_university(settings.folder).copies(size, settings.scratch)
        yield _race("sync-lubm", size, files, settings, in_every_way=True)


def uobm(settings: Settings) -> Iterator[Race]:
    for size in map(int, settings.sizes):
        files = uobm_university(settings.folder).copies(size, settings.scratch)
        yield _race("sync-uobm", size, files, settings)


def generated(settings: Settings) -> Iterator[Race]:
    for size in settings.sizes:
        yield _race("sync-horn", size, campus(settings.scratch, size, True).source.parent, settings)


def clique(settings: Settings) -> Iterator[Race]:
    """A ring under a symmetric and transitive property loses one edge, and then two."""
    for size in map(int, settings.sizes):
        files = prepared(settings.scratch, f"ring-{size}", [Path(__file__)], partial(_ring, size))
        for nodes, outcome in (([0], "stays whole"), ([0, size // 2], "falls in two")):
            lines = [_edge(node, size) for node in nodes]
            contenders = edits.contenders(files, lambda _, lines=lines: lines, settings)
            yield Race("sync-clique", size, f"{size:,} nodes; it {outcome}", contenders)


def wear(settings: Settings) -> Iterator[Race]:
    """The same hundred triples go and come again, sync after sync, in one university."""
    files = campus(settings.scratch, 1, True).source.parent
    for size in map(int, settings.sizes):
        contenders = edits.again_and_again(files, _HUNDRED, size, settings)
        yield Race("sync-wear", size, f"{size:,} syncs", contenders)


def _race(work: str, size: float, files: Path, settings: Settings, **ways: bool) -> Race:
    contenders = edits.contenders(files, _HUNDRED, settings, **ways)
    return Race(work, size, universities_label(size, files / SOURCE), contenders)


def _ring(size: int, folder: Path) -> None:
    text = ":r a owl:ObjectProperty, owl:SymmetricProperty, owl:TransitiveProperty ."
    tbox = list(triples.from_turtle(_NAMESPACE, text))
    triples.write(folder / SOURCE, tbox, (_edge(node, size) for node in range(size)))
    triples.write(folder / TARGET, tbox)


def _edge(node: int, size: int) -> str:
    ends = (f"<{_NAMESPACE}n{number % size}>" for number in (node, node + 1))
    return triples.line(next(ends), f"<{_NAMESPACE}r>", next(ends))
