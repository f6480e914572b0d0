"""The worker process: `python -m fwdchain.hermit.worker JVM JAR [JVM option ...]`."""

import os
import pickle
import sys
from queue import SimpleQueue
from threading import Thread
from typing import BinaryIO, NoReturn

import jpype

from fwdchain.hermit.messages import Ask, Failure, Load, Reply
from fwdchain.hermit.tableau import Tableau
from fwdchain_compilers.normal.clauses import Implication
from fwdchain_compilers.reasoning.reasoner import ABox, NoQuickAnswerError


def main(library: str, jar: str, *options: str) -> NoReturn:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever Java prints must not get into the replies
    requests: SimpleQueue[Load | Ask] = SimpleQueue()
    Thread(target=_listen, args=(sys.stdin.buffer, requests), daemon=True).start()

    def reply(message: Reply) -> None:
        pickle.dump(message, replies)
        replies.flush()

    abox = ABox.of(["A"])
    try:
        jpype.startJVM(library, *options, classpath=[jar], interrupt=False)
        tableau = Tableau([Implication(("A",), ("B", "C"))])
        tableau.model(abox)  # loads HermiT's classes while the parent is still reading files
    except Exception as error:
        reply(Failure(str(error), fatal=True))
        os._exit(1)
    while True:
        request = requests.get()
        try:
            if isinstance(request, Load):
                tableau = Tableau(request.clauses)
                reply(None)
            else:
                abox = request.abox or abox
                reply(
                    tableau.model(abox, request.denied, only=request.only, briefly=request.briefly)
                )
        except NoQuickAnswerError as error:
            reply(error)
        except jpype.JException as error:
            if isinstance(error, jpype.JClass("java.lang.OutOfMemoryError")):
                reply(Failure("HermiT ran out of memory (see --memory)"))
            else:
                reply(Failure(f"HermiT failed with {error}"))


def _listen(stream: BinaryIO, requests: SimpleQueue[Load | Ask]) -> None:
    """The stream ends when the parent does, however it dies; the JVM must not outlive it."""
    try:
        while True:
            requests.put(pickle.load(stream))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
