"""All that follows from one small A-box, and what the counter-models for the rest look like."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from fwdchain_compilers.normal.clauses import REACHED, digest
from fwdchain_compilers.reasoning.reasoner import ABox, Edge, Fact, Member, Model, Reasoner, Same
from fwdchain_compilers.reasoning.search import Search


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

    The *witnesses* are models that together refute every answer that is not given. The fields from
    `possible` on describe them, so that the caller can tell whether they fit into the whole A-box.
    """

    consistent: bool
    entailed: frozenset[Fact] = frozenset()
    disjunctions: frozenset[tuple[int, frozenset[str]]] = frozenset()  # minimal, of two or more
    possible: frozenset[Fact] = frozenset()  # true in some witness, and not entailed
    anchored: bool = False
    tangled: frozenset[int] = frozenset()
    restless: frozenset[int] = frozenset()  # no witness was found that leaves their edges as given


def decide(reasoner: Reasoner, abox: ABox, question: Question) -> Verdict:
    """A Horn A-box costs one call of the reasoner; each choice that matters costs a few more."""
    first = reasoner.model(abox)
    if first is None:
        return Verdict(consistent=False)
    search = Search(reasoner, abox, first)

    def is_loud(fact: Fact) -> bool:
        return not isinstance(fact, Member) or fact.name in question.loud

    chosen = first.facts - first.forced
    wanted = {f for f in chosen if isinstance(f, Member) and f.name in question.wanted}
    entailed = first.forced | search.entailed(wanted.union(filter(is_loud, chosen)))

    def noise(model: Model) -> set[Fact]:
        return set(filter(is_loud, model.facts - entailed))

    witnesses = [search.avoiding(frozenset(), noise)]

    def witness(avoided: frozenset[Fact]) -> None:
        if not any(model.facts.isdisjoint(avoided) for model in witnesses):
            witnesses.append(search.avoiding(avoided, noise))

    open_facts = witnesses[0].facts - entailed
    doubts = sorted(
        (f for f in open_facts if not isinstance(f, Member) or f.name in question.wanted), key=repr
    )
    for model in list(search.models):  # a model that refuted many doubts is worth keeping whole
        unrefuted = {f for f in doubts if all(f in known.facts for known in witnesses)}
        witness(frozenset(unrefuted - model.facts))

    disjunctions = set()
    for node, options in _open_options(abox, question, open_facts, entailed):
        found, avoided = search.minimal_disjunctions(options)
        disjunctions |= {(node, frozenset(_names(each))) for each in found}
        for facts in avoided:
            witness(facts)

    restless = frozenset(node for fact in open_facts for node in ends(fact)) | witnesses[0].tangled
    return Verdict(
        consistent=True,
        entailed=entailed.union(_composite_edges(reasoner, abox, question, bool(restless))),
        disjunctions=frozenset(disjunctions),
        possible=frozenset().union(*(model.facts for model in witnesses)) - entailed,
        anchored=any(model.anchored for model in witnesses),
        tangled=frozenset().union(*(model.tangled for model in witnesses)),
        restless=restless,
    )


def ends(fact: Fact) -> tuple[int, ...]:
    """The nodes that an edge or an equality joins."""
    match fact:
        case Edge(first, _, second) | Same(first, second):
            return first, second
    return ()


def _names(facts: frozenset[Fact]) -> Iterator[str]:
    return (fact.name for fact in facts if isinstance(fact, Member))


def _open_options(
    abox: ABox, question: Question, open_facts: frozenset[Fact], entailed: frozenset[Fact]
) -> Iterator[tuple[int, frozenset[Fact]]]:
    """Where one model has no undecided member of a group, that group has no disjunction."""
    cases = {
        (fact.node, question.group_of[fact.name])
        for fact in open_facts
        if isinstance(fact, Member) and fact.name in question.group_of
    }
    for node, group in sorted(cases, key=lambda case: (case[0], min(case[1]))):
        options = frozenset[Fact](Member(node, name) for name in group - abox.classes[node])
        yield node, options - entailed


def _composite_edges(
    reasoner: Reasoner, abox: ABox, question: Question, by_cases: bool
) -> Iterator[Edge]:
    """The edges implied by chains that rules cannot follow: R(a, b) holds if ∀R.X(a) gives X(b)."""
    for property, probe in question.probes:
        for start, names in enumerate(
            abox.classes if by_cases or property in question.winding else ()
        ):
            classes = (*abox.classes[:start], names | {probe}, *abox.classes[start + 1 :])
            probed = replace(abox, classes=classes)
            model = reasoner.model(probed)
            assert model, "a probe only marks individuals, which cannot cause a clash"
            reached = {f for f in model.facts if isinstance(f, Member) and f.name == REACHED}
            certain = Search(reasoner, probed, model).entailed(reached - model.forced)
            for fact in reached:
                if fact in certain or fact in model.forced:
                    yield Edge(start, property, fact.node)
