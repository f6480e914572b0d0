"""A dump of the data alone is not meant to delete the T-box."""

from fwdchain_compilers.owl.vocabulary import OWL, RDF, RDFS
from fwdchain_storage import editing
from fwdchain_storage.database import Database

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


def files_to_keep(database: Database, ontology: str) -> dict[int, str]:
    """The stored files that hold the T-box, if the loaded dump has none of it.

    Editors repeat declarations in files of data, so those count only in a file without facts.
    """
    if editing.uses_any(database, _AXIOMS):
        return {}
    files = editing.files_using(database, ontology, _AXIOMS)
    if not files and editing.uses_any(database, _DECLARATIONS):
        return {}
    declaring = editing.files_using(database, ontology, _DECLARATIONS)
    files |= {n: each for n, each in declaring.items() if not (files and each[1])}
    return {number: name for number, (name, _) in files.items()}
