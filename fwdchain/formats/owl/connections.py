"""The terms of E-Connections, and several E-connected files as one ontology."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from fwdchain.errors import InputError
from fwdchain.formats.owl.graph import FOREIGN, FOREIGN_ONTOLOGY, LINK, Graph
from fwdchain.summary import Skipped
from fwdchain_compilers.graphs import successors
from fwdchain_compilers.networks.connected import Connection
from fwdchain_compilers.networks.folds import confined, top
from fwdchain_compilers.networks.network import Header, Local
from fwdchain_compilers.owl.axioms import Axiom
from fwdchain_compilers.owl.structure import names_in
from fwdchain_compilers.owl.vocabulary import OWL, RDFS, TYPE, is_blank
from fwdchain_storage.triples import Triple

_OWN = {
    LINK,
    RDFS + "Class",
    *(OWL + kind for kind in ("Class", "ObjectProperty", "DatatypeProperty")),
}
_MOST_ERRORS = 20


def read_header(triples: Collection[Triple]) -> Header:
    homes = successors(
        (t.subject, str(t.object)) for t in triples if t.predicate == FOREIGN_ONTOLOGY
    )

    def typed(*kinds: str) -> list[str]:
        found = (t.subject for t in triples if t.predicate == TYPE and t.object in kinds)
        return [name for name in found if not (is_blank(name) or name.startswith(OWL))]

    versions = (str(t.object) for t in triples if t.predicate == OWL + "versionIRI")
    links = {name: tuple(homes.get(name, ())) for name in typed(LINK)}
    return Header(
        iris=frozenset([*typed(OWL + "Ontology"), *versions]),
        declared=frozenset(typed(*_OWN)),
        foreign={name: tuple(homes.get(name, ())) for name in typed(*FOREIGN)},
        links=links,
    )


def missing_components(header: Header, graph: Graph) -> Iterator[Skipped]:
    given = {iri.rstrip("#/") for iri in header.iris}
    files = {str(t.object): t.file for t in graph.with_predicate(FOREIGN_ONTOLOGY)}
    for iri in sorted({iri for targets in header.links.values() for iri in targets}):
        if iri.rstrip("#/") not in given:
            reason = "a link leads to it; add its file to those of the same ontology"
            yield Skipped("import", iri, reason, files[iri])


def refuse(errors: Iterable[str]) -> None:
    if shown := list(dict.fromkeys(errors))[:_MOST_ERRORS]:
        remedy = "An E-Connection cannot say that. Only a link property relates two ontologies."
        raise InputError("\n".join([*shown, remedy]))


def joined(
    graph: Graph, axioms: Mapping[Axiom, str], names: Local, individuals: Iterable[Triple]
) -> tuple[dict[Axiom, str], list[tuple[str, str]]]:
    """Each axiom confined to its component, and the top class of each of the individuals.

    `names` has the classes and roles of all.
    """
    component_of = _components(graph, axioms)
    triples = successors((component_of.get(t.file, t.file), t) for t in graph.triples)
    own = successors((component_of.get(file), (axiom, file)) for axiom, file in axioms.items())
    components = {
        name: replace(names, name=name, axioms=dict(own.get(name, ())), header=read_header(each))
        for name, each in triples.items()
    }
    connection = Connection(components)
    refuse([*connection.errors(), *connection.contradictions()])
    result: dict[Axiom, str] = {}
    for axiom, file in axioms.items():
        result[confined(axiom, component_of[file]) if file in component_of else axiom] = file
    if result.keys() == axioms.keys():  # none can tell one domain from another
        return result, []
    result |= dict.fromkeys(connection.typing(of_classes=True), "the E-Connection")
    homes = ((t.subject, component_of.get(t.file)) for t in individuals)
    return result, [(name, top(home)) for name, home in homes if home]


def _components(graph: Graph, axioms: Mapping[Axiom, str]) -> dict[str, str]:
    """A file that has no link, and that none leads to, joins the first that shares its names."""
    headers = {f: read_header(t) for f, t in successors((t.file, t) for t in graph.triples).items()}
    links = (iri for each in headers.values() for iris in each.links.values() for iri in iris)
    targets = {iri.rstrip("#/") for iri in links}
    used = successors((file, name) for axiom, file in axioms.items() for name in names_in(axiom))
    main = sorted(
        file
        for file, header in headers.items()
        if header.links or not targets.isdisjoint(iri.rstrip("#/") for iri in header.iris)
    )

    def uses(file: str, other: str) -> bool:
        own = set(used.get(file, ())) - headers[file].foreign.keys()
        return not own.isdisjoint(headers[other].declared)

    def home(file: str) -> str:
        sharing = (each for each in main if uses(file, each) or uses(each, file))
        return file if file in main else next(sharing, file)

    return {file: home(file) for file in headers}
