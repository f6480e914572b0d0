"""What the merge keeps of an inclusion that it does not entail.

A weakening of C ⊑ D is C ⊑ D ⊔ H₁ ⊔ … ⊔ Hₙ. The merge entails it just if each of its types that
violates C ⊑ D has some Hᵢ, so the strongest weakenings are the minimal hitting sets of those types.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from fwdchain_compilers.merging.fragment import Atom, Concept, Inclusion, atoms_in
from fwdchain_compilers.merging.operator import Merge, Witness
from fwdchain_compilers.merging.sat import Clock
from fwdchain_compilers.merging.theories import Theory
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.vocabulary import THING

_FEW_ATOMS = 24  # up to which all are tried, and not only the disputed ones
_EFFORT, _LEAST_EFFORT, _MOST_EFFORT = 400_000, 1_000, 100_000  # in all, and for one inclusion
_QUESTION = 25  # the effort of a question to the merge, where a step of the search is 1


@dataclass
class Loss:
    """It fills as the search goes on, so that what was found in time is kept."""

    inclusion: Inclusion
    witnesses: list[Witness]
    exceptions: list[Concept] = field(default_factory=list)  # demands; none until all are known
    weakenings: list[Inclusion] = field(default_factory=list)
    is_exact: bool = False  # whether no type outside the merge is left that violates it


def weaken(
    losses: Sequence[Loss], survivors: Sequence[Concept], merge: Merge, is_late: Clock
) -> None:
    anything = Theory(merge.signature, is_late, ())
    for loss in losses:
        _make_exceptions(loss, merge, anything)
    effort = min(max(_EFFORT // max(len(losses), 1), _LEAST_EFFORT), _MOST_EFFORT)
    kept = Theory(merge.signature, is_late, survivors)
    for loss in losses:
        _Search(loss, merge, kept, effort).run()
    _prune(losses, Theory(merge.signature, is_late, survivors))


def _prune(losses: Sequence[Loss], kept: Theory) -> None:
    """Each loss keeps its shortest weakening, and the others only where they say more."""
    others: list[tuple[Inclusion, Loss]] = []
    for loss in losses:
        loss.weakenings.sort(key=_length)
        others[:0] = [(each, loss) for each in loss.weakenings[1:]]  # the later knew the earlier
        for shortest in loss.weakenings[:1]:
            kept.require(shortest.concept)
    for each, loss in sorted(others, key=lambda pair: _length(pair[0])):
        if kept.admits(ex.Not(each.concept)):
            kept.require(each.concept)
        else:
            loss.weakenings.remove(each)


def _length(inclusion: Inclusion) -> int:
    return len(list(atoms_in(inclusion.concept)))


def _make_exceptions(loss: Loss, merge: Merge, anything: Theory) -> None:
    """Each violating type is there for a demand, so the inclusion holds but for those demands."""

    def find_outside(exceptions: Iterable[Concept]) -> Witness | None:
        found = merge.find(ex.Not(loss.inclusion.concept), *map(ex.Not, exceptions))
        loss.witnesses += filter(None, [found])
        return found

    exceptions = [loss.witnesses[0].demand]
    while THING not in exceptions and (witness := find_outside(exceptions)):
        exceptions.append(witness.demand)
    if THING in exceptions:
        return
    for each in sorted(exceptions, key=lambda demand: -len(merge.disputed(demand))):
        others = [other for other in exceptions if other != each]
        if others and not find_outside(others):
            exceptions = others
    loss.exceptions = exceptions
    weaker = _but_for(loss.inclusion, exceptions)
    if anything.admits(ex.Not(weaker.concept)):  # or it says nothing
        loss.weakenings.append(weaker)


class _Search:
    """Hitting sets of atoms and their complements, the small ones first."""

    def __init__(self, loss: Loss, merge: Merge, kept: Theory, effort: int) -> None:
        self._loss = loss
        self._merge = merge
        self._kept = kept
        self._effort = effort
        self._denial = ex.Not(loss.inclusion.concept)
        self._types = [frozenset(each.type) for each in loss.witnesses]
        self._atoms = merge.signature.atoms
        if len(self._atoms) > _FEW_ATOMS:
            demands = dict.fromkeys((*loss.exceptions, *(each.demand for each in loss.witnesses)))
            self._atoms = list(dict.fromkeys(a for each in demands for a in merge.disputed(each)))

    def run(self) -> None:
        for size in range(1, len(self._atoms) + 1):
            if self._extend({}, frozenset(), size):
                self._loss.is_exact = self._atoms is self._merge.signature.atoms
                break
            if self._effort <= 0:
                break

    def _extend(
        self, chosen: dict[Atom, bool], tried: frozenset[tuple[Atom, bool]], size: int
    ) -> bool:
        """Whether all hitting sets that have the chosen literals, and no tried one, are found."""
        self._effort -= 1
        if self._effort < 0:
            return False
        missed = (t for t in self._types if all((a in t) != sign for a, sign in chosen.items()))
        if (target := next(missed, None)) is None and (target := self._test(chosen)) is None:
            return True
        options = [(a, a in target) for a in self._atoms if len(chosen) < size and a not in chosen]
        is_complete = len(chosen) < size or len(chosen) == len(self._atoms)
        for atom, sign in options:
            if (atom, sign) not in tried:
                is_complete &= self._extend(chosen | {atom: sign}, tried, size)
                tried |= {(atom, sign)}
        return is_complete

    def _test(self, chosen: dict[Atom, bool]) -> frozenset[Atom] | None:
        """A violating type that has none of the literals, if there is one."""
        denied = [ex.Not(atom) if sign else atom for atom, sign in chosen.items()]
        if not self._kept.admits(self._denial, *denied):
            return None
        self._effort -= _QUESTION
        if witness := self._merge.find(self._denial, *denied):
            self._types.append(frozenset(witness.type))
            return self._types[-1]
        literals = [atom if sign else ex.Not(atom) for atom, sign in chosen.items()]
        self._loss.weakenings.append(_but_for(self._loss.inclusion, literals))
        self._kept.require(self._loss.weakenings[-1].concept)
        return None


def _but_for(inclusion: Inclusion, exceptions: Sequence[Concept]) -> Inclusion:
    """A complement goes to the left, where it reads as a condition."""
    conditions = (each.operand for each in exceptions if isinstance(each, ex.Not))
    options = (each for each in exceptions if not isinstance(each, ex.Not))
    return Inclusion(
        ex.conjunction([inclusion.subclass, *conditions]),
        ex.disjunction([inclusion.superclass, *options]),
    )
