"""Exposure (ISE Rule 803): what ends one before its time."""

import pytest

from tests.rules.scenes import exposed


def test_a_home_quote_at_the_nbbo_ends_it_and_shares_with_the_responses(market):
    exposed(market)
    market.respond("MM1", "- x 1.20 (25)")
    assert market.quote("MM2", "1.00 x 1.25 (75)") == ["MM2 quoted"]
    assert market.quote("MM2", "1.00 x 1.20 (75)") == [
        "MM2 quoted",
        "exposure 1 ends: home-at-nbbo",
        "C1 buys 13 at 1.20 from MM1 (exposure)",
        "C1 buys 37 at 1.20 from MM2 (exposure)",
        "MM1 response to 1 expired: EXPOSURE_ENDED",
    ]


def test_a_home_quote_trades_behind_a_better_response_and_is_not_recorded(market):
    exposed(market)
    market.respond("MM1", "- x 1.15 (10)")
    assert market.quote("MM2", "1.00 x 1.20 (100)") == [
        "MM2 quoted",
        "exposure 1 ends: home-at-nbbo",
        "C1 buys 10 at 1.15 from MM1 (exposure)",
        "C1 buys 40 at 1.20 from MM2 (exposure)",
    ]
    assert market.book() == "1.00 (200) x 1.20 (60), 1.30 (100)"
    assert market.records("early-endings", "participant") == []


def test_the_away_price_fading_to_home_ends_it(market):
    exposed(market)
    market.respond("MM1", "- x 1.25 (20)")
    assert market.away("1.05 x 1.25 (100)") == []
    assert market.away("1.05 x 1.30 (100)") == [
        "exposure 1 ends: home-at-nbbo",
        "C1 buys 20 at 1.25 from MM1 (exposure)",
        "C1 buys 30 at 1.30 from MM4 (exposure)",
    ]


def test_an_unrelated_order_ends_it_trades_at_the_nbbo_and_is_recorded(market):
    exposed(market)
    market.respond("MM1", "- x 1.15 (10)")
    market.respond("MM2", "- x 1.20 (50)")
    market.wait(300)
    assert market.order("C2", "sell 45 at 1.20") == [
        "C2 accepted",
        "exposure 1 ends: unrelated-order C2",
        "C1 buys 10 at 1.15 from MM1 (exposure)",
        "C1 buys 40 at 1.20 from C2 (exposure)",
        "MM2 response to 1 expired: EXPOSURE_ENDED",
    ]
    [order_id] = market.records("trades", "sell_order_id")[-1]
    columns = ("participant", "order_id", "exposure_id", "after_ms")
    assert market.records("early-endings", *columns) == [("C2", order_id, "1", 300)]
    assert market.top() == "1.00 (100) x 1.20 (5)"


@pytest.mark.parametrize("limit", ["1.05", "market"])
def test_an_unrelated_order_ranks_with_the_best_response_that_its_limit_allows(market, limit):
    exposed(market)
    market.respond("MM1", "- x 1.15 (10)")
    market.respond("MM2", "- x 1.20 (50)")
    assert market.order("C2", f"sell 30 at {limit}") == [
        "C2 accepted",
        "exposure 1 ends: unrelated-order C2",
        "C1 buys 30 at 1.15 from C2 (exposure)",
        "C1 buys 10 at 1.15 from MM1 (exposure)",
        "C1 buys 10 at 1.20 from MM2 (exposure)",
        "MM2 response to 1 expired: EXPOSURE_ENDED",
    ]


def test_the_rest_of_an_unrelated_order_is_handled_as_usual(market):
    assert exposed(market).order("F1", "sell 70 at 1.15") == [
        "F1 accepted",
        "exposure 1 ends: unrelated-order F1",
        "C1 buys 50 at 1.20 from F1 (exposure)",
    ]
    assert market.book() == "1.00 (100) x 1.15 (20), 1.30 (100)"


@pytest.mark.parametrize(
    ("order", "rest"),
    [
        ("sell 10 at 1.25", []),
        ("buy 10 at 1.15", []),
        ("sell 10 at 1.25 ioc", ["F1 cancelled: IOC_UNFILLED"]),
        ("sell 51 at 1.20 fok", ["F1 cancelled: FOK_UNFILLED"]),
    ],
)
def test_an_order_that_could_not_trade_with_it_at_the_nbbo_does_not_end_it(market, order, rest):
    assert exposed(market).order("F1", order) == ["F1 accepted", *rest]
    assert market.exposures() == ["buy 50 at 1.20 until 15:00:01.000"]
    assert market.records("early-endings", "participant") == []


def test_an_unrelated_fok_ends_it_only_if_its_share_would_fill_it(market):
    exposed(market)
    market.respond("MM1", "- x 1.15 (10)")
    assert market.order("F1", "sell 41 at 1.20 fok") == [
        "F1 accepted",
        "F1 cancelled: FOK_UNFILLED",
    ]
    assert market.order("F2", "sell 40 at 1.20 fok") == [
        "F2 accepted",
        "exposure 1 ends: unrelated-order F2",
        "C1 buys 10 at 1.15 from MM1 (exposure)",
        "C1 buys 40 at 1.20 from F2 (exposure)",
    ]


@pytest.mark.parametrize("bid", ["1.20", "1.25"])
def test_it_stays_behind_an_older_customer_whatever_its_own_limit(market, bid):
    market.order("C2", f"buy 50 at {bid}")
    market.away("1.05 x 1.20 (100)")
    market.order("C1", "buy 50 at 1.30")
    assert market.order("F1", "sell 50 at 1.20") == ["F1 accepted", f"F1 sells 50 at {bid} to C2"]


def test_a_cancel_ends_it(market):
    exposed(market)
    market.respond("MM1", "- x 1.20 (50)")
    assert market.cancel("C1") == [
        "exposure 1 ends: cancelled",
        "MM1 response to 1 expired: EXPOSURE_ENDED",
        "C1 cancelled",
    ]
    market.check_fix("C1", "150=4|41=C1|14=0|151=0")
    assert market.wait(1_000) == []


def test_a_replace_ends_it_and_the_order_is_handled_anew(market):
    exposed(market)
    market.respond("MM1", "- x 1.15 (10)")
    market.wait(600)
    assert market.replace("C1", "buy 40 at 1.30") == [
        "exposure 1 ends: replaced",
        "MM1 response to 1 expired: EXPOSURE_ENDED",
        "C1.2 replaces C1, 40 open",
        "exposure 2: buy 40 at 1.20",
    ]
    market.check_fix("MM1", "131=1|297=7", "35=R|131=2|38=40|44=1.20")
    assert market.wait(1_000, ticks=-1) == []
    lines = market.wait(ticks=1)
    assert lines == ["exposure 2 ends: timer", "C1.2 buys 40 at 1.20 from AWAY (routed)"]


def test_a_replace_to_a_price_not_marketable_rests(market):
    lines = exposed(market).replace("C1", "buy 50 at 1.15")
    assert lines == ["exposure 1 ends: replaced", "C1.2 replaces C1, 50 open"]
    assert (market.exposures(), market.book()) == ([], "1.15 (50), 1.00 (100) x 1.30 (100)")


def test_a_halt_ends_it_with_no_trade_and_the_order_waits_on_the_book(market):
    exposed(market)
    market.respond("MM1", "- x 1.20 (50)")
    assert market.phase("halt") == [
        "exposure 1 ends: halted",
        "MM1 response to 1 expired: EXPOSURE_ENDED",
        "halted",
    ]
    assert (market.wait(1_000), market.top()) == ([], "1.30 (50) x 1.30 (100)")


@pytest.mark.parametrize(
    ("time_in_force", "rest", "book"),
    [("day", ["C1 expired: MARKET_CLOSED"], "- x -"), ("gtc", [], "1.30 (50) x -")],
)
def test_the_close_ends_it_with_no_trade(market, time_in_force, rest, book):
    exposed(market, f"buy 50 at 1.30 {time_in_force}")
    market.respond("MM1", "- x 1.15 (10)")
    assert market.phase("close") == [
        "exposure 1 ends: closed",
        "MM1 response to 1 expired: EXPOSURE_ENDED",
        "closed",
        "MM4 loses 1 quoted in ABC: MARKET_CLOSED",
        *rest,
    ]
    assert (market.wait(1_000), market.book()) == ([], book)
