import pytest

from tests.gateway.market import SETTINGS
from tests.support.process import VenueProcess


@pytest.fixture(scope="package")
def running(tmp_path_factory):
    path = tmp_path_factory.mktemp("gateway") / "settings.toml"
    path.write_text(SETTINGS)
    with VenueProcess("--config", path, "--clock", "manual") as venue:
        yield venue


@pytest.fixture
def venue(running):
    """The shared venue, as new. `new_log` gives what it has logged during the test."""
    running.api("POST", "/api/reset")
    logged = len(running.log())
    running.new_log = lambda: running.log()[logged:]
    yield running
    running.hang_up()
    assert "Traceback" not in running.new_log()


@pytest.fixture
def customer(venue):
    return venue.logon("CUST1")


@pytest.fixture
def maker(venue):
    return venue.logon("MM1")
