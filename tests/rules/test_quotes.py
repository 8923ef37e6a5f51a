"""Quotes and their decrement (Phlx Rule 1082)."""

import pytest

from tests.rules.scenes import exposed
from tests.rules.settings import CALL, CALL2, OTHER_CLASS, PUT
from tests.support.messages import padded


def test_a_bid_of_100_buys_100_and_never_199(market):
    market.quote("MM1", "1.00 x 1.20 (100)")
    market.check_fix("MM1", f"35=AI|117=Q1|297=0|55={CALL}|48={padded(CALL)}|22=8")
    market.check_feed("new bid 1.00 (100)", "new offer 1.20 (100)")

    assert market.order("C1", "sell 99 at 1.00") == ["C1 accepted", "C1 sells 99 at 1.00 to MM1"]
    assert market.book() == "1.00 (1) x 1.20 (100)"
    market.check_fix("MM1", "35=8|150=F|11=Q1|54=1|32=99|31=1.00|151=1|851=1")
    market.check_feed("trade 1.00 (99)", "change bid 1.00 (1)")

    assert market.order("C2", "sell 100 at 1.00 ioc") == [
        "C2 accepted",
        "C2 sells 1 at 1.00 to MM1",
        "C2 cancelled: IOC_UNFILLED",
    ]
    assert market.book() == "- x 1.20 (100)"
    market.check_fix("MM1", "35=8|150=F|11=Q1|54=1|32=1|14=100|151=0")
    market.check_feed("trade 1.00 (1)", "delete bid 1.00")


@pytest.mark.parametrize(
    ("quote", "book"),
    [
        ("1.00 x 1.20 (10)", "1.00 (10) x 1.20 (10)"),
        ("0.95 (3) x 1.25 (4)", "0.95 (3) x 1.25 (4)"),
        ("1.00 (0) x 1.20 (10)", "- x 1.20 (10)"),
        ("1.00 x 1.20 (0)", "- x -"),
        ("1.00 (10) x -", "1.00 (10) x -"),
        ("- x 1.20 (10)", "- x 1.20 (10)"),
        ("- x -", "- x -"),
        ("0 x 1.20 (10)", "- x 1.20 (10)"),
        ("1.25 x 1.45 (10)", "1.25 (10) x 1.45 (10)"),  # through its own old offer
    ],
)
def test_a_new_quote_replaces_both_sides(market, quote, book):
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.order("C1", "sell 4 at 1.00")
    assert market.quote("MM1", quote) == ["MM1 quoted"]
    assert market.book() == book


@pytest.mark.parametrize(("size", "first"), [(5, "MM1"), (6, "MM1"), (7, "MM2")])
def test_a_side_keeps_its_time_up_to_its_decremented_size(market, size, first):
    market.quote("MM1", "1.00 (10) x -")
    market.order("C1", "sell 4 at 1.00")
    market.quote("MM2", "1.00 (10) x -")
    market.quote("MM1", f"1.00 ({size}) x -")
    assert market.order("C2", "sell 1 at 1.00") == ["C2 accepted", f"C2 sells 1 at 1.00 to {first}"]


def test_a_quote_trades_like_an_order(market):
    market.order("C1", "sell 4 at 1.05")
    market.quote("MM2", "0.90 x 1.10 (3)")
    assert market.quote("MM1", "1.10 x 1.30 (10)") == [
        "MM1 quoted",
        "MM1 buys 4 at 1.05 from C1",
        "MM1 buys 3 at 1.10 from MM2",
    ]
    assert market.top() == "1.10 (3) x 1.30 (10)"


def test_an_offer_that_meets_a_bid_takes_liquidity_at_the_bids_price(market):
    market.order("C1", "buy 4 at 1.25")
    assert market.quote("MM1", "1.00 x 1.20 (10)") == ["MM1 quoted", "MM1 sells 4 at 1.25 to C1"]
    assert market.book() == "1.00 (10) x 1.20 (6)"
    market.check_fix("MM1", "35=AI|297=0", "150=F|11=Q1|32=4|31=1.25|151=6|851=2")


@pytest.mark.parametrize(
    ("quote", "removed", "status", "book"),
    [
        ("1.20 x 1.40", "bid of 10 at 1.20 removed: LOCKS_AWAY", 14, "- x 1.40 (10)"),
        ("1.25 x 1.40", "bid of 10 at 1.25 removed: CROSSES_AWAY", 15, "- x 1.40 (10)"),
        ("0.80 x 1.00", "offer of 10 at 1.00 removed: LOCKS_AWAY", 14, "0.80 (10) x -"),
        ("0.80 x 0.95", "offer of 10 at 0.95 removed: CROSSES_AWAY", 15, "0.80 (10) x -"),
    ],
)
def test_a_side_that_would_lock_or_cross_away_is_removed(market, quote, removed, status, book):
    market.away("1.00 x 1.20 (10)")
    assert market.quote("MM1", f"{quote} (10)") == ["MM1 quoted", f"MM1 {removed}"]
    assert market.book() == book
    market.check_fix("MM1", "35=AI|297=0", f"35=AI|117=Q1|297={status}")


@pytest.mark.parametrize(("bid", "code"), [("1.20", "LOCKS_AWAY"), ("1.25", "CROSSES_AWAY")])
def test_a_side_trades_at_the_abbo_before_it_is_removed(market, bid, code):
    market.away("1.00 x 1.20 (10)")
    market.order("C1", "sell 4 at 1.20")
    market.order("C2", "sell 4 at 1.25")
    assert market.quote("MM1", f"{bid} x 1.40 (10)") == [
        "MM1 quoted",
        "MM1 buys 4 at 1.20 from C1",
        f"MM1 bid of 6 at {bid} removed: {code}",
    ]
    assert market.top() == "- x 1.25 (4)"


@pytest.mark.parametrize(
    ("quote", "code"),
    [
        ("1.20 x 1.20 (10)", "CROSSED_QUOTE"),
        ("1.25 x 1.20 (10)", "CROSSED_QUOTE"),
        ("1.00 x 1.21 (10)", "INVALID_INCREMENT"),
        ("- x 0 (10)", "INVALID_PRICE"),
        ("0 (-1) x 1.20 (10)", "INVALID_QUANTITY"),
        ("1.00 (-1) x 1.20 (10)", "INVALID_QUANTITY"),
    ],
)
def test_a_refused_quote_leaves_the_last_one_standing(market, quote, code):
    market.quote("MM1", "0.95 x 1.15 (5)")
    assert market.quote("MM1", quote) == [f"MM1 quote refused: {code}"]
    assert market.top() == "0.95 (5) x 1.15 (5)"
    market.check_fix("MM1", "35=AI|117=Q2|297=5")


def test_only_a_maker_in_the_class_may_quote(market):
    assert market.quote("C1", "1.00 x 1.20 (10)") == ["C1 quote refused: NOT_AUTHORIZED"]
    assert market.quote("XYZONLY", "1.00 x 1.20 (10)") == ["XYZONLY quote refused: NOT_AUTHORIZED"]
    market.check_fix("XYZONLY", "35=AI|297=5")
    assert market.quote("XYZONLY", "1.00 x 1.20 (10)", OTHER_CLASS) == ["XYZONLY quoted"]


def test_a_guests_quote_has_no_customer_priority(market):
    market.configure(venue={"open_access": True})
    assert market.quote("GUEST", "1.00 x 1.20 (10)") == ["GUEST quoted"]
    market.order("C1", "buy 1 at 1.00")
    assert market.order("F1", "sell 1 at 1.00") == ["F1 accepted", "F1 sells 1 at 1.00 to C1"]


def test_a_mass_quotes_fill_names_the_entry(market):
    quotes = {CALL: "1.00 x 1.20 (10)", PUT: "2.00 x 2.20 (10)"}
    assert market.mass_quote("MM1", quotes) == ["MM1 quoted"]
    market.check_fix("MM1", "35=b|117=Q1|297=0")
    assert market.order("C1", "buy 4 at 2.20", PUT) == ["C1 accepted", "C1 buys 4 at 2.20 from MM1"]
    market.check_fix("MM1", f"150=F|11=Q1|526=E1|55={PUT}|54=2|32=4|151=6")


def test_each_entry_of_a_mass_quote_stands_alone(market):
    good, crossed = "1.00 x 1.20 (10)", "1.20 x 1.00 (10)"
    assert market.mass_quote("MM1", {CALL: crossed, "NONE": good, PUT: good}) == [
        "MM1 quoted, but CROSSED_QUOTE, but UNKNOWN_SERIES"
    ]
    assert (market.top(CALL), market.top(PUT)) == ("- x -", "1.00 (10) x 1.20 (10)")


def test_the_answer_to_a_mass_quote_lists_only_the_refused_entry(market):
    quotes = {CALL: "1.01 x 1.20 (10)", PUT: "2.00 x 2.20 (10)"}
    assert market.mass_quote("MM1", quotes) == ["MM1 quoted, but INVALID_INCREMENT"]
    assert (market.book(CALL), market.book(PUT)) == ("- x -", "2.00 (10) x 2.20 (10)")
    market.check_fix("MM1", "35=b|297=0|295=1|299=E0|368=8")


def test_quotes_are_cancelled_by_series_by_class_or_all_together(market):
    market.mass_quote("MM1", dict.fromkeys([CALL, CALL2, PUT, OTHER_CLASS], "1.00 x 1.20 (10)"))
    assert market.cancel_quotes("MM1", series=CALL) == ["MM1 cancels 1 quoted"]
    assert (market.top(CALL), market.top(PUT)) == ("- x -", "1.00 (10) x 1.20 (10)")
    assert market.cancel_quotes("MM1", root="ABC") == ["MM1 cancels 2 quoted"]
    assert (market.top(PUT), market.top(OTHER_CLASS)) == ("- x -", "1.00 (10) x 1.20 (10)")
    assert market.cancel_quotes("MM1") == ["MM1 cancels 1 quoted"]
    assert market.top(OTHER_CLASS) == "- x -"


@pytest.mark.parametrize("scope", [{}, {"root": "ABC"}, {"series": CALL}])
def test_a_quote_cancel_withdraws_the_makers_responses(market, scope):
    exposed(market).respond("MM1", "- x 1.15 (10)")
    assert market.cancel_quotes("MM1", **scope) == [
        "MM1 response to 1 expired: QUOTE_CANCEL",
        "MM1 cancels 0 quoted",
    ]
    market.check_fix("MM1", "35=AI|131=1|117=Q1|297=7", "35=b|117=Q2")
    assert market.wait(1_000) == ["exposure 1 ends: timer", "C1 buys 50 at 1.20 from AWAY (routed)"]


@pytest.mark.parametrize(
    ("maker", "scope"), [("MM2", {}), ("MM1", {"root": "XYZ"}), ("MM1", {"series": PUT})]
)
def test_a_quote_cancel_leaves_the_responses_that_it_does_not_cover(market, maker, scope):
    exposed(market).respond("MM1", "- x 1.15 (50)")
    assert market.cancel_quotes(maker, **scope) == [f"{maker} cancels 0 quoted"]
    assert "C1 buys 50 at 1.15 from MM1 (exposure)" in market.wait(1_000)


def test_a_bid_of_zero_is_no_bid_in_a_mass_quote_or_an_away_quote(market):
    assert market.mass_quote("MM1", {CALL: "0.00 x 0.10 (10)"}) == ["MM1 quoted"]
    market.check_feed("new offer 0.10 (10)")
    market.away("0.05 x 0.15 (7)")
    assert market.away("0 x 0.15 (7)") == []
    assert (market.away_venues(), market.nbbo()) == ({"AWAY": "- x 0.15 (7)"}, "- x 0.10 (10)")
    assert market.order("C1", "sell 1 at market") == ["C1 accepted", "C1 cancelled: NO_LIQUIDITY"]


def test_a_response_of_zero_is_refused(market):
    market.away("1.00 x 1.20 (10)")
    market.order("C1", "sell 5 at 1.00")
    assert market.respond("MM1", "0 (5) x -") == ["MM1 response refused: INVALID_PRICE"]


def test_a_disconnect_removes_quotes_and_leaves_orders(market):
    market.mass_quote("MM1", dict.fromkeys([CALL, OTHER_CLASS], "1.00 x 1.20 (10)"))
    market.order("MM1", "buy 1 at 0.90")
    assert market.disconnect("MM1") == [
        "MM1 loses 1 quoted in ABC: DISCONNECTED",
        "MM1 loses 1 quoted in XYZ: DISCONNECTED",
    ]
    assert (market.book(CALL), market.book(OTHER_CLASS)) == ("0.90 (1) x -", "- x -")
    market.check_feed("delete bid 1.00", "delete offer 1.20")
