from datetime import datetime, timedelta

import pytest

from tests.rules.market import (
    CALL,
    DO_NOT_ROUTE,
    FOK,
    GTC,
    IOC,
    SETTINGS,
    WITH_PRIMARY,
    Market,
    padded,
)

ANNOUNCED = f"35=R|146=1|55=XYZ|48={padded(CALL)}|22=8|54=1|38=50|44=1.20"


def respond_as_in_the_example(market):
    _, exposure = market.expose()
    market.mm1.respond(exposure, "- x 1.15 (10)")
    market.mm2.respond(exposure, "- x 1.20 (15)")
    market.mm3.respond(exposure, "- x 1.25 (20)")
    return exposure


def test_the_classs_makers_and_the_feed_are_told_and_the_book_shows_nothing(market):
    market.mm1.quote("1.00 x 1.30 (100)")
    market.set_away("1.00 x 1.20 (100)")
    feed, unquoted, others = market.watch(), market.mm2, [market.pnyonly, market.cust2]
    market.cust1.buy(50, "1.30")

    [told] = unquoted.hears(ANNOUNCED)
    market.mm1.hears("35=AI", f"{ANNOUNCED}|131={told[131]}")
    ends = datetime.strptime(told[126] + "Z", "%Y%m%d-%H:%M:%S.%f%z")
    assert ends - datetime.fromisoformat(market.get("clock")["time"]) == timedelta(seconds=1)
    market.mm1.respond(told[131], "- x 1.15 (10)")
    feed.hears(f"{ANNOUNCED}|131={told[131]}")
    for other in others:
        other.hears_nothing()
    assert (market.book(), market.best("nbbo")) == ("100@1.00 x 100@1.30", "200@1.00 x 100@1.20")


def test_responses_trade_at_their_prices_and_the_balance_is_routed(market):
    exposure = respond_as_in_the_example(market)
    feed = market.watch()
    market.advance(999)
    market.cust1.hears_nothing()
    market.advance(1)

    fills = market.cust1.hears(
        "150=F|32=10|31=1.15|151=40|851=2",
        "150=F|32=15|31=1.20|151=25|851=2",
        "150=F|32=25|31=1.20|151=0|851=3|30=CBOE|39=2|6=1.19",
    )
    accepted = f"35=AI|131={exposure}|297=0"
    market.mm1.hears(accepted, f"150=F|11=Q2|54=2|32=10|31=1.15|151=0|851=1|527={fills[0][527]}")
    market.mm2.hears(accepted, f"150=F|11=Q1|54=2|32=15|31=1.20|151=0|851=1|527={fills[1][527]}")
    market.mm3.hears(accepted, f"35=AI|131={exposure}|117=Q1|297=7")
    assert feed.news() == ["trade 10@1.15", "trade 15@1.20"]
    assert market.best("abbo") == "100@1.00 x 75@1.20"


def test_the_nbbo_that_counts_is_the_one_at_the_end(market):
    respond_as_in_the_example(market)
    market.set_away("1.00 x 1.15 (100)")
    market.advance(1000)
    assert market.cust1.outcomes() == ["10@1.15", "40@1.15 CBOE"]


def test_a_sell_is_exposed_at_the_national_best_bid(market):
    market.mm1.quote("0.90 x 1.30 (10)")
    market.set_away("1.00 x 1.20 (100)")
    market.cust1.sell(20)
    told = market.mm1.hears("35=AI", "35=R|54=2|38=20|44=1.00")[1]
    market.mm1.respond(told[131], "1.05 x - (5)")
    market.advance(1000)
    assert market.cust1.outcomes() == ["5@1.05", "15@1.00 CBOE"]


@pytest.mark.parametrize(
    ("home", "limit", "outcomes", "exposed"),
    [
        ("1.25", "1.15", [], []),
        ("1.25", "1.20", [], ["50@1.20"]),
        ("1.20", "1.20", ["20@1.20"], ["30@1.20"]),
        ("1.15", "1.20", ["20@1.15"], ["30@1.20"]),
    ],
)
def test_only_what_home_cannot_fill_at_the_nbbo_is_exposed(market, home, limit, outcomes, exposed):
    market.mm1.quote(f"1.00 x {home} (20)")
    market.set_away("1.00 x 1.20 (100)")
    market.cust1.buy(50, limit)
    assert (market.cust1.outcomes(), market.exposures()) == (outcomes, exposed)


@pytest.mark.parametrize(
    "response", ["1.15 x - (10)", "1.10 x 1.15 (10)", "- x 1.17 (10)", "- x 1.15 (51)"]
)
def test_a_response_is_on_the_other_side_and_increment_and_within_the_size(market, response):
    _, exposure = market.expose()
    market.mm2.respond(exposure, response)
    market.mm2.hears(f"35=AI|131={exposure}|297=5")
    market.advance(1000)
    assert market.cust1.outcomes() == ["50@1.20 CBOE"]


def test_only_the_classs_makers_respond_and_only_in_time(market):
    _, exposure = market.expose()
    market.pnyonly.respond(exposure, "- x 1.15 (10)")
    market.pnyonly.hears("297=5|58=NOT_AUTHORIZED: *")
    market.advance(1000)
    market.mm1.respond(exposure, "- x 1.15 (10)")
    market.mm1.hears("297=5|58=UNKNOWN_EXPOSURE: *")


def test_a_makers_new_response_replaces_its_last(market):
    _, exposure = market.expose()
    market.mm1.respond(exposure, "- x 1.10 (50)")
    market.mm1.respond(exposure, "- x 1.20 (5)")
    market.advance(1000)
    assert market.cust1.outcomes() == ["5@1.20", "45@1.20 CBOE"]


def test_responses_at_one_price_share_pro_rata(market):
    _, exposure = market.expose()
    market.mm1.respond(exposure, "- x 1.20 (25)")
    market.mm2.respond(exposure, "- x 1.20 (50)")
    market.advance(1000)
    market.mm1.hears("297=0", "32=17|151=8", "297=7")
    market.mm2.hears("297=0", "32=33|151=17", "297=7")


def test_a_response_through_the_far_side_of_the_nbbo_ranks_at_that_side(market):
    _, exposure = market.expose()
    market.mm1.respond(exposure, "- x 0.90 (50)")
    market.mm2.respond(exposure, "- x 1.00 (50)")
    market.advance(1000)
    assert (market.mm1.outcomes(), market.mm2.outcomes()) == (["25@1.00"], ["25@1.00"])


def test_a_better_home_quote_ends_it_early(market):
    _, exposure = market.expose()
    market.mm1.respond(exposure, "- x 1.15 (10)")
    market.mm2.quote("1.00 x 1.20 (100)")
    assert market.cust1.outcomes() == ["10@1.15", "40@1.20"]
    assert market.book() == "200@1.00 x 60@1.20 100@1.30"
    assert market.get("early-endings") == []


def test_a_fading_away_price_ends_it_early(market):
    _, exposure = market.expose()
    market.mm2.respond(exposure, "- x 1.25 (10)")
    market.set_away("1.00 x 1.25 (100)")
    market.cust1.hears_nothing()
    market.set_away("1.00 x 1.30 (100)")
    assert market.cust1.outcomes() == ["10@1.25", "40@1.30"]


@pytest.mark.parametrize("price", ["1.20", "1.05", None])
def test_an_unrelated_order_ends_it_at_the_nbbo_price_and_is_recorded(market, price):
    _, exposure = market.expose()
    market.mm1.respond(exposure, "- x 1.15 (10)")
    market.mm2.respond(exposure, "- x 1.20 (50)")
    market.advance(300)
    market.cust2.sell(30, price)
    assert market.cust1.outcomes() == ["10@1.15", "30@1.20", "10@1.20"]
    assert market.cust2.outcomes() == ["30@1.20"]
    [ending] = market.get("early-endings")
    assert (ending["participant"], ending["exposure_id"], ending["after_ms"]) == (
        "CUST2", exposure, 300,
    )  # fmt: skip


def test_the_rest_of_an_unrelated_order_is_handled_as_usual(market):
    market.expose()
    market.firm.sell(70, "1.15")
    assert market.firm.outcomes() == ["50@1.20"]
    assert market.book() == "100@1.00 x 20@1.15 100@1.30"


@pytest.mark.parametrize("order", [(10, "1.25"), (10, "1.25", IOC), (51, "1.20", FOK)])
def test_an_order_that_could_not_trade_with_it_leaves_it_running(market, order):
    market.expose()
    market.firm.sell(*order)
    assert (market.exposures(), market.get("early-endings")) == (["50@1.20"], [])


@pytest.mark.parametrize(
    ("bid", "exposed", "resting"), [("1.20", ["50@1.20"], []), ("1.25", [], ["50@1.25"])]
)
def test_it_goes_ahead_of_a_resting_customer_only_at_the_same_price(market, bid, exposed, resting):
    market.cust2.buy(50, bid)
    market.expose()
    market.firm.sell(50, "1.20")
    assert (market.cust1.outcomes(), market.cust2.outcomes()) == (exposed, resting)


def test_a_balance_no_longer_marketable_goes_on_the_book(market):
    market.set_away("1.00 x 1.20 (100)")
    maker = market.mm1
    market.cust1.buy(50, "1.20")
    maker.respond(maker.hears("35=R")[0][131], "- x 1.15 (10)")
    market.set_away("1.00 x 1.25 (100)")
    market.advance(1000)
    maker.hears("297=0", "297=7")
    assert (market.cust1.outcomes(), market.book()) == ([], "50@1.20 x -")


def test_under_a_crossed_abbo_it_runs_out_and_responses_do_not_trade(market):
    _, exposure = market.expose()
    market.mm2.respond(exposure, "- x 1.15 (10)")
    market.set_away("1.25 x 1.45 (10)", "ISE")
    market.advance(999)
    market.cust1.hears_nothing()
    market.advance(1)
    assert market.cust1.outcomes() == ["50@1.30"]
    market.mm2.hears("297=0", "297=7")


def test_a_do_not_route_balance_is_cancelled(market):
    _, exposure = market.expose(50, DO_NOT_ROUTE)
    market.mm1.respond(exposure, "- x 1.20 (10)")
    market.advance(1000)
    market.cust1.hears("150=F|32=10", "150=4|14=10|151=0|58=DO_NOT_ROUTE: *")
    assert market.best("abbo") == "100@1.00 x 100@1.20"


@pytest.mark.parametrize(
    ("order", "customer", "primary"),
    [
        ((20,), ["20@1.20"], ["20@1.20"]),
        ((21,), ["21@1.20 CBOE"], []),
        ((20, DO_NOT_ROUTE), ["20@1.20"], ["20@1.20"]),
        ((21, DO_NOT_ROUTE), ["cancelled 21"], []),
    ],
)
def test_the_primary_fills_a_balance_up_to_its_size(market, order, customer, primary):
    market.fixed.quote("1.00 x 1.30 (20)", series=WITH_PRIMARY)
    market.expose(*order, series=WITH_PRIMARY)
    market.advance(1000)
    assert (market.cust1.outcomes(), market.fixed.outcomes()) == (customer, primary)


def test_the_primary_fills_even_when_it_is_not_connected(market):
    market.expose(20, series=WITH_PRIMARY)
    market.advance(1000)
    assert [(trade["seller"], trade["quantity"]) for trade in market.get("trades")] == [
        ("FIXED", 20)
    ]


def test_a_cancel_ends_it_with_no_trade(market):
    order, exposure = market.expose()
    market.mm1.respond(exposure, "- x 1.15 (10)")
    market.cust1.cancel(order)
    market.mm1.hears("297=0", f"131={exposure}|297=7")
    market.advance(1000)
    market.cust1.hears("150=4|41=O1|14=0|151=0")


def test_a_replace_ends_it_and_the_order_is_exposed_anew(market):
    order, exposure = market.expose()
    market.mm1.respond(exposure, "- x 1.15 (10)")
    market.advance(600)
    market.cust1.replace(order, 40, "1.30")
    told = market.mm1.hears("297=0", f"131={exposure}|297=7", "35=R|38=40|44=1.20")
    assert told[2][131] != exposure
    market.advance(999)
    market.cust1.hears("150=5|151=40")
    market.advance(1)
    assert market.cust1.outcomes() == ["40@1.20 CBOE"]


def test_a_replace_to_a_price_not_marketable_rests(market):
    order, _ = market.expose()
    market.cust1.replace(order, 50, "1.15")
    assert (market.exposures(), market.book()) == ([], "50@1.15 100@1.00 x 100@1.30")


@pytest.mark.parametrize(
    ("phase", "more", "outcomes", "book"),
    [
        ("halt", [], [], "50@1.30 100@1.00 x 100@1.30"),
        ("close", [], ["expired 50"], "- x -"),
        ("close", [GTC], [], "50@1.30 x -"),
    ],
)
def test_a_halt_or_the_close_ends_it_with_no_trade(market, phase, more, outcomes, book):
    _, exposure = market.expose(50, *more)
    market.mm2.respond(exposure, "- x 1.15 (10)")
    market.tell(phase)
    market.mm2.hears("297=0", f"131={exposure}|297=7")
    market.advance(1000)
    assert (market.cust1.outcomes(), market.book()) == (outcomes, book)


def test_on_the_real_clock_it_ends_by_itself(start_venue):
    market = Market(start_venue(settings=SETTINGS + "[venue]\nexposure_ms = 20"))
    market.set_away("1.00 x 1.20 (100)")
    customer = market.cust1.wire
    customer.order("O1", "buy", 50, "1.20", CALL)
    customer.expect("150=0")
    customer.expect("150=F|32=50|31=1.20|851=3|30=CBOE")
