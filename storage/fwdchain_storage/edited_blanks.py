"""Which of a store's blank nodes those of an edit are.

    in a dump               the node that is described most alike
    in a patch              the node with that label, or a new one
    in a graph              the same; but in a deletion, else the node of that description
    in a file to delete     the node of that description, or else with that label
    in a file to add        a new one

A node has two labels: its name in the views, and the label in the file that brought it.
"""

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from fwdchain_compilers.graphs import successors
from fwdchain_storage.database import Database, integers
from fwdchain_storage.edit_parts import EDIT, Action, Part
from fwdchain_storage.errors import UnusableError

_BLANK = "_store.terms WHERE datatype = '' AND value ^@ '_:'"


class _Node(NamedTuple):
    id: int  # in the edit's own dictionary
    file: int
    place: int
    label: str


class Blanks:
    def __init__(self, database: Database, ontology: str, stored: str, first_new: int) -> None:
        """`stored` is a subquery with the triples that the edit may speak of."""
        self._database = database
        self._ontology = ontology
        self._stored = stored
        self._offset = first_new  # keeps the ids of the two dictionaries apart

    def identify(self, parts: Sequence[Part], run: int) -> None:
        """Extend the table `ids`, and name the nodes that are new."""
        labelled = {number for number, part in enumerate(parts) if part.labelled}
        deleting = {number for number, part in enumerate(parts) if part.action is Action.DELETE}
        described = {number for number in deleting if parts[number].described}
        is_dump = any(part.action is Action.REPLACE for part in parts)
        database = self._database
        nodes = [_Node(*row) for row in database.rows("FROM blank_nodes ORDER BY file, place")]
        database.execute("CREATE TEMP TABLE new_labels (label VARCHAR, edit INT, is_all BOOLEAN)")
        if not nodes:
            return
        same = self._match(nodes) if is_dump else self._find(nodes, labelled, described)
        first = {n.label: n for n in reversed(nodes) if n.file in labelled}
        named = (
            (n, first[n.label] if n.file in labelled else n) for n in nodes if n.id not in same
        )
        database.insert("ids", same.items())
        names = ((node.id, f"_:r{run}f{like.file}b{like.place}") for node, like in named)
        database.stage("blank_names", "edit INTEGER, name VARCHAR", names)
        database.execute(f"UPDATE {EDIT}.terms SET value = name FROM blank_names WHERE id = edit")
        new = (n for n in nodes if is_dump or (n.id not in same and n.file not in deleting))
        database.insert("new_labels", ((node.label, node.id, is_dump) for node in new))

    def _match(self, nodes: Sequence[_Node]) -> dict[int, int]:
        from fwdchain_compilers.blank_nodes import match

        graph, blanks = self._graph
        new = [self._offset + node.id for node in nodes]
        pairs = match(graph, self._triples_of(nodes), blanks, new)
        return {edit - self._offset: stored for edit, stored in pairs.items()}

    def _find(
        self, nodes: Sequence[_Node], labelled: Collection[int], described: Collection[int]
    ) -> dict[int, int]:
        bearers = self._bearers()
        same = {}
        for node in nodes:
            if node.file in labelled and node.label in bearers:
                same[node.id] = self._the_one(node.label, bearers[node.label])
        unknown = [node for node in nodes if node.file in described and node.id not in same]
        for alike in successors((node.file, node) for node in unknown).values():
            same |= self._locate(alike, same)
        located = {n.label: same[n.id] for n in nodes if n.file in labelled and n.id in same}
        for node in nodes:
            if node.file in labelled and node.label in located:
                same.setdefault(node.id, located[node.label])
            elif node.file in described and len(bearers.get(node.label, ())) == 1:
                same.setdefault(node.id, bearers[node.label][0])
        return same

    def _bearers(self) -> dict[str, list[int]]:
        """The nodes that go by each label. A name in the views comes first."""
        by_label = f"""SELECT label, id FROM _store.labels SEMI JOIN blank_nodes USING (label)
                       WHERE ontology = '{self._ontology}' GROUP BY ALL"""
        by_name = (
            f"SELECT value[3:], id FROM {_BLANK} AND value[3:] IN (SELECT label FROM blank_nodes)"
        )
        labels, names = (successors(self._pairs(query)) for query in (by_label, by_name))
        return labels | names

    def _the_one(self, label: str, bearers: list[int]) -> int:
        if len(bearers) > 1:  # some may have been deleted since
            bearers = sorted(set(self._graph[1]).intersection(bearers)) or bearers[:1]
        if len(bearers) > 1:
            query = (
                f"SELECT min(value), max(value) FROM _store.terms WHERE id IN {integers(bearers)}"
            )
            names = " or ".join(self._database.rows(query)[0])
            raise UnusableError(
                f"Several files gave a blank node the label _:{label}. Use the name that the views"
                f" show, such as {names}."
            )
        return bearers[0]

    def _locate(self, nodes: Sequence[_Node], known: dict[int, int]) -> dict[int, int]:
        from fwdchain_compilers.blank_nodes import locate

        if known.keys() & {t - self._offset for row in self._triples_of(nodes) for t in row}:
            return {}  # they hang on a node that has a label, and so should have had one too
        graph, blanks = self._graph
        wanted = [self._offset + node.id for node in nodes]
        pairs = locate(self._triples_of(nodes), graph, wanted, blanks)
        return {edit - self._offset: stored for edit, stored in pairs.items()}

    @cached_property
    def _graph(self) -> tuple[list[Any], list[int]]:
        """The stored triples that have a blank node, and those nodes in order of appearance."""
        order = r"list_transform(regexp_extract_all(value, '\d+'), lambda n: n::BIGINT)"
        run = "value ^@ '_:r'"
        listed = self._database.rows(f"SELECT id FROM {_BLANK} ORDER BY {run}, {order}")
        ids = f"(SELECT id FROM {_BLANK})"
        graph = self._database.rows(
            f"SELECT s, p, o FROM {self._stored} WHERE s IN {ids} OR o IN {ids}"
        )
        used = {term for triple in graph for term in triple}
        return graph, [node for (node,) in listed if node in used]

    def _triples_of(self, nodes: Sequence[_Node]) -> list[Any]:
        ids = integers(node.id for node in nodes)
        terms = (
            f"coalesce({t}.id, {self._offset} + abs({c}))"
            for t, c in zip("abc", "spo", strict=True)
        )
        return self._database.rows(
            f"""SELECT {", ".join(terms)} FROM {EDIT}.triples LEFT JOIN ids a ON a.edit = s
                LEFT JOIN ids b ON b.edit = p LEFT JOIN ids c ON c.edit = o
                WHERE s IN {ids} OR o IN {ids}"""
        )

    def _pairs(self, query: str) -> list[tuple[str, int]]:
        return [(label, node) for label, node in self._database.rows(query)]


def settle_labels(database: Database) -> None:
    """Call it once the new nodes have their ids."""
    database.execute(
        "CREATE TEMP TABLE labelled AS SELECT DISTINCT label, id, is_all"
        " FROM new_labels JOIN ids USING (edit)"
    )


def write_labels(database: Database, ontology: str) -> None:
    """A dump's labels replace all others, since its writer may have dealt them out anew."""
    is_all = database.value("SELECT bool_or(is_all) FROM labelled")
    if is_all:
        database.execute("DELETE FROM _store.labels WHERE ontology = ?", ontology)
    if is_all is not None:
        database.execute("INSERT INTO _store.labels SELECT ?, label, id FROM labelled", ontology)
