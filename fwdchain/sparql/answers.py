"""A SPARQL query's answer as plain rows or triples, for the command line and the server."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rdflib.query import Result

from fwdchain.errors import FwdchainError, InputError
from fwdchain.formats.rdf.writing import Triple
from fwdchain.sparql import algebra
from fwdchain.sparql.nodes import as_term
from fwdchain_storage.errors import ExhaustedError, UnusableError
from fwdchain_storage.reading import Reader
from fwdchain_storage.terms import columns_of

Row = tuple[Any, ...]


class Asked:
    def __init__(self, reader: Reader, text: str) -> None:
        """The prefixes of the store's input files need no declaration."""
        self._reader = reader
        self._query = algebra.parse(text, reader.namespaces())
        self.gives_triples = self._query.algebra.name in ("ConstructQuery", "DescribeQuery")

    def table(self, most: int | None = None) -> tuple[list[str], Iterator[Row]]:
        """Terms are plain text, as in the views. It may stop one row after the `most`."""
        if self.gives_triples:
            facts = ((s, p, o, kind or None, tag or None) for s, p, o, kind, tag in self.triples())
            return ["subject", "property", "object", "datatype", "language"], facts
        algebra.cut(self._query.algebra, most)
        if selection := algebra.as_selection(self._query.algebra):
            found = self._reader.facts.select(selection, values_only=True)
            return list(map(str, self._query.algebra.PV)), found.rows
        result = self.result()
        if result.type == "ASK":
            return ["ask"], iter([(result.askAnswer,)])
        variables = result.vars or []
        rows = (tuple(_text(each.get(v)) for v in variables) for each in result.bindings)
        return list(map(str, variables)), rows

    def triples(self) -> list[Triple]:
        terms = (map(as_term, triple) for triple in self.result().graph or ())
        found = ((s, p, o) for s, p, o in terms if isinstance(s, str) and isinstance(p, str))
        return sorted((s, p, *columns_of(o)) for s, p, o in found if not p.startswith("_:"))

    def result(self, most: int | None = None) -> Result:
        """With all its solutions in memory; but no more than one beyond the `most`."""
        from fwdchain.sparql.graph import graph_of

        algebra.cut(self._query.algebra, most)
        with _evaluating():
            result = graph_of(lambda: self._reader).query(self._query)
            len(result)
        return result


def _text(node: Any) -> str | None:
    return None if node is None else columns_of(as_term(node))[0]


@contextmanager
def _evaluating() -> Iterator[None]:
    try:
        yield
    except (FwdchainError, ExhaustedError, UnusableError, MemoryError):
        raise
    except Exception as error:  # rdflib raises that very class
        raise InputError(f"The query failed. {error}") from None
