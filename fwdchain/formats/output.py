"""Files that appear whole or not at all."""

import gzip
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from fwdchain.errors import InputError


@contextmanager
def writing(path: Path) -> Iterator[IO[bytes]]:
    """It is packed if its name ends in .gz."""
    with replacing(path) as draft, draft.open("wb") as file:
        if path.suffix.lower() == ".gz":
            with gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as packed:
                yield cast(IO[bytes], packed)
        else:
            yield file


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft that becomes the file only if it is written whole."""
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not a regular file. Name a file to write.")
    if not path.parent.is_dir():
        raise InputError(f"{path.parent} is not a folder. Create it, or write elsewhere.")
    draft = path.resolve().with_name(f".fwdchain-{uuid.uuid4().hex}")
    try:
        yield draft
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path.resolve())
    finally:
        draft.unlink(missing_ok=True)
