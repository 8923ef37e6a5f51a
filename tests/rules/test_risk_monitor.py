import pytest

from tests.rules.market import CALL, CALL_45, CALL_55, CALL_60, IOC, PENNY, PUT

TRIP = "35=b|297=6|296=1|311=XYZ|58=RISK_MONITOR: *"


def trips(market, maker, contracts, size=100, series=CALL):
    """The maker quotes afresh and buys `contracts`, or sells if that is negative."""
    maker.quote(f"1.00 x 1.20 ({size})", series=series)
    side, price = (2, "1.00") if contracts > 0 else (1, "1.20")
    market.cust1.order(side, abs(contracts), price, IOC, series=series)
    fill, *rest = maker.outcomes()
    assert fill == f"{abs(contracts)}@{price}"
    return rest == ["trip"]


def test_a_trip_removes_the_makers_quotes_in_the_class_and_no_others(market):
    maker = market.fixed
    maker.mass_quote(dict.fromkeys([CALL, PUT, PENNY], "1.00 x 1.20 (100)"))
    maker.buy(3, "0.50")
    market.mm1.quote("0.95 x 1.25 (7)")
    market.cust1.sell(60, "1.00")
    market.cust1.sell(30, "1.00")
    maker.hears("35=b|297=0", "150=0", "32=60|151=40", "32=30|151=10")

    feed = market.watch()
    market.cust1.sell(10, "1.00")
    maker.hears("32=10|151=0", TRIP)
    assert feed.news() == ["trade 10@1.00", "delete bid 1.00", "delete offer 1.20"]
    assert market.book(CALL) == "7@0.95 3@0.50 x 7@1.25"
    assert market.book(PUT) == "- x -"
    assert market.book(PENNY) == "100@1.00 x 100@1.20"
    market.mm1.hears("35=AI")
    [trip] = market.get("trips")
    assert (trip["participant"], trip["root"], trip["percentage"]) == ("FIXED", "XYZ", "100")


def test_calls_bought_offset_calls_sold(market):
    assert not trips(market, market.fixed, 60)
    assert not trips(market, market.fixed, -60, series=CALL_55)
    assert not trips(market, market.fixed, 99, series=PUT)
    assert trips(market, market.fixed, 1, series=PUT)


@pytest.mark.parametrize("puts", [60, -60])
def test_calls_never_offset_puts(market, puts):
    assert not trips(market, market.fixed, 60)
    assert trips(market, market.fixed, puts, series=PUT)
    assert market.get("trips")[0]["percentage"] == "120"


def test_the_table_in_the_filing(market):
    for series, size, fills in [
        (CALL_45, 100, [60, -20]),
        (CALL, 50, [-50, 50, -30, 50]),
        (CALL_55, 200, [-130, 150]),
        (CALL_60, 150, [-60, 74]),
    ]:
        for contracts in fills:
            assert not trips(market, market.fixed, contracts, size, series)
    assert trips(market, market.fixed, 1, 150, CALL_60)


def test_the_arithmetic_is_exact(market):
    # Ten tenths fall short of one in binary floating point.
    assert [trips(market, market.fixed, 1, size=10) for _ in range(10)] == [False] * 9 + [True]


@pytest.mark.parametrize("maker", ["fixed", "rolling"])
@pytest.mark.parametrize(("later_ms", "tripped"), [(14_999, True), (15_000, False)])
def test_a_fill_exactly_one_window_later_is_outside_it(market, maker, later_ms, tripped):
    assert not trips(market, getattr(market, maker), 60)
    market.advance(later_ms)
    assert trips(market, getattr(market, maker), 40) == tripped


@pytest.mark.parametrize(("maker", "tripped"), [("fixed", False), ("rolling", True)])
def test_a_fixed_window_restarts_where_a_rolling_one_slides(market, maker, tripped):
    assert not trips(market, getattr(market, maker), 10)
    market.advance(14_000)
    assert not trips(market, getattr(market, maker), 60)
    market.advance(1_000)
    assert trips(market, getattr(market, maker), 40) == tripped


def test_a_trip_restarts_the_count_and_a_new_quote_puts_one_series_back(market):
    market.fixed.quote("1.00 x 1.20 (100)", series=PUT)
    assert trips(market, market.fixed, 100)
    assert not trips(market, market.fixed, 99)
    assert (market.book(CALL), market.book(PUT)) == ("1@1.00 x 100@1.20", "- x -")


def test_with_no_setting_the_monitor_is_off(market):
    assert not trips(market, market.mm1, 100)
    assert not trips(market, market.mm1, 100)


def test_a_makers_orders_do_not_count(market):
    market.fixed.buy(10, "1.10")
    market.cust1.sell(10, "1.10")
    assert market.fixed.outcomes() == ["10@1.10"]
    assert not trips(market, market.fixed, 99)


def test_a_quote_sets_the_limit_for_its_class_only(market):
    market.mm1.quote("1.00 x 1.20 (100)", "7001=150", "7002=500")
    assert not trips(market, market.mm1, 100)
    market.advance(500)
    assert not trips(market, market.mm1, 100)
    assert not trips(market, market.mm1, 49)
    assert trips(market, market.mm1, 1)
    assert not trips(market, market.mm1, 100, series=PENNY)
    assert not trips(market, market.mm1, 100, series=PENNY)


@pytest.mark.parametrize(("window", "tripped"), [("F", False), ("R", True)])
def test_a_quote_may_choose_the_kind_of_window(market, window, tripped):
    market.mm1.quote("1.00 x 1.20 (100)", "7001=100", "7002=1000", f"7003={window}")
    for contracts in (10, 60):
        assert not trips(market, market.mm1, contracts)
        market.advance(500)
    assert trips(market, market.mm1, 40) == tripped


def test_earlier_fills_are_judged_by_the_window_in_force_at_the_next_fill(market):
    market.mm1.quote("1.00 x 1.20 (100)", "7001=100", "7002=500")
    assert not trips(market, market.mm1, 60)
    market.advance(1000)
    market.mm1.quote("1.00 x 1.20 (100)", "7002=1001")
    assert trips(market, market.mm1, 40)


def test_a_mass_quote_sets_the_limit_for_each_class_in_it(market):
    quotes = dict.fromkeys([CALL, PENNY], "1.00 x 1.20 (100)")
    market.mm1.mass_quote(quotes, "7001=100", "7002=15000")
    assert trips(market, market.mm1, 100)
    assert trips(market, market.mm1, 100, series=PENNY)


def test_changing_the_limit_keeps_the_count_and_trips_only_at_a_fill(market):
    market.fixed.quote("1.00 x 1.20 (100)", "7001=200", "7002=15000")
    assert not trips(market, market.fixed, 100)
    market.fixed.quote("1.00 x 1.20 (100)", "7001=100", "7002=15000")
    market.fixed.hears("35=AI|297=0")
    assert trips(market, market.fixed, 1)


@pytest.mark.parametrize(
    "setting",
    ["7001=99|7002=1000", "7001=99.99|7002=1000", "7001=100|7002=15001", "7001=100|7002=0"],
)
def test_a_setting_out_of_range_refuses_the_quote(market, setting):
    market.mm1.quote("1.00 x 1.20 (10)", setting)
    market.mm1.mass_quote({CALL: "1.00 x 1.20 (10)"}, setting)
    market.mm1.hears("35=AI|297=5|58=INVALID_RISK*", "35=b|297=5|58=INVALID_RISK*")
    assert market.book() == "- x -"


def test_an_order_finishes_trading_before_the_check(market):
    market.fixed.quote("1.00 x 1.20 (100)", series=PUT)
    assert not trips(market, market.fixed, 90)
    market.fixed.quote("1.00 x 1.20 (100)")
    market.cust1.sell(80, "1.00")
    assert market.fixed.outcomes() == ["80@1.00", "trip"]


def test_a_trip_drops_the_rest_of_a_mass_quote_in_that_class(market):
    market.cust1.sell(10, "1.00")
    market.fixed.mass_quote(dict.fromkeys([CALL, PUT, PENNY], "1.00 x 1.20 (10)"))
    market.fixed.hears("35=b|297=0|295=1|299=E2|368=3|58=RISK_MONITOR: *", "150=F|32=10", TRIP)
    assert [market.book(one) for one in (CALL, PUT, PENNY)] == [
        "- x -", "- x -", "10@1.00 x 10@1.20",
    ]  # fmt: skip
