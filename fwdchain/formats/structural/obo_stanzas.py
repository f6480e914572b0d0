"""The lines of an OBO file: stanzas of `tag: value {qualifiers} ! comment`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fwdchain.formats.omissions import Omissions
from fwdchain.formats.text import open_text

_QUOTED = r'"(?:[^"\\]++|\\.)*+"'
_STANZA = re.compile(r"\[(\w+)\]\s*(!.*)?")
_CLAUSE = re.compile(r"([\w-]+)\s*:\s*(.*)", re.DOTALL)
_WORD = re.compile(rf'{_QUOTED}|(?:[^\s"\\]++|\\.)++|"', re.DOTALL)
_QUALIFIER = rf"\s*+([^\s=,{{}}]++)\s*+=\s*+({_QUOTED}|[^\s,{{}}]++)\s*+,?"
_QUALIFIERS = re.compile(rf"\{{(?:{_QUALIFIER})++\s*+\}}\s*+(?:!.*)?", re.DOTALL)
_MARK = re.compile(rf"{_QUOTED}|\\.|(?<!\S)!|\{{", re.DOTALL)
_MARK_AFTER_ID = re.compile(rf"{_QUOTED}|\\.|!|\{{", re.DOTALL)  # only prose has a bare !
_WITH_IDS = frozenset(
    [
        "id",
        "is_a",
        "relationship",
        "intersection_of",
        "union_of",
        "disjoint_from",
        "equivalent_to",
        "instance_of",
        "domain",
        "range",
        "inverse_of",
        "transitive_over",
        "holds_over_chain",
    ]
)
_ESCAPES = {"n": "\n", "t": "\t", "W": " "}


class Clause(NamedTuple):
    line: int
    tag: str
    value: str  # with its escapes
    qualifiers: dict[str, str]

    @property
    def text(self) -> str:
        return unescaped(self.value)

    @property
    def words(self) -> list[str]:
        """A quoted one keeps its quotation marks, and all keep their escapes."""
        return _WORD.findall(self.value)


class Stanza(NamedTuple):
    line: int
    kind: str  # empty for the header
    clauses: list[Clause]

    def values(self, tag: str) -> list[str]:
        return [clause.text for clause in self.clauses if clause.tag == tag]


def stanzas(omissions: Omissions) -> Iterator[Stanza]:
    stanza = Stanza(1, "", [])
    with open_text(omissions.file) as text:
        for number, whole in enumerate(text, 1):
            line = whole.strip()
            if start := _STANZA.fullmatch(line):
                yield stanza
                stanza = Stanza(number, start[1], [])
            elif clause := _CLAUSE.fullmatch(line):
                mark = _MARK_AFTER_ID if clause[1] in _WITH_IDS else _MARK
                stanza.clauses.append(Clause(number, clause[1], *_parts(clause[2], mark)))
            elif line.startswith("["):  # the lines after it would join the stanza before it
                raise omissions.file.error(number, "this starts no stanza", "Write [Term]")
            elif line and line[0] != "!":
                omissions.bad_line(number, line, "the line has no tag", "Write `tag: value`")
    yield stanza


def unescaped(text: str) -> str:
    return re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[1]), text)


def unquoted(word: str) -> str:
    return unescaped(word[1:-1] if word.startswith('"') else word)


def _parts(rest: str, marks: re.Pattern[str] = _MARK) -> tuple[str, dict[str, str]]:
    """
    >>> _parts('part_of A:1 {cardinality="2"} ! a "b"')
    ('part_of A:1', {'cardinality': '2'})
    """
    for mark in marks.finditer(rest) if "!" in rest or "{" in rest else ():
        if mark[0] == "!":
            return rest[: mark.start()].rstrip(), {}
        if mark[0] == "{" and _QUALIFIERS.fullmatch(rest, mark.start()):
            pairs = re.finditer(rf"{_QUALIFIER}|\}}.*", rest[mark.end() :], re.DOTALL)
            return rest[: mark.start()].rstrip(), {p[1]: unquoted(p[2]) for p in pairs if p[1]}
    return rest, {}
