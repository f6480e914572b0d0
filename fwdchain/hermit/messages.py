"""What passes between fwdchain and its worker, pickled, over the worker's standard streams."""

from dataclasses import dataclass

from fwdchain_compilers.normal.clauses import Clause
from fwdchain_compilers.reasoning.reasoner import ABox, Fact
from fwdchain_compilers.reasoning.verdict import Disjunction, Question


@dataclass(frozen=True)
class Load:
    """Replace the T-box."""

    clauses: tuple[Clause, ...]


@dataclass(frozen=True)
class Ask:
    abox: ABox
    denied: tuple[Fact, ...]
    only: str
    briefly: bool


@dataclass(frozen=True)
class Decide:
    """A whole verdict, so that its many models need not travel."""

    abox: ABox
    question: Question | None  # None for the same one as before
    known: tuple[Disjunction, ...] = ()


@dataclass(frozen=True)
class Failure:
    message: str
    fatal: bool = False  # no question could be answered: Java did not start
