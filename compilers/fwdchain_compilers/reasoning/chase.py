"""The verdicts on profiles that involve no choice, which are not worth starting a reasoner for.

The chase applies only the Horn implications, the universals and the existentials, so all that it
derives is entailed. What it builds unravels into a tree. If that tree happens to satisfy the other
clauses too, it is a model, and so nothing else is entailed.
"""

from collections.abc import Collection, Iterable
from functools import cache
from typing import TypeAlias, assert_never

from fwdchain_compilers.graphs import successors
from fwdchain_compilers.normal import clauses as cl
from fwdchain_compilers.normal.roles import RoleBox
from fwdchain_compilers.owl import axioms as ax
from fwdchain_compilers.owl.expressions import Role
from fwdchain_compilers.owl.vocabulary import NOTHING, THING
from fwdchain_compilers.reasoning.reasoner import GUEST, Edge, Fact, Member, Model
from fwdchain_compilers.reasoning.verdict import Question, Verdict

_MOST_WORK = 100_000  # classes looked at, for one tree

_Context: TypeAlias = tuple[Role | None, frozenset[str]]
"""All the individuals that have this role to their parent, and start with these classes."""


class Chase:
    def __init__(self, clauses: Collection[cl.Clause]) -> None:
        self._rules: dict[str, list[cl.Implication]] = {}  # under each class of the body
        self._needs: dict[str, list[cl.Minimum]] = {}
        self._checks: dict[str, list[cl.Implication | cl.Maximum]] = {}
        self._universals: dict[Role, list[cl.Universal]] = {}
        self._disjoint: list[set[Role]] = []
        self._beyond = {NOTHING}  # the classes that no individual of a plain tree can have
        for clause in clauses:
            self._index(clause)
        inclusions = (c for c in clauses if isinstance(c, ax.SubRoleOf) and len(c.chain) == 1)
        self._above = cache(RoleBox(inclusions).above)
        self._fillers = cache(self._find_fillers)

    def verdict(self, classes: frozenset[str], question: Question) -> Verdict | None:
        """The verdict on one individual with these classes, or None if it takes a reasoner."""
        if (label := self._chase(classes)) is None:
            return None
        entailed: set[Fact] = {Member(0, n) for n in label - classes - {THING, cl.GIVEN, cl.NAMED}}
        for property, probe in question.probes:
            if property in question.winding and GUEST not in classes:
                if (marked := self._chase(classes | {probe})) is None:
                    return None
                if cl.REACHED in marked:
                    entailed.add(Edge(0, property, 0))
        return Verdict(True, frozenset(entailed), witnesses=(Model(frozenset()),))

    def _index(self, clause: cl.Clause) -> None:
        match clause:
            case cl.Implication(body, (_,)):
                for name in body or (THING,):
                    self._rules.setdefault(name, []).append(clause)
            case cl.Implication(body):
                self._checks.setdefault(body[0] if body else THING, []).append(clause)
            case cl.Maximum(guard):
                self._checks.setdefault(guard, []).append(clause)
            case cl.Minimum(guard):
                self._needs.setdefault(guard, []).append(clause)
            case cl.Universal(_, role):
                self._universals.setdefault(role, []).append(clause)
            case ax.DisjointRoles(first, second):
                self._disjoint += [{first, second}, {~first, ~second}]
            case cl.Singleton(name) | cl.Loop(name) | cl.DataMinimum(name):
                self._beyond.add(name)  # as for any `Reasoner`, a nominal counts only once reached
            case cl.OnValue() | cl.DataMaximum() | ax.SubPropertyOf() | ax.DisjointProperties():
                pass  # the tree has no data values
            case cl.OnLoop() | cl.Key():
                pass  # nor a loop, nor a second named individual
            case cl.Hint() | ax.SubRoleOf():
                pass  # the universals and the role hierarchy say as much
            case _:
                assert_never(clause)

    def _chase(self, classes: frozenset[str]) -> set[str] | None:
        """All the classes of the root, if the tree is a model.

        A context's label follows from its own start, so any number of parents can share it. A
        parent that comes to push more down does not add to that label, but takes another child.
        """
        root: _Context = None, classes | {THING, cl.GIVEN}
        labels = {root: self._closed(set(), root[1])}
        parents: dict[_Context, set[_Context]] = {root: set()}
        pending, work = {root}, 0
        while pending:
            context = pending.pop()
            label, pulled = labels[context], set[str]()
            for need in self._needs_of(label):
                back, start = ~need.role, {THING, need.filler, *self._across(need.role, label)}
                if (child := (back, frozenset(start))) not in labels:
                    labels[child], parents[child] = self._closed(set(), start), set()
                    pending.add(child)
                parents[child].add(context)
                pulled.update(self._across(back, labels[child]))
                if (work := work + len(label) + len(labels[child])) > _MOST_WORK:
                    return None
            if not pulled <= label:
                labels[context] = self._closed(label, pulled)
                pending |= {context, *parents[context]}
        is_model = all(self._holds(back, label) for (back, _), label in labels.items())
        return labels[root] if is_model else None

    def _closed(self, closed: set[str], more: Iterable[str]) -> set[str]:
        label = closed.union(more)
        pending = list(label - closed)
        while pending:
            for rule in self._rules.get(pending.pop(), ()):
                if rule.head[0] not in label and label.issuperset(rule.body):
                    label.add(rule.head[0])
                    pending.append(rule.head[0])
        return label

    def _holds(self, back: Role | None, label: set[str]) -> bool:
        """Whether the clauses that were not applied hold at an individual all the same."""
        if back and any(pair <= self._above(back) for pair in self._disjoint):
            return False
        for check in (each for name in label for each in self._checks.get(name, ())):
            if isinstance(check, cl.Maximum):
                edges = [(back, 1), *((need.role, need.count) for need in self._needs_of(label))]
                if sum(n for r, n in edges if r and check.role in self._above(r)) > check.count:
                    return False
            elif label.issuperset(check.body) and label.isdisjoint(check.head):
                return False
        return label.isdisjoint(self._beyond)

    def _needs_of(self, label: set[str]) -> list[cl.Minimum]:
        return [need for name in label for need in self._needs.get(name, ())]

    def _across(self, role: Role, label: set[str]) -> list[str]:
        """What an individual's universals give to the far end of such an edge."""
        fillers = self._fillers(role)
        return [name for guard in fillers.keys() & label for name in fillers[guard]]

    def _find_fillers(self, role: Role) -> dict[str, list[str]]:
        universals = (c for above in self._above(role) for c in self._universals.get(above, ()))
        return successors((c.guard, c.filler) for c in universals)
