"""The options of a migration, checked before any work is done."""

import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from fwdchain.errors import InputError
from fwdchain.formats.iris import is_iri

_LEAST_MEMORY, _MOST_MEMORY = 256 * 10**6, 100 * 10**12


@dataclass(frozen=True)
class Options:
    map_shared_names: bool = False
    rename: tuple[tuple[str, str], ...] = ()
    relation: tuple[tuple[str, str], ...] = ()
    individuals: str = "all"
    min_confidence: float | None = None
    on_conflict: str = "fail"
    strict: bool = False
    memory: int | None = None  # bytes
    timeout: float | None = None

    def __post_init__(self) -> None:
        if self.individuals not in ("all", "listed"):
            raise InputError(f"--individuals takes all or listed, not {self.individuals!r}.")
        if self.on_conflict not in ("fail", "quarantine"):
            raise InputError(f"--on-conflict takes fail or quarantine, not {self.on_conflict!r}.")
        if self.individuals == "listed" and self.rename:
            raise InputError("--rename has no effect with --individuals listed. Drop one of them.")
        if self.timeout is not None and not self.timeout > 0:
            raise InputError(f"--timeout takes a positive number of seconds, not {self.timeout}.")
        if self.min_confidence is not None and not math.isfinite(self.min_confidence):
            raise InputError(
                f"--min-confidence takes a number like 0.8, not {self.min_confidence}."
            )
        if self.memory is not None and not _LEAST_MEMORY <= self.memory <= _MOST_MEMORY:
            raise InputError("--memory must lie between 256MB and 100TB. Write a size like 4GB.")
        for word, meaning in self.relation:
            if meaning not in ("=", "<", ">"):
                raise InputError(f"--relation {word} takes =, < or >, not {meaning!r}.")
        Renamer(self.rename)

    @classmethod
    def from_json(cls, text: str) -> Self:
        given = json.loads(text)
        return cls(**given | {name: pairs(name, given[name]) for name in ("rename", "relation")})

    @property
    def database_memory(self) -> int | None:
        return self.memory and self.memory // 2

    @property
    def reasoner_memory(self) -> int | None:
        """The last quarter is left for Python and for Java's own needs."""
        return self.memory and self.memory // 4


def parse_size(size: str | int, option: str = "--memory") -> int:
    """
    >>> parse_size("1.5 GB"), parse_size("512MiB")
    (1500000000, 536870912)
    """
    match = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*(?:([kmgt])(i?))?b?\s*", str(size).lower())
    if not match:
        raise InputError(f"{option} takes a size like 4GB, not {size!r}.")
    number, unit, binary = match.groups()
    return int(float(number) * (1024 if binary else 1000) ** " kmgt".index(unit or " "))


def pairs(
    option: str, given: Iterable[Sequence[str]] | Mapping[str, str]
) -> tuple[tuple[str, str], ...]:
    listed = list(given.items() if isinstance(given, Mapping) else given)
    if any(isinstance(pair, str) or len(pair) != 2 for pair in listed):
        raise InputError(f"{option} takes a list of pairs of strings.")
    return tuple((first, second) for first, second in listed)


class Renamer:
    """The first rule whose pattern is found in an IRI replaces that match."""

    def __init__(self, rules: Iterable[tuple[str, str]]) -> None:
        self._rules = []
        for pattern, template in rules:
            try:
                self._rules.append((re.compile(pattern), template))
                self._rules[-1][0].sub(template, "")  # finds a reference to a missing group
            except (re.error, IndexError) as error:
                raise InputError(
                    f"--rename '{pattern}' '{template}': {error}. Correct it."
                ) from None

    def __call__(self, iri: str) -> str | None:
        for pattern, template in self._rules:
            new, matched = pattern.subn(template, iri, count=1)
            if matched and not is_iri(new):
                raise InputError(
                    f"--rename '{pattern.pattern}' '{template}' turns {iri} into {new!r},"
                    " which is not an absolute IRI. Correct the template."
                )
            if matched:
                return new
        return None
