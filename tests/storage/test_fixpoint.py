"""The SQL engine against pyDatalog, an evaluator that shares nothing with it."""

import random
from dataclasses import replace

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
from fwdchain_storage.fixpoint import Fixpoint

VARIABLES = variables("a b c d")
CONSTANTS = range(1, 6)
x, y, z = variables("x y z")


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
def test_random_programs_give_the_same_facts_as_in_pydatalog(build, seed):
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
