"""A PostgreSQL of the tests' own, on loopback and with a password."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from benchmarks.cluster import free_port

PASSWORD = "s3cret-word"


def _programs():
    """Debian keeps the server's programs off the PATH."""
    found = [shutil.which("initdb"), *Path("/usr/lib/postgresql").glob("*/bin/initdb")]
    if not any(found):
        pytest.skip("PostgreSQL is not installed")
    return Path(next(filter(None, found))).parent


@contextmanager
def postgres_server():
    programs = _programs()
    with tempfile.TemporaryDirectory() as name:
        folder, user = Path(name), {}
        (folder / "password").write_text(PASSWORD)
        if os.geteuid() == 0:  # as whom it will not run
            user = {"user": "nobody"}
            shutil.chown(folder, "nobody")

        def call(program, *arguments):
            command = [programs / program, "-D", folder / "data", *arguments]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL, cwd=folder, **user)

        call(
            "initdb",
            "-U",
            "me",
            "-A",
            "scram-sha-256",
            "--pwfile=password",
            "-E",
            "UTF8",
            "--no-locale",
            "--no-sync",
        )
        port = free_port()
        call("pg_ctl", "-w", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k '' -F", "start")
        try:
            yield f"postgresql://me:{PASSWORD}@127.0.0.1:{port}"
        finally:
            call("pg_ctl", "-m", "immediate", "stop")
