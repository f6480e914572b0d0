"""T-boxes as clauses: the paper's φ and η."""

from collections.abc import Iterable, Iterator
from itertools import count, pairwise

from fwdchain_compilers.graphs import successors
from fwdchain_compilers.merging.fragment import Atom, Concept, some
from fwdchain_compilers.merging.sat import Clause, Clock, Solver, holds
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.vocabulary import NOTHING, THING


class Signature:
    """Each atom has a variable, from 1 up. All other variables come from `fresh`.

    The paper gives every role every number. A number that nothing uses with a role only splits
    types that are alike in all else, and changes no answer, so each role has just its own.
    """

    def __init__(self, atoms: Iterable[Atom]) -> None:
        given = set(atoms)
        counts = {each for each in given if isinstance(each, ex.AtLeast)}
        counts |= {some(role) for each in counts for role in (each.role, ~each.role)}
        ordered = sorted(counts, key=lambda each: (each.role, each.count))
        self.counts = successors((each.role, each) for each in ordered)
        self.names = sorted(each for each in given if isinstance(each, str))
        self.atoms: list[Atom] = [*self.names, *ordered]
        self.variables = {atom: number for number, atom in enumerate(self.atoms, 1)}
        self.fresh = count(len(self.atoms) + 1).__next__

    @property
    def least(self) -> list[Atom]:
        """Those that a coherent T-box satisfies: the names, and ∃R for each role and inverse."""
        return [*self.names, *map(some, self.counts)]

    def among(self, variables: Iterable[int]) -> list[Atom]:
        return [self.atoms[each - 1] for each in sorted(variables) if each <= len(self.atoms)]


class Theory:
    """Clauses whose models are the types that satisfy some concepts."""

    def __init__(self, signature: Signature, is_late: Clock, concepts: Iterable[Concept]) -> None:
        self.clauses: list[Clause] = []
        self._signature = signature
        self._literals: dict[tuple[Concept, bool], int] = {}
        self._roles: set[ex.Role] = set()
        self._solver = Solver(is_late, self.clauses, guess=True)
        for concept in concepts:
            self.require(concept)

    def require(self, concept: Concept) -> None:
        self._imply((), concept, True)

    def literal(self, concept: Concept, sign: bool = True) -> int:
        """One that implies the concept, or without the `sign` its complement."""
        if isinstance(concept, ex.Not):
            return self.literal(concept.operand, not sign)
        if isinstance(concept, str | ex.AtLeast) and concept not in (THING, NOTHING):
            if isinstance(concept, ex.AtLeast):
                self._order(concept.role)
            variable = self._signature.variables[concept]
            return variable if sign else -variable
        if (concept, sign) not in self._literals:
            name = self._literals[concept, sign] = self._signature.fresh()
            self._imply((-name,), concept, sign)
        return self._literals[concept, sign]

    def admits(self, *concepts: Concept) -> bool:
        return self._solver.admits([self.literal(each) for each in concepts])

    def close(self) -> list[ex.AtLeast]:
        """Make the models TM(T), in which ∃R needs a type with ∃R⁻. Returns what that empties."""
        closed: list[ex.AtLeast] = []
        while True:
            roles = sorted({end for role in self._roles for end in (role, ~role)})
            empty = self.unsatisfiable(map(some, roles))
            if not (lost := [some(r) for r in roles if some(~r) in empty and some(r) not in empty]):
                return closed
            for atom in lost:
                self.require(ex.Not(atom))
            closed += lost

    def unsatisfiable(self, concepts: Iterable[Concept]) -> set[Concept]:
        literals = {concept: self.literal(concept) for concept in concepts}
        empty = refuted(self._solver, literals.values())
        return {concept for concept, literal in literals.items() if literal in empty}

    def _imply(self, guard: Clause, concept: Concept, sign: bool) -> None:
        for conjunct in _operands(concept, sign, of_union=False):
            options = _operands(*conjunct, of_union=True)
            self.clauses.append((*guard, *dict.fromkeys(self.literal(*each) for each in options)))

    def _order(self, role: ex.Role) -> None:
        """η: who has more has fewer."""
        if role not in self._roles:
            self._roles.add(role)
            steps = map(self._signature.variables.__getitem__, self._signature.counts[role])
            self.clauses += ((-more, fewer) for fewer, more in pairwise(steps))


def refuted(solver: Solver, literals: Iterable[int]) -> set[int]:
    """Those that no model has. A solver that guesses true clears many with each model."""
    found, pending = set(), list(literals)
    while pending:
        if (model := solver.model([literal := pending.pop()])) is None:
            found.add(literal)
        else:
            pending = [each for each in pending if not holds(each, model)]
    return found


def _operands(concept: Concept, sign: bool, *, of_union: bool) -> Iterator[tuple[Concept, bool]]:
    """The concept, or its complement, as a union or an intersection of signed concepts."""
    match concept:
        case ex.Not(operand):
            yield from _operands(operand, not sign, of_union=of_union)
        case ex.And(operands) | ex.Or(operands) if (isinstance(concept, ex.Or) == sign) == of_union:
            for operand in operands:
                yield from _operands(operand, sign, of_union=of_union)
        case _ if concept != (NOTHING if sign == of_union else THING):
            yield concept, sign
