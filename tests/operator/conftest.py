import pytest

from tests.operator.market import SETTINGS


@pytest.fixture
def venue(venue_pool):
    """A shared venue, as new. `new_log` gives what it has logged during the test."""
    venue = venue_pool.fresh(SETTINGS)
    logged = len(venue.log())
    venue.new_log = lambda: venue.log()[logged:]
    yield venue
    venue.hang_up()
    assert "Traceback" not in venue.new_log()


@pytest.fixture
def customer(venue):
    return venue.logon("CUST1")


@pytest.fixture
def start_durable(start_venue, tmp_path):
    """Each call starts a venue on the same data folder."""
    flags = ("--data", tmp_path / "data", "--clock", "manual")
    return lambda *more, settings=SETTINGS: start_venue(*flags, *more, settings=settings)
