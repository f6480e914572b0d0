"""The consistency constraint: what an A-box says of each of its individuals, the paper's φₐ."""

from collections import Counter
from collections.abc import Iterable

from fwdchain_compilers.graphs import components, successors
from fwdchain_compilers.merging.alignment import Alignment
from fwdchain_compilers.merging.fragment import Atom, Concept, as_concept, atoms_in, some
from fwdchain_compilers.merging.theories import Signature
from fwdchain_compilers.owl import assertions as facts
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.paths import InexpressibleError
from fwdchain_compilers.owl.vocabulary import NOTHING

_Edge = tuple[str, ex.Role, str]


class Individuals:
    """As in DL-Lite, two names are two individuals, unless they are said to be the same."""

    def __init__(self, alignment: Alignment) -> None:
        self._alignment = alignment
        self._concepts: list[tuple[str, Concept]] = []
        self._edges: list[_Edge] = []
        self._denied: list[_Edge] = []
        self._same: list[tuple[str, str]] = []
        self._different: list[tuple[str, ...]] = []

    def add(self, fact: facts.Assertion) -> None:
        """Raises InexpressibleError."""
        aligned = self._alignment
        match fact:
            case facts.ClassAssertion(a, ex.Only(role, ex.Not(ex.Nominal(b)))):
                self._denied.append((a, aligned.role(role), b))
            case facts.ClassAssertion(a, ex.AtLeast(1, role, ex.Nominal(b))):
                self._edges.append((a, aligned.role(role), b))
            case facts.ClassAssertion(a, expression):
                self._concepts.append((a, aligned.concept(as_concept(expression))))
            case facts.PropertyAssertion(a, property, str(b)):
                as_concept(some(ex.Role(property)))  # which refuses a built-in one
                self._edges.append((a, aligned.role(ex.Role(property)), b))
            case facts.SameIndividuals(names):
                self._same += ((names[0], name) for name in names)
            case facts.DifferentIndividuals(names):
                self._different.append(names)
            case _:
                raise InexpressibleError("DL-Lite(N, bool) has no data properties")

    def atoms(self) -> list[Atom]:
        stated = (atom for _, concept in self._concepts for atom in atoms_in(concept))
        return [*stated, *(some(role) for _, role, _ in self._edges)]

    def demands(self, signature: Signature) -> dict[str, Concept]:
        """An individual's edges count up to the highest number that the signature has for them."""
        one = {name: min(group) for group in components(self._same) for name in group}

        def both_ways(edges: Iterable[_Edge]) -> set[_Edge]:
            named = [(one.get(a, a), role, one.get(b, b)) for a, role, b in edges]
            return {*named, *((b, ~role, a) for a, role, b in named)}

        edges = both_ways(self._edges)
        said = [(one.get(name, name), concept) for name, concept in self._concepts]
        for (name, role), number in Counter((a, role) for a, role, _ in edges).items():
            said.append(
                (name, [each for each in signature.counts[role] if each.count <= number][-1])
            )
        said += ((name, NOTHING) for name, _, _ in edges & both_ways(self._denied))
        for names in self._different:
            uses = Counter(one.get(name, name) for name in names)
            said += ((name, NOTHING) for name, number in uses.items() if number > 1)
        return {name: ex.conjunction(each) for name, each in sorted(successors(said).items())}
