"""The command line."""

import argparse
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from benchmarks.peers import PEERS
from benchmarks.plot import PLOTTED
from benchmarks.workloads.catalogue import WORKLOADS, Workload


def parse_arguments(arguments: Sequence[str] | None = None) -> argparse.Namespace:
    """Whatever can be refused is refused here, and not after an hour of measuring."""
    parser = _parser()
    options = parser.parse_intermixed_args(arguments)
    available = [
        each for each in WORKLOADS if each.has_stand_in or vars(options).get(each.option, True)
    ]
    options.workloads = [each for named in options.workloads for each in named] or available
    for workload in options.workloads:
        folder = vars(options).get(workload.option)
        if workload.option and not (folder.is_dir() if folder else workload.has_stand_in):
            files = max(each.public_files for each in WORKLOADS if each.option == workload.option)
            parser.error(f"--{workload.option} must name a folder with {files}")
    if options.plot:
        if not any(workload.name in PLOTTED for workload in options.workloads):
            parser.error(f"--plot needs the workload {' or '.join(PLOTTED)}")
        if not options.plot.parent.is_dir():
            parser.error(f"--plot: there is no folder {options.plot.parent}")
        if not find_spec("matplotlib"):
            parser.error("--plot needs matplotlib, which the extra 'bench' installs")
    return options


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description="Time fwdchain and its peers. The status is 1 unless fwdchain was right.",
        epilog="workloads, with their default sizes:\n" + "\n".join(map(_describe, WORKLOADS)),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add(
        "workloads",
        nargs="*",
        type=_selection,
        metavar="WORKLOAD[=SIZE,...]",
        help="such as horn=0.1,1 or shapes (default: all that have their files)",
    )
    add("--runs", type=_count, default=3, metavar="N", help="of each tool (default: 3)")
    add("--limit", type=_positive, default=600, metavar="SECONDS", help="for a run (default: 600)")
    names = [peer.name for peer in PEERS]
    add("--peers", nargs="*", choices=names, default=names, help="default: all")
    add(
        "--memory",
        nargs="*",
        type=_positive,
        default=[4, 2],
        metavar="GB",
        help="limits under which the largest lubm is migrated as well (default: 4 2)",
    )
    add("--scratch", type=Path, metavar="FOLDER", help="keep the generated inputs here")
    add("--plot", type=Path, metavar="FILE.svg", help="draw time against size")
    for workload in WORKLOADS:
        if workload.public_files:
            add(f"--{workload.option}", type=Path, metavar="FOLDER", help=workload.public_files)
    return parser


def _describe(workload: Workload) -> str:
    name = f"{workload.name}={','.join(map(str, workload.sizes))}"
    group = f" (one of {workload.group})" if workload.group else ""
    return f"  {name:<24}{workload.description}{group}"


def _selection(text: str) -> list[Workload]:
    name, _, listed = text.partition("=")
    named = [each for each in WORKLOADS if name and name in (each.name, each.group)]
    if not named:
        raise argparse.ArgumentTypeError(f"there is no workload {name!r}; see --help")
    if not listed:
        return named
    read = _positive if named[0].fractional else _count
    sizes = tuple(sorted(set(map(read, listed.split(",")))))
    return [replace(each, sizes=sizes) for each in named]


def _positive(text: str) -> float:
    with suppress(ValueError):
        if 0 < (number := float(text)) < math.inf:
            return number
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")


def _count(text: str) -> int:
    if not (number := _positive(text)).is_integer():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(number)
