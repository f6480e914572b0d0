"""The completeness check: which edges the reasoner has to see.

The reasoner is shown the A-box in pieces, at first one individual at a time, with every edge
between two pieces cut. These rules test each cut edge against the demands of the witnesses at its
ends. If none fails, each witness extends to a model of the whole A-box, so whatever it refutes is
not entailed, and the answer is exact. An edge that fails is mended in one of three ways:

- `absorbs`: the neighbour takes on a class, if it has a model with it that disturbs no one else;
- `hosts`: the neighbour is shown as a guest, a copy that exists for this witness only;
- `link`: the two are shown together, in one island, from then on.

The first two serve soft demands, and keep a popular neighbour from joining everyone together.
"""

from collections.abc import Iterator

from fwdchain_compilers.datalog.syntax import Count, Rule, relation, rule, variables
from fwdchain_compilers.programs.closure import ONLY, SINGLETON, SUBCLASS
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
from fwdchain_compilers.reasoning.demands import Stance

# These only grow, which is why the refinement ends.
LINK = relation("link x y")  # link(x, x) makes x an island even if it has no neighbour in it
HOSTS = relation("hosts x y")
ABSORBS = relation("absorbs x class")
SHOWN = relation("shown x property literal")
MENDS = (LINK, HOSTS, ABSORBS, SHOWN)

GAINED = relation("gained x y")  # the reasoner gave y a fact when it was shown x's unit

# Who has which outcome: by profile, unless an individual has its own; and any number besides.
BY_PROFILE = relation("by_profile profile outcome")
OWN = relation("own x outcome")
BESIDES = relation("besides x y outcome")  # y has it as a guest of x's unit
ABSORBER = relation("absorber x kind")
BY_ABSORBER = relation("by_absorber kind outcome")
OUTCOME = relation("outcome x outcome")

HAS = relation("has outcome demands")
UNIONS = relation("unions outcome union")
REASON = relation("reason outcome reason")

FLAG = relation("flag demands flag")
PUSHES = Directed("pushes demands role filler")
LIMITS = Directed("limits demands role too_many bundle")
NEEDS = Directed("needs demands need role filler count")
NEEDS_APART = Directed("needs_apart demands role")  # it needs two fillers or more
NEEDS_VALUE = relation("needs_value demands need property range count")
NEED_IN = relation("need_in demands need bundle")
RELIES = relation("relies demands need")
TIES = relation("ties demands bundle")
KEYS = relation("keys demands key")
INVITES = relation("invites demands nominal")
TOUCHES = Directed("touches demands role nominal")  # read from the nominal's side
CONTACT = relation("contact demands nominal its_demands")

IN_BUNDLE = Directed("in_bundle bundle role")
VALUE_IN_BUNDLE = relation("value_in_bundle bundle property")
IS_KEY = relation("is_key key")
FIRST_OF_KEY = Directed("first_of_key key role")
FIRST_VALUE_OF_KEY = relation("first_value_of_key key property")
FRAGILE = relation("fragile property")
WANTED = relation("wanted property")
WOVEN = relation("woven property")
HUB = relation("hub class")

DEMANDS = relation("demands x demands")
MET = relation("met x need")
MAY = relation("may x class")
STRAIN = relation("strain x y class")
CROWDED = relation("crowded x demands bundle")
TIED = relation("tied x bundle")
ANCHORED = relation("anchored x")
KEYED = relation("keyed x key")
WEAVING = relation("weaving x")

# What was shown in this round.
MEMBER = relation("member x")
HOSTED = relation("hosted x y")
RIGID = relation("rigid x")  # it may be part of the very witness that pushes, so cannot give way
PRESENT = relation("present x profile")
SHOWN_EDGE = relation("shown_edge x property y")
SHOWN_DIFFERENT = relation("shown_different set part x")
SHOWN_VALUE = relation("shown_value x property value")

FIRM, HOST, VISITING = (stance.value for stance in Stance)
IS_ANCHORED, DISTURBED, RESTLESS, WEAVES = "#anchored", "#disturbed", "#restless", "#weaves"

x, y, z, u, v, w = variables("x y z u v w")
A, B, D, E, G, K, L, N, P, R, U = variables("A B D E G K L N P R U")


def _assignment() -> Iterator[Rule]:
    yield rule("own", OUTCOME(x, U), OWN(x, U))
    yield rule("besides", OUTCOME(y, U), BESIDES(x, y, U))
    yield rule("by-absorber", OUTCOME(x, U), ABSORBER(x, P), BY_ABSORBER(P, U))
    yield rule("by-profile", OUTCOME(x, U), PROFILE(x, P), BY_PROFILE(P, U), absent=[OWN(x, w)])
    yield rule("demands", DEMANDS(x, K), OUTCOME(x, U), HAS(U, K))
    yield rule("contact", DEMANDS(y, L), DEMANDS(x, K), CONTACT(K, A, L), TYPE(y, A))

    #   x needs n fillers in B, and has n named ones that are certainly in B
    #   ────────────────────────────────────────────────────────────────────
    #          x can do without the fillers that its witness gave it
    for way in Way:
        body = DEMANDS(x, K), NEEDS[way](K, E, R, B, N), way.edge(x, R, y), TYPE(y, B)
        yield rule(f"met{way.value}", MET(x, E), *body, count=Count(y, N, per=(x, E)))
    values = ATTRIBUTE(x, P, v), WITHIN(v, D), DENOTES(v, w, u)
    need = DEMANDS(x, K), NEEDS_VALUE(K, E, P, D, N)
    yield rule("met-value", MET(x, E), *need, *values, count=Count(w, N, per=(x, E)))


def _universals() -> Iterator[Rule]:
    #   x is an A in a witness   R(x, y)   y is not certainly a B
    #   ─────────────────────────────────────────────────────────  A ⊑ ∀R.B
    #                       y must be a B too
    new = TYPE(y, B)
    for way in Way:
        edge, name = way.edge(x, R, y), way.value
        push = DEMANDS(x, K), PUSHES[way](K, R, B), edge
        yield rule(f"push{name}", LINK(x, y), *push, FLAG(K, FIRM), absent=[new])
        yield rule(f"host{name}", STRAIN(x, y, B), *push, FLAG(K, HOST), absent=[new, HOSTED(x, y)])
        yield rule(f"guest{name}", STRAIN(x, y, B), *push, FLAG(K, VISITING), absent=[new])
        back = DEMANDS(y, L), CONTACT(L, A, K), TYPE(x, A)
        yield rule(f"push-back{name}", LINK(x, y), *push, *back, absent=[new])
        touched = DEMANDS(y, L), TOUCHES[way](L, R, A), TYPE(x, A)
        yield rule(f"touch{name}", STRAIN(x, y, B), *push[:2], *touched, absent=[new])

        # Follow a firm push as far as rules can tell, or a long chain would take a round a link.
        yield rule(f"may{name}", MAY(y, B), *push, FLAG(K, FIRM), absent=[new])
        onward = MAY(x, A), ONLY[way](A, R, B), edge
        yield rule(f"may-avf{name}", MAY(y, B), *onward, absent=[new])
        yield rule(f"push-on{name}", LINK(x, y), *onward, absent=[new])
    yield rule("may-sco", MAY(x, B), MAY(x, A), SUBCLASS(A, B), absent=[TYPE(x, B)])
    yield rule("absorb", ABSORBS(y, B), STRAIN(x, y, B), absent=[RIGID(y)])
    yield rule("own-neighbour", LINK(x, x), STRAIN(x, x, B))
    yield rule("resist", LINK(x, y), STRAIN(x, y, B), RIGID(y))


def _counting() -> Iterator[Rule]:
    yield rule("tied", CROWDED(x, K, G), DEMANDS(x, K), TIES(K, G))
    yield rule("unmet", CROWDED(x, K, G), DEMANDS(x, K), NEED_IN(K, E, G), absent=[MET(x, E)])
    for stance in (FIRM, VISITING):
        yield rule(f"tied{stance}", TIED(x, G), CROWDED(x, K, G), FLAG(K, stance))
    for way in Way:
        edge, name = way.edge(x, R, y), way.value
        limit = DEMANDS(x, K), LIMITS[way](K, R, N, G), edge
        yield rule(f"too-many{name}", CROWDED(x, K, G), *limit, count=Count(y, N, per=(x, K, G, R)))
        counted = IN_BUNDLE[way](G, R), edge
        yield rule(f"counted{name}", LINK(x, y), TIED(x, G), *counted)
        yield rule(f"invited{name}", HOSTS(x, y), CROWDED(x, K, G), FLAG(K, HOST), *counted)
        apart = DEMANDS(x, K), NEEDS_APART[way](K, R), edge
        yield rule(f"apart{name}", LINK(x, y), *apart, DEMANDS(y, L), FLAG(L, DISTURBED))
    value = VALUE_IN_BUNDLE(G, P), ATTRIBUTE(x, P, v)
    yield rule("counted-value", SHOWN(x, P, v), CROWDED(x, K, G), *value)
    yield rule("key-value", SHOWN(x, P, v), TIED(x, G), *value)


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
        moved = DEMANDS(y, K), FLAG(K, DISTURBED), way.edge(x, R, y), IN_BUNDLE[way](G, R)
        yield rule(f"key-moved{way.value}", KEYED(x, G), *moved, IS_KEY(G))


def _nominals() -> Iterator[Rule]:
    yield rule("anchored", ANCHORED(x), DEMANDS(x, K), FLAG(K, IS_ANCHORED))
    yield rule("relies", ANCHORED(x), DEMANDS(x, K), RELIES(K, E), absent=[MET(x, E)])
    yield rule("busy", ANCHORED(x), DEMANDS(x, K), CONTACT(K, A, L), TYPE(y, A), MEMBER(y))
    yield rule("invites", HOSTS(x, y), DEMANDS(x, K), INVITES(K, A), TYPE(y, A))
    yield rule("to-hub", LINK(x, y), ANCHORED(x), HUB(A), TYPE(y, A))
    yield rule("hub", LINK(z, y), ANCHORED(z), HUB(A), TYPE(z, A), SINGLETON(B), TYPE(y, B))
    yield rule("hub-too", ANCHORED(y), ANCHORED(x), HUB(A), TYPE(y, A))
    for way in Way:
        nominal = way.edge(x, R, y), TYPE(y, A), SINGLETON(A)
        yield rule(f"to-nominal{way.value}", LINK(x, y), ANCHORED(x), *nominal)


def _merges() -> Iterator[Rule]:
    for way in Way:
        edge, name = way.edge(x, R, y), way.value
        yield rule(
            f"fragile{name}", LINK(x, y), DEMANDS(x, K), FLAG(K, DISTURBED), edge, FRAGILE(R)
        )
        yield rule(f"by-cases{name}", LINK(x, y), DEMANDS(x, K), FLAG(K, RESTLESS), edge, WANTED(R))
        yield rule(f"weave{name}", LINK(x, y), WEAVING(x), edge, WOVEN(R))
        yield rule(f"weave-on{name}", WEAVING(y), WEAVING(x), edge, WOVEN(R))
    yield rule("weaves", WEAVING(x), DEMANDS(x, K), FLAG(K, WEAVES))


LINKING = (
    rule("link", LINK(y, x), LINK(x, y)),
    rule("shown", LINK(x, x), SHOWN(x, P, v)),
    rule("own-guest", LINK(x, x), HOSTS(x, x)),
    rule("no-guest", LINK(x, y), HOSTS(x, y), LINK(y, z)),  # an island cannot spare a member
    rule("doubt", LINK(x, x), DOUBT(x, E)),
)

CHECK = (
    tuple(_assignment()),
    (*_universals(), *_counting(), *_keys(), *_nominals(), *_merges(), *LINKING),
)
"""Two strata, since the second negates `met`."""

STANDING = (
    rule("member", MEMBER(x), LINK(x, y)),
    rule("hosted", HOSTED(x, y), HOSTS(x, y)),
    rule("rigid-member", RIGID(x), MEMBER(x)),
    rule("rigid-guest", RIGID(y), HOSTS(x, y)),
    rule("rigid-nominal", RIGID(x), SINGLETON(A), TYPE(x, A)),
)

CONTENTS = (
    rule("present", PRESENT(x, P), MEMBER(x), PROFILE(x, P)),
    rule("present-host", PRESENT(x, P), HOSTS(x, y), PROFILE(x, P)),
    rule("present-guest", PRESENT(y, P), HOSTS(x, y), PROFILE(y, P)),
    rule("edge", SHOWN_EDGE(x, R, y), LINK(x, y), EDGE(x, R, y)),
    rule("edge-to-guest", SHOWN_EDGE(x, R, y), HOSTS(x, y), EDGE(x, R, y)),
    rule("edge-to-host", SHOWN_EDGE(y, R, x), HOSTS(x, y), EDGE(y, R, x)),
    rule("loop", SHOWN_EDGE(x, R, x), PRESENT(x, P), EDGE(x, R, x)),
    rule("different", SHOWN_DIFFERENT(u, w, x), PRESENT(x, P), DIFFERENT(u, w, v, x)),
    rule("value", SHOWN_VALUE(x, P, w), SHOWN(x, P, v), DENOTES(v, w, N)),
)
"""What the reasoner is to be shown."""

CONCLUSIONS = (
    rule("disjunction", DISJUNCTION(x, A), OUTCOME(x, U), UNIONS(U, A)),
    rule("doubt", DOUBT(x, E), OUTCOME(x, U), REASON(U, E)),
)
"""What is recorded once the check passes."""

SCRATCH = (
    *(BY_PROFILE, OWN, BESIDES, BY_ABSORBER, OUTCOME, HAS, UNIONS, REASON),
    *(FLAG, NEEDS_VALUE, NEED_IN, RELIES, TIES, KEYS, INVITES, CONTACT),
    *(table[way] for table in (PUSHES, TOUCHES, LIMITS, NEEDS, NEEDS_APART) for way in Way),
    *(DEMANDS, MET, MAY, STRAIN, CROWDED, TIED, ANCHORED, KEYED, WEAVING),
)
"""What holds for one round of the check only."""
