"""What crosses between ontologies under IDDL: that a term is empty.

A term is a class, a property or an individual of one ontology, and stands for its image in the
global domain. An individual's image is a single point, so a membership is an inclusion, and an
identity is two. An image is empty just when its term is.
"""

from fwdchain_compilers.datalog.syntax import relation, rule, variables

INCLUDED = relation("included term other")
DISJOINT = relation("disjoint term other")
UNDER = relation("under term end")  # included in one end of a disjointness
EMPTY = relation("empty term")  # the ontologies' reasoners add to it, and are told of it

A, B, C, D = variables("A B C D")

RULES = (
    rule("backwards", EMPTY(C), INCLUDED(C, D), EMPTY(D)),
    rule("first-end", UNDER(A, A), DISJOINT(A, B)),
    rule("second-end", UNDER(B, B), DISJOINT(A, B)),
    rule("under", UNDER(C, A), INCLUDED(C, D), UNDER(D, A)),
    rule("under-both", EMPTY(C), DISJOINT(A, B), UNDER(C, A), UNDER(C, B)),
)
