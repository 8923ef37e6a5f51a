"""Halts, the close, expiration, the next day and disconnects."""

import pytest

from tests.rules.scenes import preopen
from tests.rules.settings import CALL, CALL2, HOUR_MS, JUNE_CALL, MINUTE_MS, OTHER_CLASS, PUT

# 09:00 in New York on the day before the January series expire.
THURSDAY = {"clock_start": "2030-01-17T14:00:00Z"}


def test_a_halt_keeps_the_book_and_the_series_reopens_by_auction(market):
    market.quote("MM1", "1.00 x 1.20 (10)")
    assert market.phase("halt") == ["halted"]
    market.check_feed("326=2")
    assert market.order("C1", "buy 5 at 1.25") == ["C1 accepted"]
    market.check_feed("new bid 1.25 (5)")
    assert market.order("C2", "buy 5 at 1.25 ioc") == ["C2 rejected: SERIES_NOT_OPEN"]
    market.check_feed()
    assert market.phase("open") == ["opening", "C1 buys 5 at 1.20 from MM1 (opening)", "open"]
    market.check_feed(
        "326=22", "trade 1.20 (5) R", "326=17", "delete bid 1.25", "change offer 1.20 (5)"
    )


@pytest.mark.parametrize(
    ("phase", "lines"),
    [
        ("halt", ["halted"]),
        (
            "close",
            ["closed", "MM1 loses 1 quoted in ABC: MARKET_CLOSED", "C1 expired: MARKET_CLOSED"],
        ),
    ],
)
def test_a_halt_or_the_close_stops_an_opening_and_its_timer(market, phase, lines):
    preopen(market, "1.00 x 1.20 (10)")
    market.order("C1", "buy 50 at market")
    market.phase("open")
    assert market.phase(phase) == lines
    assert market.wait(5_000) == []


def test_each_series_opens_on_its_own_and_other_classes_not_at_all(market):
    preopen(market)
    market.mass_quote("MM1", dict.fromkeys([CALL, OTHER_CLASS], "1.00 x 1.20 (10)"))
    market.phase("open")
    statuses = [market.status(series) for series in (CALL, PUT, OTHER_CLASS)]
    assert statuses == ["open", "opening", "preopen"]


@pytest.mark.parametrize(("first", "then"), [("open", "open"), ("halt", "halt"), ("close", "halt")])
def test_a_phase_that_changes_nothing_says_nothing(market, first, then):
    market.phase(first)
    assert market.phase(then) == []


def test_the_close_expires_day_orders_and_quotes_and_keeps_gtc(market):
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.order("C1", "buy 5 at 1.05")
    market.order("C2", "buy 5 at 0.95 gtc")
    assert market.phase("close") == [
        "closed",
        "MM1 loses 1 quoted in ABC: MARKET_CLOSED",
        "C1 expired: MARKET_CLOSED",
    ]
    assert market.top() == "0.95 (5) x -"
    market.check_fix("C1", "150=C|39=C|151=0")
    market.check_fix("MM1", "35=b|297=7|311=ABC")
    market.check_feed("326=18", "delete bid 1.00", "delete bid 1.05", "delete offer 1.20")


def test_a_closed_series_takes_only_cancels(market):
    market.order("C1", "buy 5 at 0.95 gtc")
    market.phase("close")
    assert market.order("C2", "buy 5 at 1.00") == ["C2 rejected: SERIES_CLOSED"]
    assert market.quote("MM1", "1.00 x 1.20 (10)") == ["MM1 quote refused: SERIES_CLOSED"]
    assert market.replace("C1", "buy 4 at 0.95") == ["replace of C1 refused: SERIES_CLOSED"]
    assert market.cancel("C1") == ["C1 cancelled"]
    assert market.order("C3", "buy 5 at 1.00 gtc") == ["C3 rejected: SERIES_CLOSED"]


def test_gtc_orders_expire_with_their_series_which_never_reopens(market):
    market.configure(venue=THURSDAY)
    market.watch(CALL2, PUT)
    market.order("C1", "buy 5 at 1.00 gtc")
    market.order("C2", "buy 5 at 1.00 gtc", JUNE_CALL)
    assert market.phase("close") == ["closed"] * 4
    market.wait(24 * HOUR_MS)
    assert market.phase("close") == ["C1 expired: SERIES_EXPIRED"]
    assert market.phase("preopen") == ["preopen"]
    assert market.order("C3", "buy 5 at 1.00") == ["C3 rejected: SERIES_EXPIRED"]
    assert (market.status(JUNE_CALL), market.top(JUNE_CALL)) == ("preopen", "1.00 (5) x -")


def test_the_next_day_starts_clean_apart_from_gtc_orders(market):
    market.configure(schedule={})
    market.risk("MM1")
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.order("C1", "buy 9 at 1.20", name="DAY")
    market.order("C2", "buy 5 at 1.05 gtc")
    market.replace("C2", "buy 4 at 1.05")
    market.away("1.00 x 1.10 (10)")
    market.underlying("50.00", "51.00")
    market.wait(6 * HOUR_MS)
    assert (market.last_sale(), market.underlying_quote()) == (("1.20", 9, 9), "50.00 x 51.00")
    assert market.wait(16 * HOUR_MS) == ["preopen"]
    assert (market.last_sale(), market.underlying_quote()) == ((None, 0, 0), None)
    assert market.away_venues() == {}

    market.quote("MM1", "1.00 x 1.20 (10)")
    assert market.order("C1", "buy 9 at 1.20", name="DAY") == ["DAY accepted"]
    assert market.phase("open") == ["opening", "DAY buys 9 at 1.20 from MM1 (opening)", "open"]
    assert market.cancel("C2.2") == ["C2.2 cancelled"]


def test_two_trading_days_to_an_expiration(market):
    market.configure(venue=THURSDAY, schedule={})
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.away("0.95 x 1.25 (10)")
    market.order("C1", "buy 5 at 1.20")
    market.order("C2", "buy 3 at 0.95")
    market.order("C3", "buy 2 at 0.90 gtc")
    assert market.status() == "preopen"

    assert market.wait(30 * MINUTE_MS, ticks=-1) == []
    assert market.wait(ticks=1) == ["opening", "C1 buys 5 at 1.20 from MM1 (opening)", "open"]
    assert market.wait(6 * HOUR_MS + 30 * MINUTE_MS) == [
        "closed",
        "MM1 loses 1 quoted in ABC: MARKET_CLOSED",
        "C2 expired: MARKET_CLOSED",
    ]
    assert market.wait(15 * HOUR_MS + 30 * MINUTE_MS) == ["preopen"]
    assert (market.book(), market.abbo()) == ("0.90 (2) x -", "- x -")
    lines = market.wait(8 * HOUR_MS + 30 * MINUTE_MS)
    assert lines == ["opening", "closed", "C3 expired: SERIES_EXPIRED"]
    market.phase("open")
    assert market.order("C4", "buy 1 at 1.00") == ["C4 rejected: SERIES_EXPIRED"]


def test_a_disconnect_cancels_orders_only_for_those_who_asked(market):
    market.order("CAREFUL", "buy 1 at 1.00")
    market.order("CAREFUL", "buy 2 at 0.95 gtc")
    market.order("C1", "buy 3 at 0.90")
    assert market.disconnect("C1") == []
    assert market.disconnect("CAREFUL") == [
        "CAREFUL cancelled: DISCONNECTED",
        "CAREFUL.2 cancelled: DISCONNECTED",
    ]
    assert market.book() == "0.90 (3) x -"


@pytest.mark.parametrize(("bid", "ask"), [("0", "1"), ("2", "1"), ("1", "100000")])
def test_a_bad_underlying_quote_is_refused(market, bid, ask):
    assert market.underlying(bid, ask) == ["refused: INVALID_PRICE"]


def test_an_unlisted_class_is_refused(market):
    assert market.phase("open", "NONE") == ["refused: UNKNOWN_CLASS"]
    assert market.underlying("1", "2", "NONE") == ["refused: UNKNOWN_CLASS"]
