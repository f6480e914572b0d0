"""The axioms that can matter to some names: the syntactic ⊥-module of Cuenca Grau and others."""

from collections.abc import Iterable, Sequence, Set

from fwdchain_compilers.graphs import successors
from fwdchain_compilers.owl import axioms as ax
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.structure import names_in
from fwdchain_compilers.owl.vocabulary import NOTHING, THING


def module(axioms: Sequence[ax.Axiom], names: Iterable[str]) -> list[ax.Axiom]:
    """All but those that hold once every other class and property is empty.

    >>> module([ax.SubClassOf("A", "B"), ax.SubClassOf("C", "A")], ["A"])
    [SubClassOf(subclass='A', superclass='B')]
    """
    signature = {*names, THING} - {NOTHING}
    mentions = successors((name, axiom) for axiom in axioms for name in set(names_in(axiom)))
    kept: set[ax.Axiom] = set()
    pending = list(axioms)
    while pending:
        axiom = pending.pop()
        if axiom not in kept and not is_local(axiom, signature):
            kept.add(axiom)
            new = set(names_in(axiom)) - signature - {NOTHING}
            signature |= new
            pending += (other for name in new for other in mentions[name])
    return [axiom for axiom in axioms if axiom in kept]


def is_local(axiom: ax.Axiom, signature: Set[str]) -> bool:
    """Whether it holds once all other classes and properties are empty."""
    match axiom:
        case ax.SubClassOf(subclass, superclass):
            union = ex.negation_normal_form(ex.Or((ex.Not(subclass), superclass)))
            return _is_everything(union, signature)
        case ax.SubRoleOf(conditions) | ax.SubPropertyOf(conditions):
            return not signature >= set(names_in(conditions))
        case ax.HasKey(_, roles, properties):
            return not signature >= set(names_in((roles, properties)))
    return not signature >= set(names_in(axiom))


def _is_everything(expression: ex.Expression, signature: Set[str]) -> bool:
    match expression:
        case ex.Not(str(name)) | ex.Not(ex.HasSelf(ex.Role(name))) | ex.DataAtMost(_, name):
            return name not in signature
        case ex.And(operands):
            return all(_is_everything(operand, signature) for operand in operands)
        case ex.Or(operands):
            return any(_is_everything(operand, signature) for operand in operands)
        case ex.Only(role, filler):
            return role.iri not in signature or _is_everything(filler, signature)
        case ex.AtMost(_, role, filler):
            others = ex.negation_normal_form(ex.Not(filler))
            return role.iri not in signature or _is_everything(others, signature)
    return expression == THING
