"""The lower bound: what follows from a T-box by rules alone.

Rules carry the W3C's OWL 2 RL names where they have one. Disjoint classes have no rule: a clash
between the classes of one individual is found once per profile, not once per individual.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import product

from fwdchain_compilers.datalog.syntax import (
    Atom,
    Count,
    Program,
    Relation,
    Row,
    Rule,
    Variable,
    relation,
    rule,
    variables,
)
from fwdchain_compilers.graphs import reachable, successors
from fwdchain_compilers.normal import clauses as cl
from fwdchain_compilers.normal.clauses import NAMED, Clause, NormalForm, fresh_name
from fwdchain_compilers.normal.roles import inverted
from fwdchain_compilers.owl.axioms import (
    DisjointProperties,
    DisjointRoles,
    SubPropertyOf,
    SubRoleOf,
)
from fwdchain_compilers.owl.expressions import DataRange, Literal, Role, Values
from fwdchain_compilers.owl.vocabulary import LITERAL, THING
from fwdchain_compilers.programs.facts import (
    ATTRIBUTE,
    CLASH,
    DENOTES,
    DIFFERENT,
    EDGE,
    MENTION,
    NOTE,
    PROFILE,
    TYPE,
    WITHIN,
    Directed,
    Way,
    suffix,
)

SUBCLASS = relation("subclass sub super")
CONJUNCTION = relation("conjunction first second head")
SINGLETON = relation("singleton class")
LOOP = relation("loop guard property")
ON_LOOP = relation("on_loop property head")
RANGE = Directed("range role filler")
ONLY = Directed("only guard role filler")
HAS_VALUE = Directed("has_value guard role nominal")
FUNCTIONAL = Directed("functional role restriction")
AT_MOST_ONE = Directed("at_most_one guard role filler restriction")
AT_MOST = Directed("at_most role filler too_many exceeded")
PINNED = Directed("pinned guard subrole filler limit_guard role")
SUBROLE = Directed("subrole sub super")
TRANSITIVE = relation("transitive property")
CHAIN = Directed("chain first second property")
DISJOINT_ROLES = Directed("disjoint_roles first second reason")
SUBPROPERTY = relation("subproperty sub super")
DATA_DOMAIN = relation("data_domain property head")
ON_VALUE = relation("on_value property range head")
HAS_LITERAL = relation("has_literal guard property literal")
DATA_AT_MOST = relation("data_at_most property range too_many exceeded")
DATA_PINNED = relation("data_pinned guard subproperty limit_guard property")
DISJOINT_PROPERTIES = relation("disjoint_properties first second reason")

SOLE = relation("sole restriction x y", merging=True)
THE = relation("the class x", merging=True)

x, y, z, v, w, u = variables("x y z v w u")
A, B, C, D, E, N, P, Q, R, S, T = variables("A B C D E N P Q R S T")


def _class_rules() -> Iterator[Rule]:
    yield rule("cax-sco", TYPE(x, B), TYPE(x, A), SUBCLASS(A, B))
    yield rule("cls-int1", TYPE(x, C), TYPE(x, A), CONJUNCTION(A, B, C), TYPE(x, B))
    yield rule("cls-self1", EDGE(x, R, x), TYPE(x, A), LOOP(A, R))
    yield rule("cls-self2", TYPE(x, B), EDGE(x, R, x), ON_LOOP(R, B))
    for way in Way:
        edge = way.edge(x, R, y)
        name = "prp-rng" if way is Way.FORWARD else "prp-dom"
        yield rule(name, TYPE(y, B), edge, RANGE[way](R, B))

        #   A(x)   R(x, y)
        #   ──────────────  A ⊑ ∀R.B; read backwards, ∃R.A ⊑ B
        #        B(y)
        name = "cls-avf" if way is Way.FORWARD else "cls-svf1"
        yield rule(name, TYPE(y, B), TYPE(x, A), ONLY[way](A, R, B), edge)
        yield rule(f"cls-hv1{way.value}", edge, TYPE(x, A), HAS_VALUE[way](A, R, B), TYPE(y, B))


def _counting_rules() -> Iterator[Rule]:
    yield rule("cls-oo", THE(A, x), TYPE(x, A), SINGLETON(A))
    reason = Literal("a statement that they are different")
    twice = Count(v, 2, per=(u, w, x))
    yield rule("eq-diff", CLASH(x, reason), DIFFERENT(u, w, v, x), count=twice)
    for way in Way:
        edge = way.edge(x, R, y)
        name = "prp-fp" if way is Way.FORWARD else "prp-ifp"
        yield rule(name, SOLE(E, x, y), edge, FUNCTIONAL[way](R, E))
        limit = AT_MOST_ONE[way](A, R, B, E)
        yield rule(f"cls-maxqc3{way.value}", SOLE(E, x, y), TYPE(x, A), limit, edge, TYPE(y, B))

        #   R(x, yᵢ)   B(yᵢ)   for n + 1 individuals yᵢ that are declared different
        #   ───────────────────────────────────────────────────────────────────────
        #                              (≥n+1 R.B)(x)
        body = AT_MOST[way](R, B, N, E), edge, TYPE(y, B), DIFFERENT(u, w, v, y)
        too_many = Count(y, N, per=(x, E, u, w))
        yield rule(f"cls-minqc{way.value}", TYPE(x, E), *body, count=too_many)

    #   A(x)   C(x)   R(x, y)
    #   ─────────────────────  A ⊑ ∃S.B,  C ⊑ ≤1 R,  S ⊑ R
    #      B(y)   S(x, y)
    for ways in product(Way, Way):
        body = TYPE(x, A), PINNED[ways](A, S, B, C, R), TYPE(x, C), ways[1].edge(x, R, y)
        yield rule(f"cls-pin1{suffix(ways)}", TYPE(y, B), *body)
        yield rule(f"cls-pin2{suffix(ways)}", ways[0].edge(x, S, y), *body)


def _role_rules() -> Iterator[Rule]:
    for way in Way:
        name = "prp-spo1" if way is Way.FORWARD else "prp-inv"
        yield rule(name, way.edge(x, S, y), EDGE(x, R, y), SUBROLE[way](R, S))
        name = "prp-pdw" if way is Way.FORWARD else "prp-asyp"
        yield rule(
            name, CLASH(x, E), EDGE(x, R, y), DISJOINT_ROLES[way](R, S, E), way.edge(x, S, y)
        )

    yield rule("prp-trp", EDGE(x, R, z), TRANSITIVE(R), EDGE(x, R, y), EDGE(y, R, z))

    #   R(x, y)   S(y, z)
    #   ─────────────────  R ∘ S ⊑ T
    #        T(x, z)
    for ways in product(Way, Way):
        body = ways[0].edge(x, R, y), CHAIN[ways](R, S, T), ways[1].edge(y, S, z)
        yield rule(f"prp-spo2{suffix(ways)}", EDGE(x, T, z), *body)


def _data_rules() -> Iterator[Rule]:
    for facts in (ATTRIBUTE, NOTE, MENTION):
        yield rule(f"prp-spo1-{facts.name}", facts(x, Q, v), facts(x, P, v), SUBPROPERTY(P, Q))
    value = ATTRIBUTE(x, P, v)
    yield rule("dt-dom", TYPE(x, B), value, DATA_DOMAIN(P, B))
    yield rule("dt-svf", TYPE(x, B), value, ON_VALUE(P, D, B), WITHIN(v, D))
    yield rule("dt-hv", value, TYPE(x, A), HAS_LITERAL(A, P, v))
    yield rule("dt-pin", ATTRIBUTE(x, Q, v), TYPE(x, A), DATA_PINNED(A, Q, C, P), TYPE(x, C), value)
    body = value, DATA_AT_MOST(P, D, N, E), WITHIN(v, D), DENOTES(v, w, 1)
    yield rule("dt-minqc", TYPE(x, E), *body, count=Count(w, N, per=(x, E)))
    shared = DENOTES(v, w, N), ATTRIBUTE(x, Q, u), DENOTES(u, w, N)
    yield rule("dt-pdw", CLASH(x, E), value, DISJOINT_PROPERTIES(P, Q, E), *shared)


RULES = (*_class_rules(), *_counting_rules(), *_role_rules(), *_data_rules())

ENTAILS = relation("entails profile class")
ENTAILS_LOOP = relation("entails_loop profile property")
PROFILE_RULES = (
    rule("profile", TYPE(x, A), PROFILE(x, P), ENTAILS(P, A)),
    rule("profile-self", EDGE(x, R, x), PROFILE(x, P), ENTAILS_LOOP(P, R)),
)
"""What the reasoner found for one profile holds for every individual that has it."""


def closure_program(form: NormalForm, hierarchy: Mapping[str, Iterable[str]]) -> Program:
    """The rules, with a row for each clause that they can use and for the classified hierarchy."""
    rows = {atom: form.origin(clause) for clause in form.clauses for atom in _compile(clause, form)}
    told = [atom.terms for atom in rows if atom.relation == SUBCLASS]
    classified = [(name, above) for name, names in hierarchy.items() for above in names]
    graph = successors((str(sub), str(above)) for sub, above in [*told, *classified])
    for name in sorted(graph):
        for above in sorted(reachable(graph, [name]) - {name, THING}):
            rows.setdefault(SUBCLASS(name, above), "classification")
    return Program(closure_rules(form), tuple(Row(atom, origin) for atom, origin in rows.items()))


def closure_rules(form: NormalForm) -> tuple[Rule, ...]:
    return (*RULES, *(_key_rule(key, number, form) for number, key in enumerate(form.of(cl.Key))))


def learned_rules(learned: Mapping[frozenset[str], Iterable[str]]) -> Iterator[Rule]:
    """The rows of `entails`, spelt out as the rules that they stand for."""
    for classes in sorted(learned, key=sorted):
        body = [TYPE(x, name) for name in sorted(classes - {THING}) or [THING]]
        for name in sorted(learned[classes]):
            yield rule("profile", TYPE(x, name), *body, origin="HermiT")


def range_name(values: DataRange) -> str:
    return fresh_name("range", values)


def _compile(clause: Clause, form: NormalForm) -> Iterator[Atom]:
    match clause:
        case cl.Implication(body, (head,)):
            yield from _conjunction(body or (THING,), head)
        case cl.Universal(guard, role, filler) | cl.Hint(guard, role, filler):
            yield RANGE.row(role, filler) if guard == THING else ONLY.row(guard, role, filler)
        case cl.Minimum(guard, _, role, filler) if cl.Singleton(filler) in form.clauses:
            yield HAS_VALUE.row(guard, role, filler)
        case cl.Maximum():
            yield from _maximum(clause, form)
        case cl.Singleton(name):
            yield SINGLETON(name)
        case cl.Loop(guard, property):
            yield LOOP(guard, property)
        case cl.OnLoop(property, head):
            yield ON_LOOP(property, head)
        case SubRoleOf((sub,), role):
            for above in sorted(form.roles.above(role) - {sub}):
                yield SUBROLE.row(sub.iri, ~above if sub.inverse else above)
        case SubRoleOf((first, second), role) if {first, second} <= form.roles.equivalents(role):
            yield TRANSITIVE(role.iri)
        case SubRoleOf(_, role):
            yield from _chain(inverted(clause) if role.inverse else clause)
        case DisjointRoles(first, second):
            reason = _reason(clause, form)
            yield DISJOINT_ROLES.row(first.iri, ~second if first.inverse else second, reason)
        case SubPropertyOf(sub, above):
            yield SUBPROPERTY(sub, above)
        case DisjointProperties(first, second):
            yield DISJOINT_PROPERTIES(first, second, _reason(clause, form))
        case cl.OnValue(property, values, head) if values == LITERAL:
            yield DATA_DOMAIN(property, head)
        case cl.OnValue(property, values, head):
            yield ON_VALUE(property, range_name(values), head)
        case cl.DataMinimum(guard, _, property, Values((literal,))):
            yield HAS_LITERAL(guard, property, literal)
        case cl.DataMaximum():
            yield from _data_maximum(clause, form)


def _reason(clause: Clause, form: NormalForm) -> Literal:
    return Literal(f"the axiom {form.origin(clause)}")


def _conjunction(body: tuple[str, ...], head: str) -> Iterator[Atom]:
    if len(body) == 1:
        yield SUBCLASS(body[0], head)
        return
    so_far = body[0]
    for size in range(2, len(body) + 1):
        name = head if size == len(body) else fresh_name("and", body[:size])
        yield CONJUNCTION(so_far, body[size - 1], name)
        so_far = name


def _chain(axiom: SubRoleOf) -> Iterator[Atom]:
    so_far, steps = axiom.chain[0], axiom.chain
    for size in range(2, len(steps) + 1):
        name = axiom.role.iri if size == len(steps) else fresh_name("chain", steps[:size])
        yield CHAIN.row(so_far, steps[size - 1], name)
        so_far = Role(name)


def _maximum(limit: cl.Maximum, form: NormalForm) -> Iterator[Atom]:
    yield AT_MOST.row(limit.role, limit.filler, limit.count + 1, limit.exceeded)
    if limit.count > 1:
        return
    if limit.guard == limit.filler == THING:
        yield FUNCTIONAL.row(limit.role, limit.exceeded)
    else:
        yield AT_MOST_ONE.row(limit.guard, limit.role, limit.filler, limit.exceeded)
    if limit.filler == THING:
        below = form.roles.below(limit.role)
        for need in form.of(cl.Minimum):
            if need.role in below and (need.role, need.filler) != (limit.role, THING):
                yield PINNED.row(need.guard, need.role, need.filler, limit.guard, limit.role)


def _data_maximum(limit: cl.DataMaximum, form: NormalForm) -> Iterator[Atom]:
    yield DATA_AT_MOST(limit.property, range_name(limit.range), limit.count + 1, limit.exceeded)
    if limit.count == 1 and limit.range == LITERAL:
        for need in form.of(cl.DataMinimum):
            if limit.property in form.superproperties(need.property) - {need.property}:
                yield DATA_PINNED(need.guard, need.property, limit.guard, limit.property)


def _key_rule(key: cl.Key, number: int, form: NormalForm) -> Rule:
    """Named instances of the class that agree on every part of the key are one individual."""
    body = [TYPE(x, key.guard), TYPE(x, NAMED)]
    parts: list[Variable] = []
    steps: list[Role | str] = [*key.roles, *key.properties]
    for step in steps:
        words = "y" if isinstance(step, Role) else "value", "v", "n"
        part, literal, known = (Variable(f"{word}{len(parts)}") for word in words)
        parts.append(part)
        if isinstance(step, Role):
            body += [Way.of(step).edge(x, step.iri, part), TYPE(part, NAMED)]
        else:
            body += [ATTRIBUTE(x, step, literal), DENOTES(literal, part, known)]
    keyed = Relation(f"keyed{number}", (*(part.name for part in parts), "x"), merging=True)
    return rule(f"prp-key{number}", keyed(*parts, x), *body, origin=form.origin(key))
