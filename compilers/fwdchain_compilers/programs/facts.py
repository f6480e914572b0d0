"""The relations that hold a knowledge base's facts, and how rules follow a role either way.

Equal individuals are stored once, under a representative: that is what `x` and `y` hold.
"""

from dataclasses import replace
from enum import Enum

from fwdchain_compilers.datalog.syntax import Atom, Constant, Relation, Term, relation
from fwdchain_compilers.owl.expressions import Role

ALIAS = relation("alias name x")  # every individual, with its representative
TYPE = relation("type x class")
EDGE = relation("edge x property y")
ATTRIBUTE = relation("attribute x property literal")
SAME = relation("same x y", merging=True)  # x = y is the two rows (x, x) and (x, y)
# The members of a set are pairwise different. A pair is known by its two names, a list by a number.
DIFFERENT = relation("different set part position x")
CLASH = relation("clash x reason")
DISJUNCTION = relation("disjunction x union")  # minimal, among the classes asked about
DOUBT = relation("doubt x reason")  # the individuals whose classes are not all decided

# Annotations are about a name, not about the thing that it names, so equality leaves them alone.
NOTE = relation("note name property literal")
MENTION = relation("mention name property object")

# What is known about the literals that the T-box constrains.
WITHIN = relation("within literal range")
DENOTES = relation("denotes literal value known")  # known is 0 outside OWL 2's datatypes
FINGERPRINT = relation("fingerprint hash value")  # to find a value again, by any of its spellings

# Individuals with the same classes share a profile.
PROFILE = relation("profile x profile")


class Way(Enum):
    FORWARD = ""
    BACKWARD = "_inv"

    @staticmethod
    def of(role: Role) -> "Way":
        return Way.BACKWARD if role.inverse else Way.FORWARD

    def edge(self, start: Term, property: Term, end: Term, edges: Relation = EDGE) -> Atom:
        if self is Way.FORWARD:
            return edges(start, property, end)
        return edges(end, property, start)


class Directed:
    """A table of axioms about roles, split by the way in which each role is read.

    Edges are stored in one direction only, so each way needs a rule of its own.
    """

    def __init__(self, signature: str) -> None:
        self._relation = relation(signature)

    def __getitem__(self, ways: Way | tuple[Way, ...]) -> Relation:
        return replace(self._relation, name=self._relation.name + suffix(ways))

    def row(self, *values: Role | Constant) -> Atom:
        ways = tuple(Way.of(value) for value in values if isinstance(value, Role))
        return self[ways](*(value.iri if isinstance(value, Role) else value for value in values))


def suffix(ways: Way | tuple[Way, ...]) -> str:
    """
    >>> suffix(Way.FORWARD), suffix((Way.FORWARD, Way.BACKWARD))
    ('', '_fwd_inv')
    """
    ways = ways if isinstance(ways, tuple) else (ways,)
    return "".join(way.value or "_fwd" for way in ways) if Way.BACKWARD in ways else ""
