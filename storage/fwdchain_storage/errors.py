"""What can go wrong in this layer, in terms of who can put it right."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb


class UnusableError(Exception):
    """A path, a store or a query is not what it must be."""


class ExhaustedError(Exception):
    """The machine is short of something: a lock, disk space or memory."""


class LockedError(ExhaustedError):
    """Someone else has the store, and may let go of it."""


@contextmanager
def translated(store: Path) -> Iterator[None]:
    """Turn DuckDB's complaints about the machine into errors that name a remedy."""
    try:
        yield
    except duckdb.OutOfMemoryException as error:
        raise ExhaustedError(
            f"{first_line(error)}. Allow more memory, or free some disk."
        ) from None
    except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        if is_damage(error):
            raise damaged(store, error) from None
        remedy = "Close the program that has it open" if is_lock(error) else "Check the disk"
        raise ExhaustedError(f"{store}: {first_line(error)}. {remedy}, and try again.") from None
    except RuntimeError as error:
        if isinstance(error.__cause__, KeyboardInterrupt) or str(error) == "Query interrupted":
            raise KeyboardInterrupt from None
        raise


def is_lock(error: duckdb.Error) -> bool:
    signs = ("set lock", "used by another process", "file handle conflict", "already attached")
    return any(sign in str(error) for sign in signs)


def is_damage(error: duckdb.Error) -> bool:
    signs = ("out-of-bounds access", "Could not read enough bytes", "Corrupt database file")
    return any(sign in str(error) for sign in signs)


def damaged(store: Path, error: Exception) -> UnusableError:
    remedy = "Restore it, or remove it and migrate"
    return UnusableError(f"{store} is damaged or cut short ({first_line(error)}). {remedy}.")


def first_line(error: BaseException) -> str:
    return str(error).partition("\n")[0].rstrip(".")
