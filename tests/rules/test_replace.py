"""What a replace may change, and what becomes of the instructions that it leaves out."""

from tests.rules.scenes import exposed_at_its_limit as exposed
from tests.rules.settings import CALL, HOUR_MS

EVERYTHING = "gtc showing 2 post-only until 15:00:05"


def terms(market, name):
    """The order's price and what follows it, as a status request gives them."""
    status = market.order_status(name.split(".")[0], name)
    return status.partition(f"{CALL} at ")[2].rpartition(": ")[0]


def test_what_is_left_out_stays(market):
    market.order("C1", f"buy 10 at 1.00 {EVERYTHING}", account="A1")
    market.replace("C1", "buy 10 at 1.05")
    market.check_fix("C1", "150=5|59=1|111=2|18=6|1=A1|126=20260105-15:00:05.000")
    assert terms(market, "C1.2") == f"1.05 {EVERYTHING} for A1"
    assert market.top() == "1.05 (2) x -"
    assert market.wait(5_000) == ["C1.2 expired: ORDER_EXPIRED"]


def test_for_a_strict_participant_what_is_left_out_is_gone(market):
    market.order("STRICT", f"buy 10 at 1.00 {EVERYTHING}", account="A1")
    market.replace("STRICT", "buy 10 at 1.05")
    market.check_fix("STRICT", "150=5|59=0|111=|18=|1=|126=")
    assert (terms(market, "STRICT.2"), market.top()) == ("1.05 day", "1.05 (10) x -")
    assert market.wait(5_000) == []
    assert market.phase("close") == ["closed", "STRICT.2 expired: MARKET_CLOSED"]


def test_a_strict_replace_must_repeat_what_its_type_and_time_in_force_need(market):
    market.order("STRICT", "buy 10 at 1.00 gtd stop 1.10 until 16:00:00")
    lines = market.replace("STRICT", "buy 9 at 1.00 gtd stop 1.10")
    assert lines == ["replace of STRICT refused: INVALID_EXPIRY"]
    lines = market.replace("STRICT", "buy 9 at 1.00 stop")
    assert lines == ["replace of STRICT refused: INVALID_PRICE"]


def test_do_not_route_stays_or_goes_in_the_same_way(market):
    market.away("1.00 x 1.20 (100)")
    for owner in ("C1", "STRICT"):
        market.order(owner, "buy 5 at 1.10 do-not-route")
        market.replace(owner, "buy 5 at 1.20")
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1.2 cancelled: DO_NOT_ROUTE",
        "exposure 2 ends: timer",
        "STRICT.2 buys 5 at 1.20 from AWAY (routed)",
    ]


def test_it_may_change_the_account_but_not_the_capacity(market):
    market.order("C1", "buy 10 at 1.00", account="A1")
    market.order("F1", "buy 10 at 1.00 as customer")
    assert market.replace("C1", "buy 9 at 1.00 as firm") == [
        "replace of C1 refused: ORDER_MISMATCH"
    ]
    lines = market.replace("C1", "buy 9 at 1.00 as customer", account="A2")
    assert lines == ["C1.3 replaces C1, 9 open, in place"]
    assert market.replace("F1", "buy 9 at 1.00") == ["F1.2 replaces F1, 9 open, in place"]
    market.order("F2", "sell 1 at 1.00")
    market.check_fix("C1", "150=F|1=A2")


def test_it_may_move_an_expiry_and_a_refused_one_leaves_it(market):
    for owner in ("C1", "C2", "C3"):
        market.order(owner, "buy 10 at 1.00 gtd until 15:00:05")
    market.order("C4", "buy 10 at 1.00")
    assert market.replace("C1", "buy 9 at 1.00 until 15:00:09")[0].startswith("C1.2 replaces")
    market.replace("C2", "buy 10 at 1.00 through 2026-01-05")
    lines = market.replace("C3", "buy 9 at 1.00 until 14:00:00")
    assert lines == ["replace of C3 refused: INVALID_EXPIRY"]
    market.replace("C4", "buy 9 at 1.00 until 15:00:01")
    assert market.wait(1_000) == ["C4.2 expired: ORDER_EXPIRED"]
    assert market.wait(4_000) == ["C3 expired: ORDER_EXPIRED"]
    assert market.wait(HOUR_MS) == ["C1.2 expired: ORDER_EXPIRED"]
    assert terms(market, "C2.2") == "1.00 gtd through 2026-01-05"


def test_a_replace_that_ends_an_order_ends_its_expiry_too(market):
    market.order("C1", "buy 10 at 1.00 gtd showing 2 until 15:00:05")
    market.order("F1", "sell 4 at 1.00")
    assert market.replace("C1", "buy 4 at 1.00") == ["C1.2 replaces C1, 0 open"]
    assert (market.wait(5_000), market.book()) == ([], "- x -")


def test_a_lower_size_comes_out_of_the_hidden_size_first(market):
    market.order("C1", "buy 20 at 1.00 showing 5")
    market.order("C2", "buy 1 at 1.00")
    market.order("F1", "sell 1 at 1.00")
    assert market.replace("C1", "buy 10 at 1.00") == ["C1.2 replaces C1, 9 open, in place"]
    market.check_feed()
    assert market.replace("C1.2", "buy 4 at 1.00") == ["C1.3 replaces C1.2, 3 open, in place"]
    market.check_feed("change bid 1.00 (4)")
    assert market.order("F2", "sell 5 at 1.00 ioc")[1:] == [
        "F2 sells 3 at 1.00 to C1.3",
        "F2 sells 1 at 1.00 to C2",
        "F2 cancelled: IOC_UNFILLED",
    ]


def test_showing_more_loses_the_place_even_with_a_lower_size(market):
    market.order("C1", "buy 20 at 1.00 showing 5")
    market.order("STRICT", "buy 20 at 1.00 showing 5")
    market.order("C2", "buy 20 at 1.00")
    assert market.replace("C1", "buy 19 at 1.00 showing 6") == ["C1.2 replaces C1, 19 open"]
    assert market.replace("STRICT", "buy 19 at 1.00") == ["STRICT.2 replaces STRICT, 19 open"]
    lines = market.replace("C2", "buy 19 at 1.00 showing 2")
    assert lines == ["C2.2 replaces C2, 19 open, in place"]
    assert market.order("F1", "sell 27 at 1.00")[1:] == [
        "F1 sells 2 at 1.00 to C2.2",
        "F1 sells 6 at 1.00 to C1.2",
        "F1 sells 19 at 1.00 to STRICT.2",
    ]


def test_nothing_stays_hidden_once_the_display_size_is_gone(market):
    market.order("STRICT", "buy 20 at 1.00 showing 5")
    market.order("F1", "sell 3 at 1.00")
    assert market.replace("STRICT", "buy 7 at 1.00") == ["STRICT.2 replaces STRICT, 4 open"]
    assert market.top() == "1.00 (4) x -"


def test_over_http_what_is_left_out_stays_even_for_a_strict_participant(fix_market):
    fix_market.order("STRICT", "buy 10 at 1.00 gtc stop 1.10 showing 2", account="A1")
    fix_market.driver.request("PUT", "orders/STRICT/STRICT", {"quantity": 9})
    fix_market.check_fix("STRICT", "150=5|38=9|40=4|99=1.10|59=1|111=2|1=A1")


def test_a_post_only_order_that_is_moved_to_where_it_would_trade_is_cancelled(market):
    market.order("F1", "sell 5 at 1.20")
    market.order("C1", "buy 5 at 1.00 post-only")
    assert market.replace("C1", "buy 5 at 1.00 ioc") == ["replace of C1 refused: UNSUPPORTED"]
    assert market.replace("C1", "buy 5 at 1.20") == [
        "C1.3 replaces C1, 5 open",
        "C1.3 cancelled: POST_ONLY",
    ]


def test_a_minimum_needs_an_ioc_and_is_judged_on_what_is_open(market):
    market.order("C1", "buy 10 at 1.00")
    market.order("F1", "sell 6 at 1.00")
    market.order("F2", "sell 4 at 1.20")
    assert market.replace("C1", "buy 10 at 1.20 minimum 2") == [
        "replace of C1 refused: UNSUPPORTED"
    ]
    assert market.replace("C1", "buy 10 at 1.20 ioc minimum 5") == [
        "C1.3 replaces C1, 4 open",
        "C1.3 buys 4 at 1.20 from F2",
    ]


def test_a_waiting_stop_keeps_its_turn_only_by_lowering_its_size(market):
    for owner, price in (("C1", "1.15"), ("C2", "1.10"), ("C3", "1.10"), ("C4", "1.10")):
        market.order(owner, f"buy 5 at 1.00 stop {price}")
    assert market.replace("C1", "buy 4 at 1.00 stop 1.10") == ["C1.2 replaces C1, 4 open"]
    assert market.replace("C2", "buy 6 at 1.00 stop") == ["C2.2 replaces C2, 6 open"]
    assert market.replace("C3", "buy 4 at 1.00 stop") == ["C3.2 replaces C3, 4 open, in place"]
    market.check_fix("C3", "150=5|40=4|99=1.10")
    assert market.book() == "- x -"
    names = ("C3.2", "C4", "C1.2", "C2.2")
    assert market.quote("MM1", "1.10 (1) x -") == [
        "MM1 quoted",
        *[f"{name} elected: STOP_ELECTED" for name in names],
    ]


def test_the_order_type_turns_a_limit_into_a_stop_and_back(market):
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.order("C1", "buy 5 at 1.05")
    assert market.replace("C1", "buy 4 at 1.05 stop 1.05") == ["C1.2 replaces C1, 4 open"]
    assert market.top() == "1.00 (10) x 1.20 (10)"
    assert market.replace("C1.2", "buy 3 at 1.05") == ["C1.3 replaces C1.2, 3 open"]
    assert (terms(market, "C1.3"), market.top()) == ("1.05 day", "1.05 (3) x 1.20 (10)")
    assert market.replace("C1.3", "buy 3 at market stop 1.00")[1:] == [
        "C1.4 elected: STOP_ELECTED",
        "C1.4 buys 3 at 1.20 from MM1",
    ]


def test_an_elected_stop_stays_elected_unless_it_is_given_another_stop_price(market):
    market.order("C1", "buy 5 at 1.00 stop 1.10")
    market.order("F1", "buy 1 at 1.10")
    market.cancel("F1")
    lines = market.replace("C1", "buy 4 at 1.00 stop 1.10")
    assert lines == ["C1.2 replaces C1, 4 open, in place"]
    assert market.replace("C1.2", "buy 4 at 1.05 stop 1.10") == ["C1.3 replaces C1.2, 4 open"]
    assert market.top() == "1.05 (4) x -"
    assert market.replace("C1.3", "buy 4 at 1.05 stop 1.15") == ["C1.4 replaces C1.3, 4 open"]
    assert market.top() == "- x -"


def test_an_exposed_order_that_becomes_a_stop_leaves_its_exposure(market):
    lines = exposed(market).replace("C1", "buy 10 at 1.20 stop 1.15")
    assert lines == ["exposure 1 ends: replaced", "C1.2 replaces C1, 10 open"]
    assert market.wait(1_000) == []
