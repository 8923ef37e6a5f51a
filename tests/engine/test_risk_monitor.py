from fractions import Fraction

import pytest

from strikeline_engine.commands import RiskChange, SetRisk
from strikeline_engine.events import RiskTripped
from strikeline_engine.reference.rulebook import Participant, RiskLimit, format_percentage
from strikeline_engine.terms import Role
from tests.engine.harness import CALL, CALL2, CALL3, CALL4, OTHER_CLASS, PUT, Venue


def monitored(percentage=100, **limit):
    venue = Venue()
    assert venue.risk("MM1", percentage, **limit) == []
    return venue


def trips(venue, bought, series=CALL, size=100):
    """MM1 requotes and buys, or sells if negative. Gives the percentage if that tripped it."""
    venue.quote("MM1", f"1.00 x 1.20 ({size})", series)
    venue.order("C1", f"{'sell' if bought > 0 else 'buy'} {abs(bought)} at market", series)
    return next((e.percentage for e in venue.events if isinstance(e, RiskTripped)), None)


def test_fills_count_against_the_size_as_quoted_and_trip_exactly_at_the_percentage():
    venue = monitored()
    venue.quote("MM1", "1.00 x 1.20 (100)")
    assert venue.order("C1", "sell 60 at 1.00") == ["C1 accepted", "C1 sells 60 at 1.00 to MM1"]
    assert venue.order("C2", "sell 30 at 1.00") == ["C2 accepted", "C2 sells 30 at 1.00 to MM1"]
    assert venue.order("C3", "sell 10 at 1.00") == [
        "C3 accepted",
        "C3 sells 10 at 1.00 to MM1",
        "MM1 trips at 100% and loses 1 quoted: RISK_MONITOR",
    ]
    assert venue.top() == "- x -"


def test_calls_sold_offset_calls_bought():
    venue = monitored()
    assert [trips(venue, 60), trips(venue, -60, CALL2), trips(venue, 99)] == [None] * 3


@pytest.mark.parametrize("puts", [60, -60])
def test_puts_never_offset_calls(puts):
    venue = monitored()
    assert [trips(venue, 60), trips(venue, puts, PUT)] == [None, 120]
    assert (venue.last(RiskTripped).calls, venue.last(RiskTripped).puts) == (60, puts)


def test_the_table_in_the_filing():
    venue = monitored()
    table = [(CALL, 100, [60, -20]), (CALL2, 50, [-50, 50, -30, 50]), (CALL3, 200, [-130, 150])]
    table.append((CALL4, 150, [-60, 74, 1]))
    results = [trips(venue, fill, series, size) for series, size, fills in table for fill in fills]
    assert results == [None] * 10 + [100]


def test_the_arithmetic_is_exact():
    venue = monitored()
    # In floating point, 100 / 12 added up twelve times falls short of 100.
    assert [trips(venue, 1, size=12) for _ in range(12)] == [None] * 11 + [100]


def test_a_percentage_may_be_fractional():
    venue = monitored("120.5")
    assert [trips(venue, fill, size=200) for fill in (200, 40, 1)] == [None, None, Fraction(241, 2)]


def test_a_count_under_the_limit_is_never_written_as_at_it():
    percentages = [Fraction(99_999, 1_000), Fraction(100), Fraction(-241, 2), Fraction(0)]
    assert list(map(format_percentage, percentages)) == ["99.99", "100", "-120.5", "0"]


@pytest.mark.parametrize("rolling", [False, True])
@pytest.mark.parametrize(("us", "result"), [(999_999, 100), (1_000_000, None)])
def test_a_fill_exactly_one_window_later_is_outside_it(rolling, us, result):
    venue = monitored(window_ms=1_000, rolling=rolling)
    trips(venue, 60)
    venue.wait(us=us)
    assert trips(venue, 40) == result


@pytest.mark.parametrize(("rolling", "result"), [(False, None), (True, 100)])
def test_a_fixed_window_restarts_whole_and_a_rolling_one_fill_by_fill(rolling, result):
    venue = monitored(window_ms=1_000, rolling=rolling)
    trips(venue, 10)
    venue.wait(900)
    trips(venue, 60)
    venue.wait(100)
    assert trips(venue, 40) == result


def test_a_fixed_period_starts_with_its_first_fill():
    venue = monitored(window_ms=1_000)
    trips(venue, 10)
    venue.wait(1_500)
    trips(venue, 60)
    venue.wait(999)
    assert trips(venue, 40) == 100


def test_the_count_can_be_read_for_a_later_time_without_changing():
    venue = monitored(window_ms=1_000)
    trips(venue, 60)
    monitor = venue.engine.market.accounts["MM1"].makers["ABC"].monitor
    assert [monitor.percentage_at(venue.time + us) for us in (1_000_000, 0)] == [0, 60]


def test_a_trip_clears_one_maker_in_one_class_until_it_quotes_again():
    venue = monitored()
    venue.mass_quote("MM1", *[(at, "1.00 x 1.20 (10)") for at in (CALL2, PUT, OTHER_CLASS)])
    venue.quote("MM2", "0.95 x 1.25 (10)", PUT)
    assert trips(venue, 100) == 100
    tops = [venue.top(series) for series in (CALL2, PUT, OTHER_CLASS)]
    assert tops == ["- x -", "0.95 (10) x 1.25 (10)", "1.00 (10) x 1.20 (10)"]
    assert trips(venue, 99) is None
    assert (venue.top(), venue.top(CALL2)) == ("1.00 (1) x 1.20 (100)", "- x -")


def test_the_check_waits_until_the_incoming_order_has_finished():
    venue = monitored()
    venue.quote("MM1", "1.00 x 1.20 (10)")
    venue.quote("MM2", "0.95 x 1.25 (10)")
    assert venue.order("C1", "buy 15 at 1.25") == [
        "C1 accepted",
        "C1 buys 10 at 1.20 from MM1",
        "C1 buys 5 at 1.25 from MM2",
        "MM1 trips at 100% and loses 1 quoted: RISK_MONITOR",
    ]


def test_a_trip_drops_the_rest_of_a_mass_quote_in_that_class():
    venue = monitored()
    venue.order("C1", "sell 10 at 1.00")
    quotes = [(series, "1.00 x 1.20 (10)") for series in (CALL2, CALL, PUT, OTHER_CLASS)]
    assert venue.mass_quote("MM1", *quotes) == [
        "MM1 quoted, but RISK_MONITOR",
        "MM1 buys 10 at 1.00 from C1",
        "MM1 trips at 100% and loses 2 quoted: RISK_MONITOR",
    ]
    assert (venue.top(PUT), venue.top(OTHER_CLASS)) == ("- x -", "1.00 (10) x 1.20 (10)")


def test_a_makers_orders_do_not_count():
    venue = monitored()
    venue.order("MM1", "buy 10 at 1.00")
    assert venue.order("C1", "sell 10 at 1.00") == ["C1 accepted", "C1 sells 10 at 1.00 to MM1"]


def test_the_monitor_is_off_until_set_and_can_be_turned_off():
    venue = Venue()
    assert trips(venue, 100) is None
    venue.risk("MM1")
    assert trips(venue, 100) == 100
    venue.send(SetRisk("MM1", "ABC", None))
    assert trips(venue, 100) is None


def test_a_limit_in_the_settings_holds_in_each_class_apart():
    maker = Participant("MM1", Role.MARKET_MAKER, risk=RiskLimit(Fraction(100)))
    venue = Venue(participants=[maker])
    results = [trips(venue, 60), trips(venue, 60, OTHER_CLASS), trips(venue, 40, OTHER_CLASS)]
    assert results == [None, None, 100]


def test_changing_the_limit_keeps_the_count():
    venue = monitored(200)
    trips(venue, 100)
    assert venue.risk("MM1", 101) == []
    assert trips(venue, 1) == 101


@pytest.mark.parametrize(
    ("percentage", "window_ms"), [("99.99", 1_000), (100, 15_001), (100, 0), (None, 1_000)]
)
def test_settings_outside_the_rule_are_refused(percentage, window_ms):
    assert Venue().risk("MM1", percentage, window_ms) == ["refused: INVALID_RISK_SETTING"]


def test_a_setting_needs_a_maker_and_a_listed_class():
    venue = monitored(100, window_ms=15_000)
    assert venue.risk("C1") == ["refused: NOT_AUTHORIZED"]
    assert venue.risk("MM1", root="NONE") == ["refused: UNKNOWN_CLASS"]
    assert venue.risk("MM1", root="FAR") == ["refused: CLASS_SERVED_ELSEWHERE"]


def test_a_quote_may_carry_the_setting_and_falls_with_it():
    venue = Venue()
    assert venue.quote("MM1", "1.00 x 1.20 (10)", risk=RiskChange(Fraction(99))) == [
        "MM1 quote refused: INVALID_RISK_SETTING"
    ]
    assert venue.top() == "- x -"
    venue.quote("MM1", "1.20 x 1.00 (10)", risk=RiskChange(Fraction(100)))
    assert trips(venue, 100) is None
    venue.quote("MM1", "1.00 x 1.20 (10)", risk=RiskChange(Fraction(100)))
    assert trips(venue, 100) == 100
