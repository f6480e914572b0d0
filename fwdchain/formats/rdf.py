"""RDF files to and from N-Triples. Triples stream through pyoxigraph, and never stop in Python."""

import io
import re
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import IO, Any
from xml.parsers import expat

import pyoxigraph
from pyoxigraph import RdfFormat

from fwdchain.errors import InputError
from fwdchain.formats import xml
from fwdchain.formats.files import first_bytes, open_text, suffix_of
from fwdchain_compilers.owl.vocabulary import OWL, RDF

_OTHER_SYNTAXES = {
    ".jsonld": "JSON-LD",
    ".nq": "N-Quads",
    ".obo": "OBO",
    ".ofn": "functional syntax",
    ".omn": "Manchester syntax",
    ".owx": "OWL/XML",
    ".trig": "TriG",
}
SUFFIXES = frozenset({".n3", ".nt", ".owl", ".rdf", ".rdfs", ".ttl", ".xml", *_OTHER_SYNTAXES})

_WRITTEN = {
    ".nt": RdfFormat.N_TRIPLES,
    ".ttl": RdfFormat.TURTLE,
    ".rdf": RdfFormat.RDF_XML,
    ".owl": RdfFormat.RDF_XML,
    ".xml": RdfFormat.RDF_XML,
    ".jsonld": RdfFormat.JSON_LD,
}

_CHUNK = 2**20
_SAMPLE = 2**16
_TRIPLE = re.compile(rb"[<_]\S+ <\S+> \S.* \.\r?")
_PREFIX = re.compile(r"(?!xml)[a-zA-Z][\w-]*", re.ASCII)  # what every syntax allows
_SINGLE_QUOTED_ENTITY = re.compile(r"(<!ENTITY\s+\S+\s+)'([^'\"]*)'")


def starts_as_ntriples(path: Path) -> bool:
    """Whether its first lines are UTF-8 triples with single spaces, or comments."""
    head = first_bytes(path, _SAMPLE)
    lines = head.split(b"\n")[: -1 if len(head) == _SAMPLE else None]
    statements = [line for line in lines if line.strip() and not line.startswith(b"#")]
    return bool(statements) and all(map(_TRIPLE.fullmatch, statements))


def convert_lines(lines: Iterator[str], output: Path) -> bool:
    """Write the triples of lines of N-Triples. False if that is not what they all are."""
    batches = iter(lambda: "".join(f"{line}\n" for line in islice(lines, 10_000)).encode(), b"")
    stream: Any = _Stream(batches)
    try:
        triples = pyoxigraph.parse(stream, RdfFormat.N_TRIPLES)
        pyoxigraph.serialize(triples, output, RdfFormat.N_TRIPLES)
    except SyntaxError:
        return False
    return True


def convert(path: Path, output: Path) -> dict[str, str]:
    """Write the file's triples to `output`, and return the prefixes that it declares."""
    if xml.looks_like_xml(path):
        prefixes = _check_rdf_xml(path)
        _convert(path, RdfFormat.RDF_XML, output)
        return prefixes
    if suffix_of(path) == ".nt":
        with suppress(InputError):  # then it may be Turtle under the wrong name
            return convert_ntriples(path, output)
    try:
        return _convert(path, RdfFormat.TURTLE, output)
    except InputError:
        if syntax := _OTHER_SYNTAXES.get(suffix_of(path)):
            raise _not_read(path, syntax) from None
        raise


def convert_ntriples(path: Path, output: Path) -> dict[str, str]:
    """Unlike Turtle, it has no relative IRIs."""
    return _convert(path, RdfFormat.N_TRIPLES, output)


def _convert(path: Path, syntax: RdfFormat, output: Path) -> dict[str, str]:
    try:
        parser = _parse(path, syntax, _chunks(path, syntax))
        pyoxigraph.serialize(parser, output, RdfFormat.N_TRIPLES)
    except SyntaxError as error:
        problem = re.sub(r"^Parser error .*?: ", "", error.msg).rstrip(".")
        line = error.lineno or _line_of_error(path, syntax)
        raise InputError(
            f"{path}, line {line}: {problem}. Correct the {syntax.name} there."
        ) from None
    return parser.prefixes


def _parse(path: Path, syntax: RdfFormat, chunks: Iterable[bytes]) -> pyoxigraph.QuadParser:
    stream: Any = _Stream(iter(chunks))
    return pyoxigraph.parse(stream, syntax, base_iri=path.absolute().as_uri())


def _chunks(path: Path, syntax: RdfFormat) -> Iterator[bytes]:
    """UTF-8, which is all that pyoxigraph reads. XML has its line ends normalised; Turtle not."""
    is_xml = syntax == RdfFormat.RDF_XML
    with open_text(path, newline=None if is_xml else "") as text:
        head = text.read(_CHUNK)
        if is_xml:
            head = re.sub(r"^(\s*)<\?xml[^>]*\?>", r"\1", head)
            head = _SINGLE_QUOTED_ENTITY.sub(r'\1"\2"', head)
        yield head.encode()
        while chunk := text.read(_CHUNK):
            yield chunk.encode()


def _line_of_error(path: Path, syntax: RdfFormat) -> int:
    """The RDF/XML parser names no line, so feed it a line at a time and see where it stops."""
    line = 1

    def lines() -> Iterator[bytes]:
        nonlocal line
        for chunk in _chunks(path, syntax):
            for piece in chunk.splitlines(keepends=True):
                yield piece
                line += piece.endswith(b"\n")

    with suppress(SyntaxError):
        deque(_parse(path, syntax, lines()), maxlen=0)
    return line


def _check_rdf_xml(path: Path) -> dict[str, str]:
    """pyoxigraph takes a file that is cut short for a whole one, so expat reads it first."""
    prefixes: dict[str, str] = {}
    parser = xml.new_parser()

    def root(name: str, attributes: dict[str, str]) -> None:
        parser.StartElementHandler = None
        if name == f"{OWL} Ontology" and f"{RDF} about" not in attributes:
            raise _not_read(path, "OWL/XML")
        if " " not in name or name.endswith(" html"):
            line = parser.CurrentLineNumber
            raise InputError(f"{path}, line {line}: this XML is not RDF. Give an ontology file.")

    parser.StartElementHandler = root
    parser.StartNamespaceDeclHandler = lambda name, iri: prefixes.setdefault(name or "", iri or "")
    xml.parse(path, parser)
    return prefixes


def _not_read(path: Path, syntax: str) -> InputError:
    return InputError(f"{path}: {syntax} is not read. Convert it to RDF/XML, Turtle or N-Triples.")


class _Stream(io.RawIOBase):
    """A readable file over chunks of bytes."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._current = io.BytesIO()

    def read(self, size: int = -1) -> bytes:
        while not (data := self._current.read(size)):
            chunk = next(self._chunks, None)
            if chunk is None:
                break
            self._current = io.BytesIO(chunk)
        return data


def syntax_for(path: Path) -> RdfFormat:
    if syntax := _WRITTEN.get(suffix_of(path)):
        return syntax
    raise InputError(f"{path}: the syntax is not known. End the name in {', '.join(_WRITTEN)}.")


def write(
    lines: Iterable[bytes], output: IO[bytes], syntax: RdfFormat, prefixes: dict[str, str]
) -> None:
    """Write chunks of N-Triples in any syntax."""
    if syntax == RdfFormat.N_TRIPLES:
        output.writelines(lines)
        return
    stream: Any = _Stream(iter(lines))
    triples = pyoxigraph.parse(stream, RdfFormat.N_TRIPLES)
    usable = {p: iri for p, iri in prefixes.items() if _PREFIX.fullmatch(p) and is_iri(iri)}
    checked: Any = _CheckedXml(output) if syntax == RdfFormat.RDF_XML else output
    pyoxigraph.serialize(triples, checked, syntax, prefixes=usable)


class _CheckedXml(io.RawIOBase):
    """pyoxigraph writes what XML cannot hold without a word, so expat reads along."""

    def __init__(self, output: IO[bytes]) -> None:
        self._output = output
        self._parser = xml.new_parser()

    def write(self, data: Any) -> int:
        try:
            self._parser.Parse(bytes(data), False)
        except expat.ExpatError:
            raise InputError(
                "RDF/XML cannot hold a control character, or a property whose IRI ends in no XML"
                " name. Export to .ttl or .nt."
            ) from None
        self._output.write(bytes(data).replace(b"\r", b"&#13;"))
        return len(data)


def is_iri(text: str) -> bool:
    try:
        pyoxigraph.NamedNode(text)
    except ValueError:
        return False
    return True
