"""OntoMerge's three experiments: random axioms of GALEN, dealt to two sources and made to clash.

The peer is the paper's own method, a QBF solver. It gets the formula ready made.
"""

import json
import random
import shutil
import subprocess
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from benchmarks import triples
from benchmarks.answers import RIGHT, Verdict, wrong
from benchmarks.inputs import prepared
from benchmarks.migrations import FWDCHAIN
from benchmarks.processes import Run
from benchmarks.races import Contender, Race
from benchmarks.triples import OWL, RDFS, TYPE, line
from benchmarks.workloads.settings import Settings, UnpreparedError

Triple = tuple[str, str, str]

_BELOW, _DISJOINT = f"<{RDFS}subClassOf>", f"<{OWL}disjointWith>"
_FUNCTIONAL = f"<{OWL}FunctionalProperty>"
_QUESTIONS = 20  # of each kind
_EXPERIMENTS = {  # the axioms and the unsatisfiable classes, up to where the paper stops
    "1: more conflicts": [(42, 1), (42, 9), (42, 18)],
    "2: more axioms": [(26, None), (100, None), (174, None)],
    "3: in proportion": [(26, 4), (60, 9), (92, 14)],
    "both limits": [(174, 18)],
    "tangled": [(174, 18)],
}


def merges(settings: Settings) -> Iterator[Race]:
    """A size is a multiple of the paper's."""
    galen = settings.folder / "galen.owl"
    name, made_from = ("galen", [galen]) if galen.exists() else ("stand-in", [])
    pool = _fragment(galen, settings.scratch) if galen.exists() else _stand_in()
    for work, points in _EXPERIMENTS.items():
        for scale, (axioms, empty) in ((int(s), p) for s in settings.sizes for p in points):
            sizes = min(axioms * scale, len(pool)), empty * scale if empty else 1
            fill = partial(_fill, pool, *sizes, work == "tangled")
            title = f"merge-{name}-{work[0]}-{sizes[0]}-{sizes[1]}"
            folder = prepared(settings.scratch, title, [Path(__file__), *made_from], fill)
            label = f"{name}: {sizes[0]:,} axioms, {sizes[1]} unsatisfiable"
            yield Race(work, sum(sizes), label, _contenders(folder, sizes[1]))


def _contenders(folder: Path, empty: int) -> list[Contender]:
    expected = json.loads((folder / "questions.json").read_text())
    first = next(iter(expected))

    def check(run: Run) -> Verdict:
        found = json.loads(run.output)
        if len(found["unsatisfiable"]) != empty:
            return wrong(f"{len(found['unsatisfiable'])} are unsatisfiable in the union")
        misses = [a for a in found["answers"] if expected[a["axiom"]] not in (a["entailed"], None)]
        return wrong(misses[0]["axiom"]) if misses else RIGHT

    def losses(run: Run) -> str:
        given_up = json.loads(run.output)["given_up"]
        return f"{len(given_up)} given up, {sum(len(g['weakenings']) for g in given_up)} weakenings"

    ours = partial(Contender, check=check, ours=True, finished_statuses=(0, 1))
    return [
        ours("fwdchain, one question", _command(folder, "--ask", first)),
        ours(f"fwdchain, {len(expected)} questions", _command(folder, "--ask", *expected)),
        ours("fwdchain -o", _command(folder, "-o", "merged.ttl"), remark=losses),
        Contender(
            "DepQBF, one question",
            ["depqbf", folder / "first.qdimacs"],
            lambda run: RIGHT if expected[first] in (run.status == 10, None) else wrong(first),
            installed=shutil.which("depqbf") is not None,
            finished_statuses=(10, 20),
        ),
    ]


def _command(folder: Path, *options: str | Path) -> list[str | Path]:
    return [*FWDCHAIN, "merge", "--json", "--ontology", folder / "0.nt", folder / "1.nt", *options]


def _fragment(galen: Path, scratch: Path) -> list[Triple]:
    """Its inclusions between names and its functional roles: all but 60 of its DL-Lite axioms."""

    def extract(folder: Path) -> None:
        command = [*FWDCHAIN, "merge", "--ontology", galen, "-o", folder / "fragment.nt"]
        subprocess.run(command, capture_output=True, check=True)

    text = (prepared(scratch, "galen", [galen], extract) / "fragment.nt").read_text()
    found = (each.split(" ", 3) for each in text.splitlines() if "_:" not in each)
    return [(s, p, o) for s, p, o, _ in found if p == _BELOW or o == _FUNCTIONAL]


def _stand_in() -> list[Triple]:
    """A random tree of classes, and some functional roles: about the shape of that fragment."""
    rng, name = random.Random(0), "<http://stand-in.example/{}>".format
    below = [(name(f"C{n}"), _BELOW, name(f"C{rng.randrange(n) // 2}")) for n in range(1, 2_000)]
    return below + [(name(f"r{n}"), TYPE, _FUNCTIONAL) for n in range(150)]


def _fill(pool: Sequence[Triple], size: int, empty: int, is_tangled: bool, folder: Path) -> None:
    rng = random.Random(size + empty)
    owner = {axiom: rng.randrange(2) for axiom in rng.sample(pool, size)}
    clashes = _Clashes(owner)
    while len(clashes.causes) < empty:
        clashes.add(rng, empty, is_tangled)
    while is_tangled and len(clashes.paths) < 2 * empty and clashes.add(rng, empty, True, False):
        pass
    for source in (0, 1):
        own = [axiom for axiom, each in owner.items() if each == source]
        roles = ((role, TYPE, f"<{OWL}ObjectProperty>") for role, p, _ in own if p == TYPE)
        triples.write(folder / f"{source}.nt", (line(*each) for each in (*own, *roles)))
    questions = _questions(clashes, rng, is_tangled)
    (folder / "questions.json").write_text(json.dumps(questions))
    writing = _command(folder, "--ask", next(iter(questions)), "--qdimacs", "first.qdimacs")
    subprocess.run(writing, cwd=folder, capture_output=True, check=False)


class _Clashes:
    """Makes classes disjoint from their ancestors, in a source that alone stays coherent."""

    def __init__(self, owner: dict[Triple, int]) -> None:
        self.owner = owner
        self.causes: Counter[str] = Counter()  # how many ways each class has to be unsatisfiable
        self.paths: list[tuple[Triple, ...]] = []  # from a class up to the one it is disjoint from
        above: dict[str, list[Triple]] = {}
        for axiom in (each for each in owner if each[1] == _BELOW):
            above.setdefault(axiom[0], []).append(axiom)

        def ways_up(name: str, *seen: str) -> Iterator[tuple[Triple, ...]]:
            for step in (each for each in above.get(name, ()) if each[2] not in seen):
                yield from ((step, *rest) for rest in [(), *ways_up(step[2], name, *seen)])

        self._ways = [way for name in above for way in ways_up(name)]
        self._below: dict[str, Counter[str]] = {name: Counter([name]) for name in above}
        for way in self._ways:
            self._below.setdefault(way[-1][2], Counter())[way[0][0]] += 1

    def add(self, rng: random.Random, most: int, is_tangled: bool, is_needed: bool = True) -> bool:
        """Unless it `is_tangled`, each class has one cause at most."""
        for way in rng.sample(self._ways, len(self._ways)):
            low, high = way[0][0], way[-1][2]
            hit = Counter({c: n * self._below[high][c] for c, n in self._below[low].items()})
            causes = self.causes + hit
            lacking = {1 - self.owner[step] for step in way}
            fits = len(causes) <= most and (is_tangled or max(causes.values()) == 1)
            if fits and (low, _DISJOINT, high) not in self.owner:
                self.owner[low, _DISJOINT, high] = rng.choice(sorted(lacking))
                self.causes = causes
                self.paths.append(way)
                return True
        if is_needed:
            raise UnpreparedError(f"these axioms cannot make {most} classes unsatisfiable")
        return False


def _questions(clashes: _Clashes, rng: random.Random, is_tangled: bool) -> dict[str, bool | None]:
    """With the answers that follow from how the input was made. The first is of the hard kind.

    Where a class has one cause, each minimal distance has one member. So no type violates two
    axioms that share no class, which takes the test of minimality to prove, for each class below.
    """
    uses = Counter(step for path in clashes.paths for step in path)
    disputed = {name for step in uses for name in step}
    others = [each for each in clashes.owner if each[1] == _BELOW]
    calm = [each for each in others if {*clashes.causes, *disputed}.isdisjoint(each[::2])]
    pairs = [(a, b) for a in uses for b in (*uses, *calm) if {*a[::2]}.isdisjoint(b[::2])]
    pairs.sort(key=lambda pair: -sum(min(uses[each], 1) * (1 + uses[each]) for each in pair))
    found: dict[str, bool | None] = {}
    for (a, _, b), (c, _, d) in pairs[:_QUESTIONS]:
        found[f"{a} and {c} SubClassOf {b} or {d}"] = None if is_tangled else True
    for path in clashes.paths[:_QUESTIONS]:
        found[f"{path[0][0]} SubClassOf Nothing"] = False
        found[f"{path[0][0]} DisjointWith {path[-1][2]}"] = None if is_tangled else False
    for a, _, b in rng.sample(calm, min(len(calm), _QUESTIONS)):
        found[f"{a} SubClassOf {b}"] = None if is_tangled else True
    return found
