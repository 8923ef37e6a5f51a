from tests.rules.market import CALL, CALL_55, PUT


def test_the_monitor_trips_on_an_opening_trade_before_the_next_series_opens(preopen):
    for series in (CALL, CALL_55):
        preopen.fixed.quote("1.00 x 1.20 (10)", series=series)
        preopen.cust1.buy(10, "1.20", series=series)
    preopen.tell("open")
    assert preopen.fixed.outcomes() == ["10@1.20", "trip"]
    assert (preopen.status(CALL), preopen.book(CALL)) == ("open", "- x -")
    assert (preopen.status(CALL_55), preopen.book(CALL_55)) == ("opening", "10@1.20 x -")


def test_a_trip_drops_quotes_held_out_of_an_opening(preopen):
    preopen.fixed.quote("1.00 x 2.00 (10)", series=PUT)
    preopen.fixed.quote("1.00 x 1.20 (10)")
    preopen.cust1.buy(10, "1.20")
    preopen.tell("open")
    preopen.mm1.quote("0.90 x 1.10 (5)", series=PUT)
    assert (preopen.status(PUT), preopen.book(PUT)) == ("open", "5@0.90 x 5@1.10")


def test_the_monitor_trips_on_a_quote_that_an_exposure_trades_with(market):
    market.fixed.quote("1.00 x 1.20 (10)", series=PUT)
    market.expose()
    market.fixed.quote("0.95 x 1.20 (10)")
    assert market.fixed.outcomes() == ["10@1.20", "trip"]
    assert market.cust1.outcomes() == ["10@1.20", "40@1.20 CBOE"]
    assert market.book(PUT) == "- x -"


def test_the_monitor_does_not_count_responses(market):
    market.fixed.quote("0.95 x 1.35 (10)")
    _, exposure = market.expose()
    market.fixed.respond(exposure, "- x 1.20 (50)")
    market.advance(1000)
    assert market.fixed.outcomes() == ["50@1.20"]


def test_a_trip_drops_the_makers_responses(market):
    _, exposure = market.expose()
    market.fixed.respond(exposure, "- x 1.15 (50)")
    market.fixed.quote("1.00 x 1.20 (10)", series=PUT)
    market.cust2.buy(10, "1.20", series=PUT)
    market.advance(1000)
    assert market.fixed.outcomes() == ["10@1.20", "trip"]
    assert market.cust1.outcomes() == ["50@1.20 CBOE"]


def test_an_exposed_order_blocks_a_qcc_only_at_its_price_and_runs_on(market):
    market.expose()
    market.firm.cross(1000, "1.20")
    market.firm.cross(1000, "1.15")
    assert market.firm.outcomes() == ["rejected QCC_CUSTOMER_AT_PRICE"] * 2 + ["1000@1.15"] * 2
    assert market.exposures() == ["50@1.20"]


def test_an_away_market_that_crosses_during_an_imbalance_restarts_the_rounds(preopen):
    preopen.mm1.quote("1.00 x 1.20 (10)")
    preopen.set_away("1.05 x 1.25 (100)")
    preopen.cust1.buy(50)
    preopen.tell("open")
    preopen.advance(2999)
    feed = preopen.watch()
    preopen.set_away("0.80 x 1.00 (10)", "ISE")
    preopen.advance(10_000)
    assert feed.news() == ["326=1"]

    preopen.set_away("- x - (0)", "ISE")
    assert feed.news()[-1] == "326=7|330=50|331=10|332=1.30|333=0.95"
    preopen.advance(2999)
    assert preopen.cust1.outcomes() == []
    preopen.advance(1)
    assert preopen.cust1.outcomes() == ["40@1.25 CBOE", "10@1.25"]


def test_two_exposures_in_a_series_have_their_own_deadlines_and_responses(market):
    market.expose()
    market.advance(400)
    market.cust2.buy(20, "1.30")
    market.mm1.respond(market.mm1.hears("35=R|38=20")[0][131], "- x 1.15 (20)")
    market.advance(600)
    assert (market.cust1.outcomes(), market.cust2.outcomes()) == (["50@1.20 CBOE"], [])
    market.advance(400)
    assert market.cust2.outcomes() == ["20@1.15"]


def test_of_two_exposures_the_older_is_served_first(market):
    market.expose()
    market.cust2.buy(20, "1.30")
    market.firm.sell(60, "1.20")
    assert market.cust1.outcomes() == ["50@1.20"]
    assert market.cust2.outcomes() == ["10@1.20", "10@1.20 CBOE"]
    assert [ending["participant"] for ending in market.get("early-endings")] == ["FIRM"] * 2


def test_a_maker_that_disconnects_takes_its_response_with_it(market):
    _, exposure = market.expose()
    market.mm2.respond(exposure, "- x 1.15 (50)")
    market.mm3.respond(exposure, "- x 1.20 (10)")
    market.mm2.drop()
    market.advance(1000)
    assert market.cust1.outcomes() == ["10@1.20", "40@1.20 CBOE"]


def test_an_order_exposed_before_a_halt_is_routed_at_the_reopening_not_exposed_again(market):
    market.expose()
    market.tell("halt")
    market.mm1.quote("1.05 x 1.30 (100)")
    market.cust1.hears_nothing()
    feed = market.watch()
    market.tell("open")
    market.advance(3000)
    assert market.cust1.outcomes() == ["50@1.20 CBOE"]
    assert not [line for line in feed.news() if line.startswith("35=R")]
