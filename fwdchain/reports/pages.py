"""Filling a template. All that comes from a user's files is escaped."""

import re
from collections.abc import Mapping
from dataclasses import astuple
from functools import cache
from importlib.metadata import version

import jinja2

from fwdchain.formats.results import printable
from fwdchain_compilers.owl.vocabulary import is_blank, local_name

_LONGEST = 400  # of any one text
_REORDERING = re.compile("[\u202a-\u202e\u2066-\u2069]")


def render(template: str, labels: Mapping[str, str], **values: object) -> str:
    def name(iri: str) -> str:
        return labels.get(iri) or short(iri)

    return (
        _environment()
        .get_template(template)
        .render(name=name, version=version("fwdchain"), **values)
    )


def short(iri: str) -> str:
    """
    >>> short("http://example.org/A"), short("<urn:r> some <urn:B>")
    ('A', 'r some B')
    """
    if " " in iri:
        return re.sub("<([^<> ]*)>", lambda match: local_name(match[1]), iri)
    return iri if is_blank(iri) else local_name(iri)


def clipped(text: str, most: int = _LONGEST) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def _shown(value: object) -> object:
    if type(value) is int:
        return f"{value:,}"
    if type(value) is float:
        return f"{value:.1f}"
    if type(value) is str:
        return _REORDERING.sub(lambda match: ascii(match[0])[1:-1], printable(clipped(value)))
    return value


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"clipped": clipped, "astuple": astuple}
    return environment
