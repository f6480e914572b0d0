"""Why classes are unsatisfiable: the few root causes, each with the classes that inherit it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

from fwdchain.networks.coherence import Coherence, decided
from fwdchain.networks.judge import ANYONE
from fwdchain.networks.semantics.base import Folded, Semantics
from fwdchain.networks.semantics.consulted import Consulted
from fwdchain_compilers.graphs import reachable, successors
from fwdchain_compilers.networks.network import Hole, Network, Origin, Row, Term
from fwdchain_compilers.owl.assertions import Assertion, ClassAssertion, Statement
from fwdchain_compilers.owl.axioms import Axiom, SubClassOf
from fwdchain_compilers.owl.expressions import And, AtLeast, Expression
from fwdchain_compilers.owl.vocabulary import NOTHING
from fwdchain_compilers.reasoning.search import minimal


@dataclass
class Root:
    term: Term
    origins: list[Origin]  # none of which can go
    is_plain: bool  # whether axioms and rows alone suffice, with no fact or hole that hides others
    derived: list[Term] = field(default_factory=list)

    @property
    def rows(self) -> list[Row]:
        return [each for each in self.origins if isinstance(each, Row)]


def roots(semantics: Semantics, empty: Collection[Term]) -> Iterator[Root]:
    """Each of the classes is in one of them. May raise OutOfBudgetError after some."""
    if isinstance(semantics, Consulted):
        yield from _by_rows(semantics, list(empty))
        return
    heirs = _heirs(semantics.network, empty)
    inheriting = {term for each in heirs.values() for term in each}
    for folded, terms in _by_fold(semantics, [term for term in empty if term not in inheriting]):
        traced = list(_traced(folded, terms))
        done = {term for root in traced for term in (root.term, *root.derived)}
        for root in chain(
            traced, _searched(semantics, folded, [t for t in terms if t not in done])
        ):
            root.derived += [heir for t in (root.term, *root.derived) for heir in heirs.get(t, ())]
            yield root


def quick_roots(semantics: Semantics, suspects: Collection[Term]) -> list[Root]:
    """Of those among them that the Horn clauses refute."""
    return [root for each in _by_fold(semantics, suspects) for root in _traced(*each)]


def rows_behind(semantics: Semantics, term: Term, suspects: Sequence[Row] = ()) -> list[Row]:
    """A minimal set of rows that makes the class empty, found by trying: slow, and always right."""

    def suffice(rows: list[Row]) -> bool:
        network = semantics.network.with_rows([*fixed, *rows])
        return not decided(type(semantics)(network, semantics.bench).survey([term])[term])

    fixed = [row for row in semantics.network.rows if row.number < 0]
    listed = (row for row in (*suspects, *semantics.network.rows) if row.number >= 0)
    return minimal(list(dict.fromkeys(listed)), suffice)


def _by_rows(semantics: Semantics, terms: list[Term]) -> Iterator[Root]:
    """A peer shows no axioms. A class inherits from a root if the root's rows empty it too."""
    while terms:
        term, *terms = terms
        rows = rows_behind(semantics, term) if semantics.network.rows else []
        found = type(semantics)(semantics.network.with_rows(rows), semantics.bench).survey(terms)
        yield Root(term, [*rows], False, [each for each in terms if found[each] is False])
        terms = [each for each in terms if found[each] is not False]


def _heirs(network: Network, empty: Collection[Term]) -> dict[Term, list[Term]]:
    """For some of the classes, the others that their own ontology says need an instance of it."""
    among = set(empty)
    needs = successors(
        (term, Term(name, needed))
        for name in {term.ontology for term in empty}
        for axiom in network.ontologies[name].axioms
        if isinstance(axiom, SubClassOf) and (term := Term(name, axiom.subclass)) in among
        for needed in _needed(axiom.superclass)
        if Term(name, needed) in among
    )
    reach = {term: reachable(needs, [term]) for term in empty}
    last = {term for term in empty if all(term in reach[other] for other in reach[term])}
    return successors((min(reach[t] & last, key=repr), t) for t in empty if t not in last)


def _needed(expression: Expression) -> Iterator[Expression]:
    match expression:
        case And(operands):
            yield from chain.from_iterable(map(_needed, operands))
        case AtLeast(count, _, filler) if count:
            yield from _needed(filler)
        case _:
            yield expression


def _by_fold(semantics: Semantics, terms: Collection[Term]) -> Iterator[tuple[Folded, list[Term]]]:
    folds = {name: semantics.evidence(name) for name in dict.fromkeys(t.ontology for t in terms)}
    yield from successors((folds[term.ontology], term) for term in terms).items()


def _traced(folded: Folded, terms: Sequence[Term]) -> Iterator[Root]:
    """A class inherits from a root if its own derivation takes in all of the root's."""
    tbox, extents = folded.judge.tbox, {term: folded.fold.extent(term) for term in terms}
    known = tbox.quickly(extents.values())
    supports = {t: tbox.support(each) for t, each in extents.items() if known.get(each) is False}
    found: list[tuple[set[Axiom], Root]] = []
    for term in sorted(supports, key=lambda each: len(supports[each])):
        if root := next((root for used, root in found if used <= supports[term]), None):
            root.derived.append(term)
        else:
            found.append((supports[term], _root(term, folded, tbox.why(extents[term]))))
    return (root for _, root in found)


def _searched(semantics: Semantics, folded: Folded, terms: list[Term]) -> Iterator[Root]:
    """A class inherits from a root if the Horn clauses pass the root's emptiness on to it."""
    tbox, extents = folded.judge.tbox, {term: folded.fold.extent(term) for term in terms}
    tbox.quickly(extents.values())
    terms = sorted(terms, key=lambda term: -tbox.generality(extents[term]))
    settled: list[Axiom] = []
    while terms:
        term, *terms = terms
        probe = ClassAssertion(ANYONE, extents[term])
        if folded.judge.possible([probe])[probe] is False:
            root = _root(term, folded, folded.judge.why(probe))
        else:
            root = Root(term, [*rows_behind(semantics, term)], is_plain=False)
        settled.append(SubClassOf(extents[term], NOTHING))
        given = Coherence([*tbox.axioms, *settled], semantics.bench)
        known = given.quickly([extents[each] for each in terms])
        root.derived = [each for each in terms if known.get(extents[each]) is False]
        terms = [each for each in terms if known.get(extents[each]) is not False]
        yield root


def _root(term: Term, folded: Folded, statements: Sequence[Statement]) -> Root:
    origins = list(dict.fromkeys(filter(None, map(folded.fold.statements.get, statements))))
    hides = any(isinstance(each, Assertion | Hole) for each in (*statements, *origins))
    return Root(term, [*origins], is_plain=not hides)
