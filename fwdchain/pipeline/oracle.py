"""Verdicts from HermiT, each asked once: in this run, or in the one that built the last store."""

import math
import time
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from fwdchain.hermit.client import Hermit, Session
from fwdchain.pipeline.memory import Memory
from fwdchain_compilers.normal.clauses import Clause, Implication, digest
from fwdchain_compilers.owl.vocabulary import THING
from fwdchain_compilers.reasoning.reasoner import ABox, Member, OutOfBudgetError
from fwdchain_compilers.reasoning.shapes import Shape, digest_of
from fwdchain_compilers.reasoning.verdict import Disjunction, Question, Verdict, decide

SECONDS_PER_VERDICT = 120
"""The limit on one class, profile or island, where the run has no limit of its own."""

_EDITION = 1  # raise it when a verdict's content or meaning changes


@dataclass(frozen=True)
class Budget:
    """What all the oracles of one run share."""

    hermit: Hermit
    memory: Memory
    deadline: float | None  # on the monotonic clock


class Oracle:
    """Answers about one T-box."""

    def __init__(
        self, budget: Budget, clauses: Collection[Clause], incidental: Collection[Clause] = ()
    ) -> None:
        """`incidental` clauses only define names that an A-box must use for them to matter."""
        self._budget = budget
        self._memory = budget.memory
        self._clauses = clauses
        self._incidental = incidental
        self._session = Session(budget.hermit, clauses)
        self._tbox = digest((_EDITION, sorted(map(repr, set(clauses).difference(incidental)))))
        self._given_up: dict[str, str] = {}
        self._variants: dict[frozenset[Clause], Oracle] = {frozenset(): self}

    @property
    def is_past_deadline(self) -> bool:
        return time.monotonic() >= (self._budget.deadline or math.inf)

    def given(self, nominals: Mapping[str, frozenset[str]]) -> "Oracle":
        """An oracle that also knows the classes of the nominals, which are part of every model."""
        known = [
            Implication((nominal,), (name,))
            for nominal, names in sorted(nominals.items())
            for name in sorted(names - {nominal, THING})
        ]
        if (key := frozenset[Clause](known)) not in self._variants:
            self._variants[key] = Oracle(self._budget, [*self._clauses, *known], self._incidental)
        return self._variants[key]

    def verdict(self, abox: ABox, question: Question) -> Verdict:
        """Raises OutOfBudgetError if there is none to be had."""
        key = self._key(digest_of(abox), question)
        return self._memory.recall(key) or self._decide(key, abox, question, ())

    def is_consistent(self, abox: ABox) -> bool:
        key = digest((self._tbox, digest_of(abox, abox.literals)))
        if not (verdict := self._memory.recall(key)):
            self._start_clock()
            verdict = Verdict(consistent=self._session.model(abox) is not None)
            self._memory.keep(key, verdict)
        return verdict.consistent

    def island(self, shape: Shape, question: Question, *, follow_chains: bool = True) -> Verdict:
        """What each member's profile entails by itself is not proved again."""
        key = self._key(f"{shape.digest} {follow_chains}", question)
        if verdict := self._memory.recall(key):
            return verdict
        known = [
            (node, names)
            for node, classes in enumerate(shape.abox.classes)
            if (alone := self._memory.recall(self._key(digest_of(ABox.of(classes)), question)))
            for _, names in alone.disjunctions
        ]
        asked = question if follow_chains else replace(question, probes=())
        return self._decide(key, shape.abox, asked, known)

    def _decide(
        self, key: str, abox: ABox, question: Question, known: Collection[Disjunction]
    ) -> Verdict:
        if key in self._given_up:
            raise OutOfBudgetError(self._given_up[key])
        self._start_clock()
        try:
            verdict = decide(self._session, abox, question, known)
        except OutOfBudgetError as error:
            self._given_up[key] = str(error)
            raise
        self._memory.keep(key, verdict)
        return verdict

    def profile(self, classes: frozenset[str], question: Question) -> Verdict:
        """Also remembers the profile that these individuals have once they learn the answer."""
        verdict = self.verdict(ABox.of(classes), question)
        gained = {fact for fact in verdict.entailed if isinstance(fact, Member)}
        if gained:
            larger = ABox.of(classes.union(fact.name for fact in gained))
            rest = replace(verdict, entailed=verdict.entailed - gained)
            self._memory.keep(self._key(digest_of(larger), question), rest)
        return verdict

    def _start_clock(self) -> None:
        self._session.until = self._budget.deadline or time.monotonic() + SECONDS_PER_VERDICT

    def _key(self, shape: str, question: Question) -> str:
        return digest((self._tbox, question.digest, shape))
