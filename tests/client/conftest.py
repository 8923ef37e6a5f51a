import pytest

from strikeline import AsyncVenue
from tests.support.process import VenueProcess


@pytest.fixture(scope="module")
def process():
    with VenueProcess("--clock", "manual", "--no-sim") as running:
        yield running


@pytest.fixture
async def api(process):
    async with AsyncVenue(process.url, timeout_s=20) as handle:
        await handle.reset()
        yield handle
