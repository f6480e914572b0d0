import math
import time
from contextlib import closing
from itertools import combinations

import pytest

from fwdchain import InputError, ResourceError
from fwdchain.hermit import client
from fwdchain.hermit.client import Hermit, Session
from fwdchain.hermit.messages import Decide, Load
from fwdchain.hermit.runtime import jvm_library
from fwdchain.workers import Worker
from fwdchain_compilers.normal.clauses import Implication, Minimum
from fwdchain_compilers.owl.expressions import Role
from fwdchain_compilers.reasoning.reasoner import ABox, Member, OutOfBudgetError
from fwdchain_compilers.reasoning.verdict import Question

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


def decide_all(hermit, clauses, names, seconds):
    question = Question(frozenset("BCD"))
    requests = [Decide(ABox.of([name]), question) for name in names]
    return dict(
        hermit.decide_all(Load(tuple(clauses)), requests, lambda: time.monotonic() + seconds)
    )


def test_one_hard_question_among_many_loses_no_other(hermit):
    clauses = [*pigeonhole(14), Implication(("B",), ("D",)), Implication(("C",), ("B",))]
    Session(hermit, CHOICE).model(ABox.of(["A"]))  # so that Java's start is not on the clock
    names = [*"BC" * 20, "A", *"BC" * 20]
    answers = decide_all(hermit, clauses, names, 5)
    assert isinstance(answers.pop(40), OutOfBudgetError)
    assert {(names[place], len(verdict.entailed)) for place, verdict in answers.items()} == {
        ("B", 1),
        ("C", 2),
    }
    assert len(answers) == 80


def test_a_long_queue_gets_a_second_worker(monkeypatch):
    def send(self, request):
        busy.update([self] if isinstance(request, Decide) else [])
        real(self, request)

    busy, real = set(), Worker.send
    monkeypatch.setattr(Worker, "send", send)
    monkeypatch.setattr(client, "cores", lambda: 2)
    monkeypatch.setattr(client, "SECONDS_WORTH_A_WORKER", 0)
    with Hermit() as hermit:
        for _ in range(500):  # until the second has started
            answers = decide_all(hermit, CHOICE, "AB" * 200, 60)
            assert [answers[place].entailed for place in range(400)] == [
                {Member(0, "D")},
                set(),
            ] * 200
            if len(busy) == 2:
                break
    assert len(busy) == 2


def test_a_batch_that_is_left_does_not_delay_the_next_question(hermit):
    requests = [Decide(ABox.of([name]), Question(frozenset())) for name in "BBBAAAA"]
    answers = hermit.decide_all(Load(tuple(pigeonhole(14))), requests, lambda: math.inf)
    with closing(answers):
        assert {next(answers)[0] for _ in range(3)} == {0, 1, 2}
    assert Session(hermit, CHOICE).model(ABox.of(["A"]))
