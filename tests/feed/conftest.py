import pytest

from tests.rules.market import Subscriber, fresh, manual_venue


@pytest.fixture(scope="session")
def feed_venue(tmp_path_factory):
    with manual_venue(tmp_path_factory.mktemp("feed")) as venue:
        yield venue


@pytest.fixture
def market(feed_venue):
    yield from fresh(feed_venue)


@pytest.fixture
def feed(market):
    """On the feed port, with no subscription yet."""
    return Subscriber(market.venue.logon("FEED", feed=True))
