"""Self-trade prevention: an arrival cancels its sender's resting interest at each price."""

import pytest

from tests.rules.mirror import both_sides
from tests.rules.scenes import exposed_at_its_limit as exposed
from tests.rules.scenes import fade, preopen

pytestmark = both_sides


@pytest.fixture(autouse=True)
def prevention(market):
    careful = {"self_trade": "cancel-resting"}
    market.configure(participants=dict.fromkeys(["C1", "F1", "MM2"], careful))


def test_all_its_own_interest_at_the_price_is_cancelled_before_allocation(market):
    market.order("C2", "sell 5 at 1.20")
    market.order("F1", "sell 3 at 1.20")
    market.order("F1", "sell 4 at 1.20")
    market.order("F1", "sell 6 at 1.25")
    assert market.order("F1", "buy 2 at 1.25") == [
        "F1.4 accepted",
        "F1 cancelled: SELF_TRADE",
        "F1.2 cancelled: SELF_TRADE",
        "F1.4 buys 2 at 1.20 from C2",
    ]
    market.check_fix("F1", "150=0", "150=4|11=F1|41=|151=0", "150=4|11=F1.2", "150=F")
    market.check_feed("trade 1.20 (2)", "change offer 1.20 (3)")
    assert market.book() == "- x 1.20 (3), 1.25 (6)"


def test_it_goes_on_to_the_next_price_and_rests(market):
    market.order("F1", "sell 3 at 1.15")
    market.order("F2", "sell 4 at 1.20")
    assert market.order("F1", "buy 5 at 1.20")[1:] == [
        "F1 cancelled: SELF_TRADE",
        "F1.2 buys 4 at 1.20 from F2",
    ]
    assert market.book() == "1.20 (1) x -"


def test_an_order_removes_one_side_of_its_senders_quote(market):
    market.quote("MM2", "1.00 x 1.20 (10)")
    assert market.order("MM2", "buy 1 at 1.20 ioc") == [
        "MM2 accepted",
        "MM2 offer of 10 at 1.20 removed: SELF_TRADE",
        "MM2 cancelled: IOC_UNFILLED",
    ]
    market.check_fix("MM2", "150=0", "35=AI|117=Q1|297=6|54=2|133=1.20|135=10", "150=4")
    assert market.book() == "1.00 (10) x -"


def test_a_quote_cancels_its_senders_order(market):
    market.order("MM2", "sell 5 at 1.00")
    assert market.quote("MM2", "1.00 x 1.20 (10)") == ["MM2 quoted", "MM2 cancelled: SELF_TRADE"]
    assert market.book() == "1.00 (10) x 1.20 (10)"


def test_a_price_that_the_abbo_keeps_it_from_is_not_reached(market):
    market.order("F1", "sell 3 at 1.25")
    market.away("1.00 x 1.20 (100)")
    assert market.order("F1", "buy 5 at 1.25")[1:] == ["F1.2 cancelled: CROSSES_AWAY"]


def test_its_own_interest_does_not_count_towards_an_fok_and_a_failure_cancels_nothing(market):
    market.order("F1", "sell 5 at 1.20")
    market.order("F2", "sell 5 at 1.20")
    assert market.order("F1", "buy 6 at 1.20 fok")[1:] == ["F1.2 cancelled: FOK_UNFILLED"]
    assert market.order("F1", "buy 5 at 1.20 fok")[1:] == [
        "F1 cancelled: SELF_TRADE",
        "F1.3 buys 5 at 1.20 from F2",
    ]


def test_it_does_not_apply_to_an_opening(market):
    preopen(market, "1.00 x 1.20 (10)").order("F1", "sell 5 at 1.10")
    market.order("F1", "buy 5 at 1.10")
    assert market.phase("open") == ["opening", "F1.2 buys 5 at 1.10 from F1 (opening)", "open"]


def test_it_does_not_apply_to_a_qcc(market):
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.order("F1", "sell 5 at 1.10")
    sides = "buy 1000, sell 1000"
    assert "F1.2 buys 1000 at 1.10 from F1.3 (qcc)" in market.cross(1_000, "1.10", sides=sides)


def test_it_does_not_apply_inside_an_exposures_allocation(market):
    assert exposed(market).order("C1", "sell 10 at 1.20")[1:] == [
        "exposure 1 ends: unrelated-order C1",
        "C1 buys 10 at 1.20 from C1.2 (exposure)",
    ]


def test_it_applies_to_an_exposed_orders_balance(market):
    market.order("C1", "sell 5 at 1.25")
    market.away("1.00 x 1.20 (4)")
    market.order("C1", "buy 10 at 1.25")
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1.2 buys 4 at 1.20 from AWAY (routed)",
        "C1 cancelled: SELF_TRADE",
    ]
    assert market.book() == "1.25 (6) x -"


@pytest.mark.parametrize("price", ["1.20", "market"])
def test_it_applies_to_an_exposed_order_that_has_gone_on_the_book(market, price):
    exposed(market, f"buy 10 at {price}").away("1.00 (100) x -")
    assert market.order("C1", "sell 4 at 1.20")[1:] == [
        "exposure 1 ends: unrelated-order C1",
        "C1 cancelled: SELF_TRADE",
    ]
    assert market.book() == "1.00 (10) x 1.20 (4)"


@pytest.mark.parametrize(("size", "more"), [(10, []), (11, ["F1 cancelled: SELF_TRADE"])])
def test_at_the_exposures_price_it_acts_only_if_the_arrival_comes_to_the_book(market, size, more):
    market.order("F1", "buy 5 at 1.20")
    assert exposed(market).order("F1", f"sell {size} at 1.20")[1:] == [
        "exposure 1 ends: unrelated-order F1",
        "C1 buys 10 at 1.20 from F1.2 (exposure)",
        *more,
    ]


def test_an_fok_counts_an_exposure_but_not_its_own_better_bid(market):
    market.order("F1", "buy 5 at 1.25")
    exposed(market)
    assert market.order("F1", "sell 11 at 1.20 fok")[1:] == ["F1.2 cancelled: FOK_UNFILLED"]
    assert market.order("F1", "sell 10 at 1.20 fok")[1:] == [
        "F1 cancelled: SELF_TRADE",
        "exposure 1 ends: unrelated-order F1",
        "C1 buys 10 at 1.20 from F1.3 (exposure)",
    ]


def test_an_fok_does_not_count_its_own_order_that_made_way(market):
    assert fade(exposed(market)).order("C1", "sell 10 at 1.20 fok")[1:] == [
        "exposure 1 ends: unrelated-order C1",
        "C1.2 cancelled: FOK_UNFILLED",
    ]
    assert market.top() == "1.20 (10) x -"
