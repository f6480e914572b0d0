"""The role hierarchy, and OWL 2's conditions on chains."""

from collections.abc import Iterable
from typing import Self

from fwdchain_compilers.graphs import reachable, successors
from fwdchain_compilers.owl.axioms import Axiom, SubRoleOf
from fwdchain_compilers.owl.expressions import Role


def inverted(axiom: SubRoleOf) -> SubRoleOf:
    return SubRoleOf(tuple(~role for role in reversed(axiom.chain)), ~axiom.role)


class RoleBox:
    """Role inclusions, closed under inversion. Chains that would make it irregular are left out."""

    def __init__(self, axioms: Iterable[SubRoleOf]) -> None:
        axioms = list(axioms)
        inclusions = [
            (each.chain[0], each.role)
            for axiom in axioms
            if len(axiom.chain) == 1
            for each in (axiom, inverted(axiom))
        ]
        self._up = successors(inclusions)
        self._down = successors((above, below) for below, above in inclusions)
        self._chains: list[SubRoleOf] = []
        self.irregular: list[SubRoleOf] = []
        for axiom in axioms:
            if len(axiom.chain) > 1:
                self._chains += [axiom, inverted(axiom)]
                if not self._is_regular():
                    del self._chains[-2:]
                    self.irregular.append(axiom)
        self.composite = frozenset(reachable(self._up, [axiom.role for axiom in self._chains]))

    @classmethod
    def of(cls, axioms: Iterable[Axiom]) -> Self:
        """An ontology's. Which chains are left out does not depend on the order of its axioms."""
        return cls(sorted((each for each in axioms if isinstance(each, SubRoleOf)), key=repr))

    def above(self, role: Role) -> set[Role]:
        return reachable(self._up, [role])

    def below(self, role: Role) -> set[Role]:
        return reachable(self._down, [role])

    def equivalents(self, role: Role) -> set[Role]:
        return self.above(role) & self.below(role)

    def chains_into(self, role: Role) -> list[tuple[Role, ...]]:
        """The chains that are said to imply the role or an equivalent one."""
        same = self.equivalents(role)
        return sorted({axiom.chain for axiom in self._chains if axiom.role in same})

    def alphabet(self, role: Role) -> set[Role]:
        """Every role that can be a step of a path that implies this one."""
        return reachable(self._made_of(), [role])

    def is_only_transitive(self, role: Role) -> bool:
        """Whether every chain that contributes to the role has the form S ∘ S ⊑ S."""
        return all(
            len(chain) == 2 and set(chain) <= self.equivalents(step)
            for step in self.below(role)
            for chain in self.chains_into(step)
        )

    def _made_of(self) -> dict[Role, list[Role]]:
        steps = [(axiom.role, step) for axiom in self._chains for step in axiom.chain]
        direct = [(above, below) for above, roles in self._down.items() for below in roles]
        return successors(steps + direct)

    def _is_regular(self) -> bool:
        """No role may be made of itself, except as R ∘ R or at one end of a chain into R."""
        made_of = self._made_of()
        for axiom in self._chains:
            same = self.equivalents(axiom.role)
            steps = axiom.chain
            if steps[0] in same:
                steps = () if len(steps) == 2 and steps[1] in same else steps[1:]
            elif steps[-1] in same:
                steps = steps[:-1]
            if reachable(made_of, steps) & {axiom.role, ~axiom.role}:
                return False
        return True
