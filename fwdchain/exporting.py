"""`export`: what the triples in the store need to be an ontology in OWL 2 DL."""

from collections.abc import Iterator
from typing import IO

from fwdchain.errors import InputError
from fwdchain.formats.owl.axioms import set_aside
from fwdchain.formats.owl.graph import ANNOTATIONS, SPECIAL_PROPERTIES, as_term
from fwdchain.formats.owl.ontology import read_schema
from fwdchain.formats.rdf import writing
from fwdchain.formats.structural import triples
from fwdchain.formats.structural.from_expressions import as_tree
from fwdchain.formats.web import plain
from fwdchain.pipeline.outline import Outline
from fwdchain_compilers.owl.vocabulary import OWL
from fwdchain_compilers.programs.transfer import TARGET, PropertyKind
from fwdchain_storage import exporting, records
from fwdchain_storage.database import Database
from fwdchain_storage.exporting import Columns, Extent
from fwdchain_storage.lookups import Lookups
from fwdchain_storage.reading import Reader
from fwdchain_storage.terms import PendingTerms, columns_of
from fwdchain_storage.triples import Triples

_KINDS = {
    PropertyKind.OBJECT: OWL + "ObjectProperty",
    PropertyKind.DATA: OWL + "DatatypeProperty",
    PropertyKind.ANNOTATION: OWL + "AnnotationProperty",
}


def export(reader: Reader, output: IO[bytes], format: str, facts: str) -> None:
    known = [each.value for each in Extent]
    if facts not in known:
        raise InputError(f"--facts takes {', '.join(known)}, not {facts!r}.")
    database, prefixes = reader.database, reader.prefixes()
    schema = exporting.Schema(
        list(_declarations(database)), list(_set_aside(database)), list(_templates(database))
    )
    if format == "nt":
        output.writelines(exporting.ntriples(database, Extent(facts), schema))
    else:
        writing.write(exporting.triples(database, Extent(facts), schema), output, format, prefixes)


def _declarations(database: Database) -> Iterator[tuple[str, str, bool]]:
    """Other tools take a property that is not declared for an annotation."""
    outline = Outline.from_json(dict(records.read(database, "tboxes"))[TARGET])
    yield from ((name, OWL + "Class", False) for name in outline.classes)
    for name in outline.properties.keys() - ANNOTATIONS - SPECIAL_PROPERTIES:
        kinds = outline.properties[name]
        yield from ((name, _KINDS[kind], len(kinds) > 1) for kind in kinds)


def _set_aside(database: Database) -> Iterator[Columns]:
    """Axioms that took no part and would stop a reasoner, and the headers of the imports."""
    terms, census = PendingTerms.without_edit(database), records.read_census(database, TARGET)
    target = Triples(terms, TARGET, census)
    headers = target.select([OWL + "imports", OWL + "versionIRI"], [OWL + "Ontology"])
    imports = {plain(str(t.object)) for t in headers if t.predicate == OWL + "imports"}
    imported = {t.file for t in headers if plain(t.subject) in imports}
    left_out = [t for t in headers if t.file in imported]
    if records.has_skipped_axioms(database):
        left_out += set_aside(*read_schema(target))
    return ((s, p, *columns_of(o)) for s, p, o, _ in left_out)


def _templates(database: Database) -> Iterator[tuple[str, Columns]]:
    bridge = Lookups(database).bridge
    for name in {rule.target for rule in (*bridge.into, *bridge.onto)} & bridge.meanings.keys():
        root, described = triples.describe(as_tree(bridge.expression(name)))
        for triple in described:
            s, p, o = (exporting.ROOT if term == root else as_term(term) for term in triple)
            yield name, (str(s), str(p), *columns_of(o))
