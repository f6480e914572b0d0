"""A place for one worker, which is replaced when a question outruns its time or memory."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from threading import Lock
from typing import Any

from fwdchain.errors import ResourceError
from fwdchain.hermit.messages import Ask, Decide, Failure, Load
from fwdchain.workers import Worker, WorkerEndedError
from fwdchain_compilers.reasoning.reasoner import NoQuickAnswerError, OutOfBudgetError
from fwdchain_compilers.reasoning.verdict import Question, Verdict

# While answers come quickly, questions are sent ahead, so that the worker never waits for one.
_QUICK, _MOST_AHEAD = 0.05, 32  # seconds, and questions


class Seat:
    """Times are on the monotonic clock. Threads take turns, but `close` waits for none."""

    def __init__(self, jvm: list[str]) -> None:
        self._jvm = jvm
        self._busy, self._changing = Lock(), Lock()
        self._is_closed = False
        self._worker: Worker | None = None
        self._tbox: Load | None = None  # what the worker has been sent
        self._question: Question | None = None

    def start(self) -> Worker:
        with self._changing:
            if self._is_closed:
                raise OutOfBudgetError("HermiT was stopped")
            self._worker = self._worker or Worker("fwdchain.hermit.worker", *self._jvm)
            return self._worker

    def close(self) -> None:
        self._is_closed = True
        self._dismiss()

    def becomes_idle(self, seconds: float) -> bool:
        if is_idle := self._busy.acquire(timeout=seconds):
            self._busy.release()
        return is_idle

    def load(self, tbox: Load, until: float) -> None:
        with self._busy:
            self._load(tbox, until)

    def answer(self, tbox: Load, request: Ask, until: float) -> Any:
        with self._busy:
            self._load(tbox, until)
            self._send(request)
            return self._receive(until)

    def decide_from(
        self, waiting: deque[tuple[int, Decide]], tbox: Load, until: Callable[[], float]
    ) -> Iterator[tuple[int, Verdict | OutOfBudgetError]]:
        """Take numbered requests, which other seats may take too, until none is left."""
        sent: deque[tuple[int, Decide]] = deque()
        ahead = 1
        with self._busy:
            while True:
                fresh = len(sent)
                with suppress(IndexError):
                    while len(sent) < ahead:
                        sent.append(waiting.popleft())
                if not sent:
                    return
                start, limit = time.monotonic(), until()
                try:
                    self._load(tbox, limit)
                    for _, request in list(sent)[fresh:]:
                        self._send(request)
                    answer = self._receive(limit)
                except OutOfBudgetError as error:
                    answer = error
                yield sent.popleft()[0], answer
                ahead = min(2 * ahead, _MOST_AHEAD) if time.monotonic() - start < _QUICK else 1
                if not self._worker:  # it was dismissed, with the rest that it was sent
                    waiting.extendleft(reversed(sent))
                    sent.clear()

    def _load(self, tbox: Load, until: float) -> None:
        if time.monotonic() >= until:
            self._dismiss()
            raise _out_of_time()
        if self._tbox is not tbox:
            self._send(tbox)
            self._receive(until)
            self._tbox = tbox

    def _send(self, request: Load | Ask | Decide) -> None:
        if isinstance(request, Decide):
            if request.question is self._question:
                request = replace(request, question=None)
            self._question = request.question or self._question
        self.start().send(request)

    def _receive(self, until: float) -> Any:
        has_answered = self._tbox is not None
        try:
            reply = self.start().receive(until)
        except WorkerEndedError as error:
            ended = Failure(f"HermiT's process ended with status {error.status}")
            reply = ended if has_answered else Failure(error.last_words, fatal=True)
        except BaseException as error:
            self._dismiss()
            raise (_out_of_time() if isinstance(error, TimeoutError) else error) from None
        if isinstance(reply, NoQuickAnswerError | OutOfBudgetError):
            raise reply
        if not isinstance(reply, Failure):
            return reply
        self._dismiss()
        if reply.fatal:
            raise ResourceError(
                f"Java did not start: {reply.message}. Check --java-home, JAVA_HOME and --memory."
            )
        raise OutOfBudgetError(reply.message)

    def _dismiss(self) -> None:
        with self._changing:
            if self._worker:
                self._worker.kill()
            self._worker = self._tbox = self._question = None


def _out_of_time() -> OutOfBudgetError:
    return OutOfBudgetError("HermiT ran out of time (see --timeout)")
