import pytest

from tests.feed.subscription import Subscriber


@pytest.fixture
def market(fix_market):
    return fix_market


@pytest.fixture
def feed(market):
    """On the feed port, with no subscription yet."""
    return Subscriber(market.driver.venue.logon("FEED", feed=True))
