"""Media types: which one a client gets, and SPARQL's own two."""

import re
from collections.abc import Collection
from contextlib import suppress
from typing import TYPE_CHECKING

from fwdchain.errors import InputError

if TYPE_CHECKING:
    from rdflib.query import Result

JSON = "application/json"
TABLES = {JSON: "json", "text/csv": "csv"}
SOLUTIONS = {
    "application/sparql-results+json": "json",
    "application/sparql-results+xml": "xml",
    "application/xml": "xml",
    **TABLES,
}
GRAPHS = {
    "text/turtle": "ttl",
    "application/n-triples": "nt",
    "application/rdf+xml": "rdf",
    "application/ld+json": "jsonld",
}

_NOT_IN_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")


def choose(accept: str, offered: Collection[str]) -> str:
    """The first of those that the client likes best. If it likes none, the first of all.

    >>> choose("text/*;q=0.9, application/json;q=0.5", TABLES), choose("image/png", TABLES)
    ('text/csv', 'application/json')
    """
    weights: dict[str, float] = {}
    for name, *parameters in (
        each.lower().replace(" ", "").split(";") for each in accept.split(",")
    ):
        weights[name] = 1
        with suppress(ValueError):
            weights[name] = float(max(each for each in parameters if each[:2] == "q=")[2:])

    def weight(kind: str) -> float:
        ranges = kind, f"{kind.partition('/')[0]}/*", "*/*"
        return next((weights[each] for each in ranges if each in weights), 0)

    return max(offered, key=weight)


def solutions(result: "Result", format: str) -> bytes:
    body = result.serialize(format=format) or b""
    if format == "xml" and _NOT_IN_XML.search(body):
        raise InputError("XML cannot hold a control character of the answer. Accept JSON instead.")
    return body.replace(b"\r", b"&#13;") if format == "xml" else body
