"""Which classes are empty, as far as the Horn clauses tell, and which axioms make them so.

This is consequence-based reasoning (Kazakov, IJCAI 2009). A *context* stands for any instance of
some classes, and collects what follows for it. An existential leads to the context of its filler
and of all that the universals add, so contexts are shared, and all classes are tested at once.

Every other kind of clause is ignored. A class whose contexts meet none of those is settled either
way: they unfold into a model of it.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import TypeAlias

from fwdchain_compilers.graphs import reachable, successors
from fwdchain_compilers.normal import clauses as cl
from fwdchain_compilers.owl.axioms import Axiom, DisjointRoles
from fwdchain_compilers.owl.expressions import Role
from fwdchain_compilers.owl.vocabulary import NOTHING, THING

MOST_CONTEXTS = 500_000

Profile: TypeAlias = frozenset[str]


@dataclass(eq=False, slots=True)
class _Context:
    reasons: dict[str, "_Reason | None"] = field(default_factory=dict)  # None for its own classes
    needs: list[cl.Minimum] = field(default_factory=list)
    universals: list[cl.Universal] = field(default_factory=list)
    choices: list[cl.Implication] = field(default_factory=list)
    fillers: dict[cl.Minimum, "_Context"] = field(default_factory=dict)
    callers: list["_Call"] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class _Call:
    """An edge into a context, with the universals that gave the context its classes."""

    caller: _Context
    need: cl.Minimum
    pushed: tuple[cl.Universal, ...]


_Reason: TypeAlias = cl.Implication | tuple[_Call, _Context, cl.Universal | None]
"""A clause at the context itself; or what came back from a filler, which is ⊥ if no universal."""


class Saturation:
    def __init__(self, form: cl.NormalForm) -> None:
        self._form = form
        self._above = cache(form.roles.above)
        self._implications = successors(
            (name, clause) for clause in form.of(cl.Implication) for name in clause.body or [THING]
        )
        self._universals = successors((c.guard, c) for c in form.of(cl.Universal))
        self._needs = successors((c.guard, c) for c in form.of(cl.Minimum))
        self._limits = successors((c.guard, c) for c in form.of(cl.Maximum))
        self._fragile = {role.iri for c in form.of(DisjointRoles) for role in (c.first, c.second)}
        self._unread = {clause.name for clause in form.of(cl.Singleton)}
        self._unread.update(clause.guard for clause in form.of(cl.Loop))
        self._unread.update(clause.guard for clause in form.of(cl.DataMinimum))
        self._contexts: dict[Profile, _Context] = {}
        self._pending: list[tuple[_Context, str]] = []
        self._unmet: dict[_Context, None] = {}  # whose existentials must be looked at again

    def decide(self, profiles: Iterable[Profile]) -> dict[Profile, bool]:
        """Whether each can have an instance. Those that it cannot tell are left out."""
        if self._fits_in_a_point:
            return {profile: NOTHING not in profile for profile in profiles}
        roots = {profile: self._root(profile) for profile in profiles}
        while self._pending or (self._unmet and len(self._contexts) < MOST_CONTEXTS):
            if self._pending:
                self._apply(*self._pending.pop())
            else:
                self._meet(self._unmet.popitem()[0])
        alive = [each for each in self._contexts.values() if NOTHING not in each.reasons]
        callers = successors((filler, each) for each in alive for filler in each.fillers.values())
        doubtful = reachable(callers, filter(self._is_open, alive))
        return {p: NOTHING not in root.reasons for p, root in roots.items() if root not in doubtful}

    def generality(self, profile: Profile) -> int:
        """The fewer classes follow from it, the higher it stands."""
        return -len(self._root(profile).reasons)

    def support(self, profile: Profile) -> set[Axiom]:
        """Axioms that leave it no instance, given the role axioms; none if it was not refuted."""
        root = self._root(profile)
        pending = [(root, NOTHING)] if NOTHING in root.reasons else []
        seen, used = set(pending), set[cl.Clause]()
        while pending:
            context, name = pending.pop()
            premises: list[tuple[_Context, str]] = []
            match context.reasons[name]:
                case cl.Implication(body) as clause:
                    used.add(clause)
                    premises = [(context, each) for each in body]
                case (call, filler, back):
                    used.update([call.need, *call.pushed], [back] if back else [])
                    premises = [(filler, back.guard if back else NOTHING)]
                    guards = (call.need.guard, *(each.guard for each in call.pushed))
                    premises += ((context, guard) for guard in guards)
            pending += set(premises) - seen
            seen.update(premises)
        return {axiom for clause in used if (axiom := self._form.clauses[clause])}

    @cached_property
    def _fits_in_a_point(self) -> bool:
        """Whether nothing forbids one individual to have every class, and every edge to itself."""
        form = self._form
        exceeded = {clause.exceeded for clause in form.of(cl.Maximum)}
        return (
            not any(form.of(shape) for shape in (cl.Singleton, cl.DataMinimum, DisjointRoles))
            and all(c.head or not exceeded.isdisjoint(c.body) for c in form.of(cl.Implication))
            and all(c.count == 1 for c in form.of(cl.Minimum))
            and all(c.filler != NOTHING for c in form.of(cl.Universal))
            and all(c.head != NOTHING for c in form.of(cl.OnLoop))
        )

    def _root(self, profile: Profile) -> _Context:
        return self._context(profile | {THING})

    def _context(self, classes: Profile) -> _Context:
        if classes not in self._contexts:
            self._contexts[classes] = context = _Context()
            for name in sorted(classes):
                self._add(context, name, None)
        return self._contexts[classes]

    def _add(self, context: _Context, name: str, reason: _Reason | None) -> None:
        if name not in context.reasons and NOTHING not in context.reasons:
            context.reasons[name] = reason
            self._pending.append((context, name))

    def _apply(self, context: _Context, name: str) -> None:
        known = context.reasons
        if NOTHING in known:
            for call in context.callers if name == NOTHING else ():
                self._add(call.caller, NOTHING, (call, context, None))
            return
        for clause in self._implications.get(name, ()):
            if len(clause.body) < 2 or all(each in known for each in clause.body):
                if len(clause.head) > 1:
                    context.choices.append(clause)
                else:
                    self._add(context, clause.head[0] if clause.head else NOTHING, clause)
        for universal in self._universals.get(name, ()):
            context.universals.append(universal)
            for call in context.callers:
                self._send_back(call, context, universal)
        context.needs += self._needs.get(name, ())
        if context.needs and (name in self._needs or name in self._universals):
            self._unmet[context] = None

    def _meet(self, context: _Context) -> None:
        for need in context.needs if NOTHING not in context.reasons else ():
            roles = self._above(need.role)
            pushed = tuple(each for each in context.universals if each.role in roles)
            filler = self._context(frozenset([THING, need.filler, *(u.filler for u in pushed)]))
            if context.fillers.get(need) is not filler:
                context.fillers[need] = filler
                filler.callers.append(call := _Call(context, need, pushed))
                if NOTHING in filler.reasons:
                    self._add(context, NOTHING, (call, filler, None))
                for universal in filler.universals:
                    self._send_back(call, filler, universal)

    def _send_back(self, call: _Call, filler: _Context, universal: cl.Universal) -> None:
        if universal.role in self._above(~call.need.role):
            self._add(call.caller, universal.filler, (call, filler, universal))

    def _is_open(self, context: _Context) -> bool:
        """Whether a clause that was ignored could be violated at the context."""
        known = context.reasons.keys()
        if context in self._unmet or not known.isdisjoint(self._unread):
            return True
        if any(known.isdisjoint(choice.head) for choice in context.choices):
            return True
        if self._fragile and any(
            role.iri in self._fragile for need in context.needs for role in self._above(need.role)
        ):
            return True
        limits = (limit for name in known & self._limits.keys() for limit in self._limits[name])
        return any(self._neighbours(context, limit.role) > limit.count for limit in limits)

    def _neighbours(self, context: _Context, role: Role) -> int:
        has_parent = any(role in self._above(~call.need.role) for call in context.callers)
        return has_parent + sum(n.count for n in context.needs if role in self._above(n.role))
