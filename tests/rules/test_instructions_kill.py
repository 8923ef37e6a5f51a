"""Each order instruction holds across a kill."""

from tests.rules.scenes import exposed_at_its_limit as exposed
from tests.rules.settings import HOUR_MS


def test_an_expiry_passes_while_the_venue_is_down_or_is_still_due_afterwards(market):
    market.configure(durable=True)
    market.order("C2", "sell 5 at 1.25 gtd until 15:00:30")
    market.order("C3", "buy 5 at 0.95 gtd until 15:00:30")
    market.replace("C3", "buy 4 at 0.95 until 15:02:00")
    market.order("C4", "buy 5 at market gtd stop 1.40 through 2026-01-05")
    exposed(market, "buy 10 at 1.25 until 15:00:45")
    # The exposure was due first, but nothing may trade after its own time has passed.
    assert market.restart(after_ms=60_000) == [
        "MM1 loses 1 quoted in ABC: DISCONNECTED",
        "C2 expired: ORDER_EXPIRED",
        "exposure 1 ends: expired",
        "C1 expired: ORDER_EXPIRED",
    ]
    assert market.wait(60_000, ticks=-1) == []
    assert market.wait(ticks=1) == ["C3.2 expired: ORDER_EXPIRED"]
    assert market.restart(after_ms=14 * HOUR_MS) == ["C4 expired: ORDER_EXPIRED"]


def test_stops_keep_their_turn_and_their_terms_and_an_elected_one_stays_elected(market):
    market.configure(durable=True)
    market.order("C4", "buy 5 at 1.00 stop 1.05")
    market.order("F1", "buy 1 at 1.05")
    market.cancel("F1")
    market.order("C1", "buy 9 at 1.20 ioc all-or-none stop 1.15")
    market.order("C2", "buy 9 at 1.20 ioc minimum 6 stop 1.10")
    market.order("C3", "buy 2 at market stop 1.15")
    market.replace("C1", "buy 9 at 1.20 stop 1.10")
    market.order("F2", "sell 5 at 1.20")
    assert market.restart(after_ms=1_000) == []
    assert market.book() == "1.00 (5) x 1.20 (5)"
    assert market.order("F3", "buy 1 at 1.15")[1:] == [
        "C2 elected: STOP_ELECTED",
        "C2 cancelled: MINIMUM_UNFILLED",
        "C3 elected: STOP_ELECTED",
        "C3 buys 2 at 1.20 from F2",
        "C1.2 elected: STOP_ELECTED",
        "C1.2 cancelled: FOK_UNFILLED",
    ]


def test_a_reserve_keeps_its_display_and_its_time_and_post_only_still_holds(market):
    market.configure(durable=True)
    market.order("C1", "sell 20 at 1.20 showing 5")
    market.order("C2", "sell 20 at 1.20 showing 4")
    market.order("F1", "buy 6 at 1.20")
    market.order("C3", "buy 5 at 1.00 post-only")
    assert market.restart(after_ms=1_000) == []
    assert market.book() == "1.00 (5) x 1.20 (8)"
    assert market.replace("C3", "buy 5 at 1.20")[1:] == ["C3.2 cancelled: POST_ONLY"]
    assert market.order("F2", "buy 25 at 1.20")[1:] == [
        "F2 buys 3 at 1.20 from C2",
        "F2 buys 5 at 1.20 from C1",
        "F2 buys 16 at 1.20 from C2",
        "F2 buys 1 at 1.20 from C1",
    ]
    assert market.book() == "- x 1.20 (5)"


def test_no_stop_is_elected_after_a_close_that_the_venue_missed(fix_market):
    exposed(fix_market, "buy 10 at 1.20 gtc", schedule={}, durable=True)
    fix_market.order("F1", "buy 1 at market gtc stop 1.10")
    assert fix_market.restart(after_ms=7 * HOUR_MS) == []
