"""Settling individuals by themselves: one question for all that HermiT is told the same of."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

from fwdchain.pipeline.oracle import Oracle
from fwdchain.progress import Progress
from fwdchain_compilers.graphs import successors
from fwdchain_compilers.reasoning.demands import DemandReader, Outcome
from fwdchain_compilers.reasoning.reasoner import GUEST, ABox, OutOfBudgetError
from fwdchain_compilers.reasoning.search import minimal
from fwdchain_compilers.reasoning.shapes import Island
from fwdchain_compilers.reasoning.verdict import Question, Verdict

Classes = frozenset[str]


class ProfileSolver:
    """To `prepare` is to ask ahead, and to read each verdict while HermiT finds the next."""

    def __init__(
        self,
        reader: DemandReader,
        oracle: Oracle,
        question: Question,
        essential: Mapping[Classes, Classes],
        progress: Progress,
    ) -> None:
        """`essential` has each profile without its spent classes."""
        self.reader = reader
        self.oracle = oracle
        self.question = question
        self.progress = progress
        self.disjunctions: dict[Classes, frozenset[Classes]] = {}  # of the profiles settled so far
        self._consistency = Question(frozenset(), loud=question.loud)
        self._essential = dict(essential)
        self._essential.update({each | {GUEST}: told | {GUEST} for each, told in essential.items()})
        self._empty: list[Classes] = []
        self._verdict = cache(partial(oracle.profile, question=question))
        self._outcome = cache(self._read_profile)
        self._absorbing = cache(self._read_absorber)

    def prepare(self, profiles: Iterable[Classes]) -> None:
        aboxes = (ABox.of(self._essential[classes]) for classes in profiles)
        for abox in self.oracle.prepare(aboxes, self.question, self.progress, "profiles"):
            self._outcome(abox.classes[0])

    def verdict(self, classes: Classes) -> Verdict:
        """It may repeat some of the classes, as entailed or in a disjunction."""
        return self._verdict(self._essential[classes])

    def outcome(self, classes: Classes) -> Outcome:
        told = self._essential[classes]
        outcome = self._outcome(told)
        self.disjunctions[told] = self.disjunctions[classes] = outcome.disjunctions
        return outcome.given(classes)

    def prepare_absorbers(self, pairs: Iterable[tuple[Classes, Classes]]) -> None:
        told = {(self._essential[certain], pushed) for certain, pushed in pairs}
        alike = successors((ABox.of(frozenset.union(*pair)), pair) for pair in told)
        for abox in self.oracle.prepare(alike, self._consistency, self.progress, "neighbours"):
            for pair in alike[abox]:
                self._absorbing(*pair)

    def absorb(self, certain: Classes, pushed: Classes) -> Outcome | None:
        """None if an individual with the certain classes cannot take on all the pushed ones."""
        return self._absorbing(self._essential[certain], pushed)

    def without_spent(self, party: Island) -> Island:
        told = {x: self._essential[classes] for x, classes in party.classes.items()}
        return replace(party, classes=told)

    def core_of(self, classes: Classes) -> Classes:
        """Some of the classes, which nothing can have together."""
        for known in self._empty:
            if known <= classes:
                return known
        with suppress(OutOfBudgetError):
            found = minimal(
                sorted(classes), lambda some: not self.oracle.is_consistent(ABox.of(some))
            )
            classes = frozenset(found)
        self._empty.append(classes)
        return classes

    def _read_profile(self, told: Classes) -> Outcome:
        return self.reader.outcomes(ABox.of(told), self._verdict(told))[0]

    def _read_absorber(self, told: Classes, pushed: Classes) -> Outcome | None:
        with suppress(OutOfBudgetError):
            verdict = self.oracle.verdict(ABox.of(told | pushed), self._consistency)
            if verdict.consistent:
                return self.reader.absorbing(told, pushed, verdict)
        return None
