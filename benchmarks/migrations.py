"""fwdchain as a contender, and reading the store that it leaves."""

import json
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import duckdb

from benchmarks.answers import Counts, Verdict, compare
from benchmarks.processes import Run
from benchmarks.races import Contender

FWDCHAIN = (sys.executable, "-P", "-m", "fwdchain")
STORE = "store.duckdb"
_UNDECIDED_STATUS = 3

StoreCheck = Callable[[Path], Verdict]


def migration(
    sources: Sequence[Path], target: Path, check: StoreCheck, mapping: Path | None = None
) -> Contender:
    """Without a mapping, each name that both sides have is mapped into itself."""

    def check_run(run: Run) -> Verdict:
        store = run.folder / STORE
        ((undecided,),) = query(store, "SELECT count(*) FROM undecided")
        if undecided or not json.loads(run.output)["exact"]:
            return Verdict(False, f"inexact: {undecided:,} undecided")
        return check(store)

    command = [*FWDCHAIN, "migrate", "--json", "--store", STORE, "--target", target]
    command += [word for source in sources for word in ("--source", source)]
    command += ["--mapping", mapping] if mapping else ["--map-shared-names"]
    return Contender(
        "fwdchain", command, check_run, ours=True, finished_statuses=(0, _UNDECIDED_STATUS)
    )


def within_memory(contender: Contender, gigabytes: float) -> Contender:
    """The same migration under --memory, where going over fails the check."""
    size = f"{gigabytes:g}GB"

    def check(run: Run) -> Verdict:
        verdict = contender.check(run)
        if not verdict.acceptable:
            return verdict
        if run.peak_bytes > gigabytes * 1e9:
            return Verdict(False, f"{verdict.text}, but took more than {size}")
        return replace(verdict, text=f"{verdict.text}, within {size}")

    return replace(
        contender,
        tool=f"{contender.tool} --memory {size}",
        command=[*contender.command, "--memory", size],
        check=check,
    )


def query(store: Path, sql: str, *parameters: object) -> list[tuple[Any, ...]]:
    with duckdb.connect(store, read_only=True) as database:
        database.execute("SET enable_progress_bar = false")
        return database.execute(sql, parameters).fetchall()


def instances_per_class(store: Path) -> Counts:
    return Counter(dict(query(store, "SELECT class, count(*) FROM instances GROUP BY class")))


def has_instances(expected: Counts | None) -> StoreCheck:
    return lambda store: compare(instances_per_class(store), expected)


def rows_per_view(store: Path) -> Counts:
    views = ("instances", "relations", "attributes")
    return Counter({view: query(store, f"SELECT count(*) FROM {view}")[0][0] for view in views})


def answer_size(run: Run) -> str:
    return f"answer of {rows_per_view(run.folder / STORE).total():,} rows"
