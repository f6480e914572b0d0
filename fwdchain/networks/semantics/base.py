"""What every semantics answers, and how a fold answers it."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import Self

from fwdchain.networks.judge import ANYONE, ANYTHING, Answers, Judge, Members, Probe
from fwdchain.networks.workbench import Workbench
from fwdchain_compilers.graphs import successors
from fwdchain_compilers.networks.folds import Fold
from fwdchain_compilers.networks.network import Network, Row, Term
from fwdchain_compilers.owl.assertions import ClassAssertion
from fwdchain_compilers.owl.expressions import Expression
from fwdchain_compilers.owl.vocabulary import THING


class Folded:
    """A fold, which is asked in the names of its ontologies."""

    def __init__(self, fold: Fold, bench: Workbench) -> None:
        self.fold = fold
        self.judge = Judge.of(fold.statements, bench)

    def possible(self, ontology: str, probes: Collection[Probe]) -> Answers:
        folded = {probe: self._probe(ontology, probe) for probe in probes}
        answers = self.judge.possible(folded.values())
        return {probe: answers[each] for probe, each in folded.items()}

    def members(self, ontology: str, expression: Expression) -> Members:
        names, is_exact = self.judge.members(self.fold.inside(ontology, expression))
        return Members(self.fold.members(ontology, names), is_exact)

    def _probe(self, ontology: str, probe: Probe) -> Probe:
        name = ANYONE if probe.individual == ANYONE else self.fold.named(ontology, probe.individual)
        return ClassAssertion(name, self.fold.inside(ontology, probe.expression))


class Semantics(ABC):
    shares_names = False  # whether one IRI in two ontologies names one thing

    def __init__(self, network: Network, bench: Workbench) -> None:
        """The network has no row that is `unusable`."""
        self.network = network
        self.bench = bench

    @staticmethod
    @abstractmethod
    def unusable(network: Network) -> dict[Row, str]:
        """The rows that this semantics has no meaning for, with the reason."""

    @abstractmethod
    def evidence(self, ontology: str) -> Folded:
        """A fold in which to look for reasons. What it rules out in the ontology is impossible."""

    def possible(self, ontology: str, probes: Collection[Probe]) -> Answers:
        """Whether the network has a model with each probe, one at a time, in the ontology."""
        return self.evidence(ontology).possible(ontology, probes)

    def without(self, numbers: Collection[int]) -> Self:
        kept = (row for row in self.network.rows if row.number not in numbers)
        return type(self)(self.network.with_rows(kept), self.bench)

    def has_model(self, ontology: str) -> bool | None:
        return self.possible(ontology, [ANYTHING])[ANYTHING]

    def members(self, ontology: str, expression: Expression) -> Members:
        """Call it only if the ontology has a model."""
        return self.evidence(ontology).members(ontology, expression)

    @cached_property
    def ends(self) -> Sequence[str]:
        """The network is consistent if each of these has a model."""
        return list(self.network.ontologies)[:1]

    @property
    def classes(self) -> list[Term]:
        """Each ontology's top class, and its named ones."""
        ontologies = self.network.ontologies.values()
        return [Term(each.name, c) for each in ontologies for c in (THING, *sorted(each.classes))]

    def survey(self, classes: Iterable[Term]) -> dict[Term, bool | None]:
        """Whether each is satisfiable."""
        found: dict[Term, bool | None] = {}
        for ontology, terms in successors((term.ontology, term) for term in classes).items():
            probes = {term: ClassAssertion(ANYONE, term.extent) for term in terms}
            answers = self.possible(ontology, probes.values())
            found |= {term: answers[probe] for term, probe in probes.items()}
        return found


def all_of(answers: Iterable[bool | None]) -> bool | None:
    """In three-valued logic. It stops at the first no."""
    result: bool | None = True
    for answer in answers:
        if answer is False:
            return False
        result = result and answer
    return result


def negated(answer: bool | None) -> bool | None:
    return None if answer is None else not answer
