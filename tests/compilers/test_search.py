from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from fwdchain_compilers.reasoning.reasoner import Member, Model
from fwdchain_compilers.reasoning.search import Disjunctions, Search

OPTIONS = frozenset(Member(0, name) for name in "ABCDEF")


WORLDS = st.lists(st.frozensets(st.sampled_from(sorted(OPTIONS)), min_size=1), min_size=1)


def search_in(worlds):
    """A search in the theory that has just these models."""
    models = [Model(world) for world in worlds]
    return Search(
        lambda denied: next((m for m in models if m.facts.isdisjoint(denied)), None), models[0]
    )


@given(WORLDS)
def test_entailed_facts_are_those_of_every_model(worlds):
    assert search_in(worlds).entailed(OPTIONS) == frozenset.intersection(*worlds)


@given(WORLDS)
def test_minimal_disjunctions_are_those_of_the_definition(worlds):
    search = search_in(worlds)
    groups = [OPTIONS, frozenset(sorted(OPTIONS)[:3])]
    searches = [Disjunctions(group) for group in groups]
    search.finish(searches)
    for group, found in zip(groups, searches, strict=True):
        subsets = [frozenset(s) for size in range(7) for s in combinations(group, size)]
        entailed = [s for s in subsets if all(world & s for world in worlds)]
        minimal = [s for s in entailed if not any(other < s for other in entailed)]
        assert sorted(found.confirmed, key=sorted) == sorted(minimal, key=sorted)
        # The models that were seen are enough to refute all the rest.
        assert entailed == [s for s in subsets if all(model.facts & s for model in search.models)]
