"""Classifying while the data loads.

The T-boxes are not known until every file is read, since any may hold an axiom. So the small files
that look like T-boxes are classified on a guess, in a store of their own. Verdicts are kept under a
hash of their T-box: the real run finds them if the guess was right, and loses a few seconds if not.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from threading import Event, Thread

from fwdchain.formats.files import File
from fwdchain.formats.text import first_bytes
from fwdchain.pipeline.documents import Graph
from fwdchain.pipeline.inputs import Inputs
from fwdchain.progress import Progress

LEAST_DATA = 2**25
"""Fewer bytes than this load in the time that Java takes to start."""

_SCHEMA = re.compile(
    rb"[sS]ubClassOf|\[Term\]|[#:](Class|ObjectProperty|DatatypeProperty|domain|range)\b"
)
_GRACE = 2  # seconds for a last answer, which is about what a new JVM would cost
_SAMPLE = 2**16
_LARGEST_SHARE = 0.2  # of all the bytes, that may be read twice


class _CalledOffError(Exception):
    pass


class _UntilCalledOff(Progress):
    def __init__(self) -> None:
        super().__init__()
        self.called_off = Event()

    def began(self, stage: str) -> None:
        if self.called_off.is_set():
            raise _CalledOffError

    def advanced(self, done: int, total: int, unit: str) -> None:
        self.began(unit)


def likely_tboxes(given: Inputs) -> Inputs | None:
    """None if there is no data worth the wait, or it cannot be told from the axioms."""
    total = sum(map(_size, (*given.ontologies.values(), given.mappings)))
    if total < LEAST_DATA:
        return None
    offline = replace(given.options, fetch=False)
    tboxes = {
        label: [
            replace(file, options=offline)
            for file in side
            if isinstance(file, File)
            and _size([file]) <= total * _LARGEST_SHARE
            and _SCHEMA.search(first_bytes(file, _SAMPLE))
        ]
        for label, side in given.ontologies.items()
    }
    mappings = [replace(file, options=offline) for file in given.mappings]
    is_small = sum(map(_size, (*tboxes.values(), mappings))) <= total * _LARGEST_SHARE
    return Inputs(tboxes, mappings, offline) if all(tboxes.values()) and is_small else None


@contextmanager
def meanwhile(rehearse: Callable[[Progress], None], abort: Callable[[], None]) -> Iterator[None]:
    """Rehearse until the block ends. `abort` must end any wait for HermiT."""
    progress = _UntilCalledOff()

    def run() -> None:
        with suppress(Exception):  # whatever is wrong, the real run will meet it and say so
            rehearse(progress)

    thread = Thread(target=run)
    thread.start()
    try:
        yield
        progress.called_off.set()
        thread.join(_GRACE)
    finally:
        progress.called_off.set()
        while thread.is_alive():
            abort()
            thread.join(0.1)


def _size(files: Sequence[File | Graph]) -> int:
    return sum(file.size for file in files if isinstance(file, File))
