"""Which names are datatypes, and of which kind each property is. Files often do not say."""

from collections.abc import Iterator, Mapping

from fwdchain.formats.owl.graph import ANNOTATIONS, Graph, MalformedError
from fwdchain_compilers.graphs import components
from fwdchain_compilers.owl.expressions import Literal
from fwdchain_compilers.owl.values import KNOWN_DATATYPES
from fwdchain_compilers.owl.vocabulary import LITERAL, OWL, RDF, RDFS, XSD, is_blank
from fwdchain_compilers.programs.transfer import PropertyKind
from fwdchain_storage.terms import Term
from fwdchain_storage.triples import Usage

OBJECT, DATA, ANNOTATION = PropertyKind.OBJECT, PropertyKind.DATA, PropertyKind.ANNOTATION

_OBJECT_TRAITS = ("Transitive", "Symmetric", "Asymmetric", "Reflexive", "Irreflexive")
_FILLERS = ("someValuesFrom", "allValuesFrom", "onClass", "onDataRange")
_BETWEEN_PROPERTIES = (
    RDFS + "subPropertyOf",
    OWL + "equivalentProperty",
    OWL + "propertyDisjointWith",
)


class Signature:
    def __init__(self, graph: Graph, usage: Mapping[str, Usage]) -> None:
        self._graph = graph
        self._datatypes = graph.with_type(RDFS + "Datatype", OWL + "DataRange")
        self.kinds: dict[str, set[PropertyKind]] = {}
        for property, kind in self._declarations():
            self.kinds.setdefault(property, set()).add(kind)
        for kinds in self.kinds.values():  # an annotation property that is also more is the more
            if len(kinds) > 1:
                kinds.discard(ANNOTATION)
        guessed = self._guess(usage)
        self.undeclared = frozenset(guessed)
        self.kinds.update(guessed)

    def is_datatype(self, node: Term) -> bool:
        if isinstance(node, Literal):
            return False
        if node in self._datatypes or node in KNOWN_DATATYPES or node in (LITERAL, RDF + "HTML"):
            return True
        about = self._graph.about(node)
        return (
            node.startswith(XSD)
            or OWL + "onDatatype" in about
            or OWL + "datatypeComplementOf" in about
        )

    def kind(self, property: Term, hint: Term | None = None) -> PropertyKind:
        """The kind in one axiom. For a name of two kinds, a filler or a range may settle it."""
        kinds = self.kinds.get(property, {OBJECT}) if isinstance(property, str) else {OBJECT}
        if len(kinds) == 1:
            return next(iter(kinds))
        if hint is None:
            raise MalformedError("the property is used both with literals and with individuals")
        return DATA if isinstance(hint, Literal) or self.is_datatype(hint) else OBJECT

    def _declarations(self) -> Iterator[tuple[str, PropertyKind]]:
        graph = self._graph
        yield from ((name, ANNOTATION) for name in ANNOTATIONS)
        annotations = graph.with_type(OWL + "AnnotationProperty", OWL + "OntologyProperty")
        yield from ((name, ANNOTATION) for name in annotations)
        yield from ((name, OBJECT) for name in graph.with_type(OWL + "ObjectProperty"))
        yield from ((name, DATA) for name in graph.with_type(OWL + "DatatypeProperty"))
        for end in ("top", "bottom"):
            yield from ((f"{OWL}{end}ObjectProperty", OBJECT), (f"{OWL}{end}DataProperty", DATA))

    def _guess(self, usage: Mapping[str, Usage]) -> dict[str, set[PropertyKind]]:
        """An undeclared property takes the kinds that its uses and its relatives point to."""
        evidence: dict[str, set[PropertyKind]] = {}
        for property, kind in self._evidence(usage):
            if isinstance(property, str) and not is_blank(property):
                evidence.setdefault(property, set()).update([kind] if kind else [])
        relatives = [
            (first, second)
            for first, _, second, _ in self._graph.with_predicate(*_BETWEEN_PROPERTIES)
            if isinstance(second, str)
        ]
        for family in components(relatives):
            kinds = set[PropertyKind]().union(
                *(self.kinds.get(p) or evidence.get(p, ()) for p in family)
            )
            for property in family:
                if ANNOTATION in kinds or not evidence.get(property):
                    evidence[property] = {ANNOTATION} if ANNOTATION in kinds else set(kinds)
        return {p: kinds or {OBJECT} for p, kinds in evidence.items() if p not in self.kinds}

    def _evidence(self, usage: Mapping[str, Usage]) -> Iterator[tuple[Term, PropertyKind | None]]:
        graph = self._graph
        for property, (literals, names) in usage.items():
            yield property, DATA if literals else None
            yield property, OBJECT if names else None
        for name in graph.with_type(*(f"{OWL}{trait}Property" for trait in _OBJECT_TRAITS)):
            yield name, OBJECT
        neutral = ("FunctionalProperty", "InverseFunctionalProperty", "DeprecatedProperty")
        for name in graph.with_type(RDF + "Property", *(OWL + each for each in neutral)):
            yield name, None
        for subject, predicate, value, _ in graph.triples:
            if predicate == RDFS + "domain":
                yield subject, None
            elif predicate == RDFS + "range":
                yield subject, DATA if self.is_datatype(value) else OBJECT
            elif predicate == OWL + "inverseOf":
                yield from ((subject, OBJECT), (value, OBJECT))
            elif predicate == OWL + "propertyChainAxiom":
                yield subject, OBJECT
            elif predicate == OWL + "onProperty":
                about = graph.about(subject)
                yield value, None
                for filler in (each for key in _FILLERS for each in about.get(OWL + key, ())):
                    yield value, DATA if self.is_datatype(filler) else OBJECT
                for filler in about.get(OWL + "hasValue", ()):
                    yield value, DATA if isinstance(filler, Literal) else OBJECT
