"""A standalone Spark cluster on loopback."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib.resources import files
from pathlib import Path

import psutil

_PATIENCE = 120  # seconds


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as free:
        return int(free.getsockname()[1])


def kill_tree(process: psutil.Process) -> None:
    with suppress(psutil.Error):
        for each in (process, *process.children(recursive=True)):
            with suppress(psutil.Error):
                each.kill()


@contextmanager
def standalone(folder: Path) -> Iterator[tuple[str, Path, list[psutil.Process]]]:
    """Gives the master's address, its log, and the workers `a` and `b`, of one core and 1 GB."""
    home = Path(str(files("pyspark")))
    environment = os.environ | {
        "SPARK_HOME": str(home),
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_LOCAL_DIRS": str(folder),
        "SPARK_MASTER_OPTS": "-Dspark.master.rest.enabled=false",
        "SPARK_SCALA_VERSION": "2.13",
        "PYSPARK_PYTHON": sys.executable,
    }
    with ExitStack() as stack:

        def start(name: str, program: str, *arguments: str | Path) -> psutil.Process:
            command = [home / "bin" / "spark-class", f"org.apache.spark.deploy.{program}"]
            command += ["--host", "127.0.0.1", "--webui-port", "0", *arguments]
            log = stack.enter_context((folder / f"{name}.log").open("w"))
            process = psutil.Popen(command, env=environment, stdout=log, stderr=subprocess.STDOUT)
            stack.enter_context(process)
            stack.callback(kill_tree, process)
            return process

        port, log = free_port(), folder / "master.log"
        start("master", "master.Master", "--port", str(port))
        _wait_for(log, "ALIVE", 1)
        url, size = f"spark://127.0.0.1:{port}", ("--cores", "1", "--memory", "1g")
        workers = [start(n, "worker.Worker", *size, "--work-dir", folder / n, url) for n in "ab"]
        _wait_for(log, "Registering worker", 2)
        yield url, log, workers


def _wait_for(log: Path, words: str, times: int) -> None:
    end = time.monotonic() + _PATIENCE
    while (text := log.read_text()).count(words) < times:
        if time.monotonic() > end:
            raise TimeoutError(f"The cluster did not start:\n{text}")
        time.sleep(0.1)
