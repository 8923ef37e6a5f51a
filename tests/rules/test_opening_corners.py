"""The opening (Phlx Rule 1017(l)): missing sides, routing price by price, and leftovers."""

import pytest

from tests.rules.mirror import both_sides
from tests.rules.scenes import after_the_last_round, last_round_ends, preopen


@pytest.mark.parametrize("quote", ["- x 0.05 (10)", "0 x 0.05 (10)"])
def test_a_series_with_no_bid_opens(market, quote):
    preopen(market, quote).order("C1", "buy 5 at 0.05")
    assert market.phase("open") == ["opening", "C1 buys 5 at 0.05 from MM1 (opening)", "open"]
    market.check_feed(
        "326=22", "trade 0.05 (5) R", "326=17", "delete bid 0.05", "change offer 0.05 (5)"
    )


def test_a_missing_bid_counts_as_zero_in_the_width_and_a_missing_offer_is_never_valid(market):
    assert preopen(market, "- x 0.30 (10)", "0.05 (10) x -").phase("open") == ["opening"]
    assert market.quote("MM1", "- x 0.25 (10)") == ["MM1 quoted", "open"]


def test_with_no_bid_the_range_starts_at_one_increment(market):
    preopen(market, "- x 0.20 (10)").order("C1", "sell 5 at market")
    assert market.phase("open") == ["opening", "round 1: 5 to sell at 0.05, range 0.05 to 0.30"]
    assert last_round_ends(market) == ["open", "C1 cancelled: PRICED_THROUGH_OPENING"]


def test_with_no_bid_two_market_orders_never_trade_at_zero(market):
    preopen(market, "- x 0.05 (10)").order("C1", "sell 5 at market")
    market.order("C2", "buy 5 at market")
    assert market.phase("open") == ["opening", "C2 buys 5 at 0.05 from C1 (opening)", "open"]


@both_sides
def test_routing_never_passes_a_better_price_at_home(market):
    preopen(market, "1.00 x 1.20 (10)")
    market.away_quotes({"CBOE": "- x 1.15 (5)", "ISE": "- x 1.25 (100)"})
    market.order("C1", "buy 12 at market")
    assert after_the_last_round(market) == [
        "C1 buys 5 at 1.15 from CBOE (routed)",
        "C1 buys 7 at 1.20 from MM1 (opening)",
        "open",
    ]
    market.check_fix("C1", "32=5|31=1.15|851=3|30=CBOE", "32=7|31=1.20|30=|39=2")
    assert market.abbo() == "- x 1.25 (100)"


def test_routing_goes_on_with_what_home_cannot_fill(market):
    preopen(market, "1.00 x 1.20 (10)")
    market.away_quotes({"CBOE": "- x 1.15 (5)", "ISE": "- x 1.25 (100)"})
    market.order("C1", "buy 50 at market")
    assert after_the_last_round(market) == [
        "C1 buys 5 at 1.15 from CBOE (routed)",
        "C1 buys 35 at 1.25 from ISE (routed)",
        "C1 buys 10 at 1.25 from MM1 (opening)",
        "open",
    ]


@both_sides
def test_a_lone_away_bid_above_the_quotes_carries_the_range_with_it(market):
    preopen(market, "1.00 x 1.20 (10)", away="1.50 (100) x -").order("C1", "sell 5 at 1.40")
    assert market.phase("open") == ["opening", "round 1: 5 to sell at 1.50, range 1.50 to 1.60"]
    assert last_round_ends(market) == [
        "C1 sells 5 at 1.50 to AWAY (routed)",
        "open",
        "MM1 offer of 10 at 1.20 removed: CROSSES_AWAY",
    ]
    market.check_fix("MM1", "35=AI|297=15|54=2")


@both_sides
@pytest.mark.parametrize("away", ["1.50 (10) x -", "1.50 x 1.60 (10)"])
def test_an_imbalance_of_nothing_is_never_announced(market, away):
    assert preopen(market, "1.00 x 1.20 (10)", away=away).phase("open") == [
        "opening",
        "open",
        "MM1 offer of 10 at 1.20 removed: CROSSES_AWAY",
    ]
    assert market.book() == "1.00 (10) x -"


@both_sides
def test_with_no_price_between_the_quotes_it_opens_at_once_in_the_range(market):
    preopen(market, "1.00 x 1.20 (10)", away="1.50 x 1.60 (10)").order("C1", "buy 5 at 1.55")
    market.order("C2", "sell 5 at 1.55")
    assert market.phase("open") == [
        "opening",
        "C2 sells 5 at 1.55 to C1 (opening)",
        "open",
        "MM1 offer of 10 at 1.20 removed: CROSSES_AWAY",
    ]


@both_sides
def test_a_held_out_quote_meets_every_leftover_on_the_book(market):
    preopen(market, "1.00 x 1.25 (10)", "0.50 x 1.05 (5)", away="1.00 x 1.20 (100)")
    market.order("C1", "buy 5 at 1.20")
    market.order("F1", "buy 5 at 1.05")
    assert market.phase("open") == ["opening", "open", "MM2 sells 5 at 1.20 to C1"]
    assert market.top() == "1.05 (5) x 1.25 (10)"


@both_sides
def test_leftovers_that_lock_the_abbo_go_customers_first_and_then_by_time(market):
    preopen(market, "1.00 x 1.25 (10)", away="1.00 x 1.20 (100)")
    for owner, size in [("F2", 1), ("C2", 2), ("F1", 3), ("C1", 4)]:
        market.order(owner, f"buy {size} at 1.20")
    assert market.phase("open") == [
        "opening",
        "open",
        "exposure 1: buy 2 at 1.20",
        "exposure 2: buy 4 at 1.20",
        "F2 cancelled: LOCKS_AWAY",
        "F1 cancelled: LOCKS_AWAY",
    ]


@both_sides
def test_a_leftover_keeps_its_time(market):
    preopen(market, "1.00 x 1.20 (10)").order("C1", "buy 15 at 1.20")
    market.order("C2", "buy 5 at 1.20")
    market.phase("open")
    assert market.order("F1", "sell 5 at 1.20")[1:] == ["F1 sells 5 at 1.20 to C1"]
