"""The Alignment format: cells of two entities, a relation and a measure."""

from fwdchain.formats.mappings import edoal
from fwdchain.formats.mappings.elements import Element, elements
from fwdchain.formats.mappings.reader import BadRowError, Reader, Rows
from fwdchain.formats.mappings.rows import item
from fwdchain_compilers.owl.paths import Entity, InexpressibleError

ELEMENTS = ("cell", "entity1")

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
    if cell.name == "entity1":
        reader.skip(cell.line, cell.about or "(expression)", "it is an entity1 outside any Cell")
        return
    named = (each.about for r in cell.children if r.name == "relation" for each in r.children)
    relation = cell.value("relation") or next(named, "=") or "?"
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
    if sum(max(len(each.children), 1) for each in cell.children if each.name == side) > 1:
        return "(several)", f"the cell has more than one {side}"
    if element and element.children:
        try:
            return edoal.entity(element.children[0]), None
        except InexpressibleError as error:
            return "(expression)", str(error)
    if reference := cell.value(side):
        return (element or cell).iri(reference), None
    raise BadRowError(f"the cell has no {side}", "Add it")
