"""The same generated triples in each syntax, as one file and as ten."""

import gzip
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from pathlib import Path

from pyoxigraph import Literal, Quad, RdfFormat, parse, serialize

from benchmarks.answers import read_counts, write_counts
from benchmarks.inputs import prepared
from benchmarks.migrations import has_instances, migration
from benchmarks.processes import Run
from benchmarks.races import Race
from benchmarks.triples import TYPE, count_lines
from benchmarks.university.files import HORN_TBOX, RECIPE
from benchmarks.university.generator import VOCABULARY, Census, generate
from benchmarks.workloads.settings import Settings, universities_label

_FILE_COUNTS = (1, 10)
_READING_STAGES = ("parse", "load")


@dataclass(frozen=True)
class _Syntax:
    name: str
    ending: str
    from_ntriples: Callable[[bytes], bytes]

    def files(self, folder: Path, number: int) -> list[Path]:
        return [folder / f"part{n + 1}-of-{number}.{self.ending}" for n in range(number)]


def _convert(syntax: RdfFormat, ntriples: bytes) -> bytes:
    quads = parse(ntriples, RdfFormat.N_TRIPLES)
    return serialize(quads, format=syntax, prefixes={"campus": VOCABULARY}) or b""


def _functional(ntriples: bytes) -> bytes:
    def assertion(quad: Quad) -> str:
        if str(quad.predicate) == TYPE:
            return f"ClassAssertion({quad.object} {quad.subject})\n"
        kind = "Data" if isinstance(quad.object, Literal) else "Object"
        return f"{kind}PropertyAssertion({quad.predicate} {quad.subject} {quad.object})\n"

    return f"Ontology({''.join(map(assertion, parse(ntriples, RdfFormat.N_TRIPLES)))})".encode()


_NTRIPLES = _Syntax("N-Triples", "nt", bytes)
_SYNTAXES = (
    _NTRIPLES,
    _Syntax("gzipped N-Triples", "nt.gz", partial(gzip.compress, compresslevel=6, mtime=0)),
    _Syntax("Turtle", "ttl", partial(_convert, RdfFormat.TURTLE)),
    _Syntax("RDF/XML", "rdf", partial(_convert, RdfFormat.RDF_XML)),
    _Syntax("JSON-LD", "jsonld", partial(_convert, RdfFormat.JSON_LD)),
    _Syntax("functional syntax", "ofn", _functional),
)


def syntaxes(settings: Settings) -> Iterator[Race]:
    for size in settings.sizes:
        made_from = [Path(__file__), *RECIPE]
        folder = prepared(settings.scratch, f"syntaxes-{size:g}", made_from, partial(_fill, size))
        (whole,) = _NTRIPLES.files(folder, 1)
        check = has_instances(read_counts(folder / "target.csv"))
        contenders = [
            replace(
                migration([HORN_TBOX, *syntax.files(folder, number)], HORN_TBOX, check),
                tool=f"fwdchain, {syntax.name}, {number} {'file' if number == 1 else 'files'}",
                remark=partial(_rates, count_lines(whole)),
            )
            for syntax, number in product(_SYNTAXES, _FILE_COUNTS)
        ]
        yield Race("syntaxes", size, universities_label(size, whole), contenders)


def _fill(universities: float, folder: Path) -> None:
    census = Census()
    lines = [line.encode() for line in generate(universities, horn=True, seed=0, census=census)]
    write_counts(folder / "target.csv", census.target)
    for syntax, number in product(_SYNTAXES, _FILE_COUNTS):
        for n, path in enumerate(syntax.files(folder, number)):
            part = lines[len(lines) * n // number : len(lines) * (n + 1) // number]
            path.write_bytes(syntax.from_ntriples(b"".join(part)))


def _rates(triples: int, run: Run) -> str:
    stages = json.loads(run.output)["seconds"]
    overall = f"{round(triples / run.seconds, -2):,.0f} triples/s overall"
    if reading := sum(stages.get(stage, 0) for stage in _READING_STAGES):
        return f"{overall}, {round(triples / reading, -2):,.0f} while reading"
    return overall
