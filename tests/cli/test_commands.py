"""The command as a real process."""

import json
import os
import pty
import signal
import subprocess
import sys
import time
from contextlib import suppress
from itertools import combinations
from pathlib import Path

import psutil
import pytest

from tests.support.processes import spawned
from tests.support.running import EXAMPLE, PREFIXES

COMMAND = [sys.executable, "-m", "fwdchain"]
FILES = [
    "--source",
    EXAMPLE / "department.ttl",
    EXAMPLE / "peo*.ttl",
    "--target",
    EXAMPLE / "hr.ttl",
]


def run(*arguments):
    done = subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, check=False)
    assert "Traceback" not in done.stderr
    return done


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    store = tmp_path_factory.mktemp("demo") / "demo.duckdb"
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    script = ["sh", EXAMPLE / "run.sh", store]
    return store, subprocess.run(
        script, env=os.environ | {"PATH": path}, capture_output=True, text=True, check=True
    )


@pytest.fixture
def old_store(demo, tmp_path):
    store = tmp_path / "stores" / "old.duckdb"
    store.parent.mkdir()
    store.write_bytes(demo[0].read_bytes())
    return store


@pytest.fixture
def endless(tmp_path):
    """An ontology that keeps HermiT busy for years: fifteen pigeons, fourteen holes."""
    pigeons = [[f":p{p}h{h}" for h in range(14)] for p in range(15)]
    text = "".join(f":a a [ owl:unionOf ( {' '.join(holes)} ) ] ." for holes in pigeons)
    for hole in zip(*pigeons, strict=True):
        text += "".join(f"{a} owl:disjointWith {b} ." for a, b in combinations(hole, 2))
    (tmp_path / "endless.ttl").write_text(PREFIXES + text)
    return ["--source", tmp_path / "endless.ttl", "--target", EXAMPLE / "hr.ttl"]


def test_the_demo_ends_with_the_answer(demo):
    _, done = demo
    assert [" ".join(line.split()) for line in done.stdout.splitlines()[-2:]] == [
        "Carla Galli http://hr.example/id/E1007 Employee, Faculty, Tenured",
        "Dario Longo http://hr.example/id/dept-dario Employee",
    ]
    assert "7 read, 7 migrated" in done.stdout
    assert done.stderr.startswith("parse: done in")
    assert "\x1b" not in done.stderr


def test_sync_changes_and_prune(old_store):
    sync = "sync", old_store, "--patch", EXAMPLE / "monday.rdfp"
    promotion = "A <http://hr.example/id/dept-dario> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://hr.example/ontology#Faculty> ."
    shown = [line for line in run(*sync, "--dry-run").stdout.splitlines() if line[0] != "#"]
    assert promotion in shown
    assert json.loads(run(*sync, "--json").stdout)["run"] == 2
    assert run("changes", old_store, "--since", "1").stdout.splitlines() == ["# run 2", *shown]
    again = run(*sync)
    assert (again.returncode, "the source does not have it" in again.stdout) == (0, True)
    assert run("prune", old_store, "--through", "2").stdout.startswith(f"Forgot {len(shown) - 2} ")
    assert run("changes", old_store, "--since", "1").returncode == 2
    whole = run(
        "sync", old_store, "--mapping", EXAMPLE / "mapping.sssom.tsv", "--add", EXAMPLE / "hr.ttl"
    )
    assert "Rebuilding, since the edit changes the source's T-box" in whole.stderr


def test_a_terminal_gets_bars_and_the_json_stays_clean(tmp_path):
    ours, theirs = pty.openpty()
    arguments = ["migrate", *FILES, "--mapping", EXAMPLE, "--store", tmp_path / "s.db", "--json"]
    environment = os.environ | {"TERM": "xterm", "PYTHONUTF8": "1"}
    with spawned(
        [*COMMAND, *arguments], stdout=subprocess.PIPE, stderr=theirs, env=environment
    ) as process:
        os.close(theirs)
        screen = b""
        with suppress(OSError), os.fdopen(ours, "rb", buffering=0) as terminal:
            while chunk := terminal.read(4096):
                screen += chunk
        summary = json.load(process.stdout)
    assert "━" in screen.decode()
    assert summary["exact"]
    assert summary["left_behind"]["http://dept.example/ontology#Visitor"] == 1
    assert "reason in target" in summary["seconds"]


def test_query_export_and_rules(demo, tmp_path):
    store, _ = demo
    answer = run("query", store, "FROM instances_of('hr:Manager')", "--format", "csv")
    assert answer.stdout == "individual\nhttp://hr.example/id/E1001\n"
    assert run("export", store, "-o", tmp_path / "e.ttl").returncode == 0
    assert "hr:Manager" in (tmp_path / "e.ttl").read_text()
    rules = run("rules", store).stdout
    assert "type(?x, ?B) :- type(?x, ?A), subclass(?A, ?B).  % cax-sco" in rules
    assert "mapping.sssom.tsv, line 9" in rules
    assert 'INSERT INTO _target."type"' in run("rules", store, "--format", "sql").stdout


def test_pipes_go_in_and_an_export_comes_out(tmp_path):
    store = tmp_path / "piped.duckdb"
    script = (
        'gzip -c "$1/people.ttl" | "$0" -m fwdchain migrate --source - "$1/department.ttl"'
        ' --target "$1/hr.ttl" --mapping <(cat "$1/mapping.sssom.tsv") --store "$2" >&2'
        ' && "$0" -m fwdchain export "$2" --format nt'
    )
    lines = subprocess.check_output(
        ["bash", "-c", script, sys.executable, EXAMPLE, store], text=True
    )
    assert any(
        x.startswith("<http://hr.example/id/E1001>") and "Manager" in x for x in lines.splitlines()
    )


def test_explain_says_yes_or_no_by_its_status(demo):
    yes, no = (
        run("explain", demo[0], "Carla Galli", "hr:Faculty"),
        run("explain", demo[0], "dario", "Faculty"),
    )
    assert (yes.returncode, no.returncode) == (0, 1)
    assert "'Carla Galli' teaches logic  [source fact" in yes.stdout
    assert "Only a disjunction arrives: Assistant or Faculty." in no.stdout
    assert run("explain", demo[0], "nobody", "Faculty").returncode == 2


def test_a_reader_that_leaves_early_is_no_error(demo):
    command = [*COMMAND, "query", demo[0], "FROM range(1000000)", "--format", "csv"]
    with spawned(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--source", "missing.ttl"], "missing.ttl: no such file"),
        (["--source", EXAMPLE / "roster.sql"], "roster.sql, line 1"),
        (["--rename", "(", "x"], "--rename '('"),
        (["--rename", "people", r"\2"], "invalid group reference"),
        (["--rename", "^http:", ""], "not an absolute IRI"),
        (["--memory", "lots"], "a size like 4GB"),
        (["--timeout", "0"], "positive number"),
        (["--java-home", EXAMPLE], "holds no Java"),
        (["--store", "no/such/folder/s.db"], "is not a folder"),
    ],
)
def test_bad_input_gives_status_2_and_keeps_the_store(old_store, arguments, message):
    before = old_store.read_bytes()
    done = run("migrate", *FILES, "--store", old_store, *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert old_store.read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["SELEC 1"], "syntax error"), ([""], "empty"), (["SELECT 1", "--format", "parquet"], "-o")],
)
def test_a_bad_query_gives_status_2(demo, arguments, message):
    done = run("query", demo[0], *arguments)
    assert done.returncode == 2
    assert message in done.stderr


def test_a_conflict_gives_status_1_and_keeps_the_store(old_store, tmp_path):
    before = old_store.read_bytes()
    extra = tmp_path / "extra.nt"
    extra.write_text(
        "<http://dept.example/people/carla> <http://dept.example/ontology#advisor> <urn:x> ."
    )
    done = run(
        "migrate", *FILES, "--source", extra, "--mapping", EXAMPLE, "--store", old_store, "--json"
    )
    assert done.returncode == 1
    assert "Assistant DisjointWith Tenured" in done.stderr
    assert json.loads(done.stdout)["conflicts"][0]["individuals"] == ["http://hr.example/id/E1007"]
    assert old_store.read_bytes() == before


def test_running_out_of_time_gives_status_3(endless, tmp_path):
    done = run("migrate", *endless, "--store", tmp_path / "s.db", "--timeout", "3")
    assert done.returncode == 3
    assert "ran out of time" in done.stdout


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_inside_a_query_shows_in_the_status(old_store, number):
    command = [*COMMAND, "query", old_store, "SELECT sum(hash(range)) FROM range(1e13::BIGINT)"]
    with spawned(command, stderr=subprocess.PIPE, text=True) as process:
        while psutil.Process(process.pid).cpu_times().user < 2:
            time.sleep(0.05)
        process.send_signal(number)
        assert process.stderr.read() == "fwdchain: interrupted.\n"
    assert process.returncode == 128 + number


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_a_killed_run_leaves_the_old_store_and_no_java(endless, old_store, number):
    before = old_store.read_bytes()
    command = [*COMMAND, "migrate", *endless, "--store", old_store]
    with spawned(command, stderr=subprocess.PIPE, text=True) as process:
        assert any(line.startswith("classify source") for line in process.stderr)
        time.sleep(0.5)
        (worker,) = psutil.Process(process.pid).children()
        process.send_signal(number)
        assert "Traceback" not in process.stderr.read()
    with suppress(psutil.NoSuchProcess):
        deadline = time.monotonic() + 20
        while worker.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline
            time.sleep(0.05)
    assert old_store.read_bytes() == before
    if number == signal.SIGKILL:  # the next run clears up
        assert run("migrate", *FILES, "--store", old_store).returncode == 0
    assert list(old_store.parent.iterdir()) == [old_store]
