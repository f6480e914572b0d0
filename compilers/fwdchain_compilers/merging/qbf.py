"""The paper's QBF (its Theorem 1) in prenex form: true just if the merge entails a concept.

    ∀ s V Vᴺ V_d  ∃ V′ V′ᴺ V′_d :   F(s, V, Vᴺ, V_d) ∧ ¬α(V)   →   F(s, V′, V′ᴺ, V′_d) ∧ V′_d ⊊ V_d

The paper has a disjunct for each individual, and in each a copy of F for each member of V_d. Since
∃ distributes over ∨, they can share their variables: the selectors s choose the individual. As in
the paper, only individuals that the union of the T-boxes denies take part. No kernel is used.
"""

from collections.abc import Iterator
from functools import cache
from itertools import chain, count

from fwdchain_compilers.merging.distances import distance_formula
from fwdchain_compilers.merging.fragment import Concept
from fwdchain_compilers.merging.kernels import Owned, disputes
from fwdchain_compilers.merging.operator import Merge, exactly_one
from fwdchain_compilers.merging.sat import Clause
from fwdchain_compilers.owl.expressions import Not
from fwdchain_compilers.owl.manchester import show_in_full
from fwdchain_compilers.owl.vocabulary import THING


def qdimacs(merge: Merge, concept: Concept) -> Iterator[str]:
    signature, constraint = merge.signature, merge.constraint
    fresh = signature.fresh
    denial = constraint.literal(Not(concept))
    selected = {fresh(): constraint.literal(each) for each in (THING, *merge.conflicts)}
    owned = [Owned(0, clause) for clause in constraint.clauses]
    owned += (each for each in merge.clauses if each.party)
    owned += (Owned(0, (-selector, literal)) for selector, literal in selected.items())
    formula = distance_formula(owned, chain(*disputes(owned)), fresh)
    premise = [*formula.clauses, *exactly_one(selected, signature), (denial,)]
    premise = list(dict.fromkeys(premise))

    @cache
    def primed(literal: int) -> int:
        return -primed(-literal) if literal < 0 else literal if literal in selected else fresh()

    is_better = fresh()
    drops = {fresh(): variable for variable in formula.differs.values()}
    better: list[Clause] = [*(tuple(map(primed, each)) for each in formula.clauses), tuple(drops)]
    for drop, variable in drops.items():
        better += (-primed(variable), variable), (-drop, variable), (-drop, -primed(variable))
    broken = {fresh(): clause for clause in premise}
    matrix = [
        (is_better, *broken),
        *((-flag, -literal) for flag, clause in broken.items() for literal in clause),
        *((-is_better, *clause) for clause in better),
    ]

    universal = sorted({abs(literal) for clause in premise for literal in clause})
    existential = sorted({abs(literal) for clause in matrix for literal in clause} - {*universal})
    number = dict(zip([*universal, *existential], count(1)))
    atoms = (each for each in signature.variables.items() if each[1] in number)
    yield from (f"c {number[variable]} {show_in_full(atom)}" for atom, variable in atoms)
    yield f"p cnf {len(number)} {len(matrix)}"
    for start, literals in (("a ", universal), ("e ", existential), *(("", c) for c in matrix)):
        numbers = (number[each] if each > 0 else -number[-each] for each in literals)
        yield f"{start}{' '.join(map(str, numbers))} 0"
