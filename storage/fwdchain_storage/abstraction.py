"""The A-box as the reasoner gets to see it: profiles and islands."""

from collections.abc import Iterator
from dataclasses import dataclass

from fwdchain_compilers.graphs import successors
from fwdchain_compilers.owl.expressions import Literal
from fwdchain_compilers.programs import islands
from fwdchain_compilers.programs.facts import ALIAS, CLASH, DOUBT, PROFILE, TYPE
from fwdchain_compilers.reasoning.reasoner import Edge
from fwdchain_compilers.reasoning.shapes import Island, split
from fwdchain_storage.database import integers
from fwdchain_storage.fixpoint import Fixpoint
from fwdchain_storage.tables import Scope


@dataclass(frozen=True)
class Profile:
    number: int
    classes: frozenset[str]
    size: int  # how many representatives have it


def find_profiles(scope: Scope) -> list[Profile]:
    """Group the individuals by their sets of classes, and record that in `profile`."""
    database = scope.database
    database.execute(
        f"""CREATE OR REPLACE TEMP TABLE classes_of AS
            SELECT x, list_sort(list(class)) AS classes FROM {scope.table(TYPE)} GROUP BY x;
            CREATE OR REPLACE TEMP TABLE profiles AS
            SELECT row_number() OVER () AS number, classes, count(*) AS size
            FROM classes_of GROUP BY classes"""
    )
    scope.clear([PROFILE])
    scope.add_selected(PROFILE, "SELECT x, number FROM classes_of JOIN profiles USING (classes)")
    rows = database.rows("SELECT * FROM profiles ORDER BY number")
    database.execute("DROP TABLE classes_of; DROP TABLE profiles")
    names = scope.terms.names(each for _, classes, _ in rows for each in classes)
    return [Profile(n, frozenset(names[each] for each in ids), size) for n, ids, size in rows]


def find_islands(scope: Scope, profiles: list[Profile]) -> Iterator[Island]:
    scope.clear(rule.head.relation for rule in islands.CONTENTS)
    Fixpoint(scope, islands.CONTENTS).run()
    classes = {profile.number: profile.classes for profile in profiles}
    edges, values = scope.rows(islands.ISLAND_EDGE), scope.rows(islands.ISLAND_VALUE)
    names = scope.terms.names(property for _, property, _ in (*edges, *values))
    literals = scope.terms.lookup(value for _, _, value in values)
    whole = Island(
        classes={x: classes[profile] for x, profile in scope.rows(islands.MEMBER)},
        edges=[Edge(x, names[property], y) for x, property, y in edges],
        different=list(
            successors((s, x) for s, x in scope.rows(islands.ISLAND_DIFFERENT)).values()
        ),
        values=[(x, names[p], v) for x, p, n in values if isinstance(v := literals[n], Literal)],
    )
    return split(whole, ((x, y) for x, y in scope.rows(islands.LINK)))


def doubts(scope: Scope) -> dict[int, str]:
    rows = scope.rows(DOUBT)
    reasons = scope.terms.names(reason for _, reason in rows)
    return {x: reasons[reason] for x, reason in rows}


def clashes(scope: Scope) -> dict[str, list[int]]:
    """The individuals for which a rule found a contradiction, by its reason."""
    rows = scope.rows(CLASH)
    reasons = scope.terms.names(reason for _, reason in rows)
    return successors((reasons[reason], x) for x, reason in rows)


def holders(scope: Scope, profile: Profile) -> list[int]:
    query = f"SELECT x FROM {scope.table(PROFILE)} WHERE profile = {profile.number}"
    return [x for (x,) in scope.database.rows(query)]


def names_of(scope: Scope, representatives: list[int]) -> list[str]:
    """Every name of the individuals, sorted."""
    rows = scope.database.rows(
        f"""SELECT value FROM {scope.table(ALIAS)} JOIN _store.terms ON id = name
            WHERE x IN {integers(representatives)} ORDER BY value"""
    )
    return [name for (name,) in rows]
