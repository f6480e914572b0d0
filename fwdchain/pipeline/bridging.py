"""From mapping rows to bridge rules and individual correspondences."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from fwdchain.formats.iris import is_iri
from fwdchain.formats.mappings.rows import Correspondence, MappingFile, is_short
from fwdchain.formats.owl.graph import SPECIAL_PROPERTIES
from fwdchain.formats.owl.ontology import TBox
from fwdchain.pipeline import complex_rows
from fwdchain.pipeline.options import Options
from fwdchain.pipeline.sides import Side
from fwdchain.summary import Skipped
from fwdchain_compilers.bridges import Bridge, BridgeRule, name_of
from fwdchain_compilers.networks.network import CARRIES_NOTHING, NO_BRIDGE_RULE, Link
from fwdchain_compilers.owl import paths
from fwdchain_compilers.owl.paths import Entity, InexpressibleError, Meaning
from fwdchain_compilers.programs.transfer import PropertyKind, can_carry

_VACUOUS = (
    "its condition also holds of all that lacks the property, which leaves the target no model;"
    " that case is left out, and the rest of the row applies"
)


@dataclass
class Bridging:
    into: list[BridgeRule] = field(default_factory=list)
    onto: list[BridgeRule] = field(default_factory=list)
    properties: list[BridgeRule] = field(default_factory=list)
    meanings: dict[str, Meaning] = field(default_factory=dict)
    individuals: list[tuple[str, str]] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    strangers: list[tuple[str, str]] = field(default_factory=list)  # in rows with no known entity
    leanings: list[int] = field(default_factory=list)  # of each file; below 0 if it is backwards
    complex: dict[BridgeRule, Correspondence] = field(default_factory=dict)  # between classes

    @property
    def bridge(self) -> Bridge:
        return Bridge(tuple(self.into), tuple(self.onto), tuple(self.properties), self.meanings)

    @property
    def rules(self) -> list[tuple[str, str, str, str]]:
        kinds = {"into": self.into, "onto": self.onto, "property": self.properties}
        return [(kind, r.source, r.target, r.origin) for kind in kinds for r in kinds[kind]]

    def rule(self, first: Meaning, second: Meaning, origin: str) -> BridgeRule:
        self.meanings.update({name_of(m): m for m in (first, second) if not isinstance(m, str)})
        return BridgeRule(name_of(first), name_of(second), origin)

    def add_classes(self, rule: BridgeRule, link: Link) -> None:
        self.into += [rule] if link is not Link.BROADER else []
        self.onto += [rule] if link is not Link.NARROWER else []

    def without_vacuous_cases(self) -> "Bridging | None":
        """None if it has none. A condition is an into-rule's source, or an onto-rule's target."""
        result = replace(self, meanings=dict(self.meanings), skipped=list(self.skipped))
        bridge = self.bridge

        def narrowed(rule: BridgeRule, place: int) -> BridgeRule:
            ends = [bridge.expression(rule.source), bridge.expression(rule.target)]
            if (condition := complex_rows.not_vacuous(ends[place])) == ends[place]:
                return rule
            ends[place] = condition
            result.skipped.append(self.complex[rule].skipped(_VACUOUS))
            return result.rule(ends[0], ends[1], rule.origin)

        result.into = [narrowed(r, 0) if r in self.complex else r for r in self.into]
        result.onto = [narrowed(r, 1) if r in self.complex else r for r in self.onto]
        return None if result == self else result


def interpret_rows(
    files: Iterable[MappingFile], source: Side, target: Side, options: Options
) -> Bridging:
    """Settle what each row means, by what the two ontologies have."""
    result = Bridging()
    for file in files:
        result.skipped += file.skipped
        leanings = [leaning(row, source, target) for row in file.rows]
        usual = file.leaning + sum(leanings)
        result.leanings.append(usual)
        for written, its in zip(file.rows, leanings, strict=True):
            # A row follows most of its file, unless both its ends say otherwise.
            row = written.reversed() if usual < 0 else written
            if (
                its
                and (its < 0) != (usual < 0)
                and source.has(row.second)
                and target.has(row.first)
            ):
                row = row.reversed()
            if filtered := row.filtered(options.min_confidence):
                result.skipped.append(filtered)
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

    def fit(first: Entity, second: Entity) -> int:
        """The source counts for more, since a translation may be new to the target."""
        return 2 * source.has(first) + target.has(second)

    return fit(row.first, row.second) - fit(row.second, row.first)


def _add(row: Correspondence, source: Side, target: Side, result: Bridging) -> str | None:
    """Add what the row means; or say why it means nothing."""
    if row.link in NO_BRIDGE_RULE:
        return NO_BRIDGE_RULE[row.link]
    first, second = source.resolved(row.first), target.resolved(row.second)
    if isinstance(first, str) and isinstance(second, str):
        return _add_named(first, second, row, source, target, result)
    try:
        _add_complex(row._replace(first=first, second=second), source, target, result)
    except InexpressibleError as error:
        return str(error)
    return None


def _add_named(
    first: str, second: str, row: Correspondence, source: Side, target: Side, result: Bridging
) -> str | None:
    rule = BridgeRule(first, second, row.location)
    are_classes = source.has_class(first) and target.has_class(second)
    are_properties = any(can_carry(a, b) for a in source.kinds(first) for b in target.kinds(second))
    is_individual = first in source.individuals and row.link is Link.EQUAL
    is_new = not (target.describe(second) or is_short(second))
    if are_classes:
        result.add_classes(rule, row.link)
    if are_properties and row.link is not Link.BROADER:
        result.properties.append(rule)
        result.skipped += map(row.skipped, misfits(rule, source.ontology, target.ontology))
    elif are_properties and not are_classes:
        return CARRIES_NOTHING
    if is_individual and (is_new or second in target.individuals):
        if not is_iri(second):
            return f"{second!r} is not a valid IRI"
        result.individuals.append((first, second))
    elif not (are_classes or are_properties):
        if not source.describe(first) and target.describe(second) in (None, "an individual"):
            result.strangers.append((first, row.location))
        return _mismatch(first, row.link, second, source, target)
    return None


def _add_complex(row: Correspondence, source: Side, target: Side, result: Bridging) -> None:
    complex_rows.require_names(source, row.first)
    complex_rows.require_names(target, row.second)
    if not any(isinstance(each, paths.COMPOUND) for each in (row.first, row.second)):
        classes = (
            complex_rows.class_in(source, row.first),
            complex_rows.class_in(target, row.second),
        )
        result.add_classes(rule := result.rule(*classes, row.location), row.link)
        result.complex[rule] = row
    elif row.link is Link.BROADER:
        raise InexpressibleError(CARRIES_NOTHING)
    else:
        pairs = list(dict.fromkeys(complex_rows.carriers(row.first, row.second, source, target)))
        for rule in (result.rule(*pair, row.location) for pair in pairs):
            result.properties.append(rule)
            result.skipped += map(row.skipped, misfits(rule, source.ontology, target.ontology))


def misfits(rule: BridgeRule, source: TBox, target: TBox) -> Iterator[str]:
    """A property that has both literals and individuals as values may go where only one fits."""
    literals, names = source.usage.get(rule.source, (0, 0))
    given, taken = source.properties.get(rule.source), target.properties.get(rule.target)
    if taken == {PropertyKind.OBJECT} and given != taken and literals:
        yield f"{literals:,} of its values are literals, which an object property cannot take"
    if taken == {PropertyKind.DATA} and given != taken and names:
        yield f"{names:,} of its values are not literals, which a data property cannot take"


def _mismatch(first: str, link: Link, second: str, source: Side, target: Side) -> str:
    one, other = source.describe(first), target.describe(second)
    if one is None:
        return source.lack(first, is_term=other not in (None, "an individual"))
    if one == "an individual" and link is not Link.EQUAL:
        return "an individual can only be mapped to the same individual"
    if other is None:
        return target.lack(second, is_term=one != "an individual")
    return f"it maps {one} to {other}"
