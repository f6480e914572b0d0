"""Mapping files, each read into the same rows."""

from pathlib import Path

from fwdchain.formats.mappings.alignment import read_alignment
from fwdchain.formats.mappings.rows import MappingFile
from fwdchain.formats.mappings.sssom import read_sssom
from fwdchain.formats.xml import looks_like_xml

SUFFIXES = frozenset({".edoal", ".rdf", ".tsv", ".xml"})


def read_mapping(path: Path) -> MappingFile:
    return read_alignment(path) if looks_like_xml(path) else read_sssom(path)
