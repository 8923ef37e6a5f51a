"""Deadlines and market time as only the engine's caller sees them."""

from datetime import UTC, datetime

import pytest

from strikeline_engine.events import ExposureEnded, ExposureStarted, Trade
from tests.engine.harness import START, Venue

# The midnight in New York that ends the January series' date.
EXPIRY = int(datetime(2030, 1, 19, 5, tzinfo=UTC).timestamp()) * 1_000_000


def exposed(**settings):
    venue = Venue(**settings)
    venue.away("1.05 x 1.20 (100)")
    venue.order("C1", "buy 50 at 1.30")
    return venue


@pytest.mark.parametrize("ms", [1_000, 250])
def test_an_exposure_is_the_next_deadline_until_it_ends(ms):
    venue = exposed(timing={"exposure_ms": ms})
    deadline = START + ms * 1000
    assert (
        venue.last(ExposureStarted).deadline_us == venue.engine.market.next_deadline_us == deadline
    )
    venue.wait(ms)
    assert venue.engine.market.next_deadline_us == EXPIRY


def test_an_opening_before_the_end_of_a_round_drops_its_deadline():
    venue = Venue(start_open=False)
    venue.quote("MM1", "1.00 x 1.20 (10)")
    venue.order("C1", "buy 50 at market")
    venue.phase("open")
    assert venue.engine.market.next_deadline_us == START + 1_000_000
    venue.order("F1", "sell 40 at 1.30")
    assert venue.engine.market.next_deadline_us == EXPIRY


def test_a_missed_deadline_fires_at_its_own_time_before_the_next_command():
    venue = exposed()
    venue.driver.time_us += 5_000_000
    assert venue.respond("MM1", "- x 1.15 (10)") == [
        "exposure 1 ends: timer",
        "C1 buys 50 at 1.20 from AWAY (routed)",
        "MM1 response refused: UNKNOWN_EXPOSURE",
    ]
    assert venue.last(Trade).time_us - START == venue.last(ExposureEnded).elapsed_us == 1_000_000


def test_an_early_ending_says_how_long_it_ran_and_how_many_responded():
    venue = exposed()
    venue.respond("MM1", "- x 1.15 (10)")
    venue.respond("MM2", "- x 1.20 (50)")
    venue.wait(300)
    venue.order("C2", "sell 45 at 1.10")
    ended = venue.last(ExposureEnded)
    assert (ended.elapsed_us, ended.responses) == (300_000, 2)


def test_everything_that_a_restart_causes_happens_at_the_restart():
    venue = exposed()
    venue.quote("MM1", "1.00 x 1.30 (10)")
    venue.respond("MM1", "- x 1.15 (10)")
    venue.restart(after_ms=60_000)
    assert {event.time_us for event in venue.events} == {START + 60_000_000}


def test_market_time_never_runs_backwards():
    venue = Venue()
    venue.wait(10)
    venue.driver.time_us -= 5_000
    venue.order("C1", "buy 1 at 1.00")
    assert venue.events[0].time_us == START + 10_000


def test_the_count_can_be_read_for_a_later_time_without_changing():
    venue = Venue()
    venue.risk("MM1", window_ms=1_000)
    venue.quote("MM1", "1.00 x 1.20 (100)")
    venue.order("C1", "sell 60 at market")
    monitor = venue.engine.market.accounts["MM1"].makers["ABC"].monitor
    assert [monitor.counts_at(START + us).percentage() for us in (1_000_000, 0)] == [0, 60]
