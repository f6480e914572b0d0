import time
from itertools import combinations

import pytest

from fwdchain import InputError, ResourceError
from fwdchain.hermit.client import Hermit, Session
from fwdchain.hermit.runtime import jvm_library
from fwdchain_compilers.normal.clauses import Implication, Minimum
from fwdchain_compilers.owl.expressions import Role
from fwdchain_compilers.reasoning.reasoner import ABox, Member, OutOfBudgetError

CHOICE = [Implication(("A",), ("B", "C")), Implication(("A",), ("D",))]


def pigeonhole(holes):
    """Unsatisfiable, and exponentially hard for any tableau."""
    pigeons = range(holes + 1)
    clauses = [Implication(("A",), tuple(f"{p} in {h}" for h in range(holes))) for p in pigeons]
    pairs = [
        (f"{p} in {h}", f"{q} in {h}") for h in range(holes) for p, q in combinations(pigeons, 2)
    ]
    return clauses + [Implication(pair, ()) for pair in pairs]


def test_a_model_tells_forced_facts_from_chosen_ones(hermit):
    session, abox = Session(hermit, CHOICE), ABox.of(["A"])
    assert session.model(abox).forced == {Member(0, "D")}
    assert session.model(abox, [Member(0, "B")]).facts == {Member(0, "C"), Member(0, "D")}
    assert session.model(abox, [Member(0, "B"), Member(0, "C")]) is None


def test_a_question_is_given_up_on_time_and_the_next_is_answered(hermit):
    hard = Session(hermit, pigeonhole(14))
    hard.until = time.monotonic() + 2
    with pytest.raises(OutOfBudgetError, match="time"):
        hard.model(ABox.of(["A"]))
    assert Session(hermit, CHOICE).model(ABox.of(["A"]))


def test_the_memory_cap_holds():
    with Hermit(memory=32 * 2**20) as small:
        with pytest.raises(OutOfBudgetError, match="memory"):
            Session(small, [Minimum("A", 5000, Role("r"), "B")]).model(ABox.of(["A"]))
        assert Session(small, CHOICE).model(ABox.of(["A"]))


def test_java_home_is_followed_and_the_option_wins(tmp_path, monkeypatch):
    monkeypatch.delenv("JAVA_HOME", raising=False)
    bundled = jvm_library(None)
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    with pytest.raises(InputError, match="JAVA_HOME"):
        jvm_library(None)
    assert jvm_library(bundled.parents[2]) == bundled


def test_a_broken_java_is_the_machines_fault(tmp_path):
    (tmp_path / "lib" / "server").mkdir(parents=True)
    (tmp_path / "lib" / "server" / "libjvm.so").write_text("not a library")
    with Hermit(tmp_path) as broken, pytest.raises(ResourceError, match="Java did not start"):
        Session(broken, CHOICE).model(ABox.of(["A"]))
