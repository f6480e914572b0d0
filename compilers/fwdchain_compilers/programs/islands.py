"""The completeness check: which edges the reasoner has to see.

The reasoner is shown the A-box in pieces, at first one individual at a time, with every edge
between two pieces cut. These rules test each cut edge against the demands of the witnesses at its
ends. If none fails, witnesses of all the pieces glue into models of the whole A-box, so whatever a
witness refutes is not entailed, and the answer is exact. An edge that fails becomes a `link`, and
linked individuals are shown together, as one island, from then on.
"""

from collections.abc import Iterable, Iterator, Mapping

from fwdchain_compilers.datalog.syntax import Atom, Count, Rule, relation, rule, variables
from fwdchain_compilers.normal import clauses as cl
from fwdchain_compilers.normal.clauses import fresh_name, union_name
from fwdchain_compilers.owl.expressions import Literal
from fwdchain_compilers.programs.closure import ONLY, SINGLETON, SUBCLASS, range_name
from fwdchain_compilers.programs.facts import (
    ATTRIBUTE,
    DENOTES,
    DIFFERENT,
    DISJUNCTION,
    DOUBT,
    EDGE,
    PROFILE,
    TYPE,
    WITHIN,
    Directed,
    Way,
)
from fwdchain_compilers.reasoning.demands import Demands, Interface, Outcome

# These two only grow, which is why the refinement ends.
LINK = relation("link x y")  # link(x, x) makes x an island even if it has no neighbour in it
SHOWN = relation("shown x property literal")

# Who has which demands: an island's members one by one, and everyone else by profile.
MEMBER_DEMANDS = relation("member_demands x demands")
PROFILE_DEMANDS = relation("profile_demands profile demands")
DEMANDS = relation("demands x demands")

PUSHES = relation("pushes demands class")
LIMITS = Directed("limits demands role too_many bundle")
NEEDS = Directed("needs demands need role filler count")
NEEDS_VALUE = relation("needs_value demands need property range count")
NEED_IN = relation("need_in demands need bundle")
TIES = relation("ties demands bundle")
KEYS = relation("keys demands key")
FLAG = relation("flag demands flag")
UNIONS = relation("unions demands union")
REASON = relation("reason demands reason")

IN_BUNDLE = Directed("in_bundle bundle role")
VALUE_IN_BUNDLE = relation("value_in_bundle bundle property")
IS_KEY = relation("is_key key")
FIRST_OF_KEY = Directed("first_of_key key role")
FIRST_VALUE_OF_KEY = relation("first_value_of_key key property")
FRAGILE = relation("fragile property")
WANTED = relation("wanted property")
WOVEN = relation("woven property")
HUB = relation("hub class")

MAY = relation("may x class")
MET = relation("met x need")
TIED = relation("tied x bundle")
KEYED = relation("keyed x key")
WEAVING = relation("weaving x")

MEMBER = relation("member x profile")
ISLAND_EDGE = relation("island_edge x property y")
ISLAND_DIFFERENT = relation("island_different set x")
ISLAND_VALUE = relation("island_value x property value")

_ANCHORED, _DISTURBED, _RESTLESS, _WEAVES = "#anchored", "#disturbed", "#restless", "#weaves"

x, y, z, u, v, w = variables("x y z u v w")
A, B, D, E, G, K, N, P, R = variables("A B D E G K N P R")


def _assignment() -> Iterator[Rule]:
    yield rule("of-member", DEMANDS(x, K), MEMBER_DEMANDS(x, K))
    by_profile = PROFILE(x, P), PROFILE_DEMANDS(P, K)
    yield rule("of-profile", DEMANDS(x, K), *by_profile, absent=[MEMBER(x, P)])

    #   x needs n fillers in B, and has n named ones that are certainly in B
    #   ────────────────────────────────────────────────────────────────────
    #      x can do without the anonymous fillers that its witness gave it
    for way in Way:
        body = DEMANDS(x, K), NEEDS[way](K, E, R, B, N), way.edge(x, R, y), TYPE(y, B)
        yield rule(f"met{way.value}", MET(x, E), *body, count=Count(y, N, per=(x, E)))
    values = ATTRIBUTE(x, P, v), WITHIN(v, D), DENOTES(v, w, u)
    need = DEMANDS(x, K), NEEDS_VALUE(K, E, P, D, N)
    yield rule("met-value", MET(x, E), *need, *values, count=Count(w, N, per=(x, E)))


def _universals() -> Iterator[Rule]:
    #   x may be an A   R(x, y)   y is not certainly a B
    #   ────────────────────────────────────────────────  A ⊑ ∀R.B
    #             link(x, y)   y may be a B
    yield rule("may", MAY(x, A), DEMANDS(x, K), PUSHES(K, A))
    yield rule("may-sco", MAY(x, B), MAY(x, A), SUBCLASS(A, B), absent=[TYPE(x, B)])
    for way in Way:
        body = MAY(x, A), ONLY[way](A, R, B), way.edge(x, R, y)
        yield rule(f"push{way.value}", LINK(x, y), *body, absent=[TYPE(y, B)])
        yield rule(f"may-avf{way.value}", MAY(y, B), *body, absent=[TYPE(y, B)])


def _counting() -> Iterator[Rule]:
    yield rule("tied", TIED(x, G), DEMANDS(x, K), TIES(K, G))
    yield rule("unmet", TIED(x, G), DEMANDS(x, K), NEED_IN(K, E, G), absent=[MET(x, E)])
    for way in Way:
        edge = way.edge(x, R, y)
        crowd = Count(y, N, per=(x, G, R))
        limit = DEMANDS(x, K), LIMITS[way](K, R, N, G)
        yield rule(f"crowded{way.value}", TIED(x, G), *limit, edge, count=crowd)
        yield rule(f"counted{way.value}", LINK(x, y), TIED(x, G), IN_BUNDLE[way](G, R), edge)
    value = ATTRIBUTE(x, P, v)
    yield rule("counted-value", SHOWN(x, P, v), TIED(x, G), VALUE_IN_BUNDLE(G, P), value)
    yield rule("shown", LINK(x, x), SHOWN(x, P, v))


def _keys() -> Iterator[Rule]:
    """A key is a bundle too. Whoever shares its first part with x is x's rival."""
    yield rule("keyed", KEYED(x, G), DEMANDS(x, K), KEYS(K, G))
    yield rule("key-parts", TIED(x, G), KEYED(x, G))
    rivals = [(FIRST_OF_KEY[way](G, R), way.edge(x, R, z), way.edge(y, R, z)) for way in Way]
    shared = ATTRIBUTE(x, P, v), DENOTES(v, w, N), DENOTES(u, w, N), ATTRIBUTE(y, P, u)
    for number, body in enumerate([*rivals, (FIRST_VALUE_OF_KEY(G, P), *shared)]):
        yield rule(f"rival{number}", LINK(x, y), KEYED(x, G), *body)
        yield rule(f"rival-parts{number}", TIED(y, G), KEYED(x, G), *body)
    for way in Way:  # the key's part may itself turn out equal to another individual
        moved = DEMANDS(y, K), FLAG(K, _DISTURBED), way.edge(x, R, y), IN_BUNDLE[way](G, R)
        yield rule(f"key-moved{way.value}", KEYED(x, G), *moved, IS_KEY(G))


def _merges_and_nominals() -> Iterator[Rule]:
    anchored = DEMANDS(x, K), FLAG(K, _ANCHORED)
    yield rule("anchored", LINK(x, y), *anchored, HUB(A), TYPE(y, A))
    for way in Way:
        edge = way.edge(x, R, y)
        nominal = TYPE(y, A), SINGLETON(A)
        yield rule(f"to-nominal{way.value}", LINK(x, y), *anchored, edge, *nominal)
        disturbed = DEMANDS(x, K), FLAG(K, _DISTURBED)
        yield rule(f"fragile{way.value}", LINK(x, y), *disturbed, edge, FRAGILE(R))
        restless = DEMANDS(x, K), FLAG(K, _RESTLESS)
        yield rule(f"by-cases{way.value}", LINK(x, y), *restless, edge, WANTED(R))
        yield rule(f"weave{way.value}", LINK(x, y), WEAVING(x), edge, WOVEN(R))
        yield rule(f"weave-on{way.value}", WEAVING(y), WEAVING(x), edge, WOVEN(R))
    yield rule("weaves", WEAVING(x), DEMANDS(x, K), FLAG(K, _WEAVES))


CHECK = (tuple(_assignment()), (*_universals(), *_counting(), *_keys(), *_merges_and_nominals()))
"""Two strata, since the second negates `met`."""

SCRATCH = (
    *(MEMBER_DEMANDS, PROFILE_DEMANDS, DEMANDS, MAY, MET, TIED, KEYED, WEAVING),
    *(PUSHES, NEEDS_VALUE, NEED_IN, TIES, KEYS, FLAG, UNIONS, REASON),
    *(table[way] for table in (LIMITS, NEEDS) for way in Way),
)
"""What holds for one round of the check only."""

CONCLUSIONS = (
    rule("disjunction", DISJUNCTION(x, A), DEMANDS(x, K), UNIONS(K, A)),
    rule("doubt", DOUBT(x, E), DEMANDS(x, K), REASON(K, E)),
)
"""What is recorded once the check passes."""

SEEDS = (rule("inherited-doubt", LINK(x, x), DOUBT(x, E)),)

CONTENTS = (
    rule("member", MEMBER(x, P), LINK(x, y), PROFILE(x, P)),
    rule("member_inv", MEMBER(y, P), LINK(x, y), PROFILE(y, P)),
    rule("edge", ISLAND_EDGE(x, R, y), LINK(x, y), EDGE(x, R, y)),
    rule("edge_inv", ISLAND_EDGE(x, R, y), LINK(y, x), EDGE(x, R, y)),
    rule("loop", ISLAND_EDGE(x, R, x), MEMBER(x, P), EDGE(x, R, x)),
    rule("different", ISLAND_DIFFERENT(u, x), MEMBER(x, P), DIFFERENT(u, v, x)),
    rule("value", ISLAND_VALUE(x, P, w), SHOWN(x, P, v), DENOTES(v, w, N)),
)
"""What the islands hold."""


def interface_rows(interface: Interface) -> Iterator[Atom]:
    """The rows that depend on the T-box alone."""
    yield from (IN_BUNDLE.row(bundle, role) for role, bundle in interface.bundles.items())
    yield from (VALUE_IN_BUNDLE(bundle, name) for name, bundle in interface.data_bundles.items())
    yield from map(FRAGILE, interface.fragile)
    yield from map(WANTED, interface.wanted_roles)
    yield from map(WOVEN, interface.woven)
    yield from map(HUB, sorted(interface.nominals)[:1])
    for key in interface.form.of(cl.Key):
        name = _name(key)
        yield IS_KEY(name)
        yield from (IN_BUNDLE.row(name, role) for role in key.roles)
        yield from (VALUE_IN_BUNDLE(name, property) for property in key.properties)
        if key.properties:
            yield FIRST_VALUE_OF_KEY(name, key.properties[0])
        else:
            yield FIRST_OF_KEY.row(name, key.roles[0])


def outcome_rows(interface: Interface, numbered: Mapping[Outcome, int]) -> Iterator[Atom]:
    for outcome, number in numbered.items():
        demands = outcome.demands
        yield from (UNIONS(number, union_name(names)) for names in outcome.disjunctions)
        if outcome.doubt:
            yield REASON(number, Literal(outcome.doubt))
        yield from (PUSHES(number, name) for name in demands.pushes)
        yield from (TIES(number, bundle) for bundle in demands.ties)
        yield from (KEYS(number, _name(key)) for key in demands.keys)
        yield from (FLAG(number, flag) for flag in _flags(demands))
        for limit in demands.limits:
            yield LIMITS.row(number, limit.role, limit.count + 1, interface.bundles[limit.role])
        for need in demands.needs:
            name = _name(need)
            if isinstance(need, cl.Minimum):
                yield NEEDS.row(number, name, need.role, need.filler, need.count)
                yield NEED_IN(number, name, interface.bundles[need.role])
            else:
                yield NEEDS_VALUE(number, name, need.property, range_name(need.range), need.count)
                yield NEED_IN(number, name, interface.data_bundles[need.property])


def _flags(demands: Demands) -> Iterable[str]:
    flags = {
        _ANCHORED: demands.anchored,
        _DISTURBED: demands.disturbed,
        _RESTLESS: demands.restless,
        _WEAVES: demands.weaves,
    }
    return (flag for flag, is_set in flags.items() if is_set)


def _name(clause: cl.Clause) -> str:
    return fresh_name("clause", clause)
