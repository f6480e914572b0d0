"""Running the chosen workloads, and printing each one's table as it finishes."""

import argparse
import sys
import tempfile
from contextlib import nullcontext
from pathlib import Path

from benchmarks import report
from benchmarks.arguments import parse_arguments
from benchmarks.peers import PEERS
from benchmarks.plot import plot
from benchmarks.races import Referee, Row
from benchmarks.workloads.catalogue import Workload
from benchmarks.workloads.settings import Settings, UnpreparedError


def main() -> int:
    options = parse_arguments()
    kept = options.scratch
    with nullcontext(kept) if kept else tempfile.TemporaryDirectory(prefix="fwdchain-") as name:
        scratch = Path(name).resolve()
        scratch.mkdir(parents=True, exist_ok=True)
        return 0 if _run_workloads(options, scratch) else 1


def _run_workloads(options: argparse.Namespace, scratch: Path) -> bool:
    """Whether all of them ran, and fwdchain was right each time."""
    print(report.heading(options.runs), flush=True)
    referee = Referee(scratch, options.runs, options.limit)
    all_rows: list[Row] = []
    problems: list[str] = []
    for workload in options.workloads:
        rows: list[Row] = []
        try:
            for race in workload.races(_settings(workload, options, scratch)):
                rows += referee.run(race)
        except UnpreparedError as error:
            problems.append(f"{workload.name}: {error}")
        if rows:
            print(report.table(workload.description, rows), flush=True)
        all_rows += rows
    if options.plot:
        plot(all_rows, options.plot)
    problems += [
        f"{row.race.work}, {row.race.label}, {row.contender.tool}: {row.result.verdict.text}"
        for row in all_rows
        if row.is_failure
    ]
    for problem in problems:
        print(f"FAILED {problem}", file=sys.stderr)
    return not problems


def _settings(workload: Workload, options: argparse.Namespace, scratch: Path) -> Settings:
    return Settings(
        sizes=workload.sizes,
        scratch=scratch,
        folder=(vars(options).get(workload.option) or scratch).resolve(),
        peers=tuple(peer for peer in PEERS if peer.name in options.peers),
        memory_limits=tuple(options.memory),
        time_limit=options.limit,
    )


if __name__ == "__main__":
    sys.exit(main())
