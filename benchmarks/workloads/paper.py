"""A run of the size that the DDL paper reports: 50 individuals through 30 into-rules.

There are ten families of three mapped classes each. In the source, a Member is a Left or a Right,
and has no rule of its own, so only that disjunction can travel. In the target, both are an Either,
and nothing that is Marked is a Left.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from benchmarks import triples
from benchmarks.answers import Counts
from benchmarks.inputs import SOURCE, TARGET, prepared
from benchmarks.migrations import has_instances, migration
from benchmarks.races import Race
from benchmarks.workloads.settings import Settings

_FROM, _TO = "http://from.example/", "http://to.example/"
_FAMILIES = range(10)
_MAPPED = ("Left", "Right", "Marked")
_MAPPING = "mapping.sssom.tsv"

_SOURCE_FAMILY = """
    :Left{n} a owl:Class . :Right{n} a owl:Class . :Marked{n} a owl:Class .
    :Member{n} a owl:Class ; rdfs:subClassOf [ a owl:Class ; owl:unionOf ( :Left{n} :Right{n} ) ] .
    :joined{n} a owl:ObjectProperty ; rdfs:domain :Member{n} .
"""
_TARGET_FAMILY = """
    :Either{n} a owl:Class .
    :Left{n} a owl:Class ; rdfs:subClassOf :Either{n} .
    :Right{n} a owl:Class ; rdfs:subClassOf :Either{n} .
    :Marked{n} a owl:Class ; owl:disjointWith :Left{n} .
"""


@dataclass(frozen=True)
class _Case:
    facts: str
    target_classes: tuple[str, ...]


_CASES = (
    _Case(":i{i} a :Left{n} .", ("Left", "Either")),
    _Case(":i{i} a :Right{n} .", ("Right", "Either")),
    _Case(":i{i} a :Member{n} .", ("Either",)),
    _Case(":i{i} :joined{n} :i0 .", ("Either",)),
    _Case(":i{i} a :Member{n}, :Marked{n} .", ("Marked", "Right", "Either")),
)


def paper(settings: Settings) -> Iterator[Race]:
    for size in map(int, settings.sizes):
        folder = prepared(settings.scratch, f"paper-{size}", [Path(__file__)], partial(_fill, size))
        check = has_instances(_expected(size))
        ours = migration([folder / SOURCE], folder / TARGET, check, folder / _MAPPING)
        yield Race("paper", size, f"{size:,} individuals", [ours])


def _population(size: int) -> Iterator[tuple[int, _Case]]:
    for number in range(size):
        turn, family = divmod(number, len(_FAMILIES))
        yield family, _CASES[turn % len(_CASES)]


def _expected(size: int) -> Counts:
    return Counter(
        f"{_TO}{name}{family}" for family, case in _population(size) for name in case.target_classes
    )


def _fill(size: int, folder: Path) -> None:
    source = [_SOURCE_FAMILY.format(n=n) for n in _FAMILIES]
    source += [case.facts.format(i=i, n=n) for i, (n, case) in enumerate(_population(size))]
    target = [_TARGET_FAMILY.format(n=n) for n in _FAMILIES]
    triples.write(folder / SOURCE, triples.from_turtle(_FROM, "\n".join(source)))
    triples.write(folder / TARGET, triples.from_turtle(_TO, "\n".join(target)))
    names = [f"{name}{n}" for n in _FAMILIES for name in _MAPPED]
    rows = [f"{_FROM}{name}\trdfs:subClassOf\t{_TO}{name}\n" for name in names]
    triples.write(folder / _MAPPING, ["subject_id\tpredicate_id\tobject_id\n"], rows)
