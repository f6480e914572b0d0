"""A knowledge base's facts as triples, under every name of each individual, as the views show them.

The normal form's own classes and properties are among them, and are left out afterwards.
"""

from fwdchain_compilers.datalog.syntax import relation, rule, variables
from fwdchain_compilers.programs.facts import ALIAS, ATTRIBUTE, EDGE, MENTION, NOTE, TYPE
from fwdchain_compilers.programs.stating import IS_A

FACT = relation("fact s p o")

a, b, v, x, y, C, P = variables("a b v x y C P")

RULES = (
    rule("instance", FACT(a, IS_A, C), TYPE(x, C), ALIAS(a, x)),
    rule("relation", FACT(a, P, b), EDGE(x, P, y), ALIAS(a, x), ALIAS(b, y)),
    rule("mention", FACT(a, P, b), MENTION(a, P, b), ALIAS(a, x)),
    rule("attribute", FACT(a, P, v), ATTRIBUTE(x, P, v), ALIAS(a, x)),
    rule("note", FACT(a, P, v), NOTE(a, P, v), ALIAS(a, x)),
)
