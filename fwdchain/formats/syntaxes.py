"""Which syntax an ontology is in. Its content tells, since `.owl` can be any of them."""

import re
from enum import Enum

from fwdchain.formats import xml
from fwdchain.formats.files import File
from fwdchain.formats.text import CHUNK, first_text

SUFFIXES = frozenset(
    f".{each}"
    for each in "jsonld n3 nq nt obo ofn omn owl owx rdf rdfs trig ttl xml".split()  # noqa: SIM905
)


class Syntax(Enum):
    TURTLE = "Turtle"  # and its kin: N-Triples, N-Quads, TriG
    RDF_XML = "RDF/XML"
    JSON_LD = "JSON-LD"
    OWL_XML = "OWL/XML"
    FUNCTIONAL = "functional syntax"
    MANCHESTER = "Manchester syntax"
    OBO = "OBO"


_COMMENTS = re.compile(r"(?:\s++|(?:#|//|!)[^\r\n]*+)*+")
_FRAMES = "Ontology|Import|Class|Datatype|Individual|(Object|Data|Annotation)Property"
_OBO_HEADER = (
    "format-version|data-version|ontology|date|saved-by|auto-generated-by|default-namespace"
    "|import|idspace|subsetdef|synonymtypedef|remark|property_value"
)
_STARTS = {
    Syntax.JSON_LD: r"\{\s*(\"|\}\s*$)|\[\s*(\{|\]\s*$)",
    Syntax.FUNCTIONAL: r"(Prefix|Ontology|Namespace)\s*\(",
    Syntax.MANCHESTER: rf"Prefix:\s*[\w.-]*:|({_FRAMES}):(\s|<|$)",
    Syntax.OBO: rf"\[(Term|Typedef|Instance)\]|({_OBO_HEADER}):",
}


def syntax_of(file: File) -> Syntax:
    head = first_text(file)
    if xml.looks_like_xml(head):
        if not xml.root_of(head)[0]:
            head = first_text(file, 16 * CHUNK)
        root, attributes = xml.root_of(head)
        is_owl = root == "Ontology" and not re.search(r"\s\w+:(about|ID)\s*=", attributes)
        return Syntax.OWL_XML if is_owl else Syntax.RDF_XML
    start = _COMMENTS.sub("", head, count=1)
    if len(start) < 100 < len(head):
        start = _COMMENTS.sub("", first_text(file, 16 * CHUNK), count=1)
    return next((each for each in _STARTS if re.match(_STARTS[each], start)), Syntax.TURTLE)
