"""The checks that every XML file passes before anything is taken from it."""

import re
from pathlib import Path
from xml.parsers import expat

from fwdchain.errors import InputError
from fwdchain.formats.files import open_text

_CHUNK = 2**20
_XML_START = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|[\w:.-]+\s+[\w:.-]+\s*=|(rdf:)?RDF\b|Alignment>)")


def looks_like_xml(path: Path) -> bool:
    with open_text(path) as text:
        return _XML_START.match(text.read(4096)) is not None


def new_parser() -> expat.XMLParserType:
    """Names arrive as 'namespace local'. Expat caps the expansion of entities by itself."""
    return expat.ParserCreate(namespace_separator=" ")


def parse(path: Path, parser: expat.XMLParserType) -> None:
    """Run the parser over the whole file. External entities are refused, never read."""

    def refuse(_context: str, _base: str | None, location: str | None, _id: str | None) -> int:
        raise InputError(
            f"{path}, line {parser.CurrentLineNumber}: the external entity {location} is not read."
            " Put its text into the file."
        )

    parser.ExternalEntityRefHandler = refuse
    skipped_lines = 0
    try:
        with open_text(path) as text:
            head = text.read(_CHUNK)
            skipped_lines = head[: len(head) - len(head.lstrip())].count("\n")
            parser.Parse(head.lstrip(), False)
            while chunk := text.read(_CHUNK):
                parser.Parse(chunk, False)
            parser.Parse("", True)
    except expat.ExpatError as error:
        problem = expat.ErrorString(error.code)
        if problem in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN):
            problem = "the file ends in the middle of an element"
        line = error.lineno + skipped_lines
        raise InputError(f"{path}, line {line}: {problem}. Correct the XML there.") from None
