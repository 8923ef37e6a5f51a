import pytest

from tests.dialects.market import SETTINGS


@pytest.fixture
def venue(venue_pool):
    venue = venue_pool.fresh(SETTINGS)
    logged = len(venue.log())
    yield venue
    venue.hang_up()
    assert "Traceback" not in venue.log()[logged:]
