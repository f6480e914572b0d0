"""The parent's side of the worker: it starts it, times it, and kills and restarts it."""

import math
import time
from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Self

from fwdchain.errors import ResourceError
from fwdchain.hermit.messages import Ask, Failure, Load, Reply
from fwdchain.hermit.runtime import hermit_jar, jvm_library
from fwdchain.workers import Worker, WorkerEndedError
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
        self._jvm = [str(jvm_library(java_home)), str(hermit_jar()), *_JVM_OPTIONS, *heap]
        self._worker: _Worker | None = None
        self._loaded: Load | None = None
        self._shown: ABox | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self) -> "_Worker":
        """Returns at once; Java starts in the background."""
        self._worker = self._worker or _Worker(self._jvm)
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
                self.start().ask(tbox, until)
                self._loaded = tbox
            request = replace(question, abox=None) if question.abox is self._shown else question
            self._shown = question.abox
            return self.start().ask(request, until)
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


class _Worker(Worker):
    def __init__(self, jvm: list[str]) -> None:
        super().__init__("fwdchain.hermit.worker", *jvm)
        self._has_answered = False

    def ask(self, request: Load | Ask, until: float) -> Model | None:
        try:
            reply: Reply = self.call(request, until)
        except WorkerEndedError as error:
            ended = Failure(f"HermiT's process ended with status {error.status}")
            reply = ended if self._has_answered else Failure(error.last_words, fatal=True)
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
