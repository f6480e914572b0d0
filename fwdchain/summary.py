"""What a migration reports about itself."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Skipped:
    """Something in the input that took no part in the migration."""

    kind: str  # "axiom", "fact", "import", "mapping", or "filtered" for what an option left out
    item: str
    reason: str
    location: str


@dataclass(frozen=True)
class Summary:
    store: str
    exact: bool  # whether `undecided` is empty
    triples_read: int
    individuals_read: int  # in the source
    individuals_migrated: int  # those of them that have a translation
    instances: int  # this field and the next four count the rows of their views
    relations: int
    attributes: int
    disjunctions: int
    undecided: int
    undecided_reasons: tuple[str, ...]
    bridge_axioms: int
    carried: int  # the facts that the mapping added to the target's own
    inferred: int  # the facts that followed from those in the extended target
    instances_per_class: Mapping[str, int]
    left_behind: Mapping[str, int]  # source classes with instances that no rule carries over
    skipped: tuple[Skipped, ...]
    warnings: tuple[str, ...]
    seconds: Mapping[str, float]  # for each stage

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)
