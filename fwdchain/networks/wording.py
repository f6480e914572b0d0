"""Rows and statements of a network as text, by their labels."""

from collections.abc import Collection, Iterable, Mapping

from fwdchain.explanation.steps import Step, quoted
from fwdchain.networks.vocabulary import Vocabulary
from fwdchain_compilers.networks.network import DataProperty, Hole, Origin, Row, Stated, Term
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.manchester import Manchester
from fwdchain_compilers.owl.vocabulary import is_blank, local_name


class Wording:
    def __init__(self, vocabularies: Mapping[str, Vocabulary]) -> None:
        self._vocabularies = vocabularies
        self._syntaxes: dict[str, Manchester] = {}

    def term(self, term: Term) -> str:
        show = self._syntax(term.ontology).term
        match term.entity:
            case str(name) | ex.Nominal(name) | DataProperty(name) | ex.Role(name, False):
                return f"{term.ontology}:{show(name)}"
        return f"{term.ontology}:({show(term.entity)})"

    def row(self, row: Row) -> str:
        return f"{self.term(row.first)} {row.link} {self.term(row.second)}"

    def steps(self, origins: Collection[Origin]) -> tuple[tuple[Step, ...], tuple[Step, ...]]:
        """The rows, and the rest."""
        rows = (Step(self.row(each), each.location) for each in origins if isinstance(each, Row))
        return tuple(rows), tuple(self._others(origins))

    def _others(self, origins: Iterable[Origin]) -> Iterable[Step]:
        for origin in origins:
            match origin:
                case Stated(ontology, statement, file):
                    yield Step(self._syntax(ontology).statement(statement), file or ontology)
                case Hole(ontology):
                    yield Step(f"{ontology} has no model, and so is empty", ontology)

    def _syntax(self, ontology: str) -> Manchester:
        if ontology not in self._syntaxes:
            self._syntaxes[ontology] = by_labels(self._vocabularies[ontology])
        return self._syntaxes[ontology]


def by_labels(vocabulary: Vocabulary) -> Manchester:
    labels = dict(list(vocabulary.labels({*vocabulary.terms, *vocabulary.individuals}))[::-1])

    def name(iri: str) -> str:
        bare = iri if is_blank(iri) else local_name(iri)
        return quoted(labels[iri]) if iri in labels else bare

    return Manchester(name)
