"""What a literal denotes, by the OWL 2 datatype map.

Literals are read here, not by the reasoner, because an A-box has millions of them. One whose
datatype is outside the map (``xsd:date``, a custom one) denotes an unknown value of that datatype.
"""

import base64
import math
import re
import struct
import zlib
from collections.abc import Callable, Hashable
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from fwdchain_compilers.owl.expressions import Literal
from fwdchain_compilers.owl.vocabulary import LANG_STRING, OWL, RDF, STRING, XSD


class Value(NamedTuple):
    """A data value. Two literals denote the same thing exactly when their values are equal."""

    space: str  # "number", "text", or the IRI of a primitive datatype
    content: Hashable
    detail: Hashable = None  # a language, a time zone, or the sign of a zero


class IllTypedError(ValueError):
    """The text is not in the lexical space of its datatype."""


INTEGER_BOUNDS: dict[str, tuple[float, float]] = {
    XSD + "integer": (-math.inf, math.inf),
    XSD + "nonNegativeInteger": (0, math.inf),
    XSD + "positiveInteger": (1, math.inf),
    XSD + "nonPositiveInteger": (-math.inf, 0),
    XSD + "negativeInteger": (-math.inf, -1),
}
for _name, _bits in (("Byte", 8), ("Short", 16), ("Int", 32), ("Long", 64)):
    INTEGER_BOUNDS[XSD + _name.lower()] = (-(2 ** (_bits - 1)), 2 ** (_bits - 1) - 1)
    INTEGER_BOUNDS[f"{XSD}unsigned{_name}"] = (0, 2**_bits - 1)

TEXT_PATTERNS = {
    STRING: re.compile(r".*", re.DOTALL),
    XSD + "normalizedString": re.compile(r"[^\t\n\r]*"),
    XSD + "token": re.compile(r"([^\t\n\r ]+( [^\t\n\r ]+)*)?"),
    XSD + "language": re.compile(r"[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"),
    XSD + "NMTOKEN": re.compile(r"[\w.:·-]+"),
    XSD + "Name": re.compile(r"([^\W\d]|:)[\w.:·-]*"),
    XSD + "NCName": re.compile(r"[^\W\d][\w.·-]*"),
}

_DECIMAL = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)"
_DATE_TIME = (
    r"(-?[0-9]{4,})-([0-9]{2})-([0-9]{2})T([01][0-9]|2[0-4]):([0-5][0-9]):"
    r"([0-5][0-9](?:\.[0-9]+)?)(Z|[+-](?:0[0-9]|1[0-4]):[0-5][0-9])?"
)
_DAYS_IN_400_YEARS = 146_097


def value_of(literal: Literal) -> Value | None:
    """The literal's value, or None where its datatype is outside the map.

    >>> value_of(Literal("+01", XSD + "int")) == value_of(Literal("1.0", XSD + "decimal"))
    True
    """
    if literal.datatype in (STRING, LANG_STRING):
        return Value("text", literal.text, literal.language.lower())
    read = _READERS.get(literal.datatype)
    try:
        return read(literal.text.strip(" \t\n\r"), literal.datatype) if read else None
    except (ValueError, ZeroDivisionError) as error:
        raise IllTypedError(literal.text) from error


def fingerprint(value: Value) -> int:
    """A 31-bit hash that is the same in every run.

    >>> fingerprint(Value("number", 2)) == fingerprint(Value("number", Fraction(4, 2)))
    True
    """
    return zlib.crc32(spelling(value).encode()) >> 1


def spelling(value: Value) -> str:
    """The same for two values just if they are equal."""
    content = value.content
    if isinstance(content, int | Fraction):  # in hexadecimal, a number may have any length
        content = f"{content.numerator:x}/{content.denominator:x}"
    return repr((value.space, content, value.detail))


def is_finer_than_a_millisecond(value: Value) -> bool:
    """HermiT cannot hold such a time."""
    seconds = value.content if value.space == XSD + "dateTime" else 0
    return isinstance(seconds, Fraction) and (seconds * 1000).denominator > 1


def _expect(pattern: str | re.Pattern[str], text: str) -> re.Match[str]:
    if match := re.fullmatch(pattern, text):
        return match
    raise ValueError(text)


def _integer(text: str, datatype: str) -> Value:
    low, high = INTEGER_BOUNDS[datatype]
    number = int(_expect(r"[+-]?[0-9]+", text)[0])
    if not low <= number <= high:
        raise ValueError(text)
    return Value("number", number)


def _fraction(text: str, datatype: str) -> Value:
    pattern = _DECIMAL if datatype == XSD + "decimal" else r"[+-]?[0-9]+/[0-9]+"
    return Value("number", Fraction(_expect(pattern, text)[0]))


def _floating(text: str, datatype: str) -> Value:
    if text == "NaN":
        return Value(datatype, "NaN")
    number = float(_expect(rf"{_DECIMAL}([eE][+-]?[0-9]+)?|[+-]?INF", text)[0])
    if datatype == XSD + "float":
        try:
            (number,) = struct.unpack("<f", struct.pack("<f", number))
        except OverflowError:
            number = math.copysign(math.inf, number)
    return Value(datatype, number, math.copysign(1, number))


def _date_time(text: str, datatype: str) -> Value:
    year, month, day, hour, minute, second, zone = _expect(_DATE_TIME, text).groups()
    if zone is None and datatype == XSD + "dateTimeStamp":
        raise ValueError(text)
    offset = None if zone is None else 0
    if zone not in (None, "Z"):
        offset = (int(zone[1:3]) * 60 + int(zone[4:])) * (-1 if zone[0] == "-" else 1)
    cycles, year_in_cycle = divmod(int(year) - 1, 400)  # `date` knows only the years 1 to 9999
    days = cycles * _DAYS_IN_400_YEARS + date(year_in_cycle + 1, int(month), int(day)).toordinal()
    minutes = (days * 24 + int(hour)) * 60 + int(minute) - (offset or 0)
    return Value(XSD + "dateTime", minutes * 60 + Fraction(second), offset)


def _plain(text: str, _: str) -> Value:
    content, language = _expect(r"(?s)(.*)@([a-zA-Z0-9-]*)", text).groups()
    return Value("text", content, language.lower())


_READERS: dict[str, Callable[[str, str], Value]] = {
    **dict.fromkeys(INTEGER_BOUNDS, _integer),
    **dict.fromkeys(TEXT_PATTERNS, lambda s, t: Value("text", _expect(TEXT_PATTERNS[t], s)[0], "")),
    XSD + "decimal": _fraction,
    OWL + "rational": _fraction,
    XSD + "float": _floating,
    XSD + "double": _floating,
    XSD + "dateTime": _date_time,
    XSD + "dateTimeStamp": _date_time,
    XSD + "boolean": lambda s, t: Value(t, _expect("true|false|0|1", s)[0] in ("true", "1")),
    XSD + "hexBinary": lambda s, t: Value(t, bytes.fromhex(s)),
    XSD + "base64Binary": lambda s, t: Value(t, base64.b64decode("".join(s.split()), None, True)),
    XSD + "anyURI": lambda s, t: Value(t, s),
    RDF + "XMLLiteral": lambda s, t: Value(t, s),
    RDF + "PlainLiteral": _plain,
}

KNOWN_DATATYPES = frozenset({*_READERS, OWL + "real", LANG_STRING})
XSD_DATATYPES = frozenset(iri for iri in KNOWN_DATATYPES if iri.startswith(XSD)).union(
    XSD + name
    for name in [
        "date",
        "time",
        "duration",
        "dayTimeDuration",
        "yearMonthDuration",
        "gYear",
        "gYearMonth",
        "gMonth",
        "gMonthDay",
        "gDay",
        "QName",
        "NOTATION",
        "ID",
        "IDREF",
        "IDREFS",
        "ENTITY",
        "ENTITIES",
        "NMTOKENS",
        "anyType",
        "anySimpleType",
        "anyAtomicType",
    ]
)
