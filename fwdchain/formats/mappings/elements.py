"""Mappings in XML. Real files get their namespaces wrong, so all is read by local name."""

import re
from collections.abc import Collection, Iterator
from functools import lru_cache

from fwdchain.formats import xml
from fwdchain.formats.files import File
from fwdchain.formats.iris import resolve
from fwdchain.formats.mappings.reader import ABSOLUTE
from fwdchain.formats.mappings.rows import short

DEEPEST = 100

_RAW_AMPERSAND = re.compile(r"&(?![\w.-]+;|#[0-9]+;|#x[0-9a-fA-F]+;)")
_RAW_RELATION = re.compile(r"(relation>\s*>?)<(?==?\s*(</|$))")


class Element:
    __slots__ = ("attributes", "base", "children", "line", "name", "text")

    def __init__(self, name: str, attributes: dict[str, str], line: int, base: str) -> None:
        self.name = name
        self.attributes = attributes
        self.line = line
        self.base = base
        self.text = ""
        self.children: list[Element] = []

    def child(self, name: str) -> "Element | None":
        for child in self.children:
            if child.name == name:
                return child
        return None

    def attribute(self, name: str) -> str:
        for key, value in self.attributes.items():
            if _local(key) == name:
                return value
        return ""

    def value(self, name: str) -> str:
        """RDF/XML lets a value be an element's text, a reference, or an attribute."""
        if child := self.child(name):
            return (child.text.strip() or child.attribute("resource")).strip()
        return self.attribute(name).strip()

    def iri(self, reference: str) -> str:
        """With no base, a relative name is looked up in the ontologies."""
        reference = reference.strip()
        if ABSOLUTE.match(reference):
            return reference
        iri = resolve(reference, self.base) if self.base else reference
        return iri if ABSOLUTE.match(iri) else short(reference.removeprefix("#"))

    @property
    def about(self) -> str | None:
        own = self.attribute("ID")
        reference = self.attribute("about") or self.attribute("resource") or (own and f"#{own}")
        return self.iri(reference) if reference else None


def elements(file: File, wanted: Collection[str]) -> Iterator[Element]:
    """Those with one of the names, in lower case, each as soon as it ends. No other is kept."""
    document = xml.Document(file, namespaces=False)
    parser, stack = document.parser, [Element("", {}, 0, "")]
    ready: list[Element] = []
    inside = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal inside
        base, name = stack[-1].base, _local(name)
        if "xml:base" in attributes:
            base = resolve(attributes["xml:base"], base or file.base)
        is_wanted = not inside and name.lower() in wanted
        element = Element(name, attributes, document.line if is_wanted else 0, base)
        if inside:
            stack[-1].children.append(element)
        inside += bool(inside) or is_wanted
        stack.append(element)
        if len(stack) > DEEPEST:
            problem = f"its elements are nested more than {DEEPEST} deep"
            raise file.error(document.line, problem, "Flatten them")

    def end(_: str) -> None:
        nonlocal inside
        element = stack.pop()
        if inside:
            inside -= 1
            if not inside:
                ready.append(element)

    def text(content: str) -> None:
        if inside:
            stack[-1].text += content

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    for _ in document.steps(_mended):
        yield from ready
        ready.clear()


def _mended(text: str) -> str:
    """Matchers print their files, and forget to escape.

    >>> _mended('<a b="A&B&amp;"/><relation><</relation>')
    '<a b="A&amp;B&amp;"/><relation>&lt;</relation>'
    """
    return _RAW_RELATION.sub(r"\1&lt;", _RAW_AMPERSAND.sub("&amp;", text))


@lru_cache(1024)
def _local(name: str) -> str:
    return name.rpartition(":")[2]
