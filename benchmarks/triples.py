"""Reading RDF files, and writing N-Triples."""

import gzip
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from pyoxigraph import BlankNode, Quad, RdfFormat, parse

OWL = "http://www.w3.org/2002/07/owl#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
TYPE = f"<{RDF}type>"


def read(path: Path) -> Iterator[Quad]:
    """Turtle if the name says so, and else RDF/XML, which may be gzipped."""
    syntax = RdfFormat.TURTLE if path.suffix == ".ttl" else RdfFormat.RDF_XML
    with gzip.open(path) if path.suffix == ".gz" else path.open("rb") as file:
        yield from parse(file, syntax, base_iri="http://benchmark.example/")


def from_turtle(namespace: str, text: str) -> Iterator[str]:
    prefixes = {"": namespace, "owl": OWL, "rdfs": RDFS}
    header = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in prefixes.items())
    return as_lines(parse(header + text, RdfFormat.TURTLE))


def as_lines(quads: Iterable[Quad]) -> Iterator[str]:
    """Blank nodes are numbered, since the parser's labels differ from run to run."""
    labels: dict[BlankNode, str] = {}
    for quad in quads:
        yield line(
            *(
                labels.setdefault(term, f"_:b{len(labels)}")
                if isinstance(term, BlankNode)
                else str(term)
                for term in quad.triple
            )
        )


def line(subject: str, predicate: str, value: str) -> str:
    return f"{subject} {predicate} {value} .\n"


def write(path: Path, *parts: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        for lines in parts:
            file.writelines(lines)


def count_lines(path: Path) -> int:
    with path.open("rb") as file:
        return sum(block.count(b"\n") for block in iter(partial(file.read, 2**20), b""))
