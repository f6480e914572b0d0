"""Saying what is wrong when a knowledge base has no model."""

from collections.abc import Iterable

from fwdchain.errors import Conflict, InconsistentError
from fwdchain_compilers.graphs import successors
from fwdchain_compilers.normal.clauses import Implication, NormalForm, is_fresh
from fwdchain_compilers.owl.manchester import show
from fwdchain_compilers.owl.vocabulary import NOTHING, THING
from fwdchain_storage import abstraction
from fwdchain_storage.tables import Scope


def why_impossible(classes: frozenset[str], form: NormalForm) -> str:
    """The axiom that the classes break, if one does by itself; else the classes."""
    for clause in form.of(Implication):
        if not clause.head and classes.issuperset(clause.body):
            return f"These break the axiom {form.origin(clause)}:"
    named = sorted(show(name) for name in classes - {THING, NOTHING} if not is_fresh(name))
    if not named:
        return "The axioms rule out what is stated about these:"
    return f"Nothing can be {' and '.join(named)}, with the properties of these:"


def inconsistency(scope: Scope, found: Iterable[tuple[str, list[int]]]) -> InconsistentError:
    """The error for reasons and their individuals, grouped by reason and the largest first."""
    grouped = successors((reason, x) for reason, individuals in found for x in individuals)
    conflicts = [Conflict(r, tuple(abstraction.names_of(scope, xs))) for r, xs in grouped.items()]
    conflicts.sort(key=lambda conflict: (-len(conflict.individuals), conflict.reason))
    return InconsistentError(scope.name, tuple(conflicts))
