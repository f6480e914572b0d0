"""Random networks against the oracle. `pytest --seeds 0:1000` on this file makes a long run."""

import pytest

from fwdchain import InconsistentError
from tests.support import oracle
from tests.support.networks import INDIVIDUALS, network
from tests.support.syntaxes import turtle


def assert_agrees(migrate, given):
    expected = oracle.answers(given)
    files = turtle(given.source), turtle(given.target), given.mapping
    if expected.inconsistent:
        with pytest.raises(InconsistentError) as caught:
            migrate(*files, strict=True)
        assert caught.value.ontology == expected.inconsistent
        assert all(conflict.proof for conflict in caught.value.conflicts)
        assert_quarantine_agrees(migrate, given, files)
        return
    result = migrate(*files, strict=True)
    assert result.view("relations") == expected.relations
    for row in sorted(expected.instances)[-1:]:
        assert result.explain(*row).proof
    assert result.view("undecided") == set()
    assert result.view("bridge_axioms") == expected.bridge_axioms
    assert result.view("disjunctions") == expected.disjunctions
    assert result.view("instances") == expected.instances


def assert_quarantine_agrees(migrate, given, files):
    try:
        result = migrate(*files, on_conflict="quarantine")
    except InconsistentError:  # then holding everyone back does not help either
        assert oracle.answers(given.without(INDIVIDUALS), moved=[]).inconsistent
        return
    held = {name for name, _ in result.view("conflicts")}
    expected = oracle.answers(given.without(held), moved=[a for a in INDIVIDUALS if a not in held])
    assert result.view("instances") == expected.instances


@pytest.mark.seeds(30)
def test_shiq(migrate, seed):
    assert_agrees(migrate, network(seed))


@pytest.mark.seeds(20)
def test_with_nominals_chains_data_and_keys(migrate, seed):
    assert_agrees(migrate, network(seed, beyond_shiq=True))
