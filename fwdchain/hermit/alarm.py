"""A time limit that is cheap to set, for calls that mostly take less than a millisecond."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock, Thread

_TICK = 0.05  # seconds


class Alarm:
    """One thread looks at the clock now and then, for as long as the process lives."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._due: tuple[float, Callable[[], None]] | None = None
        Thread(target=self._watch, daemon=True).start()

    @contextmanager
    def after(self, seconds: float, ring: Callable[[], None]) -> Iterator[None]:
        """It never rings once the block has ended."""
        self._due = time.monotonic() + seconds, ring
        try:
            yield
        finally:
            with self._lock:
                self._due = None

    def _watch(self) -> None:
        while True:
            time.sleep(_TICK)
            with self._lock:
                if self._due and time.monotonic() >= self._due[0]:
                    self._due[1]()
