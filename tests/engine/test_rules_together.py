from strikeline_engine.commands import Restart
from strikeline_engine.reference.rulebook import Participant
from tests.engine.harness import CALL, CALL2, JANUARY, Venue, one_series


def exposed(**settings):
    venue = one_series(**settings)
    venue.away("1.00 x 1.20 (100)")
    venue.order("C1", "buy 10 at 1.30")
    return venue


def test_a_trip_on_an_opening_trade_takes_the_quote_that_the_next_series_needed():
    venue = Venue(start_open=False, contracts=[(JANUARY, 500_000, True), (JANUARY, 550_000, True)])
    venue.risk("MM1")
    venue.mass_quote("MM1", (CALL2, "1.00 x 1.20 (10)"), (CALL, "1.00 x 1.20 (10)"))
    venue.order("C2", "buy 10 at 1.20", CALL2)
    venue.order("C1", "buy 10 at 1.20", CALL)
    assert venue.phase("open") == [
        "opening",
        "opening",
        "C1 buys 10 at 1.20 from MM1 (opening)",
        "open",
        "MM1 trips at 100% and loses 2 quoted: RISK_MONITOR",
    ]
    assert venue.book(CALL2).status == "opening"


def test_a_trip_on_an_opening_trade_drops_the_side_that_was_held_out():
    venue = one_series(start_open=False)
    venue.risk("MM1")
    venue.quote("MM1", "0.95 x 1.20 (10)")
    venue.away("1.15 x 1.25 (100)")
    venue.order("F1", "buy 15 at 1.25")
    venue.phase("open")
    assert venue.wait(1_000) == [
        "F1 buys 10 at 1.25 from MM1 (opening)",
        "open",
        "MM1 trips at 100% and loses 1 quoted: RISK_MONITOR",
        "F1 cancelled: LOCKS_AWAY",
    ]
    assert venue.top() == "- x -"


def test_a_trip_on_an_exposure_trade_drops_the_makers_response_to_the_next():
    venue = exposed()
    venue.risk("MM1")
    venue.order("C2", "buy 10 at 1.30")
    venue.respond("MM1", "- x 1.20 (10)", exposure=2)
    assert venue.quote("MM1", "0.95 x 1.20 (10)") == [
        "MM1 quoted",
        "exposure 1 ends: home-at-nbbo",
        "C1 buys 10 at 1.20 from MM1 (exposure)",
        "MM1 trips at 100% and loses 1 quoted: RISK_MONITOR",
        "MM1 response to 2 expired: RISK_MONITOR",
    ]


def test_responses_and_the_primarys_match_do_not_count_toward_a_trip():
    venue = exposed(primary="MM1", primary_matches_up_to=10)
    venue.risk("MM1")
    venue.respond("MM1", "- x 1.20 (5)")
    assert venue.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 5 at 1.20 from MM1 (exposure)",
        "C1 buys 5 at 1.20 from MM1 (primary)",
    ]


def test_an_exposed_order_blocks_a_qcc_at_its_exposure_price_alone():
    venue = exposed()
    assert venue.cross(1_000, "1.20", "F1") == [
        "F1 rejected: QCC_CUSTOMER_AT_PRICE",
        "F1.2 rejected: QCC_CUSTOMER_AT_PRICE",
        "cross recorded: QCC_CUSTOMER_AT_PRICE",
    ]
    assert venue.cross(1_000, "1.15", "F2") == [
        "F2 accepted",
        "F2.2 accepted",
        "F2 buys 1000 at 1.15 from F2.2 (qcc)",
        "cross recorded",
    ]
    assert venue.wait(1_000) == ["exposure 1 ends: timer", "C1 buys 10 at 1.20 from AWAY (routed)"]


def test_an_away_market_that_crosses_during_an_imbalance_starts_it_afresh():
    venue = one_series(start_open=False)
    venue.quote("MM1", "1.00 x 1.20 (10)")
    venue.away("1.05 x 1.25 (100)")
    venue.order("C1", "buy 50 at market")
    venue.phase("open")
    venue.wait(2_999)
    assert venue.away("1.30 x 1.50 (10)", "OTHER") == ["delayed"]
    assert venue.wait(10_000) == []
    assert venue.away("- x -", "OTHER") == ["round 1: 40 to buy at 1.25, range 0.95 to 1.30"]


def test_two_exposures_keep_their_own_responses_and_deadlines():
    venue = exposed()
    venue.wait(400)
    assert venue.order("C2", "buy 5 at 1.30") == ["C2 accepted", "exposure 2: buy 5 at 1.20"]
    venue.respond("MM1", "- x 1.15 (5)", exposure=2)
    assert venue.wait(600) == ["exposure 1 ends: timer", "C1 buys 10 at 1.20 from AWAY (routed)"]
    assert venue.wait(400) == ["exposure 2 ends: timer", "C2 buys 5 at 1.15 from MM1 (exposure)"]


def test_an_unrelated_order_serves_the_oldest_exposure_first():
    venue = exposed()
    venue.order("C2", "buy 10 at 1.30")
    venue.order("C3", "buy 10 at 1.30")
    assert venue.order("F1", "sell 14 at 1.20") == [
        "F1 accepted",
        "exposure 1 ends: unrelated-order F1",
        "C1 buys 10 at 1.20 from F1 (exposure)",
        "exposure 2 ends: unrelated-order F1",
        "C2 buys 4 at 1.20 from F1 (exposure)",
        "C2 buys 6 at 1.20 from AWAY (routed)",
    ]


def test_routing_one_exposure_can_bring_home_to_the_nbbo_for_the_next():
    venue = exposed()
    venue.away("1.00 x 1.20 (10)")
    venue.quote("MM1", "1.00 x 1.25 (10)")
    venue.wait(400)
    venue.order("C2", "buy 5 at 1.30")
    assert venue.wait(600) == [
        "exposure 1 ends: timer",
        "C1 buys 10 at 1.20 from AWAY (routed)",
        "exposure 2 ends: home-at-nbbo",
        "C2 buys 5 at 1.25 from MM1 (exposure)",
    ]


def test_an_order_exposed_before_a_halt_is_not_exposed_again_after_it():
    venue = one_series()
    venue.away("1.00 x 1.20 (100)")
    venue.quote("MM1", "1.00 x 1.25 (10)")
    venue.order("C1", "buy 10 at 1.20")
    venue.phase("halt")
    assert venue.phase("open") == ["opening", "open", "C1 buys 10 at 1.20 from AWAY (routed)"]


def test_a_maker_that_disconnects_takes_its_response_with_it():
    venue = exposed()
    venue.respond("MM1", "- x 1.15 (10)")
    assert venue.disconnect("MM1") == ["MM1 response to 1 expired: DISCONNECTED"]
    assert venue.wait(1_000) == ["exposure 1 ends: timer", "C1 buys 10 at 1.20 from AWAY (routed)"]


def test_a_restart_disconnects_everyone_before_the_deadlines_that_passed():
    venue = exposed(participants=[Participant("C2", cancel_on_disconnect=True)])
    venue.order("C2", "buy 5 at 0.95")
    venue.quote("MM1", "1.00 x 1.30 (10)")
    venue.respond("MM1", "- x 1.15 (10)")
    venue.restore()
    venue.time += 60_000_000
    assert venue.send(Restart()) == [
        "MM1 loses 1 quoted in ABC: DISCONNECTED",
        "MM1 response to 1 expired: DISCONNECTED",
        "C2 cancelled: DISCONNECTED",
        "exposure 1 ends: timer",
        "C1 buys 10 at 1.20 from AWAY (routed)",
    ]
    assert {event.time for event in venue.events} == {venue.time}


def test_a_restart_during_an_imbalance_opens_nothing_on_stale_quotes():
    venue = one_series(start_open=False)
    venue.quote("MM1", "1.00 x 1.20 (10)")
    venue.order("C1", "buy 50 at market")
    venue.phase("open")
    venue.time += 60_000_000
    assert venue.send(Restart()) == ["MM1 loses 1 quoted in ABC: DISCONNECTED", "opening"]
