"""The stages of a run: how long each took, and a way for someone to watch."""

import sys
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from fwdchain.formats.results import printable

if TYPE_CHECKING:
    import rich.progress

Item = TypeVar("Item")


class Progress:
    """Keeps the times, and shows nothing."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        start = time.perf_counter()
        self.began(name)
        try:
            yield
        finally:  # a conflict ends a stage, which may then be run again
            self.seconds[name] = round(self.seconds.get(name, 0) + time.perf_counter() - start, 3)
        self.ended(name)

    def each(self, items: Collection[Item], unit: str) -> Iterator[Item]:
        """The items, counted off as part of the current stage."""
        for done, item in enumerate(items):
            self.advanced(done, len(items), unit)
            yield item

    def say(self, line: str) -> None: ...

    def began(self, stage: str) -> None: ...

    def advanced(self, done: int, total: int, unit: str) -> None: ...

    def ended(self, stage: str) -> None: ...


class _Lines(Progress):
    """For logs: a line for each stage, and one now and then while a stage is long."""

    _SECONDS_BETWEEN = 30

    def say(self, line: str) -> None:
        print(printable(line), file=sys.stderr, flush=True)

    def began(self, stage: str) -> None:
        self._stage, self._last = stage, time.monotonic()

    def advanced(self, done: int, total: int, unit: str) -> None:
        if time.monotonic() - self._last > self._SECONDS_BETWEEN:
            self._last = time.monotonic()
            print(f"{self._stage}: {done:,} of {total:,} {unit}", file=sys.stderr, flush=True)

    def ended(self, stage: str) -> None:
        print(f"{stage}: done in {self.seconds[stage]:.1f} s", file=sys.stderr, flush=True)


class _Bars(Progress):
    def __init__(self, bars: "rich.progress.Progress") -> None:
        super().__init__()
        self._bars = bars

    def say(self, line: str) -> None:
        self._bars.console.out(printable(line), highlight=False)

    def began(self, stage: str) -> None:
        self._task = self._bars.add_task(stage, total=None, detail="")

    def advanced(self, done: int, total: int, unit: str) -> None:
        detail = f"{done:,}/{total:,} {unit}"
        self._bars.update(self._task, completed=done, total=total, detail=detail)

    def ended(self, stage: str) -> None:
        self._bars.update(self._task, completed=1, total=1, detail="")


@contextmanager
def make_progress(shown: bool) -> Iterator[Progress]:
    """Bars where standard error is a terminal, and plain lines where it is not."""
    if not shown or not sys.stderr.isatty():
        yield _Lines() if shown else Progress()
        return
    from rich import console, progress

    columns = (
        "{task.description}",
        progress.BarColumn(),
        progress.TimeElapsedColumn(),
        "{task.fields[detail]}",
    )
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bars:
        yield _Bars(bars)
