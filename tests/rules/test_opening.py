from decimal import Decimal

import pytest

from tests.rules.market import (
    AT_THE_OPENING,
    CALL,
    CALL_45,
    CALL_55,
    DO_NOT_ROUTE,
    FOK,
    IOC,
    ISO,
    OWN_TABLES,
    PUT,
    PUT_55,
)

ALL_ROUNDS_MS = 3000


@pytest.fixture
def market(preopen):
    return preopen


def announced_range(market, series=CALL):
    feed = market.watch(series)
    market.tell("open", series[:3])
    told = [message for message in feed.take() if message.get(326) in ("7", "8")]
    return f"{told[0][333]} to {told[0][332]}"


def test_before_the_open_interest_collects_and_nothing_trades(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.cust1.buy(5, "1.25")
    market.cust1.sell(5)
    market.cust1.hears("150=0", "150=0")
    for instruction in (IOC, FOK, ISO):
        market.cust1.buy(5, "1.25", instruction)
        market.cust1.hears("150=8|39=8")
    assert market.status() == "preopen"


def test_with_nothing_locked_or_crossed_it_opens_on_quotes(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.cust1.buy(5, "1.15")
    feed = market.watch()
    market.tell("open")
    assert feed.news() == ["326=22", "326=17"]
    assert (market.status(CALL), market.status(PUT)) == ("open", "opening")


def test_crossing_customers_open_at_the_midpoint_of_the_tied_prices(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.cust1.buy(5, "1.15")
    market.cust2.sell(5, "1.05")
    feed = market.watch()
    market.tell("open")
    bought = market.cust1.hears("150=0", "150=F|32=5|31=1.10|39=2|851=1")[1]
    market.cust2.hears("150=0", f"150=F|32=5|31=1.10|39=2|851=2|527={bought[527]}")
    assert feed.news() == [
        "326=22", "trade 5@1.10 R", "326=17", "delete bid 1.15", "delete offer 1.05",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("buy", "sell", "trade"),
    [
        ((5, "1.10"), (5, "1.05"), "5@1.10"),  # the midpoint, rounded up
        ((8, "1.15"), (5, "1.05"), "5@1.15"),  # the only price with no imbalance
        ((5, "1.15"), (8, "1.05"), "5@1.05"),
        ((5, None), (5, None), "5@1.10"),
    ],
)
def test_the_best_price(market, buy, sell, trade):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.cust1.buy(*buy)
    market.cust2.sell(*sell)
    market.tell("open")
    assert market.cust1.outcomes() == market.cust2.outcomes() == [trade]


def test_an_imbalance_is_announced_each_round_and_its_leftover_cancelled(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.mm2.quote("0.95 x 1.15 (10)")
    market.cust1.buy(50)
    feed, imbalance = market.watch(), "326=7|330=50|331=20|332=1.25|333=0.90"
    market.tell("open")
    assert feed.news() == ["326=22", imbalance]
    market.advance(ALL_ROUNDS_MS - 1)
    assert feed.news() == [imbalance, imbalance]
    market.advance(1)
    assert market.cust1.outcomes() == ["10@1.25", "10@1.25", "cancelled 30"]
    assert market.mm1.outcomes() == market.mm2.outcomes() == ["10@1.25"]
    assert feed.news()[:3] == ["trade 10@1.25 R", "trade 10@1.25 R", "326=17"]


def test_a_sell_imbalance_opens_at_the_bottom_of_the_range(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.cust1.sell(50)
    feed = market.watch()
    market.tell("open")
    assert feed.statuses() == ["326=22", "326=8|330=10|331=50|332=1.30|333=0.90"]
    market.advance(ALL_ROUNDS_MS)
    assert market.cust1.outcomes() == ["10@0.90", "cancelled 40"]


def test_new_interest_that_clears_the_imbalance_opens_at_once(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.cust1.buy(50)
    market.tell("open")
    market.firm.sell(39, "1.30")
    assert market.status() == "imbalance"
    market.firm.sell(1, "1.30")
    assert market.cust1.outcomes() == ["10@1.30", "39@1.30", "1@1.30"]
    assert market.status() == "open"


def test_an_imbalance_that_the_wider_range_clears_is_still_announced(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.firm.sell(40, "1.30")
    market.cust1.buy(50)
    assert announced_range(market) == "0.90 to 1.30"
    market.advance(999)
    assert market.cust1.outcomes() == []
    market.advance(1)
    assert market.cust1.outcomes() == ["10@1.30", "40@1.30"]


def test_the_range_follows_the_quotes_during_an_imbalance(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.cust1.buy(50)
    market.tell("open")
    feed = market.watch()
    market.mm1.quote("1.10 x 1.30 (20)")
    assert feed.statuses() == ["326=7|330=50|331=20|332=1.40|333=1.00"]


def test_a_range_inverted_by_a_one_sided_away_market_opens_with_no_trade(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.set_away("1.50 x - (10)")
    assert announced_range(market) == "1.50 to 1.20"
    market.advance(ALL_ROUNDS_MS)
    market.mm1.hears("297=0", "297=15|54=2")
    assert (market.status(), market.book(), market.get("trades")) == ("open", "10@1.00 x -", [])


def test_opening_routing_can_pass_a_home_offer_between_two_away_prices(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.set_away("- x 1.15 (5)", "CBOE")
    market.set_away("- x 1.25 (100)", "ISE")
    market.cust1.buy(50)
    market.tell("open")
    market.advance(ALL_ROUNDS_MS)
    assert market.cust1.outcomes() == ["5@1.15 CBOE", "45@1.25 ISE"]


def test_a_customer_imbalance_is_routed_after_the_last_round(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.set_away("1.05 x 1.25 (100)")
    market.cust1.buy(50)
    assert announced_range(market) == "0.95 to 1.30"
    market.advance(ALL_ROUNDS_MS)
    market.cust1.hears("150=0", "32=40|31=1.25|851=3|30=CBOE", "32=10|31=1.25|30=|39=2")
    assert market.best("abbo") == "100@1.05 x 60@1.25"


@pytest.mark.parametrize(("sender", "more"), [("firm", []), ("cust1", [DO_NOT_ROUTE])])
def test_no_other_imbalance_is_routed(market, sender, more):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.set_away("1.05 x 1.25 (100)")
    getattr(market, sender).buy(50, None, *more)
    market.tell("open")
    market.advance(ALL_ROUNDS_MS)
    assert getattr(market, sender).outcomes() == ["10@1.25", "cancelled 40"]


@pytest.mark.parametrize(
    ("second", "away", "oqr", "outcomes"),
    [
        ("0.95 x 1.15", "1.05 x 1.25", "0.95 to 1.25", ["30@1.25 CBOE", "10@1.25", "10@1.25"]),
        ("1.25 x 1.45", "1.05 x 1.30", "1.05 to 1.30", ["40@1.30 CBOE", "10@1.30"]),
        ("0.95 x 1.15", None, "0.90 to 1.25", ["10@1.25", "10@1.25", "cancelled 30"]),
        ("1.25 x 1.45", None, "1.00 to 1.45", ["10@1.45", "10@1.45", "cancelled 30"]),
        # The offer of 1.15 crosses the away bid, and being outside the range it takes no part.
        ("0.95 x 1.15", "1.20 x 1.30", "1.20 to 1.30", ["40@1.30 CBOE", "10@1.25"]),
        # Quotes that lock do not cross.
        ("1.20 x 1.40", None, "1.10 to 1.30", ["10@1.30", "cancelled 40"]),
        # The end that the away market lacks comes from home.
        ("1.25 x 1.45", "- x 1.30", "1.00 to 1.30", ["40@1.30 CBOE", "10@1.30"]),
    ],
)
def test_the_four_ways_to_the_opening_quote_range(market, second, away, oqr, outcomes):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.mm2.quote(f"{second} (10)")
    if away:
        market.set_away(f"{away} (100)")
    market.cust1.buy(50)
    assert announced_range(market) == oqr
    market.advance(ALL_ROUNDS_MS)
    assert market.cust1.outcomes() == outcomes


@pytest.mark.parametrize(
    ("quote", "oqr", "series"),
    [
        ("0.05 x 0.20", "0.05 to 0.30", CALL),
        ("1.95 x 2.10", "1.85 to 2.20", CALL),
        ("2.00 x 2.10", "1.80 to 2.30", CALL),
        ("2.75 x 2.95", "2.55 to 3.10", CALL),
        ("4.90 x 5.10", "4.70 to 5.30", CALL),
        ("5.00 x 5.10", "4.70 to 5.40", CALL),
        ("9.90 x 10.10", "9.60 to 10.40", CALL),
        ("10.00 x 10.10", "9.50 to 10.60", CALL),
        ("19.90 x 20.10", "19.40 to 20.60", CALL),
        ("20.00 x 20.10", "19.30 to 20.80", CALL),
        ("1.00 x 1.50", "0.75 to 1.75", OWN_TABLES),
    ],
)
def test_the_amount_goes_by_the_bid_and_the_ends_round_inward(market, quote, oqr, series):
    market.mm1.quote(f"{quote} (10)", series=series)
    market.cust1.buy(50, series=series)
    assert announced_range(market, series) == oqr


@pytest.mark.parametrize(
    ("bid", "widest", "series"),
    [
        ("1.95", "2.20", CALL),
        ("2.00", "2.40", CALL),
        ("4.90", "5.30", CALL),
        ("5.00", "5.50", CALL),
        ("9.90", "10.40", CALL),
        ("10.00", "10.80", CALL),
        ("19.90", "20.70", CALL),
        ("20.00", "21.00", CALL),
        ("1.95", "2.45", OWN_TABLES),
        ("2.00", "3.00", OWN_TABLES),
    ],
)
def test_a_series_waits_for_a_valid_width_quote(market, bid, widest, series):
    too_wide = Decimal(widest) + Decimal("0.05" if Decimal(widest) < 3 else "0.10")
    market.tell("open", series[:3])
    for quote in (f"{bid} x -", f"{bid} x {too_wide}"):
        market.mm1.quote(f"{quote} (10)", series=series)
        assert market.status(series) == "opening"
    market.mm1.quote(f"{bid} x {widest} (10)", series=series)
    assert market.status(series) == "open"
    market.mm1.hears(*["35=AI|297=0"] * 3)


@pytest.mark.parametrize(
    ("series", "ask", "status"),
    [
        (CALL_45, "5.90", "open"),
        (CALL_45, "6.00", "opening"),
        (PUT_55, "5.90", "open"),
        (CALL_55, "5.90", "opening"),
        (CALL, "5.90", "opening"),  # at the money
        (PUT, "5.90", "opening"),
    ],
)
def test_in_the_money_a_quote_may_be_as_wide_as_the_underlying(market, series, ask, status):
    market.mm1.quote(f"5.00 x {ask} (10)", series=series)
    market.tell("open")
    assert market.status(series) == "opening"
    market.venue.api("PUT", "/api/underlyings/XYZ", bid="49.59", ask="50.41")
    assert market.status(series) == status


def test_a_wide_quote_takes_no_part_and_then_enters_the_book(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.mm2.quote("0.50 x 1.10 (10)")
    market.cust1.buy(5, "1.20")
    market.tell("open")
    assert (market.mm1.outcomes(), market.mm2.outcomes()) == (["5@1.20"], [])
    assert market.book() == "10@1.00 10@0.50 x 10@1.10 5@1.20"


def test_market_orders_fill_first_then_limits_by_price_then_customers(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.mm2.buy(5, "1.20")
    market.cust1.buy(5, "1.20")
    market.mm3.buy(4, "1.25")
    market.firm.buy(3)
    market.tell("open")
    buyers = [(trade["buyer"], trade["quantity"], trade["price"]) for trade in market.get("trades")]
    assert buyers == [("FIRM", 3, "1.20"), ("MM3", 4, "1.20"), ("CUST1", 3, "1.20")]


def test_at_the_opening_leftovers_are_cancelled(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.cust1.buy(15, "1.20", AT_THE_OPENING)
    market.cust2.buy(5, "0.90", AT_THE_OPENING)
    market.tell("open")
    assert market.cust1.outcomes() == ["10@1.20", "cancelled 5"]
    assert market.cust2.outcomes() == ["cancelled 5"]


def test_leftovers_that_lock_the_abbo_are_handled_as_incoming(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.set_away("1.00 x 1.20 (100)")
    market.cust1.buy(15, "1.20")
    market.firm.buy(5, "1.20")
    market.tell("open")
    assert (market.cust1.outcomes(), market.exposures()) == (["10@1.20"], ["5@1.20"])
    assert market.firm.outcomes() == ["cancelled 5"]


def test_a_crossed_abbo_delays_the_open_until_it_uncrosses(market):
    market.mm1.quote("0.95 x 1.15 (10)")
    market.set_away("1.05 x 1.25 (10)", "CBOE")
    market.set_away("0.80 x 1.00 (10)", "ISE")
    feed = market.watch()
    market.tell("open")
    market.advance(60_000)
    assert feed.statuses()[-1] == "326=1"
    market.set_away("0.80 x 1.05 (10)", "ISE")
    assert feed.statuses()[-1] == "326=17"


def test_losing_the_last_valid_width_quote_starts_the_rounds_afresh(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.cust1.buy(50)
    market.tell("open")
    market.advance(2500)
    market.mm1.quote("1.00 x 1.50 (10)")
    market.advance(10_000)
    market.mm1.quote("1.00 x 1.20 (10)")
    market.advance(ALL_ROUNDS_MS - 1)
    assert market.cust1.outcomes() == []
    market.advance(1)
    assert market.cust1.outcomes() == ["10@1.30", "cancelled 40"]


def test_a_halt_collects_interest_and_the_reopening_runs_the_same_process(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.tell("open")
    feed = market.watch()
    market.tell("halt")
    market.cust1.buy(5, "1.25", IOC)
    market.cust1.buy(5, "1.25")
    market.cust1.hears("150=8", "150=0")
    assert feed.news() == ["326=2", "new bid 5@1.25"]
    market.tell("open")
    assert feed.news()[:3] == ["326=22", "trade 5@1.20 R", "326=17"]


@pytest.mark.parametrize(
    ("phase", "status", "outcomes"), [("halt", "326=2", []), ("close", "326=18", ["expired 50"])]
)
def test_a_halt_or_the_close_stops_an_imbalance(market, phase, status, outcomes):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.cust1.buy(50)
    market.tell("open")
    feed = market.watch()
    market.tell(phase)
    market.advance(ALL_ROUNDS_MS)
    assert (feed.statuses(), market.cust1.outcomes()) == ([status], outcomes)
