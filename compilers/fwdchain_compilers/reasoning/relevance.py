"""The classes of an individual that the reasoner need not be told.

A certain class is *spent* if every clause that reads it holds already, whatever else may be true:
an implication by another certain class, an existential by a named neighbour. Put back into a model
that was found without them, spent classes break no clause and give nobody another class. So the
individuals that differ only in these are one question, and a smaller one.

That fails only for someone who, in that model, is equal to the individual, and so gains them.
"""

from collections.abc import Collection, Iterator

from fwdchain_compilers.graphs import successors
from fwdchain_compilers.normal import clauses as cl
from fwdchain_compilers.normal.clauses import NormalForm
from fwdchain_compilers.owl.vocabulary import THING


class Relevance:
    def __init__(self, form: NormalForm) -> None:
        implications = form.of(cl.Implication)
        self._heads = successors((name, c.head) for c in implications for name in c.body)
        self._never_spent = {THING, cl.NAMED, *_always_read(form)}
        self.pays = any(len(c.head) > 1 for c in implications) or any(
            limit.count > 1 for limit in form.of(cl.Maximum)
        )
        """Without choices a profile costs one call, which is less than to see what is spent."""

    def essential(self, classes: frozenset[str], wanting: Collection[str]) -> frozenset[str]:
        """`wanting` has those of the classes with an existential that no named neighbour meets."""
        return frozenset(
            name
            for name in classes
            if name in self._never_spent
            or name in wanting
            or any(map(classes.isdisjoint, self._heads.get(name, ())))
        )


def _always_read(form: NormalForm) -> Iterator[str]:
    for clause in form.clauses:
        match clause:
            case cl.Implication() | cl.Hint() | cl.Minimum(count=1):
                pass
            case cl.Maximum(guard, _, _, filler):
                yield from (guard, filler)
            case cl.Singleton(name):
                yield name
            case (
                cl.Universal(guard)
                | cl.Minimum(guard)
                | cl.Loop(guard)
                | cl.DataMinimum(guard)
                | cl.DataMaximum(guard)
                | cl.Key(guard)
            ):
                yield guard
