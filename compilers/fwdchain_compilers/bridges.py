"""Bridge rules, and what makes one between expressions a rule between names.

Each expression gets a fresh name, defined in its own ontology by axioms that entail nothing about
that ontology's vocabulary. The operators and the programs then see only names.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import cast

from fwdchain_compilers.normal.clauses import fresh_name
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl import paths
from fwdchain_compilers.owl.axioms import Axiom, SubClassOf, SubRoleOf
from fwdchain_compilers.owl.expressions import Expression, Role
from fwdchain_compilers.owl.paths import Meaning, Path, StartsIn, ValuesAt
from fwdchain_compilers.owl.vocabulary import NOTHING, THING


@dataclass(frozen=True, slots=True)
class BridgeRule:
    source: str
    target: str
    origin: str = ""  # the mapping row


@dataclass(frozen=True)
class Bridge:
    into: tuple[BridgeRule, ...] = ()
    onto: tuple[BridgeRule, ...] = ()
    properties: tuple[BridgeRule, ...] = ()  # into-rules, which add nothing to either operator
    meanings: Mapping[str, Meaning] = field(default_factory=dict)  # of the fresh names in them

    @cached_property
    def goals(self) -> dict[str, str]:
        """The target class of each goal. A source class that is mapped one to one is its own."""
        pairs = sorted({(rule.source, rule.target) for rule in self.into})
        sources, targets = Counter(c for c, _ in pairs), Counter(d for _, d in pairs)
        return {
            c if sources[c] == targets[d] == 1 and c not in (THING, NOTHING) else _goal(d): d
            for c, d in pairs
        }

    def expression(self, name: str) -> Expression:
        """What the name of a class stands for."""
        return cast(Expression, self.meanings.get(name, name))

    def source_axioms(self) -> Iterator[Axiom]:
        for rule in self.into:
            if rule.source in self.meanings:
                yield SubClassOf(self.expression(rule.source), rule.source)
            if _goal(rule.target) in self.goals:
                yield SubClassOf(rule.source, _goal(rule.target))
        yield from self._implying(rule.source for rule in self.onto)
        yield from self.path_axioms

    def target_axioms(self) -> Iterator[Axiom]:
        return self._implying(self.arriving)

    @cached_property
    def path_axioms(self) -> dict[Axiom, str]:
        """Those that define the source's fresh roles, each with its mapping row."""
        return {
            axiom: rule.origin
            for rule in self.properties
            if rule.source in self.meanings
            for axiom in definition(self._path(rule.source))
        }

    @cached_property
    def named(self) -> dict[str, Meaning]:
        """`meanings`, and the names that the definitions of the paths bring in."""
        found = dict(self.meanings)
        for step in (
            s for rule in self.properties for s in paths.steps_of(self._path(rule.source))
        ):
            limits = (step.start, step.end) if isinstance(step, paths.Limited) else ()
            found |= {name_of(p): p for p in (step, *(i for c in limits for i in _identity(c)))}
        return found

    @property
    def roles(self) -> set[str]:
        """What the rules between properties read the source's edges of."""
        return {name_of(self._path(rule.source)) for rule in self.properties}

    @property
    def arriving(self) -> list[str]:
        """The classes that can come over to a target individual."""
        ends = (self.meanings.get(rule.target) for rule in self.properties)
        return [*self.goals.values(), *(end.name for end in ends if isinstance(end, StartsIn))]

    def individuals(self, *, in_source: bool) -> list[str]:
        """Those that one side's expressions name."""
        rules = (*self.into, *self.onto, *self.properties)
        names = (
            [r.source for r in rules] if in_source else [*self.arriving, *(r.target for r in rules)]
        )
        parts = (p for n in names if n in self.meanings for p in paths.classes_in(self.meanings[n]))
        return sorted({part.individual for part in parts if isinstance(part, ex.Nominal)})

    def _implying(self, names: Iterable[str]) -> Iterator[Axiom]:
        return (SubClassOf(name, self.expression(name)) for name in names if name in self.meanings)

    def _path(self, name: str) -> Path:
        meaning = self.meanings.get(name, name)
        return meaning.path if isinstance(meaning, ValuesAt) else cast(Path, meaning)


def name_of(meaning: Meaning) -> str:
    return meaning if isinstance(meaning, str) else fresh_name("mapped", meaning)


def _goal(target: str) -> str:
    return fresh_name("goal", target)


def definition(path: Path) -> Iterator[Axiom]:
    """Axioms by which the path's name has an edge wherever the path is entailed, and nowhere else.

    A limit to a class is a step along a role that links each of its instances to itself:

        R from C to D     is     id(C) ∘ R ∘ id(D)      where  C ⊑ ∃id(C).Self
    """
    own = Role(name_of(path))
    inner: tuple[Path, ...] = ()
    match path:
        case paths.Limited(paths.IDENTITY, start, end):
            yield SubClassOf(ex.conjunction([start, end]), ex.HasSelf(own))
        case paths.IDENTITY:
            yield SubClassOf(THING, ex.HasSelf(own))
        case paths.Limited(operand, start, end):
            inner = (*_identity(start), operand, *_identity(end))
            yield SubRoleOf(tuple(map(_role, inner)), own)
        case paths.Composed(inner):
            yield SubRoleOf(tuple(map(_role, inner)), own)
        case paths.Either(inner):
            yield from (SubRoleOf((_role(each),), own) for each in inner)
        case paths.Inverse(operand):
            inner = (operand,)
            yield SubRoleOf((~_role(operand),), own)
        case paths.Repeated(operand):
            inner = (operand,)
            yield from (SubRoleOf((_role(operand),), own), SubRoleOf((own, own), own))
    for each in inner:
        yield from definition(each.operand if isinstance(each, paths.Inverse) else each)


def _identity(limit: Expression) -> tuple[Path, ...]:
    return () if limit == THING else (paths.Limited(paths.IDENTITY, limit),)


def _role(path: Path) -> Role:
    is_inverse = isinstance(path, paths.Inverse)
    return Role(name_of(paths.inverse(path) if is_inverse else path), is_inverse)
