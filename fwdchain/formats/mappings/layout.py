"""Where a table starts, what separates its cells, and what each column holds."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from fwdchain.formats.files import File
from fwdchain.formats.mappings.reader import FORMATS
from fwdchain.formats.mappings.relations import is_relation

FIRST, SECOND, RELATION, CONFIDENCE = "subject_id", "object_id", "predicate_id", "confidence"

_WORDS = {
    FIRST: "source src from subject old left entity1 class1 iri1 uri1 id1 term1",
    SECOND: "target tgt to object new right destination entity2 class2 iri2 uri2 id2 term2",
    RELATION: "relation relationship rel predicate link operator direction mapping match",
    CONFIDENCE: "confidence conf measure score similarity weight strength probability",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}
_NOUN = "(id|iri|uri|url|curie|entity|class|concept|term|individual|instance|property|type|value)"
_HEADING = re.compile(rf"({'|'.join(_ROLES)}){_NOUN}*+(name|label)?")
_NUMBER = re.compile(r"\d*[.,]?\d+([eE][+-]?\d+)?\s*%?")
_NAME = re.compile(r"<?[\w.+-]*:\S+")
_TORN = re.compile(r'[\t;,|]["<]?\w+://|^[\t;,|]|[\t;,|]"|^[^"]*"$')
_CONFIDENCE = re.compile(r"\b(confidence|score|similarity)\b", re.IGNORECASE)
_REMARK = re.compile(r"label|name|comment|note|remark|descr|author|date|^#?$", re.IGNORECASE)
_LATEST_HEADER = 20

Row = list[str]


@dataclass(frozen=True)
class Layout:
    delimiter: str
    start: int  # the lines before the first row
    columns: dict[str, int]  # by SSSOM's names
    width: int
    is_sssom: bool = False
    has_sssom_names: bool = False  # for its two entities
    passed_over: list[int] = field(default_factory=list)  # lines that could have been rows
    unread: list[str] = field(default_factory=list)  # headings that could have mattered


def is_comment(line: str) -> bool:
    if _is_numbered_header([cell.strip() for cell in re.split(r"[\t;,|]", line)]):
        return False
    return not line.strip(" \t\r\n,;|") or line.lstrip('" ').startswith(("#", "sep="))


def layout_of(file: File, lines: Sequence[str], offset: int) -> Layout:
    """`lines` are some from the top of the table, with `offset` lines above them."""
    tables = {delimiter: list(_rows(lines, delimiter, offset)) for delimiter in "\t;,|"}
    delimiter = max(tables, key=lambda each: sum(1 + _is_clean(row[2]) for row in tables[each]))
    if not (rows := tables[delimiter]):
        raise file.error(offset + 1, "this is no table of two columns or more", FORMATS)
    for place, (_, end, cells) in enumerate(rows[:_LATEST_HEADER]):
        if (layout := _headed(delimiter, end, cells)) and (
            not place or layout.is_sssom or _names_both(cells)
        ):
            body = [cells for _, _, cells in rows[place + 1 :]]
            columns = layout.columns if layout.is_sssom else _with_relation(layout.columns, body)
            others = (cell for n, cell in enumerate(cells) if n not in columns.values())
            return replace(
                layout,
                columns=columns,
                passed_over=[row[0] + 1 for row in rows[:place]],
                unread=[cell for cell in others if not _REMARK.search(cell)],
            )
        if _is_data(cells):
            break
    is_titled = len(rows) > 1 and [_is_data(row[2]) for row in rows] == [False] + [True] * (
        len(rows) - 1
    )
    body = [cells for _, _, cells in rows[is_titled:]]
    start = rows[0][1] if is_titled else rows[0][0]
    if not (columns := _by_content(body)):
        problem = "it is not clear what each column holds"
        raise file.error(
            start + 1, problem, "Add a header, as in: source, relation, target, confidence"
        )
    width = max(columns.values()) + 1 if len(columns) < len(_WORDS) else max(map(len, body))
    passed_over = [rows[0][0] + 1] if is_titled else []
    return Layout(delimiter, start, columns, width, passed_over=passed_over)


def _rows(lines: Sequence[str], delimiter: str, offset: int) -> Iterator[tuple[int, int, Row]]:
    """Those with two cells or more, each with the number of lines before it and after it ends."""
    table, start = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), offset
    try:
        for cells in table:
            stripped = [cell.strip() for cell in cells]
            if sum(map(bool, stripped)) > 1 and (
                not stripped[0].startswith("#") or _is_numbered_header(stripped)
            ):
                yield start, offset + table.line_num, stripped
            start = offset + table.line_num
    except csv.Error:
        return


def _is_numbered_header(cells: Row) -> bool:
    return cells[0] == "#" and _names_both(cells)


def _is_clean(cells: Row) -> bool:
    """Cut at the wrong character, a row has two IRIs in one cell, or a stray quotation mark."""
    return not any(map(_TORN.search, cells))


def _heading(cell: str) -> re.Match[str] | None:
    return _HEADING.fullmatch(re.sub(r"[\s_.()%-]", "", cell).lower())


def _names_both(cells: Row) -> bool:
    return {FIRST, SECOND} <= {_ROLES[found[1]] for found in map(_heading, cells) if found}


def _headed(delimiter: str, end: int, cells: Row) -> Layout | None:
    names = [re.sub(r"[\s-]+", "_", cell.lower()) for cell in cells]
    if RELATION in names and {FIRST, "subject_label"} & set(names):
        return Layout(delimiter, end, {n: names.index(n) for n in names}, len(names), True)
    columns: dict[str, int] = {}
    headings = [(place, found) for place, cell in enumerate(cells) if (found := _heading(cell))]
    for place, found in sorted(headings, key=lambda each: (bool(each[1][3]), each[1][2] == "id")):
        columns.setdefault(_ROLES[found[1]], place)  # an IRI before an id, and that before a label
    others = [place for place, cell in enumerate(cells) if cell and not _heading(cell)]
    if scores := [place for place in others if _CONFIDENCE.search(cells[place])]:
        others.remove(scores[0])
        columns.setdefault(CONFIDENCE, scores[0])
    if (
        columns
        and not {FIRST, SECOND} & columns.keys()
        and len(others) == 2
        and not _is_data(cells)
    ):
        columns |= {FIRST: others[0], SECOND: others[1]}
    return (
        Layout(delimiter, end, columns, len(cells), has_sssom_names=FIRST in names)
        if {FIRST, SECOND} <= columns.keys()
        else None
    )


def _is_data(cells: Row) -> bool:
    filled = [cell for cell in cells if cell]
    telling = any(is_relation(c) for c in filled[1:]) or any(map(_NUMBER.fullmatch, filled[2:]))
    return any(map(_NAME.fullmatch, filled)) or (telling and len(filled) > 2)


def _by_content(rows: list[Row]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for place in range(max(map(len, rows))):
        if not (cells := _column(rows, place)) or len(columns) == len(_WORDS):
            continue
        role = FIRST if FIRST not in columns else SECOND
        if FIRST in columns and _has_relations(cells) and _has_more(rows):
            role = RELATION
        elif SECOND in columns and 2 * sum(bool(_NUMBER.fullmatch(c)) for c in cells) >= len(cells):
            role = CONFIDENCE
        if columns.setdefault(role, place) != place:
            return {}
    return columns if SECOND in columns else {}


def _with_relation(columns: dict[str, int], rows: list[Row]) -> dict[str, int]:
    """Under a heading that is not known, relations would be lost, and each row read as `=`."""
    words = _column(rows, columns[RELATION]) if RELATION in columns else []
    if words and all(map(_NUMBER.fullmatch, words)):  # such as "Match"
        columns = {CONFIDENCE if role == RELATION else role: n for role, n in columns.items()}
    for place in range(max(map(len, rows), default=0)):
        if place not in columns.values() and _has_relations(_column(rows, place)):
            return {RELATION: place} | columns
    return columns


def _column(rows: list[Row], place: int) -> list[str]:
    return [row[place] for row in rows if place < len(row) and row[place]]


def _has_relations(cells: list[str]) -> bool:
    return bool(cells) and 2 * sum(map(is_relation, cells)) >= len(cells)


def _has_more(rows: list[Row]) -> bool:
    return any(sum(map(bool, row)) > 2 for row in rows)
