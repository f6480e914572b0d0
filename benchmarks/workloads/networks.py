"""`check` and `repair`, against HermiT on all the ontologies and rows merged into one."""

import json
import subprocess
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from benchmarks import triples
from benchmarks.answers import RIGHT, Verdict, wrong
from benchmarks.inputs import prepared
from benchmarks.migrations import FWDCHAIN
from benchmarks.peers import DRIVERS
from benchmarks.processes import Run
from benchmarks.races import Contender, Race
from benchmarks.triples import OWL, RDF, RDFS, TYPE, line
from benchmarks.workloads.settings import Settings, required

_CLASSES = 300  # of each generated ontology, in a binary tree
_REPAIRED = "repaired.rdf"


def anatomy(settings: Settings) -> Iterator[Race]:
    *ontologies, mapping = (
        required(settings.folder, name)[0] for name in ("mouse.owl", "human.owl", "reference.rdf")
    )
    contenders = [
        _check("iddl", ontologies, [mapping], 0),
        _check("dl", ontologies, [mapping], 0),
        _hermit(ontologies, [mapping], 0),
        _hermit(ontologies, [mapping], None),
    ]
    yield Race("check-anatomy", 1, "the reference alignment", contenders)


def chain(settings: Settings) -> Iterator[Race]:
    """The last ontology has an empty class, which empties two in each of the others in turn."""
    for size in map(int, settings.sizes):
        folder = prepared(
            settings.scratch, f"network-{size}", [Path(__file__)], partial(_fill, size)
        )
        files = sorted(folder.glob("*.nt")), sorted(folder.glob("*.rdf"))
        contenders = [_check("iddl", *files, 2 * size), _hermit(*files, 2 * size)]
        yield Race("check-network", size, f"{size} ontologies", contenders)


def conference_repairs(settings: Settings) -> Iterator[Race]:
    named = {path.stem.lower(): path for path in required(settings.folder, "ontologies/*")}
    for mapping in required(settings.folder, "matchers/*"):
        yield _repair([named[name] for name in mapping.stem.split("-")[1:]], mapping)


def anatomy_repair(settings: Settings) -> Iterator[Race]:
    *ontologies, mapping = (
        required(settings.folder, name)[0] for name in ("mouse.owl", "human.owl", "Lily.rdf")
    )
    yield _repair(ontologies, mapping)


def _repair(ontologies: Sequence[Path], mapping: Path) -> Race:
    """HermiT judges the result. As the peer, it only finds what is wrong with the input."""

    def is_coherent(run: Run) -> Verdict:
        command = _hermit(ontologies, [run.folder / _REPAIRED], 0).command
        return _has_unsatisfiable(0, subprocess.check_output(command, text=True))

    def dropped(run: Run) -> str:
        found = json.loads(run.output)
        return f"{len(found['dropped'])} of {found['kept'] + len(found['dropped'])} rows dropped"

    command = [*_command("repair", "dl", ontologies, [mapping]), "-o", _REPAIRED]
    ours = Contender("fwdchain repair", command, is_coherent, dropped, ours=True)
    peer = _hermit(ontologies, [mapping], 0, lambda _: Verdict(True, "classified"))
    return Race(f"repair {mapping.name}", 1, "dl", [ours, peer])


def _command(
    name: str, semantics: str, ontologies: Sequence[Path], mappings: Sequence[Path]
) -> list[str | Path]:
    files = "--ontology", *ontologies, "--mapping", *mappings
    return [*FWDCHAIN, name, "--json", "--semantics", semantics, *files]


def _check(
    semantics: str, ontologies: Sequence[Path], mappings: Sequence[Path], expected: int
) -> Contender:
    return Contender(
        f"fwdchain check, {semantics}",
        _command("check", semantics, ontologies, mappings),
        lambda run: _has_unsatisfiable(expected, run.output),
        ours=True,
        finished_statuses=(0, 1),
    )


def _hermit(
    ontologies: Sequence[Path],
    mappings: Sequence[Path],
    expected: int | None,
    check: Callable[[Run], Verdict] | None = None,
) -> Contender:
    """With nothing `expected`, it tests consistency and no class."""
    task = json.dumps([list(map(str, ontologies)), list(map(str, mappings)), expected is not None])
    return Contender(
        "HermiT, merged" + ", consistency only" * (expected is None),
        [*DRIVERS, "hermit", task],
        check or (lambda run: _has_unsatisfiable(expected or 0, run.output)),
    )


def _has_unsatisfiable(expected: int, output: str) -> Verdict:
    found = json.loads(output)
    if not found["consistent"] or len(found["unsatisfiable"]) != expected:
        return wrong(
            f"consistent is {found['consistent']}, {len(found['unsatisfiable'])} are empty"
        )
    return RIGHT


def _fill(size: int, folder: Path) -> None:
    def name(number: int, local: object) -> str:
        return f"http://o{number}.example/C{local}"

    cell = '<map><Cell><entity1 rdf:resource="{}"/><entity2 rdf:resource="{}"/>'
    cell += "<relation>{}</relation></Cell></map>\n"
    for n in range(size):
        triples.write(folder / f"o{n:03}.nt", _ontology(partial(name, n), is_last=n == size - 1))
        rows = [(name(n, k), name(n + 1, k), "=") for k in range(0, _CLASSES, 5)]
        rows.append((name(n, "part"), name(n + 1, "whole"), "&lt;"))
        if n < size - 1:
            cells = "".join(cell.format(*row) for row in rows)
            text = f'<rdf:RDF xmlns:rdf="{RDF}"><Alignment>\n{cells}</Alignment></rdf:RDF>'
            (folder / f"a{n:03}.rdf").write_text(text)


def _ontology(name: Callable[[object], str], *, is_last: bool) -> Iterator[str]:
    below = f"<{RDFS}subClassOf>"
    for k in (*range(_CLASSES), "part", "whole"):
        yield line(f"<{name(k)}>", TYPE, f"<{OWL}Class>")
    for k in range(1, _CLASSES):
        yield line(f"<{name(k)}>", below, f"<{name((k - 1) // 2)}>")
    yield line(f"<{name(1)}>", f"<{OWL}disjointWith>", f"<{name(2)}>")
    yield line(f"<{name('one')}>", TYPE, f"<{name(_CLASSES - 1)}>")
    yield line(f"<{name('has')}>", TYPE, f"<{OWL}ObjectProperty>")
    yield line(f"<{name('whole')}>", below, "_:some")
    yield line("_:some", TYPE, f"<{OWL}Restriction>")
    yield line("_:some", f"<{OWL}onProperty>", f"<{name('has')}>")
    yield line("_:some", f"<{OWL}someValuesFrom>", f"<{name('part')}>")
    if is_last:
        yield line(f"<{name('part')}>", below, f"<{OWL}Nothing>")
