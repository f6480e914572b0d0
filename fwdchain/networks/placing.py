"""From mapping rows to rows of a network: which two ontologies each joins, and what it means."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import product

from fwdchain.formats.iris import is_iri
from fwdchain.formats.mappings.rows import Correspondence, is_short
from fwdchain.formats.owl.graph import SPECIAL_PROPERTIES
from fwdchain.networks.plan import Hop, Plan
from fwdchain.networks.vocabulary import Vocabulary
from fwdchain.summary import Skipped
from fwdchain_compilers.graphs import successors
from fwdchain_compilers.networks.network import Link, Row, Term
from fwdchain_compilers.owl.expressions import Nominal
from fwdchain_compilers.owl.paths import Entity, InexpressibleError

Written = tuple[int, Correspondence]  # with the number of its file
Pair = tuple[str, str]


@dataclass
class Placed:
    rows: list[Row] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)


class Placer:
    """A row runs along its bridge, or else from the earlier ontology to the later."""

    def __init__(self, plan: Plan, vocabularies: Mapping[str, Vocabulary], *, directed: bool):
        """If `directed`, an individual may be mapped to a name that is new to its target."""
        self._plan = plan
        self._vocabularies = vocabularies
        self._directed = directed
        self._rank = {name: place for place, name in enumerate(vocabularies)}
        self._homes = successors((t, v.name) for v in vocabularies.values() for t in v.terms)
        self._owners = cache(self._find_owners)

    def place(self, written: Sequence[Written], min_confidence: float | None) -> Placed:
        placed = Placed()
        self._owners.cache_clear()
        for file, numbers in successors((f, n) for n, (f, _) in enumerate(written)).items():
            hop = self._plan.hop_of(file)
            options = {number: self._pairs(written[number][1], hop) for number in numbers}
            votes = Counter(pair for pairs in options.values() for pair in pairs)
            for number, pairs in options.items():
                row = written[number][1]
                if min_confidence is not None and row.confidence < min_confidence:
                    reason = f"its confidence, {row.confidence:g}, is below {min_confidence:g}"
                    placed.skipped.append(row.skipped(reason, kind="filtered"))
                    continue
                # A row that fits in several ways follows most of its file.
                fits = dict.fromkeys(pairs, 0) or self._guesses(row, hop)
                best = max(
                    fits,
                    key=lambda pair: (votes[pair], fits[pair], self._is_forward(pair, hop)),
                    default=None,
                )
                try:
                    placed.rows += self._rows(row, best, hop, number)
                except InexpressibleError as error:
                    placed.skipped.append(row.skipped(str(error)))
        placed.rows += (row for hop in self._plan.hops for row in self._shared_names(hop))
        return placed

    def _find_owners(self, entity: Entity) -> list[str]:
        if isinstance(entity, str) and entity in self._homes:
            return self._homes[entity]
        return [name for name, each in self._vocabularies.items() if each.has(entity)]

    def _pairs(self, row: Correspondence, hop: Hop) -> list[Pair]:
        """The ontologies that have its first entity and its second."""
        if hop.source and hop.target:
            ways, has = [(hop.source, hop.target), (hop.target, hop.source)], self._vocabularies
            return [(a, b) for a, b in ways if has[a].has(row.first) and has[b].has(row.second)]
        return [(a, b) for a, b in product(*map(self._owners, (row.first, row.second))) if a != b]

    def _guesses(self, row: Correspondence, hop: Hop) -> dict[Pair, int]:
        """How well it fits where it has one end at most. The source counts for more."""
        names = [hop.source, hop.target] if hop.source and hop.target else list(self._vocabularies)
        firsts, seconds = (set(self._owners(each)) for each in (row.first, row.second))
        return {
            (a, b): (a in firsts) * (1 + is_forward) + (b in seconds) * (2 - is_forward)
            for a, b in product(names, names)
            if a != b and (a in firsts or b in seconds or len(names) == 2)
            for is_forward in [self._is_forward((a, b), hop)]
        }

    def _is_forward(self, pair: Pair, hop: Hop) -> bool:
        return pair[0] == hop.source if hop.source else self._rank[pair[0]] < self._rank[pair[1]]

    def _rows(self, row: Correspondence, pair: Pair | None, hop: Hop, number: int) -> list[Row]:
        if pair is None:
            raise InexpressibleError("it does not join two of the ontologies")
        if not self._is_forward(pair, hop):
            row, pair = row.reversed(), pair[::-1]
        source, target = (self._vocabularies[name] for name in pair)
        firsts = list(source.meanings(row.first))
        if self._is_translation(firsts, row, target):
            seconds = [Term(target.name, Nominal(str(row.second)))]
        else:
            seconds = list(target.meanings(row.second))
        rows = [
            Row(first, link, second, row.confidence, row.location, number)
            for first, second in product(firsts, seconds)
            if (link := _link(first, row.link, second))
        ]
        if not rows:
            raise InexpressibleError(
                f"{_kind(firsts)} and {_kind(seconds)} cannot be related by {row.link}"
            )
        return rows

    def _is_translation(self, firsts: list[Term], row: Correspondence, target: Vocabulary) -> bool:
        return (
            self._directed
            and row.link is Link.EQUAL
            and any(term.is_individual for term in firsts)
            and isinstance(row.second, str)
            and not (is_short(row.second) or target.find(row.second))
            and is_iri(row.second)
        )

    def _shared_names(self, hop: Hop) -> Iterator[Row]:
        if hop.map_shared_names and hop.source and hop.target:
            source, target = (self._vocabularies[name] for name in (hop.source, hop.target))
            for name in sorted(source.terms & target.terms - SPECIAL_PROPERTIES):
                for first, second in product(source.meanings(name), target.meanings(name)):
                    if not first.is_individual and _link(first, Link.NARROWER, second):
                        yield Row(first, Link.NARROWER, second, location="--map-shared-names")


def _link(first: Term, link: Link, second: Term) -> Link | None:
    """What the relation means between such terms, if anything."""
    kinds = [_kind([term]) for term in (first, second)]
    if link in (Link.INSTANCE_OF, Link.HAS_INSTANCE):
        meant = kinds if link is Link.INSTANCE_OF else kinds[::-1]
        return link if meant == ["an individual", "a class"] else None
    if kinds == ["an individual"] * 2:
        return link if link in (Link.EQUAL, Link.DISJOINT) else None
    return link if kinds[0] == kinds[1] else None


def _kind(terms: Iterable[Term]) -> str:
    kinds = {"Nominal": "an individual", "Role": "an object property"}
    kinds["DataProperty"] = "a data property"
    found = (kinds.get(type(term.entity).__name__, "a class") for term in terms)
    return next(found, "an annotation property")
