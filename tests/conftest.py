import signal

import pytest
from hypothesis import settings

from fwdchain.hermit.client import Hermit
from fwdchain.hermit.messages import Ask, Decide
from fwdchain.workers import Worker
from tests.support.inquiring import Inquirer
from tests.support.running import Migrator
from tests.support.syncing import Syncer

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=50)
settings.load_profile("seeded")


def pytest_configure():
    """A shell's background job ignores Ctrl-C, and so would the commands that the tests start."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    parser.addoption("--seeds", metavar="FIRST:END", help="the seeds of the random networks")


def pytest_generate_tests(metafunc):
    """A test marked `seeds(n)` runs with seeds 0 to n, or with those that --seeds gives."""
    if mark := metafunc.definition.get_closest_marker("seeds"):
        first, _, end = (metafunc.config.getoption("--seeds") or f"0:{mark.args[0]}").partition(":")
        metafunc.parametrize("seed", range(int(first), int(end)))


@pytest.fixture(scope="session")
def hermit():
    """One worker for all tests, since Java takes longer to start than most of them take to run."""
    with Hermit() as worker:
        yield worker


@pytest.fixture
def migrate(hermit, tmp_path):
    return Migrator(hermit, tmp_path)


@pytest.fixture
def inquire(hermit, tmp_path):
    return Inquirer(hermit, tmp_path)


@pytest.fixture
def shown(monkeypatch):
    """The size of the A-box in each question to HermiT."""
    sizes, real = [], Worker.send

    def send(self, request):
        if isinstance(request, Ask | Decide):
            sizes.append(len(request.abox.classes))
        real(self, request)

    monkeypatch.setattr(Worker, "send", send)
    return sizes


@pytest.fixture
def sync(migrate):
    return Syncer(migrate)
