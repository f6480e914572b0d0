"""Which names are datatypes, and of which kind each property is. Files often do not say."""

from collections.abc import Iterator, Mapping

from fwdchain.formats.owl.graph import ANNOTATIONS, Graph, MalformedError
from fwdchain_compilers.graphs import components, reachable, successors
from fwdchain_compilers.owl.expressions import Literal
from fwdchain_compilers.owl.values import KNOWN_DATATYPES
from fwdchain_compilers.owl.vocabulary import LITERAL, OWL, RDF, RDFS, XSD, is_blank
from fwdchain_compilers.programs.transfer import PropertyKind
from fwdchain_storage.terms import Term
from fwdchain_storage.triples import Usage

OBJECT, DATA, ANNOTATION = PropertyKind.OBJECT, PropertyKind.DATA, PropertyKind.ANNOTATION

DECLARED_AS = {
    OBJECT: OWL + "ObjectProperty",
    DATA: OWL + "DatatypeProperty",
    ANNOTATION: OWL + "AnnotationProperty",
}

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
        stated = successors((p, kind) for p, kind in self._evidence() if isinstance(p, str))
        guessed = self._guess(stated, usage)
        self.undeclared = frozenset(guessed.keys() - stated.keys())  # and in no axiom either
        self._open = {property for property, kinds in guessed.items() if not kinds}
        self.kinds.update(
            {property: kinds or {OBJECT, DATA} for property, kinds in guessed.items()}
        )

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

    def kinds_of(self, property: Term) -> set[PropertyKind]:
        return self.kinds.get(property, {OBJECT}) if isinstance(property, str) else {OBJECT}

    def kind(self, property: Term, hint: Term | None = None) -> PropertyKind:
        """The kind in one axiom. For a name of two kinds, a filler or a range may settle it."""
        kinds = self.kinds_of(property)
        if len(kinds) == 1:
            return next(iter(kinds))
        if hint is None and property in self._open:
            return OBJECT
        if hint is None:
            raise MalformedError("the property is used both with literals and with individuals")
        return DATA if isinstance(hint, Literal) or self.is_datatype(hint) else OBJECT

    def _declarations(self) -> Iterator[tuple[str, PropertyKind]]:
        graph = self._graph
        yield from ((name, ANNOTATION) for name in ANNOTATIONS)
        annotations = graph.with_type(OWL + "AnnotationProperty", OWL + "OntologyProperty")
        yield from ((name, ANNOTATION) for name in annotations)
        for kind, words in ((OBJECT, ("Object", "Link")), (DATA, ("Datatype",))):
            types = (f"{OWL}{place}{word}Property" for word in words for place in ("", "Foreign"))
            yield from ((name, kind) for name in graph.with_type(*types))
        for end in ("top", "bottom"):
            yield from ((f"{OWL}{end}ObjectProperty", OBJECT), (f"{OWL}{end}DataProperty", DATA))

    def _guess(
        self, stated: Mapping[str, list[PropertyKind | None]], usage: Mapping[str, Usage]
    ) -> dict[str, set[PropertyKind]]:
        """An undeclared property has the kinds that its axioms, uses or relatives point to."""
        relatives = [
            (first, second)
            for first, _, second, _ in self._graph.with_predicate(*_BETWEEN_PROPERTIES)
            if isinstance(second, str)
        ]
        mentioned = self._graph.with_type(RDF + "Property", OWL + "DeprecatedProperty")
        names = mentioned.union(stated, usage, *relatives) - self.kinds.keys()
        kinds = {p: {kind for kind in stated.get(p, ()) if kind} for p in names if not is_blank(p)}
        for property in kinds.keys() & usage.keys():
            literals, individuals = usage[property]
            kinds[property].update([DATA] if literals else [], [OBJECT] if individuals else [])

        # Below an annotation property lies another, unless an axiom gives it a logical meaning.
        annotations = (p for p, declared in self.kinds.items() if ANNOTATION in declared)
        below = successors((b, a) for a, b in relatives if a in kinds and a not in stated)
        annotating = reachable(below, annotations)
        kinds.update({property: {ANNOTATION} for property in annotating & kinds.keys()})
        for family in components(pair for pair in relatives if annotating.isdisjoint(pair)):
            shared = {kind for p in family for kind in self.kinds.get(p) or kinds.get(p) or ()}
            kinds.update({p: set(shared) for p in family & kinds.keys() if not kinds[p]})
        return kinds

    def _evidence(self) -> Iterator[tuple[Term, PropertyKind | None]]:
        """The properties that axioms are about, with the kind where an axiom shows it."""
        graph = self._graph
        for name in graph.with_type(*(f"{OWL}{trait}Property" for trait in _OBJECT_TRAITS)):
            yield name, OBJECT
        for name in graph.with_type(OWL + "FunctionalProperty", OWL + "InverseFunctionalProperty"):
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
