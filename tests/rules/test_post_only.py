"""A post-only order rests, or is cancelled."""

from tests.rules.mirror import both_sides
from tests.rules.scenes import cross_away, fade
from tests.rules.scenes import exposed_at_its_limit as exposed


def cancelled(name):
    return [f"{name} accepted", f"{name} cancelled: POST_ONLY"]


@both_sides
def test_it_is_cancelled_if_it_would_trade_and_otherwise_rests_like_any_order(market):
    market.quote("MM1", "1.00 x 1.20 (1)")
    assert market.order("C1", "buy 5 at 1.20 post-only") == cancelled("C1")
    market.check_fix("C1", "150=0|18=6", "150=4|18=6|14=0")
    market.check_feed()
    assert market.order("C2", "buy 5 at 1.15 gtc post-only") == ["C2 accepted"]
    assert market.order("F1", "sell 2 at 1.10")[1:] == ["F1 sells 2 at 1.15 to C2"]
    market.check_fix("C2", "150=F|851=1")


@both_sides
def test_it_may_not_lock_or_cross_the_abbo_unless_that_is_crossed(market):
    market.away("1.00 x 1.20 (100)")
    assert market.order("C1", "buy 5 at 1.20 post-only") == cancelled("C1")
    assert market.order("F1", "buy 5 at 1.25 post-only") == cancelled("F1")
    market.away("1.25 x 1.45 (10)", "OTHER")
    assert market.order("C2", "buy 5 at 1.25 post-only") == ["C2 accepted"]


@both_sides
def test_one_that_would_meet_an_exposure_leaves_it_running(market):
    market.quote("MM1", "1.00 (10) x -")
    market.away("1.00 x 1.20 (100)")
    market.order("C1", "buy 10 at 1.20")
    assert market.order("F1", "sell 5 at 1.20 post-only") == cancelled("F1")
    assert market.order("F2", "sell 5 at 1.25 post-only") == ["F2 accepted"]
    assert market.records("early-endings", "participant") == []


def test_it_may_join_but_not_reach_an_exposed_order_that_is_no_longer_marketable(market):
    assert fade(exposed(market)).order("F1", "sell 5 at 1.20 post-only") == cancelled("F1")
    assert market.order("C2", "buy 5 at 1.20 post-only") == [
        "C2 accepted",
        "exposure 1 ends: unrelated-order C2",
    ]
    assert market.order("F2", "sell 1 at 1.20")[1:] == ["F2 sells 1 at 1.20 to C1"]


def test_at_any_price_it_would_meet_an_exposed_market_order_that_has_nothing_to_buy(market):
    assert exposed(market, "buy 10 at market").order("F1", "sell 5 at 1.30 post-only") == [
        "F1 accepted"
    ]
    market.cancel("F1")
    market.away("1.00 (100) x -")
    assert market.order("F2", "sell 5 at 1.30 post-only") == cancelled("F2")


def test_under_a_crossed_abbo_it_still_may_not_reach_an_exposed_order(market):
    assert cross_away(exposed(market)).order("F1", "sell 5 at 1.20 post-only") == cancelled("F1")
    assert len(market.exposures()) == 1


def test_it_needs_a_limit_a_time_in_force_that_may_rest_and_an_open_series(market):
    assert market.order("C4", "buy 5 at market post-only") == ["C4 rejected: INVALID_PRICE"]
    for text in ("ioc", "fok", "iso"):
        lines = market.order("C1", f"buy 5 at 1.00 {text} post-only", name="C1")
        assert lines == ["C1 rejected: UNSUPPORTED"]
    market.phase("halt")
    assert market.order("C2", "buy 5 at 1.00 post-only") == ["C2 rejected: SERIES_NOT_OPEN"]
    assert market.order("C3", "buy 5 at 1.00 opening post-only") == ["C3 rejected: UNSUPPORTED"]


def test_it_is_cancelled_before_self_trade_prevention_acts(market):
    market.order("GUARDED", "sell 5 at 1.20")
    assert market.order("GUARDED", "buy 5 at 1.20 post-only") == cancelled("GUARDED.2")
    assert market.book() == "- x 1.20 (5)"


def test_a_stop_limit_is_judged_at_election(market):
    market.order("F1", "sell 5 at 1.20")
    assert market.order("C1", "buy 5 at 1.20 stop 1.10 post-only") == ["C1 accepted"]
    assert market.order("F2", "buy 1 at 1.10")[1:] == [
        "C1 elected: STOP_ELECTED",
        "C1 cancelled: POST_ONLY",
    ]


def test_one_that_rests_through_a_halt_takes_part_in_the_reopening(market):
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.order("C1", "buy 5 at 1.10 post-only")
    market.phase("halt")
    assert market.replace("C1", "buy 4 at 1.10") == ["replace of C1 refused: SERIES_NOT_OPEN"]
    market.order("F1", "sell 5 at 1.10")
    assert market.phase("open") == ["opening", "F1 sells 5 at 1.10 to C1 (opening)", "open"]


def test_a_reopening_does_not_expose_or_route_it(market):
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.order("C1", "buy 5 at 1.15 post-only")
    market.phase("halt")
    market.away("1.00 x 1.10 (100)")
    market.phase("open")
    market.wait(5_000)
    assert ": cancelled, 0 filled" in market.order_status("C1", "C1")
