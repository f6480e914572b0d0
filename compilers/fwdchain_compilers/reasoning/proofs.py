"""Proofs: a minimal set of statements behind an entailment, arranged into steps.

Every question is one of consistency. A goal follows from some premises if they have no model
together with its denial; the goal None stands for their having no model at all.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import TypeAlias

from fwdchain_compilers.graphs import components
from fwdchain_compilers.normal.clauses import NAMED, Clause, NormalForm, is_fresh, stated_name
from fwdchain_compilers.normal.normalise import normalise
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.assertions import (
    Assertion,
    ClassAssertion,
    DifferentIndividuals,
    PropertyAssertion,
    SameIndividuals,
    Statement,
    individuals_of,
)
from fwdchain_compilers.owl.axioms import Axiom, SubClassOf
from fwdchain_compilers.owl.locality import module
from fwdchain_compilers.owl.structure import names_in
from fwdchain_compilers.owl.vocabulary import LITERAL, THING, is_blank
from fwdchain_compilers.programs.literals import known_value
from fwdchain_compilers.reasoning.reasoner import ABox, Edge, Member, Reasoner
from fwdchain_compilers.reasoning.search import Search, minimal

Goal: TypeAlias = ClassAssertion | PropertyAssertion | None

_LARGEST_ARRANGED = 25  # a longer justification is given as one step


@dataclass(frozen=True)
class Proof:
    """The goal follows from the premises, and from no subset of them."""

    goal: Goal
    premises: tuple["Statement | Proof", ...]


class Prover:
    def __init__(self, reasoner_for: Callable[[Collection[Clause]], Reasoner]) -> None:
        @lru_cache(maxsize=1)
        def load(axioms: frozenset[Axiom]) -> tuple[NormalForm, Reasoner]:
            form = normalise(axioms)
            return form, reasoner_for(form.clauses)

        self._load = load

    def justify(
        self, axioms: Sequence[Axiom], facts: Sequence[Assertion], goal: Goal
    ) -> list[Statement] | None:
        """A minimal set of them that gives the goal, preferring earlier ones; None if none does."""
        if isinstance(goal, PropertyAssertion):  # HermiT cannot tell unknown values apart
            facts = sorted(
                facts, key=lambda f: not isinstance(f, PropertyAssertion) or f.value != goal.value
            )
        relevant = module(axioms, names_in((*facts, goal)))
        definitions = _definitions(facts)  # keeps the T-box the same while the facts vary

        if not self._entails([*relevant, *facts], goal):
            return None
        needed = minimal(facts, lambda some: self._entails([*relevant, *definitions, *some], goal))
        relevant = module(relevant, names_in((*needed, goal)))
        return [*needed, *minimal(relevant, lambda some: self._entails([*some, *needed], goal))]

    def arrange(self, justification: Sequence[Statement], goal: Goal) -> Proof:
        """Split a justification at the memberships that follow from a part of it."""
        if len(justification) > _LARGEST_ARRANGED:
            return Proof(goal, tuple(justification))
        # A conflict entails anything, so look for lemmas in its largest consistent parts.
        parts = (
            [justification]
            if goal
            else [[s for s in justification if s is not out] for out in justification]
        )
        supports: dict[ClassAssertion, Sequence[Statement]] = {}
        for part in parts:
            for lemma in self._memberships(part):
                if lemma not in supports and lemma not in justification:
                    supports[lemma] = minimal(part, partial(self._entails, goal=lemma))
        return self._step(justification, goal, supports)

    def _step(
        self,
        support: Sequence[Statement],
        goal: Goal,
        supports: dict[ClassAssertion, Sequence[Statement]],
    ) -> Proof:
        """Lemmas replace as much of the support as they can, and each has a smaller support."""
        lemmas = [
            lemma for lemma, own in supports.items() if set(own) < set(support) and lemma != goal
        ]
        lemmas.sort(key=lambda lemma: -len(supports[lemma]))
        premises = minimal([*lemmas, *support], partial(self._entails, goal=goal))
        return Proof(
            goal,
            tuple(
                self._step(supports[each], each, supports)
                if isinstance(each, ClassAssertion) and each in lemmas
                else each
                for each in premises
            ),
        )

    def _entails(self, statements: Iterable[Statement], goal: Goal) -> bool:
        reasoner, abox, _ = self._prepare([*statements, *_denial(goal)])
        return reasoner.model(abox) is None

    def _memberships(self, statements: Sequence[Statement]) -> list[ClassAssertion]:
        reasoner, abox, nodes = self._prepare(statements)
        model = reasoner.model(abox)
        if model is None:
            return []
        named = (f for f in model.facts if isinstance(f, Member) and not is_fresh(f.name))
        entailed = Search(partial(reasoner.model, abox), model).entailed(named)
        members = sorted(fact for fact in entailed if isinstance(fact, Member))
        return [
            ClassAssertion(x, name) for node, name in members for x, n in nodes.items() if n == node
        ]

    def _prepare(self, statements: Sequence[Statement]) -> tuple[Reasoner, ABox, dict[str, int]]:
        facts = [each for each in statements if isinstance(each, Assertion)]
        axioms = (each for each in statements if not isinstance(each, Assertion))
        form, reasoner = self._load(frozenset([*axioms, *_definitions(facts)]))
        return reasoner, *abox_of(facts, form)


def abox_of(facts: Sequence[Assertion], form: NormalForm) -> tuple[ABox, dict[str, int]]:
    """With every nominal in it. Also returns each individual's node."""
    names = [(x, x) for fact in facts for x in individuals_of(fact)]
    names += ((x, x) for x in form.nominals)
    same = (fact.individuals for fact in facts if isinstance(fact, SameIndividuals))
    groups = components([*names, *((xs[0], x) for xs in same for x in xs)])
    nodes = {x: node for node, group in enumerate(groups) for x in sorted(group)}
    classes: list[set[str]] = [{THING} for _ in range(max(nodes.values(), default=0) + 1)]
    for x, node in nodes.items():
        classes[node].update([] if is_blank(x) else [NAMED], [form.nominals.get(x, THING)])
    edges, different, attributes = set(), set(), set()
    literals: dict[ex.Literal, int] = {}
    for fact in facts:
        match fact:
            case ClassAssertion(x, expression):
                classes[nodes[x]].add(stated_name(expression))
            case PropertyAssertion(x, property, ex.Literal() as value):
                attributes.add((nodes[x], property, literals.setdefault(value, len(literals))))
            case PropertyAssertion(x, property, str(y)):
                edges.add(Edge(nodes[x], property, nodes[y]))
            case DifferentIndividuals(individuals):
                different.add(tuple(nodes[x] for x in individuals))
    abox = ABox(
        tuple(map(frozenset, classes)),
        frozenset(edges),
        frozenset(different),
        frozenset(attributes),
        tuple(literals),
    )
    return abox, nodes


def _denial(goal: Goal) -> list[Assertion]:
    match goal:
        case ClassAssertion(x, expression):
            return [ClassAssertion(x, ex.Not(expression))]
        case PropertyAssertion(x, property, ex.Literal() as value) if known_value(value):
            return [ClassAssertion(x, ex.DataAtMost(0, property, ex.Values((value,))))]
        case PropertyAssertion(x, property, ex.Literal()):  # a value that HermiT cannot compare
            return [ClassAssertion(x, ex.DataAtMost(0, property, LITERAL))]
        case PropertyAssertion(x, property, str(y)):
            none = ex.Only(ex.Role(property), ex.Not(ex.Nominal(y)))
            return [ClassAssertion(x, none), ClassAssertion(y, THING)]
    return []


def _definitions(facts: Iterable[Assertion]) -> list[Axiom]:
    expressions = (fact.expression for fact in facts if isinstance(fact, ClassAssertion))
    return [
        SubClassOf(stated_name(each), each) for each in expressions if not isinstance(each, str)
    ]
