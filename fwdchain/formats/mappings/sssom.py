"""SSSOM/TSV: a table of mappings, under a block of YAML or beside a file of it."""

import csv
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from fwdchain.errors import InputError
from fwdchain.formats.files import open_text
from fwdchain.formats.mappings.rows import Correspondence, Link, MappingFile, read_confidence
from fwdchain.summary import Skipped
from fwdchain_compilers.owl.vocabulary import OWL, RDFS, STANDARD_PREFIXES

SKOS = "http://www.w3.org/2004/02/skos/core#"
SSSOM = "https://w3id.org/sssom/"

_BUILT_IN = STANDARD_PREFIXES | {
    "skos": SKOS,
    "sssom": SSSOM,
    "semapv": "https://w3id.org/semapv/vocab/",
    "linkml": "https://w3id.org/linkml/",
}
_LINKS = {
    OWL + "equivalentClass": Link.EQUAL,
    OWL + "equivalentProperty": Link.EQUAL,
    OWL + "sameAs": Link.EQUAL,
    SKOS + "exactMatch": Link.EQUAL,
    RDFS + "subClassOf": Link.NARROWER,
    RDFS + "subPropertyOf": Link.NARROWER,
    SKOS + "broadMatch": Link.NARROWER,  # the object is the broader one
    SKOS + "narrowMatch": Link.BROADER,
}
_REQUIRED = ("subject_id", "predicate_id", "object_id")
_FULL_IRI = re.compile(r"[a-zA-Z][\w+.-]*://|urn:|mailto:")


def read_sssom(path: Path) -> MappingFile:
    with open_text(path, newline="") as text:
        comments, header = [], ""
        for line in text:
            if line.strip(" \t\r\n,;") and not line.lstrip('"').startswith("#"):
                header = line
                break
            comments.append(line)
        if not header:
            raise InputError(
                f"{path}, line 1: there is no table in it. Check the job that wrote it."
            )
        delimiter = max("\t,;", key=header.count)
        metadata = [_uncommented(line, delimiter) for line in comments]
        mapping = MappingFile(prefixes=_external_prefixes(path) | _prefixes(metadata, path))
        for location, row in _rows(chain([header], text), delimiter, len(comments), path):
            _add_row(row, location, mapping)
    return mapping


def _rows(
    lines: Iterator[str], delimiter: str, offset: int, path: Path
) -> Iterator[tuple[str, dict[str, str]]]:
    table = csv.reader(lines, delimiter=delimiter, strict=True)
    location = f"{path}, line {offset + 1}"
    try:
        columns = [re.sub(r"[\s-]+", "_", name.strip().lower()) for name in next(table, [])]
        if "predicate_id" not in columns or {"subject_id", "subject_label"}.isdisjoint(columns):
            raise InputError(
                f"{location}: this is not the header of an SSSOM table. Give it the columns"
                f" {', '.join(_REQUIRED)}, or give Alignment RDF."
            )
        location = f"{path}, line {offset + table.line_num + 1}"
        for cells in table:
            cells = [cell.strip() for cell in cells]
            if any(cells[len(columns) :]):
                raise InputError(
                    f"{location}: the row has more cells than the header. Check its tabs."
                )
            if any(cells) and not cells[0].startswith("#"):
                yield location, dict(zip(columns, cells, strict=False))
            location = f"{path}, line {offset + table.line_num + 1}"
    except csv.Error as error:
        raise InputError(f"{location}: {error}. Check the row's quotation marks.") from None


def _add_row(row: dict[str, str], location: str, mapping: MappingFile) -> None:
    written = [row.get(column, "") for column in _REQUIRED]

    def skip(reason: str) -> None:
        mapping.skipped.append(Skipped("mapping", " ".join(written).strip(), reason, location))

    if "rdfs literal" in (row.get("subject_type"), row.get("object_type")):
        return skip("it maps a literal, not an entity")
    for column, text in zip(_REQUIRED, written, strict=True):
        if not text:
            raise InputError(f"{location}: the row has no {column}. Fill it in, or remove the row.")
    first, predicate, second = (_expand(text, mapping.prefixes, location) for text in written)
    if modifier := row.get("predicate_modifier"):
        return skip(f"the modifier {modifier} denies the row")
    if SSSOM + "NoTermFound" in (first, second):
        return skip("it records that no term was found")
    if predicate not in _LINKS:
        return skip(f"the predicate {written[1]} is no bridge rule")
    confidence = read_confidence(row.get("confidence", ""), location)
    return mapping.rows.append(
        Correspondence(first, _LINKS[predicate], second, confidence, location)
    )


def _expand(text: str, prefixes: dict[str, str], location: str) -> str:
    if text.startswith("<") and text.endswith(">"):
        return text[1:-1]
    prefix, colon, local = text.partition(":")
    namespace = prefixes.get(prefix) or _BUILT_IN.get(prefix)
    if colon and namespace and not local.startswith("//"):
        return namespace + local
    if _FULL_IRI.match(text):
        return text
    if not colon:
        raise InputError(f"{location}: {text!r} is neither a CURIE nor an IRI. Give it a prefix.")
    raise InputError(f"{location}: the prefix {prefix!r} is not declared. Add it to curie_map.")


def _uncommented(line: str, delimiter: str) -> str:
    """A spreadsheet pads a comment with empty cells, and quotes it if it holds a quotation mark."""
    line = line.rstrip("\r\n").rstrip(delimiter)
    if line.startswith('"'):
        line = delimiter.join(next(csv.reader([line], delimiter=delimiter)))
    return line.removeprefix("#")


def _external_prefixes(path: Path) -> dict[str, str]:
    stem = re.sub(r"(?i)(\.sssom)?\.[tc]sv(\.gz)?$", "", path.name)
    for ending in (".sssom.yml", ".sssom.yaml"):
        if (beside := path.with_name(stem + ending)).is_file():
            with open_text(beside) as text:
                return _prefixes(text.read().splitlines(), beside)
    return {}


def _prefixes(lines: list[str], path: Path) -> dict[str, str]:
    import yaml  # slow, and most runs read no SSSOM

    try:  # the base loader builds nothing but strings, lists and dictionaries
        metadata = yaml.load("\n".join(lines), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or "it cannot be read"
        raise InputError(
            f"{path}, line {mark.line + 1 if mark else 1}: the metadata is not YAML ({problem})."
            " Correct it there."
        ) from None
    declared = (metadata.get("curie_map") if isinstance(metadata, dict) else None) or {}
    if not isinstance(declared, dict) or not all(isinstance(iri, str) for iri in declared.values()):
        raise InputError(
            f"{path}, line 1: curie_map is malformed. Write a `prefix: IRI` on each line."
        )
    return declared
