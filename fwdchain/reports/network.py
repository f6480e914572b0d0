"""The report of `check`: the network as a graph, and the causes of what is wrong with it."""

from collections import Counter
from typing import NamedTuple

from fwdchain.networks.inquiry import Inquiry
from fwdchain.networks.results import Check
from fwdchain.networks.wording import Wording
from fwdchain.reports.diagrams import arcs, ring
from fwdchain.reports.pages import render
from fwdchain_compilers.graphs import successors
from fwdchain_storage.overview import MOST_ROWS


class _Edge(NamedTuple):
    start: str
    end: str
    is_link: bool
    size: int
    blamed: int = 0  # of its rows, those that are in a cause


def network_report(inquiry: Inquiry, check: Check) -> str:
    network, peers = inquiry.network, inquiry.bench.peers
    ontologies = network.ontologies
    blamed, wording = {s for c in check.causes for s in c.rows}, Wording(inquiry.vocabularies)
    places = {step.origin for step in blamed}
    edges = [
        _Edge(
            *ends,
            False,
            len(rows),
            len(blamed.intersection(wording.steps([r for r in rows if r.location in places])[0])),
        )
        for ends, rows in successors(
            ((r.first.ontology, r.second.ontology), r) for r in network.rows
        ).items()
    ]
    homes = {
        iri.rstrip("#/"): name for name, each in ontologies.items() for iri in each.header.iris
    }
    links = Counter(
        (name, home)
        for name, each in ontologies.items()
        for targets in each.header.links.values()
        for target in targets
        if (home := homes.get(target.rstrip("#/"), name)) != name
    )
    edges += (_Edge(*ends, True, size) for ends, size in links.items())
    nodes = ring(
        {n: peers[n].axioms if n in peers else len(o.axioms) for n, o in ontologies.items()}
    )
    named = {*check.unsatisfiable[:MOST_ROWS], *check.undecided[:MOST_ROWS]}
    named.update(
        name for cause in check.causes for name in (cause.root, *cause.derived[:MOST_ROWS])
    )
    labels = [pair for name in ontologies for pair in inquiry.vocabularies[name].labels(named)]
    return render(
        "check.html",
        dict(labels[::-1]),
        title=f"Check under {check.semantics}",
        check=check,
        nodes=nodes,
        edges=list(zip(edges, arcs([(nodes[e.start], nodes[e.end]) for e in edges]), strict=True)),
        empty={n: len(o.classes.intersection(check.unsatisfiable)) for n, o in ontologies.items()},
        peers=peers,
        most=MOST_ROWS,
    )
