"""LUBM (Guo, Pan and Heflin) and UOBM (Ma and others), grown by copying one university.

Some individuals, such as the universities that granted degrees, are shared by all the copies. A
class therefore does not have n times its instances, and each workload works out what it does have.
"""

import re
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

from pyoxigraph import BlankNode, NamedNode, Quad

from benchmarks import triples
from benchmarks.answers import RIGHT, Counts, Verdict, compare, read_counts
from benchmarks.inputs import SOURCE, TARGET, prepared
from benchmarks.migrations import STORE, has_instances, migration, query, within_memory
from benchmarks.peers import BARE_LOAD, KONCLUDE, entrants
from benchmarks.processes import measure
from benchmarks.races import Race
from benchmarks.triples import OWL, RDF
from benchmarks.workloads.settings import Settings, UnpreparedError, required, universities_label

_ORIGINAL = "University0.edu"
_SHARED = ""  # in place of a copy's name, for the individuals that belong to none
_CONNECTIVES = {OWL + name for name in ("intersectionOf", "unionOf", "complementOf", "oneOf")}


@dataclass(frozen=True)
class University:
    """The published files of one university, and the name that its nth copy takes."""

    work: str
    tbox: Path
    data: Sequence[Path]
    copy_name: Callable[[int], str]

    @cached_property
    def counts(self) -> Counts | None:
        path = self.tbox.with_name("counts.csv")
        return read_counts(path) if path.exists() else None

    @cached_property
    def text(self) -> str:
        """The data as N-Triples, each triple once, without the files' ontology headers."""
        quads = [quad for path in self.data for quad in triples.read(path)]
        headers = {q.subject for q in quads if str(q.object) == f"<{OWL}Ontology>"}
        lines = triples.as_lines(quad for quad in quads if quad.subject not in headers)
        return "".join(dict.fromkeys(lines))

    def copies(self, number: int, scratch: Path) -> Path:
        def fill(folder: Path) -> None:
            tbox = list(triples.as_lines(_in_owl2_form(triples.read(self.tbox))))
            data = (self.text.replace(_ORIGINAL, self.copy_name(n)) for n in range(number))
            triples.write(folder / SOURCE, tbox, data)
            triples.write(folder / TARGET, tbox)

        made_from = [Path(__file__), self.tbox, *self.data]
        return prepared(scratch, f"{self.work}-{number}", made_from, fill)


def _in_owl2_form(tbox: Iterable[Quad]) -> Iterator[Quad]:
    """OWL 1 lets a named class carry its own definition, which Konclude passes over in silence.

    An equivalence says the same, and every tool gets that, so that all have the same work to do.
    """
    for quad in tbox:
        if isinstance(quad.subject, NamedNode) and quad.predicate.value in _CONNECTIVES:
            definition = BlankNode()
            yield Quad(quad.subject, NamedNode(f"{OWL}equivalentClass"), definition)
            yield Quad(definition, NamedNode(f"{RDF}type"), NamedNode(f"{OWL}Class"))
            yield Quad(definition, quad.predicate, quad.object)
        else:
            yield quad


def lubm_university(folder: Path) -> University:
    (tbox,) = required(folder, "univ-bench.owl")
    return University(
        "lubm", tbox, required(folder, "University0_*.owl*"), "University{}.edu".format
    )


def lubm(settings: Settings) -> Iterator[Race]:
    university = lubm_university(settings.folder)
    for size in map(int, settings.sizes):
        folder = university.copies(size, settings.scratch)
        source, expected = folder / SOURCE, lubm_counts(university, size)
        ours = migration([source], folder / TARGET, has_instances(expected))
        limits = settings.memory_limits if size == settings.sizes[-1] else ()
        contenders = [ours, *(within_memory(ours, limit) for limit in limits)]
        contenders += entrants(settings.peers, size, source, expected)
        yield Race("lubm", size, universities_label(size, source), contenders)


def lubm_counts(university: University, copies: int) -> Counts | None:
    """Only universities are shared, and a copy's own may be one that is mentioned already."""
    if university.counts is None:
        return None
    mentioned = set(re.findall(r"<http://www\.(University\d+\.edu)>", university.text))
    in_all_copies = mentioned | set(map(university.copy_name, range(copies)))
    expected = _times(copies, university.counts)
    for name in expected:
        if name.endswith(("#University", "#Organization")):
            expected[name] += len(in_all_copies) - copies * len(mentioned)
    return expected


def uobm_university(folder: Path) -> University:
    (tbox,) = required(folder, "univ-bench-dl.owl")
    data = required(folder, "*univ0*.owl*")
    # University1 is in the data already, as a grantor of degrees. A copy of that name would merge
    # with it, and under this T-box's nominals and counting that could change the answers.
    return University("uobm", tbox, data, "University0-{}.edu".format)


def uobm(settings: Settings) -> Iterator[Race]:
    university = uobm_university(settings.folder)
    peers = [peer for peer in settings.peers if peer in (BARE_LOAD, KONCLUDE)]
    for size in map(int, settings.sizes):
        folder = university.copies(size, settings.scratch)
        source, expected = folder / SOURCE, university.counts
        check = has_instances(expected)
        if expected and size > 1:
            shared = _shared_counts(university, settings)
            own = expected - shared
            expected = _times(size, own) + shared
            by_copy = dict.fromkeys(map(university.copy_name, range(size)), own)
            check = partial(_check_each_copy, {**by_copy, _SHARED: shared})
        contenders = [migration([source], folder / TARGET, check)]
        contenders += entrants(peers, size, source, expected)
        yield Race("uobm", size, universities_label(size, source), contenders)


def _shared_counts(university: University, settings: Settings) -> Counts:
    """From an untimed migration of one copy, once that has agreed with the published counts."""
    files = university.copies(1, settings.scratch)
    single = migration([files / SOURCE], files / TARGET, has_instances(university.counts))
    with tempfile.TemporaryDirectory(prefix="run-", dir=settings.scratch) as name:
        run = measure(single.command, Path(name), settings.time_limit)
        if run.status != 0 or not single.check(run).acceptable:
            raise UnpreparedError("one university did not migrate right, so more cannot be checked")
        return _counts_by_copy(run.folder / STORE)[_SHARED]


def _check_each_copy(expected: dict[str, Counts], store: Path) -> Verdict:
    found = _counts_by_copy(store)
    for copy in sorted({*found, *expected}):
        verdict = compare(found[copy], expected.get(copy, {}))
        if not verdict.acceptable:
            return Verdict(False, f"{verdict.text} in {copy or 'the shared individuals'}")
    return RIGHT


def _counts_by_copy(store: Path) -> defaultdict[str, Counts]:
    counts: defaultdict[str, Counts] = defaultdict(Counter)
    sql = "SELECT regexp_extract(individual, ?), class, count(*) FROM instances GROUP BY ALL"
    for copy, name, number in query(store, sql, r"University0-\d+\.edu"):
        counts[copy][name] = number
    return counts


def _times(factor: int, counts: Counts) -> Counts:
    return Counter({name: factor * number for name, number in counts.items()})
