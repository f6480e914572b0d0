"""The benchmarks' own machinery: a figure is worth no more than its input and its check."""

import sys
from collections import Counter

import psutil
import pytest

from benchmarks.answers import RIGHT, Verdict, compare
from benchmarks.inputs import prepared
from benchmarks.migrations import has_instances, query
from benchmarks.peers import BARE_LOAD
from benchmarks.processes import measure
from benchmarks.races import Contender, Race, Referee
from benchmarks.university.files import campus
from benchmarks.university.generator import VOCABULARY, Census, generate

ONE_INSTITUTE = 0.02


def python(code, *arguments):
    return [sys.executable, "-c", code, *arguments]


def with_descendant(code, generations):
    """A command that runs `code` that many processes down, each in a session of its own."""
    spawn = "import subprocess, sys; subprocess.run(sys.argv[1:], start_new_session=True)"
    return [*python(spawn) * generations, *python(code)]


def test_the_seed_decides_the_data():
    first, again, other = (list(generate(0.1, False, seed, Census())) for seed in (0, 0, 1))
    assert first == again != other
    assert len(first) == len(set(first))


@pytest.mark.parametrize("horn", [True, False])
def test_the_census_is_what_a_migration_finds(migrate, tmp_path, horn):
    files = campus(tmp_path, ONE_INSTITUTE, horn)
    result = migrate.files(files.source, files.target, map_shared_names=True, strict=True)
    assert result.summary.exact
    assert has_instances(files.target_counts)(result.path) == RIGHT
    assert (files.source_counts == files.target_counts) == horn

    one_person = Counter([f"{VOCABULARY}Person"])
    for miscounted in (files.target_counts + one_person, files.target_counts - one_person):
        assert not has_instances(miscounted)(result.path).acceptable


@pytest.mark.parametrize(
    ("found", "text"),
    [
        ({"A": 2}, "incomplete: lacks 1 of 3 (B)"),
        ({"A": 3}, "wrong: 1 too many (A)"),
        ({"A": 2, "B": 1, "C": 4}, "wrong: 4 too many (C)"),
    ],
)
def test_a_wrong_count_is_rejected(found, text):
    assert compare(found, {"A": 2, "B": 1}) == Verdict(False, text)


def test_the_sampler_sees_a_grandchild(tmp_path):
    hoard = "import time; hoard = b'x' * 200_000_000; time.sleep(0.5)"
    run = measure(with_descendant(hoard, 2), tmp_path, limit=60)
    assert run.status == 0
    assert run.peak_bytes > 200_000_000
    assert " ".join(python(hoard)) in run.command_lines


def test_the_time_limit_ends_the_whole_tree(tmp_path):
    sleeper = "import os, time; print(os.getpid(), flush=True); time.sleep(60)"
    run = measure(with_descendant(sleeper, 1), tmp_path, limit=1.5)
    assert run.status is None
    try:
        descendant = psutil.Process(int(run.output))
        psutil.wait_procs([descendant], timeout=1)
        assert descendant.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        pass


def test_a_tool_that_was_too_slow_is_not_run_again(tmp_path, capsys):
    slow = Contender("slow", python("import time; time.sleep(60)"), lambda _: RIGHT)
    referee = Referee(tmp_path, runs=3, limit=0.1)
    rows = [row for size in (1, 2) for row in referee.run(Race("nap", size, "", [slow]))]
    assert [row.result.exceeded for row in rows] == [0.1, 0.1]
    assert len(capsys.readouterr().err.splitlines()) == 1


def test_a_half_written_input_is_not_reused(tmp_path):
    def interrupted(folder):
        (folder / "data").write_text("half")
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        prepared(tmp_path, "input", [], interrupted)
    whole = prepared(tmp_path, "input", [], lambda folder: (folder / "data").write_text("whole"))
    assert prepared(tmp_path, "input", [], interrupted) == whole
    assert (whole / "data").read_text() == "whole"


def test_the_bare_load_keeps_literals_whole(tmp_path):
    values = {'"a b ."', '"a \\" b"@en', '"ü 1"^^<http://x/t>', "<http://x/o>"}
    source = tmp_path / "data.nt"
    source.write_text("".join(f"<http://x/é> <http://x/p> {v} .\n" for v in values), "utf-8")
    contender = BARE_LOAD.enter(source, None)
    assert contender.check(measure(contender.command, tmp_path, limit=60)).acceptable
    terms = {term for (term,) in query(tmp_path / "bare.duckdb", "SELECT term FROM terms")}
    assert terms == {"<http://x/é>", "<http://x/p>", *values}
