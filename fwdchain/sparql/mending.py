"""Where rdflib strays from SPARQL 1.1, a query is rewritten into one that it gets right."""

import re
import uuid
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any

from rdflib import URIRef, Variable
from rdflib.plugins.sparql.aggregates import Aggregator
from rdflib.plugins.sparql.algebra import traverse
from rdflib.plugins.sparql.evaluate import evalPart
from rdflib.plugins.sparql.operators import Builtin_COALESCE
from rdflib.plugins.sparql.parserutils import CompValue, Expr
from rdflib.plugins.sparql.sparql import FrozenBindings, NotBoundError, QueryContext

from fwdchain.errors import InputError

Prefixes = Mapping[str, Collection[str]]
"""Each with all the namespaces that it has been declared for."""


def mend(tree: Any, prefixes: Prefixes) -> None:
    """Of a parse tree. rdflib would keep only one prefix for each namespace."""
    declared = {each.prefix or "": [each.iri] for each in tree[0] if each.name == "PrefixDecl"}
    known = {**prefixes, **declared}

    def mended(node: Any) -> Any:
        match node.name if isinstance(node, CompValue) else None:
            case "pname" if namespaces := known.get(node.prefix or ""):
                return _expanded(node.prefix or "", node.localname or "", namespaces)
            case "Filter":  # rdflib drops a constant one that is false
                node["expr"] = Expr("Builtin_COALESCE", Builtin_COALESCE, arg=[node.expr])
            case "GroupAs" if node.var is None:
                node["var"] = _fresh()
        return None

    tree[1] = traverse(tree[1], visitPost=mended)


def mend_order(algebra: CompValue) -> None:
    """A sort key that is an error must count as unbound. So each is bound to a variable first."""

    def mended(node: Any) -> None:
        for key in node.expr if isinstance(node, CompValue) and node.name == "OrderBy" else ():
            if not isinstance(key.expr, Variable):
                name, seen = _fresh(), node.p._vars
                node["p"] = CompValue("Extend", p=node.p, expr=key.expr, var=name, _vars=seen)
                key["expr"] = name

    traverse(algebra, visitPost=mended)


def aggregated(context: QueryContext, part: CompValue) -> Iterator[FrozenBindings]:
    """No solutions make no group, and DISTINCT passes over what is unbound."""
    keys = part.p.expr
    groups: dict[tuple[Any, ...], Aggregator] = {} if keys else {(): Aggregator(part.A)}
    for row in evalPart(context, part.p):
        key = tuple(_value(each, row) for each in keys or ())
        if key not in groups:
            groups[key] = Aggregator(part.A)
        for accumulator in list(groups[key].accumulators.values()):
            with suppress(NotBoundError):
                if accumulator.use_row(row):
                    accumulator.update(row, groups[key])
    return (FrozenBindings(context, group.get_bindings()) for group in groups.values())


def _value(key: Any, row: FrozenBindings) -> Any:
    value = key.eval(row) if isinstance(key, Expr) else row.get(key)
    return None if isinstance(value, Exception) else value


def _expanded(prefix: str, local: str, namespaces: Collection[str]) -> URIRef:
    if len(namespaces) > 1:
        choices = " or ".join(f"PREFIX {prefix}: <{each}>" for each in sorted(namespaces))
        raise InputError(f"The input files differ on `{prefix}:`. Start the query with {choices}")
    return URIRef(str(*namespaces) + re.sub(r"\\(.)", r"\1", local))


def _fresh() -> Variable:
    return Variable(f"v{uuid.uuid4().hex}")
