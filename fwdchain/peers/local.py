"""The reasoner of an ontology that is at hand."""

from collections.abc import Sequence
from functools import lru_cache

from fwdchain.networks.coherence import Coherence, Finding
from fwdchain.networks.judge import Judge, Members, Probe
from fwdchain.networks.workbench import Workbench
from fwdchain_compilers.networks.network import Local
from fwdchain_compilers.owl.assertions import Assertion, Statement
from fwdchain_compilers.owl.axioms import Axiom
from fwdchain_compilers.owl.expressions import Expression

_KEPT = 8  # of the things that it was told


class OwnReasoner:
    def __init__(self, ontology: Local, bench: Workbench) -> None:
        @lru_cache(_KEPT)
        def tbox(told: tuple[Axiom, ...]) -> Coherence:
            return Coherence([*ontology.axioms, *told], bench)

        @lru_cache(_KEPT)
        def judge(told: tuple[Statement, ...]) -> Judge:
            axioms = tuple(each for each in told if not isinstance(each, Assertion))
            facts = [each for each in told if isinstance(each, Assertion)]
            return Judge(tbox(axioms), lambda: [*ontology.facts, *facts], bench)

        self._judge = judge

    def findings(self, told: Sequence[Statement], classes: Sequence[Expression]) -> list[Finding]:
        found = self._judge(tuple(told)).tbox.findings(classes)
        return [found[each] for each in classes]

    def possible(self, told: Sequence[Statement], probes: Sequence[Probe]) -> list[bool | None]:
        found = self._judge(tuple(told)).possible(probes)
        return [found[each] for each in probes]

    def members(self, told: Sequence[Statement], expression: Expression) -> Members:
        return self._judge(tuple(told)).members(expression)
