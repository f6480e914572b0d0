"""What the command costs before it does anything, beyond importing DuckDB."""

import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.answers import RIGHT, UNCHECKED, Verdict, wrong
from benchmarks.migrations import FWDCHAIN, STORE, has_instances, migration
from benchmarks.processes import Run, measure
from benchmarks.races import Contender, Race
from benchmarks.university.files import campus
from benchmarks.university.generator import VOCABULARY
from benchmarks.workloads.settings import Settings, UnpreparedError, universities_label

_QUERY = "SELECT count(*) AS people FROM instances_of('Person')"


def startup(settings: Settings) -> Iterator[Race]:
    for size in settings.sizes:
        files = campus(settings.scratch, size, horn=True)
        people = files.target_counts[f"{VOCABULARY}Person"]
        ours = migration([files.source], files.target, has_instances(files.target_counts))
        # The store is never kept, since the next run may be of another version of fwdchain.
        with tempfile.TemporaryDirectory(prefix="run-", dir=settings.scratch) as name:
            if measure(ours.command, Path(name), settings.time_limit).status != 0:
                raise UnpreparedError("the store to query could not be made")
            query = [*FWDCHAIN, "query", Path(name) / STORE, _QUERY, "--format", "csv"]
            floor = [sys.executable, "-P", "-c", "import duckdb"]
            contenders = [
                Contender("import duckdb", floor, lambda _: UNCHECKED),
                Contender("fwdchain --help", [*FWDCHAIN, "--help"], _prints("migrate"), ours=True),
                Contender("fwdchain query", query, _prints(str(people)), ours=True),
            ]
            label = universities_label(size, files.source)
            yield Race("startup", size, label, contenders, by_difference=True)


def _prints(word: str) -> Callable[[Run], Verdict]:
    return lambda run: RIGHT if word in run.output.split() else wrong(f"did not print {word}")
