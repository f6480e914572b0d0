"""The Alignment format: cells of two entities, a relation and a measure."""

from fwdchain.formats.mappings import edoal
from fwdchain.formats.mappings.elements import Element, elements
from fwdchain.formats.mappings.reader import BadRowError, Reader, Rows
from fwdchain.formats.mappings.rows import item
from fwdchain_compilers.owl.paths import Entity, InexpressibleError

ELEMENTS = ("cell",)

_EXTRAS = {
    "linkkey": "its link key is not evaluated; the correspondence itself is read",
    "transformation": "it transforms values, which no bridge rule does",
}


def read(reader: Reader) -> Rows:
    for cell in elements(reader.file, ELEMENTS):
        try:
            yield from rows(cell, reader)
        except BadRowError as error:
            reader.bad_row(cell.line, "a cell", error)


def rows(cell: Element, reader: Reader) -> Rows:
    relation = cell.value("relation")
    (first, problem), (second, other) = _entity(cell, "entity1"), _entity(cell, "entity2")
    problem = problem or other
    for child in cell.children:
        if child.name in _EXTRAS and not problem:
            if child.name == "transformation":
                problem = _EXTRAS[child.name]
            else:
                reader.skip(cell.line, item(first, relation or "=", second), _EXTRAS[child.name])
    if problem:
        reader.skip(cell.line, item(first, relation or "=", second), problem)
    else:
        yield from reader.row(first, relation, second, cell.value("measure"), cell.line)


def _entity(cell: Element, side: str) -> tuple[Entity, str | None]:
    """The entity; or a word for it, and why it cannot be read."""
    element = cell.child(side)
    if element and element.children:
        try:
            return edoal.entity(element.children[0]), None
        except InexpressibleError as error:
            return "(expression)", str(error)
    if reference := cell.value(side):
        return (element or cell).iri(reference), None
    raise BadRowError(f"the cell has no {side}", "Add it")
