"""Giving up a statement in the middle.

When a signal's handler raises, or a result is closed half read, DuckDB does not tell its threads.
It waits for them, and they work on to the end of their pipeline, which may be hours away.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from types import FrameType

import duckdb


def stop(connection: duckdb.DuckDBPyConnection) -> None:
    """End what its threads are doing, if anything. Its next statement runs as usual."""
    with suppress(duckdb.ConnectionException):  # it is closed
        connection.interrupt()


@contextmanager
def interruptible(connection: duckdb.DuckDBPyConnection) -> Iterator[None]:
    """Inside it, a handler of SIGINT or SIGTERM that raises also stops the connection's threads."""
    wrapped = []
    try:
        if threading.current_thread() is threading.main_thread():  # handlers run in no other
            for number in (signal.SIGINT, signal.SIGTERM):
                if callable(handler := signal.getsignal(number)):
                    wrapper = partial(_handle, handler, connection)
                    wrapped.append((number, handler, wrapper))
                    signal.signal(number, wrapper)
        yield
    finally:
        for number, handler, wrapper in wrapped:
            if signal.getsignal(number) is wrapper:  # a handler may have put another in its place
                signal.signal(number, handler)


def _handle(
    handler: Callable[[int, FrameType | None], object],
    connection: duckdb.DuckDBPyConnection,
    number: int,
    frame: FrameType | None,
) -> None:
    try:
        handler(number, frame)
    except BaseException:
        stop(connection)
        raise
