"""One knowledge base, and whether it has a model in which a further fact holds.

Every question about a network comes down to that. The further fact is a *probe*: a class assertion
about a named individual, or about `ANYONE`. An answer of None means that the budget ran out.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple, Self, TypeAlias

from fwdchain.networks.coherence import Coherence, Finding, decided
from fwdchain.networks.workbench import Workbench
from fwdchain_compilers.graphs import successors
from fwdchain_compilers.normal.clauses import Key, fresh_name
from fwdchain_compilers.owl.assertions import (
    Assertion,
    ClassAssertion,
    PropertyAssertion,
    Statement,
    individuals_of,
)
from fwdchain_compilers.owl.axioms import Axiom, SubClassOf
from fwdchain_compilers.owl.expressions import Expression, conjunction
from fwdchain_compilers.owl.locality import module
from fwdchain_compilers.owl.structure import names_in
from fwdchain_compilers.owl.vocabulary import THING
from fwdchain_compilers.reasoning.proofs import abox_of
from fwdchain_compilers.reasoning.reasoner import OutOfBudgetError
from fwdchain_compilers.reasoning.search import minimal

Probe: TypeAlias = ClassAssertion
Answers: TypeAlias = dict[Probe, bool | None]

ANYONE = "_:anyone"
ANYTHING = ClassAssertion(ANYONE, THING)

MOST_SHOWN_WHOLE = 1000
"""An A-box of more individuals goes through the rules, and HermiT sees only its islands."""

_SECONDS_FOR_THE_WHOLE = 10  # or it goes that way too
_FEW = 16  # facts


class Members(NamedTuple):
    names: set[str]
    is_exact: bool


class Judge:
    def __init__(
        self,
        axioms: Collection[Axiom] | Coherence,
        read_facts: Callable[[], Iterable[Assertion]],
        bench: Workbench,
    ) -> None:
        """The facts are read only if they are needed. That may raise OutOfBudgetError."""
        self.tbox = axioms if isinstance(axioms, Coherence) else Coherence(axioms, bench)
        self._read_facts = read_facts
        self._bench = bench

    @classmethod
    def of(cls, statements: Collection[Statement], bench: Workbench) -> Self:
        axioms = [each for each in statements if not isinstance(each, Assertion)]
        return cls(axioms, lambda: (s for s in statements if isinstance(s, Assertion)), bench)

    @cached_property
    def is_consistent(self) -> bool | None:
        try:
            return self._has_model(self._facts)
        except OutOfBudgetError:
            return None

    def possible(self, probes: Collection[Probe]) -> Answers:
        if self.is_consistent is False:
            return dict.fromkeys(probes, False)
        findings = self.tbox.findings([probe.expression for probe in probes])
        answers: Answers = {}
        for probe in probes:
            finding = findings[probe.expression]
            if finding is Finding.EMPTY:
                answers[probe] = False
            elif finding is Finding.FREE and probe.individual == ANYONE:
                answers[probe] = self.is_consistent
        return answers | self._with_facts([probe for probe in probes if probe not in answers])

    def members(self, expression: Expression) -> Members:
        """The individuals that are entailed to be in it, if there is a model."""
        goal = fresh_name("asked", expression)
        tbox = Coherence([*self.tbox.axioms, SubClassOf(expression, goal)], self._bench)
        tbox.define(_expressions(self._facts))
        found = self._bench.materialise(tbox.form, self._facts, frozenset([goal]))
        names = {name for fact in found.facts for name in individuals_of(fact)}
        return Members(names, bool(found.is_consistent))

    def links(self, properties: Collection[str]) -> tuple[list[PropertyAssertion], bool]:
        """Their entailed assertions, none if there is no model; and whether those are all."""
        self.tbox.define(_expressions(self._facts))
        found = self._bench.materialise(self.tbox.form, self._facts, properties=properties)
        links = [fact for fact in found.facts if isinstance(fact, PropertyAssertion)]
        return links, found.is_consistent is not None

    def why(self, probe: Probe) -> list[Statement]:
        """A minimal set of the statements that rule the probe out. May raise OutOfBudgetError."""
        if self.tbox.findings([probe.expression])[probe.expression] is Finding.EMPTY:
            return [*self.tbox.why(probe.expression)]

        def clash(some: Sequence[Assertion], judge: Judge = self) -> bool:
            return not decided(judge._has_model([probe, *some]))

        facts = self._nearest_first(probe)
        sizes = (_FEW * 4**n for n in count())
        enough = next(facts[:n] for n in sizes if n > len(facts) or clash(facts[:n]))
        needed = minimal(enough, clash)
        relevant = module(list(self.tbox.axioms), names_in((probe, *needed)))
        axioms = minimal(relevant, lambda some: clash(needed, Judge(some, tuple, self._bench)))
        return [*needed, *axioms]

    @cached_property
    def _facts(self) -> list[Assertion]:
        return list(self._read_facts())

    @cached_property
    def _about(self) -> dict[str, list[Assertion]]:
        return successors((name, fact) for fact in self._facts for name in individuals_of(fact))

    def _with_facts(self, probes: Sequence[Probe]) -> Answers:
        """Most are possible, and possible together, so they are halved only on failure."""
        if self.is_consistent is None or not probes:
            return dict.fromkeys(probes, None)
        self.tbox.define(probe.expression for probe in probes)
        asserted = [
            ClassAssertion(f"{ANYONE}{n}", p.expression) if p.individual == ANYONE else p
            for n, p in enumerate(probes)
        ]
        form = self.tbox.form
        is_tied = form.nominals or form.of(Key)
        around = self._facts if is_tied else self._around(p.individual for p in asserted)
        answer = self._has_model([*around, *asserted])
        if answer or len(probes) == 1 or (answer is None and self.tbox.oracle.is_past_deadline):
            return dict.fromkeys(probes, answer)
        half = len(probes) // 2
        return self._with_facts(probes[:half]) | self._with_facts(probes[half:])

    def _has_model(self, facts: Sequence[Assertion]) -> bool | None:
        """An individual that has nothing but classes is only a test of their intersection."""
        self.tbox.define(_expressions(facts))
        form = self.tbox.form
        linked = {x for f in facts if not isinstance(f, ClassAssertion) for x in individuals_of(f)}
        linked.update(form.nominals)
        classes = successors(
            (fact.individual, fact.expression)
            for fact in (facts if not form.of(Key) else ())
            if isinstance(fact, ClassAssertion) and fact.individual not in linked
        )
        kinds = {conjunction(each): name for name, each in [(ANYONE, []), *classes.items()]}
        findings = self.tbox.findings(kinds)
        if Finding.EMPTY in findings.values():
            return False
        settled = classes.keys() - {kinds[k] for k in kinds if findings[k] is not Finding.FREE}
        rest = [f for f in facts if not (isinstance(f, ClassAssertion) and f.individual in settled)]
        if not (rest or form.nominals) and findings[THING] is Finding.FREE:
            return True
        abox, nodes = abox_of(rest, self.tbox.form)
        if len(nodes) <= MOST_SHOWN_WHOLE:
            with suppress(OutOfBudgetError):
                return self.tbox.oracle.is_consistent(abox, _SECONDS_FOR_THE_WHOLE)
        if self.tbox.oracle.is_past_deadline:
            return None
        return self._bench.materialise(self.tbox.form, rest).is_consistent

    def _around(self, centre: Iterable[str]) -> Iterator[Assertion]:
        """The facts that are connected to the individuals, the nearest first."""
        reached = list(dict.fromkeys(centre))
        seen, given = set(reached), set[Assertion]()
        for name in reached:
            for fact in (fact for fact in self._about.get(name, ()) if fact not in given):
                given.add(fact)
                reached += (x for x in individuals_of(fact) if x not in seen)
                seen.update(individuals_of(fact))
                yield fact

    def _nearest_first(self, probe: Probe) -> list[Assertion]:
        centre = [probe.individual]
        if any(islice(self._about, MOST_SHOWN_WHOLE, None)):
            self.tbox.define(_expressions([probe, *self._facts]))
            centre += self._bench.materialise(self.tbox.form, [probe, *self._facts]).culprits
        return list(dict.fromkeys([*self._around(centre), *self._facts]))


def _expressions(facts: Iterable[Assertion]) -> Iterator[Expression]:
    return (fact.expression for fact in facts if isinstance(fact, ClassAssertion))
