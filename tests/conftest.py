import re
from functools import partial

import pytest
from hypothesis import HealthCheck, settings

from tests.rules.fix_driver import FixDriver
from tests.rules.market import Market
from tests.support.process import VenuePool, VenueProcess

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None,
    suppress_health_check=[HealthCheck.too_slow],
)  # fmt: skip
settings.load_profile("seeded")


def pytest_make_parametrize_id(val):
    """Workers must agree on ids, so a message's TransactTime stays out of them."""
    return re.sub(r"\|60=[^|]*", "", val) if isinstance(val, str) and "|60=" in val else None


@pytest.fixture
def start_venue(tmp_path):
    """Starts venues that end with the test. `settings` is the text of a settings file."""
    started = []

    def start(*arguments, settings=None, **options):
        if settings is not None:
            path = tmp_path / f"settings-{len(started)}.toml"
            path.write_text(settings)
            arguments = ("--config", path, *arguments)
        started.append(VenueProcess(*arguments, **options))
        return started[-1]

    yield start
    for venue in started:
        venue.close()


@pytest.fixture(scope="session")
def venue_pool(tmp_path_factory):
    pool = VenuePool(tmp_path_factory.mktemp("venues"))
    yield pool
    pool.close()


@pytest.fixture
def fix_market(venue_pool, start_venue, tmp_path):
    """The market of tests/rules/market.py, on a venue process."""

    def start_driver(settings, watched):
        text = settings.toml()
        served = ("--classes", ",".join(settings.served)) if settings.served else ()
        if settings.durable:
            data = ("--clock", "manual", "--data", tmp_path / "data")
            start = partial(start_venue, *served, *data, settings=text)
        else:
            start = partial(venue_pool.fresh, text, *served)
        return FixDriver(start, settings.roots(), watched)

    market = Market(start_driver)
    yield market
    if market.has_started():
        market.driver.close()
