import pytest

from strikeline import Venue
from tests.support.process import VenueProcess


@pytest.fixture(scope="module")
def api():
    with VenueProcess("--clock", "manual", "--no-sim") as process, Venue(process.url) as handle:
        yield handle


@pytest.fixture
def description(api):
    return api.openapi()
