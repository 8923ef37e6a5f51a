"""Exposure (ISE Rule 803, footnote 12): the order is never traded through, and keeps its time."""

import pytest

from tests.rules.mirror import both_sides
from tests.rules.scenes import exposed_at_its_limit as exposed
from tests.rules.scenes import fade

pytestmark = both_sides

RUNNING = ["buy 10 at 1.20 until 15:00:01.000"]


def test_a_quote_that_reaches_the_bid_sells_to_the_exposed_order_and_is_recorded(market):
    assert exposed(market).quote("MM2", "0.80 x 1.00 (10)") == [
        "MM2 quoted",
        "exposure 1 ends: unrelated-order MM2",
        "C1 buys 10 at 1.00 from MM2 (exposure)",
    ]
    market.check_fix("MM1")
    market.check_fix("C1", "150=F|39=2|32=10|31=1.00")
    market.check_fix("MM2", "35=AI|297=0", "150=F|11=Q1|54=2|32=10|31=1.00|151=0")
    market.check_feed("trade 1.00 (10)", "new bid 0.80 (10)")
    assert market.records("early-endings", "participant") == [("MM2",)]
    assert market.book() == "1.00 (10), 0.80 (10) x -"


def test_a_quote_through_the_bid_ranks_there_with_responses_and_then_goes_on(market):
    exposed(market).respond("MM3", "- x 1.00 (10)")
    assert market.quote("MM2", "- x 0.90 (10)") == [
        "MM2 quoted",
        "exposure 1 ends: unrelated-order MM2",
        "C1 buys 5 at 1.00 from MM3 (exposure)",
        "C1 buys 5 at 1.00 from MM2 (exposure)",
        "MM3 response to 1 expired: EXPOSURE_ENDED",
        "MM2 sells 5 at 1.00 to MM1",
    ]


def test_a_quote_that_reaches_only_an_away_bid_meets_the_exposure_before_it_is_removed(market):
    exposed(market).away("1.10 x 1.20 (100)")
    assert market.quote("MM2", "- x 1.10 (15)") == [
        "MM2 quoted",
        "exposure 1 ends: unrelated-order MM2",
        "C1 buys 10 at 1.10 from MM2 (exposure)",
        "MM2 offer of 5 at 1.10 removed: LOCKS_AWAY",
    ]


def test_a_quote_that_does_not_reach_the_bid_rests_and_brings_home_to_the_nbbo(market):
    assert exposed(market).quote("MM2", "- x 1.05 (10)") == [
        "MM2 quoted",
        "exposure 1 ends: home-at-nbbo",
        "C1 buys 10 at 1.05 from MM2 (exposure)",
    ]
    assert market.records("early-endings", "participant") == []


@pytest.mark.parametrize(
    ("response", "limit", "price"),
    [
        ("1.15", "1.10", "1.15"),
        ("1.15", "market", "1.15"),
        ("0.80", "0.90", "1.00"),  # the response ranks at the bid
        ("1.25", "1.10", "1.20"),  # worse than the NBBO
    ],
)
def test_an_unrelated_order_ranks_with_the_best_response(market, response, limit, price):
    exposed(market).respond("MM1", f"- x {response} (10)")
    assert market.order("C2", f"sell 10 at {limit}") == [
        "C2 accepted",
        "exposure 1 ends: unrelated-order C2",
        f"C1 buys 10 at {price} from C2 (exposure)",
        "MM1 response to 1 expired: EXPOSURE_ENDED",
    ]


@pytest.mark.parametrize(("second", "price"), [("1.15", "1.15"), ("1.05", "1.20")])
def test_an_unrelated_order_never_ranks_beyond_its_own_limit(market, second, price):
    exposed(market).respond("MM2", "- x 1.05 (2)")
    market.respond("MM3", f"- x {second} (2)")
    lines = market.order("C2", "sell 6 at 1.10")
    assert f"C1 buys 6 at {price} from C2 (exposure)" in lines


def test_a_firms_unrelated_order_shares_pro_rata_with_the_response(market):
    exposed(market).respond("MM2", "- x 1.15 (10)")
    assert market.order("F1", "sell 10 at 1.10 ioc") == [
        "F1 accepted",
        "exposure 1 ends: unrelated-order F1",
        "C1 buys 5 at 1.15 from MM2 (exposure)",
        "C1 buys 5 at 1.15 from F1 (exposure)",
        "MM2 response to 1 expired: EXPOSURE_ENDED",
        "F1 cancelled: IOC_UNFILLED",
    ]


def test_an_older_customer_at_the_price_is_filled_first(market):
    market.order("C2", "buy 10 at 1.20")
    exposed(market)
    assert market.order("F1", "sell 10 at 1.20") == ["F1 accepted", "F1 sells 10 at 1.20 to C2"]
    assert (market.exposures(), market.records("early-endings", "participant")) == (RUNNING, [])


def test_a_later_customer_at_the_price_waits_behind_it(market):
    fade(exposed(market, "buy 10 at 1.25"))
    market.order("C2", "buy 10 at 1.20")
    market.away("1.00 x 1.20 (100)")
    assert market.order("F1", "sell 12 at 1.20") == [
        "F1 accepted",
        "exposure 1 ends: unrelated-order F1",
        "C1 buys 10 at 1.20 from F1 (exposure)",
        "F1 sells 2 at 1.20 to C2",
    ]


@pytest.mark.parametrize("terms", ["1.00 iso", "1.00", "1.00 ioc", "1.00 fok", "market"])
def test_a_sweep_takes_better_prices_then_customers_then_the_exposure_then_the_rest(market, terms):
    market.order("F2", "buy 3 at 1.20")
    market.order("C2", "buy 4 at 1.20")
    market.order("F3", "buy 5 at 1.25")
    assert exposed(market).order("F1", f"sell 24 at {terms}") == [
        "F1 accepted",
        "F1 sells 5 at 1.25 to F3",
        "F1 sells 4 at 1.20 to C2",
        "exposure 1 ends: unrelated-order F1",
        "C1 buys 10 at 1.20 from F1 (exposure)",
        "F1 sells 3 at 1.20 to F2",
        "F1 sells 2 at 1.00 to MM1",
    ]


def test_a_quote_too_takes_better_prices_and_older_customers_first(market):
    market.order("C2", "buy 4 at 1.20")
    market.order("F3", "buy 5 at 1.25")
    assert exposed(market).quote("MM2", "- x 1.20 (19)") == [
        "MM2 quoted",
        "MM2 sells 5 at 1.25 to F3",
        "MM2 sells 4 at 1.20 to C2",
        "exposure 1 ends: unrelated-order MM2",
        "C1 buys 10 at 1.20 from MM2 (exposure)",
    ]


def test_the_exposures_price_follows_the_away_market(market):
    market.order("F2", "buy 5 at 1.15")
    exposed(market).away("1.00 x 1.10 (100)")
    assert market.order("F1", "sell 15 at 1.00") == [
        "F1 accepted",
        "F1 sells 5 at 1.15 to F2",
        "exposure 1 ends: unrelated-order F1",
        "C1 buys 10 at 1.10 from F1 (exposure)",
    ]


def test_an_fok_too_large_for_the_book_and_the_exposure_together_touches_neither(market):
    lines = exposed(market).order("F1", "sell 21 at 1.00 fok")
    assert lines == ["F1 accepted", "F1 cancelled: FOK_UNFILLED"]
    assert market.exposures() == RUNNING


def test_an_fok_may_need_two_exposures(market):
    exposed(market).order("C2", "buy 5 at 1.20")
    assert market.order("F1", "sell 16 at 1.20 fok")[1:] == ["F1 cancelled: FOK_UNFILLED"]
    assert market.order("F2", "sell 15 at 1.20 fok")[1:] == [
        "exposure 1 ends: unrelated-order F2",
        "C1 buys 10 at 1.20 from F2 (exposure)",
        "exposure 2 ends: unrelated-order F2",
        "C2 buys 5 at 1.20 from F2 (exposure)",
    ]


def test_a_replace_is_an_arrival_like_any_other(market):
    exposed(market).order("F1", "sell 10 at 1.30")
    assert market.replace("F1", "sell 10 at 1.00") == [
        "F1.2 replaces F1, 10 open",
        "exposure 1 ends: unrelated-order F1",
        "C1 buys 10 at 1.20 from F1.2 (exposure)",
    ]


def test_it_keeps_its_time_at_its_deadline(market):
    exposed(market).wait(500)
    market.order("C2", "buy 10 at 1.20")
    fade(market)
    assert market.wait(1_000) == ["exposure 1 ends: timer", "exposure 2 ends: timer"]
    assert market.order("F1", "sell 10 at 1.20")[1:] == ["F1 sells 10 at 1.20 to C1"]


def test_it_keeps_its_time_through_a_halt(market):
    exposed(market).phase("halt")
    market.order("C2", "buy 10 at 1.20")
    fade(market).quote("MM1", "1.00 x 1.20 (10)")
    assert market.phase("open") == ["opening", "MM1 sells 10 at 1.20 to C1 (opening)", "open"]


def test_an_order_that_a_halt_interrupted_does_not_pass_an_earlier_customer(market):
    market.quote("MM1", "1.05 x 1.30 (10)")
    market.order("C1", "buy 10 at 1.20")
    market.away("1.00 x 1.20 (10)")
    assert market.order("C2", "buy 10 at 1.20")[1:] == ["exposure 1: buy 10 at 1.20"]
    market.phase("halt")
    market.phase("open")
    trades = [line for line in market.wait(1_000) if " buys " in line]
    assert trades == ["C1 buys 10 at 1.20 from AWAY (routed)"]
