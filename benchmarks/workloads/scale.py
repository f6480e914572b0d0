"""Spark against DuckDB. The workers are not the command's children, so memory is the driver's."""

import re
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import fwdchain
from benchmarks.answers import Counts, Verdict, compare
from benchmarks.cluster import standalone
from benchmarks.inputs import SOURCE, TARGET
from benchmarks.migrations import STORE, has_instances, migration
from benchmarks.processes import Run
from benchmarks.races import Race
from benchmarks.workloads.public import lubm_counts, lubm_university
from benchmarks.workloads.settings import Settings, UnpreparedError, universities_label


def lubm(settings: Settings) -> Iterator[Race]:
    if not find_spec("pyspark"):
        raise UnpreparedError("it needs the extra 'spark'")
    university = lubm_university(settings.folder)
    with (
        tempfile.TemporaryDirectory(dir=settings.scratch) as name,
        standalone(Path(name)) as (master, _, _),
    ):
        for size in map(int, settings.sizes):
            folder = university.copies(size, settings.scratch)
            source, expected = folder / SOURCE, lubm_counts(university, size)
            on_duckdb = migration([source], folder / TARGET, has_instances(expected))
            on_spark = replace(
                on_duckdb,
                tool="fwdchain --spark",
                command=[*on_duckdb.command, "--spark", master],
                check=partial(_has_instances, expected),
                remark=_work,
            )
            yield Race("spark", size, universities_label(size, source), [on_duckdb, on_spark])


def _has_instances(expected: Counts | None, run: Run) -> Verdict:
    with fwdchain.open(run.folder / STORE) as store:
        counts = store.sql("SELECT class, count(*) FROM instances GROUP BY class").rows
    return compare(Counter(dict(counts)), expected)


def _work(run: Run) -> str:
    size = sum(path.stat().st_size for path in (run.folder / STORE).rglob("*.parquet"))
    (said,) = re.findall(r"Spark ran (.*)\.", run.errors)
    return f"{said}; {size / 1e6:,.0f} MB of Parquet"
