"""Syncs as contenders, beside the migration that they save."""

import json
import random
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from benchmarks.answers import RIGHT, Verdict, wrong
from benchmarks.inputs import SOURCE, TARGET, prepared
from benchmarks.migrations import FWDCHAIN, STORE, migration, query
from benchmarks.processes import Run, measure
from benchmarks.races import Contender
from benchmarks.triples import OWL, RDFS, count_lines
from benchmarks.workloads.settings import Settings, UnpreparedError

EDIT = "edit.nt"
_VIEWS = ("instances", "relations", "attributes", "disjunctions", "undecided")

_THROUGH_AN_OPEN_STORE = """
import json, sys, time, fwdchain
with fwdchain.open(sys.argv[1]) as store:
    store.sync(delete=sys.argv[2])
    store.sync(add=sys.argv[2])
    start = time.perf_counter()
    summary = store.sync(delete=sys.argv[2])
    print(json.dumps(summary.as_dict() | {"timed": time.perf_counter() - start}))
"""

_BY_TURNS = """
import json, os, sys, fwdchain
sizes = [os.path.getsize(sys.argv[1])]
with fwdchain.open(sys.argv[1]) as store:
    for option in ("delete", "add") * max(int(sys.argv[3]), 1):
        store.sync(**{option: sys.argv[2]})
        sizes.append(os.path.getsize(sys.argv[1]))
print(json.dumps(sizes))
"""

Choice = Callable[[Path], Sequence[str]]


def scattered(count: int) -> Choice:
    """Facts from all over the file, which is the worst case for a store's pages."""

    def choose(source: Path) -> list[str]:
        rng, size = random.Random(0), source.stat().st_size
        chosen: dict[str, None] = {}
        with source.open("rb") as file:
            while len(chosen) < count:
                file.seek(rng.randrange(size))
                file.readline()
                line = file.readline().decode()
                if line and not any(mark in line for mark in ("_:", f"<{OWL}", f"<{RDFS}")):
                    chosen[line] = None
        return list(chosen)

    return choose


def contenders(
    files: Path, choose: Choice, settings: Settings, *, in_every_way: bool = False
) -> list[Contender]:
    """Migrate the source and target in `files`, delete the chosen lines, and add them again.

    Each store is compared, by a sum of its rows' hashes, with a migration of the same triples.
    """
    edited = _without(files, choose, settings)
    whole, less = (_expected(each / SOURCE, files / TARGET, settings) for each in (files, edited))
    edit, count = edited / EDIT, f"{count_lines(edited / EDIT):,}"
    found = [
        replace(migration([files / SOURCE], files / TARGET, whole), tool="migrate"),
        _sync(
            f"sync, {count} deleted", [*FWDCHAIN, "sync", STORE, "--json", "--delete", edit], less
        ),
        _sync(f"sync, {count} added", [*FWDCHAIN, "sync", STORE, "--json", "--add", edit], whole),
    ]
    if in_every_way:
        script = [sys.executable, "-P", "-c", _THROUGH_AN_OPEN_STORE, STORE, edit]
        inside = _sync(f"store.sync, {count} deleted", script, less)
        dump = [*FWDCHAIN, "sync", STORE, "--json", "--source", files / SOURCE]
        found.append(replace(inside, seconds_for_check=_untimed))
        found.append(_sync(f"sync, a dump with {count} more", dump, whole))
    return found


def again_and_again(files: Path, choose: Choice, syncs: int, settings: Settings) -> list[Contender]:
    """Migrate, and then delete and add the chosen lines by turns."""
    whole = _expected(files / SOURCE, files / TARGET, settings)
    edit = _without(files, choose, settings) / EDIT
    script = [sys.executable, "-P", "-c", _BY_TURNS, STORE, edit, str(syncs // 2)]

    def remark(run: Run) -> str:
        sizes = [size / 1e6 for size in json.loads(run.output)]
        half = len(sizes) // 2 + 1
        peaks = f"at most {max(sizes[:half]):.1f} in the first half, {max(sizes[half:]):.1f} after"
        return f"{sizes[0]:.1f} MB at first, {peaks}"

    first = replace(migration([files / SOURCE], files / TARGET, whole), tool="migrate")
    return [first, replace(_sync("store.sync", script, whole), remark=remark)]


def _without(files: Path, choose: Choice, settings: Settings) -> Path:
    """A folder with the chosen lines, and the source without them."""
    lines = choose(files / SOURCE)

    def fill(folder: Path) -> None:
        (folder / EDIT).write_text("".join(lines), encoding="utf-8")
        gone = {line.encode() for line in lines}
        with (files / SOURCE).open("rb") as whole, (folder / SOURCE).open("wb") as rest:
            rest.writelines(line for line in whole if line not in gone)

    return prepared(settings.scratch, f"{files.name}-less-{len(lines)}", [Path(__file__)], fill)


def _sync(tool: str, command: Sequence[str | Path], check: Callable[[Path], Verdict]) -> Contender:
    def remark(run: Run) -> str:
        summary = json.loads(run.output)
        java = any("fwdchain.hermit.worker" in line for line in run.command_lines)
        changes = summary["facts_added"] + summary["facts_removed"]
        return f"{changes:,} changes" + ", rebuilt" * bool(summary["rebuilt"]) + ", JVM" * java

    return Contender(
        tool,
        command,
        lambda run: check(run.folder / STORE),
        remark,
        ours=True,
        inherits_folder=True,
    )


def _untimed(run: Run) -> float:
    return run.seconds - float(json.loads(run.output)["timed"])


def _expected(source: Path, target: Path, settings: Settings) -> Callable[[Path], Verdict]:
    with tempfile.TemporaryDirectory(prefix="run-", dir=settings.scratch) as name:
        command = migration([source], target, lambda _: RIGHT).command
        if measure(command, Path(name), settings.time_limit).status != 0:
            raise UnpreparedError(f"{source} did not migrate, so its syncs cannot be checked")
        expected = _digests(Path(name) / STORE)

    def check(store: Path) -> Verdict:
        found = _digests(store)
        differing = [view for view in _VIEWS if found[view] != expected[view]]
        return wrong(f"{', '.join(differing)} differ") if differing else RIGHT

    return check


def _digests(store: Path) -> dict[str, object]:
    return {view: query(store, f"SELECT count(*), sum(hash(t)) FROM {view} t") for view in _VIEWS}
