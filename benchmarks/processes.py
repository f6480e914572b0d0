"""Timing a command, and watching the memory of every process that it starts."""

import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Event, Thread

import psutil

SAMPLING_INTERVAL = 0.05


@dataclass(frozen=True)
class Run:
    folder: Path
    status: int | None  # None if it was killed at the time limit
    seconds: float
    peak_bytes: int
    command_lines: frozenset[str]  # of all the processes that were sampled
    output: str
    errors: str


def measure(command: Sequence[str | Path], folder: Path, limit: float) -> Run:
    """Run a command in `folder`. No process of its tree outlives the call."""
    output, errors = folder / "stdout.txt", folder / "stderr.txt"
    with output.open("wb") as stdout, errors.open("wb") as stderr:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr
        )
        watcher = _Watcher(psutil.Process(process.pid), deadline=start + limit)
        watcher.start()
        try:
            # The watcher keeps the limit, because a wait with a timeout polls and returns late.
            status = process.wait()
            seconds = time.perf_counter() - start
        finally:
            watcher.finish()
            process.wait()
    return Run(
        folder,
        None if watcher.timed_out else status,
        seconds,
        watcher.peak_bytes,
        frozenset(watcher.command_lines),
        output.read_text(encoding="utf-8", errors="replace"),
        errors.read_text(encoding="utf-8", errors="replace"),
    )


class _Watcher(Thread):
    """Follows descent and not the process group, which a child in its own session has left."""

    def __init__(self, root: psutil.Process, deadline: float) -> None:
        super().__init__(daemon=True)
        self.peak_bytes = 0
        self.command_lines: set[str] = set()
        self.timed_out = False
        self._root = root
        self._deadline = deadline
        self._members = {root}
        self._finished = Event()

    def run(self) -> None:
        while not self._finished.wait(SAMPLING_INTERVAL):
            if time.perf_counter() > self._deadline:
                self.timed_out = True
                break
            self._sample()
        for process in self._living():
            with suppress(psutil.Error):
                process.kill()

    def finish(self) -> None:
        self._finished.set()
        self.join()

    def _living(self) -> set[psutil.Process]:
        """Members are remembered, since an orphan is no longer among the root's descendants."""
        with suppress(psutil.Error):
            self._members.update(self._root.children(recursive=True))
        self._members = {process for process in self._members if process.is_running()}
        return self._members

    def _sample(self) -> None:
        resident = 0
        for process in self._living():
            with suppress(psutil.Error):
                resident += process.memory_info().rss
                self.command_lines.add(" ".join(process.cmdline()))
        self.peak_bytes = max(self.peak_bytes, resident)
