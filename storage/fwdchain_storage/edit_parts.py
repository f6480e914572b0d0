"""The files of an edit, as the storage layer knows them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

EDIT = "memory._edit"
"""The schema that they are loaded into."""


class Action(Enum):
    ADD = auto()
    DELETE = auto()
    REPLACE = auto()  # all of the ontology's triples, but for those of the kept files


@dataclass(frozen=True)
class Part:
    """One file of an edit. Where two speak of one triple, the later one wins."""

    action: Action
    labelled: bool  # whether its blank nodes' labels mean something outside it
    described: bool = False  # whether a blank node to delete may be found by what is said of it


@dataclass(frozen=True)
class Kept:
    """The stored files that a dump does not replace, each with its name."""

    for_axioms: Mapping[int, str] = field(default_factory=dict)  # since the dump has none
    for_imports: Mapping[int, str] = field(default_factory=dict)  # that were not found this time
