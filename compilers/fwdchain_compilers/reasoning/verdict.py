"""All that follows from one small A-box, and what the counter-models for the rest look like."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial

from fwdchain_compilers.graphs import successors
from fwdchain_compilers.normal.clauses import REACHED, digest
from fwdchain_compilers.reasoning.reasoner import (
    GUEST,
    ABox,
    Edge,
    Fact,
    Member,
    Model,
    NoQuickAnswerError,
    Reasoner,
    Same,
)
from fwdchain_compilers.reasoning.search import Disjunctions, Search, avoiding

Disjunction = tuple[int, frozenset[str]]  # a node is in one of the classes

_TRIES_TO_QUIETEN = 8


@dataclass(frozen=True)
class Question:
    wanted: frozenset[str]  # the classes whose instances must be exact
    groups: tuple[frozenset[str], ...] = ()  # a disjunction of interest lies within one of these
    loud: frozenset[str] = frozenset()  # the classes that put demands on an individual's neighbours
    probes: tuple[tuple[str, str], ...] = ()  # each composite role, with its probe
    winding: frozenset[str] = frozenset()  # those whose paths can pass anonymous individuals

    @cached_property
    def digest(self) -> str:
        sets = (self.wanted, self.loud, self.winding, *self.groups)
        return digest((self.probes, [sorted(names) for names in sets]))

    @cached_property
    def group_of(self) -> dict[str, frozenset[str]]:
        return {name: group for group in self.groups for name in group}


@dataclass(frozen=True)
class Verdict:
    """The answers for an A-box by itself.

    The *witnesses* are models that together refute every answer that is not given. They hold only
    the facts that are not entailed. The first is the *usual* one, chosen to demand least.
    """

    consistent: bool
    entailed: frozenset[Fact] = frozenset()
    disjunctions: frozenset[Disjunction] = frozenset()  # minimal, of two or more
    witnesses: tuple[Model, ...] = ()


def decide(
    reasoner: Reasoner, abox: ABox, question: Question, known: Collection[Disjunction] = ()
) -> Verdict:
    """A Horn A-box costs one call of the reasoner; each choice that matters costs a few more.

    The `known` disjunctions are entailed, and need no proof.
    """
    ask = _Remembering(reasoner, abox)
    first = ask(())
    if first is None:
        return Verdict(consistent=False)

    has_guests = any(GUEST in names for names in abox.classes)

    def loud(model: Model) -> set[Fact]:
        facts = {f for f in model.facts if not isinstance(f, Member) or f.name in question.loud}
        return facts | model.facts & {Member(node, need.guard) for node, need in model.reliance}

    # Knowing which loud facts are entailed only saves work, as does a quiet witness.
    ask_briefly, entailed = partial(ask, briefly=True), first.forced
    with suppress(NoQuickAnswerError):
        entailed |= Search(ask_briefly, first).entailed(loud(first) - first.forced)

    def quietened(model: Model, denied: Collection[Fact]) -> Model:
        """A loud witness may not fit the A-box around it. In an island, much noise is internal."""
        tries = _TRIES_TO_QUIETEN if len(abox.classes) == 1 or not denied else 0
        return avoiding(ask_briefly, model, denied, lambda each: loud(each) - entailed, tries)

    def is_asked(fact: Fact) -> bool:
        if isinstance(fact, Member):
            return fact.name in question.wanted and GUEST not in abox.classes[fact.node]
        return not has_guests  # the usual witness without the guests has settled the edges

    def find_witness(denied: Collection[Fact]) -> Model | None:
        return (model := ask(denied)) and quietened(model, denied)

    usual = quietened(first, ())
    witnesses = Search(find_witness, usual)
    chosen = usual.facts - entailed
    entailed |= witnesses.entailed(filter(is_asked, chosen))
    searches = list(
        _open_searches(abox, question, filter(is_asked, chosen - entailed), entailed, known)
    )
    witnesses.finish([search for _, search in searches])

    by_cases = bool(usual.tangled) or any(map(ends, chosen))
    edges = () if has_guests else _composite_edges(reasoner, abox, question, by_cases)
    return Verdict(
        consistent=True,
        entailed=entailed.union(edges),
        disjunctions=frozenset(
            (node, frozenset(fact.name for fact in facts if isinstance(fact, Member)))
            for node, search in searches
            for facts in search.confirmed
        ),
        witnesses=tuple(
            replace(model, facts=model.facts - entailed, forced=frozenset())
            for model in witnesses.models
        ),
    )


class _Remembering:
    """Asks about one A-box, and never twice about the same denial."""

    def __init__(self, reasoner: Reasoner, abox: ABox) -> None:
        self._ask = partial(reasoner.model, abox)
        self._answers: dict[frozenset[Fact], Model | None] = {}

    def __call__(self, denied: Collection[Fact], *, briefly: bool = False) -> Model | None:
        key = frozenset(denied)
        if key not in self._answers:
            self._answers[key] = self._ask(denied, briefly=briefly)
        return self._answers[key]


def ends(fact: Fact) -> tuple[int, ...]:
    """The nodes that an edge or an equality joins."""
    match fact:
        case Edge(first, _, second) | Same(first, second):
            return first, second
    return ()


def _open_searches(
    abox: ABox,
    question: Question,
    chosen: Iterable[Fact],
    entailed: frozenset[Fact],
    known: Collection[Disjunction],
) -> Iterator[tuple[int, Disjunctions]]:
    """Where one model has no undecided member of a group, that group has no disjunction."""
    cases = {
        (fact.node, question.group_of[fact.name])
        for fact in chosen
        if isinstance(fact, Member) and fact.name in question.group_of
    }
    given = successors((node, _members(node, names)) for node, names in known)
    for node, group in sorted(cases, key=lambda case: (case[0], min(case[1]))):
        options = _members(node, group - abox.classes[node]) - entailed
        yield node, Disjunctions(options, given.get(node, ()))


def _members(node: int, names: frozenset[str]) -> frozenset[Fact]:
    return frozenset(Member(node, name) for name in names)


def _composite_edges(
    reasoner: Reasoner, abox: ABox, question: Question, by_cases: bool
) -> Iterator[Edge]:
    """The edges implied by chains that rules cannot follow: R(a, b) holds if ∀R.X(a) gives X(b)."""
    for property, probe in question.probes:
        if not by_cases and property not in question.winding:
            continue
        for start, names in enumerate(abox.classes):
            classes = (*abox.classes[:start], names | {probe}, *abox.classes[start + 1 :])
            ask = partial(reasoner.model, replace(abox, classes=classes), only=REACHED)
            model = ask(())
            assert model, "a probe only marks individuals, which cannot cause a clash"
            certain = model.forced | Search(ask, model).entailed(model.facts - model.forced)
            yield from (Edge(start, property, f.node) for f in certain if isinstance(f, Member))
