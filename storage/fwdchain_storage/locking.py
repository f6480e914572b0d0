"""One writer at a time, and patience with those who have the file open."""

import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import TypeVar

from fwdchain_storage.errors import LockedError, UnusableError

Result = TypeVar("Result")

_PAUSE = 0.05


def patiently(attempt: Callable[[], Result], wait: float) -> Result:
    """Try again while the store is locked."""
    end = time.monotonic() + wait
    while True:
        try:
            return attempt()
        except LockedError as error:
            if time.monotonic() >= end:
                raise LockedError(f"{error} Waited {wait:g} s for it.") from None
        time.sleep(_PAUSE)


@contextmanager
def workshop(path: Path, wait: float = 0) -> Iterator[Path]:
    """The sole right to write the store, and an empty folder beside it.

    DuckDB's own lock is not enough, since it stays with the old file when a new one replaces it.
    """
    if not path.parent.is_dir():
        raise UnusableError(f"{path.parent} is not a folder. Create it, or choose another store.")
    if "?" in str(path):
        raise UnusableError(f"DuckDB cannot write to {path}. Choose a path with no question mark.")
    folder = path.with_name(f".{path.name}.writing")
    lock, scratch = folder / "lock", folder / "scratch"
    try:
        with patiently(lambda: _hold(lock, path), wait):
            try:
                shutil.rmtree(scratch, ignore_errors=True)  # a killed run's
                scratch.mkdir()
                (scratch / "holder").write_text(f" (PID {os.getpid()})")
                yield scratch
            finally:
                shutil.rmtree(scratch, ignore_errors=True)
                with suppress(OSError):
                    lock.unlink()
    finally:
        with suppress(OSError):  # the next run may be in it already
            folder.rmdir()


def flush(path: Path) -> None:
    """To the disk. Not every system can do that for a folder."""
    with suppress(OSError) if path.is_dir() else nullcontext():
        descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _hold(lock: Path, store: Path) -> ExitStack:
    """The holder removes the file, so a lock counts only if the file is still there afterwards."""
    from filelock import FileLock, Timeout

    lock.parent.mkdir(exist_ok=True)
    with suppress(FileNotFoundError, Timeout), ExitStack() as stack, lock.open("a") as before:
        stack.enter_context(FileLock(lock, blocking=False))
        if os.path.samestat(os.fstat(before.fileno()), lock.stat()):
            return stack.pop_all()
    holder = ""
    with suppress(OSError):
        holder = (lock.parent / "scratch" / "holder").read_text()
    raise LockedError(f"Another run{holder} is writing {store}. Let it finish, and try again.")
