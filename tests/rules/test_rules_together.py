"""Where one rule meets another, or a restart."""

from tests.rules.scenes import last_round_ends, preopen
from tests.rules.settings import CALL, CALL2, PUT


def exposed(market, **settings):
    """C1's buy of 10 is exposed at 1.20, with nothing on the home book."""
    market.configure(**settings)
    market.away("1.00 x 1.20 (100)")
    market.order("C1", "buy 10 at 1.30")


def test_a_trip_on_an_opening_trade_takes_the_quote_that_the_next_series_needed(market):
    preopen(market)
    market.risk("MM1")
    market.mass_quote("MM1", dict.fromkeys([CALL2, CALL], "1.00 x 1.20 (10)"))
    market.order("C2", "buy 10 at 1.20", CALL2)
    market.order("C1", "buy 10 at 1.20", CALL)
    assert market.phase("open") == [
        "opening",
        "opening",
        "C1 buys 10 at 1.20 from MM1 (opening)",
        "open",
        "MM1 trips at 100% and loses 2 quoted: RISK_MONITOR",
    ]
    assert (market.status(CALL), market.book(CALL)) == ("open", "- x -")
    assert (market.status(CALL2), market.book(CALL2)) == ("opening", "1.20 (10) x -")


def test_a_trip_on_an_opening_trade_drops_the_side_that_was_held_out(market):
    preopen(market)
    market.risk("MM1")
    market.quote("MM1", "0.95 x 1.20 (10)")
    market.away("1.15 x 1.25 (100)")
    market.order("F1", "buy 15 at 1.25")
    market.phase("open")
    assert market.wait(1_000) == [
        "F1 buys 10 at 1.25 from MM1 (opening)",
        "open",
        "MM1 trips at 100% and loses 1 quoted: RISK_MONITOR",
        "F1 cancelled: LOCKS_AWAY",
    ]
    assert market.top() == "- x -"


def test_a_trip_drops_a_wide_quote_in_a_series_that_has_yet_to_open(market):
    preopen(market, "1.00 x 1.20 (10)")
    market.risk("MM1")
    market.quote("MM1", "1.00 x 2.00 (10)", PUT)
    market.order("C1", "buy 10 at 1.20")
    market.phase("open")
    assert market.quote("MM2", "0.90 x 1.10 (5)", PUT) == ["MM2 quoted", "open"]
    assert market.book(PUT) == "0.90 (5) x 1.10 (5)"


def test_a_trip_on_an_exposure_trade_drops_the_makers_response_to_the_next(market):
    exposed(market)
    market.risk("MM1")
    market.order("C2", "buy 10 at 1.30")
    market.respond("MM1", "- x 1.20 (10)", exposure=2)
    assert market.quote("MM1", "0.95 x 1.20 (10)") == [
        "MM1 quoted",
        "exposure 1 ends: home-at-nbbo",
        "C1 buys 10 at 1.20 from MM1 (exposure)",
        "MM1 trips at 100% and loses 1 quoted: RISK_MONITOR",
        "MM1 response to 2 expired: RISK_MONITOR",
    ]


def test_the_monitor_trips_on_a_quote_that_an_exposure_trades_with(market):
    exposed(market)
    market.risk("MM1")
    market.quote("MM1", "1.00 x 1.20 (10)", PUT)
    assert market.quote("MM1", "0.95 x 1.20 (4)") == [
        "MM1 quoted",
        "exposure 1 ends: home-at-nbbo",
        "C1 buys 4 at 1.20 from MM1 (exposure)",
        "C1 buys 6 at 1.20 from AWAY (routed)",
        "MM1 trips at 100% and loses 2 quoted: RISK_MONITOR",
    ]
    assert market.book(PUT) == "- x -"


def test_a_trip_drops_the_makers_responses(market):
    exposed(market)
    market.risk("MM1")
    market.respond("MM1", "- x 1.15 (10)")
    market.quote("MM1", "1.00 x 1.20 (10)", PUT)
    assert market.order("C2", "buy 10 at 1.20", PUT) == [
        "C2 accepted",
        "C2 buys 10 at 1.20 from MM1",
        "MM1 trips at 100% and loses 1 quoted: RISK_MONITOR",
        "MM1 response to 1 expired: RISK_MONITOR",
    ]
    assert market.wait(1_000) == ["exposure 1 ends: timer", "C1 buys 10 at 1.20 from AWAY (routed)"]


def test_responses_and_the_primarys_match_do_not_count_toward_a_trip(market):
    exposed(market, primary="MM1", primary_matches_up_to=10)
    market.risk("MM1")
    market.quote("MM1", "0.95 x 1.35 (1)")
    market.respond("MM1", "- x 1.20 (5)")
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 5 at 1.20 from MM1 (exposure)",
        "C1 buys 5 at 1.20 from MM1 (primary)",
    ]


def test_an_exposed_order_blocks_a_qcc_at_its_exposure_price_alone(market):
    exposed(market)
    assert market.cross(1_000, "1.20", "F1") == [
        "F1 rejected: QCC_CUSTOMER_AT_PRICE",
        "F1.2 rejected: QCC_CUSTOMER_AT_PRICE",
        "cross recorded: QCC_CUSTOMER_AT_PRICE",
    ]
    assert market.cross(1_000, "1.15", "F2") == [
        "F2 accepted",
        "F2.2 accepted",
        "F2 buys 1000 at 1.15 from F2.2 (qcc)",
        "cross recorded",
    ]
    assert market.wait(1_000) == ["exposure 1 ends: timer", "C1 buys 10 at 1.20 from AWAY (routed)"]


def test_an_away_market_that_crosses_during_an_imbalance_starts_it_afresh(market):
    preopen(market)
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.away("1.05 x 1.25 (100)")
    market.order("C1", "buy 50 at market")
    market.phase("open")
    market.wait(2_999)
    assert market.away("1.30 x 1.50 (10)", "OTHER") == ["delayed"]
    assert market.wait(10_000) == []
    assert market.away("- x -", "OTHER") == ["round 1: 40 to buy at 1.25, range 0.95 to 1.30"]
    market.check_feed("326=7|330=50|331=10|332=1.30|333=0.95")
    assert last_round_ends(market) == [
        "C1 buys 40 at 1.25 from AWAY (routed)",
        "C1 buys 10 at 1.25 from MM1 (opening)",
        "open",
    ]


def test_two_exposures_keep_their_own_responses_and_deadlines(market):
    exposed(market)
    market.wait(400)
    assert market.order("C2", "buy 5 at 1.30") == ["C2 accepted", "exposure 2: buy 5 at 1.20"]
    market.respond("MM1", "- x 1.15 (5)", exposure=2)
    assert market.wait(600) == ["exposure 1 ends: timer", "C1 buys 10 at 1.20 from AWAY (routed)"]
    assert market.wait(400) == ["exposure 2 ends: timer", "C2 buys 5 at 1.15 from MM1 (exposure)"]


def test_an_unrelated_order_serves_the_oldest_exposure_first(market):
    exposed(market)
    market.order("C2", "buy 10 at 1.30")
    market.order("C3", "buy 10 at 1.30")
    assert market.order("F1", "sell 14 at 1.20") == [
        "F1 accepted",
        "exposure 1 ends: unrelated-order F1",
        "C1 buys 10 at 1.20 from F1 (exposure)",
        "exposure 2 ends: unrelated-order F1",
        "C2 buys 4 at 1.20 from F1 (exposure)",
        "C2 buys 6 at 1.20 from AWAY (routed)",
    ]
    assert market.records("early-endings", "participant") == [("F1",)] * 2


def test_routing_one_exposure_can_bring_home_to_the_nbbo_for_the_next(market):
    exposed(market)
    market.away("1.00 x 1.20 (10)")
    market.quote("MM1", "1.00 x 1.25 (10)")
    market.wait(400)
    market.order("C2", "buy 5 at 1.30")
    assert market.wait(600) == [
        "exposure 1 ends: timer",
        "C1 buys 10 at 1.20 from AWAY (routed)",
        "exposure 2 ends: home-at-nbbo",
        "C2 buys 5 at 1.25 from MM1 (exposure)",
    ]


def test_an_order_exposed_before_a_halt_is_not_exposed_again_after_it(market):
    market.away("1.00 x 1.20 (100)")
    market.quote("MM1", "1.00 x 1.25 (10)")
    market.order("C1", "buy 10 at 1.20")
    market.phase("halt")
    assert market.phase("open") == ["opening", "open", "C1 buys 10 at 1.20 from AWAY (routed)"]


def test_an_order_exposed_before_a_halt_may_be_the_reopenings_imbalance(market):
    exposed(market)
    market.phase("halt")
    assert market.quote("MM1", "1.05 x 1.30 (100)") == ["MM1 quoted"]
    assert market.phase("open") == ["opening", "round 1: 10 to buy at 1.20, range 0.95 to 1.30"]
    assert last_round_ends(market) == ["C1 buys 10 at 1.20 from AWAY (routed)", "open"]


def test_a_maker_that_disconnects_takes_its_response_with_it(market):
    exposed(market)
    market.respond("MM1", "- x 1.15 (10)")
    market.respond("MM2", "- x 1.20 (4)")
    assert market.disconnect("MM1") == ["MM1 response to 1 expired: DISCONNECTED"]
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 4 at 1.20 from MM2 (exposure)",
        "C1 buys 6 at 1.20 from AWAY (routed)",
    ]


def test_a_restart_disconnects_everyone_before_the_deadlines_that_passed(market):
    exposed(market, durable=True)
    market.order("CAREFUL", "buy 5 at 0.95")
    market.quote("MM1", "1.00 x 1.30 (10)")
    market.respond("MM1", "- x 1.15 (10)")
    assert market.restart(after_ms=60_000) == [
        "MM1 loses 1 quoted in ABC: DISCONNECTED",
        "MM1 response to 1 expired: DISCONNECTED",
        "CAREFUL cancelled: DISCONNECTED",
        "exposure 1 ends: timer",
        "C1 buys 10 at 1.20 from AWAY (routed)",
    ]
    assert (market.book(), market.exposures()) == ("- x -", [])
    assert market.records("trades", "time") == [("2026-01-05T15:01:00.000Z",)]


def test_a_restart_during_an_imbalance_opens_nothing_on_stale_quotes(market):
    preopen(market, "1.00 x 1.20 (10)", durable=True)
    market.order("C1", "buy 50 at market")
    market.phase("open")
    assert market.restart(after_ms=60_000) == ["MM1 loses 1 quoted in ABC: DISCONNECTED", "opening"]
    assert (market.status(), market.book()) == ("opening", "- x -")
