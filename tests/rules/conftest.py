import pytest

from tests.rules.engine_driver import EngineDriver
from tests.rules.market import Market


@pytest.fixture(params=["engine", "fix"])
def market(request):
    return request.getfixturevalue(f"{request.param}_market")


@pytest.fixture
def engine_market():
    return Market(EngineDriver.start)
