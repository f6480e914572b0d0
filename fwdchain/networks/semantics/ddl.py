"""Full DDL, with holes.

A question about an ontology is put to the fold of what lies upstream of it. An upstream ontology
with no individuals needs no care, as its top class may simply be empty. One with individuals is a
hole or has them all, so those are decided by cases, of which the first nearly always settles it.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property, partial

from fwdchain.networks.judge import Answers, Members, Probe
from fwdchain.networks.semantics.base import Folded, Semantics, all_of, negated
from fwdchain.networks.workbench import Workbench
from fwdchain_compilers.graphs import successors
from fwdchain_compilers.networks.distributed import distribute, upstream
from fwdchain_compilers.networks.merged import overlaid
from fwdchain_compilers.networks.network import (
    CARRIES_NOTHING,
    NO_BRIDGE_RULE,
    DataProperty,
    Link,
    Network,
    Row,
    Term,
)
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.assertions import ClassAssertion, PropertyAssertion

Case = tuple[frozenset[str], frozenset[str]]  # the ontologies that are alive, and the holes


class Distributed(Semantics):
    def __init__(self, network: Network, bench: Workbench) -> None:
        super().__init__(network, bench)
        self._identities = [row for row in network.rows if row.is_identity]
        self._folds: dict[tuple[str, Case], Folded] = {}
        self._carried: dict[str, dict[PropertyAssertion, Row]] = {n: {} for n in network.ontologies}
        self._is_carried = False
        self._in_doubt: set[str] = set()  # into which not all may have been carried

    @staticmethod
    def unusable(network: Network) -> dict[Row, str]:
        return {
            row: NO_BRIDGE_RULE.get(row.link, CARRIES_NOTHING)
            for row in network.rows
            if row.link in NO_BRIDGE_RULE or (row.link is Link.BROADER and row.first.is_property)
        }

    @cached_property
    def ends(self) -> Sequence[str]:
        """Those from which the rows lead nowhere, or only round a cycle."""
        above = {n: upstream(self.network.rows, [n]) for n in self.network.ontologies}
        return [n for n in above if all(m in above[n] for m in above if n in above[m])]

    def evidence(self, ontology: str) -> Folded:
        holes = frozenset(
            name
            for name in self._upstream[ontology]
            if ontology not in self._upstream[name] and self.has_model(name) is False
        )
        return self._folded(ontology, (self._forced({ontology}) - holes, holes))

    def possible(self, ontology: str, probes: Collection[Probe]) -> Answers:
        self._carry()
        answers = self._by_cases(ontology, probes, (self._forced({ontology}), frozenset()))
        if self._in_doubt & self._upstream[ontology]:
            return {probe: False if answer is False else None for probe, answer in answers.items()}
        return answers

    def members(self, ontology: str, expression: ex.Expression) -> Members:
        """The cases lie between leaving the optional facts out, and having them all."""
        self._carry()
        alive = self._forced({ontology})
        names, is_exact = self._folded(ontology, (alive, frozenset())).members(ontology, expression)
        if optional := self._optional(ontology, alive):
            full = self._folded(ontology, (alive.union(optional), frozenset()))
            candidates = self.network.ontologies[ontology].individuals
            if full.judge.is_consistent and (most := full.members(ontology, expression)).is_exact:
                candidates = most.names
            denials = [ClassAssertion(name, ex.Not(expression)) for name in candidates - names]
            answers = self.possible(ontology, denials)
            names |= {probe.individual for probe in denials if answers[probe] is False}
            is_exact = None not in answers.values()
        return Members(names, is_exact and not self._in_doubt & self._upstream[ontology])

    def _by_cases(self, ontology: str, probes: Collection[Probe], case: Case) -> Answers:
        alive, holes = case
        if not probes or alive & holes:
            return dict.fromkeys(probes, False)
        optional = self._optional(ontology, alive | holes)
        full = self._folded(ontology, (alive.union(optional), holes)).possible(ontology, probes)
        if not optional or not (rest := [probe for probe in probes if not full[probe]]):
            return full
        weakest = self._folded(ontology, case).possible(ontology, rest)
        rest = [probe for probe in rest if weakest[probe] is not False]
        hole = self._by_cases(ontology, rest, (alive, holes | {optional[0]}))
        again = [probe for probe in rest if not hole[probe]]
        lives = self._by_cases(ontology, again, (self._forced({optional[0], *alive}), holes))
        either = {p: hole[p] or negated(all_of(map(negated, (hole[p], lives[p])))) for p in rest}
        return (
            full | {probe: False for probe, answer in weakest.items() if answer is False} | either
        )

    def _optional(self, ontology: str, decided: frozenset[str]) -> list[str]:
        """Those upstream that have individuals, and may yet be holes or not."""
        undecided = self._upstream[ontology] - decided
        return [n for n, each in self.network.ontologies.items() if n in undecided and each.facts]

    def _forced(self, alive: Collection[str]) -> frozenset[str]:
        """An individual that corresponds to one of a hole is none itself."""
        return frozenset(upstream(self._identities, alive))

    def _folded(self, ontology: str, case: Case) -> Folded:
        if (ontology, case) not in self._folds:
            part = self.network.among(self._upstream[ontology])
            fold = distribute(part, *case)
            for name in sorted(case[0]):
                for fact, row in self._carried[name].items():
                    fold.add([fold.named(name, fact)], row)
            folded = self._folds[ontology, case] = Folded(fold, self.bench)
            if part.rows and not case[1]:  # each onto-rule grows a tree, which can swamp HermiT
                folded.judge.tbox.stricter = partial(overlaid, part)
        return self._folds[ontology, case]

    @cached_property
    def _upstream(self) -> dict[str, set[str]]:
        """Into-rules alone ask nothing of a target, since the domain relation may be empty."""
        binding = (row for row in self.network.rows if row.link is not Link.NARROWER)
        rows = {(row.first.ontology, row.second.ontology): row for row in binding}
        return {name: upstream(rows.values(), [name]) for name in self.network.ontologies}

    def _carry(self) -> None:
        """A rule between properties is no axiom: it carries entailed assertions, to a fixpoint."""
        if self._is_carried:
            return
        self._is_carried = True
        joined = {(row.first.ontology, row.second.ontology) for row in self._identities}
        rules = successors(
            (row.first.ontology, row)
            for row in self.network.rows
            if row.first.is_property and (row.first.ontology, row.second.ontology) in joined
        )
        pending = sorted(rules, key=lambda name: len(self._upstream[name]))
        while pending:
            grown = set()
            for fact, row in list(self._arrivals(rules[pending.pop(0)])):
                if fact not in self._carried[row.second.ontology]:
                    self._carried[row.second.ontology][fact] = row
                    grown.add(row.second.ontology)
            self._folds = {} if grown else self._folds
            pending += (n for n in rules if n not in pending and grown & self._upstream[n])

    def _arrivals(self, rules: Sequence[Row]) -> Iterator[tuple[PropertyAssertion, Row]]:
        source = rules[0].first.ontology
        folded = self._folded(source, (self._forced({source}), frozenset()))
        named = folded.fold.named
        translations = successors(
            ((named(source, a.individual), row.second.ontology), b.individual)
            for row in self._identities
            if row.first.ontology == source
            and isinstance(a := row.first.entity, ex.Nominal)
            and isinstance(b := row.second.entity, ex.Nominal)
        )
        by_property = successors((named(source, _way(row.first).iri), row) for row in rules)
        links, is_exact = folded.judge.links(by_property)
        self._in_doubt |= set() if is_exact else {row.second.ontology for row in rules}
        for fact in links:
            for row in by_property[fact.property]:
                target, way = row.second.ontology, _way(row.second)
                for start in translations.get((fact.subject, target), ()):
                    if isinstance(fact.value, ex.Literal):
                        yield PropertyAssertion(start, way.iri, fact.value), row
                        continue
                    for end in translations.get((fact.value, target), ()):
                        a, b = (
                            (start, end) if way.inverse == _way(row.first).inverse else (end, start)
                        )
                        yield PropertyAssertion(a, way.iri, b), row


def _way(term: Term) -> ex.Role:
    assert isinstance(term.entity, ex.Role | DataProperty)
    return term.entity if isinstance(term.entity, ex.Role) else ex.Role(term.entity.iri)
