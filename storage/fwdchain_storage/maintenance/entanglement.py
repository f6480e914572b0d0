"""Whether an edit may have changed the conflicts that remain: their proofs, or their order.

A migration holds back those of the conflicts that show first, and that may end the others. A sync
starts with more facts, so it cannot tell which would show first. That matters only where one
conflict can depend on another's individuals, and only if the edit comes near them.
"""

from collections import Counter
from collections.abc import Collection, Iterable

from fwdchain_compilers.graphs import components
from fwdchain_compilers.programs.facts import EDGE, TYPE
from fwdchain_compilers.programs.transfer import BRIDGE, SOURCE, TARGET, TRANSLATION
from fwdchain_storage.maintenance.table import Era
from fwdchain_storage.maintenance.workspace import Workspace


def are_entangled(
    workspace: Workspace, places: Iterable[Collection[int]], edited: Collection[int] | None
) -> bool:
    """`edited` has the names in the edit; None if it may bear on anyone.

    One conflict depends on another only through individuals whose classes have changed.
    """
    distinct = {frozenset(place) for place in places if place}
    types = [workspace.table(TYPE.within(name)) for name in (SOURCE, TARGET)]
    changed = {x for table in types for x, _ in table.log}.union(*distinct)
    joining = (EDGE.within(SOURCE), EDGE.within(TARGET), TRANSLATION.within(BRIDGE))
    pairs = [(row[0], row[-1]) for r in joining for row in workspace.table(r).rows(Era.EVER)]
    inner = [(min(place), x) for place in distinct for x in place]
    parts = components([*inner, *(pair for pair in pairs if changed.issuperset(pair))])
    part_of = {x: number for number, part in enumerate(parts) for x in part}
    sizes = Counter(part_of[min(place)] for place in distinct)
    tied = {x for x, number in part_of.items() if sizes[number] > 1}
    if edited is None:
        return bool(tied)
    if any(sizes[part_of[x]] for x in edited if x in part_of):
        return True
    near = tied.union(*(pair for pair in pairs if not tied.isdisjoint(pair)))
    return not near.isdisjoint([*edited, *(x for table in types for x, _ in table.lost())])
