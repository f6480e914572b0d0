"""The A-box as the reasoner gets to see it: profiles, islands and guests."""

from collections.abc import Iterable
from dataclasses import dataclass

from fwdchain_compilers.datalog.syntax import Relation
from fwdchain_compilers.graphs import successors
from fwdchain_compilers.owl.expressions import Literal
from fwdchain_compilers.programs import check, existentials
from fwdchain_compilers.programs.facts import ALIAS, CLASH, DOUBT, PROFILE, TYPE
from fwdchain_compilers.reasoning.reasoner import Edge
from fwdchain_compilers.reasoning.shapes import Island, Unit, units
from fwdchain_storage.database import integers
from fwdchain_storage.fixpoint import Fixpoint
from fwdchain_storage.tables import Scope

Profiles = dict[int, frozenset[str]]


@dataclass(frozen=True)
class Absorber:
    """The individuals of one profile that must make room for the same classes."""

    number: int
    profile: int
    pushed: frozenset[str]


def find_profiles(scope: Scope) -> Profiles:
    """Group the individuals by their sets of classes, and record that in `profile`."""
    rows = f"SELECT x, 0 AS key, class FROM {scope.table(TYPE)}"
    return {number: classes for number, _, classes in _group(scope, rows, PROFILE)}


def find_wanting(scope: Scope) -> dict[int, list[str]]:
    """Each profile's classes with an existential that some holder has no named filler for."""
    for stratum in existentials.STRATA:
        Fixpoint(scope, stratum).run()
    rows = scope.rows(existentials.WANTING)
    scope.clear([existentials.FILLED, existentials.WANTING])
    names = scope.terms.names(guard for _, guard in rows)
    return successors((profile, names[guard]) for profile, guard in rows)


def find_absorbers(scope: Scope) -> list[Absorber]:
    """Call it after `find_units`, which says who is rigid."""
    if not scope.has_rows(check.ABSORBS):
        return []
    rows = f"""SELECT x, profile AS key, class FROM {scope.table(check.ABSORBS)}
               JOIN {scope.table(PROFILE)} USING (x)
               ANTI JOIN {scope.table(check.RIGID)} USING (x)"""
    return [Absorber(*row) for row in _group(scope, rows, check.ABSORBER)]


def _group(scope: Scope, rows: str, into: Relation) -> list[tuple[int, int, frozenset[str]]]:
    """A set of classes is known by the XOR of their 128-bit hashes, which spills as no list can."""
    database = scope.database
    hashes = f"SELECT class, md5_number(class::VARCHAR) AS hash FROM ({rows}) GROUP BY class"
    database.execute(
        f"""CREATE OR REPLACE TEMP TABLE hashed AS SELECT x, key, bit_xor(hash) AS hash
            FROM ({rows}) JOIN ({hashes}) USING (class) GROUP BY x, key;
            CREATE OR REPLACE TEMP TABLE kinds AS SELECT row_number() OVER () AS number, *
            FROM (SELECT key, hash, min(x) AS example FROM hashed GROUP BY key, hash)"""
    )
    scope.clear([into])
    members = "SELECT x, number FROM hashed JOIN kinds USING (key, hash)"
    scope.add_selected(into, members, distinct=True)
    kinds = database.rows(
        f"""SELECT number, kinds.key, list(class) FROM kinds JOIN ({rows}) ON x = example
            GROUP BY ALL ORDER BY number"""
    )
    database.execute("DROP TABLE hashed; DROP TABLE kinds")
    names = scope.terms.names(each for _, _, classes in kinds for each in classes)
    return [(number, key, frozenset(names[each] for each in ids)) for number, key, ids in kinds]


def find_units(scope: Scope, profiles: Profiles) -> list[Unit]:
    Fixpoint(scope, check.LINKING).run()
    scope.clear(rule.head.relation for rule in check.CONTENTS)
    Fixpoint(scope, check.CONTENTS).run()
    edges, values = scope.rows(check.SHOWN_EDGE), scope.rows(check.SHOWN_VALUE)
    names = scope.terms.names(property for _, property, _ in (*edges, *values))
    literals = scope.terms.lookup(value for _, _, value in values)
    whole = Island(
        classes={x: profiles[number] for x, number in scope.rows(check.PRESENT)},
        edges=[Edge(x, names[property], y) for x, property, y in edges],
        different=list(successors(_pairs(scope, check.SHOWN_DIFFERENT)).values()),
        values=[(x, names[p], v) for x, p, n in values if isinstance(v := literals[n], Literal)],
    )
    return list(units(whole, _pairs(scope, check.LINK), _pairs(scope, check.HOSTS)))


def _pairs(scope: Scope, relation: Relation) -> list[tuple[int, int]]:
    return sorted((first, second) for first, second in scope.rows(relation))


def doubts(scope: Scope) -> dict[int, str]:
    rows = scope.rows(DOUBT)
    reasons = scope.terms.names(reason for _, reason in rows)
    return {x: reasons[reason] for x, reason in rows}


def doubt_reasons(scope: Scope) -> list[str]:
    rows = scope.database.rows(f"SELECT DISTINCT reason FROM {scope.table(DOUBT)}")
    return list(scope.terms.names(reason for (reason,) in rows).values())


def clashes(scope: Scope) -> dict[str, list[int]]:
    """The individuals for which a rule found a contradiction, by its reason."""
    rows = scope.rows(CLASH)
    reasons = scope.terms.names(reason for _, reason in rows)
    return successors((reasons[reason], x) for x, reason in rows)


def holders(scope: Scope, grouping: Relation, number: int) -> list[int]:
    """The individuals of one profile, or of one kind of absorber."""
    query = f'SELECT x FROM {scope.table(grouping)} WHERE "{grouping.columns[1]}" = {number}'
    return [x for (x,) in scope.database.rows(query)]


def names_of(scope: Scope, representatives: Iterable[int]) -> dict[int, list[str]]:
    """Every name of each individual, sorted."""
    rows = scope.database.rows(
        f"""SELECT x, value FROM {scope.table(ALIAS)} JOIN _store.terms ON id = name
            WHERE x IN {integers(representatives)} ORDER BY value"""
    )
    return successors((x, name) for x, name in rows)
