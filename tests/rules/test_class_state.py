"""A class's state against the schedule, and against series, classes and schedules added later."""

import pytest

from tests.rules.scenes import preopen
from tests.rules.settings import HOUR_MS, OTHER_CLASS

ADDED = "ABC300118C00070000"
ONE_MORE_STRIKE = {"strikes": [50, 55, 60, 65, 70]}
# In New York, where the schedule's bells are at 07:30, 09:30 and 16:00.
NINE = {"clock_start": "2026-01-05T14:00:00Z"}


def test_the_schedules_open_passes_over_a_halted_class(market):
    market.configure(venue=NINE, schedule={})
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.order("C1", "buy 5 at 1.20")
    market.phase("halt")
    assert market.wait(HOUR_MS) == []
    assert (market.status(), market.status(OTHER_CLASS)) == ("halted", "opening")
    assert market.phase("open") == ["opening", "C1 buys 5 at 1.20 from MM1 (opening)", "open"]


def test_the_schedules_close_ends_a_halt(market):
    market.configure(schedule={})
    market.phase("halt")
    assert market.wait(6 * HOUR_MS) == ["closed"]
    assert market.wait(18 * HOUR_MS) == ["preopen", "opening"]


def test_a_halt_that_began_after_the_close_outlasts_the_next_mornings_bells(market):
    market.configure(schedule={})
    market.wait(7 * HOUR_MS)
    market.phase("preopen")
    market.order("C1", "buy 5 at 1.00")
    market.phase("halt")
    assert market.wait(17 * HOUR_MS) == ["closed", "C1 expired: MARKET_CLOSED", "preopen", "halted"]
    assert (market.status(), market.status(OTHER_CLASS)) == ("halted", "opening")


@pytest.mark.parametrize(("phase", "status"), [("preopen", "preopen"), ("close", "closed")])
def test_an_operator_may_end_a_halt_without_opening(market, phase, status):
    market.phase("halt")
    assert market.phase(phase) == [status]


def test_a_halt_outlasts_a_kill_and_the_open_after_it(market):
    market.configure(venue=NINE, schedule={}, durable=True)
    market.phase("halt")
    market.restart(after_ms=1_000)
    assert market.wait(HOUR_MS) == []
    assert market.status() == "halted"


@pytest.mark.parametrize(
    ("phase", "status"),
    [("open", "open"), ("preopen", "preopen"), ("halt", "halted"), ("close", "closed")],
)
def test_a_strike_added_overnight_takes_its_classs_state(market, phase, status):
    market.configure(durable=True)
    market.phase(phase)
    market.restart(after_ms=HOUR_MS, **ONE_MORE_STRIKE)
    assert market.status(ADDED) == status


def test_a_strike_added_to_an_open_class_is_open_whatever_the_venue_started_as(market):
    preopen(market, durable=True).phase("open")
    market.restart(after_ms=HOUR_MS, **ONE_MORE_STRIKE)
    assert market.status(ADDED) == "open"


@pytest.mark.parametrize(("schedule", "status"), [(None, "open"), ({}, "closed")])
def test_an_added_class_starts_as_the_venue_does_or_as_the_schedule_stands(
    fix_market, schedule, status
):
    fix_market.configure(schedule=schedule, durable=True)
    fix_market.wait(7 * HOUR_MS)
    added = {"DEF": {"expirations": ["2030-01-18"], "strikes": [50]}}
    fix_market.restart(after_ms=1_000, classes=added)
    assert fix_market.status("DEF300118C00050000") == status


@pytest.mark.parametrize(
    ("hours", "status", "lines"),
    [(1, "open", []), (7, "closed", ["C1 expired: MARKET_CLOSED"])],
)
def test_an_added_schedule_takes_hold_at_once(fix_market, hours, status, lines):
    fix_market.configure(durable=True)
    fix_market.order("C1", "buy 5 at 1.00")
    assert fix_market.restart(after_ms=hours * HOUR_MS, schedule={}) == lines
    assert fix_market.status() == status


@pytest.mark.parametrize("phase", ["preopen", "halt", "close"])
def test_a_book_that_is_not_open_adds_nothing_to_the_nbbo(market, phase):
    market.order("C1", "buy 5 at 1.05 gtc")
    market.order("C2", "sell 5 at 1.20 gtc")
    market.away("1.00 x 1.20 (7)")
    assert market.nbbo() == "1.05 (5) x 1.20 (12)"
    market.phase(phase)
    assert (market.nbbo(), market.top()) == ("1.00 (7) x 1.20 (7)", "1.05 (5) x 1.20 (5)")
