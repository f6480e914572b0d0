"""Axioms as the structural specification of OWL 2 has them, and the names in them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from fwdchain.formats.iris import resolve
from fwdchain_compilers.owl.expressions import Literal
from fwdchain_compilers.owl.vocabulary import LANG_STRING, RDF, STANDARD_PREFIXES, STRING

DEEPEST = 100

Tree: TypeAlias = "str | int | Literal | tuple[Tree, ...]"
"""A name, a cardinality, a literal, or a keyword of the functional syntax and its arguments."""

HEADER = "Ontology"
"""The tree (HEADER, IRI, version) comes first. Both are optional."""


class Axiom(NamedTuple):
    """Or the header, an import, or an annotation of the ontology."""

    line: int
    tree: tuple[Tree, ...]


Axioms: TypeAlias = Iterator[Axiom]


class Names:
    def __init__(self, base: str) -> None:
        self.base = base
        self.prefixes: dict[str, str] = {}

    def full(self, reference: str) -> str:
        return resolve(reference, self.base)

    def expand(self, name: str) -> str | None:
        """None if its prefix is not declared. A name with no prefix has the empty one."""
        prefix, _, local = name.partition(":") if ":" in name else ("", "", name)
        if prefix == "_":
            return name
        namespace = self.prefixes.get(prefix) or STANDARD_PREFIXES.get(prefix)
        return namespace and namespace + local


def literal(text: str, datatype: str = STRING, language: str = "") -> Literal:
    """
    >>> literal("chat@fr", RDF + "PlainLiteral").language
    'fr'
    """
    if datatype == RDF + "PlainLiteral":
        datatype = STRING
        if "@" in text and not language:
            text, _, language = text.rpartition("@")
    return Literal(text, LANG_STRING, language) if language else Literal(text, datatype)


def joined(keyword: str, operands: Iterable[Tree]) -> Tree:
    """One operand stands for itself."""
    first, *rest = operands
    return (keyword, first, *rest) if rest else first
