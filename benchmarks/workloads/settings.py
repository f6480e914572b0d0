"""What the command line tells a workload."""

from dataclasses import dataclass
from pathlib import Path

from benchmarks.peers import Peer
from benchmarks.triples import count_lines


@dataclass(frozen=True)
class Settings:
    sizes: tuple[float, ...]  # ascending
    scratch: Path
    folder: Path  # of the workload's public data, if it has any
    peers: tuple[Peer, ...]
    memory_limits: tuple[float, ...]  # in GB
    time_limit: float


class UnpreparedError(Exception):
    """A workload cannot start: its files are missing, or a run that it builds on failed."""


def required(folder: Path, pattern: str) -> list[Path]:
    if not (paths := sorted(folder.glob(pattern))):
        raise UnpreparedError(f"{folder} has no {pattern}")
    return paths


def universities_label(universities: float, source: Path) -> str:
    return f"{universities:g} ({count_lines(source):,} triples)"
