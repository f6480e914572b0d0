"""From the ontologies' files to triples in the store, each by the quickest way that is strict.

N-Triples go straight to DuckDB, and only the lines that it does not vouch for go through the
parser. Every other file is converted to N-Triples first.
"""

import re
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from fwdchain.errors import InputError
from fwdchain.formats import rdf
from fwdchain.formats.files import unpacked
from fwdchain.progress import Progress
from fwdchain_storage.loading import Loader


@runtime_checkable
class Graph(Protocol):
    """The part of an rdflib graph that is used."""

    def serialize(self, destination: Any, format: Any, base: Any, encoding: Any) -> object: ...

    def namespaces(self) -> Iterable[tuple[str, object]]: ...


@dataclass(frozen=True)
class Document:
    ontology: str
    content: Path | Graph
    title: str = ""  # where the content is not the file that the user gave

    @property
    def name(self) -> str:
        if self.title:
            return self.title
        return str(self.content) if isinstance(self.content, Path) else f"the {self.ontology} graph"


class Documents:
    """Call `parse`, then `load`. A document is known by its place in the sequence."""

    def __init__(self, documents: Sequence[Document], scratch: Path, progress: Progress) -> None:
        self._documents = documents
        self._folder = scratch
        self._progress = progress
        self._paths = {n: d.content for n, d in enumerate(documents) if isinstance(d.content, Path)}
        self._direct: dict[int, Path] = {}  # N-Triples that no parser has seen
        self._canonical: dict[int, Path] = {}
        self.prefixes: set[tuple[str, str]] = set()

    def parse(self) -> None:
        for number, document in enumerate(self._documents):
            content = document.content
            if not isinstance(content, Path):
                self.prefixes.update((prefix, str(iri)) for prefix, iri in content.namespaces())
                _convert_graph(content, document.name, self._output(number))
            elif rdf.starts_as_ntriples(content):
                self._direct[number] = unpacked(content, self._scratch(number, "unpacked"))
        self._convert([number for number in self._paths if number not in self._direct])

    @property
    def names(self) -> list[tuple[str, str]]:
        return [(document.ontology, document.name) for document in self._documents]

    def load(self, loader: Loader) -> list[str]:
        """Returns the names of the documents that have no triple."""
        versions = {number: _version(path) for number, path in self._direct.items()}
        rest = loader.screen(self._direct)
        refused = list(self._direct) if rest is None else self._convert_lines(rest)
        self._convert(refused)  # which names the bad line, or finds that it is Turtle after all
        regular = {n: path for n, path in self._direct.items() if n not in refused}
        loader.add_screened(regular)
        loader.add_canonical(self._canonical)
        empty = loader.finish()
        for number, path in regular.items():
            if _version(path) != versions[number]:
                raise InputError(f"{path} changed while it was read. Let its writer finish first.")
        for path in self._folder.glob("*.nt"):
            path.unlink()
        return [self._documents[number].name for number in empty]

    def _convert(self, numbers: Sequence[int]) -> None:
        if not numbers:
            return
        from fwdchain.formats.conversion import convert_all  # slow, and N-Triples need none

        jobs = [(self._paths[number], self._output(number)) for number in numbers]
        with closing(convert_all(jobs)) as converted:
            for _ in self._progress.each(jobs, "files"):
                self.prefixes.update(next(converted).items())

    def _convert_lines(self, lines: Iterable[tuple[int, str]]) -> list[int]:
        """Returns the documents with a line that is not N-Triples."""
        refused = []
        for number, rows in groupby(lines, itemgetter(0)):
            assert number not in self._canonical, "its earlier lines would be overwritten"
            if not rdf.convert_lines(map(itemgetter(1), rows), self._output(number)):
                refused.append(number)
        return refused

    def _output(self, number: int) -> Path:
        return self._canonical.setdefault(number, self._scratch(number, "canonical"))

    def _scratch(self, number: int, kind: str) -> Path:
        return self._folder / f"{number}.{kind}.nt"


def _version(path: Path) -> tuple[int, int, int]:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns


def _convert_graph(graph: Graph, name: str, lines: Path) -> None:
    written = lines.with_suffix(".graph.nt")
    try:
        with written.open("wb") as file:
            graph.serialize(file, "nt", None, "utf-8")
        rdf.convert_ntriples(written, lines)
    except OSError:
        raise
    except Exception as error:  # rdflib raises a bare Exception for an IRI that it cannot write
        problem = re.sub(rf"^{re.escape(str(written))}, line \d+: ", "", str(error))
        problem = problem.replace("Correct the N-Triples there", "Correct that term")
        raise InputError(f"{name.capitalize()} is not valid RDF: {problem}") from None
