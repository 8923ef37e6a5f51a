"""The makers' risk monitor (Phlx Rule 1093)."""

import pytest

from tests.rules.scenes import trips
from tests.rules.settings import CALL, CALL2, CALL3, CALL4, OTHER_CLASS, PUT

TRIP_NOTICE = "35=b|297=6|296=1|311=ABC|58=RISK_MONITOR: *"
# Limits from the settings, which hold in every class.
LIMITS = {
    "MM2": {"risk": {"percentage": 100, "window_ms": 15_000}},
    "MM3": {"risk": {"percentage": 100, "window": "rolling"}},
}


def monitored(market, percentage=100, **limit):
    assert market.risk("MM1", percentage, **limit) == []


def test_fills_count_against_the_size_as_quoted_and_trip_exactly_at_the_percentage(market):
    monitored(market)
    market.quote("MM1", "1.00 x 1.20 (100)")
    assert market.order("C1", "sell 60 at 1.00") == ["C1 accepted", "C1 sells 60 at 1.00 to MM1"]
    assert market.order("C2", "sell 30 at 1.00") == ["C2 accepted", "C2 sells 30 at 1.00 to MM1"]
    assert market.order("C3", "sell 10 at 1.00") == [
        "C3 accepted",
        "C3 sells 10 at 1.00 to MM1",
        "MM1 trips at 100% and loses 1 quoted: RISK_MONITOR",
    ]
    assert market.top() == "- x -"


def test_calls_sold_offset_calls_bought(market):
    monitored(market)
    assert [trips(market, 60), trips(market, -60, CALL2), trips(market, 99)] == [None] * 3


def test_calls_that_offset_leave_the_whole_limit_to_puts(market):
    monitored(market)
    assert [trips(market, 60), trips(market, -60, CALL2)] == [None, None]
    assert [trips(market, 99, PUT), trips(market, 1, PUT)] == [None, 100]


@pytest.mark.parametrize("puts", [60, -60])
def test_puts_never_offset_calls(market, puts):
    monitored(market)
    assert [trips(market, 60), trips(market, puts, PUT)] == [None, 120]
    assert market.records("trips", "percentage", "calls", "puts") == [("120", "60", str(puts))]


def test_the_table_in_the_filing(market):
    monitored(market)
    table = [(CALL, 100, [60, -20]), (CALL2, 50, [-50, 50, -30, 50]), (CALL3, 200, [-130, 150])]
    table.append((CALL4, 150, [-60, 74, 1]))
    results = [trips(market, fill, series, size) for series, size, fills in table for fill in fills]
    assert results == [None] * 10 + [100]


@pytest.mark.parametrize("size", [10, 12])
def test_the_arithmetic_is_exact(market, size):
    monitored(market)
    # In floating point ten tenths fall short of 1, and twelve times 100 / 12 of 100.
    assert [trips(market, 1, size=size) for _ in range(size)] == [None] * (size - 1) + [100]


def test_a_percentage_may_be_fractional(market):
    monitored(market, "120.5")
    assert [trips(market, fill, size=200) for fill in (200, 40, 1)] == [None, None, 120.5]


@pytest.mark.parametrize("rolling", [False, True])
@pytest.mark.parametrize(("ticks", "result"), [(-1, 100), (0, None)])
def test_a_fill_exactly_one_window_later_is_outside_it(market, rolling, ticks, result):
    monitored(market, window_ms=1_000, rolling=rolling)
    assert trips(market, 60) is None
    market.wait(1_000, ticks)
    assert trips(market, 40) == result


@pytest.mark.parametrize(("rolling", "result"), [(False, None), (True, 100)])
def test_a_fixed_window_restarts_whole_and_a_rolling_one_fill_by_fill(market, rolling, result):
    monitored(market, window_ms=1_000, rolling=rolling)
    trips(market, 10)
    market.wait(900)
    trips(market, 60)
    market.wait(100)
    assert trips(market, 40) == result


def test_a_fixed_period_starts_with_its_first_fill(market):
    monitored(market, window_ms=1_000)
    trips(market, 10)
    market.wait(1_500)
    trips(market, 60)
    market.wait(999)
    assert trips(market, 40) == 100


def test_a_trip_removes_one_makers_quotes_in_one_class_and_nothing_else(market):
    monitored(market)
    market.mass_quote("MM1", dict.fromkeys([CALL, PUT, OTHER_CLASS], "1.00 x 1.20 (100)"))
    market.order("MM1", "buy 3 at 0.50")
    market.quote("MM2", "0.95 x 1.25 (7)")
    market.order("C1", "sell 90 at 1.00")
    market.check_fix("MM1", "32=90|151=10")
    assert market.order("C2", "sell 10 at 1.00") == [
        "C2 accepted",
        "C2 sells 10 at 1.00 to MM1",
        "MM1 trips at 100% and loses 2 quoted: RISK_MONITOR",
    ]
    assert market.book(CALL) == "0.95 (7), 0.50 (3) x 1.25 (7)"
    assert (market.book(PUT), market.book(OTHER_CLASS)) == ("- x -", "1.00 (100) x 1.20 (100)")
    assert market.records("trips", "participant", "root", "percentage") == [("MM1", "ABC", "100")]
    market.check_fix("MM1", "32=10|151=0", TRIP_NOTICE)
    market.check_fix("MM2")
    market.check_feed("trade 1.00 (10)", "delete bid 1.00", "delete offer 1.20")


def test_a_trip_restarts_the_count_and_a_new_quote_puts_one_series_back(market):
    monitored(market)
    market.mass_quote("MM1", dict.fromkeys([CALL2, PUT, OTHER_CLASS], "1.00 x 1.20 (10)"))
    market.quote("MM2", "0.95 x 1.25 (10)", PUT)
    assert trips(market, 100) == 100
    books = [market.book(series) for series in (CALL2, PUT, OTHER_CLASS)]
    assert books == ["- x -", "0.95 (10) x 1.25 (10)", "1.00 (10) x 1.20 (10)"]
    assert trips(market, 99) is None
    assert (market.book(), market.book(CALL2)) == ("1.00 (1) x 1.20 (100)", "- x -")


def test_the_check_waits_until_the_incoming_order_has_finished(market):
    monitored(market)
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.quote("MM2", "0.95 x 1.25 (10)")
    assert market.order("C1", "buy 15 at 1.25") == [
        "C1 accepted",
        "C1 buys 10 at 1.20 from MM1",
        "C1 buys 5 at 1.25 from MM2",
        "MM1 trips at 100% and loses 1 quoted: RISK_MONITOR",
    ]


def test_a_fill_is_not_cut_short_at_the_percentage(market):
    monitored(market)
    assert [trips(market, 90), trips(market, 80)] == [None, 170]


def test_a_trip_drops_the_rest_of_a_mass_quote_in_that_class(market):
    monitored(market)
    market.order("C1", "sell 10 at 1.00")
    quotes = dict.fromkeys([CALL2, CALL, PUT, OTHER_CLASS], "1.00 x 1.20 (10)")
    assert market.mass_quote("MM1", quotes) == [
        "MM1 quoted, but RISK_MONITOR",
        "MM1 buys 10 at 1.00 from C1",
        "MM1 trips at 100% and loses 2 quoted: RISK_MONITOR",
    ]
    assert list(map(market.book, quotes)) == ["- x -"] * 3 + ["1.00 (10) x 1.20 (10)"]
    market.check_fix("MM1", "35=b|297=0|295=1|299=E2|368=3", "150=F|32=10", TRIP_NOTICE)


def test_a_makers_orders_do_not_count(market):
    monitored(market)
    market.order("MM1", "buy 10 at 1.00")
    assert market.order("C1", "sell 10 at 1.00") == ["C1 accepted", "C1 sells 10 at 1.00 to MM1"]
    assert trips(market, 99) is None


def test_the_monitor_is_off_until_set_and_can_be_turned_off(market):
    assert [trips(market, 100), trips(market, 100)] == [None, None]
    market.risk("MM1")
    assert trips(market, 100) == 100
    market.risk("MM1", None)
    assert trips(market, 100) is None


def test_a_limit_in_the_settings_holds_in_each_class_apart(market):
    market.configure(participants=LIMITS)
    fills = [(60, CALL), (60, OTHER_CLASS), (40, OTHER_CLASS)]
    assert [trips(market, *fill, maker="MM2") for fill in fills] == [None, None, 100]


@pytest.mark.parametrize(
    ("maker", "later_ms", "result"),
    [("MM2", 14_999, 110), ("MM2", 15_000, None), ("MM3", 14_999, 110), ("MM3", 15_000, 100)],
)
def test_the_settings_choose_the_window(market, maker, later_ms, result):
    market.configure(participants=LIMITS)
    assert trips(market, 10, maker=maker) is None
    market.wait(14_000)
    assert trips(market, 60, maker=maker) is None
    market.wait(later_ms - 14_000)
    assert trips(market, 40, maker=maker) == result


def test_changing_the_limit_keeps_the_count(market):
    monitored(market, 200)
    trips(market, 100)
    assert market.risk("MM1", 101) == []
    assert trips(market, 1) == 101


def test_a_limit_lowered_to_the_count_trips_only_at_a_fill(market):
    market.quote("MM1", "1.00 x 1.20 (100)", risk={"percentage": 200, "window_ms": 15_000})
    assert trips(market, 100) is None
    assert market.quote("MM1", "1.00 x 1.20 (100)", risk={"percentage": 100}) == ["MM1 quoted"]
    assert trips(market, 1) == 101


@pytest.mark.parametrize(
    ("percentage", "window_ms"), [(99, 1_000), ("99.99", 1_000), (100, 15_001), (100, 0)]
)
def test_settings_outside_the_rule_are_refused(market, percentage, window_ms):
    assert market.risk("MM1", percentage, window_ms) == ["refused: INVALID_RISK_SETTING"]
    risk = {"percentage": percentage, "window_ms": window_ms}
    refused = ["MM1 quote refused: INVALID_RISK_SETTING"]
    assert market.quote("MM1", "1.00 x 1.20 (10)", risk=risk) == refused
    market.check_fix("MM1", "35=AI|297=5")
    assert market.mass_quote("MM1", {CALL: "1.00 x 1.20 (10)"}, risk) == refused
    market.check_fix("MM1", "35=b|297=5")
    assert market.book() == "- x -"


def test_a_window_needs_a_percentage(market):
    assert market.quote("MM1", "1.00 x 1.20 (10)", risk={"window_ms": 1_000}) == [
        "MM1 quote refused: INVALID_RISK_SETTING"
    ]


def test_a_setting_needs_a_maker_and_a_listed_class(market):
    market.configure(served=["ABC"])
    monitored(market, 100, window_ms=15_000)
    assert market.risk("C1") == ["refused: NOT_AUTHORIZED"]
    assert market.risk("MM1", root="NONE") == ["refused: UNKNOWN_CLASS"]
    assert market.risk("MM1", root="XYZ") == ["refused: CLASS_SERVED_ELSEWHERE"]


def test_a_quote_may_carry_the_setting_and_falls_with_it(market):
    market.quote("MM1", "1.20 x 1.00 (10)", risk={"percentage": 100})
    assert trips(market, 100) is None
    market.quote("MM1", "1.00 x 1.20 (10)", risk={"percentage": 100})
    assert trips(market, 100) == 100


def test_a_quote_sets_the_limit_for_its_class_only(market):
    market.quote("MM1", "1.00 x 1.20 (100)", risk={"percentage": 150, "window_ms": 500})
    assert trips(market, 100) is None
    market.wait(500)
    assert [trips(market, fill) for fill in (100, 49, 1)] == [None, None, 150]
    assert [trips(market, 100, OTHER_CLASS) for _ in range(2)] == [None, None]


@pytest.mark.parametrize(("rolling", "result"), [(False, None), (True, 100)])
def test_a_quote_may_choose_the_kind_of_window(market, rolling, result):
    risk = {"percentage": 100, "window_ms": 1_000, "rolling": rolling}
    market.quote("MM1", "1.00 x 1.20 (100)", risk=risk)
    for fill in (10, 60):
        assert trips(market, fill) is None
        market.wait(500)
    assert trips(market, 40) == result


def test_earlier_fills_are_judged_by_the_window_in_force_at_the_next_fill(market):
    market.quote("MM1", "1.00 x 1.20 (100)", risk={"percentage": 100, "window_ms": 500})
    assert trips(market, 60) is None
    market.wait(1_000)
    market.quote("MM1", "1.00 x 1.20 (100)", risk={"window_ms": 1_001})
    assert trips(market, 40) == 100


def test_a_mass_quote_sets_the_limit_for_each_class_in_it(market):
    quotes = dict.fromkeys([CALL, OTHER_CLASS], "1.00 x 1.20 (100)")
    market.mass_quote("MM1", quotes, risk={"percentage": 100, "window_ms": 15_000})
    assert [trips(market, 100, series) for series in quotes] == [100, 100]
