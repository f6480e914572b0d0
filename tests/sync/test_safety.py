"""Real processes that are killed, run out of disk, or meet another process."""

import json
import os
import signal
import subprocess
import sys
from itertools import count

import pytest

import fwdchain
from fwdchain_storage.locking import workshop
from tests.cli.test_commands import COMMAND, run
from tests.storage.test_building import run_client
from tests.support.processes import spawned
from tests.support.running import PREFIXES
from tests.support.syncing import views

TBOX = ":A rdfs:subClassOf :B . :r rdfs:range :A ."
DATA = ":a :r :b . :c a :A ."
NEW = {"follow": ":a :r :d . :e a :A .", "rebuild": ":a :r :d . :B rdfs:subClassOf :A ."}

# For each line of its input, a child runs the command and dies before that many of its steps.
KILLER = """
import os, sys, pathlib, shutil
import fwdchain.pipeline.migration, fwdchain.sync.syncing, fwdchain_storage.rebuilding
from fwdchain.cli import main
from fwdchain_storage.database import Database

def mortal(real):
    def call(*arguments, **keywords):
        steps.append(str(arguments[1:2]))
        if len(steps) == last:
            os.kill(os.getpid(), 9)
        return real(*arguments, **keywords)
    return call

for line in sys.stdin:
    steps, last = [], int(line)
    if child := os.fork():
        print("ended", os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
        continue
    for owner, name in ((Database, "execute"), (Database, "close"), (pathlib.Path, "replace"),
                        (os, "fsync"), (shutil, "rmtree")):
        setattr(owner, name, mortal(getattr(owner, name)))
    status = main(sys.argv[1:])
    print("steps", len(steps), flush=True)
    os._exit(status)
"""


@pytest.fixture
def store(migrate):
    return migrate(TBOX + DATA, TBOX, map_shared_names=True).path


def command_for(kind, store):
    edit = store.with_name("edit.ttl")
    edit.write_text(PREFIXES + NEW.get(kind, NEW["follow"]))
    if kind in NEW:
        return ["sync", store, "--add", edit]
    files = ["--source", store.with_name("s.ttl"), edit, "--target", store.with_name("t.ttl")]
    return ["migrate", *files, "--map-shared-names", "--store", store]


def state(store):
    with fwdchain.open(store) as opened:
        history = opened.sql("SELECT count(*), max(run), (SELECT count(*) FROM changes) FROM runs")
    return views(store), history.rows


@pytest.mark.parametrize("kind", ["follow", "rebuild", "migrate"])
def test_a_kill_at_any_point_leaves_the_old_store_or_the_new(store, sync, kind, request):
    if kind == "rebuild":  # once there and back, so that no child needs Java
        sync(add=NEW[kind])
        sync(delete=NEW[kind])
    old, content = state(store), store.read_bytes()
    arguments = [sys.executable, "-c", KILLER, *command_for(kind, store)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with spawned(arguments, text=True, **pipes) as killer:

        def until(step):
            store.with_name(f"{store.name}.wal").unlink(missing_ok=True)
            store.write_bytes(content)
            print(step, file=killer.stdin, flush=True)
            said = {}
            while "ended" not in said:
                word, _, number = killer.stdout.readline().partition(" ")
                said[word] = number
            return said

        steps = int(until(0)["steps"])
        new = state(store)
        assert new != old
        stride = 1 if request.config.getoption("--seeds") else steps // 4
        outcomes = []
        for step in sorted({*range(1, steps, stride), *range(steps - 7, steps + 1)}):
            assert int(until(step)["ended"]) == -signal.SIGKILL
            outcomes.append((old, new).index(state(store)))
        killer.stdin.close()
    assert outcomes == sorted(outcomes) != [0] * len(outcomes)
    assert outcomes[0] == 0
    sync(add=":z a :A .")  # the next run is not hindered, and clears up
    assert [path.name for path in store.parent.glob("*store*")] == [store.name]


@pytest.mark.parametrize("kind", NEW)
@pytest.mark.parametrize("room", [100, 100_000])
def test_a_full_disk_leaves_the_old_store_or_the_new(store, kind, room):
    old = state(store)
    limited = f"""import resource, sys; from fwdchain.cli import main
resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room})); sys.exit(main())"""
    command = command_for(kind, store)
    done = subprocess.run([sys.executable, "-c", limited, *command], capture_output=True, text=True)
    assert "Traceback" not in done.stderr
    if done.returncode:
        assert (done.returncode, "Check the disk" in done.stderr, state(store)) == (4, True, old)
    else:  # there was room for the log
        assert (kind, room) == ("follow", 100_000)
        assert "Keep that file with the store" in done.stderr
        assert ("d", "B") in views(store)["instances"]


def test_an_open_client_is_waited_for_and_then_named(store):
    command = command_for("follow", store)
    with run_client(store, "print(flush=True); input()") as client:
        client.stdout.readline()
        done = run(*command, "--wait", "0.2")
        assert done.returncode == 4
        assert f"PID {client.pid}" in done.stderr
        assert "Waited 0.2 s" in done.stderr
        with spawned([*COMMAND, *command], stdout=subprocess.DEVNULL) as patient:
            next(n for n in count() if store.with_name(f".{store.name}.writing").exists())
            client.communicate(b"\n")
    assert patient.returncode == 0


def test_another_run_is_named(store):
    with workshop(store):
        done = run(*command_for("follow", store), "--wait", "0")
    assert done.returncode == 4
    assert f"Another run (PID {os.getpid()})" in done.stderr


def test_runs_at_once_take_turns_and_lose_nothing(store):
    texts = [f":n{n} a :A ." for n in range(3)] + [":n3 a :A . :A rdfs:subClassOf :Other ."]
    runs = []
    for number, text in enumerate(texts):
        (edit := store.with_name(f"{number}.ttl")).write_text(PREFIXES + text)
        command = [*COMMAND, "sync", store, "--add", edit, "--json", "--wait", "100"]
        runs.append(subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL))
    assert sorted(json.loads(each.communicate()[0])["run"] for each in runs) == [2, 3, 4, 5]
    assert {(f"n{n}", "B") for n in range(4)} <= views(store)["instances"].keys()
