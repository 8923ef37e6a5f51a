"""The opening (Phlx Rule 1017(l)): when a series opens, at what price, and what is left."""

import pytest

from tests.rules.scenes import after_the_last_round, preopen
from tests.rules.settings import CALL, CALL2, PUT, PUT2

PENNY_ALL = {"increments": "penny-all"}
OWN_WIDTHS = {"valid_width": [[0, 0.50], [2, 1.00]]}


def test_before_the_open_interest_collects_and_nothing_trades(market):
    preopen(market, "1.00 x 1.20 (10)", away="1.00 x 1.10 (10)")
    assert market.order("C1", "buy 5 at 1.25") == ["C1 accepted"]
    assert market.order("C2", "sell 5 at market") == ["C2 accepted"]
    assert market.quote("MM2", "1.25 x 1.45 (10)") == ["MM2 quoted"]
    assert market.status() == "preopen"


@pytest.mark.parametrize("terms", ["ioc", "fok", "iso"])
def test_orders_that_cannot_wait_are_rejected(market, terms):
    assert preopen(market).order("C1", f"buy 5 at 1.00 {terms}") == ["C1 rejected: SERIES_NOT_OPEN"]


def test_with_nothing_locked_or_crossed_it_opens_on_quotes(market):
    preopen(market, "1.00 x 1.20 (10)")
    market.order("C1", "buy 5 at 1.15")
    assert market.phase("open") == ["opening", "open"]
    assert (market.status(CALL), market.status(PUT)) == ("open", "opening")
    market.check_feed("326=22", "326=17")


def test_a_series_waits_for_a_valid_width_quote_and_then_opens_on_quotes(market):
    preopen(market, "1.00 x 1.30 (10)", "1.05 (10) x -")
    assert market.phase("open") == ["opening"]
    assert market.quote("MM3", "1.00 x 1.25 (10)") == ["MM3 quoted", "open"]
    assert market.top() == "1.05 (10) x 1.25 (10)"


@pytest.mark.parametrize(
    ("settings", "bid", "widest", "too_wide"),
    [
        ({}, "1.95", "2.20", "2.25"),
        ({}, "2.00", "2.40", "2.45"),
        ({}, "4.90", "5.30", "5.40"),
        ({}, "5.00", "5.50", "5.60"),
        ({}, "9.90", "10.40", "10.50"),
        ({}, "10.00", "10.80", "10.90"),
        ({}, "19.90", "20.70", "20.80"),
        ({}, "20.00", "21.00", "21.10"),
        (PENNY_ALL, "1.99", "2.24", "2.25"),
        (PENNY_ALL, "2.00", "2.40", "2.41"),
        (PENNY_ALL, "4.99", "5.39", "5.40"),
        (PENNY_ALL, "5.00", "5.50", "5.51"),
        (PENNY_ALL, "9.99", "10.49", "10.50"),
        (PENNY_ALL, "10.00", "10.80", "10.81"),
        (PENNY_ALL, "19.99", "20.79", "20.80"),
        (PENNY_ALL, "20.00", "21.00", "21.01"),
        (OWN_WIDTHS, "1.95", "2.45", "2.50"),
        (OWN_WIDTHS, "2.00", "3.00", "3.10"),
    ],
)
def test_each_step_of_the_valid_width(market, settings, bid, widest, too_wide):
    assert preopen(market, **settings).phase("open") == ["opening"]
    assert market.quote("MM1", f"{bid} x {too_wide} (1)") == ["MM1 quoted"]
    assert market.quote("MM1", f"{bid} (1) x -") == ["MM1 quoted"]
    assert market.quote("MM1", f"{bid} x {widest} (1)") == ["MM1 quoted", "open"]


@pytest.mark.parametrize(
    ("series", "underlying", "quote", "status"),
    [
        (CALL, ("50.00", "50.51"), "1.00 x 1.55", "open"),
        (CALL, ("50.00", "50.51"), "1.00 x 1.60", "opening"),
        (CALL, ("50.00", "50.50"), "1.00 x 1.55", "opening"),
        (CALL, ("49.50", "50.50"), "1.00 x 1.55", "opening"),  # at the money
        (PUT, ("49.50", "50.50"), "1.00 x 1.55", "opening"),
        (PUT, ("50.00", "50.51"), "1.00 x 1.55", "opening"),
        (PUT, ("49.49", "50.00"), "1.00 x 1.55", "open"),
        # From 3.00 the underlying's 0.82 rounds up to 0.90.
        (CALL, ("52.09", "52.91"), "5.00 x 5.90", "open"),
        (CALL, ("52.09", "52.91"), "5.00 x 6.00", "opening"),
        (PUT2, ("52.09", "52.91"), "5.00 x 5.90", "open"),
        (CALL2, ("52.09", "52.91"), "5.00 x 5.90", "opening"),
    ],
)
def test_in_the_money_a_quote_may_be_as_wide_as_the_underlying(
    market, series, underlying, quote, status
):
    preopen(market)
    market.quote("MM1", f"{quote} (10)", series)
    market.phase("open")
    assert market.status(series) == "opening"
    market.underlying(*underlying)
    assert market.status(series) == status


def test_a_narrow_underlying_does_not_narrow_the_valid_width(market):
    preopen(market, "1.00 x 1.25 (10)")
    market.underlying("51.00", "51.01")
    assert market.phase("open") == ["opening", "open"]


@pytest.mark.parametrize(
    ("buy", "sell", "trade"),
    [
        ("5 at 1.15", "5 at 1.05", "5 at 1.10"),
        ("5 at 1.10", "5 at 1.05", "5 at 1.10"),  # the midpoint, rounded up
        ("5 at market", "5 at market", "5 at 1.10"),
        ("8 at 1.15", "5 at 1.05", "5 at 1.15"),
        ("5 at 1.15", "8 at 1.05", "5 at 1.05"),
    ],
)
def test_the_best_price_between_the_quotes(market, buy, sell, trade):
    preopen(market, "1.00 x 1.20 (10)")
    market.order("C1", f"buy {buy}")
    market.order("C2", f"sell {sell}")
    assert market.phase("open") == ["opening", f"C2 sells {trade} to C1 (opening)", "open"]


def test_an_opening_trade_is_marked_and_prints_before_the_series_opens(fix_market):
    preopen(fix_market, "1.00 x 1.20 (10)")
    fix_market.order("C1", "buy 5 at 1.15")
    fix_market.order("C2", "sell 5 at 1.05")
    fix_market.phase("open")
    fix_market.check_fix("C1", "150=F|32=5|31=1.10|39=2|851=1|527=1")
    fix_market.check_fix("C2", "150=F|32=5|31=1.10|39=2|851=2|527=1")
    fix_market.check_feed(
        "326=22", "trade 1.10 (5) R", "326=17", "delete bid 1.15", "delete offer 1.05"
    )


def test_the_price_stays_inside_the_abbo(market):
    preopen(market, "1.00 x 1.20 (10)", away="0.95 x 1.05 (10)")
    market.order("C1", "buy 5 at 1.15")
    market.order("C2", "sell 5 at 1.05")
    assert market.phase("open") == ["opening", "C2 sells 5 at 1.05 to C1 (opening)", "open"]


def test_one_price_for_market_orders_then_limits_then_customers_then_pro_rata(market):
    preopen(market, "1.00 x 1.20 (20)")
    market.order("F1", "buy 30 at 1.20")
    market.order("F2", "buy 10 at 1.20")
    market.order("C1", "buy 2 at 1.20")
    market.order("F3", "buy 4 at 1.25")
    market.order("F4", "buy 6 at market")
    fills = [("F4", 6), ("F3", 4), ("C1", 2), ("F1", 6), ("F2", 2)]
    assert market.phase("open") == [
        "opening",
        *(f"{name} buys {size} at 1.20 from MM1 (opening)" for name, size in fills),
        "open",
    ]


def test_a_customer_at_the_opening_price_may_take_all_that_is_left(market):
    preopen(market, "1.00 x 1.20 (10)")
    market.order("MM2", "buy 5 at 1.20")
    market.order("C1", "buy 5 at 1.20")
    market.order("MM3", "buy 4 at 1.25")
    market.order("F1", "buy 3 at market")
    fills = [("F1", 3), ("MM3", 4), ("C1", 3)]
    trades = [f"{name} buys {size} at 1.20 from MM1 (opening)" for name, size in fills]
    assert market.phase("open") == ["opening", *trades, "open"]


def test_a_wide_quote_takes_no_part_and_then_trades_as_a_new_one(market):
    preopen(market, "1.00 x 1.20 (10)", "0.50 x 1.05 (10)")
    market.order("C1", "buy 5 at 1.15")
    assert market.phase("open") == ["opening", "open", "MM2 sells 5 at 1.15 to C1"]


def test_a_wide_quote_takes_no_part_and_then_enters_the_book(market):
    preopen(market, "1.00 x 1.20 (10)", "0.50 x 1.10 (10)")
    market.order("C1", "buy 5 at 1.20")
    assert market.phase("open") == ["opening", "C1 buys 5 at 1.20 from MM1 (opening)", "open"]
    assert market.book() == "1.00 (10), 0.50 (10) x 1.10 (10), 1.20 (5)"


def test_a_crossed_abbo_holds_the_opening_until_one_venue_moves(market):
    preopen(market, "1.00 x 1.20 (10)", away="1.05 x 1.25 (10)")
    market.away("0.80 x 1.00 (10)", "OTHER")
    assert market.phase("open") == ["opening", "delayed"]
    assert market.wait(60_000) == []
    assert market.away("0.80 x 1.05 (10)", "OTHER") == ["open"]


def test_at_the_opening_leftovers_are_cancelled(market):
    preopen(market, "1.00 x 1.20 (10)")
    market.order("C1", "buy 15 at 1.20 opening")
    market.order("C2", "buy 5 at 0.90 opening")
    assert market.phase("open") == [
        "opening",
        "C1 buys 10 at 1.20 from MM1 (opening)",
        "open",
        "C1 cancelled: OPENING_LEFTOVER",
        "C2 cancelled: OPENING_LEFTOVER",
    ]


def test_leftovers_that_lock_the_abbo_are_handled_as_incoming(market):
    preopen(market, "1.00 x 1.20 (10)", away="1.00 x 1.20 (100)")
    market.order("F1", "buy 5 at 1.20")
    market.order("C1", "buy 15 at 1.20")
    assert market.phase("open") == [
        "opening",
        "C1 buys 10 at 1.20 from MM1 (opening)",
        "open",
        "exposure 1: buy 5 at 1.20",
        "F1 cancelled: LOCKS_AWAY",
    ]


def test_a_bid_keeps_its_time_when_the_offer_that_it_locked_is_cancelled(market):
    preopen(market, "1.00 x 1.20 (10)", away="1.05 x 1.25 (100)")
    market.order("F1", "sell 50 at 1.00")
    market.order("C1", "buy 5 at 1.00")
    market.quote("MM2", "1.00 (10) x -")
    assert after_the_last_round(market) == ["open", "F1 cancelled: PRICED_THROUGH_OPENING"]
    assert market.order("F2", "sell 8 at 1.00 iso") == [
        "F2 accepted",
        "F2 sells 5 at 1.00 to C1",
        "F2 sells 2 at 1.00 to MM1",
        "F2 sells 1 at 1.00 to MM2",
    ]
