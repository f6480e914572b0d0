"""The plain semantics: one ontology that holds all the others, with each row as an axiom."""

from collections.abc import Iterator
from dataclasses import replace

from fwdchain_compilers.networks.folds import Fold, top
from fwdchain_compilers.networks.network import DataProperty, Link, Network, Row
from fwdchain_compilers.normal.normalise import outside_owl_dl
from fwdchain_compilers.normal.roles import RoleBox
from fwdchain_compilers.owl import assertions as facts
from fwdchain_compilers.owl import axioms as ax
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.manchester import show_axiom
from fwdchain_compilers.owl.vocabulary import NOTHING, THING


def merge(network: Network, *, renames: bool = False) -> Fold:
    fold = Fold(renames, confines=False)
    for ontology in network.ontologies.values():
        fold.add_ontology(ontology)
    for row in network.rows:
        fold.add(_statements(row, fold), row)
    return fold


def overlaid(network: Network) -> list[ax.Axiom]:
    """The axioms and the rows between classes, on one domain that is every ontology's top class.

    A model of these is one of the DDL fold's axioms, with each domain relation as the identity.
    """
    bare = {name: replace(each, read_facts=dict) for name, each in network.ontologies.items()}
    rows = (row for row in network.rows if not (row.first.is_property or row.is_identity))
    statements = merge(Network(bare, tuple(rows)), renames=True).statements
    tops = (ax.SubClassOf(THING, top(name)) for name in bare)
    return [*(each for each in statements if not isinstance(each, facts.Assertion)), *tops]


def beyond_owl_dl(network: Network) -> dict[Row, str]:
    """The rows that take the merge out of OWL 2 DL, with the reason. The more confident stay."""
    fold = Fold(renames=False, confines=False)
    own = [axiom for ontology in network.ontologies.values() for axiom in ontology.axioms]
    stated = {
        row: [each for each in _statements(row, fold) if not isinstance(each, facts.Assertion)]
        for row in sorted(network.rows, key=lambda row: -row.confidence)
    }

    def faults(axioms: list[ax.Axiom]) -> dict[ax.Axiom, str]:
        roles = RoleBox(each for each in axioms if isinstance(each, ax.SubRoleOf))
        return {each: why for each in axioms if (why := outside_owl_dl(each, roles))}

    mapped = [axiom for axioms in stated.values() for axiom in axioms]
    if not (feared := faults([*own, *mapped])):
        return {}
    kept = [axiom for axiom in own if isinstance(axiom, ax.SubRoleOf) or axiom in feared]
    known, found = len(faults(kept)), {}
    for row, axioms in stated.items():
        if row.first.is_property or not feared.keys().isdisjoint(axioms):
            if len(now := faults([*kept, *axioms])) <= known:
                kept += axioms
                continue
            axiom = next(iter(sorted(now.keys() - faults(kept).keys(), key=repr)))
            found[row] = f"it takes the merge out of OWL 2 DL, at {show_axiom(axiom)}: {now[axiom]}"
    return found


def _statements(row: Row, fold: Fold) -> Iterator[facts.Statement]:
    first, second = (fold.named(*term) for term in (row.first, row.second))
    match first, second:
        case ex.Nominal(a), ex.Nominal(b):
            is_apart = row.link is Link.DISJOINT
            yield (facts.DifferentIndividuals if is_apart else facts.SameIndividuals)((a, b))
            return
        case ex.Role() as r, ex.Role() as s if row.link is Link.DISJOINT:
            yield ax.DisjointRoles(r, s)
        case DataProperty(p), DataProperty(q) if row.link is Link.DISJOINT:
            yield ax.DisjointProperties(p, q)
        case _ if row.link is Link.DISJOINT:
            both = ex.conjunction([fold.extent(row.first), fold.extent(row.second)])
            yield ax.SubClassOf(both, NOTHING)
    for narrower, broader in row.inclusions:
        match fold.named(*narrower), fold.named(*broader):
            case ex.Role() as r, ex.Role() as s:
                yield ax.SubRoleOf((r,), s)
            case DataProperty(p), DataProperty(q):
                yield ax.SubPropertyOf(p, q)
            case ex.Nominal(a), _:
                yield facts.ClassAssertion(a, fold.extent(broader))
            case _:
                yield ax.SubClassOf(fold.extent(narrower), fold.extent(broader))
