"""Python processes that answer pickled requests, and end when their parent does, however it dies.

`multiprocessing` would import the caller's script again, or fork a process that has threads.
"""

import math
import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import TIMEOUT_MAX, Thread
from typing import IO, Any


class WorkerEndedError(Exception):
    def __init__(self, status: int, last_words: str) -> None:
        self.status = status
        self.last_words = last_words


def cores() -> int:
    """How many this process may use."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Worker:
    """The parent's side. The module's main function calls `serve`."""

    def __init__(self, module: str, *arguments: str) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the process)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", module, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            start_new_session=True,  # Ctrl-C is the parent's to handle
        )
        self._requests: SimpleQueue[bytes | None] = SimpleQueue()
        self._replies: SimpleQueue[object] = SimpleQueue()
        # Threads do the blocking I/O, since only a queue can be waited on with a limit everywhere.
        Thread(target=self._write, args=[self._process.stdin], daemon=True).start()
        Thread(target=self._read, args=[self._process.stdout], daemon=True).start()

    def send(self, request: object) -> None:
        self._requests.put(pickle.dumps(request))

    def receive(self, until: float = math.inf) -> Any:
        """Raises TimeoutError if the next reply is not in by `until`, on the monotonic clock."""
        try:
            reply = self._replies.get(timeout=min(max(until - time.monotonic(), 0), TIMEOUT_MAX))
        except Empty:
            raise TimeoutError from None
        if isinstance(reply, WorkerEndedError):
            self._replies.put(reply)
            raise reply
        return reply

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self._requests.put(None)

    def _write(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:
            while (request := self._requests.get()) is not None:
                stream.write(request)
                stream.flush()

    def _read(self, stream: IO[bytes]) -> None:
        with suppress(EOFError, pickle.UnpicklingError), stream:
            while True:
                self._replies.put(pickle.load(stream))
        status = self._process.wait()
        with self._log as log:
            log.seek(0)
            last_words = " ".join(log.read().decode(errors="replace").split())[-300:]
        self._replies.put(WorkerEndedError(status, last_words))


def serve() -> tuple[Iterator[Any], Callable[[object], None]]:
    """The worker's side: the requests as they come, and the function that replies to one."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get into the replies
    requests: SimpleQueue[object] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:  # the stream ends when the parent does
            os._exit(0)

    def reply(message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    Thread(target=listen, daemon=True).start()
    return iter(requests.get, None), reply
