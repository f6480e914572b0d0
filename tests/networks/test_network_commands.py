"""`check`, `ask`, `repair` and `migrate --network` as real processes, and from Python."""

import json

import pytest
import rdflib

import fwdchain
from tests.cli.test_commands import run
from tests.networks.test_semantics import EXAMPLES

PENGUIN = EXAMPLES / "penguin"
ONTOLOGIES = [PENGUIN / "birds.ttl", PENGUIN / "penguins.ttl"]
FILES = ["--ontology", *ONTOLOGIES, "--mapping", PENGUIN / "mapping.csv"]


def test_check_says_no_with_the_cause_and_repair_makes_it_yes(tmp_path):
    done = run("check", "--semantics", "dl", *FILES)
    assert done.returncode == 1
    assert "birds:Bird > penguins:Penguin" in done.stdout or "penguins:Penguin" in done.stdout
    assert run("repair", "--semantics", "dl", *FILES, "-o", tmp_path / "new.csv").returncode == 0
    done = run("check", "--semantics", "dl", *FILES[:-1], tmp_path / "new.csv", "--json")
    printed = json.loads(done.stdout)
    assert (done.returncode, printed["consistent"], printed["unsatisfiable"]) == (0, True, [])


def test_axioms_may_follow_the_files_and_keep_their_order():
    questions = ["Bird SubClassOf Flying", "Penguin SubClassOf Nothing", "Bird SubClassOf Bird"]
    done = run("ask", "--semantics", "ddl", *FILES, *questions[:2], "--json", questions[2])
    answers = [(each["axiom"], each["entailed"]) for each in json.loads(done.stdout)["answers"]]
    assert (done.returncode, answers) == (1, list(zip(questions, [True, False, True], strict=True)))
    assert run("ask", "--semantics", "ddl", *FILES).returncode == 2


def test_the_example_network_migrates(tmp_path):
    store = tmp_path / "campus.duckdb"
    done = run("migrate", "--network", EXAMPLES / "campus" / "network.toml", "--store", store)
    assert "IDDL         consistent" in done.stdout
    listed = run(
        "query", store, "FROM instances_of('Insured') ORDER BY 1", "--format", "csv"
    ).stdout
    assert [line.rpartition("/")[2] for line in listed.split()[1:]] == ["ada", "lee"]
    assert run("migrate", "--source", ONTOLOGIES[0], "--store", store).returncode == 2


def test_python_takes_graphs_and_groups_of_files():
    graph = rdflib.Graph().parse(ONTOLOGIES[0])
    found = fwdchain.check([graph, ONTOLOGIES[1:]], PENGUIN / "mapping.csv", semantics="dl")
    assert found.unsatisfiable == ("http://zoo.example/penguins#Penguin",)
    assert (
        fwdchain.ask(graph, axioms="Bird SubClassOf Flying", semantics="iddl").answers[0].entailed
    )
    with pytest.raises(TypeError):
        fwdchain.check(graph, semantics="dl", strct=True)
    with pytest.raises(fwdchain.InputError):
        fwdchain.check(graph, semantics="owl")
