"""What a run must not spend: questions, statements and JVMs, counted and never timed."""

import threading
from collections import Counter
from itertools import combinations
from threading import Event, current_thread, main_thread

import pytest

from fwdchain import InputError
from fwdchain.hermit.client import Hermit
from fwdchain.hermit.seat import Seat
from fwdchain.pipeline import inputs, knowledge, rehearsal
from fwdchain_storage.database import Database
from tests.pipeline.test_refinement import BY_CASES, some
from tests.support.running import PREFIXES, Migrator

CHOICE = """:Person rdfs:subClassOf [ owl:unionOf ( :Adult :Minor ) ] .
            :Adult rdfs:subClassOf :Aged . :Minor rdfs:subClassOf :Aged ."""


def test_profiles_that_differ_only_in_spent_classes_are_one_question(migrate, shown):
    hobbies = range(7)
    ontology = CHOICE + "".join(
        f":Fan{n} owl:equivalentClass {some(':likes', f':H{n}')} . :h{n} a :H{n} ." for n in hobbies
    )
    people = dict(enumerate(combinations(hobbies, 3)))
    for number, liked in people.items():
        ontology += f":p{number} a :Person ; :likes {', '.join(f':h{n}' for n in liked)} ."
    result = migrate.alone(ontology)
    assert result.members("Aged") == {f"p{number}" for number in people}
    assert result.members("Fan0") == {f"p{number}" for number in people if 0 in people[number]}
    classified = 2 + 4 + 2 * len(hobbies)
    assert len(shown) - classified < len(people) / 3


def test_an_existential_is_spent_only_if_everyone_has_a_named_filler(migrate):
    result = migrate.alone(f"""
        :Either rdfs:subClassOf [ owl:unionOf ( :Childless :Calm ) ] .
        :Childless rdfs:subClassOf [ owl:onProperty :kid ; owl:allValuesFrom :Pet ] .
        {some(":kid", ":Pet")} rdfs:subClassOf :Calm .
        :Father rdfs:subClassOf {some(":kid", "owl:Thing")} .
        :f a :Father , :Either ; :kid :k . :g a :Father , :Either . :h a :Either .""")
    assert result.members("Calm") == {"f", "g"}


def test_a_spent_class_makes_no_disjunction_minimal(migrate):
    result = migrate(
        """:Person rdfs:subClassOf [ owl:unionOf ( :Voter :Child ) ] .
           :Voter rdfs:subClassOf :Adult . :Child rdfs:subClassOf :Minor ."""
        ":a a :Person , :Adult . :b a :Person .",
        ":Adult a owl:Class . :Minor a owl:Class .",
        "Adult < Adult; Minor < Minor",
    )
    assert result.view("disjunctions") == {("b", ("Adult", "Minor"))}


def test_the_statements_do_not_grow_with_the_ontology(migrate, monkeypatch):
    statements = []
    for method in ("execute", "rows"):
        real = getattr(Database, method)
        monkeypatch.setattr(
            Database, method, lambda *given, real=real: statements.append(1) or real(*given)
        )

    def count(size):
        ontology = "".join(
            f""":C{n} rdfs:subClassOf :C{n // 2} , {some(f":r{n}", f":D{n}")} . :r{n} rdfs:range :E{n} .
                :x{n} a :C{n} ; :r{n} :y{n} ; :value{n} {n} ."""
            for n in range(size)
        )
        statements.clear()
        migrate(ontology, ontology, ";".join(f"C{n} = C{n}; r{n} < r{n}" for n in range(size)))
        return len(statements)

    assert count(150) <= count(10)


def test_a_second_night_with_nothing_new_starts_no_java(migrate, monkeypatch):
    migrate(
        BY_CASES + ":t :teaches :c . :c a :Course .", ":Teacher a owl:Class .", "Teacher = Teacher"
    )
    monkeypatch.delattr(Seat, "start")
    monkeypatch.setattr(rehearsal, "LEAST_DATA", 0)
    data = "".join(f":u{n} :teaches :d{n} . :d{n} a :Course ." for n in range(9))
    result = Migrator(Hermit(), migrate.folder)(
        BY_CASES + data, ":Teacher a owl:Class .", "Teacher = Teacher"
    )
    assert len(result.members("Teacher")) == 9


def test_a_rehearsal_that_is_stuck_is_aborted(monkeypatch):
    monkeypatch.setattr(rehearsal, "_GRACE", 0)
    aborted = Event()
    with rehearsal.meanwhile(lambda _: aborted.wait(), aborted.set):
        pass
    assert aborted.is_set()


class TestRehearsal:
    @pytest.fixture
    def run(self, migrate, monkeypatch):
        """The data is read only once the rehearsal is over, as if there were much of it."""

        def meanwhile(rehearse, abort):
            return real(lambda progress: (rehearse(progress), over.set()), abort)

        def load(*arguments):
            if current_thread() is main_thread():
                assert over.wait(60)
            return real_load(*arguments)

        def run(more):
            tbox, data = migrate.folder / "tbox.ttl", migrate.folder / "data.ttl"
            tbox.write_text(PREFIXES + BY_CASES)
            data.write_text(f"{PREFIXES} :t :teaches :c . :c a :Course . {' ' * 2**16} {more}")
            return migrate.files([tbox, data], tbox, map_shared_names=True)

        real, real_load, over = rehearsal.meanwhile, inputs.load, Event()
        monkeypatch.setattr(rehearsal, "LEAST_DATA", 0)
        monkeypatch.setattr(rehearsal, "meanwhile", meanwhile)
        monkeypatch.setattr(inputs, "load", load)
        return run

    def test_a_right_guess_leaves_nothing_to_classify(self, run, shown, monkeypatch):
        def classify(*arguments):
            before, hierarchy = len(shown), real(*arguments)
            asked[current_thread() is main_thread()] += len(shown) - before
            return hierarchy

        real, asked = knowledge.classify, Counter()
        monkeypatch.setattr(knowledge, "classify", classify)
        assert run("").classes("t") == {"Teacher"}
        assert (asked[False], asked[True]) == (5, 0)

    def test_a_wrong_guess_changes_no_answer(self, run):
        result = run(":Course rdfs:subClassOf :Basic .")
        assert result.classes("c") == {"Course", "Basic"}

    def test_bad_data_is_reported_and_no_thread_is_left(self, run):
        with pytest.raises(InputError, match=r"data\.ttl, line"):
            run("wrong")
        assert [thread for thread in threading.enumerate() if not thread.daemon] == [main_thread()]
