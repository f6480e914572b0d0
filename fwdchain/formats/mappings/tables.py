"""SSSOM/TSV, and plain tables as a spreadsheet saves them."""

import csv
import re
import sys
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, islice
from operator import itemgetter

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
from fwdchain.formats.mappings.reader import ABSOLUTE, BadRowError, Reader, Rows, read_confidence
from fwdchain.formats.mappings.relations import why_not
from fwdchain.formats.mappings.rows import Correspondence, short
from fwdchain.formats.text import CHUNK, open_text
from fwdchain_storage.mapping_tables import Table

_SAMPLE = 200
_FULL_IRI = re.compile(r"[a-zA-Z][\w+.-]*://|(urn|mailto|tag|file):")
_WEB = ("http://", "https://")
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
    file = reader.file
    with open_text(file, newline="") as text:
        comments, head = [], []
        for line in text:
            if not is_comment(line):
                head = [line, *islice(text, _SAMPLE)]
                break
            comments.append(line)
        if not head:
            raise file.error(1, "there is no table in it", "Check the job that wrote it")
        layout = layout_of(file, head, len(comments))
        above = [*comments, *head[: layout.start - len(comments)]]
        metadata = [_uncommented(line, layout.delimiter) for line in above]
        reader.prefixes = sssom.prefixes(file, metadata, is_sssom=layout.is_sssom)
        if lines := ", ".join(map(str, layout.passed_over)):
            reader.warnings.append(f"In {file}, line {lines} was taken for a heading.")
        body, names = head[layout.start - len(comments) :], _Names(reader, layout.is_sssom)
        if reader.bulk is None:
            yield from _rows(
                chain(body, text), range(layout.start + 1, sys.maxsize), layout, names, reader
            )
            return
        pieces = chain(body, iter(lambda: "".join(text.readlines(CHUNK)), ""))
        others = reader.bulk(_described(layout, names, reader), pieces)
    if others is None:
        reader.bulk = None
        reader.warnings.clear()
        yield from read(reader)
    else:
        reader.taken = True
        yield from _rows(
            (line for _, line in others), [*(n for n, _ in others), 0], layout, names, reader
        )


def _described(layout: Layout, names: "_Names", reader: Reader) -> Table:
    def link(word: str) -> str | None:
        return reader.relations[word] if word.strip() or not layout.is_sssom else None

    columns = [layout.columns.get(name) for name in _COLUMNS[:5]]
    prefixes = {prefix: iri for prefix, iri in names.prefixes.items() if ABSOLUTE.match(iri)}
    shape = layout.start, layout.delimiter, layout.width, columns
    return Table(str(reader.file), *shape, prefixes, not layout.is_sssom, link)


def _rows(
    lines: Iterable[str], numbers: Sequence[int], layout: Layout, names: "_Names", reader: Reader
) -> Rows:
    table = csv.reader(lines, delimiter=layout.delimiter, strict=True, skipinitialspace=True)
    width, where, relations = layout.width, f"{reader.file}, line ", reader.relations
    # A row gets an empty last cell, which stands for each column that the table does not have.
    pick = itemgetter(*(layout.columns.get(name, -1) for name in _COLUMNS))
    padding, confidence = [""] * (width + 1), lru_cache(2**12)(read_confidence)
    while True:
        line, cells = numbers[table.line_num], []
        try:
            if (row := next(table, None)) is None:
                return
            cells = row + padding
            if len(row) > width and any(map(str.strip, row[width:])):
                raise BadRowError("the row has more cells than the header", "Check its separators")
            first, word, second, measure, modifier, first_type, second_type = pick(cells)
            first, second, link = first.strip(), second.strip(), relations[word]
            is_usual = (
                first and second and (word.strip() or not layout.is_sssom) and cells[0][:1] != "#"
            )
            if is_usual or names.is_row(cells, first, word, second):
                first, second = names.expand(first), names.expand(second)
                if modifier.strip():
                    reason = f"the modifier {modifier.strip()} denies the row"
                elif sssom.NO_TERM in (first, second):
                    reason = "it records that no term was found"
                elif not (first and second) or "rdfs literal" in (first_type, second_type):
                    reason = "it maps a literal, not an entity"
                elif link:
                    yield Correspondence(first, link, second, confidence(measure), f"{where}{line}")
                    continue
                else:
                    reason = why_not(word.strip())
                reader.skip(line, f"{first} {word.strip()} {second}".strip(), reason)
        except BadRowError as error:
            reader.bad_row(line, layout.delimiter.join(cells).strip(layout.delimiter), error)
        except csv.Error as error:  # a quotation that is not closed has taken other rows with it
            raise reader.file.error(line, str(error), "Check the row's quotation marks") from None


class _Names:
    def __init__(self, reader: Reader, is_sssom: bool) -> None:
        self._is_sssom = is_sssom
        outer = {} if is_sssom else reader.outer_prefixes
        self.prefixes = {**sssom.BUILT_IN, **outer, **reader.prefixes}

    def is_row(self, cells: list[str], first: str, relation: str, second: str) -> bool:
        """False for a comment or an empty row."""
        if cells[0].startswith("#") or not any(map(str.strip, cells)):
            return False
        if not ((first and second) or "rdfs literal" in cells):
            column = (
                (SECOND if first else FIRST) if self._is_sssom else "target" if first else "source"
            )
            raise BadRowError(f"the row has no {column}", "Fill it in")
        if self._is_sssom and not relation.strip():
            raise BadRowError(f"the row has no {RELATION}", "Fill it in")
        return True

    def expand(self, text: str) -> str:
        if not text or text.startswith(_WEB):
            return text
        prefix, colon, local = text.partition(":")
        if colon and (namespace := self.prefixes.get(prefix)) and not local.startswith("//"):
            if ABSOLUTE.match(namespace):
                return namespace + local
        elif text[0] == "<" and text[-1] == ">" and ABSOLUTE.match(text, 1):
            return text[1:-1]
        elif _FULL_IRI.match(text):
            return text
        if not self._is_sssom:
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
