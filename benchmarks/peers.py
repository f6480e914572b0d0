"""The other tools as contenders. Each reads one N-Triples file that holds T-box and data."""

import json
import math
import os
import shutil
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

from benchmarks.answers import Counts, Verdict, compare
from benchmarks.migrations import query
from benchmarks.processes import Run
from benchmarks.races import Contender
from benchmarks.triples import OWL, count_lines

DRIVERS = (sys.executable, "-P", Path(__file__).with_name("drivers.py"))


@dataclass(frozen=True)
class Peer:
    name: str
    most_universities: float
    enter: Callable[[Path, Counts | None], Contender]


def entrants(
    peers: Iterable[Peer], universities: float, source: Path, expected: Counts | None
) -> list[Contender]:
    return [
        each.enter(source, expected) for each in peers if universities <= each.most_universities
    ]


def _bare_load(source: Path, _: Counts | None) -> Contender:
    def check(run: Run) -> Verdict:
        ((stored,),) = query(run.folder / "bare.duckdb", "SELECT count(*) FROM triples")
        verdict = compare({"triples": stored}, {"triples": count_lines(source)})
        return Verdict(True, "every triple stored") if verdict.acceptable else verdict

    return Contender("bare load", [*DRIVERS, "duckdb", source], check)


def _library(module: str, source: Path, expected: Counts | None) -> Contender:
    return Contender(
        module,
        [*DRIVERS, module, source],
        check=lambda run: compare(json.loads(run.output.splitlines()[-1])["counts"], expected),
        seconds_for_check=lambda run: json.loads(run.output.splitlines()[-1])["seconds"],
        installed=find_spec(module) is not None,
    )


def _konclude(source: Path, expected: Counts | None) -> Contender:
    def check(run: Run) -> Verdict:
        try:
            return compare(_class_assertions(run.folder / "out.xml"), expected)
        except (FileNotFoundError, ElementTree.ParseError):  # it exits with 0 whatever happened
            return Verdict(False, "no answer")

    workers = str(max(2, os.cpu_count() or 0))
    command = ["Konclude", "realization", "-w", workers, "-i", source, "-o", "out.xml"]
    return Contender("Konclude", command, check, installed=shutil.which("Konclude") is not None)


def _class_assertions(owl_xml: Path) -> Counts:
    counts: Counts = Counter()
    elements = ElementTree.iterparse(owl_xml, events=("start", "end"))
    _, root = next(elements)
    for event, element in elements:
        if event == "end" and element.tag == f"{{{OWL}}}ClassAssertion":
            counts[element[0].attrib["IRI"]] += 1
            root.clear()
    del counts[f"{OWL}Thing"]
    return counts


BARE_LOAD = Peer("bare-load", math.inf, _bare_load)
KONCLUDE = Peer("konclude", 10, _konclude)
PEERS = (
    BARE_LOAD,
    Peer("reasonable", 10, partial(_library, "reasonable")),
    KONCLUDE,
    Peer("owlready2", 1, partial(_library, "owlready2")),
    Peer("owlrl", 1, partial(_library, "owlrl")),
)
