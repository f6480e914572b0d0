"""Networks with peers, which are real servers, against the same networks from files."""

import json
import random
import shutil
import signal
import socket
import subprocess
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import psutil
import pytest

import fwdchain
from fwdchain import InconsistentError, InputError, ResourceError
from fwdchain.networks import inquiry
from fwdchain.networks.semantics.consulted import Consulted
from fwdchain.peers import client
from tests.cli.test_commands import COMMAND
from tests.support.federations import federation, manchester, of
from tests.support.networks import Generator, network
from tests.support.processes import spawned
from tests.support.running import EXAMPLE, PREFIXES
from tests.support.serving import TOKEN, Server, as_peers
from tests.support.syntaxes import turtle
from tests.test_reference_answers import SHARED

VIEWS = "instances", "relations", "attributes", "disjunctions", "bridge_axioms", "correspondences"
SOURCE = """
    :Secret rdfs:subClassOf :Hidden . :Hidden rdfs:subClassOf [ owl:unionOf (:A :B) ] .
    :Loner rdfs:subClassOf [ owl:onProperty :knows ; owl:someValuesFrom :A ] .
    :knows a owl:ObjectProperty . :age a owl:DatatypeProperty . :salary a owl:DatatypeProperty .
    :a a :Secret ; :knows :b ; :age "07"^^xsd:int ; :salary 99 ; rdfs:label "Ä"@de . :b a :A . :c a :Loner ."""
TARGET = """:C rdfs:subClassOf :E . :D rdfs:subClassOf :E . :Friend a owl:Class .
    :met a owl:ObjectProperty . :years a owl:DatatypeProperty ."""
ROWS = "A < C; B < D; knows < met; age < years"


def views(migrated):
    return {name: migrated.view(name) for name in VIEWS}


def verdict(check):
    return check.consistent, check.unsatisfiable, check.already_unsatisfiable, check.undecided


def questions(given, seed):
    rng = random.Random(seed)
    generator = Generator(rng, beyond_shiq=False)
    for n in given.numbers:
        first, second = (manchester(of(n, generator.expression(depth))) for depth in (0, 1))
        yield f"{first} SubClassOf {second}"
        yield f"{of(n, generator.individual())} Type {second}"
        yield f"?x Type o{n}:{of(n, 'A')} or {first}"


@contextmanager
def imitation(answer):
    """A server on loopback that is no peer. `answer` gets each request's handler and body."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            answer(self, self.rfile.read(int(self.headers["Content-Length"])))

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def with_peer_at(inquire, url, more=""):
    inquire({"s": SOURCE, "t": TARGET}, ("s", "t", ROWS))
    inquire.toml.write_text(
        inquire.toml.read_text().replace('files = ["s.ttl"]', f'peer = "{url}"\n{more}')
    )
    return inquire


@pytest.fixture(scope="module")
def peer(tmp_path_factory):
    (path := tmp_path_factory.mktemp("peer") / "s.ttl").write_text(
        PREFIXES + SOURCE, encoding="utf-8"
    )
    with Server("--ontology", path) as server:
        yield server


@pytest.mark.seeds(8)
def test_the_search_over_parts_agrees_with_the_fold(inquire, seed, monkeypatch):
    given = federation(seed, "iddl")
    asked = list(questions(given, seed))
    expected = verdict(inquire(*given.given()).check("iddl")), inquire.ask("iddl", *asked)
    monkeypatch.setattr(
        inquiry.Inquiry,
        "semantics",
        lambda s, _=(): Consulted(s._translations.applied(s.network, ()), s.bench),
    )
    assert (verdict(inquire.check("iddl")), inquire.ask("iddl", *asked)) == expected


@pytest.mark.seeds(1)
def test_iddl_through_peers(inquire, seed):
    given = federation(seed + 2, "iddl")
    asked = list(questions(given, seed))
    expected = verdict(inquire(*given.given()).check("iddl")), inquire.ask("iddl", *asked)
    with as_peers(inquire.toml, "o0", "o1"):
        assert (verdict(inquire.check("iddl")), inquire.ask("iddl", *asked)) == expected


@pytest.mark.seeds(2)
def test_an_iddl_case_through_peers(inquire, seed, tmp_path):
    """Seeds 0 to 14 are all the cases."""
    if not (cases := sorted(SHARED.glob("cases/iddl/*"))):
        pytest.skip(f"there is no {SHARED}")
    case = cases[(seed * 3 + 4) % len(cases)]
    lines = [f'[ontology.{path.stem}]\nfiles = ["{path}"]' for path in sorted(case.glob("o*.owl"))]
    lines += (
        f'[[bridge]]\nfrom = "o{p.stem[1]}"\nto = "o{p.stem[2]}"\nfiles = ["{p}"]'
        for p in case.glob("a*.rdf")
    )
    inquire.toml.write_text("\n".join(lines))
    inquire.given = None, None, inquire.toml
    expected = verdict(inquire.check("iddl"))
    with as_peers(inquire.toml, *(path.stem for path in case.glob("o*.owl"))):
        assert verdict(inquire.check("iddl")) == expected


@pytest.mark.seeds(2)
def test_a_migration_through_a_peer(inquire, seed):
    given = network(seed, beyond_shiq=bool(seed % 2))
    inquire(
        {"s": turtle(given.source), "t": turtle(given.target)},
        ("s", "t", given.mapping.replace("|", ";")),
    )

    def outcome():
        try:
            return views(inquire.migrate())
        except InconsistentError as error:
            return error.ontology == "target"

    expected = outcome()
    with as_peers(inquire.toml, "s"):
        assert outcome() == expected


def test_two_peers_in_the_example_network(inquire, tmp_path):
    inquire.toml = shutil.copytree(EXAMPLE.parent / "campus", tmp_path / "campus") / "network.toml"
    inquire.given = None, None, inquire.toml
    expected = views(inquire.migrate()), inquire.ask("ddl", "?x Type Insured")
    with as_peers(inquire.toml, "lab", "library"):
        assert (views(inquire.migrate()), inquire.ask("ddl", "?x Type Insured")) == expected


def test_only_answers_about_the_bridged_names_cross(inquire, peer):
    traffic = []

    def relay(handler, body):
        reply = peer.request(handler.path, body, {"Content-Type": "application/json"})
        traffic.append(reply.text)
        handler.send_response(reply.status)
        handler.end_headers()
        handler.wfile.write(reply.text.encode())

    asked = "a Type E", "a Type C", "b Type C", "?x Type E"
    inquire({"s": SOURCE, "t": TARGET}, ("s", "t", ROWS))
    expected = views(inquire.migrate()), inquire.ask("ddl", *asked)
    assert expected[1] == [True, False, True, {"a", "b"}]
    with imitation(relay) as url:
        with_peer_at(inquire, url)
        assert (views(inquire.migrate()), inquire.ask("ddl", *asked)) == expected
    assert "unionOf" in "".join(traffic)
    assert not any(
        word in "".join(traffic) for word in ("Secret", "Hidden", "Loner", "salary", "subClassOf")
    )


def test_expressions_shared_names_and_questions_about_the_peer(inquire, peer, tmp_path):
    with_peer_at(inquire, peer.url)
    assert inquire.ask("ddl", "Secret SubClassOf A or B", "?x Type Loner") == [True, {"c"}]
    (tmp_path / "m.ttl").write_text(
        PREFIXES + "[ owl:onProperty :knows ; owl:someValuesFrom :A ] rdfs:subClassOf :Friend ."
    )
    (tmp_path / "t.ttl").write_text(PREFIXES + TARGET + ":Hidden a owl:Class .")
    inquire.toml.write_text(
        inquire.toml.read_text().replace("m0.csv", "m.ttl") + "\nmap_shared_names = true"
    )
    result = inquire.migrate()
    assert (result.members("Friend"), result.members("Hidden")) == ({"a", "c"}, {"a"})
    with (
        fwdchain.open(result.path) as store,
        pytest.raises(InputError, match="the peer s answered"),
    ):
        store.sync(add=tmp_path / "t.ttl")


def test_listed_individuals_alone_are_sent(inquire, peer, tmp_path):
    with_peer_at(inquire, peer.url)
    (tmp_path / "m0.csv").write_text("source,relation,target\nA,<,C\nb,=,http://example.org/x\n")
    result = inquire.migrate(individuals="listed")
    assert result.members("E") == {"x"}
    assert result.summary.individuals_read == 1


def test_what_a_peer_cannot_do_is_refused(inquire, peer):
    with_peer_at(inquire, peer.url)
    for attempt in (
        lambda: inquire.check("dl"),
        lambda: inquire.repair("iddl"),
        lambda: inquire.migrate(on_conflict="quarantine"),
    ):
        with pytest.raises(InputError, match="peer"):
            attempt()
    reply = peer.request("/reasoner/findings", "[[], [{}]]", {"Content-Type": "application/json"})
    assert "malformed" in reply.json["error"]


def test_a_peer_that_is_down_silent_or_something_else(inquire, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"http://127.0.0.1:{silent.getsockname()[1]}"
        monkeypatch.setattr(client, "SECONDS_SILENT", 0.3)
        with pytest.raises(ResourceError, match=f"peer s at {url} did not answer in time"):
            with_peer_at(inquire, url).check("iddl")
    with pytest.raises(ResourceError, match=f"peer s at {url} is down"):
        inquire.migrate()
    assert not inquire.store.exists()

    def page(handler, _):
        handler.send_response(200)
        handler.end_headers()
        handler.wfile.write(b"<html>")

    with imitation(page) as url, pytest.raises(InputError, match="does not answer as"):
        with_peer_at(inquire, url).check("iddl")


def test_an_answer_that_is_cut_short(inquire, peer):
    def lose_a_line(handler, body):
        text = peer.request(handler.path, body, {"Content-Type": "application/json"}).text
        handler.send_response(200)
        handler.end_headers()
        lines = text.splitlines(keepends=True)
        handler.wfile.write(
            "".join(lines[:-1] if "consequences" in handler.path else lines).encode()
        )

    with imitation(lose_a_line) as url, pytest.raises(ResourceError, match="cut short"):
        with_peer_at(inquire, url).migrate()


def test_peers_are_asked_at_once(inquire, peer):
    """Neither is answered until the other has been asked too."""
    barrier, met = threading.Barrier(2), set()

    def relay(handler, body):
        if handler.path not in met:
            barrier.wait(20)
            met.add(handler.path)
        handler.send_response(200)
        handler.end_headers()
        handler.wfile.write(
            peer.request(handler.path, body, {"Content-Type": "application/json"}).text.encode()
        )

    with imitation(relay) as url:
        with_peer_at(inquire, url)
        inquire.toml.write_text(
            inquire.toml.read_text().replace('files = ["t.ttl"]', f'peer = "{url}"')
        )
        (inquire.folder / "m0.csv").write_text("source,relation,target\nA,<,B\n")
        assert inquire.check("iddl").consistent
    assert len(met) == 3


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGSTOP])
def test_a_peer_that_dies_or_hangs_in_mid_run(inquire, tmp_path, how):
    """It has answered about its names, and has started Java for the next question."""
    (tmp_path / "remote.ttl").write_text(PREFIXES + SOURCE, encoding="utf-8")
    inquire({"s": SOURCE, "t": TARGET}, ("s", "t", ROWS)).migrate()
    before = inquire.store.read_bytes()
    with Server("--ontology", tmp_path / "remote.ttl") as server:
        with_peer_at(inquire, server.url)
        command = [*COMMAND, "migrate", "--network", inquire.toml, "--store", inquire.store]
        with spawned([*command, "--timeout", "6"], stderr=subprocess.PIPE, text=True) as run:
            while len(psutil.Process(server.process.pid).children(recursive=True)) < 2:
                assert run.poll() is None
                time.sleep(0.01)
            server.process.send_signal(how)
            message = run.communicate()[1]
        server.process.kill()
    assert run.returncode == 4
    assert f"The peer s at {server.url}" in message
    assert inquire.store.read_bytes() == before


def test_a_peer_with_a_token(inquire, tmp_path, monkeypatch):
    (tmp_path / "remote.ttl").write_text(PREFIXES + SOURCE, encoding="utf-8")
    with Server(
        "--ontology", tmp_path / "remote.ttl", "--allow-host", "peer.example", token=TOKEN
    ) as server:
        with pytest.raises(InputError, match="refuses the request"):
            with_peer_at(inquire, server.url).check("iddl")
        monkeypatch.setenv("ITS_TOKEN", TOKEN)
        result = with_peer_at(inquire, server.url, 'token_variable = "ITS_TOKEN"').migrate()
    assert result.members("E") == {"a", "b"}
    assert TOKEN not in json.dumps(result.rows("FROM _store.plan"))
