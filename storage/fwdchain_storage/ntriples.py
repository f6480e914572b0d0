"""Canonical N-Triples, as SQL: how a line splits into tokens, and what each token spells.

A *regular* line is three regular tokens with one space after each, and a full stop. Each regular
token is valid, and is the one spelling of its term that a canonical writer gives. The patterns
below may therefore refuse too much, since a real parser gets whatever they refuse, but must never
accept too much.
"""

import glob
import mmap
from collections.abc import Sequence
from pathlib import Path

from fwdchain_compilers.owl.vocabulary import LANG_STRING, RDF, STRING
from fwdchain_storage.database import quoted

LONGEST_LINE = 32 * 2**20

# RFC 3987, less user names, IP literals and all beyond the basic multilingual plane.
_PLAIN = r"A-Za-z0-9._~!$&'()*+,;=\x{A0}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFEF}-"
_HOST, _SEGMENT, _PATH, _REST = (
    f"(?:[{more}{_PLAIN}]|%[0-9A-Fa-f]{{2}})" for more in ("", ":@", ":@/", ":@/?")
)
_IRI = (
    "<[A-Za-z][A-Za-z0-9+.-]*:"
    f"(?://{_HOST}*(?::[0-9]*)?(?:/{_PATH}*)?|/?(?:{_SEGMENT}{_PATH}*)?)"
    rf"(?:\?{_REST}*)?(?:#{_REST}*)?>"
)
_BLANK = r"[0-9]+_:[A-Za-z0-9_](?:[A-Za-z0-9_.-]*[A-Za-z0-9_-])?"
_TEXT = r'"(?:[^"\\\x00-\x1F\x7F\x{FFFE}\x{FFFF}]|\\["\\bfnrt])*"'
_LANGUAGE = "@[a-z]{2,3}(?:-[a-z]{4})?(?:-[a-z]{2})?"
_TOKEN = rf"{_IRI}|{_BLANK}|{_TEXT}(?:{_LANGUAGE}|\^\^{_IRI})?"

_AS_STRING = f'"^^<{STRING}>'

IS_REGULAR = f"""(regexp_full_match(token, {quoted(_TOKEN)})
                  AND NOT suffix(token, '^^<{LANG_STRING}>')
                  AND NOT suffix(token, '^^<{RDF}dirLangString>'))"""


def without_backtracking(pattern: str) -> str:
    """For Java, whose stack grows with each turn of a group that might have to be given back."""
    return pattern.replace(")*", ")*+")


PLAIN_BLANK = _BLANK.removeprefix("[0-9]+")
_NODE = f"(?:{_IRI}|{PLAIN_BLANK})"
_ANY_TEXT = _TEXT.replace("bfnrt]", r"bfnrt]|\\u(?![dD][89a-fA-F])[0-9a-fA-F]{4}")
PLAIN_LINE = without_backtracking(
    rf"\A{_NODE} {_IRI} (?:{_NODE}|{_ANY_TEXT}(?:(?i:{_LANGUAGE})|\^\^{_IRI})?) \.\z"
)
"""A valid line, for a reader that decodes each term and so needs no one spelling."""


def is_iri(text: str) -> str:
    """It may refuse some that are."""
    return f"regexp_full_match({text}, {quoted(_IRI[1:-1])})"


def is_blank(token: str) -> str:
    return f"({token} >= '0' AND {token} < ':')"


def has_short_lines(path: Path) -> bool:
    """`text` needs this: DuckDB drops a last line of twice its buffer without a word."""
    start, size = 0, path.stat().st_size
    if size <= LONGEST_LINE:
        return True
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
        while start + LONGEST_LINE < size:
            start = text.rfind(b"\n", start, start + LONGEST_LINE) + 1
            if not start:
                return False
    return True


def text(paths: Sequence[Path]) -> str:
    """A table function with the column `line`."""
    longest = min(max(path.stat().st_size for path in paths), LONGEST_LINE) + 64
    # The delimiter is one that no valid line has outside a comment, and `nullstr` is no line.
    return f"""read_csv([{", ".join(quoted(glob.escape(str(path))) for path in paths)}],
        columns = {{'line': 'VARCHAR'}}, delim = e'\\x01\\x02\\x03\\x04', quote = '', escape = '',
        nullstr = e'\\n', header = false, auto_detect = false, hive_partitioning = false,
        compression = 'none', max_line_size = {longest}, buffer_size = {longest})"""


def lines(files: Sequence[tuple[int, Path]]) -> str:
    """A subquery with rows (file, line, s, p, o), in the order of the numbered files.

    A blank node's token starts with the number of its file. A line that is out of shape gets an
    empty token, so it is enough to look at each distinct token once.
    """
    numbers, paths = zip(*files, strict=True)
    return f"""(
        SELECT file, line,
               CASE WHEN s ^@ '<' THEN s WHEN s ^@ '_' THEN file || s ELSE '' END AS s,
               CASE WHEN p ^@ '<' AND suffix(line, ' .') THEN p ELSE '' END AS p,
               CASE WHEN o ^@ '<' THEN o
                    WHEN suffix(o, '{_AS_STRING}') AND o ^@ '"' THEN o[:-{len(_AS_STRING)}]
                    WHEN o ^@ '"' THEN o WHEN o ^@ '_' THEN file || o ELSE '' END AS o
        FROM (SELECT file, line, words[1] AS s, words[2] AS p,
                     CASE WHEN len(words) = 4 THEN words[3]
                          ELSE line[length(s) + length(p) + 3:-3] END AS o
              FROM (SELECT {list(numbers)}[file_index::INTEGER + 1] AS file, line,
                           string_split(line, ' ') AS words
                    FROM {text(paths)} WHERE line <> '')))"""


def terms(tokens: str) -> str:
    """A query for the rows of `_store.terms`, from rows (id, token) that are not blank nodes."""
    # Every escape of canonical N-Triples is one of JSON's.
    return rf"""
        SELECT id,
               CASE WHEN tail IS NULL THEN token[2:-2]
                    WHEN contains(token, '\')
                         THEN left(token, length(token) - length(tail)) ->> '$'
                    ELSE token[2:-2 - length(tail)] END,
               CASE WHEN tail IS NULL THEN '' WHEN tail = '' THEN '{STRING}'
                    WHEN tail ^@ '@' THEN '{LANG_STRING}' ELSE tail[4:-2] END,
               CASE WHEN tail ^@ '@' THEN tail[2:] ELSE '' END
        FROM (SELECT *, CASE WHEN token ^@ '"' THEN split_part(token, '"', -1) END AS tail
              FROM {tokens})"""
