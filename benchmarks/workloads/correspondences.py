"""An explicit correspondence for each individual, in each mapping format."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks import triples
from benchmarks.answers import Verdict, compare
from benchmarks.inputs import SOURCE, TARGET, prepared
from benchmarks.migrations import migration, query
from benchmarks.races import Race
from benchmarks.triples import OWL, TYPE, line
from benchmarks.workloads.settings import Settings

_OLD, _NEW = "http://old.example/people/", "http://new.example/id/"
_CLASS = "<http://shared.example/Person>"

# What comes before the rows, each row, and what comes after.
_FORMATS = {
    "CSV": ("source,target\n", f"{_OLD}p{{0}},{_NEW}e{{0}}\n", ""),
    "SSSOM": (
        f"#curie_map:\n#  old: {_OLD}\n#  new: {_NEW}\nsubject_id\tpredicate_id\tobject_id\n",
        "old:p{0}\towl:sameAs\tnew:e{0}\n",
        "",
    ),
    "N-Triples": ("", f"<{_OLD}p{{0}}> <{OWL}sameAs> <{_NEW}e{{0}}> .\n", ""),
    "Alignment": (
        "<Alignment>\n",
        f'<map><Cell><entity1 resource="{_OLD}p{{0}}"/><entity2 resource="{_NEW}e{{0}}"/>'
        "<relation>=</relation><measure>1.0</measure></Cell></map>\n",
        "</Alignment>",
    ),
}


def correspondences(settings: Settings) -> Iterator[Race]:
    for size in map(int, settings.sizes):
        fill = partial(_fill, size)
        folder = prepared(settings.scratch, f"correspondences-{size}", [Path(__file__)], fill)
        files = [folder / SOURCE], folder / TARGET
        plain = migration(*files, partial(_check, size, _OLD))
        contenders = [replace(plain, tool="fwdchain, no correspondences")]
        for name in _FORMATS:
            each = migration(*files, partial(_check, size, _NEW))
            command = [*each.command, "--mapping", folder / name]
            contenders.append(replace(each, tool=f"fwdchain, {name}", command=command))
        yield Race("correspondences", size, f"{size:,} individuals", contenders)


def _fill(size: int, folder: Path) -> None:
    triples.write(folder / SOURCE, (line(f"<{_OLD}p{n}>", TYPE, _CLASS) for n in range(size)))
    triples.write(folder / TARGET, [line(_CLASS, TYPE, f"<{OWL}Class>")])
    for name, (before, row, after) in _FORMATS.items():
        (folder / name).write_text("".join([before, *map(row.format, range(size)), after]))


def _check(size: int, namespace: str, store: Path) -> Verdict:
    rows = query(
        store, "SELECT regexp_extract(individual, '.*/'), count(*) FROM instances GROUP BY 1"
    )
    return compare(Counter(dict(rows)), Counter({namespace: size}))
