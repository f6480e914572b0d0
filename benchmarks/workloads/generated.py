"""The generated universities: against the peers, and on two nights into one store."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.migrations import has_instances, migration
from benchmarks.peers import entrants
from benchmarks.processes import Run
from benchmarks.races import Contender, Race
from benchmarks.university.files import Campus, campus
from benchmarks.workloads.settings import Settings, universities_label


def horn(settings: Settings) -> Iterator[Race]:
    return _against_peers("horn", settings, is_horn=True)


def non_horn(settings: Settings) -> Iterator[Race]:
    return _against_peers("non-horn", settings, is_horn=False)


def second_night(settings: Settings) -> Iterator[Race]:
    """The same T-boxes with new data, into the store that the first night left."""
    for size in settings.sizes:
        old, new = (campus(settings.scratch, size, horn=False, seed=seed) for seed in (0, 1))
        first, second = (replace(_migration(each), remark=_java_use) for each in (old, new))
        nights = [
            replace(first, tool="fwdchain, first night"),
            replace(second, tool="fwdchain, second night", inherits_folder=True),
        ]
        yield Race("second-night", size, universities_label(size, old.source), nights)


def _against_peers(work: str, settings: Settings, is_horn: bool) -> Iterator[Race]:
    for size in settings.sizes:
        files = campus(settings.scratch, size, is_horn)
        peers = entrants(settings.peers, size, files.source, files.source_counts)
        yield Race(work, size, universities_label(size, files.source), [_migration(files), *peers])


def _migration(files: Campus) -> Contender:
    return migration([files.source], files.target, has_instances(files.target_counts))


def _java_use(run: Run) -> str:
    seen = any("fwdchain.hermit.worker" in line for line in run.command_lines)
    return "JVM started" if seen else "no JVM"
