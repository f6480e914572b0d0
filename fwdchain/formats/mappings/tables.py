"""SSSOM/TSV, and plain tables as a spreadsheet saves them."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from operator import itemgetter
from typing import IO

from fwdchain.formats.mappings import sssom
from fwdchain.formats.mappings.layout import (
    CONFIDENCE,
    FIRST,
    RELATION,
    SECOND,
    Layout,
    is_comment,
    layout_of,
)
from fwdchain.formats.mappings.reader import ABSOLUTE, BadRowError, Reader, Rows
from fwdchain.formats.mappings.rows import Correspondence, short
from fwdchain.formats.text import CHUNK, open_text
from fwdchain_storage.mapping_tables import Table

_SAMPLE = 200
_FULL_IRI = re.compile(r"[a-zA-Z][\w+.-]*://|(urn|mailto|tag|file):")
_COLUMNS = (
    FIRST,
    RELATION,
    SECOND,
    CONFIDENCE,
    "predicate_modifier",
    "subject_type",
    "object_type",
)


def read(reader: Reader) -> Rows:
    with open_text(reader.file, newline="") as text:
        layout, head = _begin(text, reader)
        table = _Table(layout, reader)
        if lines := ", ".join(map(str, layout.passed_over)):
            reader.warnings.append(f"In {reader.file}, line {lines} was taken for a heading.")
        if headings := ", ".join(layout.unread):
            reader.warnings.append(f"In {reader.file}, these columns are not read: {headings}.")
        if reader.bulk:
            pieces = chain(head, iter(lambda: "".join(text.readlines(CHUNK)), ""))
            if (others := reader.bulk(table.described(), pieces)) is not None:
                reader.taken = True
                yield from table.rows(others)
                return
    with open_text(reader.file, newline="") as text:
        yield from table.rows(islice(enumerate(text, 1), layout.start, None))


def rows_with_lines(reader: Reader) -> Iterator[tuple[Correspondence, list[int]]]:
    """A quoted cell can make a row span several."""
    with open_text(reader.file, newline="") as text:
        layout, head = _begin(text, reader)
        table = _Table(layout, reader)
        for row in table.rows(enumerate(chain(head, text), layout.start + 1)):
            yield row, table.numbers.copy()


def _begin(text: IO[str], reader: Reader) -> tuple[Layout, list[str]]:
    """Also returns the lines of rows that it has read."""
    lines: list[str] = []
    while (line := text.readline()) and is_comment(line):
        lines.append(line)
    if not line:
        raise reader.file.error(1, "there is no table in it", "Check the job that wrote it")
    head = [line, *islice(text, _SAMPLE)]
    layout = layout_of(reader.file, head, len(lines))
    lines += head
    metadata = [_uncommented(line, layout.delimiter) for line in lines[: layout.start]]
    reader.prefixes = sssom.prefixes(reader.file, metadata, is_sssom=layout.is_sssom)
    if reader.prefixes and layout.has_sssom_names and RELATION not in layout.columns:
        raise reader.file.error(layout.start, f"the header has no {RELATION}", "Add that column")
    return layout, lines[layout.start :]


class _Table:
    def __init__(self, layout: Layout, reader: Reader) -> None:
        self._layout = layout
        self._reader = reader
        self._has_comments = False
        self.numbers: list[int] = []  # of the lines of the row that is being read
        outer = {} if layout.is_sssom else reader.outer_prefixes
        declared = {**sssom.BUILT_IN, **outer, **reader.prefixes}
        self._prefixes = {prefix: iri for prefix, iri in declared.items() if ABSOLUTE.match(iri)}
        # A row gets an empty last cell, which stands for each column that the table does not have.
        self._pick = itemgetter(*(layout.columns.get(name, -1) for name in _COLUMNS))

    def described(self) -> Table:
        layout, relations = self._layout, self._reader.relations
        return Table(
            str(self._reader.file),
            layout.start,
            layout.delimiter,
            layout.width,
            [layout.columns.get(name) for name in _COLUMNS[:5]],
            self._prefixes,
            has_short_names=not layout.is_sssom,
            link=lambda word: relations[word] if word.strip() or not layout.is_sssom else None,
        )

    def rows(self, lines: Iterable[tuple[int, str]]) -> Rows:
        numbers = self.numbers

        def texts() -> Iterator[str]:
            for number, line in lines:
                numbers.append(number)
                yield line

        delimiter = self._layout.delimiter
        try:
            for row in csv.reader(
                texts(), delimiter=delimiter, strict=delimiter != "\t", skipinitialspace=True
            ):
                cells = [cell.strip() for cell in row]
                if delimiter == "\t" and any("\t" in c and ("\n" in c or "\r" in c) for c in row):
                    raise csv.Error("a quotation that starts here takes in other rows")
                try:
                    if any(cells) and not cells[0].startswith("#"):
                        yield from self._row(cells, numbers[0])
                    elif re.match(r"#\w", cells[0] if cells else "") and any(cells[1:]):
                        self._note_comment(numbers[0])
                except BadRowError as error:
                    self._reader.bad_row(numbers[0], delimiter.join(cells), error)
                numbers.clear()
        except csv.Error as error:  # a quotation that is not closed has taken other rows with it
            remedy = "Check the row's quotation marks"
            raise self._reader.file.error(numbers[0], str(error), remedy) from None

    def _note_comment(self, line: int) -> None:
        if not self._has_comments:
            place = self._reader.file.at(line)
            self._reader.warnings.append(f"{place}: rows that start with # are taken for comments.")
        self._has_comments = True

    def _row(self, cells: list[str], line: int) -> Rows:
        layout, reader = self._layout, self._reader
        if any(cells[layout.width :]):
            raise BadRowError("the row has more cells than the header", "Check its separators")
        first, word, second, measure, modifier, *types = self._pick(
            cells + [""] * (layout.width + 1)
        )
        is_literal = "rdfs literal" in types
        for column, text in zip(_COLUMNS, (first, word, second), strict=False):
            if layout.is_sssom and not (text or is_literal):
                raise BadRowError(f"the row has no {column}", "Fill it in")
        is_list = any(map(self._is_list, (first, second)))
        first, second = self._expand(first), self._expand(second)
        if is_literal:
            reason = "it maps a literal, not an entity"
        elif not (first and second):
            reason = f"the row has no {'target' if first else 'source'}"
        elif is_list:
            reason = "a cell lists several names; give each a row"
        elif modifier:
            reason = f"the modifier {modifier} denies the row"
        elif sssom.NO_TERM in (first, second):
            reason = "it records that no term was found"
        else:
            yield from reader.row(first, word, second, measure, line)
            return
        reader.skip(line, f"{first} {word} {second}".strip(), reason)

    def _is_list(self, text: str) -> bool:
        prefixes = re.findall(r",([\w.-]+):", text) if "," in text else ()
        return any(each in self._prefixes or each in ("http", "https") for each in prefixes)

    def _expand(self, text: str) -> str:
        prefix, colon, local = text.partition(":")
        if colon and prefix in self._prefixes and not local.startswith("//"):
            return self._prefixes[prefix] + local
        if text.startswith("<") and text.endswith(">") and ABSOLUTE.match(text, 1):
            return text[1:-1]
        if not text or _FULL_IRI.match(text):
            return text
        if not self._layout.is_sssom:
            return short(text)
        if not colon:
            raise BadRowError(f"{text!r} is neither a CURIE nor an IRI", "Give it a prefix")
        raise BadRowError(f"the prefix {prefix!r} is not declared as an IRI", "Add it to curie_map")


def _uncommented(line: str, delimiter: str) -> str:
    """A spreadsheet pads a comment with empty cells, and quotes it if it holds a quotation mark."""
    line = line.rstrip("\r\n").rstrip(delimiter)
    if line.startswith('"#'):
        line = re.sub(r'^"((?:[^"]|"")*)"', lambda quoted: quoted[1].replace('""', '"'), line)
    return line[1:] if line.startswith("#") else ""
