"""Stop and stop-limit orders: what elects one, and how it then enters."""

import pytest

from tests.rules.mirror import both_sides
from tests.rules.scenes import exposed_at_its_limit as exposed
from tests.rules.scenes import preopen
from tests.rules.settings import CALL, CALL2


def elected(name):
    return f"{name} elected: STOP_ELECTED"


def trade_at(market, price):
    """F3 and F4 trade one contract and leave no bid. Gives what follows the trade."""
    market.order("F3", f"sell 1 at {price}")
    lines = market.order("F4", f"buy 1 at {price}")
    assert f" buys 1 at {price} from F3" in lines[1]
    return lines[2:]


@both_sides
def test_a_stop_is_hidden_until_a_trade_at_its_price_elects_it(market):
    market.quote("MM1", "1.00 x 1.30 (10)")
    assert market.order("C1", "buy 4 at market stop 1.20") == ["C1 accepted"]
    market.check_fix("C1", "150=0|39=0|40=3|99=1.20|44=|151=4")
    market.check_feed()
    assert trade_at(market, "1.15") == []
    assert trade_at(market, "1.20") == [elected("C1"), "C1 buys 4 at 1.30 from MM1"]
    market.check_fix("C1", "150=D|636=Y|39=0|99=1.20|151=4", "150=F|39=2|99=1.20|851=2")


@both_sides
def test_the_best_price_on_its_own_side_elects_a_stop_limit_and_it_rests_with_a_new_time(market):
    market.order("C1", "buy 4 at 1.10 stop 1.05")
    market.check_fix("C1", "150=0|40=4|44=1.10|99=1.05")
    assert market.order("F1", "sell 1 at 1.10") == ["F1 accepted"]
    market.cancel("F1")
    assert market.quote("MM1", "1.00 (10) x -") == ["MM1 quoted"]
    assert market.order("C2", "buy 4 at 1.10") == ["C2 accepted", elected("C1")]
    assert market.book() == "1.10 (8), 1.00 (10) x -"
    assert market.order("F2", "sell 5 at 1.10")[1:] == [
        "F2 sells 4 at 1.10 to C2",
        "F2 sells 1 at 1.10 to C1",
    ]


@both_sides
def test_the_best_price_elects_it_at_once_but_an_earlier_trade_does_not(market):
    trade_at(market, "1.20")
    market.quote("MM1", "1.00 x 1.30 (10)")
    assert market.order("C1", "buy 4 at market stop 1.05") == ["C1 accepted"]
    assert market.order("C2", "buy 15 at market stop 1.00") == [
        "C2 accepted",
        elected("C2"),
        "C2 buys 10 at 1.30 from MM1",
        "C2 cancelled: NO_LIQUIDITY",
        elected("C1"),
        "C1 cancelled: NO_LIQUIDITY",
    ]


def test_a_best_price_that_has_gone_elects_nothing(market):
    market.order("C1", "buy 1 at market stop 1.05")
    market.order("C2", "buy 1 at market stop 1.30")
    assert market.order("F1", "buy 1 at 1.10")[1:] == [elected("C1"), "C1 cancelled: NO_LIQUIDITY"]
    assert market.replace("F1", "buy 1 at 1.10 stop 1.10") == ["F1.2 replaces F1, 1 open"]


def test_a_trade_that_missed_one_stop_does_not_count_for_a_later_one(market):
    market.order("C1", "buy 1 at 1.00 stop 1.30")
    trade_at(market, "1.20")
    assert market.order("C2", "buy 1 at 1.00 stop 1.15") == ["C2 accepted"]
    assert trade_at(market, "1.10") == []


@both_sides
def test_stops_wait_for_the_input_to_finish_then_enter_oldest_first_and_elect_others(market):
    for number, price in enumerate(["1.10", "1.15", "1.20", "1.25", "1.30"], 1):
        market.order("F1", f"sell 2 at {price}", name=f"S{number}")
    market.order("C1", "buy 2 at market stop 1.20")
    market.order("F2", "buy 2 at market stop 1.15")
    market.order("C2", "buy 2 at market stop 1.10")
    assert market.order("F3", "buy 4 at 1.15")[1:] == [
        "F3 buys 2 at 1.10 from S1",
        "F3 buys 2 at 1.15 from S2",
        elected("F2"),
        "F2 buys 2 at 1.20 from S3",
        elected("C2"),
        "C2 buys 2 at 1.25 from S4",
        elected("C1"),
        "C1 buys 2 at 1.30 from S5",
    ]


@both_sides
def test_a_stop_stays_elected_when_an_older_one_takes_the_price_away(market):
    market.order("C1", "buy 5 at 1.05 stop 1.10")
    market.order("C2", "sell 1 at 1.00 stop 1.15")
    market.order("C3", "buy 5 at 1.00 stop 1.10")
    assert market.quote("MM1", "1.10 x 1.15 (1)") == [
        "MM1 quoted",
        elected("C1"),
        elected("C2"),
        "C2 sells 1 at 1.10 to MM1",
        elected("C3"),
    ]


def test_away_prices_routed_trades_and_other_series_elect_nothing(market):
    market.order("C2", "buy 4 at market stop 1.05")
    assert market.away("1.10 x 1.20 (100)") == []
    assert market.order("F1", "buy 1 at 1.10", CALL2) == ["F1 accepted"]
    market.order("C1", "buy 5 at 1.20")
    assert market.wait(1_000) == ["exposure 1 ends: timer", "C1 buys 5 at 1.20 from AWAY (routed)"]


def test_a_qcc_neither_elects_a_stop_nor_is_blocked_by_one(market):
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.order("C1", "buy 4 at 1.10 stop 1.10")
    assert market.cross(1_000, "1.10")[2:] == [
        "F1 buys 1000 at 1.10 from F1.2 (qcc)",
        "cross recorded",
    ]
    assert trade_at(market, "1.05") == []


def test_an_exposures_trade_elects_once_the_exposed_order_is_done(market):
    exposed(market).order("F1", "buy 4 at 1.05 stop 1.15")
    market.respond("MM2", "- x 1.15 (4)")
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 4 at 1.15 from MM2 (exposure)",
        "C1 buys 6 at 1.20 from AWAY (routed)",
        elected("F1"),
    ]


def test_an_elected_order_is_exposed_or_cancelled_as_a_new_one_would_be(market):
    market.away("1.00 x 1.20 (100)")
    market.order("F1", "buy 4 at 1.25 stop 1.10")
    market.order("C1", "buy 4 at market stop 1.10")
    assert trade_at(market, "1.10") == [
        elected("F1"),
        "F1 cancelled: CROSSES_AWAY",
        elected("C1"),
        "exposure 1: buy 4 at 1.20",
    ]


def test_a_stop_meets_an_exposure_only_once_it_is_elected(market):
    assert exposed(market).order("F1", "sell 10 at 1.20 stop 1.25") == ["F1 accepted"]
    assert market.quote("MM2", "- x 1.25 (5)") == [
        "MM2 quoted",
        elected("F1"),
        "exposure 1 ends: unrelated-order F1",
        "C1 buys 10 at 1.20 from F1 (exposure)",
    ]


def test_an_exposure_is_served_before_a_stop_that_the_same_input_elects(market):
    exposed(market).order("F1", "buy 10 at 1.20 stop 1.05")
    assert market.quote("MM2", "1.05 x 1.20 (10)") == [
        "MM2 quoted",
        "exposure 1 ends: home-at-nbbo",
        "C1 buys 10 at 1.20 from MM2 (exposure)",
        elected("F1"),
        "F1 cancelled: LOCKS_AWAY",
    ]


def test_the_risk_monitor_is_checked_before_each_stop_enters(market):
    for maker, quote in (("MM1", "- x 1.15 (10)"), ("MM2", "- x 1.20 (10)")):
        market.risk(maker, percentage=None, volume=1)
        market.quote(maker, quote)
    market.order("F2", "sell 1 at 1.25")
    market.order("C1", "buy 1 at market stop 1.15")
    market.order("C2", "buy 1 at market stop 1.15")
    assert market.order("F1", "buy 1 at 1.15")[1:] == [
        "F1 buys 1 at 1.15 from MM1",
        "MM1 trips at 10% and loses 1 quoted: RISK_MONITOR",
        elected("C1"),
        "C1 buys 1 at 1.20 from MM2",
        "MM2 trips at 10% and loses 1 quoted: RISK_MONITOR",
        elected("C2"),
        "C2 buys 1 at 1.25 from F2",
    ]


def test_a_best_price_that_a_trip_takes_away_at_once_elects_nothing(market):
    market.risk("MM1", percentage=None, volume=1)
    market.order("F1", "sell 1 at 1.05")
    market.order("C1", "buy 1 at market stop 1.10")
    assert market.quote("MM1", "1.10 x 1.20 (10)") == [
        "MM1 quoted",
        "MM1 buys 1 at 1.05 from F1",
        "MM1 trips at 10% and loses 1 quoted: RISK_MONITOR",
    ]


def test_a_stop_enters_between_the_entries_of_a_mass_quote(market):
    market.risk("MM1")
    market.order("C1", "buy 10 at market stop 1.00")
    assert market.mass_quote("MM1", dict.fromkeys([CALL, CALL2], "1.00 x 1.20 (10)")) == [
        "MM1 quoted, but RISK_MONITOR",
        elected("C1"),
        "C1 buys 10 at 1.20 from MM1",
        "MM1 trips at 100% and loses 1 quoted: RISK_MONITOR",
    ]
    assert market.top(CALL2) == "- x -"


def test_ioc_fok_and_a_minimum_apply_at_election(market):
    market.quote("MM1", "1.00 x 1.20 (10)")
    assert market.order("C1", "buy 11 at 1.20 fok stop 1.10") == ["C1 accepted"]
    assert market.order("C2", "buy 20 at 1.20 ioc minimum 11 stop 1.10") == ["C2 accepted"]
    assert market.order("C3", "buy 11 at 1.20 ioc stop 1.10") == ["C3 accepted"]
    assert trade_at(market, "1.10") == [
        elected("C1"),
        "C1 cancelled: FOK_UNFILLED",
        elected("C2"),
        "C2 cancelled: MINIMUM_UNFILLED",
        elected("C3"),
        "C3 buys 10 at 1.20 from MM1",
        "C3 cancelled: IOC_UNFILLED",
    ]


def test_price_protection_applies_at_election_and_not_before(market):
    market.configure(price_protection=True)
    market.quote("MM1", "- x 0.80 (10)")
    assert market.order("C1", "buy 1 at 2.00 stop 0.90") == ["C1 accepted"]
    assert market.order("C2", "buy 1 at 1.90 stop 0.90") == ["C2 accepted"]
    assert market.replace("C1", "buy 1 at 2.05 stop 0.90") == ["C1.2 replaces C1, 1 open"]
    assert market.quote("MM1", "0.90 x 1.00 (10)") == [
        "MM1 quoted",
        elected("C2"),
        "C2 buys 1 at 1.00 from MM1",
        elected("C1.2"),
        "C1.2 cancelled: PRICE_PROTECTION",
    ]


def test_self_trade_prevention_passes_over_a_stop_until_it_enters(market):
    market.order("GUARDED", "buy 4 at 1.20 stop 1.10")
    assert market.order("GUARDED", "sell 4 at 1.20") == ["GUARDED.2 accepted"]
    assert trade_at(market, "1.10") == [elected("GUARDED"), "GUARDED.2 cancelled: SELF_TRADE"]


def test_a_stop_takes_no_part_in_an_opening_whose_trade_then_elects_it(market):
    preopen(market, "1.00 x 1.20 (10)")
    assert market.order("C1", "buy 50 at market stop 1.10") == ["C1 accepted"]
    market.order("C2", "buy 5 at 1.15")
    market.order("C3", "sell 5 at 1.05")
    assert market.phase("open") == [
        "opening",
        "C3 sells 5 at 1.10 to C2 (opening)",
        "open",
        elected("C1"),
        "C1 buys 10 at 1.20 from MM1",
        "C1 cancelled: NO_LIQUIDITY",
    ]


def test_nothing_is_elected_in_a_halt_and_only_the_price_at_the_reopening_counts(market):
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.order("C1", "buy 1 at market stop 1.10")
    market.phase("halt")
    assert market.order("C2", "buy 1 at 0.95 stop 1.00") == ["C2 accepted"]
    assert market.order("C3", "buy 1 at market ioc stop 1.10") == ["C3 accepted"]
    assert market.order("F1", "buy 1 at 1.15") == ["F1 accepted"]
    market.cancel("F1")
    assert market.phase("open") == ["opening", "open", elected("C2")]


def test_a_waiting_stop_ends_as_any_order_does(market):
    for owner in ("C1", "C2", "CAREFUL", "C3"):
        market.order(owner, "buy 1 at market stop 1.10")
    market.order("C4", "buy 1 at market gtd stop 1.10 until 15:00:01")
    market.order("F1", "buy 1 at market ioc stop 1.10")
    market.order("F2", "buy 1 at market gtc stop 1.10")
    assert market.cancel("C1") == ["C1 cancelled"]
    assert market.mass_cancel("C2", series=CALL) == [
        "mass cancel of 1",
        "C2 cancelled: MASS_CANCEL",
    ]
    assert market.disconnect("CAREFUL") == ["CAREFUL cancelled: DISCONNECTED"]
    assert market.wait(1_000) == ["C4 expired: ORDER_EXPIRED"]
    assert market.phase("close") == [
        "closed",
        "C3 expired: MARKET_CLOSED",
        "F1 expired: MARKET_CLOSED",
    ]
    market.phase("open")
    assert market.quote("MM1", "1.10 x 1.20 (10)") == [
        "MM1 quoted",
        "open",
        elected("F2"),
        "F2 buys 1 at 1.20 from MM1",
    ]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("at market stop 1.12", "INVALID_INCREMENT"),
        ("at market stop -1.10", "INVALID_PRICE"),
        ("at 1.20 iso stop 1.10", "UNSUPPORTED"),
        ("at 1.20 opening stop 1.10", "UNSUPPORTED"),
    ],
)
def test_a_stop_that_could_not_be_obeyed_is_rejected(market, text, code):
    assert market.order("C1", f"buy 1 {text}") == [f"C1 rejected: {code}"]
