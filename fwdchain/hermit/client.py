"""The parent's side of the workers, which shares the questions out among them."""

import math
import time
from collections import deque
from collections.abc import Callable, Collection, Generator, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import Any, Self

from fwdchain.errors import ResourceError
from fwdchain.hermit.messages import Ask, Decide, Load
from fwdchain.hermit.runtime import hermit_jar, jvm_library
from fwdchain.hermit.seat import Seat
from fwdchain.workers import cores
from fwdchain_compilers.normal.clauses import Clause
from fwdchain_compilers.reasoning.reasoner import (
    ABox,
    Fact,
    Model,
    OutOfBudgetError,
)
from fwdchain_compilers.reasoning.verdict import Verdict

_JVM_OPTIONS = (
    "-XX:+IgnoreUnrecognizedVMOptions",
    "-XX:+UseSerialGC",
    "-XX:-UsePerfData",
    "-Xss64m",
    "-Xrs",
    # With less inlining the JIT compiler takes half the time, and the tableau runs no slower.
    "-XX:InlineSmallCode=1000",
    "-XX:FreqInlineSize=100",
)
_MOST_WORKERS = 3  # each may take a quarter of the machine's memory
_SECONDS_TO_FINISH = 0.5

SECONDS_WORTH_A_WORKER = 4.0
"""Another JVM is started when the questions that are waiting seem to need this long.

It takes about as long to compile HermiT again.
"""


class Hermit:
    """Long-lived workers, each started when it is first needed. With a limit on memory, one."""

    def __init__(self, java_home: Path | None = None, memory: int | None = None) -> None:
        heap = [f"-Xmx{memory // 2**20}m"] if memory else []
        self._jvm = [str(jvm_library(java_home)), str(hermit_jar()), *_JVM_OPTIONS, *heap]
        self._most = 1 if memory else min(cores(), _MOST_WORKERS)
        self._seats = [Seat(self._jvm)]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self) -> None:
        """Returns at once; Java starts in the background."""
        self._seats[0].start()

    def stop(self) -> None:
        seats, self._seats = self._seats, [Seat(self._jvm)]
        for seat in seats:
            seat.close()

    def answer(self, tbox: Load, request: Ask, until: float) -> Any:
        """Raises OutOfBudgetError if there is no answer by `until`, on the monotonic clock."""
        return self._seats[0].answer(tbox, request, until)

    def decide_all(
        self, tbox: Load, requests: Sequence[Decide], until: Callable[[], float]
    ) -> Generator[tuple[int, Verdict | OutOfBudgetError], None, None]:
        """Each request's place and verdict, as they come. `until` starts the clock for one."""
        waiting = deque(enumerate(requests))
        results: SimpleQueue[tuple[int, Verdict | OutOfBudgetError] | Exception] = SimpleQueue()

        def work(seat: Seat) -> None:
            try:
                for result in seat.decide_from(waiting, tbox, until):
                    results.put(result)
            except Exception as error:
                results.put(error)

        def assist(seat: Seat) -> None:
            with suppress(OutOfBudgetError, ResourceError):  # then the first does it all
                seat.load(tbox, until())  # no question waits while it warms up
                work(seat)

        for number, seat in enumerate(self._seats[: len(requests)]):
            Thread(target=assist if number else work, args=[seat], daemon=True).start()
        try:
            for done in range(len(requests)):
                result = results.get()
                if isinstance(result, Exception):
                    raise result
                yield result
                if not done:
                    start = time.monotonic()  # the first may have waited for Java
                elif len(self._seats) < self._most and _is_long(start, done, len(waiting)):
                    self._seats.append(Seat(self._jvm))
                    Thread(target=assist, args=[self._seats[-1]], daemon=True).start()
        except BaseException:  # the caller has gone, and what was sent must not delay the next
            waiting.clear()
            if not all(seat.becomes_idle(_SECONDS_TO_FINISH) for seat in self._seats):
                self.stop()
            raise


def _is_long(start: float, done: int, waiting: int) -> bool:
    spent = time.monotonic() - start
    return spent >= SECONDS_WORTH_A_WORKER / 4 and spent / done * waiting > SECONDS_WORTH_A_WORKER


class Session:
    """A `Reasoner` for one T-box, which gives up on a question when its time is over."""

    def __init__(self, hermit: Hermit, clauses: Iterable[Clause]) -> None:
        self._hermit = hermit
        self.tbox = Load(tuple(clauses))
        self.until = math.inf

    def model(
        self, abox: ABox, denied: Collection[Fact] = (), *, only: str = "", briefly: bool = False
    ) -> Model | None:
        request = Ask(abox, tuple(denied), only, briefly)
        model: Model | None = self._hermit.answer(self.tbox, request, self.until)
        return model
