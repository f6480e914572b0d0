"""An explanation as a tree of text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    """A statement in Manchester syntax. It is given, in `origin`, or follows from `premises`."""

    statement: str
    origin: str = ""
    premises: tuple["Step", ...] = ()

    def __str__(self) -> str:
        return "\n".join(_lines(self))


@dataclass(frozen=True)
class Explanation:
    entailed: bool | None  # None if it is undecided
    proof: Step | None
    notes: tuple[str, ...] = ()  # where there is no proof: what comes closest

    def __str__(self) -> str:
        return "\n".join([*([str(self.proof)] if self.proof else []), *self.notes])


def quoted(label: str) -> str:
    text = " ".join(label.split())
    return text if re.fullmatch(r"[\w-]+", text) else "'" + text.replace("'", "\\'") + "'"


def _lines(step: Step) -> Iterator[str]:
    yield f"{step.statement}  [{step.origin}]" if step.origin else step.statement
    for number, premise in enumerate(step.premises, 1):
        is_last = number == len(step.premises)
        first, *rest = _lines(premise)
        yield ("└─ " if is_last else "├─ ") + first
        yield from (("   " if is_last else "│  ") + line for line in rest)
