"""From paths, folders and globs to files, and from a file to its text."""

import codecs
import glob
import gzip
import io
import re
import shutil
import zlib
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from fwdchain.errors import InputError
from fwdchain.paths import Location, user_path

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.-]+)""")


def expand(patterns: Iterable[Location], suffixes: Collection[str]) -> list[Path]:
    """Each file once. A folder stands for the files below it that have one of the suffixes."""
    found: dict[Path, Path] = {}
    for pattern in patterns:
        path = user_path(pattern)
        names = [str(path)] if path.exists() else glob.glob(str(path), recursive=True)  # noqa: PTH207
        matches = sorted(map(Path, names))
        if not matches:
            raise InputError(f"{pattern}: no such file. Check the name and the current folder.")
        files = [f for m in matches for f in (_files_below(m, suffixes) if m.is_dir() else [m])]
        if not files:
            raise InputError(f"{pattern}: no file in it ends in {', '.join(sorted(suffixes))}.")
        for file in files:
            found.setdefault(file.resolve(), file)
    return list(found.values())


def suffix_of(path: Path) -> str:
    """
    >>> suffix_of(Path("People.TTL.gz"))
    '.ttl'
    """
    return Path(path.name.lower().removesuffix(".gz")).suffix


def _files_below(folder: Path, suffixes: Collection[str]) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if path.name.startswith(".") or path.name == "catalog-v001.xml":
            continue
        if path.is_dir() and not folder.resolve().is_relative_to(path.resolve()):
            yield from _files_below(path, suffixes)
        elif suffix_of(path) in suffixes:
            yield path


@contextmanager
def open_text(path: Path, newline: str | None = None) -> Iterator[IO[str]]:
    """The file unpacked and decoded by what it marks or declares, or else as UTF-8."""
    encoding = "utf-8"
    try:
        with _open_bytes(path) as binary:
            encoding = _encoding(path, binary.read(200))
            binary.seek(0)
            yield io.TextIOWrapper(binary, encoding, newline=newline)
    except UnicodeError:
        raise InputError(
            f"{path}, line {_first_undecodable_line(path, encoding)}: the text is not"
            f" {encoding.upper().removesuffix('-SIG')}. Save the file as UTF-8."
        ) from None


def first_bytes(path: Path, count: int) -> bytes:
    with _open_bytes(path) as binary:
        return binary.read(count)


def unpacked(path: Path, copy: Path) -> Path:
    """The file itself if it is not packed. If it is, the copy, which is written."""
    with _open_bytes(path) as binary:
        if not isinstance(binary, gzip.GzipFile):
            return path
        with copy.open("wb") as output:
            shutil.copyfileobj(binary, output, 2**20)
    return copy


@contextmanager
def _open_bytes(path: Path) -> Iterator[IO[bytes] | gzip.GzipFile]:
    if not path.is_file():
        raise InputError(f"{path} is not a regular file. Save its content to one.")
    try:
        file = path.open("rb")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the file's permissions.") from None
    with file:
        try:
            yield gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            problem = f"the gzip file is damaged ({error})"
            raise InputError(f"{path}: {problem}. Get a new copy.") from None


def _encoding(path: Path, head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if head[:4].count(0) == 2:
        return "utf-16-be" if head[0] == 0 else "utf-16-le"
    if not (declared := _DECLARED.match(head)):
        return "utf-8"
    name = declared[1].decode()
    try:
        # A declaration that could be read as ASCII cannot be right about being UTF-16.
        return name if "<".encode(name) == b"<" else "utf-8"
    except LookupError:
        raise InputError(f"{path}, line 1: the encoding {name} is unknown. Use UTF-8.") from None


def _first_undecodable_line(path: Path, encoding: str) -> int:
    with _open_bytes(path) as binary:
        lines = io.TextIOWrapper(binary, encoding, errors="replace")
        return next((number for number, line in enumerate(lines, 1) if "\ufffd" in line), 1)
