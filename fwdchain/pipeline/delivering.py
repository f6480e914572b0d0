"""What a bridge has carried besides plain facts, as triples: unions, expressions and axioms."""

from collections.abc import Mapping

from fwdchain.formats.owl.graph import as_term
from fwdchain.formats.structural import triples
from fwdchain.formats.structural.from_expressions import as_tree
from fwdchain.pipeline.migration import Carried
from fwdchain_compilers.normal.clauses import digest
from fwdchain_compilers.owl.expressions import Expression, Nominal, disjunction, parts
from fwdchain_compilers.owl.vocabulary import RDFS, is_blank
from fwdchain_storage.hops import Delivery, Triple


def delivery(hop: int, carried: Carried) -> Delivery:
    bridge = carried.bridge
    fresh: Mapping[str, Expression] = {
        **{name: bridge.expression(name) for name in bridge.arriving if name in bridge.meanings},
        **{
            name: disjunction(map(bridge.expression, each)) for name, each in carried.unions.items()
        },
    }
    expressions: list[Triple] = []
    axioms: list[Triple] = []
    nodes = {name: _node(each, (hop, name), expressions) for name, each in fresh.items()}
    for each in (each for each in carried.axioms if each.superclasses != (each.subclass,)):
        axiom = each.axiom(bridge)
        sides = enumerate((axiom.subclass, axiom.superclass))
        subclass, superclass = (_node(side, (hop, each, n), axioms) for n, side in sides)
        axioms.append((subclass, RDFS + "subClassOf", superclass))
    return Delivery(nodes, expressions, axioms)


def _node(expression: Expression, place: object, spelt: list[Triple]) -> str:
    """Its blank nodes are the same in every round, so that a repeated delivery is recognised."""
    root, described = triples.describe(as_tree(expression))
    labels: dict[str, str] = {}

    def name(node: object) -> str:
        text = str(as_term(node))
        if not is_blank(text) or Nominal(text) in set(parts(expression)):
            return text
        return labels.setdefault(text, f"_:h{digest(place, 8)}n{len(labels)}")

    for s, p, o in map(tuple, described):
        value = as_term(o)
        spelt.append((name(s), name(p), name(o) if isinstance(value, str) else value))
    return name(root)
