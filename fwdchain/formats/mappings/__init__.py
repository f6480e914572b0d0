"""Mapping files, each read into the same rows."""

import re
from pathlib import Path

from fwdchain.formats.files import open_text, suffix_of
from fwdchain.formats.mappings.alignment import read_alignment
from fwdchain.formats.mappings.rows import MappingFile
from fwdchain.formats.mappings.sssom import read_sssom
from fwdchain.formats.xml import looks_like_xml

SUFFIXES = frozenset({".edoal", ".rdf", ".tsv", ".xml"})

_SAMPLE = 2**16
_ALIGNMENT = re.compile(r"<([\w.-]+:)?entity1[\s>]")
_HEADER = re.compile(
    r"""^([\w "]*[\t,;])*"?predicate[ _-]id"?[\t,;]""", re.IGNORECASE | re.MULTILINE
)


def read_mapping(path: Path) -> MappingFile:
    return read_alignment(path) if looks_like_xml(path) else read_sssom(path)


def looks_like_mapping(path: Path) -> bool:
    """For a file that might as well hold triples."""
    with open_text(path) as text:
        head = text.read(_SAMPLE)
    if looks_like_xml(path):
        return _ALIGNMENT.search(head) is not None
    return suffix_of(path) in (".tsv", ".csv") or _HEADER.search(head) is not None
