"""Verdicts from HermiT, each asked once: in this run, or in the one that built the last store."""

import json
import time
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from fwdchain.hermit.client import Hermit, Session
from fwdchain_compilers.normal.clauses import Clause, NormalForm, digest
from fwdchain_compilers.reasoning.reasoner import ABox, Edge, Fact, Member, OutOfBudgetError, Same
from fwdchain_compilers.reasoning.shapes import Shape, digest_of
from fwdchain_compilers.reasoning.verdict import Disjunction, Question, Verdict, decide

SECONDS_PER_VERDICT = 120
"""The limit on one class, profile or island, where the run has no limit of its own."""

_EDITION = 1  # raise it when a verdict's content or meaning changes


class Memory:
    """Verdicts by a hash of all that they depend on, so that none can go stale."""

    def __init__(self, inherited: Mapping[str, str]) -> None:
        self._inherited = inherited
        self._used: dict[str, Verdict] = {}

    def recall(self, key: str) -> Verdict | None:
        if key not in self._used and key in self._inherited:
            self._used[key] = _decode(self._inherited[key])
        return self._used.get(key)

    def keep(self, key: str, verdict: Verdict) -> None:
        self._used[key] = verdict

    def rows(self) -> Iterator[tuple[str, str]]:
        return ((key, _encode(verdict)) for key, verdict in self._used.items())


class Oracle:
    """Answers about one T-box."""

    def __init__(
        self,
        hermit: Hermit,
        memory: Memory,
        deadline: float | None,
        form: NormalForm,
        incidental: Iterable[Clause] = (),
    ) -> None:
        """`incidental` clauses only define names that an A-box must use for them to matter."""
        self._session = Session(hermit, form.clauses)
        self._memory = memory
        self._deadline = deadline
        self._tbox = digest((_EDITION, sorted(map(repr, form.clauses.keys() - set(incidental)))))
        self._given_up: dict[str, str] = {}

    def verdict(self, abox: ABox, question: Question) -> Verdict:
        """Raises OutOfBudgetError if there is none to be had."""
        key = self._key(digest_of(abox), question)
        return self._memory.recall(key) or self._decide(key, abox, question, ())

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
        self._session.until = self._deadline or time.monotonic() + SECONDS_PER_VERDICT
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

    def _key(self, shape: str, question: Question) -> str:
        return digest((self._tbox, question.digest, shape))


def _encode(verdict: Verdict) -> str:
    return json.dumps(vars(verdict), default=list)


def _decode(text: str) -> Verdict:
    fields = json.loads(text)
    return Verdict(
        consistent=fields["consistent"],
        entailed=frozenset(map(_fact, fields["entailed"])),
        disjunctions=frozenset((node, frozenset(names)) for node, names in fields["disjunctions"]),
        possible=frozenset(map(_fact, fields["possible"])),
        anchored=fields["anchored"],
        tangled=frozenset(fields["tangled"]),
        usual=frozenset(map(_fact, fields["usual"])),
    )


def _fact(parts: list[int | str]) -> Fact:
    match parts:
        case [int(node), str(name)]:
            return Member(node, name)
        case [int(start), str(property), int(end)]:
            return Edge(start, property, end)
        case [int(first), int(second)]:
            return Same(first, second)
    raise ValueError(f"{parts} is no fact")
