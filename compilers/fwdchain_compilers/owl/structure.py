"""What can be done to any statement by its structure alone: listing its names, and storing it."""

import json
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

from fwdchain_compilers.owl import assertions, axioms, expressions, paths
from fwdchain_compilers.owl.assertions import Statement

_KINDS: dict[str, Any] = {
    name: value
    for module in (assertions, axioms, expressions, paths)
    for name, value in vars(module).items()
    if is_dataclass(value)
}


def names_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif not isinstance(value, expressions.Literal):
        for part in _parts(value):
            yield from names_in(part)


def to_json(statement: Statement | paths.Meaning | tuple[object, ...]) -> str:
    """Stores keep this text, so a change to a class or its fields needs a new store format.

    >>> axiom = axioms.SubClassOf("A", expressions.Or(("B", "C")))
    >>> to_json(axiom), from_json(to_json(axiom)) == axiom
    ('{"SubClassOf": ["A", {"Or": [["B", "C"]]}]}', True)
    """
    return json.dumps(statement, default=lambda value: {type(value).__name__: _parts(value)})


def from_json(text: str) -> Any:
    def build(content: dict[str, list[object]]) -> object:
        ((kind, parts),) = content.items()
        return _KINDS[kind](*map(_frozen, parts))

    return json.loads(text, object_hook=build)


def _parts(value: object) -> tuple[object, ...]:
    if is_dataclass(value):
        return tuple(getattr(value, field.name) for field in fields(value))
    return value if isinstance(value, tuple) else ()


def _frozen(value: object) -> object:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
