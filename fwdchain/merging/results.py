"""What `merge` reports."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from fwdchain.summary import Skipped


@dataclass(frozen=True)
class MergeAnswer:
    axiom: str
    entailed: bool | None
    # For a no, a type of the merge that violates the axiom: all the classes that it has, and all
    # its number restrictions, in Manchester syntax.
    witness: tuple[str, ...] | None = None
    kept_for: str | None = None  # the class, role or individual for whose sake the merge has it


@dataclass(frozen=True)
class GivenUp:
    axiom: str
    location: str
    weakenings: tuple[str, ...]  # that the file has instead


@dataclass(frozen=True)
class Merge:
    answers: tuple[MergeAnswer, ...]
    complete: bool = True  # unless the time ran out
    unsatisfiable: tuple[str, ...] = ()  # the classes and roles that the plain union makes empty
    incoherent: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # those of a source
    file: str | None = None  # that was written; the next four fields are about it
    equivalent: bool = False  # whether it is proved to be no weaker than the merge
    kept: int = 0
    given_up: tuple[GivenUp, ...] = ()
    undecided: tuple[GivenUp, ...] = ()  # left out for want of time
    skipped: tuple[Skipped, ...] = ()
    warnings: tuple[str, ...] = ()
    seconds: Mapping[str, float] = field(default_factory=dict)  # for each stage

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)
