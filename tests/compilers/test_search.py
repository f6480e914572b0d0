from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from fwdchain_compilers.reasoning.reasoner import ABox, Member, Model
from fwdchain_compilers.reasoning.search import Search

OPTIONS = frozenset(Member(0, name) for name in "ABCDEF")


class Listed:
    """A theory that is given by the list of its models."""

    def __init__(self, worlds):
        self.models = [Model(world, frozenset(), False, frozenset()) for world in worlds]

    def model(self, _, denied=()):
        return next((model for model in self.models if model.facts.isdisjoint(denied)), None)


@given(st.lists(st.frozensets(st.sampled_from(sorted(OPTIONS)), min_size=1), min_size=1))
def test_minimal_disjunctions_are_those_of_the_definition(worlds):
    theory = Listed(worlds)
    found, avoided = Search(theory, ABox.of([]), theory.models[0]).minimal_disjunctions(OPTIONS)
    subsets = [frozenset(s) for size in range(7) for s in combinations(OPTIONS, size)]
    entailed = [s for s in subsets if all(world & s for world in worlds)]
    assert sorted(found, key=sorted) == sorted(
        (s for s in entailed if not any(other < s for other in entailed)), key=sorted
    )
    assert all(any(s <= proof for proof in avoided) != (s in entailed) for s in subsets)
