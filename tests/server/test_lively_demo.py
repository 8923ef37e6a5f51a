"""The demo venue as it runs on the real clock."""

import signal
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

import pytest

from strikeline_config.demo import demo_settings
from strikeline_config.resolved import SIMULATED_CUSTOMER, resolve
from strikeline_server.app.server import Server
from tests.server.simulated import book, chain, order

START = "2026-08-03T15:00:00Z"
FRONT = "XYZ260821C00050000"
EXPIRATIONS = ["2026-08-21", "2026-09-18", "2026-10-16", "2030-01-18"]


@pytest.fixture
async def lively():
    """The real clock's settings on a manual clock, which the command does not offer."""
    servers = []

    def start(instant=START, **simulation):
        now = datetime.fromisoformat(instant).astimezone(UTC)
        settings = demo_settings(now.date(), lively=True)
        settings.venue.clock_start = now
        for name, value in simulation.items():
            setattr(settings.simulation, name, value)
        servers.append(Server(resolve(settings, Path(), ["XYZ"] if simulation else []), None, True))
        servers[-1].start()
        return servers[-1]

    yield start
    for each in servers:
        await each.stop()
        each.close()


def expirations(venue):
    return sorted({each["expiration"] for each in venue.api("GET", "/api/classes/XYZ/series")})


def test_it_lists_the_same_series_as_on_the_manual_clock():
    today = datetime.fromisoformat(START).date()
    lively, plain = (resolve(demo_settings(today, lively=each), Path()) for each in (True, False))
    assert lively.rulebook.listing.symbols() == plain.rulebook.listing.symbols()
    assert not any(each.price_protection for each in lively.settings.classes)


@pytest.mark.parametrize("instant", [START, "2026-07-17T15:00:00Z"], ids=["any day", "expiry day"])
async def test_in_ten_seconds_the_front_call_has_depth_and_trades(lively, instant):
    server = lively(instant)
    market = server.sequencer.engine.market
    for _ in range(40):
        await server.scheduler.advance(250)
        for each in market.books:
            assert each.bids.national_price() < each.asks.national_price(), each.series.symbol
    front = market.books[market.listing.find(FRONT).index]
    assert min(len(list(side.by_rank())) for side in (front.bids, front.asks)) >= 3
    assert front.volume > 0


async def test_the_customers_finished_orders_are_not_all_remembered(lively, monkeypatch):
    monkeypatch.setattr("strikeline_config.resolved.SIMULATED_REMEMBERED_IDS", 20)
    server = lively(orders_per_second=100, moves_when_hit=False)
    await server.scheduler.advance(2000)
    market = server.sequencer.engine.market
    customer = market.account(SIMULATED_CUSTOMER)
    assert 20 <= len(customer.spent) + len(customer.spent_earlier) <= 40 < market.last_match_id


def test_its_folder_opens_again_however_the_demo_is_started(start_venue, tmp_path):
    def start(*flags):
        return start_venue("--data", tmp_path / "data", "--classes", "XYZ", *flags)

    def holdings(venue):
        held = venue.api("GET", "/api/positions?participant=C")
        resting = venue.api("GET", "/api/orders?participant=C&status=open")
        return [(each["series"], each["quantity"]) for each in held + resting]

    venue, october = start("--clock-start", START), "XYZ261016C00050000"
    assert len(book(venue, FRONT)["bids"]) >= 3
    order(venue, "buy", 2, "9.00", series=october, iso=True)
    order(venue, "buy", 3, "0.05", series=october, time_in_force="gtc")
    for flags in (
        ["--clock-start", START],
        ["--clock-start", START, "--no-sim"],
        ["--clock", "manual"],
        ["--clock-start", "2026-02-02T15:00:00Z"],
    ):
        venue.stop(signal.SIGKILL)
        venue = start(*flags)
        assert expirations(venue) == EXPIRATIONS, flags
        assert holdings(venue) == [(october, 2), (october, 3)], flags
    venue.stop(signal.SIGKILL)
    venue = start("--clock-start", "2026-09-21T15:00:00Z")
    assert expirations(venue) == ["2026-10-16", "2026-11-20", "2026-12-18", "2030-01-18"]
    assert holdings(venue) == [(october, 2), (october, 3)]
    assert all(Decimal(each["nbbo"]["ask"]) > 0 for each in chain(venue))
