"""From mapping rows to bridge rules and individual correspondences."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from fwdchain.formats.mappings.rows import Correspondence, Link, MappingFile
from fwdchain.formats.owl.graph import SPECIAL_PROPERTIES
from fwdchain.formats.owl.ontology import TBox
from fwdchain.formats.rdf import is_iri
from fwdchain.pipeline.notes import Notes
from fwdchain.pipeline.options import Options
from fwdchain.summary import Skipped
from fwdchain_compilers.operators import Bridge, BridgeRule
from fwdchain_compilers.owl.vocabulary import NOTHING, THING
from fwdchain_compilers.programs.transfer import PropertyKind, can_carry
from fwdchain_storage.tables import Scope
from fwdchain_storage.translation import individuals_among


@dataclass(frozen=True)
class Side:
    ontology: TBox
    individuals: Collection[str]  # at least those that the mapping mentions

    def has_class(self, name: str) -> bool:
        return name in self.ontology.classes or name in (THING, NOTHING)

    def kinds(self, name: str) -> set[PropertyKind]:
        return self.ontology.properties.get(name, set())

    def describe(self, name: str) -> str | None:
        if self.has_class(name):
            return "a class"
        if kinds := self.kinds(name):
            kind = min(each.value for each in kinds)
            return f"{'a' if kind == 'data' else 'an'} {kind} property"
        return "an individual" if name in self.individuals else None


@dataclass
class Bridging:
    into: list[BridgeRule] = field(default_factory=list)
    onto: list[BridgeRule] = field(default_factory=list)
    properties: list[BridgeRule] = field(default_factory=list)
    individuals: list[tuple[str, str]] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    leanings: list[int] = field(default_factory=list)  # of each file; below 0 if it is backwards

    @property
    def bridge(self) -> Bridge:
        return Bridge(tuple(self.into), tuple(self.onto), tuple(self.properties))

    @property
    def rules(self) -> list[tuple[str, str, str, str]]:
        kinds = {"into": self.into, "onto": self.onto, "property": self.properties}
        return [(kind, r.source, r.target, r.origin) for kind in kinds for r in kinds[kind]]


def interpret(
    files: Sequence[MappingFile],
    source: tuple[Scope, TBox],
    target: tuple[Scope, TBox],
    options: Options,
    notes: Notes,
) -> Bridging:
    """Settle what each row means, by what the two ontologies have."""
    names = {name for file in files for row in file.rows for name in (row.first, row.second)}
    sides = (
        Side(ontology, individuals_among(scope, names)) for scope, ontology in (source, target)
    )
    result = interpret_rows(files, next(sides), next(sides), options)
    notes.skip(result.skipped)
    if not (result.into or result.properties):
        remedy = "See --mapping and --map-shared-names."
        notes.warnings.append(f"No into-rule applies, so only labels move. {remedy}")
    return result


def interpret_rows(
    files: Iterable[MappingFile], source: Side, target: Side, options: Options
) -> Bridging:
    result = Bridging()
    for file in files:
        result.skipped += file.skipped
        leanings = [leaning(row, source, target) for row in file.rows]
        usual = file.leaning + sum(leanings)
        result.leanings.append(usual)
        for written, its in zip(file.rows, leanings, strict=True):
            # A row that fits either way follows most of its file.
            row = written.reversed() if (its or usual) < 0 else written
            if options.min_confidence is not None and row.confidence < options.min_confidence:
                reason = f"its confidence, {row.confidence:g}, is below {options.min_confidence:g}"
                result.skipped.append(row.skipped(reason, kind="filtered"))
            elif problem := _add(row, source, target, result):
                result.skipped.append(row.skipped(problem))
    if options.map_shared_names:
        first, second = source.ontology, target.ontology
        properties = (first.properties.keys() & second.properties.keys()) - SPECIAL_PROPERTIES
        for name in sorted((first.classes & second.classes) | properties):
            row = Correspondence(name, Link.NARROWER, name, 1.0, "--map-shared-names")
            if problem := _add(row, source, target, result):
                result.skipped.append(row.skipped(problem))
    return result


def leaning(row: Correspondence, source: Side, target: Side) -> int:
    """How much better the row fits as it is written than the other way round."""

    def fit(first: str, second: str) -> int:
        """The source counts for more, since a translation may be new to the target."""
        return 2 * bool(source.describe(first)) + bool(target.describe(second))

    return fit(row.first, row.second) - fit(row.second, row.first)


def _add(row: Correspondence, source: Side, target: Side, result: Bridging) -> str | None:
    """Add what the row means; or say why it means nothing."""
    rule = BridgeRule(row.first, row.second, row.location)
    are_classes = source.has_class(row.first) and target.has_class(row.second)
    are_properties = any(
        can_carry(a, b) for a in source.kinds(row.first) for b in target.kinds(row.second)
    )
    is_individual = row.first in source.individuals and row.link is Link.EQUAL
    are_individuals = is_individual and target.describe(row.second) in (None, "an individual")
    if are_classes and row.link is not Link.BROADER:
        result.into.append(rule)
    if are_classes and row.link is not Link.NARROWER:
        result.onto.append(rule)
    if are_properties and row.link is not Link.BROADER:
        result.properties.append(rule)
        result.skipped += map(row.skipped, misfits(rule, source.ontology, target.ontology))
    elif are_properties and not are_classes:
        return "an onto-rule between properties carries nothing"
    if are_individuals or (is_individual and row.second in target.individuals):
        if not is_iri(row.second):
            return f"{row.second!r} is not a valid IRI"
        result.individuals.append((row.first, row.second))
    elif not (are_classes or are_properties):
        return _mismatch(row, source, target)
    return None


def misfits(rule: BridgeRule, source: TBox, target: TBox) -> Iterator[str]:
    """A property that has both literals and individuals as values may go where only one fits."""
    literals, names = source.usage.get(rule.source, (0, 0))
    given, taken = source.properties[rule.source], target.properties[rule.target]
    if taken == {PropertyKind.OBJECT} and given != taken and literals:
        yield f"{literals:,} of its values are literals, which an object property cannot take"
    if taken == {PropertyKind.DATA} and given != taken and names:
        yield f"{names:,} of its values are not literals, which a data property cannot take"


def _mismatch(row: Correspondence, source: Side, target: Side) -> str:
    first, second = source.describe(row.first), target.describe(row.second)
    if first is None:
        return f"the source has no {row.first}"
    if first == "an individual" and row.link is not Link.EQUAL:
        return "an individual can only be mapped to the same individual"
    if second is None:
        return f"the target has no {row.second}"
    return f"it maps {first} to {second}"
