"""Processes that do the requests' work: `python -m fwdchain.serving.pool`.

A thread could not be stopped at a time limit, nor kept from stalling all others on one regex.
"""

import logging
import shutil
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from queue import Empty, LifoQueue
from typing import Any, TypeVar

from fwdchain.errors import FwdchainError, ResourceError, user_errors
from fwdchain.workers import Worker, WorkerEndedError, serve

Result = TypeVar("Result")


class Pool:
    def __init__(self, size: int, folder: Path, prepare: Callable[[], object]) -> None:
        """Each worker first calls `prepare`, whose time is charged to no request."""
        self._seats = [_Seat(folder / f"worker{number}", prepare) for number in range(size)]
        self._idle: LifoQueue[_Seat] = LifoQueue()
        for seat in self._seats:
            self._idle.put(seat)

    def start(self) -> None:
        for seat in self._seats:
            seat.start()

    def call(self, job: Callable[[], Result], seconds: float, patience: float) -> Result:
        """The job may wait for a worker for as long as `patience`, and then work for `seconds`."""
        try:
            seat = self._idle.get(timeout=patience)
        except Empty:
            raise ResourceError("The server is too busy. Try again.") from None
        try:
            result: Result = seat.call(job, seconds)
        finally:
            self._idle.put(seat)
        return result

    def close(self) -> None:
        for seat in self._seats:
            seat.is_closed = True
            seat.stop()


class _Seat:
    def __init__(self, folder: Path, prepare: Callable[[], object]) -> None:
        self.is_closed = False
        self._folder = folder
        self._prepare = prepare
        self._worker: Worker | None = None
        self._is_prepared = False

    def start(self) -> Worker:
        if self.is_closed:
            raise ResourceError("The server is shutting down. Try again.")
        if not self._worker:
            self._folder.mkdir(parents=True, exist_ok=True)
            self._worker, self._is_prepared = Worker(__name__), False
            self._worker.send(partial(_settle, self._folder, self._prepare))
        return self._worker

    def stop(self) -> None:
        if worker := self._worker:
            self._worker = None
            worker.kill()
            shutil.rmtree(self._folder, ignore_errors=True)

    def call(self, job: Callable[[], object], seconds: float) -> Any:
        worker = self.start()
        try:
            if not self._is_prepared and isinstance(reply := worker.receive(), Exception):
                self.stop()
                raise reply
            self._is_prepared = True
            worker.send(job)
            reply = worker.receive(time.monotonic() + seconds)
        except TimeoutError:
            self.stop()
            raise ResourceError(
                f"It took longer than the limit of {seconds:g} s. Ask for less."
            ) from None
        except WorkerEndedError as error:
            self.stop()
            logging.getLogger(__name__).error("A worker ended: %s", error.last_words)
            raise ResourceError(
                f"Its process ended with status {error.status}. Try again."
            ) from None
        if isinstance(reply, Exception):
            raise reply
        return reply


def _settle(folder: Path, prepare: Callable[[], object]) -> None:
    """What a killed worker leaves behind is then in one place."""
    tempfile.tempdir = str(folder)
    logging.disable()
    prepare()


if __name__ == "__main__":
    jobs, reply = serve()
    for job in jobs:
        try:
            with user_errors():
                result = job()
        except FwdchainError as error:
            result = error
        reply(result)
