"""Good till date: an order or a quote ends at a time or on a date of its own."""

import pytest

from tests.rules.scenes import before_midnight, preopen
from tests.rules.scenes import exposed_at_its_limit as exposed
from tests.rules.settings import CALL, CALL2, HOUR_MS, OTHER_CLASS, PUT

TO_MIDNIGHT_MS = 14 * HOUR_MS  # in New York, from the start


def test_an_order_expires_at_its_time_whatever_its_time_in_force(market):
    market.order("C1", "buy 5 at 1.00 gtd until 15:00:05")
    market.check_fix("C1", "150=0|59=6|126=20260105-15:00:05.000")
    market.order("C2", "buy 5 at 0.95 day until 15:00:05")
    market.order("C3", "buy 5 at 0.90 gtc until 15:00:04")
    market.order("F1", "sell 2 at 1.00")
    assert market.wait(4_000, ticks=-1) == []
    assert market.wait(ticks=1) == ["C3 expired: ORDER_EXPIRED"]
    assert market.wait(1_000) == ["C1 expired: ORDER_EXPIRED", "C2 expired: ORDER_EXPIRED"]
    market.check_fix("C1", "150=C|39=C|14=2|151=0")
    market.check_feed("delete bid 1.00", "delete bid 0.95")
    assert market.cancel("C1") == ["cancel of C1 refused: TOO_LATE"]


def test_an_expiry_that_is_past_or_missing_is_rejected(market):
    texts = ["gtd until 14:59:59", "day until 15:00:00", "gtc through 2026-01-04", "gtd"]
    for number, text in enumerate(texts, 1):
        lines = market.order(f"C{number}", f"buy 5 at 1.00 {text}")
        assert lines == [f"C{number} rejected: INVALID_EXPIRY"]
    lines = market.order("F2", "buy 5 at 1.00 until 1969-12-31T23:59:59")
    assert lines == ["F2 rejected: INVALID_EXPIRY"]
    assert market.order("F1", "buy 5 at 1.00 gtd until 15:00:00.001") == ["F1 accepted"]
    assert market.wait(1) == ["F1 expired: ORDER_EXPIRED"]


def test_an_order_that_is_finished_does_not_expire(market):
    market.order("C1", "buy 5 at 1.00 gtd until 15:00:05")
    market.order("C2", "buy 5 at 0.95 gtd until 15:00:05")
    market.order("C3", "buy 5 at 0.90 gtd through 2026-01-05")
    market.order("F1", "sell 5 at 1.00 gtd until 15:00:05")
    market.order("F2", "sell 5 at 1.20 ioc until 15:00:05")
    market.cancel("C2")
    market.mass_cancel("C3")
    assert market.wait(TO_MIDNIGHT_MS) == []


def test_the_close_ends_an_order_of_its_date_and_a_day_order_of_any(market):
    market.order("C1", "buy 5 at 1.00 gtd through 2026-01-05")
    market.check_fix("C1", "150=0|59=6|432=20260105")
    market.order("C2", "buy 5 at 0.95 gtd through 2026-01-06")
    market.order("C3", "buy 5 at 0.90 day through 2026-01-06")
    market.order("C4", "buy 5 at 0.85 day until 2026-01-06T15:00:00")
    market.order("F1", "buy 5 at 0.80 gtd until 23:00:00")
    market.order("F2", "buy 5 at 0.75 gtc through 2026-01-05")
    assert market.phase("close") == [
        "closed",
        "C1 expired: ORDER_EXPIRED",
        "C3 expired: MARKET_CLOSED",
        "C4 expired: MARKET_CLOSED",
        "F2 expired: ORDER_EXPIRED",
    ]
    assert market.wait(8 * HOUR_MS) == ["F1 expired: ORDER_EXPIRED"]
    assert market.wait(16 * HOUR_MS) == []
    market.phase("preopen")
    assert market.phase("close") == ["closed", "C2 expired: ORDER_EXPIRED"]


@pytest.mark.parametrize("phase", ["open", "halt"])
def test_with_no_close_a_date_ends_at_midnight_in_new_york(market, phase):
    market.phase(phase)
    market.wait(TO_MIDNIGHT_MS - HOUR_MS)  # already the next day in UTC
    assert market.order("C1", "buy 5 at 1.00 gtd through 2026-01-05") == ["C1 accepted"]
    assert market.wait(HOUR_MS, ticks=-1) == []
    assert market.wait(ticks=1) == ["C1 expired: ORDER_EXPIRED"]
    assert market.order("C2", "buy 5 at 1.00 through 2026-01-05") == ["C2 rejected: INVALID_EXPIRY"]


def test_with_both_a_time_and_a_date_the_earlier_counts(market):
    market.order("C1", "buy 5 at 1.00 gtd until 15:00:05 through 2026-01-05")
    market.order("C2", "buy 5 at 1.00 gtd until 2026-01-07T15:00:00 through 2026-01-05")
    assert market.wait(5_000) == ["C1 expired: ORDER_EXPIRED"]
    assert market.wait(TO_MIDNIGHT_MS - 5_000) == ["C2 expired: ORDER_EXPIRED"]


def test_a_date_is_past_once_its_close_has_been(market):
    market.phase("close")
    market.phase("preopen")
    lines = market.order("C1", "buy 5 at 1.00 gtd through 2026-01-05")
    assert lines == ["C1 rejected: INVALID_EXPIRY"]
    assert market.order("C2", "buy 5 at 1.00 gtd through 2026-01-06") == ["C2 accepted"]
    assert market.order("C3", "buy 5 at 1.00 through 2026-01-05", OTHER_CLASS) == ["C3 accepted"]


def test_under_a_schedule_an_order_lives_through_the_days_before_its_own(market):
    market.configure(schedule={})
    market.order("C1", "buy 5 at 1.00 gtd through 2026-01-06")
    market.order("C2", "buy 5 at 0.95 gtd until 2026-01-06T15:00:00")
    assert market.wait(24 * HOUR_MS) == [
        "closed",
        "preopen",
        "opening",
        "C2 expired: ORDER_EXPIRED",
    ]
    assert market.wait(6 * HOUR_MS) == ["closed", "C1 expired: ORDER_EXPIRED"]


def test_no_order_outlives_its_series(market):
    market.configure(venue=before_midnight(1_000))
    market.order("C1", "buy 5 at 1.00 gtd through 9999-12-31")
    market.order("C2", "buy 5 at 0.95 gtd until 9999-12-31T23:59:59")
    market.order("C3", "buy 5 at 0.90 gtd through 2030-01-18")
    expired = [f"{name} expired: SERIES_EXPIRED" for name in ("C1", "C2", "C3")]
    assert market.wait(1_000) == ["closed", *expired]


@pytest.mark.parametrize("until", ["15:00:00.500", "15:00:01"])
def test_an_exposed_order_that_expires_does_not_trade(market, until):
    exposed(market, f"buy 10 at 1.20 gtd until {until}").respond("MM2", "- x 1.15 (10)")
    assert market.wait(1_000) == [
        "exposure 1 ends: expired",
        "MM2 response to 1 expired: EXPOSURE_ENDED",
        "C1 expired: ORDER_EXPIRED",
    ]


def test_an_order_that_expires_as_an_exposure_ends_takes_no_part_in_it(market):
    market.order("F1", "sell 5 at 1.25 until 15:00:01")
    market.away("1.00 x 1.20 (4)")
    market.order("C1", "buy 10 at 1.25")
    assert market.wait(1_000) == [
        "F1 expired: ORDER_EXPIRED",
        "exposure 1 ends: timer",
        "C1 buys 4 at 1.20 from AWAY (routed)",
    ]


def test_an_expiry_that_clears_an_imbalance_opens_the_series(market):
    preopen(market, "1.00 x 1.20 (10)").order("C1", "buy 50 at market until 15:00:00.500")
    market.phase("open")
    assert market.wait(500) == ["C1 expired: ORDER_EXPIRED", "open"]


def test_a_quote_lapses_at_its_time(market):
    market.quote("MM1", "1.00 x 1.20 (10) until 15:00:05")
    market.order("C1", "buy 4 at 1.20")
    assert market.wait(5_000, ticks=-1) == []
    assert market.wait(ticks=1) == [
        "MM1 bid of 10 at 1.00 removed: QUOTE_EXPIRED",
        "MM1 offer of 6 at 1.20 removed: QUOTE_EXPIRED",
    ]
    market.check_fix("MM1", "35=AI|117=Q1|297=7|54=1", "35=AI|117=Q1|297=7|54=2")
    market.check_feed("delete bid 1.00", "delete offer 1.20")


def test_each_new_quote_sets_its_own_time_even_if_it_keeps_its_place(market):
    market.quote("MM1", "1.00 x 1.20 (10) until 15:00:01")
    market.quote("MM2", "1.00 (10) x -")
    market.quote("MM3", "0.95 (10) x - until 15:00:01")
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.quote("MM2", "1.00 (10) x - until 15:00:02")
    market.quote("MM3", "0.90 (10) x - until 15:00:03")
    assert market.quote("MM3", "0.85 (1) x - until 15:00:00") == [
        "MM3 quote refused: INVALID_EXPIRY"
    ]
    assert market.wait(1_000) == []
    assert market.order("C1", "sell 1 at 1.00")[1:] == ["C1 sells 1 at 1.00 to MM1"]
    assert market.wait(1_000) == ["MM2 bid of 10 at 1.00 removed: QUOTE_EXPIRED"]
    assert market.wait(1_000) == ["MM3 bid of 10 at 0.90 removed: QUOTE_EXPIRED"]


def test_an_entry_lapses_at_the_earlier_of_its_own_time_and_its_sets(market):
    quotes = {
        CALL: "1.00 (1) x - until 15:00:01",
        CALL2: "1.00 (2) x - until 15:00:09",
        PUT: "1.00 (3) x -",
    }
    assert market.mass_quote("MM1", quotes, until="15:00:02") == ["MM1 quoted"]
    assert market.wait(1_000) == ["MM1 bid of 1 at 1.00 removed: QUOTE_EXPIRED"]
    assert market.wait(1_000) == [
        "MM1 bid of 2 at 1.00 removed: QUOTE_EXPIRED",
        "MM1 bid of 3 at 1.00 removed: QUOTE_EXPIRED",
    ]
    assert market.mass_quote("MM1", quotes) == ["MM1 quoted, but INVALID_EXPIRY"]
    assert (market.top(CALL), market.top(PUT)) == ("- x -", "1.00 (3) x -")


def test_a_quotes_time_only_shortens_its_life(market):
    market.quote("MM1", "1.00 x 1.20 (10) until 2026-01-06T15:00:00")
    market.quote("MM2", "1.00 x 1.20 (10) until 16:00:00")
    market.cancel_quotes("MM2")
    assert market.phase("close") == ["closed", "MM1 loses 1 quoted in ABC: MARKET_CLOSED"]
    assert market.wait(25 * HOUR_MS) == []


def test_an_opening_stops_when_its_last_valid_width_quote_lapses(market):
    preopen(market, "1.00 x 1.20 (10) until 15:00:03").order("C1", "buy 50 at market")
    market.phase("open")
    market.wait(2_000)
    assert market.wait(1_000) == [
        "MM1 bid of 10 at 1.00 removed: QUOTE_EXPIRED",
        "MM1 offer of 10 at 1.20 removed: QUOTE_EXPIRED",
        "opening",
    ]


def test_a_response_lapses_at_its_time(market):
    lines = exposed(market).respond("MM2", "- x 1.10 (10) until 15:00:00")
    assert lines == ["MM2 response refused: INVALID_EXPIRY"]
    market.respond("MM2", "- x 1.10 (10) until 15:00:00.500")
    market.respond("MM3", "- x 1.10 (10) until 15:00:01")
    market.respond("MM4", "- x 1.15 (4) until 15:00:00.500")
    market.respond("MM4", "- x 1.15 (4) until 15:00:02")
    assert market.wait(500) == ["MM2 response to 1 expired: QUOTE_EXPIRED"]
    assert market.wait(2_000) == [
        "MM3 response to 1 expired: QUOTE_EXPIRED",
        "exposure 1 ends: timer",
        "C1 buys 4 at 1.15 from MM4 (exposure)",
        "C1 buys 6 at 1.20 from AWAY (routed)",
    ]
