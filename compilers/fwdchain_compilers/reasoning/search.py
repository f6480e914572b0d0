"""Entailed facts and minimal disjunctions, found from counter-models."""

from collections.abc import Callable, Collection, Iterable

from fwdchain_compilers.reasoning.reasoner import ABox, Fact, Model, OutOfBudgetError, Reasoner

MOST_CANDIDATE_DISJUNCTIONS = 20_000
_MOST_ATTEMPTS_TO_AVOID = 8


class Search:
    """Questions about one consistent A-box. Each model found serves every later question."""

    def __init__(self, reasoner: Reasoner, abox: ABox, first: Model) -> None:
        self._reasoner = reasoner
        self._abox = abox
        self.models = [first]

    def refute(self, facts: Collection[Fact]) -> Model | None:
        """A model in which all the facts are false; None if their disjunction is entailed."""
        for known in self.models:
            if known.facts.isdisjoint(facts):
                return known
        model = self._reasoner.model(self._abox, facts)
        if model:
            self.models.append(model)
        return model

    def entailed(self, candidates: Iterable[Fact]) -> set[Fact]:
        """The candidates that hold in every model. Most do not, so they are denied in batches."""
        found: set[Fact] = set()
        batches = [sorted(candidates, key=repr)]
        while batches:
            batch = [f for f in batches.pop() if all(f in model.facts for model in self.models)]
            if batch and not self.refute(batch):
                if len(batch) == 1:
                    found.update(batch)
                else:
                    batches += [batch[: len(batch) // 2], batch[len(batch) // 2 :]]
        return found

    def minimal_disjunctions(
        self, options: frozenset[Fact]
    ) -> tuple[list[frozenset[Fact]], list[frozenset[Fact]]]:
        """The minimal subsets of the options whose disjunction is entailed, and the proof.

        A disjunction is entailed when it meets every model. So the candidates are the minimal
        hitting sets of the models seen so far; each is either confirmed, and then minimal, or
        refuted by a new model. The proof is a list of sets that some model avoids entirely:
        every disjunction that is not entailed lies within one of them.
        """
        if self.refute(options):
            return [], [options]
        confirmed: list[frozenset[Fact]] = []
        candidates: list[frozenset[Fact]] = [frozenset()]
        avoided = []
        while candidates:
            model = self.refute(candidates[-1])
            if model is None:
                confirmed.append(candidates.pop())
                continue
            true = options & model.facts
            avoided.append(options - true)
            candidates = _also_hitting(true, candidates, confirmed)
            if len(candidates) + len(avoided) > MOST_CANDIDATE_DISJUNCTIONS:
                raise OutOfBudgetError("there are too many disjunctions to list")
        return confirmed, avoided

    def avoiding(self, required: frozenset[Fact], unwelcome: Callable[[Model], set[Fact]]) -> Model:
        """A model without the required facts, and with few of the unwelcome ones."""
        model = self.refute(required)
        assert model, "only a refuted set of facts can be required to be false"
        denied, conceded = set(required), set[Fact]()
        batches: list[list[Fact]] = []
        for _ in range(_MOST_ATTEMPTS_TO_AVOID):
            present = unwelcome(model) - conceded
            if not present:
                break
            batch = [f for f in batches.pop() if f in present] if batches else []
            batch = batch or sorted(present, key=repr)
            if better := self.refute(denied.union(batch)):
                model = better
                denied.update(batch)
            elif len(batch) == 1:
                conceded.update(batch)
            else:
                batches += [batch[: len(batch) // 2], batch[len(batch) // 2 :]]
        return model


def _also_hitting(
    true: frozenset[Fact], candidates: list[frozenset[Fact]], confirmed: list[frozenset[Fact]]
) -> list[frozenset[Fact]]:
    """One step of Berge's algorithm: the minimal hitting sets, once `true` must be hit too."""
    kept = [candidate for candidate in candidates if not candidate.isdisjoint(true)]
    missed = [candidate for candidate in candidates if candidate.isdisjoint(true)]
    grown = []
    for option in sorted(true, key=repr):
        smaller = [other - {option} for other in (*kept, *confirmed) if option in other]
        grown += [each | {option} for each in missed if not any(s <= each for s in smaller)]
    return kept + grown
