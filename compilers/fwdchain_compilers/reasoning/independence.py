"""Which classes can stand together in a minimal disjunction.

An individual that faces k unrelated choices has 2^k kinds of model, and proving that it has only
k disjunctions would take them all. Choices whose consequences never meet in a clause can be made
one by one, so the classes that depend on them are searched apart.
"""

from collections.abc import Mapping
from typing import NamedTuple

from fwdchain_compilers.graphs import components, reachable, successors
from fwdchain_compilers.normal import clauses as cl
from fwdchain_compilers.normal.clauses import Clause, NormalForm
from fwdchain_compilers.owl.axioms import (
    DisjointProperties,
    DisjointRoles,
    SubPropertyOf,
    SubRoleOf,
)
from fwdchain_compilers.owl.vocabulary import THING

_ANYTHING = "#anything"  # what a merge of two individuals can change


class _Flow(NamedTuple):
    """The classes and properties that a clause reads and writes. New individuals write THING."""

    reads: tuple[str, ...]
    writes: tuple[str, ...]
    chooses: bool = False


def independent_groups(form: NormalForm, names: frozenset[str]) -> tuple[frozenset[str], ...]:
    """Disjoint sets of the names, such that each minimal disjunction of two or more is in one."""
    flows = {clause: _flow(clause) for clause in form.clauses}
    readers = successors((name, clause) for clause, flow in flows.items() for name in flow.reads)
    told = successors(
        (flows[clause].reads[0], clause.head[0])
        for clause in form.of(cl.Implication)
        if len(clause.body) <= 1 and len(clause.head) == 1
    )
    meetings: list[tuple[Clause | str, Clause | str]] = []
    for choice, flow in flows.items():
        if flow.chooses:
            given = reachable(told, flow.reads) if isinstance(choice, cl.Implication) else set()
            affected = _consequences(flow.writes, given, flows, readers)
            if _ANYTHING in affected:
                return (names,)
            meetings += [(choice, name) for name in affected]
            meetings += [(choice, clause) for name in affected for clause in readers.get(name, ())]
    groups = (names.intersection(component) for component in components(meetings))
    return tuple(sorted((group for group in groups if len(group) > 1), key=min))


def _consequences(
    options: tuple[str, ...],
    given: set[str],
    flows: Mapping[Clause, _Flow],
    readers: Mapping[str, list[Clause]],
) -> set[str]:
    """The names that can gain instances by a choice.

    The individual that chooses has the `given` classes already, so they stop the flow there, though
    not at its neighbours.
    """
    pending = [(name, True) for name in options if name not in given]
    seen = set(pending)
    while pending:
        name, at_home = pending.pop()
        for clause in readers.get(name, ()):
            stays = at_home and isinstance(clause, cl.Implication)
            for written in flows[clause].writes:
                if (written, stays) not in seen and not (stays and written in given):
                    seen.add((written, stays))
                    pending.append((written, stays))
    return {name for name, _ in seen}


def _flow(clause: Clause) -> _Flow:
    match clause:
        case cl.Implication(body, head):
            return _Flow(body or (THING,), head, chooses=len(head) > 1)
        case cl.Universal(guard, role, filler):
            return _Flow(_on_edges(guard, role.iri), (filler,))
        case cl.Hint():
            return _Flow((), ())
        case cl.Minimum(guard, _, role, filler):
            return _Flow((guard,), (role.iri, filler, THING))
        case cl.Maximum(guard, count, role, filler):
            return _Flow(_on_edges(guard, role.iri, filler), (_ANYTHING,), chooses=count > 1)
        case cl.Loop(guard, property):
            return _Flow((guard,), (property,))
        case cl.OnLoop(property, head) | cl.OnValue(property, _, head):
            return _Flow((property,), (head,))
        case cl.Singleton(name):
            return _Flow((name,), (_ANYTHING,))
        case cl.DataMinimum(guard, _, property):  # which value it is, is a choice
            return _Flow((guard,), (property,), chooses=True)
        case cl.DataMaximum(guard, _, property):
            return _Flow(_on_edges(guard, property), (property,))
        case cl.Key(guard, roles, properties):
            return _Flow(_on_edges(guard, *(r.iri for r in roles), *properties), (_ANYTHING,))
        case SubRoleOf(chain, role):
            return _Flow(tuple(step.iri for step in chain), (role.iri,))
        case DisjointRoles(first, second):
            return _Flow((first.iri, second.iri), ())
        case SubPropertyOf(subproperty, superproperty):
            return _Flow((subproperty,), (superproperty,))
        case DisjointProperties():
            return _Flow((clause.first, clause.second), ())


def _on_edges(*names: str) -> tuple[str, ...]:
    """A clause that needs an edge meets a new individual only through that edge's property."""
    return tuple(name for name in names if name != THING)
