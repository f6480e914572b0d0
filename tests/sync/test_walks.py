"""Random walks: edit, compare with a fresh migration, undo, compare.

`pytest --seeds 0:1000` on this file makes a long run.
"""

import pytest

from fwdchain import InconsistentError
from fwdchain_storage.maintenance import workspace
from tests.support.syncing import changes, differences, views
from tests.support.walks import CrowdWalk, Walk

STEPS = 4


@pytest.fixture(autouse=True)
def like_a_large_store(monkeypatch, seed):
    """On most seeds every row is fetched by the page, and everyone is a hub."""
    if seed % 4:
        monkeypatch.setattr(workspace, "SMALL_TABLE", 0)
    if seed % 4 > 1:
        monkeypatch.setattr(workspace, "PAGE_PER_PROPERTY", 1)
        monkeypatch.setattr(workspace, "PAGE", 1)


def walk_there_and_back(walk, migrate, sync):
    """Returns why each sync rebuilt the store, if it did."""
    rebuilds = []

    def migrated(state, migrator):
        try:
            return views(migrator(*walk.files(state), **walk.options).path)
        except InconsistentError:
            return None

    def go(old, new, before, expected):
        edit = walk.edit(old, new)
        summary = sync(**edit)
        rebuilds.append(summary.rebuilt)
        assert views(sync.store) == expected, edit
        assert changes(sync.store, summary.run) == differences(before, expected), edit

    starts = ((state, migrated(state, migrate)) for state in (walk.start() for _ in range(6)))
    path = [next((start for start in starts if start[1]), None)]
    if path == [None]:
        pytest.skip("the axioms leave hardly any facts consistent")
    for _ in range(STEPS):
        old, before = path[-1]
        if (new := walk.step(old)) == old:
            continue
        if expected := migrated(new, sync.fresh):
            go(old, new, before, expected)
            path.append((new, expected))
            continue
        with pytest.raises(InconsistentError):
            sync(**walk.edit(old, new))
        assert views(sync.store) == before
    while len(path) > 1:
        old, before = path.pop()
        go(old, path[-1][0], before, path[-1][1])
    return rebuilds


@pytest.mark.seeds(4)
def test_horn(migrate, sync, seed):
    walk_there_and_back(Walk(seed, horn=True), migrate, sync)


@pytest.mark.seeds(8)
def test_with_choices(migrate, sync, seed):
    walk_there_and_back(Walk(seed, horn=False), migrate, sync)


@pytest.mark.seeds(4)
def test_crowds(migrate, sync, seed, monkeypatch):
    monkeypatch.setattr("fwdchain.sync.following.LEAST_STEPS", 10**8)
    if seed % 5 == 2:
        monkeypatch.setattr("fwdchain.pipeline.islands.SMALL_ISLAND", 3)  # the others are folded
    assert not any(walk_there_and_back(CrowdWalk(seed, horn=seed % 3 == 0), migrate, sync))
