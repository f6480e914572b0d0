"""What a dump is not meant to delete: the T-box if it has none, and the imports that it lacks."""

from collections.abc import Iterable

from fwdchain.formats.web import plain
from fwdchain.sync.request import Loaded
from fwdchain_compilers.graphs import reachable, successors
from fwdchain_compilers.owl.vocabulary import OWL, RDF, RDFS
from fwdchain_storage import editing
from fwdchain_storage.database import Database
from fwdchain_storage.edit_parts import Kept

_TRAITS = "Functional InverseFunctional Transitive Symmetric Asymmetric Reflexive Irreflexive"
_IN_OWL = """equivalentClass disjointWith disjointUnionOf AllDisjointClasses hasKey inverseOf
             equivalentProperty propertyDisjointWith AllDisjointProperties propertyChainAxiom"""
_AXIOMS = (
    *(RDFS + name for name in ("subClassOf", "subPropertyOf", "domain", "range")),
    *(OWL + name for name in _IN_OWL.split()),
    *(f"{OWL}{trait}Property" for trait in _TRAITS.split()),
)
_DECLARATIONS = (
    *(RDFS + "Class", OWL + "Class", RDF + "Property"),
    *(f"{OWL}{kind}Property" for kind in ("Object", "Datatype", "Annotation")),
)


def files_to_keep(database: Database, ontology: str, dump: Loaded) -> Kept:
    stored = editing.stored_headers(database, ontology)
    holders = successors((plain(name), n) for n, names in stored.names.items() for name in names)
    met = {plain(name) for names in dump.headers.names.values() for name in names}

    def holding(imports: Iterable[tuple[int, str]]) -> list[tuple[int, int]]:
        unmet = ((file, plain(iri)) for file, iri in imports if plain(iri) not in met)
        return [(file, holder) for file, iri in unmet for holder in holders.get(iri, ())]

    imported_names = set(dump.names[dump.given :])
    imported = (names for number, names in dump.headers.names.items() if number >= dump.given)
    read_again = {n for names in imported for name in names for n in holders.get(plain(name), ())}
    for_axioms = {
        number: name
        for number, name in _with_axioms(database, ontology, dump.given).items()
        if number not in read_again and name not in imported_names
    }
    starts = [*for_axioms, *(holder for _, holder in holding(dump.headers.imports))]
    needed = reachable(successors(holding(stored.imports)), starts)
    direct = {holder for _, holder in holding([*dump.headers.imports, *stored.imports])} & needed
    names = editing.file_names(database)
    return Kept(
        {number: name for number, name in for_axioms.items() if number not in direct},
        {number: names[number] for number in direct},
    )


def _with_axioms(database: Database, ontology: str, given: int) -> dict[int, str]:
    """The stored files that hold the T-box, if the dump's own files have none of it.

    Editors repeat declarations in files of data, so those count only in a file without facts.
    """
    if editing.uses_any(database, _AXIOMS, given):
        return {}
    files = editing.files_using(database, ontology, _AXIOMS)
    if not files and editing.uses_any(database, _DECLARATIONS, given):
        return {}
    declaring = editing.files_using(database, ontology, _DECLARATIONS)
    files |= {n: each for n, each in declaring.items() if not (files and each[1])}
    return {number: name for number, (name, _) in files.items()}
