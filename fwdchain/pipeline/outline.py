"""What a store keeps of each T-box beside its axioms, so that a sync need not read it again."""

import json
from collections.abc import Mapping
from dataclasses import astuple, dataclass
from functools import cache
from typing import Self

from fwdchain.formats.owl.ontology import Ontology
from fwdchain_compilers.normal.clauses import digest
from fwdchain_compilers.programs import check, closure, existentials, stating, transfer
from fwdchain_compilers.programs.transfer import PropertyKind


@dataclass(frozen=True)
class Outline:
    classes: frozenset[str]
    properties: Mapping[str, set[PropertyKind]]
    skipped: str  # a digest of what was set aside
    clauses: str  # a digest of the normal form

    @classmethod
    def of(cls, ontology: Ontology, clauses: str) -> Self:
        skipped = sorted({astuple(each)[:-1] for each in ontology.skipped})  # wherever it stands
        return cls(ontology.classes, ontology.properties, digest(skipped), clauses)

    @classmethod
    def from_json(cls, text: str) -> Self:
        classes, kinds, skipped, clauses = json.loads(text)
        properties = {name: set(map(PropertyKind, each)) for name, each in kinds.items()}
        return cls(frozenset(classes), properties, skipped, clauses)

    def to_json(self) -> str:
        kinds = {name: sorted(k.value for k in each) for name, each in self.properties.items()}
        return json.dumps([sorted(self.classes), kinds, self.skipped, self.clauses])


@cache
def edition() -> str:
    """Rows that one version's rules derived can only be maintained by the same rules."""
    programs = (
        *(*stating.REMARKS, stating.RULES, (stating.THINGS, stating.NAMES)),
        *(closure.RULES, *existentials.STRATA, transfer.RULES),
        *(*check.CHECK, check.STANDING, check.CONTENTS, check.CONCLUSIONS),
    )
    return digest(programs)
