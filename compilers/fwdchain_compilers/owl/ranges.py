"""Whether a literal lies in a data range."""

import operator
import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from fwdchain_compilers.owl.expressions import (
    DataAnd,
    DataNot,
    DataOr,
    DataRange,
    Literal,
    Restricted,
    Values,
)
from fwdchain_compilers.owl.patterns import PatternError, portable
from fwdchain_compilers.owl.values import (
    INTEGER_BOUNDS,
    KNOWN_DATATYPES,
    TEXT_PATTERNS,
    IllTypedError,
    Value,
    is_finer_than_a_millisecond,
    value_of,
)
from fwdchain_compilers.owl.vocabulary import (
    LANG_STRING,
    LITERAL,
    OWL,
    RDF,
    STRING,
    XSD,
    local_name,
)

_ORDER: dict[str, Callable[[Any, Any], bool]] = {
    XSD + "minInclusive": operator.ge,
    XSD + "minExclusive": operator.gt,
    XSD + "maxInclusive": operator.le,
    XSD + "maxExclusive": operator.lt,
}
_LENGTH: dict[str, Callable[[Any, Any], bool]] = {
    XSD + "length": operator.eq,
    XSD + "minLength": operator.ge,
    XSD + "maxLength": operator.le,
}
_PATTERN = XSD + "pattern"
_LANGUAGE = RDF + "langRange"
FACETS = frozenset({*_ORDER, *_LENGTH, _PATTERN, _LANGUAGE})

_NUMBERS = frozenset({*INTEGER_BOUNDS, XSD + "decimal", OWL + "rational", OWL + "real"})
_TEXTS = frozenset({*TEXT_PATTERNS, RDF + "PlainLiteral"})
_WIDEST_ZONE = 14 * 3600


def contains(values: DataRange, literal: Literal, value: Value | None) -> bool | None:
    """Whether the literal, with the given value, lies in the range; None if that is unknown.

    >>> adult = Restricted(XSD + "int", ((XSD + "minInclusive", Literal("18", XSD + "int")),))
    >>> age = Literal("18.0", XSD + "decimal")
    >>> contains(adult, age, value_of(age)), contains(XSD + "date", age, value_of(age))
    (True, None)
    """
    match values:
        case DataNot(operand):
            inside = contains(operand, literal, value)
            return None if inside is None else not inside
        case DataAnd(operands) | DataOr(operands):
            answers = {contains(operand, literal, value) for operand in operands}
            decisive = isinstance(values, DataOr)
            return decisive if decisive in answers else None if None in answers else not decisive
        case str() if values == LITERAL:
            return True
        case str() if values not in KNOWN_DATATYPES:
            return values == literal.datatype or None
    if value is None:
        return None
    match values:
        case Values(literals):
            return value in map(value_of, literals)
        case Restricted(datatype, facets):
            return _in_datatype(datatype, value) and all(_meets(value, *f) for f in facets)
    return _in_datatype(values, value)


def treats_texts_alike(values: DataRange) -> bool:
    """Whether one plain string can stand for all, and one tagged string for all tagged ones."""
    for leaf in _leaves(values):
        match leaf:
            case Values(literals) if any(_space(item.datatype) == "text" for item in literals):
                return False
            case Restricted(datatype) if datatype in _TEXTS:
                return False
            case str() if leaf in TEXT_PATTERNS and leaf != STRING:
                return False
    return True


def defect(values: DataRange) -> str | None:
    """Why the range cannot be reasoned with, if it cannot."""
    for leaf in _leaves(values):
        match leaf:
            case Values(literals):
                problems = map(_literal_defect, literals)
            case Restricted(datatype, facets):
                problems = map(_facet_defect, [datatype] * len(facets), facets)
            case _:
                continue
        if problem := next(filter(None, problems), None):
            return problem
    return None


def _leaves(values: DataRange) -> Iterator[DataRange]:
    match values:
        case DataNot(operand):
            yield from _leaves(operand)
        case DataAnd(operands) | DataOr(operands):
            for operand in operands:
                yield from _leaves(operand)
        case _:
            yield values


def _literal_defect(literal: Literal) -> str | None:
    datatype = local_name(literal.datatype)
    try:
        value = value_of(literal)
    except IllTypedError:
        return f"{literal.text!r} is not a valid {datatype}"
    if value is None:
        return f"{datatype} is not an OWL 2 datatype"
    return (
        f"{literal.text} is finer than a millisecond"
        if is_finer_than_a_millisecond(value)
        else None
    )


def _facet_defect(datatype: str, restriction: tuple[str, Literal]) -> str | None:
    facet, limit = restriction
    if datatype not in KNOWN_DATATYPES:
        return f"{local_name(datatype)} is not an OWL 2 datatype"
    if problem := _literal_defect(limit):
        return problem
    space = _space(datatype)
    if facet in _ORDER:
        ordered = space in ("number", XSD + "float", XSD + "double", XSD + "dateTime")
        fits = ordered and _space(limit.datatype) == space and limit.text != "NaN"
    elif facet in _LENGTH:
        sized = space in ("text", XSD + "anyURI", XSD + "hexBinary", XSD + "base64Binary")
        fits = sized and limit.datatype in INTEGER_BOUNDS
    elif facet == _PATTERN:
        fits = space in ("text", XSD + "anyURI") and _is_pattern(limit.text)
    else:
        fits = facet == _LANGUAGE and datatype == RDF + "PlainLiteral"
    name = f"{local_name(facet)} {limit.text!r}"
    return None if fits else f"the facet {name} is not supported on {local_name(datatype)}"


def _is_pattern(text: str) -> bool:
    try:
        portable(text)
    except PatternError:
        return False
    return True


def _space(datatype: str) -> str:
    if datatype in _NUMBERS:
        return "number"
    if datatype in _TEXTS or datatype == LANG_STRING:
        return "text"
    return XSD + "dateTime" if datatype == XSD + "dateTimeStamp" else datatype


def _in_datatype(datatype: str, value: Value) -> bool:
    if value.space != _space(datatype):
        return False
    content: Any = value.content
    if datatype in INTEGER_BOUNDS:
        low, high = INTEGER_BOUNDS[datatype]
        return bool(content.denominator == 1 and low <= content <= high)
    if datatype == XSD + "decimal":
        divisor = Fraction(content).denominator
        return pow(10, divisor.bit_length(), divisor) == 0
    if datatype in TEXT_PATTERNS:
        return not value.detail and TEXT_PATTERNS[datatype].fullmatch(content) is not None
    if datatype == LANG_STRING:
        return bool(value.detail)
    return datatype != XSD + "dateTimeStamp" or value.detail is not None


def _meets(value: Value, facet: str, limit: Literal) -> bool:
    content: Any = value.content
    if facet == _PATTERN:
        return re.fullmatch(portable(limit.text), content) is not None
    if facet == _LANGUAGE:
        wanted = "" if limit.text == "*" else limit.text.lower() + "-"
        return bool(value.detail) and f"{value.detail}-".startswith(wanted)
    bound = value_of(limit)
    assert bound is not None, "a range with a defect is never evaluated"
    if facet in _LENGTH:
        return _LENGTH[facet](len(content), bound.content)
    compare = _ORDER[facet]
    if value.space == XSD + "dateTime" and (value.detail is None) != (bound.detail is None):
        # A time without a zone is ordered against one with a zone only if every zone agrees.
        earliest, latest = content - _WIDEST_ZONE - Fraction(1, 10**9), content + _WIDEST_ZONE
        return compare(earliest, bound.content) and compare(latest, bound.content)
    return content != "NaN" and compare(content, bound.content)
