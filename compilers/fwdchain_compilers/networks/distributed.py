"""Distributed Description Logics (Serafini and Tamilin), folded into one ontology.

Each domain relation is a role. An ontology may be a *hole*: its domain is empty, and it satisfies
everything. So nothing flows against the rows, and only what lies upstream of an ontology matters.
"""

from collections.abc import Collection, Iterable, Iterator

from fwdchain_compilers.graphs import reachable, successors
from fwdchain_compilers.networks.folds import Fold, top
from fwdchain_compilers.networks.network import Hole, Link, Network, Row
from fwdchain_compilers.normal.clauses import digest
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.assertions import ClassAssertion, PropertyAssertion, Statement
from fwdchain_compilers.owl.axioms import SubClassOf
from fwdchain_compilers.owl.vocabulary import NOTHING


def upstream(rows: Iterable[Row], ontologies: Iterable[str]) -> set[str]:
    """The ontologies themselves, and all from which these rows lead to them."""
    pairs = {(row.second.ontology, row.first.ontology) for row in rows}
    return reachable(successors(pairs), ontologies)


def distribute(network: Network, alive: Collection[str], holes: Collection[str]) -> Fold:
    """The others may be holes or not, and their facts are left out, which only weakens the fold."""
    are_several = len(network.ontologies) > 1
    fold = Fold(renames=are_several, confines=are_several)
    for name, ontology in network.ontologies.items():
        if name in holes:
            fold.add([SubClassOf(top(name), NOTHING)], Hole(name))
        else:
            fold.add_ontology(ontology, with_facts=name in alive)
    for row in network.rows:
        if not row.first.is_property and (row.second.ontology in alive or not row.is_identity):
            fold.add(_rules(row, fold), row)
    return fold


def _rules(row: Row, fold: Fold) -> Iterator[Statement]:
    source, target = row.first, row.second
    domains = ex.Role(f"domain relation {digest((source.ontology, target.ontology), 8)}")
    match source.entity, target.entity:
        case ex.Nominal(a), ex.Nominal(b) if row.is_identity:
            a, b = fold.named(source.ontology, a), fold.named(target.ontology, b)
            yield ClassAssertion(a, top(source.ontology))
            yield ClassAssertion(b, top(target.ontology))
            yield PropertyAssertion(a, domains.iri, b)
            return
    if row.link is not Link.BROADER:
        into = ex.Only(domains, fold.named(target.ontology, target.extent))
        yield SubClassOf(ex.And((top(source.ontology), fold.extent(source))), into)
    if row.link is not Link.NARROWER:
        onto = ex.AtLeast(1, ~domains, fold.extent(source))
        yield SubClassOf(ex.And((top(target.ontology), fold.extent(target))), onto)
