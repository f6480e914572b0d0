"""What can be told from the clauses about how HermiT had best search."""

from collections.abc import Callable, Iterator, Sequence

from fwdchain_compilers.graphs import successors
from fwdchain_compilers.normal import clauses as cl
from fwdchain_compilers.owl.structure import names_in
from fwdchain_compilers.owl.vocabulary import THING


def option_ranks(clauses: Sequence[cl.Clause]) -> Callable[[str], int]:
    """How late each class should be tried as an option of a union.

    Those that create individuals come late, which keeps models small. Those that lead to a nominal
    come last, which keeps models apart from the rest of the A-box.
    """
    needs = [clause for clause in clauses if isinstance(clause, cl.Minimum)]
    told = [c for c in clauses if isinstance(c, cl.Implication) and len(c.body) == 1 and c.head]
    fillers = [cl.Implication((need.guard,), (need.filler,)) for need in needs]
    creating = _leading_to({need.guard for need in needs}, told)
    anchoring = _leading_to(_nominals(clauses), told + fillers)
    return lambda name: 2 if name in anchoring else 1 if name in creating else 0


def grows_only_trees(clauses: Sequence[cl.Clause]) -> bool:
    """Whether no successor of an anonymous individual can turn out to be a nominal.

    Then what hangs below an anonymous individual is a tree, and one that had a model always has.
    """
    nominals = _nominals(clauses)
    steps = [clause for clause in clauses if isinstance(clause, cl.Universal | cl.Minimum)]
    anywhere = {THING, *(c.head for c in clauses if isinstance(c, cl.OnLoop | cl.OnValue))}
    anonymous = (
        _possible(anywhere.union(step.filler for step in steps), clauses, nominals) - nominals
    )
    below = anywhere.union(step.filler for step in steps if step.guard in anonymous)
    return nominals.isdisjoint(_possible(below, clauses, nominals))


def _possible(given: set[str], clauses: Sequence[cl.Clause], nominals: set[str]) -> set[str]:
    """All that an individual with the given classes might be, short of what a nominal is."""
    possible = set(given)
    pending = [c for c in clauses if isinstance(c, cl.Implication) and nominals.isdisjoint(c.body)]
    readers = successors((name, clause) for clause in pending for name in clause.body)
    while pending:
        fired = (clause for clause in pending if possible.issuperset(clause.body))
        new = {name for clause in fired for name in clause.head} - possible
        possible |= new
        pending = [clause for name in new for clause in readers.get(name, ())]
    return possible


def without_value_tests(clauses: Sequence[cl.Clause]) -> Iterator[cl.Clause]:
    """Turn ∃P.D ⊑ B, where B only ever clashes with some A, into A ⊑ ∀P.¬D.

    The first makes HermiT guess for each value whether it lies in D, and it finds a wrong choice of
    A only after all those guesses. The second leaves nothing to guess.
    """
    readers = successors((name, clause) for clause in clauses for name in set(names_in(clause)))
    for clause in clauses:
        if isinstance(clause, cl.OnValue) and cl.is_fresh(clause.head):
            uses = [each for each in readers[clause.head] if each != clause]
            pairs = [
                c.body
                for c in uses
                if isinstance(c, cl.Implication) and not c.head and len(c.body) <= 2
            ]
            if uses and len(pairs) == len(uses):
                guards = (next((a for a in pair if a != clause.head), THING) for pair in pairs)
                yield from (cl.DataMaximum(a, 0, clause.property, clause.range, "") for a in guards)
                continue
        yield clause


def _nominals(clauses: Sequence[cl.Clause]) -> set[str]:
    return {clause.name for clause in clauses if isinstance(clause, cl.Singleton)}


def _leading_to(goals: set[str], clauses: list[cl.Implication]) -> set[str]:
    """The goals, and the classes that cannot avoid them whichever option they take."""
    by_head = successors((name, clause) for clause in clauses for name in clause.head)
    found, pending = set(goals), list(goals)
    while pending:
        for clause in by_head.get(pending.pop(), ()):
            if found.issuperset(clause.head) and clause.body[0] not in found:
                found.add(clause.body[0])
                pending.append(clause.body[0])
    return found
