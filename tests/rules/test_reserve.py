"""Reserve orders: a display size on the book, and hidden size behind it."""

from tests.rules.mirror import both_sides
from tests.rules.scenes import exposed_at_its_limit as exposed
from tests.rules.scenes import fade, preopen


@both_sides
def test_all_displayed_interest_trades_before_hidden_size(market):
    market.order("F1", "sell 100 at 1.20 showing 10")
    market.check_fix("F1", "150=0|38=100|111=10|151=100")
    market.check_feed("new offer 1.20 (10)")
    market.quote("MM1", "- x 1.20 (10)")
    assert market.book() == market.nbbo() == "- x 1.20 (20)"
    assert market.order("C1", "buy 30 at 1.20")[1:] == [
        "C1 buys 10 at 1.20 from F1",
        "C1 buys 10 at 1.20 from MM1",
        "C1 buys 10 at 1.20 from F1",
    ]
    market.check_fix("F1", "150=F|151=90|111=10", "150=F|151=80")
    market.check_feed(*["trade 1.20 (10)"] * 3, "change offer 1.20 (10)")


def test_displayed_size_is_shared_by_what_shows_and_hidden_size_by_what_is_hidden(market):
    market.order("F1", "sell 32 at 1.20 showing 2")
    market.order("F2", "sell 16 at 1.20 showing 6")
    market.order("C1", "sell 4 at 1.20 showing 1")
    market.order("F3", "sell 5 at 1.25")
    assert market.order("F4", "buy 17 at 1.25")[1:] == [
        "F4 buys 1 at 1.20 from C1",
        "F4 buys 2 at 1.20 from F1",
        "F4 buys 6 at 1.20 from F2",
        "F4 buys 3 at 1.20 from C1",
        "F4 buys 4 at 1.20 from F1",
        "F4 buys 1 at 1.20 from F2",
    ]
    assert market.top() == "- x 1.20 (8)"
    assert market.order("C2", "buy 4 at 1.25")[1:] == [
        "C2 buys 1 at 1.20 from F1",
        "C2 buys 3 at 1.20 from F2",
    ]


def test_a_display_is_refilled_only_when_used_up_and_then_goes_to_the_back(market):
    market.order("C1", "sell 12 at 1.20 showing 5")
    market.order("C2", "sell 2 at 1.20")
    market.order("F1", "buy 3 at 1.20")
    assert market.top() == "- x 1.20 (4)"
    assert market.order("F2", "buy 2 at 1.20")[1:] == ["F2 buys 2 at 1.20 from C1"]
    market.check_feed("trade 1.20 (2)", "change offer 1.20 (7)")
    assert market.order("F3", "buy 7 at 1.20")[1:] == [
        "F3 buys 2 at 1.20 from C2",
        "F3 buys 5 at 1.20 from C1",
    ]
    assert market.top() == "- x 1.20 (2)"


def test_it_arrives_with_its_whole_size_and_rests_with_a_full_display(market):
    market.order("F1", "sell 25 at 1.20")
    assert market.order("F2", "buy 40 at 1.20 showing 10")[1:] == ["F2 buys 25 at 1.20 from F1"]
    assert market.top() == "1.20 (10) x -"
    assert market.quote("MM1", "- x 1.20 (20)") == [
        "MM1 quoted",
        "MM1 sells 10 at 1.20 to F2",
        "MM1 sells 5 at 1.20 to F2",
    ]
    assert market.top() == "- x 1.20 (5)"


def test_hidden_size_counts_in_an_fok_and_a_minimum(market):
    market.order("F1", "sell 20 at 1.20 showing 2")
    assert market.order("C1", "buy 21 at 1.20 fok")[1:] == ["C1 cancelled: FOK_UNFILLED"]
    assert market.order("C2", "buy 10 at 1.20 fok")[1:] == [
        "C2 buys 2 at 1.20 from F1",
        "C2 buys 8 at 1.20 from F1",
    ]
    assert market.order("C3", "buy 15 at 1.20 ioc minimum 10")[1:] == [
        "C3 buys 2 at 1.20 from F1",
        "C3 buys 8 at 1.20 from F1",
        "C3 cancelled: IOC_UNFILLED",
    ]


def test_hidden_size_counts_in_an_opening_and_trades_after_what_shows(market):
    preopen(market, "1.00 x 1.20 (10)").order("C2", "sell 100 at 1.20 showing 5")
    assert market.top() == "1.00 (10) x 1.20 (15)"
    market.order("C1", "buy 50 at market")
    assert market.phase("open") == [
        "opening",
        "C1 buys 5 at 1.20 from C2 (opening)",
        "C1 buys 10 at 1.20 from MM1 (opening)",
        "C1 buys 35 at 1.20 from C2 (opening)",
        "open",
    ]
    assert market.top() == "1.00 (10) x 1.20 (5)"


def test_an_opening_routes_and_cancels_hidden_size_too(market):
    preopen(market, "1.00 x 1.20 (10)", away="1.05 x 1.25 (25)")
    market.order("C1", "buy 50 at 1.40 showing 5")
    market.phase("open")
    lines = market.wait(3_000)
    assert "C1 buys 25 at 1.25 from AWAY (routed)" in lines
    assert "C1 cancelled: PRICED_THROUGH_OPENING" in lines
    assert ": cancelled, 35 filled" in market.order_status("C1", "C1")
    assert market.book() == "1.00 (10) x -"


def test_an_exposure_shows_the_whole_size_and_the_balance_rests_hidden_again(market):
    exposed(market, "buy 50 at 1.20 showing 5").respond("MM2", "- x 1.15 (30)")
    assert market.order("F1", "sell 10 at 1.20")[1:] == [
        "exposure 1 ends: unrelated-order F1",
        "C1 buys 30 at 1.15 from MM2 (exposure)",
        "C1 buys 10 at 1.20 from F1 (exposure)",
        "C1 buys 10 at 1.20 from AWAY (routed)",
    ]
    assert market.order("C2", "buy 50 at 1.20 showing 5")[1:] == ["exposure 2: buy 50 at 1.20"]
    fade(market).wait(1_000)
    assert market.top() == "1.20 (5) x -"


def test_in_an_exposures_allocation_a_response_comes_before_hidden_size(market):
    market.order("F1", "sell 50 at 1.25 showing 2")
    exposed(market, "buy 10 at 1.25").respond("MM2", "- x 1.25 (3)")
    assert market.away("1.00 x 1.40 (100)") == [
        "exposure 1 ends: home-at-nbbo",
        "C1 buys 2 at 1.25 from F1 (exposure)",
        "C1 buys 3 at 1.25 from MM2 (exposure)",
        "C1 buys 5 at 1.25 from F1 (exposure)",
    ]
    assert market.top() == "1.00 (10) x 1.25 (2)"


def test_an_older_customer_is_ahead_of_an_exposed_order_only_with_what_shows(market):
    market.order("C2", "buy 20 at 1.20 showing 2")
    market.order("F2", "buy 1 at 1.20")
    assert exposed(market).order("F1", "sell 16 at 1.20")[1:] == [
        "F1 sells 2 at 1.20 to C2",
        "exposure 1 ends: unrelated-order F1",
        "C1 buys 10 at 1.20 from F1 (exposure)",
        "F1 sells 1 at 1.20 to F2",
        "F1 sells 3 at 1.20 to C2",
    ]
    assert market.top() == "1.20 (2) x -"


def test_displays_on_either_side_of_an_exposed_order_are_refilled_in_their_turn(market):
    market.order("C2", "buy 20 at 1.20 showing 2")
    exposed(market, "buy 10 at 1.30").away("1.00 x 1.25 (100)")
    market.order("C3", "buy 20 at 1.20 showing 1")
    market.away("1.00 x 1.20 (100)")
    assert market.order("F1", "sell 1 at 1.20")[1:] == ["F1 sells 1 at 1.20 to C2"]
    assert market.order("F2", "sell 12 at 1.20")[1:] == [
        "F2 sells 1 at 1.20 to C2",
        "exposure 1 ends: unrelated-order F2",
        "C1 buys 10 at 1.20 from F2 (exposure)",
        "F2 sells 1 at 1.20 to C3",
    ]
    assert market.order("F3", "sell 3 at 1.20")[1:] == [
        "F3 sells 2 at 1.20 to C2",
        "F3 sells 1 at 1.20 to C3",
    ]


def test_a_display_size_that_could_hide_nothing(market):
    assert market.order("C1", "buy 5 at 1.00 showing 9") == ["C1 accepted"]
    assert market.top() == "1.00 (5) x -"
    assert market.order("C2", "buy 5 at 1.00 showing -1") == ["C2 rejected: INVALID_QUANTITY"]
    assert market.order("F1", "sell 4 at 1.00 ioc showing 1")[1:] == ["F1 sells 4 at 1.00 to C1"]


def test_a_stop_limit_hides_its_size_once_it_rests(market):
    market.order("C1", "buy 50 at 1.10 stop 1.00 showing 5")
    assert market.quote("MM1", "1.00 x 1.20 (10)") == ["MM1 quoted", "C1 elected: STOP_ELECTED"]
    assert market.book() == "1.10 (5), 1.00 (10) x 1.20 (10)"
    assert market.cancel("C1") == ["C1 cancelled"]
    assert market.order("F1", "sell 1 at 1.10 ioc")[1:] == ["F1 cancelled: IOC_UNFILLED"]
