"""The Alignment format. Real files get its namespace wrong, so it is read by local name."""

import html
from dataclasses import dataclass, field
from pathlib import Path

from fwdchain.errors import InputError
from fwdchain.formats import xml
from fwdchain.formats.mappings.rows import Correspondence, Link, MappingFile, read_confidence
from fwdchain.summary import Skipped

_LINKS = {
    spelling: link
    for link, spellings in {
        Link.EQUAL: ("", "=", "equivalence", "equivrelation"),
        Link.NARROWER: ("<", "subsumedby", "subsumedrelation"),
        Link.BROADER: (">", "subsumes", "subsumerelation"),
    }.items()
    for spelling in spellings
}
_NAMED_ENTITIES = ("Class", "Property", "Relation", "Instance")


@dataclass
class _Element:
    name: str
    line: int
    attributes: dict[str, str]
    text: str = ""
    children: list["_Element"] = field(default_factory=list)

    def child(self, name: str) -> "_Element | None":
        return next((child for child in self.children if child.name == name), None)

    def value(self, name: str) -> str:
        """RDF/XML lets a value be an element's text, a reference, or an attribute."""
        if child := self.child(name):
            return child.attributes.get("resource", child.text).strip()
        return self.attributes.get(name, "").strip()


def read_alignment(path: Path) -> MappingFile:
    mapping = MappingFile()
    parser = xml.new_parser()
    stack = [_Element("", 0, {})]
    seen: set[str] = set()

    def start(name: str, attributes: dict[str, str]) -> None:
        local = {_local(key): value for key, value in attributes.items()}
        stack.append(_Element(_local(name), parser.CurrentLineNumber, local))
        seen.add(stack[-1].name)

    def end(_: str) -> None:
        element = stack.pop()
        if element.name == "Cell":
            _add_cell(element, f"{path}, line {element.line}", mapping)
        elif element.name != "map":
            stack[-1].children.append(element)

    def text(content: str) -> None:
        if stack[-1].name != "Alignment":
            stack[-1].text += content

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    xml.parse(path, parser)
    if seen.isdisjoint({"Alignment", "Cell"}):
        raise InputError(
            f"{path}, line 1: there is no Alignment in it. Give Alignment RDF or SSSOM/TSV."
        )
    return mapping


def _add_cell(cell: _Element, location: str, mapping: MappingFile) -> None:
    first, second = _entity(cell, "entity1", location), _entity(cell, "entity2", location)
    relation = html.unescape(cell.value("relation"))
    link = _LINKS.get(relation.rpartition(".")[2].lower())
    confidence = read_confidence(cell.value("measure"), location)
    if first and second and link:
        mapping.rows.append(Correspondence(first, link, second, confidence, location))
        return
    item = f"{first or '(expression)'} {relation or '='} {second or '(expression)'}"
    reason = (
        "only named entities are mapped" if link else f"the relation {relation} is no bridge rule"
    )
    mapping.skipped.append(Skipped("mapping", item, reason, location))


def _entity(cell: _Element, side: str, location: str) -> str | None:
    """The entity's IRI; None if it is an EDOAL expression."""
    if iri := cell.value(side):
        return iri
    element = cell.child(side)
    if not element or not element.children:
        raise InputError(f"{location}: the cell has no {side}. Add it, or remove the cell.")
    inner = element.children[0]
    is_named = inner.name in _NAMED_ENTITIES and not inner.children
    return inner.attributes.get("about") if is_named else None


def _local(name: str) -> str:
    return name.rpartition(" ")[2]
