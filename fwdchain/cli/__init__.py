"""The `fwdchain` command."""

import gc
import io
import os
import signal
import sys
from collections.abc import Sequence

from fwdchain.cli.arguments import parser
from fwdchain.errors import FwdchainError, user_errors
from fwdchain.formats.results import printable


def main(arguments: Sequence[str] | None = None) -> int:
    options = parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    gc.set_threshold(100_000)  # a run makes millions of small objects, and hardly a cycle
    stopped_by: int = signal.SIGINT

    def unwind(number: int, _: object) -> None:
        """Like Ctrl-C, so that a half-built store is removed. DuckDB hides what was raised."""
        nonlocal stopped_by
        stopped_by = number
        raise KeyboardInterrupt

    signal.signal(signal.SIGTERM, unwind)
    try:
        with user_errors():
            status: int = options.run(options)
            sys.stdout.flush()
    except FwdchainError as error:
        print("fwdchain:", "\n".join(map(printable, str(error).split("\n"))), file=sys.stderr)
        return error.status
    except KeyboardInterrupt as error:
        print("fwdchain: interrupted.", *getattr(error, "__notes__", ()), file=sys.stderr)
        return 128 + stopped_by
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    gc.freeze()  # or Python would spend its last moments on a last collection
    return status
