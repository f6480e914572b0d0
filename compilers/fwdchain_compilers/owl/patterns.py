"""XML Schema's regular expressions, rewritten so that Python and HermiT both read them rightly.

HermiT hands a pattern to a library with a syntax of its own, where `\\d` is a d and `@` is any
text. So every class is spelt out as ranges, and every other character is escaped.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import groupby

_OPERATOR = re.compile(r"[()|]|[?*+](?![?*+])|\{\d+(,\d*)?\}")
_ESCAPE = re.compile(r"\\(?:([pP])\{([A-Z][a-z]?)\}|([^pP]))", re.DOTALL)
_CONTROLS = {"n": "\n", "r": "\r", "t": "\t"}


class PatternError(ValueError):
    """The pattern is malformed, or names a Unicode block."""


@cache
def portable(pattern: str) -> str:
    r"""
    >>> print(portable(r"[a-e-[bd]]{2}@x\."))
    [ace]{2}\@x\.
    """
    try:
        result = "".join(_pieces(pattern))
        re.compile(result)
    except (IndexError, re.error) as error:
        raise PatternError(pattern) from error
    if "(?" in re.sub(r"\\.", "", result):
        raise PatternError(pattern)
    return result


@cache
def _all() -> frozenset[int]:
    """Characters beyond these go with a complement."""
    return frozenset(range(0x10000))


def _pieces(pattern: str) -> Iterator[str]:
    at = 0
    while at < len(pattern):
        if operator := _OPERATOR.match(pattern, at):
            yield operator[0]
            at = operator.end()
            continue
        if pattern[at] in "?*+":
            raise PatternError(pattern)
        if pattern[at] == ".":
            characters, at = _all() - {10, 13}, at + 1
        elif pattern[at] == "[":
            characters, at = _bracketed(pattern, at + 1)
        else:
            characters, at = _single(pattern, at)
        yield _spelt(characters)


def _bracketed(pattern: str, at: int) -> tuple[frozenset[int], int]:
    """The class that starts at `at`, just after its bracket, and where it ends."""
    is_negated = pattern[at] == "^"
    at += is_negated
    inside: set[int] = set()
    excluded = frozenset[int]()
    while pattern[at] != "]":
        if pattern.startswith("-[", at):
            excluded, at = _bracketed(pattern, at + 2)
            continue
        characters, at = _single(pattern, at)
        if len(characters) == 1 and pattern[at] == "-" and pattern[at + 1] not in "[]":
            last, at = _single(pattern, at + 1)
            characters = frozenset(range(min(characters), max(last) + 1))
        inside |= characters
    return (_all() - inside if is_negated else frozenset(inside)) - excluded, at + 1


def _single(pattern: str, at: int) -> tuple[frozenset[int], int]:
    if pattern[at] != "\\":
        return frozenset([ord(pattern[at])]), at + 1
    if not (escape := _ESCAPE.match(pattern, at)):
        raise PatternError(pattern)
    sign, category, letter = escape.groups()
    if category:
        characters = _category(category)
    elif letter in "dDsSwWiIcC":
        sign, characters = letter, _shorthand(letter.lower())
    elif letter in _CONTROLS or not letter.isalnum():
        sign, characters = "", frozenset([ord(_CONTROLS.get(letter, letter))])
    else:
        raise PatternError(pattern)
    return _all() - characters if sign.isupper() else characters, escape.end()


def _shorthand(letter: str) -> frozenset[int]:
    match letter:
        case "d":
            return _category("Nd")
        case "s":
            return frozenset(b" \t\n\r")
        case "w":
            return _all() - _category("P") - _category("Z") - _category("C")
        case "i":
            return _category("L").union(b"_:")
    return _shorthand("i").union(_category("Nd"), _category("M"), b"-.\xb7")


@cache
def _category(name: str) -> frozenset[int]:
    return frozenset(code for code in _all() if unicodedata.category(chr(code)).startswith(name))


def _spelt(characters: frozenset[int]) -> str:
    if len(characters) == 1:
        return _escaped(min(characters))
    is_negated = 0xFFFF in characters and characters != _all()
    listed = sorted(_all() - characters if is_negated else characters)
    runs = (
        [code for _, code in run] for _, run in groupby(enumerate(listed), lambda p: p[1] - p[0])
    )
    ranges = ("-".join(map(_escaped, sorted({run[0], run[-1]}))) for run in runs)
    return f"[{'^' if is_negated else ''}{''.join(ranges)}]"


def _escaped(code: int) -> str:
    character = chr(code)
    return character if character.isalnum() or code > 127 else f"\\{character}"
