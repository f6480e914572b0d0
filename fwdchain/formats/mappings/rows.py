"""What a mapping file says, before it is known which entity belongs to which ontology."""

import math
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Self

from fwdchain.errors import InputError
from fwdchain.summary import Skipped


class Link(Enum):
    EQUAL = "="
    NARROWER = "<"  # the first is the subclass or subproperty
    BROADER = ">"


@dataclass(frozen=True, slots=True)
class Correspondence:
    first: str
    link: Link
    second: str
    confidence: float
    location: str

    def reversed(self) -> Self:
        link = {Link.NARROWER: Link.BROADER, Link.BROADER: Link.NARROWER}.get(self.link, self.link)
        return replace(self, first=self.second, link=link, second=self.first)

    def skipped(self, reason: str, kind: str = "mapping") -> Skipped:
        return Skipped(kind, f"{self.first} {self.link.value} {self.second}", reason, self.location)


@dataclass
class MappingFile:
    rows: list[Correspondence] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    leaning: int = 0  # where `rows` is an excerpt: which way round the other rows are written


def read_confidence(text: str, location: str) -> float:
    """A confidence has no thousands, so a comma in it can only be a decimal one."""
    try:
        confidence = float(text.replace(",", ".").strip() or 1)
    except ValueError:
        confidence = math.nan
    if not math.isfinite(confidence):
        raise InputError(
            f"{location}: the confidence {text!r} is not a number. Write one like 0.9."
        )
    return confidence
