"""Running several tools in turns on one input, and reducing each one's runs to a row."""

import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.answers import Verdict
from benchmarks.processes import Run, measure


@dataclass(frozen=True)
class Contender:
    """A command, which runs in an empty folder, and how to read what it leaves there."""

    tool: str
    command: Sequence[str | Path]
    check: Callable[[Run], Verdict]
    remark: Callable[[Run], str] = lambda _: ""
    seconds_for_check: Callable[[Run], float] = lambda _: 0.0  # spent for us, and so not charged
    ours: bool = False
    installed: bool = True
    inherits_folder: bool = False  # from the contender before it
    finished_statuses: tuple[int, ...] = (0,)


@dataclass(frozen=True)
class Race:
    work: str
    size: float
    label: str  # the size, in words
    contenders: Sequence[Contender]  # each is compared with the first
    by_difference: bool = False  # and not by ratio


@dataclass(frozen=True)
class Result:
    """One run, or the median of several. A run that gave no answer has no time."""

    verdict: Verdict
    seconds: float | None = None
    peak_bytes: int | None = None
    remark: str = ""
    exceeded: float | None = None  # the time limit, if that is what stopped it


@dataclass(frozen=True)
class Row:
    race: Race
    contender: Contender
    result: Result

    @property
    def is_failure(self) -> bool:
        return self.contender.ours and not self.result.verdict.acceptable


class Referee:
    """Runs races, and remembers from which size on a tool is too slow for a kind of work."""

    def __init__(self, scratch: Path, runs: int, limit: float) -> None:
        self._scratch = scratch
        self._runs = runs
        self._limit = limit
        self._too_slow_from: dict[tuple[str, str], float] = {}

    def run(self, race: Race) -> list[Row]:
        """Contenders take turns, so that a slow spell of the machine falls on all of them."""
        entries = [(each, self._excuses(race, each)) for each in race.contenders]
        for number in range(1, self._runs + 1):
            with tempfile.TemporaryDirectory(prefix="run-", dir=self._scratch) as name:
                folder = Path(name) / "run"
                for contender, results in entries:
                    if any(result.seconds is None for result in results):
                        continue
                    if not contender.inherits_folder:
                        shutil.rmtree(folder, ignore_errors=True)
                    folder.mkdir(exist_ok=True)
                    results.append(self._attempt(race, contender, folder))
                    _log(race, contender, f"{number}/{self._runs}", results[-1])
        return [Row(race, contender, _median(results)) for contender, results in entries]

    def _excuses(self, race: Race, contender: Contender) -> list[Result]:
        """What stands in for the runs of a contender that does not start."""
        if not contender.installed:
            return [Result(Verdict(False, "not installed"))]
        if race.size >= self._too_slow_from.get((race.work, contender.tool), float("inf")):
            return [Result(Verdict(False, "not run: too slow on less"), exceeded=self._limit)]
        return []

    def _attempt(self, race: Race, contender: Contender, folder: Path) -> Result:
        run = measure(contender.command, folder, self._limit)
        if run.status is None:
            self._too_slow_from[race.work, contender.tool] = race.size
            return Result(Verdict(False, "no answer"), None, run.peak_bytes, exceeded=self._limit)
        if run.status not in contender.finished_statuses:
            print(run.errors[-2000:], file=sys.stderr)
            return Result(Verdict(False, f"failed with status {run.status}"), None, run.peak_bytes)
        seconds = run.seconds - contender.seconds_for_check(run)
        return Result(contender.check(run), seconds, run.peak_bytes, contender.remark(run))


def _median(results: Sequence[Result]) -> Result:
    """The median time, with the highest peak and the worst verdict of all the runs."""
    times = [result.seconds for result in results if result.seconds is not None]
    if len(times) < len(results):
        return results[-1]
    middle = results[times.index(statistics.median_low(times))]
    return Result(
        min((result.verdict for result in results), key=lambda verdict: verdict.acceptable),
        statistics.median(times),
        max(result.peak_bytes or 0 for result in results),
        middle.remark,
    )


def _log(race: Race, contender: Contender, turn: str, result: Result) -> None:
    time = "" if result.seconds is None else f"{result.seconds:.2f} s, "
    where = f"{race.work}, {race.label}, {contender.tool}, run {turn}"
    print(f"{where}: {time}{result.verdict.text}", file=sys.stderr)
