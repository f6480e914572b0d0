import pytest

from fwdchain_storage.building import building


@pytest.fixture
def build(tmp_path):
    with building(tmp_path / "store.duckdb") as started:
        yield started
