"""The T-box by itself: what follows from being an instance of each named class."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass

from fwdchain.pipeline.oracle import Oracle
from fwdchain.progress import Progress
from fwdchain_compilers.owl.vocabulary import NOTHING, THING
from fwdchain_compilers.reasoning.reasoner import ABox, Member, OutOfBudgetError
from fwdchain_compilers.reasoning.verdict import Question


@dataclass(frozen=True)
class Hierarchy:
    above: dict[str, set[str]]  # every other name that a class implies; only ⊥ if it is empty
    undecided: dict[str, str]  # the classes that were given up, and why

    @property
    def is_consistent(self) -> bool:
        return NOTHING not in self.above.get(THING, ())


def classify(
    oracle: Oracle, classes: Collection[str], nominals: Collection[str], progress: Progress
) -> Hierarchy:
    question = Question(wanted=frozenset(classes))
    hierarchy = Hierarchy({}, {})
    with suppress(OutOfBudgetError):  # then so will the nominals' own profiles be
        if nominals and not oracle.is_consistent(ABox.apart(nominals)):
            return Hierarchy({THING: {NOTHING}}, {})
    names = [THING, *sorted(classes)]
    oracle.ask_ahead((ABox.of({THING, name}) for name in names), question, progress, "classes")
    for name in names:
        try:
            verdict = oracle.verdict(ABox.of({THING, name}), question)
        except OutOfBudgetError as error:
            hierarchy.undecided[name] = str(error)
            continue
        implied = {fact.name for fact in verdict.entailed if isinstance(fact, Member)}
        hierarchy.above[name] = implied if verdict.consistent else {NOTHING}
        if not hierarchy.is_consistent:
            break
    return hierarchy
