"""Entailed facts and minimal disjunctions, found from counter-models."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import TypeVar

from fwdchain_compilers.reasoning.reasoner import Fact, Model, NoQuickAnswerError, OutOfBudgetError

MOST_CANDIDATE_DISJUNCTIONS = 20_000

Ask = Callable[[Collection[Fact]], Model | None]
"""Finds a model in which all the given facts are false."""

Item = TypeVar("Item")


class Disjunctions:
    """The search for the minimal entailed disjunctions among some options.

    A disjunction is entailed when it meets every model. So the candidates are the minimal hitting
    sets of the models seen so far; each is either confirmed, and then minimal, or refuted by a new
    model. No subset is ever tried that the models have not proposed.
    """

    def __init__(self, options: frozenset[Fact], known: Collection[frozenset[Fact]] = ()) -> None:
        """`known` disjunctions are entailed, though they may not be minimal."""
        self._options = options
        self._known = known
        self._refuted = 0
        self.candidates: list[frozenset[Fact]] = [frozenset()]
        self.confirmed: list[frozenset[Fact]] = []

    def see(self, model: Model) -> None:
        """One step of Berge's algorithm."""
        true = self._options & model.facts
        missed = [candidate for candidate in self.candidates if candidate.isdisjoint(true)]
        if not missed:
            return
        kept = [candidate for candidate in self.candidates if not candidate.isdisjoint(true)]
        self.candidates = kept.copy()
        for option in sorted(true, key=repr):
            smaller = [other - {option} for other in (*kept, *self.confirmed) if option in other]
            for grown in (
                each | {option} for each in missed if not any(s <= each for s in smaller)
            ):
                (self.confirmed if grown in self._known else self.candidates).append(grown)
        self._refuted += 1
        if len(self.candidates) + self._refuted > MOST_CANDIDATE_DISJUNCTIONS:
            raise OutOfBudgetError("there are too many disjunctions to list")


class Search:
    """Questions about one consistent A-box. Each model found serves every later question.

    Most candidates are not entailed, so they are denied in batches, which are halved on failure.
    """

    def __init__(self, ask: Ask, first: Model) -> None:
        self._ask = ask
        self.models = [first]

    def entailed(self, candidates: Iterable[Fact]) -> set[Fact]:
        """The candidates that hold in every model."""
        found: set[Fact] = set()
        batches = [sorted(candidates, key=repr)]
        while batches:
            batch = [f for f in batches.pop() if all(f in model.facts for model in self.models)]
            if batch and not self._refute(batch):
                found.update(batch if len(batch) == 1 else ())
                batches += _halves(batch)
        return found

    def finish(self, searches: Sequence[Disjunctions]) -> None:
        """Run the searches side by side until none has a candidate left."""
        seen = 0
        batches: list[Sequence[Disjunctions]] = []
        while True:
            for model in self.models[seen:]:
                for search in searches:
                    search.see(model)
            seen = len(self.models)
            batch = [
                search for search in (batches.pop() if batches else searches) if search.candidates
            ]
            if not any(search.candidates for search in searches):
                return
            if batch and not self._refute({f for search in batch for f in search.candidates[-1]}):
                if len(batch) == 1:
                    batch[0].confirmed.append(batch[0].candidates.pop())
                batches += _halves(batch)

    def _refute(self, facts: Collection[Fact]) -> bool:
        if model := self._ask(facts):
            self.models.append(model)
        return model is not None


def avoiding(
    ask: Ask,
    model: Model,
    denied: Collection[Fact],
    unwelcome: Callable[[Model], set[Fact]],
    tries: int,
) -> Model:
    """A model that, like the given one, has no denied fact, and has few of the unwelcome ones."""
    models, avoided, conceded = [model], set(denied), set[Fact]()
    batches: list[list[Fact]] = []
    for _ in range(tries):
        present = unwelcome(models[-1]) - conceded
        if not present:
            break
        batch = [fact for fact in batches.pop() if fact in present] if batches else []
        batch = batch or sorted(present, key=repr)
        try:
            other = ask(avoided.union(batch))
        except NoQuickAnswerError:
            break
        if other:
            models.append(other)
            avoided.update(batch)
        else:
            conceded.update(batch if len(batch) == 1 else ())
            batches += _halves(batch)
    return min(models, key=lambda each: len(unwelcome(each)))


def _halves(batch: Sequence[Item]) -> Iterator[list[Item]]:
    if len(batch) > 1:
        yield list(batch[: len(batch) // 2])
        yield list(batch[len(batch) // 2 :])


def minimal(items: Sequence[Item], suffice: Callable[[list[Item]], bool]) -> list[Item]:
    """A subset of the items, which together suffice, from which none can go. Earlier ones are kept.

    >>> minimal(range(100), lambda some: {7, 42} <= set(some) or 99 in some)
    [7, 42]
    """
    needed: list[Item] = []
    while not suffice(needed):
        last = bisect_left(
            range(len(items) - 1), True, key=lambda n: suffice([*items[: n + 1], *needed])
        )
        needed.insert(0, items[last])
        items = items[:last]
    return needed
