"""EDOAL's expressions. What OWL 2 DL cannot say, or is malformed, raises InexpressibleError."""

import re
from functools import reduce

from fwdchain.formats.mappings.elements import Element
from fwdchain.formats.owl.expressions import LARGEST_CARDINALITY
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl import paths
from fwdchain_compilers.owl.expressions import DataRange, Expression, Literal
from fwdchain_compilers.owl.paths import Entity, InexpressibleError, Limited, Path, at_least
from fwdchain_compilers.owl.vocabulary import LANG_STRING, LITERAL, STRING, XSD, local_name

MOST_STEPS = 50

_FACETS = {
    "greater-than": "minExclusive",
    "lower-than": "maxExclusive",
    "less-than": "maxExclusive",
    "greater-than-or-equal": "minInclusive",
    "lower-than-or-equal": "maxInclusive",
    "less-than-or-equal": "maxInclusive",
}
_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")
_LIMIT = re.compile("(Relation|Property)(Domain|CoDomain|Type|Value)Restriction", re.IGNORECASE)
_CONSTRUCTORS = ("and", "or", "not", "compose", "inverse", "symmetric", "transitive", "reflexive")


def entity(element: Element) -> Entity:
    if element.name in ("Relation", "Property") or _LIMIT.fullmatch(element.name):
        return _path(element)
    return _class(element)


def _class(element: Element) -> Expression:
    if element.name.startswith("Attribute"):
        return _restriction(element)
    match _construct(element):
        case str(name):
            return name
        case "and", operands:
            return ex.conjunction(map(_class, operands))
        case "or", operands:
            return ex.disjunction(map(_class, operands))
        case "not", [operand]:
            return ex.Not(_class(operand))
    raise _malformed(element)


def _construct(element: Element) -> str | tuple[str, list[Element]]:
    """Its name, or its constructor and the operands."""
    constructors = [child for child in element.children if child.name in _CONSTRUCTORS]
    if not constructors and (name := element.about):
        return name
    if len(constructors) != 1:
        raise _malformed(element)
    constructor = constructors[0]
    return constructor.name, [constructor] if constructor.about else constructor.children


def _restriction(element: Element) -> Expression:
    path = _path(_inside(element, "onAttribute"))
    match element.name.removeprefix("Attribute").removesuffix("Restriction"):
        case "Domain" if element.child("exists"):
            return at_least(1, path, _class(_inside(element, "exists")))
        case "Domain":
            filler = _class(_inside(element, "all" if element.child("all") else "class"))
            return _none(at_least(1, path, ex.Not(filler)))
        case "Type":
            return _none(at_least(1, path, values=ex.DataNot(_datatype(element))))
        case "Value":
            value = _value(element)
            if isinstance(value, Literal):
                return at_least(1, path, values=_compared(element, value))
            if _comparator(element) == "equals":
                return at_least(1, path, ex.Nominal(value))
        case "Occurence" | "Occurrence":
            return _occurrence(element, path)
    raise _malformed(element)


def _occurrence(element: Element, path: Path) -> Expression:
    value = _value(element)
    text = value.text.strip() if isinstance(value, Literal) else ""
    if not re.fullmatch("[0-9]{1,10}", text) or int(text) >= LARGEST_CARDINALITY:
        raise InexpressibleError("the number of occurrences is not a whole number")
    n, facet = int(text), _FACETS.get(_comparator(element), "")
    bounds = []
    if not facet.startswith("max"):
        bounds.append(at_least(n + (facet == "minExclusive"), path))
    if not facet.startswith("min"):
        bounds.append(_none(at_least(n + (facet != "maxExclusive"), path)))
    return ex.conjunction(bounds)


def _none(some: Expression) -> Expression:
    return ex.negation_normal_form(ex.Not(some))


def _path(element: Element) -> Path:
    if _LIMIT.fullmatch(element.name):
        raise InexpressibleError(f"a {element.name} needs a property to restrict")
    match _construct(element):
        case str(name):
            return name
        case "and" | "or" | "compose", [operand]:
            return _path(operand)
        case "and", operands:
            return _limited(operands)
        case "or", operands if operands:
            return paths.Either(tuple(map(_path, operands)))
        case "compose", operands if 0 < len(operands) <= MOST_STEPS:
            return paths.Composed(tuple(map(_path, operands)))
        case "inverse", [operand]:
            return paths.inverse(_path(operand))
        case "symmetric", [operand] if isinstance(path := _path(operand), str):
            return paths.Either((path, paths.Inverse(path)))
        case "transitive", [operand]:
            return paths.Repeated(_path(operand))
        case "reflexive", [operand]:
            return paths.Either((_path(operand), paths.IDENTITY))
        case "not", _:
            raise InexpressibleError("OWL 2 DL has no complement of a property")
    raise _malformed(element)


def _limited(operands: list[Element]) -> Path:
    properties, starts, ends = [], [], []
    ranges: list[DataRange] = []
    while operands:
        *operands, operand = operands
        match (limit := _LIMIT.fullmatch(operand.name)) and limit[2].lower():
            case "domain":
                starts.append(_class(_inside(operand, "class")))
            case "codomain":
                ends.append(_class(_inside(operand, "class")))
            case "type":
                ranges.append(_datatype(operand))
            case "value" if isinstance(value := _value(operand), Literal):
                ranges.append(_compared(operand, value))
            case _ if nested := operand.child("and"):
                operands += nested.children
            case _:
                properties.append(_path(operand))
    if len(set(properties)) != 1:
        raise InexpressibleError("OWL 2 DL can intersect one property with restrictions, no more")
    values = reduce(paths.both, ranges) if ranges else LITERAL
    return Limited(properties[0], ex.conjunction(starts), ex.conjunction(ends), values)


def _comparator(element: Element) -> str:
    name = local_name(element.value("comparator"))
    if name != "equals" and name not in _FACETS:
        raise InexpressibleError(f"the comparator {name or '(none)'} is not known")
    return name


def _compared(element: Element, value: Literal) -> DataRange:
    if (comparator := _comparator(element)) == "equals":
        return ex.Values((value,))
    limits = [value]
    if value.datatype != XSD + "gYear" and _NUMBER.fullmatch(value.text):
        limits = [Literal(value.text, XSD + kind) for kind in ("decimal", "double", "float")]
    ranges = [ex.Restricted(v.datatype, ((XSD + _FACETS[comparator], v),)) for v in limits]
    return ex.DataOr(tuple(ranges)) if len(ranges) > 1 else ranges[0]


def _value(element: Element) -> Literal | str:
    inner = _inside(element, "value")
    if inner.name == "Literal":
        child = inner.child("string")
        text = child.text if child else inner.attribute("string") or inner.text.strip()
        datatype = inner.value("type") or (child or inner).attribute("datatype")
        language = inner.value("lang").lower()
        return Literal(text, LANG_STRING if language else _type(datatype), language)
    if inner.name in ("Instance", "value") and (name := inner.about):
        return name
    if inner.name != "value":
        raise InexpressibleError(
            "a value that is computed, or is another property's, is no constant"
        )
    text = inner.text.strip()
    guess = XSD + "decimal" if "." in text else XSD + "integer"
    if not _NUMBER.fullmatch(text):
        guess = XSD + "boolean" if text in ("true", "false") else ""
    return Literal(text, _type(inner.attribute("datatype") or guess))


def _datatype(element: Element) -> str:
    inner = _inside(element, "datatype")
    return _type(inner.about or inner.text.strip())


def _type(name: str) -> str:
    return re.sub("^xsd:", XSD, name) or STRING


def _inside(element: Element, name: str) -> Element:
    """What the child holds; or the child itself, if it holds a reference or text."""
    if not (child := element.child(name)):
        raise InexpressibleError(f"its {element.name} has no {name}")
    if len(child.children) > 1 or sum(each.name == name for each in element.children) > 1:
        raise InexpressibleError(f"its {element.name} has more than one {name}")
    return child.children[0] if child.children else child


def _malformed(element: Element) -> InexpressibleError:
    return InexpressibleError(f"its {element.name} is no expression of EDOAL that is read")
