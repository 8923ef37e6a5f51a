import pytest

from tests.rules.market import fresh, manual_venue


@pytest.fixture(scope="session")
def open_venue(tmp_path_factory):
    with manual_venue(tmp_path_factory.mktemp("open")) as venue:
        yield venue


@pytest.fixture(scope="session")
def preopen_venue(tmp_path_factory):
    with manual_venue(tmp_path_factory.mktemp("preopen"), '[venue]\nstart = "preopen"') as venue:
        yield venue


@pytest.fixture
def market(open_venue):
    yield from fresh(open_venue)


@pytest.fixture
def preopen(preopen_venue):
    yield from fresh(preopen_venue)
