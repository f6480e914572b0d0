"""Judging an answer by its counts."""

import csv
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

Counts = Counter[str]


@dataclass(frozen=True)
class Verdict:
    acceptable: bool
    text: str


RIGHT = Verdict(True, "right")
UNCHECKED = Verdict(True, "unchecked")


def wrong(reason: str) -> Verdict:
    return Verdict(False, f"wrong: {reason}")


def compare(found: Mapping[str, int], expected: Mapping[str, int] | None) -> Verdict:
    """Too few is incomplete. One too many, anywhere, is wrong."""
    if expected is None:
        return UNCHECKED
    if surplus := Counter(found) - Counter(expected):
        return wrong(f"{surplus.total():,} too many ({_largest(surplus)})")
    if missing := Counter(expected) - Counter(found):
        total = sum(expected.values())
        return Verdict(
            False, f"incomplete: lacks {missing.total():,} of {total:,} ({_largest(missing)})"
        )
    return RIGHT


def _largest(differences: Counts) -> str:
    names = sorted(differences, key=lambda name: (-differences[name], name))
    shown = [re.split("[#/]", name)[-1] for name in names[:3]]
    return ", ".join(shown if len(names) <= 3 else [*shown, "…"])


def read_counts(path: Path) -> Counts:
    with path.open(encoding="utf-8", newline="") as file:
        return Counter({row["class"]: int(row["instances"]) for row in csv.DictReader(file)})


def write_counts(path: Path, counts: Counts) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("class", "instances"), *sorted(counts.items())])
