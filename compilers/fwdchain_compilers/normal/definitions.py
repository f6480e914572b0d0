"""Definitions that nothing else depends on.

Half of A ≡ C says that whatever is a C is an A, and that is often a choice for every individual of
a model. If no other axiom looks at A, the choice need not be made for anonymous individuals: any
model can be put right afterwards, by taking A to be C there. That is lazy unfolding, which HermiT
does not do, and without it a few such definitions make its models huge.
"""

from collections.abc import Collection, Iterator
from graphlib import CycleError, TopologicalSorter

from fwdchain_compilers.graphs import reachable
from fwdchain_compilers.normal.clauses import is_fresh
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.axioms import Axiom, SubClassOf
from fwdchain_compilers.owl.structure import names_in
from fwdchain_compilers.owl.vocabulary import NOTHING, THING


def lazy_definitions(axioms: Collection[Axiom]) -> set[SubClassOf]:
    """The halves C ⊑ A that anonymous individuals can do without."""
    inclusions = {axiom for axiom in axioms if isinstance(axiom, SubClassOf)}
    definitions: dict[str, ex.Expression] = {}
    used = {THING, NOTHING}
    for axiom in axioms:
        match axiom:
            case SubClassOf(str(name), body) if _defines(name, body, inclusions):
                used.update(_below_the_top(body))
                if definitions.setdefault(name, body) != body:
                    used.update([name], names_in(body))
            case SubClassOf(body, str(name)) if _defines(name, body, inclusions):
                pass
            case SubClassOf(str(name), other) | SubClassOf(other, str(name)) if is_fresh(name):
                used.update(_below_the_top(other))  # only ever about a named individual
            case _:
                used.update(names_in(axiom))
    needs = {name: set(names_in(body)) for name, body in definitions.items()}
    while True:
        eager = reachable(needs, used)
        try:
            TopologicalSorter({name: needs[name] for name in needs.keys() - eager}).prepare()
        except CycleError as error:
            used.update(error.args[1])
        else:
            return {SubClassOf(definitions[name], name) for name in definitions.keys() - eager}


def _defines(name: str, body: ex.Expression, inclusions: set[SubClassOf]) -> bool:
    return (
        not isinstance(body, str) and {SubClassOf(name, body), SubClassOf(body, name)} <= inclusions
    )


def _below_the_top(expression: ex.Expression) -> Iterator[str]:
    """The names that it says something about at another individual."""
    match expression:
        case ex.And(operands) | ex.Or(operands):
            for operand in operands:
                yield from _below_the_top(operand)
        case ex.Not(operand):
            yield from _below_the_top(operand)
        case _ if not isinstance(expression, str):
            yield from names_in(expression)
