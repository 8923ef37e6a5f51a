"""The risk monitor's offsets in contracts, its other counts, and re-entry after a trip."""

import pytest

from tests.rules.scenes import exposed_at_its_limit, trips
from tests.rules.settings import CALL, CALL2, HOUR_MS, OTHER_CLASS, PUT

QUOTE = "1.00 x 1.20 (10)"
REFUSED = ["MM1 quote refused: REENTRY_REQUIRED"]
long_and_short = pytest.mark.parametrize("sign", [1, -1])


def uneven(market, sign, bought):
    """As `trips`, with 100 on the side that `sign` trades and 10 on the other."""
    return trips(market, sign * bought, size=100 if bought > 0 else 10)


def tripped(market, **settings):
    market.configure(participants={"MM1": {"risk": {"percentage": 100, "reentry": True}}})
    market.configure(**settings)
    assert trips(market, 100) == 100
    return market


def test_a_flat_maker_does_not_trip(market):
    market.risk("MM1")
    for _ in range(3):
        market.quote("MM1", "1.00 (100) x 1.20 (10)")
        assert len(market.order("C1", "sell 5 at 1.00") + market.order("C2", "buy 5 at 1.20")) == 4
    assert [trips(market, 99), trips(market, 1)] == [None, 100]


@long_and_short
def test_a_small_opposite_side_takes_back_only_its_contracts(market, sign):
    market.risk("MM1")
    assert [uneven(market, sign, fill) for fill in (90, -9, 90)] == [None, None, 171]


@long_and_short
def test_only_the_excess_counts_and_against_its_own_sides_size(market, sign):
    market.risk("MM1")
    assert [uneven(market, sign, fill) for fill in (4, -10, -3, -1)] == [None, None, None, 100]


@long_and_short
def test_the_oldest_fill_is_offset_first(market, sign):
    market.risk("MM1")
    fills = [(5, 10), (5, 100), (-5, 100), (94, 100), (1, 100)]
    assert [trips(market, sign * fill, size=size) for fill, size in fills] == [None] * 4 + [100]


def test_contracts_offset_only_within_a_series(market):
    market.risk("MM1")
    assert [trips(market, 10), trips(market, -10, CALL2, 10)] == [None, None]
    assert trips(market, -1, CALL2, 10) == 100


@pytest.mark.parametrize("rolling", [False, True])
def test_a_fill_outside_the_window_offsets_nothing(market, rolling):
    market.risk("MM1", window_ms=1_000, rolling=rolling)
    trips(market, 60)
    market.wait(1_000)
    assert trips(market, -10, size=10) == 100


@long_and_short
def test_contracts_count_again_when_what_offset_them_leaves_a_rolling_window(market, sign):
    market.risk("MM1", window_ms=1_000, rolling=True)
    trips(market, sign * 60)
    market.wait(500)
    trips(market, sign * -60)
    market.wait(500)
    assert [trips(market, sign * -39), trips(market, sign * -1)] == [None, 100]


@pytest.mark.parametrize("rolling", [False, True])
def test_offsets_and_counts_outlast_a_kill(market, rolling):
    market.configure(durable=True)
    market.risk("MM1", rolling=rolling, volume=1_000)
    assert [uneven(market, 1, fill) for fill in (90, -9)] == [None, None]
    market.restart(after_ms=1_000)
    assert [uneven(market, 1, fill) for fill in (-1, 19, 1)] == [None, None, 100]


@long_and_short
@pytest.mark.parametrize(("count", "reached"), [("volume", 50), ("delta", 50)])
@pytest.mark.parametrize("spare", [0, 1])
def test_buying_30_calls_and_selling_20_puts(market, sign, count, reached, spare):
    market.risk("MM1", None, **{count: reached + spare})
    assert trips(market, sign * 30) is None
    assert trips(market, sign * -20, PUT) == (None if spare else 50)


@long_and_short
def test_vega_nets_what_is_bought_and_sold_in_calls_and_puts_alike(market, sign):
    market.risk("MM1", None, vega=31)
    fills = [(30, CALL), (-20, PUT), (20, PUT), (1, PUT)]
    assert [trips(market, sign * fill, at) for fill, at in fills] == [None, None, None, 31]


@long_and_short
def test_calls_and_puts_bought_together_have_no_delta(market, sign):
    market.risk("MM1", None, delta=31)
    fills = [(30, CALL), (30, PUT), (30, CALL2), (1, CALL)]
    assert [trips(market, sign * fill, at) for fill, at in fills] == [None, None, None, 91]


def test_volume_counts_fills_that_offset_and_restarts_at_a_trip(market):
    market.risk("MM1", volume=40)
    assert [trips(market, 20), trips(market, -20)] == [None, 0]
    market.check_fix("MM1", "150=F", "35=b|297=6|311=ABC|58=RISK_MONITOR: *")
    assert trips(market, 39) is None


@pytest.mark.parametrize("rolling", [False, True])
@pytest.mark.parametrize("count", ["volume", "delta", "vega"])
def test_each_count_keeps_to_the_window(market, count, rolling):
    market.quote("MM1", QUOTE, risk={count: 50, "window_ms": 1_000, "rolling": rolling})
    trips(market, 30)
    market.wait(1_000)
    assert [trips(market, 49), trips(market, 1)] == [None, 50]


@pytest.mark.parametrize("count", ["volume", "delta", "vega"])
def test_a_count_that_is_left_out_stays_and_zero_turns_it_off(market, count):
    market.configure(participants={"MM1": {"risk": {count: 5}}})
    market.mass_quote("MM1", {CALL: QUOTE}, risk={"percentage": 100})
    assert trips(market, 5) == 5
    market.mass_quote("MM1", {CALL: QUOTE}, risk={count: 0})
    assert [trips(market, 99), trips(market, 1)] == [None, 100]


@pytest.mark.parametrize("count", ["volume", "delta", "vega"])
@pytest.mark.parametrize("value", [-1, 1_000_000_001])
def test_a_count_out_of_range_refuses_the_quote(market, count, value):
    lines = market.quote("MM1", QUOTE, risk={"percentage": 100, count: value})
    assert (lines, market.book()) == (["MM1 quote refused: INVALID_RISK_SETTING"], "- x -")


def test_quotes_are_refused_after_a_trip_until_one_asks_to_reenter(market):
    assert tripped(market).quote("MM1", QUOTE) == REFUSED
    market.check_fix("MM1", "35=AI|117=Q2|297=5")
    assert market.quote("MM1", QUOTE, PUT, risk={"reenter": False}) == REFUSED
    assert market.quote("MM1", QUOTE, PUT, risk={"reenter": True}) == ["MM1 quoted"]
    assert market.quote("MM1", QUOTE) == ["MM1 quoted"]
    assert trips(market, 100) == 100
    assert market.quote("MM1", QUOTE) == REFUSED


def test_a_quote_that_is_refused_meanwhile_leaves_the_limit_as_it_was(market):
    assert tripped(market).quote("MM1", QUOTE, risk={"percentage": 200}) == REFUSED
    market.reenter("MM1")
    assert trips(market, 100) == 100
    market.quote("MM1", QUOTE, risk={"percentage": 150, "reenter": True})
    assert [trips(market, 100), trips(market, 50)] == [None, 150]


def test_the_route_lets_it_reenter_one_class(market):
    assert tripped(market).reenter("MM1", "XYZ") == []
    assert market.quote("MM1", QUOTE) == REFUSED
    assert market.reenter("MM1") == []
    assert market.quote("MM1", QUOTE) == ["MM1 quoted"]


def test_only_a_maker_in_a_listed_class_can_reenter(market):
    assert market.reenter("C1") == ["refused: NOT_AUTHORIZED"]
    assert market.reenter("MM1", "NONE") == ["refused: UNKNOWN_CLASS"]


def test_a_mass_quote_is_refused_in_that_class_alone(market):
    lines = tripped(market).mass_quote("MM1", {CALL: QUOTE, OTHER_CLASS: QUOTE})
    assert lines == ["MM1 quoted, but REENTRY_REQUIRED"]
    market.check_fix("MM1", "35=b|297=0|295=1|299=E0|368=3")
    assert (market.top(), market.top(OTHER_CLASS)) == ("- x -", "1.00 (10) x 1.20 (10)")


def test_asking_counts_only_in_a_class_where_the_quote_has_a_good_entry(market):
    quotes = {CALL: "1.20 x 1.00 (10)", OTHER_CLASS: QUOTE}
    lines = tripped(market).mass_quote("MM1", quotes, risk={"reenter": True})
    assert lines == ["MM1 quoted, but CROSSED_QUOTE"]
    assert market.quote("MM1", QUOTE) == REFUSED


def test_a_mass_quote_that_asks_to_reenter_cannot_undo_its_own_trip(market):
    tripped(market).order("C2", "sell 10 at 1.00")
    assert market.mass_quote("MM1", {CALL: QUOTE, PUT: QUOTE}, risk={"reenter": True}) == [
        "MM1 quoted, but RISK_MONITOR",
        "MM1 buys 10 at 1.00 from C2",
        "MM1 trips at 100% and loses 1 quoted: RISK_MONITOR",
    ]
    assert market.quote("MM1", QUOTE) == REFUSED


def test_orders_and_responses_are_taken_meanwhile(market):
    tripped(market).away("1.00 x 1.20 (100)")
    market.order("C2", "buy 10 at 1.20")
    assert market.respond("MM1", "- x 1.15 (10)") == ["MM1 response taken"]
    assert market.order("MM1", "buy 1 at 0.90") == ["MM1 accepted"]


def test_the_wait_outlasts_a_new_day_and_a_kill(market):
    tripped(market, schedule={}, durable=True).wait(24 * HOUR_MS)
    assert market.quote("MM1", QUOTE) == REFUSED
    market.restart(after_ms=1_000)
    assert market.quote("MM1", QUOTE) == REFUSED
    market.reenter("MM1")
    market.restart(after_ms=1_000)
    assert market.quote("MM1", QUOTE) == ["MM1 quoted", "open"]


@pytest.mark.parametrize("change", [{"percentage": None}, {"reentry": False}])
def test_turning_the_monitor_or_reentry_off_ends_the_wait(market, change):
    tripped(market).risk("MM1", **change)
    market.risk("MM1", reentry=True)
    assert market.quote("MM1", QUOTE) == ["MM1 quoted"]


def test_a_monitor_that_is_turned_on_again_has_the_reentry_of_the_settings(market):
    market.configure(participants={"MM1": {"risk": {"volume": 10, "reentry": True}}})
    market.quote("MM1", QUOTE, risk={"volume": 0})
    market.quote("MM1", QUOTE, risk={"volume": 10})
    assert trips(market, 10) == 10
    assert market.quote("MM1", QUOTE) == REFUSED


def test_turning_reentry_off_in_the_settings_ends_the_wait(market):
    tripped(market, durable=True)
    market.restart(after_ms=1_000, participants={"MM1": {"risk": {"percentage": 100}}})
    assert market.quote("MM1", QUOTE) == ["MM1 quoted"]


def test_a_quote_that_trips_on_one_exposure_goes_no_further(market):
    exposed_at_its_limit(market).risk("MM2", volume=10)
    market.order("C2", "buy 10 at 1.20")
    assert market.quote("MM2", "- x 1.00 (40)") == [
        "MM2 quoted",
        "exposure 1 ends: unrelated-order MM2",
        "C1 buys 10 at 1.00 from MM2 (exposure)",
        "MM2 trips at 25% and loses 1 quoted: RISK_MONITOR",
    ]
    assert (market.book(), len(market.exposures())) == ("1.00 (10) x -", 1)


def test_a_bid_that_trips_on_an_exposure_takes_its_own_offer_with_it(market):
    market.away("1.00 x 1.20 (100)")
    market.order("C1", "sell 10 at 1.00")
    market.risk("MM1")
    assert market.quote("MM1", "1.20 x 1.40 (10)")[-1].startswith("MM1 trips at 100%")
    assert market.book() == "- x -"


def test_a_trip_waits_for_an_fok_that_passes_through_an_exposure(market):
    market.risk("MM2")
    market.quote("MM2", "1.25 (5) x -")
    assert exposed_at_its_limit(market).order("F1", "sell 20 at 1.00 fok")[1:] == [
        "F1 sells 5 at 1.25 to MM2",
        "exposure 1 ends: unrelated-order F1",
        "C1 buys 10 at 1.20 from F1 (exposure)",
        "F1 sells 5 at 1.00 to MM1",
        "MM2 trips at 100% and loses 0 quoted: RISK_MONITOR",
    ]


def test_turning_off_the_last_limit_turns_the_monitor_off(market):
    market.risk("MM1", None, volume=5)
    lines = market.quote("MM1", QUOTE, risk={"volume": 0})
    assert lines == ["MM1 quoted"]
    assert market.order("C1", "sell 5 at 1.00") == ["C1 accepted", "C1 sells 5 at 1.00 to MM1"]
