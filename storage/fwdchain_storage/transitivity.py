"""The transitive closure, in time that follows its size.

Joining a closed chain of n with itself takes n³/6 steps to find n²/2 pairs, and a clique is worse.
So a few edges are picked as *generators*, and paths are extended by one generator at a time. The
edges that those paths miss give the next generators, until none is missed.
"""

from itertools import count

from fwdchain_compilers.datalog.syntax import Relation
from fwdchain_storage.tables import Scope

_CHEAP = 10_000
_STEPS_PER_EDGE = 4


def crowded(scope: Scope, edges: Relation, labels: Relation, seen: int) -> bool:
    """Whether to join the edges after step `seen` with the others costs much more than a scan."""
    steps, size = scope.database.rows(
        f"""WITH given AS NOT MATERIALIZED ({_labelled(scope, edges, labels)}),
            degrees AS (
                SELECT sum(outgoing) AS leaving, sum(outgoing * new) AS new_leaving,
                       sum(1 - outgoing) AS entering, sum((1 - outgoing) * new) AS new_entering
                FROM (SELECT p, x, 1 AS outgoing, (stamp > {seen})::INTEGER AS new FROM given
                      UNION ALL SELECT p, y, 0, (stamp > {seen})::INTEGER FROM given)
                GROUP BY p, x)
            SELECT sum(new_entering * leaving + (entering - new_entering) * new_leaving),
                   sum(leaving) FROM degrees"""
    )[0]
    return bool(size) and steps > _CHEAP + _STEPS_PER_EDGE * size


def close(scope: Scope, edges: Relation, labels: Relation) -> int:
    """Close the edges (x, label, y) of each of the labels. Returns how many are new."""
    database = scope.database
    given = _labelled(scope, edges, labels)
    database.execute("CREATE OR REPLACE TEMP TABLE generators (x INTEGER, p INTEGER, y INTEGER)")
    missed = given
    for attempt in count():
        database.execute(f"INSERT INTO generators {_nearest(missed, given, 4**attempt)}")
        with database.joining_as_written():
            database.execute(
                """CREATE OR REPLACE TEMP TABLE paths AS WITH RECURSIVE path AS (
                       FROM generators UNION
                       SELECT path.x, path.p, g.y
                       FROM path JOIN generators g ON g.x = path.y AND g.p = path.p)
                   FROM path"""
            )
        missed = "FROM missed"
        create = "CREATE OR REPLACE TEMP TABLE missed AS"
        if not database.value(f"{create} FROM ({given}) ANTI JOIN paths USING (x, p, y)"):
            break
    is_closed = database.value(f"SELECT (SELECT count(*) FROM paths) = count(*) FROM ({given})")
    added = 0 if is_closed else scope.add_selected(edges, "FROM paths", distinct=True)
    database.execute("DROP TABLE generators; DROP TABLE paths; DROP TABLE missed")
    return added


def _labelled(scope: Scope, edges: Relation, labels: Relation) -> str:
    return f"""SELECT * FROM {scope.table(edges)} e(x, p, y, stamp)
               WHERE p IN (SELECT label FROM {scope.table(labels)} l(label, stamp))"""


def _nearest(candidates: str, given: str, most: int) -> str:
    """For each node, some of its edges out and in. The choice affects only the time.

    The oldest edges are likely to be the asserted ones. Among edges that came closed, the one to
    the neighbour that itself reaches most is a direct step.
    """
    picks = (
        f"""SELECT {near}, p, unnest(arg_min({far}, (stamp::HUGEINT << 64) - (reach << 32) + {far},
                                             {min(most, 2**19)})) AS {far}
            FROM (SELECT c.*, coalesce(reach, 0) AS reach FROM ({candidates}) c LEFT JOIN (
                      SELECT {near} AS {far}, p, count(*) AS reach
                      FROM ({given}) GROUP BY {near}, p) USING ({far}, p))
            GROUP BY {near}, p"""
        for near, far in ("xy", "yx")
    )
    return " UNION ".join(f"SELECT x, p, y FROM ({pick})" for pick in picks)
