"""`serve DB`, as a real process on loopback."""

import base64
import os
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLStore

import fwdchain
from tests.cli.test_commands import COMMAND, run
from tests.sharing.test_sparql import DATA, PROLOGUE, answer, copy_of
from tests.support.running import NAMESPACE, Migrator
from tests.support.serving import TOKEN, Server

TYPE = str(rdflib.RDF.type)


@pytest.fixture(scope="module")
def path(hermit, tmp_path_factory):
    return Migrator(hermit, tmp_path_factory.mktemp("served"))(
        ":spy a :Secret .", DATA, individuals="listed"
    ).path


@pytest.fixture(scope="module")
def server(path):
    with Server(path, "--max-rows", 100, "--max-size", "20kB", "--timeout", 60) as server:
        yield server


def patch(row, name):
    return f"{row} <{NAMESPACE}{name}> <{TYPE}> <{NAMESPACE}A> .\n"


@pytest.mark.parametrize(
    ("method", "format"), [("GET", "xml"), ("POST", "json"), ("POST_FORM", "xml")]
)
def test_a_standard_client(server, path, method, format):
    remote = rdflib.Graph(SPARQLStore(f"{server.url}/sparql", method=method, returnFormat=format))
    with fwdchain.open(path) as store:
        copy = copy_of(store)
    for query in (
        "SELECT * { ?x :owns ?y OPTIONAL { ?y :eats ?z } }",
        "SELECT * { ?x rdfs:label ?l }",
        "SELECT ?n { :tom :age ?n }",
        "ASK { :rex a :Cat }",
        "CONSTRUCT { ?y :ownedBy ?x } { ?x :owns ?y }",
    ):
        assert answer(remote, query) == answer(copy, query)
    pets = None, rdflib.RDF.type, rdflib.URIRef(NAMESPACE + "Pet")
    assert (len(remote), len(list(remote.triples(pets)))) == (len(copy), 3)


def test_sql_explanations_and_the_report(server):
    query = "WITH t AS (FROM instances_of('Cat')) SELECT count(*) AS n FROM t, range(1), main.runs"
    reply = server.request("/sql", query)
    assert (reply.json, reply.headers["Fwdchain-Run"]) == ([{"n": 2}], "1")
    assert (
        server.request("/sql", query="SELECT '=1' AS a", headers={"Accept": "text/csv"}).text
        == "a\n'=1\n"
    )
    why = server.request("/explain", individual="rex", **{"class": "Pet"}).json
    assert why["entailed"] and "owns Range Pet" in why["text"]
    assert "Flow of instances" in server.request("/report").text
    assert server.request("/explain", individual="rex").status == 400


def test_sql_reads_the_views_and_nothing_else(server, tmp_path):
    (secret := tmp_path / "secret.csv").write_text("spy\n1\n")
    for query in (
        "FROM _store.terms",
        "FROM store._source.type",
        'FROM "_STORE".Terms',
        "SELECT (SELECT max(value) FROM _store.terms) FROM runs",
        "FROM runs LIMIT (SELECT count(*) FROM _store.terms)",
        "FROM unnest((SELECT list(value) FROM _store.terms))",
        "WITH terms AS (SELECT 1) FROM _store.terms",
        "FROM (WITH duckdb_tables AS (SELECT 1) SELECT 1), duckdb_tables",
        "FROM query('FROM _store.terms')",
        "FROM query_table('_store.terms')",
        "FROM pragma_storage_info('_store.terms')",
        "FROM information_schema.tables",
        "SUMMARIZE _store.terms",
        "SHOW ALL TABLES",
        "FROM runs, (DESCRIBE _store.terms)",
        "SELECT current_setting('temp_directory')",
        "SELECT pg_get_viewdef(1)",
        "SELECT json_serialize_plan('FROM _store.terms')",
        f"FROM '{secret}'",
        f"FROM read_text('{secret}')",
        f"FROM (WITH \"{secret}\" AS (SELECT 1) SELECT 1), '{secret}'",
        f"COPY instances TO '{tmp_path}/out.csv'",
        f"ATTACH '{tmp_path}/new.duckdb'",
        "SELECT 1; CREATE TEMP TABLE instances AS SELECT 1",
        "EXPLAIN ANALYZE FROM runs",
        "DELETE FROM _store.runs",
        "SET enable_external_access = true",
        "LOAD httpfs",
        "",
    ):
        reply = server.request("/sql", query)
        assert (reply.status, "spy" in reply.text) == (400, False), query
    assert list(tmp_path.iterdir()) == [secret]


def test_limits_on_size_and_rows(server):
    assert len(server.request("/sql", "FROM range(100)").json) == 100
    assert server.request("/sql", "FROM range(101)").status == 422
    assert (
        server.request("/sparql", query="SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }").status == 422
    )
    assert server.request("/sql", "SELECT 1" + " " * 20_000).status == 413
    assert server.request("/sql", iter([b" " * 15_000] * 2)).status == 413


def test_a_query_is_stopped_at_the_time_limit(path):
    with Server(path, "--timeout", 1) as server:
        assert (
            "limit of 1 s"
            in server.request("/sql", "SELECT count(*) FROM range(1e13::BIGINT)").text
        )
        slow = f'ASK {{ FILTER regex("{"a" * 50}!", "^(a+)+$") }}'
        assert server.request("/sparql", query=slow).status == 503
        assert server.request("/sql", "SELECT 1 AS a").json == [{"a": 1}]


def test_hosts_and_writes_without_a_token(server):
    for host, status in (
        ("localhost", 200),
        (f"[::1]:{server.port}", 200),
        ("evil.example", 403),
        ("evil.example@localhost", 403),
        ("localhost.evil.example", 403),
    ):
        assert server.request("/sql", "SELECT 1", {"Host": host}).status == status
    assert server.sync(patch("A", "x")).status == 403
    assert (
        server.request("/sparql", "CLEAR ALL", {"Content-Type": "application/sparql-update"}).status
        == 403
    )
    assert (
        server.request(
            "/sparql", query=PROLOGUE + "ASK { SERVICE <http://127.0.0.1:1/> {} }"
        ).status
        == 400
    )


def test_another_address_needs_a_token(path):
    command = [*COMMAND, "serve", path, "--host", "0.0.0.0", "--port", "0"]
    environment = os.environ | {"FWDCHAIN_TOKEN": ""}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60)
    assert (done.returncode, "FWDCHAIN_TOKEN" in done.stderr) == (2, True)
    with Server(path, "--allow-host", "data.example", token=TOKEN) as server:
        basic = {"Authorization": "Basic " + base64.b64encode(f"me:{TOKEN}".encode()).decode()}
        for headers, status in (({}, 401), ({"Authorization": "Bearer é"}, 401), (basic, 200)):
            assert (
                server.request("/sql", "SELECT 1", {"Host": "data.example", **headers}).status
                == status
            )
        assert server.request("/sync", patch("A", "x"), basic).status == 401


def test_a_patch_that_has_lost_its_line_ends_is_refused(path):
    with Server(path, token=TOKEN) as server:
        assert server.sync("# Monday " + patch("A", "x").replace("\n", "")).status == 400


def test_twenty_readers_see_whole_states_during_repeated_syncs(migrate, tmp_path):
    """Each sync moves the one instance of A, and with it of B and C. The last is a rebuild."""
    target = ":B rdfs:subClassOf :C ; owl:disjointWith :D . :bad a :D ."
    path, done = migrate(":A a owl:Class . :x1 a :A .", target, "A < B").path, threading.Event()

    def read(number):
        seen = []
        while not done.is_set() and len(seen) < 5_000:
            if number % 2:
                reply = server.request(
                    "/sql", "SELECT individual AS x FROM instances WHERE class NOT LIKE '%D'"
                )
                names = [row["x"] for row in reply.json]
            else:
                reply = server.request(
                    "/sparql", query=PROLOGUE + "SELECT ?x { { ?x a :B } UNION { ?x a :C } }"
                )
                names = [row["x"]["value"] for row in reply.json["results"]["bindings"]]
            seen.append(int(reply.headers["Fwdchain-Run"]))
            assert (reply.status, names) == (200, [f"{NAMESPACE}x{seen[-1]}"] * 2)
        assert seen == sorted(seen)
        return seen

    with Server(path, token=TOKEN) as server, ThreadPoolExecutor(20) as pool:
        assert server.sync(patch("A", "x2"), dry_run="true").json["run"] is None
        readers = [pool.submit(read, number) for number in range(20)]
        try:
            for n in range(2, 8):
                edit = patch("D", f"x{n - 1}") + patch("A", f"x{n}")
                if n == 4:  # from outside, as a nightly job would
                    (tmp_path / "edit.rdfp").write_text(edit)
                    assert run("sync", path, "--patch", tmp_path / "edit.rdfp").returncode == 0
                    continue
                summary = server.sync(
                    edit + f"A <urn:new> <{TYPE}> <{rdflib.OWL.Class}> ." * (n == 7)
                ).json
                assert (
                    summary["run"]
                    == n
                    == int(server.request("/sql", "SELECT 1").headers["Fwdchain-Run"])
                )
            assert summary["rebuilt"]
        finally:
            done.set()
        assert len({run for each in readers for run in each.result()}) >= 5
        assert server.sync(f"<{NAMESPACE}bad> a <{NAMESPACE}A> .", **{"as": "add"}).status == 409
        assert server.sync("nonsense").status == 400
