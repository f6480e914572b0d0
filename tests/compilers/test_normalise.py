import pytest

from fwdchain_compilers.normal.clauses import Implication
from fwdchain_compilers.normal.definitions import lazy_definitions
from fwdchain_compilers.normal.normalise import normalise
from fwdchain_compilers.owl.axioms import SubClassOf, SubRoleOf
from fwdchain_compilers.owl.expressions import And, AtLeast, AtMost, Not, Only, Or, Role
from fwdchain_compilers.reasoning.independence import independent_groups

r, s = Role("r"), Role("s")


@pytest.mark.parametrize(
    "axiom",
    [
        SubClassOf(
            And(("A", AtLeast(1, r, Or(("B", AtLeast(1, ~s)))))), Only(r, And(("C", Not("D"))))
        ),
        SubClassOf(Or(("A", "B")), AtLeast(2, r, And(("C", AtMost(1, s))))),
        SubClassOf("A", Or((Not("B"), Only(r, Not("C")), "D"))),
    ],
)
def test_horn_axioms_give_horn_clauses(axiom):
    form = normalise([axiom])
    assert form.clauses
    assert all(len(clause.head) <= 1 for clause in form.of(Implication))


def test_the_order_of_the_axioms_does_not_matter():
    axioms = [
        SubClassOf("A", AtLeast(1, r, Or(("B", "C")))),
        SubClassOf("D", Only(s, Or(("C", "B")))),
    ]
    assert list(normalise(axioms).clauses) == list(normalise(axioms[::-1]).clauses)


def test_counting_on_a_transitive_role_is_set_aside():
    counting = SubClassOf("A", AtMost(1, ~s))
    form = normalise([SubRoleOf((r, r), r), SubRoleOf((r,), s), counting])
    assert [axiom for axiom, _ in form.rejected] == [counting]


def test_only_the_chain_that_closes_a_cycle_is_set_aside():
    t = Role("t")
    form = normalise([SubRoleOf((r, t), s), SubRoleOf((s, t), r), SubRoleOf((t, t), t)])
    assert [axiom for axiom, _ in form.rejected] == [SubRoleOf((s, t), r)]


def test_a_definition_is_lazy_until_another_axiom_looks_at_it():
    def defined(name, body):
        return [SubClassOf(name, body), SubClassOf(body, name)]

    many, few = AtLeast(2, r), And(("A", Not("Many")))
    axioms = defined("Many", many) + defined("Few", few)
    assert lazy_definitions(axioms) == {SubClassOf(many, "Many"), SubClassOf(few, "Few")}
    assert lazy_definitions([*axioms, SubClassOf("Many", "B")]) == {SubClassOf(few, "Few")}
    assert lazy_definitions(axioms + defined("C", AtLeast(1, r, "Few"))) == {
        SubClassOf(AtLeast(1, r, "Few"), "C")
    }
    assert lazy_definitions(defined("Odd", Not("Odd"))) == set()


def test_choices_are_independent_until_their_consequences_meet():
    axioms = [SubClassOf("P", Or(("A", "B"))), SubClassOf("P", Or(("C", "D")))]
    axioms += [SubClassOf(name, "P") for name in "ABCD"]
    names = frozenset("ABCDE")
    assert independent_groups(normalise(axioms), names) == (frozenset("AB"), frozenset("CD"))
    axioms.append(SubClassOf(And(("A", "C")), "E"))
    assert independent_groups(normalise(axioms), names) == (names,)
