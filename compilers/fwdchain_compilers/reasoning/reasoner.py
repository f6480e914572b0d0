"""The one question that the compilers put to a DL reasoner: is there a model in which ...?"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeAlias

from fwdchain_compilers.normal.clauses import Minimum
from fwdchain_compilers.owl.expressions import Literal


class Member(NamedTuple):
    node: int
    name: str


class Edge(NamedTuple):
    start: int
    property: str
    end: int


class Same(NamedTuple):
    first: int
    second: int  # the greater of the two


Fact: TypeAlias = Member | Edge | Same


GUEST = "#guest"
"""Marks a node that is shown for the sake of another: nothing is asked about it."""


@dataclass(frozen=True)
class ABox:
    """A small A-box over the nodes 0, 1, …, free of the names of individuals."""

    classes: tuple[frozenset[str], ...]
    edges: frozenset[Edge] = frozenset()
    different: frozenset[tuple[int, ...]] = frozenset()
    attributes: frozenset[tuple[int, str, int]] = frozenset()  # node, property, index of a literal
    literals: tuple[Literal, ...] = ()  # no two with the same value

    @staticmethod
    def of(names: Collection[str]) -> "ABox":
        """One individual with the given classes: a profile."""
        return ABox((frozenset(names),))

    @staticmethod
    def apart(names: Iterable[str]) -> "ABox":
        """One individual of each class."""
        return ABox(tuple(frozenset([name]) for name in sorted(names)))

    def restricted(self, nodes: Sequence[int]) -> "ABox":
        """The part that is about these nodes alone, numbered anew."""
        new = {node: number for number, node in enumerate(nodes)}
        return ABox(
            tuple(self.classes[node] for node in nodes),
            frozenset(Edge(new[a], p, new[b]) for a, p, b in self.edges if a in new and b in new),
            frozenset(tuple(new[n] for n in members if n in new) for members in self.different),
            frozenset((new[n], p, literal) for n, p, literal in self.attributes if n in new),
            self.literals,
        )


@dataclass(frozen=True)
class Model:
    """What one model says about an A-box's nodes, beyond the A-box itself."""

    facts: frozenset[Fact]
    forced: frozenset[Fact] = frozenset()  # derived without a choice; known if nothing is denied
    tangled: frozenset[int] = frozenset()  # nodes with an anonymous neighbour not theirs alone
    # The nominals outside the A-box that a path from a node leads to, each with its classes; and
    # the existentials that the nodes could not meet without such a path.
    contacts: frozenset[tuple[str, frozenset[str]]] = frozenset()
    reliance: frozenset[tuple[int, Minimum]] = frozenset()


class OutOfBudgetError(Exception):
    """The question was given up for want of time or memory. The message says which."""


class NoQuickAnswerError(Exception):
    """A question that was asked only to save work has turned out to be work."""


class Reasoner(Protocol):
    """A reasoner that holds one T-box in normal form."""

    def model(
        self, abox: ABox, denied: Collection[Fact] = (), *, only: str = "", briefly: bool = False
    ) -> Model | None:
        """A model of the T-box and the A-box in which every denied fact is false, if one exists.

        The nominals that the A-box does not reach are taken to have a model of their own.
        With `only`, nothing is reported but the members of that class, which is much quicker.
        With `briefly`, it raises NoQuickAnswerError rather than search for long.
        """
