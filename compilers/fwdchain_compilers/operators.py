"""The two propagation operators of Distributed Description Logics.

Serafini and Tamilin, "Instance Migration in Heterogeneous Ontology Environments", section 3.2.
Both operators ask the source for disjunctions C₁ ⊔ … ⊔ Cₙ of classes with into-rules Cₖ → Dₖ.
Only the Dₖ matter, so each target class gets one *goal* in the source, which all of its Cₖ imply:
a minimal disjunction of goals is then a minimal disjunction of target classes.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from fwdchain_compilers.bridges import Bridge
from fwdchain_compilers.graphs import successors
from fwdchain_compilers.normal.clauses import union_name
from fwdchain_compilers.owl.axioms import SubClassOf
from fwdchain_compilers.owl.expressions import disjunction
from fwdchain_compilers.reasoning.reasoner import Member
from fwdchain_compilers.reasoning.verdict import Verdict


@dataclass(frozen=True, slots=True, order=True)
class BridgeAxiom:
    """B ⊑ D₁ ⊔ … ⊔ Dₙ, in the target."""

    subclass: str
    superclasses: tuple[str, ...]

    def axiom(self, bridge: Bridge) -> SubClassOf:
        union = disjunction(map(bridge.expression, self.superclasses))
        return SubClassOf(bridge.expression(self.subclass), union)


def bridge_operator(bridge: Bridge, classify: Callable[[str], Verdict]) -> list[BridgeAxiom]:
    """B₁₂, as its minimal disjunctions.

        T₁ ⊨ A ⊑ C₁ ⊔ … ⊔ Cₙ     Cₖ →⊑ Dₖ     A →⊒ B
        ────────────────────────────────────────────
                     B ⊑ D₁ ⊔ … ⊔ Dₙ

    `classify` gives the verdict on an instance of a source class.
    """
    axioms = []
    for b, sources in successors((rule.target, rule.source) for rule in bridge.onto).items():
        unions = {union for a in sources for union in _unions(bridge, a, classify(a))}
        axioms += [BridgeAxiom(b, tuple(sorted(union))) for union in _minimal(unions)]
    return sorted(axioms)


def correspondence_operator(
    bridge: Bridge, disjunctions: Iterable[frozenset[str]]
) -> dict[str, tuple[str, ...]]:
    """C₁₂: the source's minimal disjunctions of goals, as named unions of target classes.

        K₁ ⊨ (C₁ ⊔ … ⊔ Cₙ)(a)     Cₖ →⊑ Dₖ     a ↦ b
        ────────────────────────────────────────────
                     (D₁ ⊔ … ⊔ Dₙ)(b)

    The third premise, and the case n = 1, are joins: see `programs.transfer`.
    """
    return {
        union_name(goals): tuple(sorted(bridge.goals[goal] for goal in goals))
        for goals in sorted(disjunctions, key=sorted)
    }


def _unions(bridge: Bridge, source: str, verdict: Verdict) -> Iterator[frozenset[str]]:
    if not verdict.consistent:
        yield frozenset()
        return
    names = {source, *(fact.name for fact in verdict.entailed if isinstance(fact, Member))}
    yield from (frozenset([bridge.goals[goal]]) for goal in names if goal in bridge.goals)
    yield from (frozenset(bridge.goals[g] for g in goals) for _, goals in verdict.disjunctions)


def _minimal(unions: set[frozenset[str]]) -> list[frozenset[str]]:
    return [union for union in unions if not any(other < union for other in unions)]
