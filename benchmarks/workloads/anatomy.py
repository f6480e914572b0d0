"""OAEI's Anatomy track: generated individuals of every mouse class, moved into the human ontology.

The check needs no reasoner. Whatever told subclass edges and the mapping lead to is entailed, so it
must be in the answer; and individuals that were given one class must end with the same classes.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

from pyoxigraph import NamedNode

from benchmarks import triples
from benchmarks.answers import RIGHT, Verdict, wrong
from benchmarks.inputs import SOURCE, prepared
from benchmarks.migrations import answer_size, migration, query
from benchmarks.races import Race
from benchmarks.triples import OWL, RDF, RDFS, TYPE
from benchmarks.workloads.settings import Settings, required

_SPECIMENS = "http://specimens.example/"

_FOUND = """
    SELECT split_part(individual, '/', 4)::INTEGER AS kind, class, count(*)
    FROM instances WHERE starts_with(individual, ?) GROUP BY ALL
"""

Class = tuple[Path, str]  # an IRI that both ontologies have names two classes
Edge = tuple[Class, Class]  # from the narrower class to the broader


def anatomy(settings: Settings) -> Iterator[Race]:
    mouse, human, mapping = (
        required(settings.folder, name)[0] for name in ("mouse.owl", "human.owl", "reference.rdf")
    )
    kinds, target_classes = sorted(_named_classes(mouse)), _named_classes(human)
    broader = defaultdict(list)
    for narrow, broad in [
        *_told_edges(mouse),
        *_told_edges(human),
        *_bridges(mapping, mouse, human),
    ]:
        broader[narrow].append(broad)
    lower_bounds = [
        {name for side, name in _reachable((mouse, kind), broader) if side == human}
        & target_classes
        for kind in kinds
    ]
    for size in map(int, settings.sizes):
        fill = partial(_write_specimens, kinds, size)
        folder = prepared(settings.scratch, f"anatomy-{size}", [Path(__file__), mouse], fill)
        check = partial(_check, lower_bounds, size)
        ours = migration([mouse, folder / SOURCE], human, check, mapping)
        yield Race("anatomy", size, f"{size:,} individuals", [replace(ours, remark=answer_size)])


def _write_specimens(kinds: Sequence[str], size: int, folder: Path) -> None:
    """They are dealt out to the classes in turn, and each one's IRI has its class's number."""
    lines = (
        triples.line(f"<{_SPECIMENS}{n % len(kinds)}/{n}>", TYPE, f"<{kinds[n % len(kinds)]}>")
        for n in range(size)
    )
    triples.write(folder / SOURCE, lines)


def _check(lower_bounds: Sequence[set[str]], size: int, store: Path) -> Verdict:
    found = defaultdict(set)
    for kind, name, members in query(store, _FOUND, _SPECIMENS):
        if members != len(range(kind, size, len(lower_bounds))):
            return wrong(f"individuals of one class differ in {name}")
        found[kind].add(name)
    bounds = list(enumerate(lower_bounds[:size]))
    if short := sum(not bound <= found[kind] for kind, bound in bounds):
        return Verdict(False, f"incomplete for the individuals of {short:,} classes")
    if beyond := sum(bound != found[kind] for kind, bound in bounds):
        return Verdict(True, f"has the told closure, and more for {beyond:,} classes")
    return RIGHT


def _named_classes(ontology: Path) -> set[str]:
    types = _named_pairs(ontology, f"{RDF}type")
    return {name for name, kind in types if kind == f"{OWL}Class"} - {f"{OWL}Thing"}


def _told_edges(ontology: Path) -> Iterator[Edge]:
    pairs = _named_pairs(ontology, f"{RDFS}subClassOf")
    return (((ontology, narrow), (ontology, broad)) for narrow, broad in pairs)


def _named_pairs(ontology: Path, predicate: str) -> Iterator[tuple[str, str]]:
    for subject, used, value, _ in triples.read(ontology):
        if used.value == predicate and type(subject) is type(value) is NamedNode:
            yield subject.value, value.value


def _bridges(alignment: Path, mouse: Path, human: Path) -> Iterator[Edge]:
    """An equivalence leads both ways.

    A path that returns to the mouse enters by an onto-rule and leaves by an into-rule, which is
    just when the bridge operator gives the target that subsumption.
    """
    for cell in ElementTree.parse(alignment).iterfind(".//{*}Cell"):
        if cell.findtext("{*}relation", "=").strip() == "=":
            first, second = (
                (side, end.attrib[f"{{{RDF}}}resource"])
                for side, name in ((mouse, "entity1"), (human, "entity2"))
                for end in cell.iterfind(f"{{*}}{name}")
            )
            yield from [(first, second), (second, first)]


def _reachable(start: Class, broader: Mapping[Class, Sequence[Class]]) -> set[Class]:
    reached, pending = {start}, [start]
    while pending:
        new = set(broader.get(pending.pop(), ())) - reached
        reached |= new
        pending += new
    return reached
