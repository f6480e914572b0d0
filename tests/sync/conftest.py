import pytest

from tests.support.syncing import Syncer


@pytest.fixture
def sync(migrate):
    return Syncer(migrate)
