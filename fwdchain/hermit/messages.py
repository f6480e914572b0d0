"""What passes between fwdchain and its worker, pickled, over the worker's standard streams."""

from dataclasses import dataclass

from fwdchain_compilers.normal.clauses import Clause
from fwdchain_compilers.reasoning.reasoner import ABox, Fact, Model, NoQuickAnswerError


@dataclass(frozen=True)
class Load:
    """Replace the T-box."""

    clauses: tuple[Clause, ...]


@dataclass(frozen=True)
class Ask:
    abox: ABox | None  # None for the same one as before
    denied: tuple[Fact, ...]
    only: str
    briefly: bool


@dataclass(frozen=True)
class Failure:
    message: str
    fatal: bool = False  # no question could be answered: Java did not start


Reply = Model | NoQuickAnswerError | Failure | None
