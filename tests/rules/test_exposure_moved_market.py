"""Exposure (ISE Rule 803) once the away market has faded or crossed."""

import pytest

from tests.rules.mirror import both_sides
from tests.rules.scenes import cross_away, fade
from tests.rules.scenes import exposed_at_its_limit as exposed

pytestmark = both_sides


@pytest.mark.parametrize("terms", ["1.00", "1.20", "market", "1.00 iso", "1.00 fok"])
def test_an_order_that_reaches_its_limit_finds_it_on_the_book(market, terms):
    assert fade(exposed(market)).order("C2", f"sell 10 at {terms}") == [
        "C2 accepted",
        "exposure 1 ends: unrelated-order C2",
        "C2 sells 10 at 1.20 to C1",
    ]
    market.check_fix("C1", "150=F|32=10|31=1.20|851=1")
    market.check_feed("trade 1.20 (10)")
    assert market.records("early-endings", "participant") == [("C2",)]


def test_a_quote_that_reaches_its_limit_finds_it_on_the_book(market):
    assert fade(exposed(market)).quote("MM2", "- x 1.10 (4)") == [
        "MM2 quoted",
        "exposure 1 ends: unrelated-order MM2",
        "MM2 sells 4 at 1.20 to C1",
    ]
    assert market.book() == "1.20 (6), 1.00 (10) x -"


def test_its_responses_get_nothing(market):
    exposed(market).respond("MM2", "- x 1.10 (10)")
    assert fade(market).order("F1", "sell 4 at 1.20") == [
        "F1 accepted",
        "exposure 1 ends: unrelated-order F1",
        "MM2 response to 1 expired: EXPOSURE_ENDED",
        "F1 sells 4 at 1.20 to C1",
    ]


def test_an_order_that_joins_its_limit_goes_behind_it(market):
    lines = fade(exposed(market)).order("C2", "buy 5 at 1.20")
    assert lines == ["C2 accepted", "exposure 1 ends: unrelated-order C2"]
    market.check_feed("new bid 1.20 (15)")
    assert market.order("F1", "sell 11 at 1.20")[1:] == [
        "F1 sells 10 at 1.20 to C1",
        "F1 sells 1 at 1.20 to C2",
    ]


def test_a_quote_that_joins_its_limit_ends_it_too(market):
    lines = fade(exposed(market)).quote("MM2", "1.20 (5) x -")
    assert lines == ["MM2 quoted", "exposure 1 ends: unrelated-order MM2"]
    assert market.top() == "1.20 (15) x -"


@pytest.mark.parametrize("order", ["sell 5 at 1.25", "buy 5 at 1.15", "buy 5 at 1.25"])
def test_an_order_at_any_other_price_leaves_it_running(market, order):
    assert fade(exposed(market)).order("C2", order) == ["C2 accepted"]
    assert market.exposures() == ["buy 10 at 1.20 until 15:00:01.000"]


def test_an_fok_that_then_fails_has_still_ended_it(market):
    assert fade(exposed(market)).order("F1", "sell 11 at 1.20 fok") == [
        "F1 accepted",
        "exposure 1 ends: unrelated-order F1",
        "F1 cancelled: FOK_UNFILLED",
    ]
    assert market.top() == "1.20 (10) x -"


def test_it_stays_behind_an_older_customer(market):
    market.order("C2", "buy 5 at 1.20")
    assert fade(exposed(market)).order("F1", "sell 6 at 1.20")[1:] == [
        "exposure 1 ends: unrelated-order F1",
        "F1 sells 5 at 1.20 to C2",
        "F1 sells 1 at 1.20 to C1",
    ]


def test_several_go_on_the_book_and_trade_by_price(market):
    exposed(market).order("C2", "buy 5 at 1.30")
    assert fade(market).order("F1", "sell 6 at 1.00")[1:] == [
        "exposure 1 ends: unrelated-order F1",
        "exposure 2 ends: unrelated-order F1",
        "F1 sells 5 at 1.30 to C2",
        "F1 sells 1 at 1.20 to C1",
    ]


def test_a_later_one_that_is_still_marketable_has_the_better_price(market):
    exposed(market).order("C2", "buy 5 at 1.40")
    assert fade(market).order("F1", "sell 6 at 1.00")[1:] == [
        "exposure 1 ends: unrelated-order F1",
        "exposure 2 ends: unrelated-order F1",
        "C2 buys 5 at 1.40 from F1 (exposure)",
        "F1 sells 1 at 1.20 to C1",
    ]


def test_a_market_order_trades_at_the_announced_price_and_the_rest_is_cancelled(market):
    exposed(market, "buy 10 at market").away("1.00 (100) x -")
    assert market.order("F1", "sell 4 at 1.00") == [
        "F1 accepted",
        "exposure 1 ends: unrelated-order F1",
        "F1 sells 4 at 1.20 to C1",
        "C1 cancelled: NO_LIQUIDITY",
    ]
    assert market.book() == "1.00 (10) x -"


@pytest.mark.parametrize("limit", ["1.25", "1.10"])
def test_a_market_order_meets_a_customer_that_would_be_exposed_itself(market, limit):
    exposed(market, "buy 10 at market").away("1.30 (100) x -")
    assert market.order("C2", f"sell 10 at {limit}") == [
        "C2 accepted",
        "exposure 1 ends: unrelated-order C2",
        "C2 sells 10 at 1.30 to C1",
    ]


def test_a_qcc_is_blocked_at_the_announced_price(market):
    fade(exposed(market, "buy 10 at 1.25"))
    assert "cross recorded: QCC_CUSTOMER_AT_PRICE" in market.cross(1_000, "1.20")
    assert "cross recorded" in market.cross(1_000, "1.25", "F2")


def test_under_a_crossed_abbo_it_trades_in_price_order_up_to_its_limit(market):
    exposed(market, "buy 10 at 1.30").quote("MM4", "- x 1.25 (3)")
    market.respond("MM1", "- x 1.30 (2)")
    market.respond("MM2", "- x 0.90 (1)")
    market.respond("MM3", "- x 1.35 (10)")
    assert cross_away(market).wait(1_000, ticks=-1) == []
    assert market.wait(ticks=1) == [
        "exposure 1 ends: timer",
        "C1 buys 1 at 1.00 from MM2 (exposure)",
        "C1 buys 3 at 1.25 from MM4 (exposure)",
        "C1 buys 2 at 1.30 from MM1 (exposure)",
        "MM3 response to 1 expired: EXPOSURE_ENDED",
    ]
    assert (market.top(), market.abbo()) == ("1.30 (4) x -", "1.25 (10) x 1.20 (100)")


def test_under_a_crossed_abbo_an_arrival_ends_it_with_an_allocation_first(market):
    exposed(market).respond("MM2", "- x 1.15 (4)")
    assert cross_away(market).order("F1", "sell 10 at 1.00")[1:] == [
        "exposure 1 ends: unrelated-order F1",
        "C1 buys 4 at 1.15 from MM2 (exposure)",
        "F1 sells 6 at 1.20 to C1",
        "F1 sells 4 at 1.00 to MM1",
    ]


def test_under_a_crossed_abbo_a_later_order_cannot_take_homes_offer_from_it(market):
    exposed(market, "buy 10 at 1.30").quote("MM4", "- x 1.25 (12)")
    assert cross_away(market).order("C2", "buy 10 at 1.25")[1:] == [
        "exposure 1 ends: home-at-nbbo",
        "C1 buys 10 at 1.25 from MM4 (exposure)",
        "C2 buys 2 at 1.25 from MM4",
    ]
    assert market.records("early-endings", "participant") == []


def test_under_a_crossed_abbo_a_market_orders_limit_is_homes_offer(market):
    exposed(market, "buy 10 at market").quote("MM4", "- x 1.30 (4)")
    assert cross_away(market).order("F1", "sell 3 at 1.25")[1:] == [
        "exposure 1 ends: unrelated-order F1",
        "C1 buys 4 at 1.30 from MM4 (exposure)",
        "F1 sells 3 at 1.30 to C1",
        "C1 cancelled: NO_LIQUIDITY",
    ]


def test_a_quote_that_changes_only_its_size_is_not_an_arrival(market):
    market.quote("MM2", "1.20 (5) x -")
    assert fade(exposed(market)).quote("MM2", "1.20 (9) x -") == ["MM2 quoted"]
    assert len(market.exposures()) == 1


def test_the_primary_never_matches_through_homes_bid(market):
    market.configure(primary="MM3", primary_matches_up_to=10)
    market.order("F1", "buy 5 at 1.25")
    lines = exposed(market).wait(1_000)
    assert lines == ["exposure 1 ends: timer", "C1 buys 10 at 1.20 from AWAY (routed)"]


def test_under_a_crossed_abbo_an_earlier_exposure_is_served_before_one_that_is_ended(market):
    exposed(market, "buy 10 at 1.25").quote("MM4", "- x 1.25 (12)")
    market.order("C2", "buy 10 at 1.35")
    assert cross_away(market).order("F1", "sell 1 at 1.35")[1:] == [
        "exposure 1 ends: home-at-nbbo",
        "C1 buys 10 at 1.25 from MM4 (exposure)",
        "exposure 2 ends: unrelated-order F1",
        "C2 buys 2 at 1.25 from MM4 (exposure)",
        "F1 sells 1 at 1.35 to C2",
    ]
