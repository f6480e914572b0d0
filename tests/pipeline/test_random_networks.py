"""Random networks against the oracle. `pytest --seeds 0:2000` on this file makes a long run."""

import pytest

from fwdchain import InconsistentError
from tests.support import oracle
from tests.support.networks import network
from tests.support.syntaxes import turtle


def assert_agrees(migrate, given):
    try:
        expected = oracle.answers(given)
    except oracle.TooHardError:
        pytest.skip("HermiT cannot decide this network whole")
    files = turtle(given.source), turtle(given.target), given.mapping
    if expected.inconsistent:
        with pytest.raises(InconsistentError) as caught:
            migrate(*files, strict=True)
        assert caught.value.ontology == expected.inconsistent
        return
    result = migrate(*files, strict=True)
    assert result.view("undecided") == set()
    assert result.view("bridge_axioms") == expected.bridge_axioms
    assert result.view("disjunctions") == expected.disjunctions
    assert result.view("instances") == expected.instances


@pytest.mark.seeds(60)
def test_shiq(migrate, seed):
    assert_agrees(migrate, network(seed))


@pytest.mark.seeds(40)
def test_with_nominals_chains_data_and_keys(migrate, seed):
    assert_agrees(migrate, network(seed, beyond_shiq=True))
