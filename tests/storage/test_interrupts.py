"""Statements that are given up while DuckDB's threads are at work."""

import os
import signal
import subprocess
import sys
import threading
from contextlib import closing

import pytest

from fwdchain_storage.database import Database

# With many threads, it is seldom the main one that takes the endless task.
INTERRUPTED = """
import os, signal, sys, threading
from pathlib import Path
from fwdchain_storage.errors import translated
from fwdchain_storage.reading import Reader

reader = Reader(Path(sys.argv[1]), 0)
database = reader.database
database.execute("SET threads = 8")
endless = "SELECT sum(hash(range)) FROM range(1e13::BIGINT)"
for _ in range(5):
    threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        with translated(reader.path), database.transaction():
            exec(sys.argv[2])
    except KeyboardInterrupt:
        print(database.value("SELECT 'stopped'"))
reader.close()
"""

# Here the main thread mostly keeps the task, so it takes many tries for another to have it.
HALF_READ = """
import sys, time
from pathlib import Path
from fwdchain_storage.reading import Reader

for _ in range(60):
    reader = Reader(Path(sys.argv[1]), 0)
    reader.database.execute("SET threads = 8")
    _, rows = reader.query("FROM range(1e13::BIGINT) WHERE range < 300000 OR hash(range) = 1", ())
    assert next(rows) == (0,)
    time.sleep(0.01)
    exec(sys.argv[2])
print("closed")
"""


def output(script, migrate, call):
    command = [sys.executable, "-c", script, migrate.alone(":a a :A .").path, call]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
    return done.stdout + done.stderr


@pytest.mark.parametrize(
    "call",
    [
        "database.execute(f'CREATE TEMP TABLE t AS {endless}')",
        "database.rows(endless)",
        "list(database.stream(endless))",
        "list(reader.query(endless, ())[1])",
        "reader.write_parquet(endless, reader.path.with_suffix('.parquet'))",
    ],
)
def test_ctrl_c_ends_a_statement_and_the_connection_goes_on(migrate, call):
    assert output(INTERRUPTED, migrate, call) == "stopped\n" * 5


@pytest.mark.parametrize("call", ["reader.close()", "rows.close(); reader.close()"])
def test_closing_a_half_read_result_waits_for_no_more_rows(migrate, call):
    assert output(HALF_READ, migrate, call) == "closed\n"


def test_a_handler_that_does_not_raise_is_called_and_stops_nothing():
    seen = []

    def note(number, _):
        seen.append(number)

    before = signal.signal(signal.SIGTERM, note)
    try:
        with closing(Database()) as database:
            timer = threading.Timer(0.02, os.kill, (os.getpid(), signal.SIGTERM))
            timer.start()
            count = database.value("SELECT count(hash(range)) FROM range(1e8::BIGINT)")
            timer.join()
        assert (count, seen) == (10**8, [signal.SIGTERM])
        assert signal.getsignal(signal.SIGTERM) is note
    finally:
        signal.signal(signal.SIGTERM, before)
