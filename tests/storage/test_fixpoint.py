"""The SQL engine against pyDatalog, an evaluator that shares nothing with it."""

import random
from dataclasses import replace
from itertools import combinations, pairwise

import pytest
from pyDatalog import pyDatalog

from fwdchain_compilers.datalog.printing import as_pydatalog
from fwdchain_compilers.datalog.syntax import (
    Count,
    Program,
    Relation,
    Row,
    Variable,
    relation,
    rule,
    variables,
)
from fwdchain_compilers.graphs import reachable, successors
from fwdchain_storage import transitivity
from fwdchain_storage.fixpoint import Fixpoint

VARIABLES = variables("a b c d")
CONSTANTS = range(1, 6)
x, y, z, p = variables("x y z p")
EDGE, LABEL = relation("edge x label y"), relation("label label")
TRANSITIVITY = rule("transitive", EDGE(x, p, z), LABEL(p), EDGE(x, p, y), EDGE(y, p, z))


def random_program(rng):
    """Three given relations and three derived ones, with recursion, negation and counting."""
    relations = [Relation(f"r{n}", tuple("ijk"[: rng.randint(1, 3)])) for n in range(6)]
    given, derived = relations[:3], relations[3:]

    def atom(choices, terms):
        chosen = rng.choice(choices)
        return chosen(
            *(rng.choice(CONSTANTS if rng.random() < 0.1 else terms) for _ in chosen.columns)
        )

    rules = []
    for number in range(rng.randint(3, 8)):
        body = [atom(relations, VARIABLES) for _ in range(rng.randint(1, 3))]
        bound = [v for v in VARIABLES if any(v in each.terms for each in body)]
        count = None
        if len(bound) > 1 and rng.random() < 0.25:
            counted, *bound = bound
            count = Count(counted, rng.randint(1, 3), per=tuple(bound))
        terms = bound or CONSTANTS
        absent = [atom(given, [*terms, Variable("free")])] if rng.random() < 0.25 else []
        rules.append(rule(f"rule{number}", atom(derived, terms), *body, absent=absent, count=count))
    rows = [Row(atom([each], CONSTANTS)) for each in relations for _ in range(rng.randint(1, 9))]
    return Program(tuple(rules), tuple(rows)), derived


def by_pydatalog(program, wanted):
    """One round at a time, since pyDatalog's own scheduler can loop on mutual recursion."""
    rules = [replace(r, head=r.head.relation.within("next")(*r.head.terms)) for r in program.rules]
    pyDatalog.clear()
    pyDatalog.load(as_pydatalog(Program(tuple(rules), program.rows), "now", {}))

    def ask(scope, each):
        answer = pyDatalog.ask(f"{scope}_{each.name}({', '.join(each.columns).upper()})")
        return set(answer.answers) if answer else set()

    heads = {each.head.relation for each in program.rules}
    while new := [(each, row) for each in heads for row in ask("next", each) - ask("now", each)]:
        for each, row in new:
            pyDatalog.assert_fact(f"now_{each.name}", *row)
    return {each: ask("now", each) for each in wanted}


@pytest.mark.seeds(60)
def test_random_programs_give_the_same_facts_as_in_pydatalog(build, seed, monkeypatch):
    if seed % 2:  # run ahead after every round
        monkeypatch.setattr("fwdchain_storage.fixpoint._LONG_RECURSION", 1)
    rng = random.Random(seed)
    program, derived = random_program(rng)
    scope = build.tables.scope("test")
    fixpoint = Fixpoint(scope, program.rules)
    # Some rows come late, so that the loop must carry on from a finished state.
    late = [row for row in program.rows if row.atom.relation in derived and rng.random() < 0.5]
    for rows in ([row for row in program.rows if row not in late], late):
        scope.add(row.atom for row in rows)
        fixpoint.run()
    found = {each: scope.rows(each) for each in derived}
    assert {each: set(rows) for each, rows in found.items()} == by_pydatalog(program, derived)
    assert all(len(rows) == len(set(rows)) for rows in found.values())


def test_merges_cascade_and_leave_one_representative(build):
    edge, sole = relation("edge x y"), relation("sole x y", merging=True)
    scope = build.tables.scope("test")
    scope.add_rows(edge, [(1, 2), (1, 3), (2, 4), (3, 5), (4, 6), (5, 7), (8, 9)])
    Fixpoint(scope, [rule("functional", sole(x, y), edge(x, y))]).run()
    assert sorted(scope.rows(edge)) == [(1, 2), (2, 4), (4, 6), (8, 9)]


def test_a_set_of_equals_takes_linear_space(build):
    edge, sole = relation("edge x y"), relation("sole x y", merging=True)
    scope = build.tables.scope("test")
    scope.add_rows(edge, [(0, n) for n in range(1, 50_000)])
    Fixpoint(scope, [rule("functional", sole(x, y), edge(x, y))]).run()
    assert scope.rows(edge) == scope.rows(sole) == [(0, 1)]


def test_negation_within_a_stratum_is_refused(build):
    p, q = relation("p x"), relation("q x")
    with pytest.raises(ValueError, match="own stratum"):
        Fixpoint(build.tables.scope("test"), [rule("odd", p(x), q(x), absent=[p(x)])])


def closure(pairs):
    graph = successors(pairs)
    return {(start, end) for start in graph for end in reachable(graph, graph[start])}


@pytest.mark.seeds(6)
def test_the_bulk_closure_equals_reachability(build, seed, monkeypatch):
    monkeypatch.setattr(transitivity, "crowded", lambda *_: True)
    rng, scope = random.Random(seed), build.tables.scope("test")
    scope.add_rows(LABEL, [(1,), (2,)])
    fixpoint, given = Fixpoint(scope, [TRANSITIVITY]), {label: set() for label in (1, 2, 3)}
    for _ in range(2):  # the second time, closed edges meet new ones
        for label, pairs in given.items():
            ends = [rng.choices(range(40), k=2) for _ in range(rng.choice([20, 200]))]
            pairs.update(tuple(sorted(pair) if seed % 2 else pair) for pair in ends)
            scope.add_rows(EDGE, [(a, label, b) for a, b in pairs])
        fixpoint.run()
        expected = {1: closure(given[1]), 2: closure(given[2]), 3: given[3]}
        assert sorted(scope.rows(EDGE)) == sorted(
            (a, label, b) for label, pairs in expected.items() for a, b in pairs
        )


@pytest.mark.parametrize("is_closed", [False, True])
def test_a_chain_is_closed_from_its_direct_steps_alone(build, monkeypatch, is_closed):
    def execute(sql):
        if sql.startswith("DROP TABLE generators"):
            generators.append(scope.database.value("SELECT count(*) FROM generators"))
        real(sql)

    scope, nodes, generators = (
        build.tables.scope("test"),
        random.Random(0).sample(range(999), 300),
        [],
    )
    scope.add_rows(LABEL, [(1,)])
    scope.add_rows(
        EDGE, [(a, 1, b) for a, b in (combinations(nodes, 2) if is_closed else pairwise(nodes))]
    )
    real = scope.database.execute
    monkeypatch.setattr(scope.database, "execute", execute)
    Fixpoint(scope, [TRANSITIVITY]).run()
    assert sorted(scope.rows(EDGE)) == sorted((a, 1, b) for a, b in combinations(nodes, 2))
    assert generators == [299]


def test_a_long_recursion_takes_few_statements(build):
    marked, scope = relation("marked x"), build.tables.scope("test")
    scope.add_rows(EDGE, [(n, 1, n + 1) for n in range(2000)])
    scope.add_rows(marked, [(0,)])
    Fixpoint(scope, [rule("onward", marked(y), marked(x), EDGE(x, 1, y))]).run()
    assert len(scope.rows(marked)) == 2001
    assert next(scope.tables.clock) < 50
