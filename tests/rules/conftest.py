import pytest

from tests.rules.engine_driver import EngineDriver
from tests.rules.market import Market
from tests.rules.mirror import Mirror


@pytest.fixture(params=["engine", "fix"])
def market(request, view):
    market = request.getfixturevalue(f"{request.param}_market")
    return Mirror(market) if view == "mirrored" else market


@pytest.fixture
def view():
    """The mark `both_sides` overrides this."""
    return "as-written"


@pytest.fixture
def engine_market():
    return Market(EngineDriver.start)
