"""A series ends at the close on its date, and at the latest at the midnight that follows."""

import pytest

from tests.rules.scenes import before_midnight, exposed_at_its_limit, preopen
from tests.rules.settings import CALL, HOUR_MS, JUNE_CALL


def test_orders_and_quotes_expire_at_midnight_with_no_schedule(market):
    market.configure(venue=before_midnight(1_000))
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.order("C1", "buy 5 at 1.05")
    market.order("C2", "buy 5 at 0.95 gtc")
    market.order("C3", "buy 5 at 0.95", JUNE_CALL)
    assert market.wait(1_000, ticks=-1) == []
    assert market.wait(ticks=1) == [
        "closed",
        "MM1 bid of 10 at 1.00 removed: SERIES_EXPIRED",
        "MM1 offer of 10 at 1.20 removed: SERIES_EXPIRED",
        "C1 expired: SERIES_EXPIRED",
        "C2 expired: SERIES_EXPIRED",
    ]
    market.check_fix("C2", "150=C|39=C|151=0")
    market.check_fix("MM1", "35=AI|117=Q1|297=7|54=1", "35=AI|117=Q1|297=7|54=2")
    market.check_feed(
        "326=18", "delete bid 1.00", "delete bid 1.05", "delete bid 0.95", "delete offer 1.20"
    )
    assert (market.book(), market.book(JUNE_CALL)) == ("- x -", "0.95 (5) x -")
    assert market.status(JUNE_CALL) == "open"


@pytest.mark.parametrize("phase", ["preopen", "halt", "close"])
def test_it_expires_whatever_its_state(market, phase):
    market.configure(venue={"clock_start": "2030-01-18T04:00:00Z"})
    market.order("C1", "buy 5 at 1.00 gtc")
    market.phase(phase)
    assert market.wait(25 * HOUR_MS, ticks=-1) == []
    assert "C1 expired: SERIES_EXPIRED" in market.wait(ticks=1)
    assert market.status() == "closed"


@pytest.mark.parametrize("phase", ["preopen", "open", "halt"])
def test_nothing_reopens_it(market, phase):
    market.configure(venue=before_midnight(1_000))
    market.wait(1_000)
    assert market.phase(phase) == []
    assert market.order("C1", "buy 1 at 1.00") == ["C1 rejected: SERIES_EXPIRED"]
    assert market.quote("MM1", "1.00 x 1.20 (1)") == ["MM1 quote refused: SERIES_EXPIRED"]
    assert market.status() == "closed"


@pytest.mark.parametrize("ms", [500, 1_000])
def test_an_exposure_ends_with_no_trade_even_if_it_is_due_at_that_instant(market, ms):
    exposed_at_its_limit(market, venue=before_midnight(ms)).respond("MM2", "- x 1.15 (10)")
    assert market.wait(1_000) == [
        "exposure 1 ends: expired",
        "MM2 response to 1 expired: EXPOSURE_ENDED",
        "closed",
        "MM1 bid of 10 at 1.00 removed: SERIES_EXPIRED",
        "C1 expired: SERIES_EXPIRED",
    ]
    assert market.records("trades", "match_id") == []


def test_an_opening_whose_last_round_ends_at_that_instant_trades_nothing(market):
    preopen(market, "1.00 x 1.20 (10)", venue=before_midnight(3_000))
    market.order("C1", "buy 50 at market")
    market.phase("open")
    assert "C1 expired: SERIES_EXPIRED" in market.wait(3_000)
    assert (market.status(), market.records("trades", "match_id")) == ("closed", [])


def test_the_close_on_its_date_ends_day_interest_as_any_close_does(market):
    market.configure(venue=before_midnight(1_000))
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.order("C1", "buy 5 at 1.05")
    market.order("C2", "buy 5 at 0.95 gtc")
    assert market.phase("close") == [
        "closed",
        "MM1 loses 1 quoted in ABC: MARKET_CLOSED",
        "C1 expired: MARKET_CLOSED",
        "C2 expired: SERIES_EXPIRED",
    ]
    assert market.wait(1_000) == []


def test_midnight_is_that_of_the_schedules_zone(market):
    # No bell rings on that Friday, so only midnight can end the series.
    schedule = {"time_zone": "America/Chicago", "days": ["thu"]}
    market.configure(venue={"clock_start": "2030-01-17T18:00:00Z"}, schedule=schedule)
    market.order("C1", "buy 5 at 1.00 gtc")
    assert market.wait(36 * HOUR_MS, ticks=-1) == ["closed"]
    assert market.wait(ticks=1) == ["C1 expired: SERIES_EXPIRED"]


def test_a_series_past_its_date_at_the_start_never_trades(market):
    market.configure(venue={"clock_start": "2030-01-19T05:00:00Z"})
    assert "C1 rejected: SERIES_EXPIRED" in market.order("C1", "buy 1 at 1.00")
    assert (market.status(CALL), market.status(JUNE_CALL)) == ("closed", "open")


def test_a_restart_expires_it_before_an_exposure_that_was_due_earlier(market):
    exposed_at_its_limit(market, venue=before_midnight(5_000), durable=True)
    assert "C1 expired: SERIES_EXPIRED" in market.restart(after_ms=60_000)
    assert (market.exposures(), market.records("trades", "match_id")) == ([], [])


def test_a_kill_neither_loses_the_deadline_nor_undoes_the_expiry(market):
    market.configure(venue=before_midnight(5_000), durable=True)
    market.order("C1", "buy 5 at 1.00 gtc")
    assert market.restart(after_ms=1_000) == []
    assert market.wait(4_000) == ["closed", "C1 expired: SERIES_EXPIRED"]
    assert market.restart(after_ms=0) == []
    assert market.phase("open") == []
    assert market.order("C2", "buy 1 at 1.00") == ["C2 rejected: SERIES_EXPIRED"]


def test_an_expiration_that_is_added_after_its_date_never_trades(market):
    market.configure(durable=True)
    market.restart(after_ms=1_000, expirations=["2026-01-02", "2030-01-18", "2030-06-21"])
    lines = market.order("C1", "buy 1 at 1.00", "ABC260102C00050000")
    assert lines == ["C1 rejected: SERIES_EXPIRED"]


@pytest.mark.parametrize(
    ("clock_start", "hours", "code"),
    [
        ("2030-01-18T20:59:59.500Z", 2, "SERIES_EXPIRED"),
        ("2030-01-18T20:00:00Z", 2, "SERIES_EXPIRED"),
        ("2026-01-05T20:00:00Z", 2, None),
        ("2026-01-05T20:00:00Z", 19, None),
    ],
    ids=["due-after-the-close", "due-before-it", "no-expiry", "open-again"],
)
def test_a_close_that_a_restart_missed_comes_before_an_exposure(
    fix_market, clock_start, hours, code
):
    settings = {"venue": {"clock_start": clock_start}, "schedule": {}, "durable": True}
    exposed_at_its_limit(fix_market, "buy 10 at 1.20 gtc", **settings)
    lines = fix_market.restart(after_ms=hours * HOUR_MS)
    assert lines == ([f"C1 expired: {code}"] if code else [])
    assert (fix_market.exposures(), fix_market.records("trades", "match_id")) == ([], [])


def test_a_restart_within_the_days_trading_finishes_an_exposure(fix_market):
    exposed_at_its_limit(fix_market, schedule={}, durable=True)
    assert fix_market.restart(after_ms=HOUR_MS) == ["C1 buys 10 at 1.20 from AWAY (routed)"]


@pytest.mark.parametrize(
    ("added", "series"),
    [
        ({"strikes": [50, 55, 60, 65, 70]}, "ABC300118C00070000"),
        ({"expirations": ["2030-01-17", "2030-01-18", "2030-06-21"]}, "ABC300117C00050000"),
    ],
    ids=["strike", "expiration"],
)
def test_a_series_added_after_the_close_on_its_date_never_trades(market, added, series):
    market.configure(venue={"clock_start": f"2030-01-{series[7:9]}T20:00:00Z"}, durable=True)
    market.phase("close")
    market.phase("open")
    market.restart(after_ms=1_000, **added)
    market.phase("open")
    assert market.order("C1", "buy 1 at 1.00", series) == ["C1 rejected: SERIES_EXPIRED"]
