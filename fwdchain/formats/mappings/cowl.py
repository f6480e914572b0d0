"""C-OWL: the bridge rules of DDL, by their own names."""

from fwdchain.formats.mappings.elements import Element, elements
from fwdchain.formats.mappings.reader import BadRowError, Reader, Rows
from fwdchain.formats.text import first_text

_KINDS = ("into", "onto", "equivalent", "incompatible", "compatible")
ELEMENTS = ("bridgerule", "source", *_KINDS)

_SWAPPED = (
    "was written by the Alignment API, which has Into and Onto the wrong way round. They were read"
    " as they stand. To swap them, give --relation Into '>' --relation Onto '<'."
)


def read(reader: Reader) -> Rows:
    is_suspect = "COWLMappingRendererVisitor" in first_text(reader.file)
    for found in elements(reader.file, ELEMENTS):
        for rule in _rules(found):
            if is_suspect and rule.name.lower() in ("into", "onto"):
                is_suspect = False
                if not reader.relations.is_changed(rule.name):
                    reader.warnings.append(f"{reader.file} {_SWAPPED}")
        yield from rows(found, reader)


def rows(found: Element, reader: Reader) -> Rows:
    if found.name.lower() == "source" and found.about:
        reader.skip(found.line, found.about, "it is a source outside any Into, Onto or Equivalent")
    for rule in _rules(found):
        try:
            first, second = _entity(rule, "source"), _entity(rule, "target")
        except BadRowError as error:
            reader.bad_row(found.line, rule.name, error)
            continue
        if first and second:
            yield from reader.row(first, rule.name, second, "", found.line)
        else:
            text = f"{first or '(expression)'} {rule.name} {second or '(expression)'}"
            reader.skip(found.line, text, "in C-OWL only named entities are read")


def _rules(found: Element) -> list[Element]:
    if found.name.lower() == "bridgerule":
        return found.children
    return [found] if found.name.lower() in _KINDS else []


def _entity(rule: Element, side: str) -> str | None:
    end = next((child for child in rule.children if child.name.lower() == side), None)
    if end and end.children:
        return end.children[0].about
    if end and (name := end.about or (end.text.strip() and end.iri(end.text))):
        return name
    raise BadRowError(f"the bridge rule has no {side}", "Add it")
