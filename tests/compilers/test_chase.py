import math
import random

import pytest

from fwdchain.hermit.client import Session
from fwdchain.hermit.messages import Decide
from fwdchain_compilers.normal.clauses import GIVEN, REACHED, Implication, Minimum, Universal
from fwdchain_compilers.normal.normalise import normalise
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.axioms import DisjointRoles, HasKey, SubClassOf, SubRoleOf
from fwdchain_compilers.owl.expressions import And, AtLeast, AtMost, Not, Only, Or, Role
from fwdchain_compilers.owl.vocabulary import NOTHING, THING, XSD
from fwdchain_compilers.reasoning.chase import Chase
from fwdchain_compilers.reasoning.interface import Interface
from fwdchain_compilers.reasoning.reasoner import ABox, Edge, Member, Model
from fwdchain_compilers.reasoning.verdict import Question, Verdict

CLASSES = "ABCDEF"
r, s, t = Role("r"), Role("s"), Role("t")  # only t is ever composite


def question_about(form):
    """As the pipeline asks it, but of the fresh names too."""
    interface = Interface(form, CLASSES, "rst")
    wanted = frozenset([*CLASSES, *form.meanings, REACHED])
    return Question(
        wanted, (wanted,), interface.loud, tuple(form.probes.items()), interface.winding
    )


def verdict_on_a(*axioms):
    form = normalise(axioms)
    return Chase(form.clauses).verdict(frozenset("A"), question_about(form))


def classes_of_a(*axioms):
    return {fact.name for fact in verdict_on_a(*axioms).entailed} & set(CLASSES)


def test_the_only_witness_has_nothing_that_is_not_entailed():
    verdict = verdict_on_a(SubClassOf("A", "B"), SubClassOf(THING, "C"), SubClassOf("D", "E"))
    entailed = frozenset([Member(0, "B"), Member(0, "C")])
    assert verdict == Verdict(True, entailed, witnesses=(Model(frozenset()),))


def test_classes_go_down_to_a_successor_and_come_back():
    assert classes_of_a(
        SubRoleOf((r,), s),
        SubClassOf("A", AtLeast(1, r)),
        SubClassOf(AtLeast(1, s), "B"),
        SubClassOf("B", Only(s, "C")),
        SubClassOf(AtLeast(1, r, "C"), "D"),
    ) == {"B", "D"}


def test_what_one_parent_pushes_does_not_reach_the_child_of_another():
    assert classes_of_a(
        SubClassOf("A", And((AtLeast(1, r, "B"), AtLeast(1, s, "C")))),
        SubClassOf("C", And((AtLeast(1, r, "B"), Only(r, "D")))),
        SubClassOf(AtLeast(1, r, "D"), "E"),
        SubClassOf(AtLeast(1, s, "E"), "F"),
    ) == {"F"}


def test_a_path_down_and_up_again_entails_a_loop():
    verdict = verdict_on_a(SubClassOf("A", AtLeast(1, r, "A")), SubRoleOf((r, ~r), t))
    assert verdict.entailed == {Edge(0, "t", 0)}


def test_only_the_root_is_given():
    clauses = [Minimum("A", 1, r, "B"), Implication((GIVEN, "B"), ("C", "D"))]
    assert Chase(clauses).verdict(frozenset("A"), Question(frozenset()))
    assert Chase(clauses).verdict(frozenset("B"), Question(frozenset())) is None


@pytest.mark.parametrize(
    "hard",
    [
        Or(("C", "D")),
        NOTHING,
        And((AtLeast(1, ~r, "C"), AtMost(1, ~r))),
        And((AtLeast(2, s), AtMost(1, s))),
        AtLeast(1, t),
        ex.Nominal("o"),
        ex.HasSelf(s),
        ex.DataAtLeast(1, "p", XSD + "integer"),
    ],
)
def test_it_gives_up_on_what_it_reaches_and_on_nothing_else(hard):
    axioms = [SubClassOf("B", hard), SubRoleOf((t,), ~s), SubRoleOf((t,), ~r), DisjointRoles(r, s)]
    assert verdict_on_a(*axioms, SubClassOf("A", AtLeast(1, r, "B"))) is None
    assert verdict_on_a(*axioms, SubClassOf("A", AtLeast(1, r, "C")))


def test_a_choice_or_a_limit_that_is_met_anyway_is_no_obstacle():
    one = And((AtLeast(1, r), AtMost(1, r), Or(("B", "C"))))
    assert classes_of_a(SubClassOf("A", one), SubClassOf(AtLeast(1, r), "B")) == {"B"}


def test_a_deep_tree_needs_no_stack():
    clauses = [Minimum(f"A{n}", 1, r, f"A{n + 1}") for n in range(3000)]
    clauses += [Implication(("A3000",), ("B",)), Universal("B", ~r, "B")]
    verdict = Chase(clauses).verdict(frozenset(["A0"]), Question(frozenset()))
    assert verdict.entailed == {Member(0, "B")}


def test_it_gives_up_on_exponentially_many_contexts():
    clauses = [Minimum(THING, 1, r, "bit 0"), Minimum(THING, 1, s, THING)]
    clauses += [Universal(f"bit {n}", role, f"bit {n + 1}") for n in range(40) for role in (r, s)]
    assert Chase(clauses).verdict(frozenset(), Question(frozenset())) is None


def random_tbox(rng, others):
    """Horn-SRI axioms that mostly lead to successors, and so many `others` beyond that."""

    def name():
        return rng.choice(CLASSES)

    def role(roles=(r, s, t)):
        return rng.choice([*roles, *roles, *(~each for each in roles)])

    def simple():
        return role((r, s))

    def body(depth):
        if not depth:
            return rng.choice([*CLASSES, THING])
        return rng.choice(
            [name(), And((name(), body(depth - 1))), AtLeast(1, role(), body(depth - 1))]
        )

    def head(depth):
        if not depth:
            return name()
        some = AtLeast(1, role(), head(depth - 1))
        return rng.choice([name(), some, some, Only(role(), head(depth - 1))])

    def other():
        value = ex.DataAtLeast(1, "p", XSD + "integer")
        at_most = AtMost(rng.choice([1, 1, 2]), simple(), body(0))
        rare = [ex.Nominal("o"), AtLeast(1, role(), ex.Nominal("o")), ex.HasSelf(r), value]
        heads = [Or((name(), head(1))), Not(name()), Only(role(), Not(name())), *rare]
        heads += [at_most, at_most, AtLeast(2, simple(), name()), Not(value)]
        defined, definition = name(), rng.choice([at_most, Only(role(), name())])
        return rng.choice(
            [
                *[[SubClassOf(body(1), rng.choice(heads))]] * 6,
                [SubClassOf(rng.choice(rare), name())],
                [SubClassOf(defined, definition), SubClassOf(definition, defined)],
                [DisjointRoles(simple(), simple())],
                [HasKey(name(), (simple(),), ())],
            ]
        )

    roles = [SubRoleOf((simple(),), role()), SubRoleOf((simple(),), role()), SubRoleOf((t, t), t)]
    roles += [SubRoleOf((simple(), simple()), t), SubRoleOf((t, simple()), t)]
    axioms = rng.sample(roles, rng.randint(0, 3))
    axioms += [SubClassOf(name(), head(2)) for _ in range(rng.randint(2, 5))]
    axioms += [SubClassOf(body(2), head(1)) for _ in range(rng.randint(2, 5))]
    return normalise(axioms + [axiom for _ in range(others) for axiom in other()])


@pytest.mark.seeds(12)
def test_it_agrees_with_hermit(hermit, seed):
    rng, share = random.Random(seed), []
    for others in range(5):
        form = random_tbox(rng, others)
        chase, session = Chase(form.clauses), Session(hermit, form.clauses)
        question = question_about(form)
        profiles = [rng.sample(CLASSES, size) for size in (0, 1, 1, 1, 2, 3)]
        profiles += [rng.sample(sorted(question.wanted), 2) for _ in range(2)]
        verdicts = {ABox.of(each): chase.verdict(frozenset(each), question) for each in profiles}
        settled = [abox for abox in verdicts if verdicts[abox]]
        share.append(len(settled) / len(verdicts))
        requests = [Decide(abox, question) for abox in settled]
        for place, expected in list(hermit.decide_all(session.tbox, requests, lambda: math.inf)):
            abox = settled[place]
            assert verdicts[abox].entailed == expected.entailed
            assert expected.consistent
            rest = {Member(0, name) for name in question.wanted - abox.classes[0]}
            assert session.model(abox, rest - expected.entailed), "one witness refutes all the rest"
    assert share[0] == 1
    assert sum(share[1:]) > 0.5
