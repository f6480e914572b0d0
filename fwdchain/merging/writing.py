"""`merge -o`: the axioms that survive, and weakenings of the others, as an OWL ontology."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from fwdchain.formats import output
from fwdchain.formats.owl.graph import as_term
from fwdchain.formats.rdf import writing
from fwdchain.formats.structural import triples
from fwdchain.formats.structural.from_expressions import as_tree
from fwdchain.formats.structural.trees import HEADER, Tree
from fwdchain.merging import results
from fwdchain.merging.reading import Given, Profile
from fwdchain.networks.wording import by_labels
from fwdchain.progress import Progress
from fwdchain_compilers.merging.fragment import Atom, Inclusion, as_owl
from fwdchain_compilers.merging.operator import Merge
from fwdchain_compilers.merging.sat import Clock
from fwdchain_compilers.merging.weakening import Loss, weaken
from fwdchain_compilers.owl import expressions as ex
from fwdchain_compilers.owl.axioms import SubClassOf
from fwdchain_compilers.owl.vocabulary import NOTHING, RDFS, THING
from fwdchain_compilers.reasoning.reasoner import OutOfBudgetError
from fwdchain_storage.terms import columns_of


class Written:
    def __init__(
        self,
        profile: Profile,
        merge: Merge,
        closures: Iterable[Atom],
        is_late: Clock,
        progress: Progress,
    ) -> None:
        """`closures` are empty in an incoherent source, though no axiom says so of a type."""
        self._profile = profile
        self._entailed = {part for each in profile.constraint for part in each.parts}
        self._losses: dict[Inclusion, Loss] = {}
        self._is_complete = False
        self._implied = [Inclusion(atom, NOTHING) for atom in closures]
        parts = dict.fromkeys([*(p for each in profile.axioms for p in each.parts), *self._implied])
        with suppress(OutOfBudgetError):
            for part in progress.each([p for p in parts if p not in self._entailed], "axioms"):
                if witness := merge.find(ex.Not(part.concept)):
                    self._losses[part] = Loss(part, [witness])
                else:
                    self._entailed.add(part)
            survivors = [part.concept for part in parts if part in self._entailed]
            weaken(list(self._losses.values()), survivors, merge, is_late)
            self._is_complete = True

    def save(self, path: Path, prefixes: Mapping[str, str], found: results.Merge) -> results.Merge:
        show = by_labels(self._profile.vocabulary).statement
        axioms: list[SubClassOf] = []
        given_up: list[results.GivenUp] = []
        undecided: list[results.GivenUp] = []
        for given in self._profile.axioms:
            if self._entailed.issuperset(given.parts):
                axioms.append(given.axiom)
                continue
            axioms += (weaker := self._remains(given.parts))
            entry = results.GivenUp(show(given.axiom), given.location, tuple(map(show, weaker)))
            (given_up if self._is_refuted(given) else undecided).append(entry)
        axioms += self._remains(self._implied)
        remarks = [f"Given up in the merge: {each.axiom}" for each in given_up]
        remarks += (f"Left out of the merge, undecided: {each.axiom}" for each in undecided)
        with output.writing(path) as file:
            spelt = _spelt(self._trees(dict.fromkeys(axioms), remarks))
            writing.write(spelt, file, writing.format_for(path, None), prefixes)
        return replace(
            found,
            complete=found.complete and self._is_complete,
            file=str(path),
            equivalent=self._is_complete and all(each.is_exact for each in self._losses.values()),
            kept=len(self._profile.axioms) - len(given_up) - len(undecided),
            given_up=tuple(given_up),
            undecided=tuple(undecided),
        )

    def _is_refuted(self, given: Given) -> bool:
        return any(part in self._losses for part in given.parts)

    def _remains(self, parts: Iterable[Inclusion]) -> list[SubClassOf]:
        found = []
        for part in parts:
            found += self._losses[part].weakenings if part in self._losses else []
            found += [part] if part in self._entailed else []
        return [SubClassOf(as_owl(each.subclass), as_owl(each.superclass)) for each in found]

    def _trees(
        self, axioms: Iterable[SubClassOf], remarks: Iterable[str]
    ) -> Iterator[tuple[Tree, ...]]:
        profile, alignment = self._profile, self._profile.alignment
        yield (HEADER,)
        yield from (("Annotation", RDFS + "comment", ex.Literal(each)) for each in remarks)
        yield from (("Declaration", ("Class", name)) for name in sorted(profile.classes))
        yield from (("Declaration", ("ObjectProperty", name)) for name in sorted(profile.roles))
        yield from (("EquivalentClasses", *pair) for pair in alignment.classes.items())
        for name, role in alignment.roles.items():
            yield f"{'Inverse' if role.inverse else 'Equivalent'}ObjectProperties", name, role.iri
        yield from map(_as_tree, axioms)
        for subject, property, value, _ in profile.annotations:
            if subject in profile.classes or subject in profile.roles:
                yield "AnnotationAssertion", property, subject, value


def _as_tree(axiom: SubClassOf) -> tuple[Tree, ...]:
    """In the words that OWL has for it, which are those that editors show."""
    match axiom.subclass, axiom.superclass:
        case ex.AtLeast(1, role, filler), other if filler == THING:
            return (
                f"ObjectProperty{'Range' if role.inverse else 'Domain'}",
                role.iri,
                as_tree(other),
            )
        case top, ex.Only(ex.Role(iri, False), filler) if top == THING:
            return "ObjectPropertyRange", iri, as_tree(filler)
        case top, ex.AtMost(1, role, filler) if top == filler == THING:
            return f"{'Inverse' * role.inverse}FunctionalObjectProperty", role.iri
        case ex.And((str(first), str(second))), bottom if bottom == NOTHING:
            return "DisjointClasses", first, second
    return "SubClassOf", as_tree(axiom.subclass), as_tree(axiom.superclass)


def _spelt(trees: Iterable[tuple[Tree, ...]]) -> list[writing.Triple]:
    terms = (map(as_term, (t.subject, t.predicate, t.object)) for t in triples.translate(trees))
    found = {(str(s), str(p), *columns_of(o)) for s, p, o in terms}
    return sorted(found, key=lambda triple: (triple[0].startswith("_:"), triple))
