"""`explain`: find what the user means, and prove it or say what comes closest."""

from collections.abc import Iterator

from fwdchain.errors import InputError
from fwdchain.explanation.explainer import Explainer
from fwdchain.explanation.steps import Explanation
from fwdchain.hermit.client import Hermit
from fwdchain_compilers.normal.clauses import is_fresh
from fwdchain_compilers.owl.vocabulary import THING
from fwdchain_compilers.programs.transfer import SOURCE, TARGET
from fwdchain_compilers.reasoning.reasoner import OutOfBudgetError
from fwdchain_storage.lookups import Lookups


def explain_membership(
    store: Lookups, hermit: Hermit, individual: str, class_name: str
) -> Explanation:
    """The individual may also be given by its name in the source."""
    name = _only(store.resolve(class_name, "classes"), class_name, "class in the target")
    explainer = Explainer(store, hermit)
    if found := store.resolve(individual, TARGET):
        return _explain(store, explainer, _only(found, individual, "individual"), name)
    if held := store.resolve(individual, "conflicts"):
        source = _only(held, individual, "individual")
        return Explanation(
            False, None, (f"<{source}> is in quarantine: {store.quarantined(source)}",)
        )
    senders = store.resolve(individual, "correspondences" if store.is_network else SOURCE)
    source = _only(senders, individual, "individual")
    targets = store.translations_of(source)
    if not targets:
        return Explanation(
            False, None, (f"<{source}> has no correspondence, so it was not migrated.",)
        )
    holding = (target for target in targets if name in store.classes(TARGET, target))
    return _explain(store, explainer, next(holding, targets[0]), name)


def _only(candidates: list[str], text: str, kind: str) -> str:
    if not candidates:
        raise InputError(
            f"There is no {kind} named {text}. Give an IRI, a CURIE, a local name or a label."
        )
    if len(candidates) > 1:
        raise InputError(f"{text} is ambiguous. Give one of: {', '.join(candidates[:10])}")
    return candidates[0]


def _explain(store: Lookups, explainer: Explainer, individual: str, name: str) -> Explanation:
    claim = f"{explainer.name(individual)} Type {explainer.name(name)}"
    if name in store.classes(TARGET, individual):
        try:
            return Explanation(True, explainer.membership(individual, name))
        except OutOfBudgetError as error:
            return Explanation(
                True, None, (f"{claim} is entailed, but no proof was found: {error}.",)
            )
    if reason := store.doubt(individual, name):
        return Explanation(None, None, (f"{claim} is undecided: {reason}.",))
    notes = _near_misses(store, explainer, individual, name)
    return Explanation(False, None, (f"{claim} is not entailed.", *notes))


def _near_misses(store: Lookups, explainer: Explainer, individual: str, name: str) -> Iterator[str]:
    def listed(names: list[str], joint: str = ", ") -> str:
        return joint.join(map(explainer.name, names))

    def named_classes(ontology: str, member: str) -> list[str]:
        return [c for c in store.classes(ontology, member) if c != THING and not is_fresh(c)]

    below = {name, *store.subclasses(name)}
    if classes := named_classes(TARGET, individual):
        yield f"In the target it is: {listed(classes)}."
    for union in store.disjunctions(individual):
        if not below.isdisjoint(union):
            yield f"Only a disjunction arrives: {listed(union, ' or ')}."
    sources = store.sources_of(individual)
    if not sources:
        yield "No source individual corresponds to it, so nothing is carried over to it."
    rules = store.bridge.into
    for source in sources:
        classes = named_classes(SOURCE, source)
        if unmapped := [c for c in classes if all(c != rule.source for rule in rules)]:
            yield f"No into-rule starts at these classes of <{source}>: {listed(unmapped)}."
    leading = [rule for rule in rules if rule.target in below]
    if sources and not (leading or store.is_network):
        yield f"No into-rule leads to {explainer.name(name)} or to a subclass of it."
    yield from (
        f"A row about {explainer.name(name)} was left out. {why}."
        for why in store.skipped_rows(name)
    )
    for rule in leading if sources else ():
        first, second = explainer.name(rule.source), explainer.name(rule.target)
        yield f"The rule {first} into {second} ({rule.origin}) does not apply to it."
