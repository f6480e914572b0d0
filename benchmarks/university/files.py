"""A generated university on disk: the source, the target, and what each of them entails."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from benchmarks import triples
from benchmarks.answers import Counts, read_counts, write_counts
from benchmarks.inputs import SOURCE, TARGET, prepared
from benchmarks.university.generator import Census, generate

_HERE = Path(__file__).parent
HORN_TBOX = _HERE / "horn.ttl"
RECIPE = (*sorted(_HERE.glob("*.py")), *sorted(_HERE.glob("*.ttl")))


@dataclass(frozen=True)
class Campus:
    source: Path  # T-box and data
    target: Path
    source_counts: Counts
    target_counts: Counts


def campus(scratch: Path, universities: float, horn: bool, seed: int = 0) -> Campus:
    source_tbox = [HORN_TBOX] if horn else [HORN_TBOX, _HERE / "non-horn.ttl"]
    target_tbox = source_tbox if horn else [*source_tbox, _HERE / "non-horn-target.ttl"]

    def fill(folder: Path) -> None:
        census = Census()
        data = generate(universities, horn, seed, census)
        triples.write(folder / SOURCE, _lines(source_tbox), data)
        triples.write(folder / TARGET, _lines(target_tbox))
        write_counts(folder / "source.csv", census.source)
        write_counts(folder / "target.csv", census.target)

    name = f"{'horn' if horn else 'non-horn'}-{universities:g}-seed{seed}"
    folder = prepared(scratch, name, RECIPE, fill)
    return Campus(
        folder / SOURCE,
        folder / TARGET,
        read_counts(folder / "source.csv"),
        read_counts(folder / "target.csv"),
    )


def _lines(tbox: list[Path]) -> Iterator[str]:
    return triples.as_lines(chain.from_iterable(map(triples.read, tbox)))
