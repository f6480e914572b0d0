"""The worker process: `python -m fwdchain.hermit.worker JVM JAR [JVM option ...]`."""

import os
import sys

import jpype

from fwdchain.hermit.messages import Failure, Load
from fwdchain.hermit.tableau import Tableau
from fwdchain.workers import serve
from fwdchain_compilers.normal.clauses import Implication
from fwdchain_compilers.reasoning.reasoner import ABox, NoQuickAnswerError


def main(library: str, jar: str, *options: str) -> None:
    requests, reply = serve()
    abox = ABox.of(["A"])
    try:
        jpype.startJVM(library, *options, classpath=[jar], interrupt=False)
        tableau = Tableau([Implication(("A",), ("B", "C"))])
        tableau.model(abox)  # loads HermiT's classes while the parent is still reading files
    except Exception as error:
        reply(Failure(str(error), fatal=True))
        os._exit(1)
    for request in requests:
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


if __name__ == "__main__":
    main(*sys.argv[1:])
