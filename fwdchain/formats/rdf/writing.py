"""From N-Triples to any syntax, as a stream."""

import io
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, Any
from xml.parsers import expat

import pyoxigraph
from pyoxigraph import RdfFormat

from fwdchain.errors import InputError
from fwdchain.formats.files import suffix_of
from fwdchain.formats.iris import is_iri
from fwdchain.formats.rdf.parsing import parse

FORMATS = {
    "nt": RdfFormat.N_TRIPLES,
    "ttl": RdfFormat.TURTLE,
    "rdf": RdfFormat.RDF_XML,
    "jsonld": RdfFormat.JSON_LD,
}

_ALSO = {"owl": "rdf", "xml": "rdf", "json": "jsonld"}
_PREFIX = re.compile(r"(?!(?i:xml))[a-zA-Z][\w-]*", re.ASCII)  # what every syntax allows


def syntax_for(path: Path, given: str | None) -> RdfFormat:
    name = given or suffix_of(path)[1:]
    if syntax := FORMATS.get(_ALSO.get(name, name)):
        return syntax
    known = ", ".join(FORMATS)
    raise InputError(f"{path}: the syntax is not known. As the ending or --format, give {known}.")


def write(
    lines: Iterable[bytes], output: IO[bytes], syntax: RdfFormat, prefixes: Mapping[str, str]
) -> None:
    """`lines` are chunks of N-Triples."""
    if syntax == RdfFormat.N_TRIPLES:
        output.writelines(lines)
        return
    triples = parse(lines, RdfFormat.N_TRIPLES, None)
    usable = {p: iri for p, iri in prefixes.items() if _PREFIX.fullmatch(p) and is_iri(iri)}
    if syntax == RdfFormat.JSON_LD:
        usable = {}  # IRIs are written in full, and a prefix such as `urn` would change them
    checked: Any = _CheckedXml(output) if syntax == RdfFormat.RDF_XML else output
    pyoxigraph.serialize(triples, checked, syntax, prefixes=usable)


class _CheckedXml(io.RawIOBase):
    """pyoxigraph writes what XML cannot hold without a word, so expat reads along."""

    def __init__(self, output: IO[bytes]) -> None:
        self._output = output
        self._parser = expat.ParserCreate(namespace_separator=" ")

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
