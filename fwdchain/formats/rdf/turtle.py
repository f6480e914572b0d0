"""Turtle, TriG, N-Triples and N-Quads.

After an error pyoxigraph resumes at the next dot, even one inside a string, and so invents triples.
To get past a bad line, a file is therefore cut into statements here. Each stands or falls whole.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import pyoxigraph
from pyoxigraph import RdfFormat, Triple

from fwdchain.formats.files import File
from fwdchain.formats.omissions import Omissions
from fwdchain.formats.rdf.parsing import checked, merged, parse, problem_of, write
from fwdchain.formats.text import CHUNK, first_bytes, first_text, open_text

_SAMPLE = 2**16
_BATCH = 2_000

_REGULAR = re.compile(rb"[<_]\S+ <\S+> (\".*\"\S*|\S+) \.\r?")
_WHOLE = re.compile(r"\s*[<_].*\.\s*(#.*)?")
_DIRECTIVE = re.compile(r"^[ \t]*(@(prefix|base)\b|(prefix|base)\s)", re.IGNORECASE | re.MULTILINE)
_LONG_ENDS = {
    q: re.compile(rf"(?:[^{q[0]}\\]++|\\.|{q[0]}(?!{q[1:]}))*+{q}", re.DOTALL)
    for q in ('"""', "'''")
}
_TOKEN = re.compile(
    r"""\"\"\"|'''|"(?:[^"\\]++|\\.)*+"?|'(?:[^'\\]++|\\.)*+'?|<<|<[^<>]*+>|\#.*|\\.|[^\s"'<\#\\{]++|\S"""
)


class _Statement(NamedTuple):
    line: int
    text: str


def starts_as_ntriples(file: File) -> bool:
    """Whether its first lines are triples with single spaces, or comments."""
    head = first_bytes(file, _SAMPLE)
    lines = head.split(b"\n")[: -1 if len(head) == _SAMPLE else None]
    statements = [line for line in lines if line.strip() and not line.startswith(b"#")]
    return bool(statements) and all(map(_REGULAR.fullmatch, statements))


def convert_lines(lines: Iterable[str], output: Path, omissions: Omissions) -> bool:
    """Write the triples of some lines of a file. False if the file may not be N-Triples at all."""
    bad: dict[str, str] = {}

    def triples() -> Iterator[Triple]:
        for batch in _batches(_Statement(0, f"{line}\n") for line in lines):
            if any("<<" in text and "<<" in _TOKEN.findall(text) for _, text in batch):
                raise SyntaxError
            for (_, text), found in _sifted(batch, RdfFormat.N_QUADS, _Context(None)):
                if not isinstance(found, SyntaxError):
                    yield from found
                elif _is_bad_in_any_syntax(text, omissions.file):
                    bad[text.rstrip("\r\n")] = problem_of(found)
                else:
                    raise found

    try:
        write(triples(), output)
    except (SyntaxError, MemoryError):
        return False
    for line, text in _find(omissions.file, bad):
        omissions.bad_line(line, text, bad[text], "Correct the N-Triples there")
    return True


def convert(output: Path, omissions: Omissions) -> dict[str, str]:
    file = omissions.file
    try:
        return _convert(file, output, omissions)
    except MemoryError as error:
        if "buffer" not in str(error):
            raise
        raise file.error(None, "a term is longer than 16 MB", "Shorten it") from None


def _convert(file: File, output: Path, omissions: Omissions) -> dict[str, str]:
    errors: dict[RdfFormat, SyntaxError] = {}
    for syntax in (RdfFormat.N_QUADS, RdfFormat.TRIG)[not _is_in_lines(file) :]:
        try:
            parser = parse(_chunks(file), syntax, _base(file))
            write(merged(parser), output)
        except SyntaxError as error:
            errors[syntax] = error
        else:
            return parser.prefixes
    # A line that lacks its dot is an error one line later in Turtle.
    syntax = max(errors, key=lambda s: (errors[s].lineno or 0) + 2 * (s == RdfFormat.N_QUADS))
    name = (
        "Turtle" if syntax == RdfFormat.TRIG else "N-Quads" if file.suffix == ".nq" else "N-Triples"
    )
    if not file.options.skip_bad_lines:
        first = errors[syntax]
        omissions.bad_line(first.lineno, "", problem_of(first), f"Correct the {name} there")
    context = _Context(_base(file))
    write(_recovered(file, syntax, context, omissions), output)
    if not output.stat().st_size:
        omissions.require_more(name)
    return context.prefixes


def _base(file: File) -> str | None:
    """In N-Triples a relative IRI is a mistake, and must not pass as Turtle."""
    return None if file.suffix in (".nt", ".nq") else file.base


def _is_in_lines(file: File) -> bool:
    head = first_text(file, _SAMPLE)
    lines = [line for line in head.splitlines() if line.strip() and line.lstrip()[0] != "#"]
    whole = sum(bool(_WHOLE.fullmatch(line)) for line in lines)
    goes_on = any(line.rstrip().endswith((";", ",", "{", "[")) for line in lines[:-1])
    is_likely = not _base(file) or (2 * whole >= len(lines) and not goes_on)
    return is_likely and not _DIRECTIVE.search(head)


def _chunks(file: File) -> Iterator[bytes]:
    """Triple terms are refused here, since a deep one would overflow the parser's stack."""
    is_cleared, last = False, ""
    with open_text(file, newline="", tolerant=file.options.skip_bad_lines) as text:
        while chunk := text.read(CHUNK):
            if not is_cleared and ("<<" in chunk or last + chunk[0] == "<<"):
                is_cleared = True
                for number, _, tokens, _ in _tokenised(file):
                    if "<<" in tokens:
                        problem = "OWL has no meaning for RDF 1.2 triple terms"
                        raise file.error(number, problem, "Remove them")
            last = chunk[-1]
            yield chunk.encode(errors="surrogateescape")


def _lines(file: File) -> Iterator[_Statement]:
    with open_text(file, newline="", tolerant=file.options.skip_bad_lines) as text:
        yield from map(_Statement._make, enumerate(text, 1))


def _tokenised(file: File) -> Iterator[tuple[int, str, list[str], bool]]:
    """Each line, with its tokens but for long strings and comments, and if it ends in a string."""
    quotes = ""
    for number, line in _lines(file):
        tokens, at = [], 0
        while token := (_LONG_ENDS[quotes].match if quotes else _TOKEN.search)(line, at):
            at = token.end()
            if quotes or token[0] in _LONG_ENDS:
                tokens.append('""')
                quotes = "" if quotes else token[0]
            elif token[0][0] != "#":
                tokens.append(token[0])
        yield number, line, tokens, bool(quotes)


def _statements(file: File) -> Iterator[_Statement]:
    """Turtle, cut after each line that ends in a dot."""
    start, lines = 0, list[str]()
    for number, line, tokens, is_in_string in _tokenised(file):
        if not (lines or tokens):
            continue
        start = start if lines else number
        lines.append(line)
        is_directive = len(lines) == 1 and _DIRECTIVE.match(line) and tokens[-1][-1] == ">"
        ends = tokens and tokens[-1][-1] == "." and tokens[-1] != "\\."
        if (ends or is_directive) and not is_in_string:
            yield _Statement(start, "".join(lines))
            lines = []
    if lines:
        yield _Statement(start, "".join(lines))


class _Context:
    """What the directives so far have declared."""

    def __init__(self, base: str | None) -> None:
        self.base = base
        self.prefixes: dict[str, str] = {}

    def parse(self, text: str, syntax: RdfFormat) -> list[Triple]:
        declared = "".join(f"PREFIX {name}: <{iri}> " for name, iri in self.prefixes.items())
        data = (declared + text).encode(errors="surrogateescape")
        parser = pyoxigraph.parse(data, syntax, base_iri=self.base)
        triples = list(merged(parser))
        self.base, self.prefixes = parser.base_iri, parser.prefixes
        return triples


def _recovered(
    file: File, syntax: RdfFormat, context: _Context, omissions: Omissions
) -> Iterator[Triple]:
    if syntax == RdfFormat.TRIG and _has_graphs(file):
        yield from _with_valid_terms(file, context, omissions)
        return
    for batch in _batches(_statements(file) if syntax == RdfFormat.TRIG else _lines(file)):
        for (line, text), found in _sifted(batch, syntax, context):
            if not isinstance(found, SyntaxError):
                yield from found
                continue
            problem, count = problem_of(found), len(text.strip().split("\n"))
            at = line + min(found.lineno or 1, count) - 1
            if _DIRECTIVE.search(text) and syntax == RdfFormat.TRIG:
                raise file.error(at, problem, "Correct it, since later lines depend on it")
            if count > 1:
                problem += f", so lines {line} to {line + count - 1} are left out"
            omissions.bad_line(at, text, problem, "Correct it")


def _has_graphs(file: File) -> bool:
    return any("{" in tokens for _, _, tokens, _ in _tokenised(file))


def _with_valid_terms(file: File, context: _Context, omissions: Omissions) -> Iterator[Triple]:
    """A graph is one statement, so in TriG only a triple with a bad term can be left out."""
    line = 0

    def lines() -> Iterator[bytes]:
        nonlocal line
        for line, text in _lines(file):  # noqa: B007
            yield text.encode(errors="surrogateescape")

    parser = parse(lines(), RdfFormat.TRIG, context.base, lenient=True)
    try:
        yield from checked(merged(parser), lambda _: line, omissions)
    except SyntaxError as error:
        remedy = "Correct it, since TriG cannot be resumed after it"
        raise file.error(error.lineno, problem_of(error), remedy) from None
    context.prefixes = parser.prefixes


def _batches(statements: Iterable[_Statement]) -> Iterator[list[_Statement]]:
    rest = iter(statements)
    return iter(lambda: list(islice(rest, _BATCH)), [])


def _sifted(
    batch: list[_Statement], syntax: RdfFormat, context: _Context
) -> Iterator[tuple[_Statement, list[Triple] | SyntaxError]]:
    """The triples of the good statements, in bulk, and the error of each bad one."""
    try:
        yield batch[0], context.parse("".join(text for _, text in batch), syntax)
    except SyntaxError as error:
        if len(batch) == 1:
            yield batch[0], error
        else:
            yield from _sifted(batch[: len(batch) // 2], syntax, context)
            yield from _sifted(batch[len(batch) // 2 :], syntax, context)


def _is_bad_in_any_syntax(line: str, file: File) -> bool:
    """Turtle has directives, bare numbers, and statements that take several lines."""
    try:
        _Context(_base(file)).parse(line, RdfFormat.TURTLE)
    except SyntaxError:
        return bool(_WHOLE.fullmatch(line)) and not ({'"""', "'''"} & set(_TOKEN.findall(line)))
    return False


def _find(file: File, texts: Collection[str]) -> Iterator[_Statement]:
    for number, line in _lines(file) if texts else ():
        if (text := line.rstrip("\r\n")) in texts:
            yield _Statement(number, text)
