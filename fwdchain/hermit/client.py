"""The parent's side of the worker: it starts it, times it, and kills and restarts it."""

import math
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import TIMEOUT_MAX, Thread
from typing import IO, Self

from fwdchain.errors import ResourceError
from fwdchain.hermit.messages import Ask, Failure, Load, Reply
from fwdchain.hermit.runtime import hermit_jar, jvm_library
from fwdchain_compilers.normal.clauses import Clause
from fwdchain_compilers.reasoning.reasoner import (
    ABox,
    Fact,
    Model,
    NoQuickAnswerError,
    OutOfBudgetError,
)

_JVM_OPTIONS = ("-XX:+UseSerialGC", "-XX:-UsePerfData", "-Xss64m", "-Xrs")


class Hermit:
    """One long-lived worker, started when it is first needed."""

    def __init__(self, java_home: Path | None = None, memory: int | None = None) -> None:
        heap = [f"-Xmx{memory // 2**20}m"] if memory else []  # else a quarter of the machine's
        jvm = [str(jvm_library(java_home)), str(hermit_jar()), *_JVM_OPTIONS, *heap]
        self._command = [sys.executable, "-P", "-m", "fwdchain.hermit.worker", *jvm]
        self._worker: _Worker | None = None
        self._loaded: Load | None = None
        self._shown: ABox | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self) -> "_Worker":
        """Returns at once; Java starts in the background."""
        self._worker = self._worker or _Worker(self._command)
        return self._worker

    def stop(self) -> None:
        if self._worker:
            self._worker.kill()
        self._worker = self._loaded = self._shown = None

    def answer(self, tbox: Load, question: Ask, until: float) -> Model | None:
        """Raises TimeoutError if there is no answer by `until`, on the monotonic clock."""
        if time.monotonic() >= until:
            raise TimeoutError
        try:
            if self._loaded is not tbox:
                self.start().call(tbox, until)
                self._loaded = tbox
            request = replace(question, abox=None) if question.abox is self._shown else question
            self._shown = question.abox
            return self.start().call(request, until)
        except NoQuickAnswerError:
            raise
        except BaseException:
            self.stop()
            raise


class Session:
    """A `Reasoner` for one T-box, which gives up on a question when its time is over."""

    def __init__(self, hermit: Hermit, clauses: Iterable[Clause]) -> None:
        self._hermit = hermit
        self._tbox = Load(tuple(clauses))
        self.until = math.inf

    def model(
        self, abox: ABox, denied: Collection[Fact] = (), *, only: str = "", briefly: bool = False
    ) -> Model | None:
        try:
            return self._hermit.answer(
                self._tbox, Ask(abox, tuple(denied), only, briefly), self.until
            )
        except TimeoutError:
            raise OutOfBudgetError("HermiT ran out of time (see --timeout)") from None


class _Worker:
    def __init__(self, command: list[str]) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the process)
        self._process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            start_new_session=True,  # Ctrl-C is the parent's to handle
        )
        self._requests: SimpleQueue[bytes | None] = SimpleQueue()
        self._replies: SimpleQueue[Reply | EOFError] = SimpleQueue()
        self._has_answered = False
        # Threads do the blocking I/O, since only a queue can be waited on with a limit everywhere.
        Thread(target=self._send, args=[self._process.stdin], daemon=True).start()
        Thread(target=self._receive, args=[self._process.stdout], daemon=True).start()

    def call(self, request: Load | Ask, until: float) -> Model | None:
        self._requests.put(pickle.dumps(request))
        try:
            reply = self._replies.get(timeout=min(max(until - time.monotonic(), 0), TIMEOUT_MAX))
        except Empty:
            raise TimeoutError from None
        if isinstance(reply, EOFError):
            self._log.seek(0)
            last_words = " ".join(self._log.read().decode(errors="replace").split())[-300:]
            message = f"HermiT's process ended with status {self._process.wait()}"
            reply = Failure(message if self._has_answered else last_words, not self._has_answered)
        if isinstance(reply, Failure) and reply.fatal:
            raise ResourceError(
                f"Java did not start: {reply.message}. Check --java-home, JAVA_HOME and --memory."
            )
        if isinstance(reply, Failure):
            raise OutOfBudgetError(reply.message)
        self._has_answered = True
        if isinstance(reply, NoQuickAnswerError):
            raise reply
        return reply

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self._requests.put(None)
        self._log.close()

    def _send(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:
            while (request := self._requests.get()) is not None:
                stream.write(request)
                stream.flush()

    def _receive(self, stream: IO[bytes]) -> None:
        with suppress(EOFError, pickle.UnpicklingError), stream:
            while True:
                self._replies.put(pickle.load(stream))
        self._replies.put(EOFError())
