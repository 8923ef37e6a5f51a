import pytest

from strikeline_engine.prices import Increments, format_price, parse_price
from tests.engine.harness import CALL, PUT, Venue, one_series


def preopen(*quotes, away=None, **settings):
    venue = one_series(start_open=False, **settings)
    for number, quote in enumerate(quotes, 1):
        venue.quote(f"MM{number}", quote)
    if away:
        venue.away(away)
    return venue


def quote_range(*quotes, **settings):
    venue = preopen(*quotes, **settings)
    venue.order("C1", "buy 500 at market")
    venue.phase("open")
    imbalance = venue.book().imbalance
    return f"{format_price(imbalance.low)} to {format_price(imbalance.high)}"


def after_the_last_round(venue):
    venue.phase("open")
    venue.wait(3_000, us=-1)
    return venue.wait(us=1)


def test_before_the_open_interest_collects_and_nothing_trades():
    venue = preopen("1.00 x 1.20 (10)", away="1.00 x 1.10 (10)")
    assert venue.order("C1", "buy 5 at 1.25") == ["C1 accepted"]
    assert venue.order("C2", "sell 5 at market") == ["C2 accepted"]
    assert venue.quote("MM2", "1.25 x 1.45 (10)") == ["MM2 quoted"]


@pytest.mark.parametrize("terms", ["ioc", "fok", "iso"])
def test_orders_that_cannot_wait_are_rejected(terms):
    assert preopen().order("C1", f"buy 5 at 1.00 {terms}") == ["C1 rejected: SERIES_NOT_OPEN"]


def test_a_series_waits_for_a_valid_width_quote_and_then_opens_on_quotes():
    venue = preopen("1.00 x 1.30 (10)", "1.05 (10) x -")
    assert venue.phase("open") == ["opening"]
    assert venue.quote("MM3", "1.00 x 1.25 (10)") == ["MM3 quoted", "open"]
    assert venue.top() == "1.05 (10) x 1.25 (10)"


@pytest.mark.parametrize(
    ("bid", "width"),
    [("1.99", "0.25"), ("2.00", "0.40"), ("4.99", "0.40"), ("5.00", "0.50"), ("9.99", "0.50"),
     ("10.00", "0.80"), ("19.99", "0.80"), ("20.00", "1.00")],
)  # fmt: skip
def test_each_step_of_the_valid_width(bid, width):
    widest = parse_price(bid) + parse_price(width)
    venue = preopen(f"{bid} x {format_price(widest + 100)} (1)", increments=Increments.PENNY_ALL)
    assert venue.phase("open") == ["opening"]
    assert venue.quote("MM1", f"{bid} x {format_price(widest)} (1)") == ["MM1 quoted", "open"]


def test_a_class_may_set_its_own_widths_and_amounts():
    tables = {"valid_width": ((0, 50_000),), "oqr": ((0, 500),)}
    assert quote_range("1.00 x 6.00 (10)", **tables) == "0.95 to 6.00"


@pytest.mark.parametrize(
    ("series", "underlying", "offer", "status"),
    [
        (CALL, ("50.00", "50.51"), "1.55", "open"),
        (CALL, ("50.00", "50.51"), "1.60", "opening"),
        (CALL, ("50.00", "50.50"), "1.55", "opening"),
        (CALL, ("49.50", "50.50"), "1.55", "opening"),  # at the money
        (CALL, ("51.00", "51.01"), "1.25", "open"),  # never narrower than the table
        (PUT, ("50.00", "50.51"), "1.55", "opening"),
        (PUT, ("49.49", "50.00"), "1.55", "open"),
    ],
)
def test_in_the_money_a_quote_may_be_as_wide_as_the_underlying(series, underlying, offer, status):
    venue = Venue(start_open=False)
    venue.quote("MM1", f"1.00 x {offer} (10)", series)
    venue.phase("open")
    venue.underlying(*underlying)
    assert venue.book(series).status == status


@pytest.mark.parametrize(
    ("buy", "sell", "trade"),
    [
        ("5 at 1.15", "5 at 1.05", "5 at 1.10"),
        ("5 at 1.10", "5 at 1.05", "5 at 1.10"),  # the midpoint, rounded up
        ("5 at market", "5 at market", "5 at 1.10"),
        ("8 at 1.15", "5 at 1.05", "5 at 1.15"),
        ("5 at 1.15", "8 at 1.05", "5 at 1.05"),
    ],
)
def test_the_best_price_between_the_quotes(buy, sell, trade):
    venue = preopen("1.00 x 1.20 (10)")
    venue.order("C1", f"buy {buy}")
    venue.order("C2", f"sell {sell}")
    assert venue.phase("open") == ["opening", f"C2 sells {trade} to C1 (opening)", "open"]


def test_the_price_stays_inside_the_abbo():
    venue = preopen("1.00 x 1.20 (10)", away="0.95 x 1.05 (10)")
    venue.order("C1", "buy 5 at 1.15")
    venue.order("C2", "sell 5 at 1.05")
    assert venue.phase("open") == ["opening", "C2 sells 5 at 1.05 to C1 (opening)", "open"]


def test_one_price_for_market_orders_then_limits_then_customers_then_pro_rata():
    venue = preopen("1.00 x 1.20 (20)")
    venue.order("F1", "buy 30 at 1.20")
    venue.order("F2", "buy 10 at 1.20")
    venue.order("C1", "buy 2 at 1.20")
    venue.order("F3", "buy 4 at 1.25")
    venue.order("F4", "buy 6 at market")
    fills = [("F4", 6), ("F3", 4), ("C1", 2), ("F1", 6), ("F2", 2)]
    assert venue.phase("open") == [
        "opening",
        *(f"{name} buys {size} at 1.20 from MM1 (opening)" for name, size in fills),
        "open",
    ]


def test_an_imbalance_waits_three_rounds_and_what_is_left_through_the_price_is_cancelled():
    venue = preopen("1.00 x 1.20 (10)", "0.95 x 1.15 (10)")
    venue.order("C1", "buy 50 at market")
    assert venue.phase("open") == ["opening", "round 1: 30 to buy at 1.25, range 0.90 to 1.25"]
    assert venue.wait(1_000, us=-1) == []
    assert venue.wait(us=1) == ["round 2: 30 to buy at 1.25, range 0.90 to 1.25"]
    assert venue.wait(1_000) == ["round 3: 30 to buy at 1.25, range 0.90 to 1.25"]
    assert venue.wait(1_000) == [
        "C1 buys 10 at 1.25 from MM2 (opening)",
        "C1 buys 10 at 1.25 from MM1 (opening)",
        "open",
        "C1 cancelled: PRICED_THROUGH_OPENING",
    ]


def test_a_sell_imbalance_with_its_own_timing():
    venue = preopen("1.00 x 1.20 (10)", timing={"imbalance_ms": 200, "imbalance_rounds": 1})
    venue.order("C1", "sell 50 at market")
    assert venue.phase("open") == ["opening", "round 1: 40 to sell at 0.90, range 0.90 to 1.30"]
    assert venue.wait(200) == [
        "C1 sells 10 at 0.90 to MM1 (opening)",
        "open",
        "C1 cancelled: PRICED_THROUGH_OPENING",
    ]


def test_it_opens_as_soon_as_new_interest_clears_the_imbalance():
    venue = preopen("1.00 x 1.20 (10)")
    venue.order("C1", "buy 50 at market")
    venue.phase("open")
    assert venue.order("F1", "sell 39 at 1.25") == [
        "F1 accepted",
        "round 1: 1 to buy at 1.30, range 0.90 to 1.30",
    ]
    assert venue.order("F2", "sell 1 at 1.35") == ["F2 accepted"]
    assert venue.order("F3", "sell 1 at 1.30") == [
        "F3 accepted",
        "C1 buys 10 at 1.30 from MM1 (opening)",
        "F1 sells 39 at 1.30 to C1 (opening)",
        "F3 sells 1 at 1.30 to C1 (opening)",
        "open",
    ]
    assert venue.engine.market.next_deadline == 0


def test_an_imbalance_that_the_wider_range_clears_is_still_announced():
    venue = preopen("1.00 x 1.20 (10)")
    venue.order("C1", "buy 15 at 1.25")
    assert venue.phase("open") == ["opening", "round 1: 5 to buy at 1.20, range 0.90 to 1.30"]
    assert venue.wait(1_000) == ["C1 buys 10 at 1.25 from MM1 (opening)", "open"]


def test_the_customer_imbalance_is_routed_after_the_last_round():
    venue = preopen("1.00 x 1.20 (10)", away="1.05 x 1.25 (100)")
    venue.order("C1", "buy 50 at market")
    assert after_the_last_round(venue) == [
        "C1 buys 40 at 1.25 from AWAY (routed)",
        "C1 buys 10 at 1.25 from MM1 (opening)",
        "open",
    ]


def test_routing_stops_at_the_end_of_the_range():
    venue = preopen("1.00 x 1.20 (10)", away="1.05 x 1.25 (5)")
    venue.away("- x 1.30 (5)", "INSIDE")
    venue.away("- x 1.35 (5)", "OUTSIDE")
    venue.order("C1", "buy 50 at market")
    assert after_the_last_round(venue) == [
        "C1 buys 5 at 1.25 from AWAY (routed)",
        "C1 buys 5 at 1.30 from INSIDE (routed)",
        "C1 buys 10 at 1.30 from MM1 (opening)",
        "open",
        "C1 cancelled: PRICED_THROUGH_OPENING",
    ]


@pytest.mark.parametrize(("owner", "terms"), [("F1", "market"), ("C1", "market do-not-route")])
def test_other_imbalances_are_not_routed(owner, terms):
    venue = preopen("1.00 x 1.20 (10)", away="1.05 x 1.25 (100)")
    venue.order(owner, f"buy 50 at {terms}")
    assert after_the_last_round(venue) == [
        f"{owner} buys 10 at 1.25 from MM1 (opening)",
        "open",
        f"{owner} cancelled: PRICED_THROUGH_OPENING",
    ]


@pytest.mark.parametrize(
    ("second", "away", "expected"),
    [
        ("- x -", "1.05 x 1.25 (100)", "0.95 to 1.30"),
        ("1.25 x 1.45 (10)", "1.05 x 1.30 (100)", "1.05 to 1.30"),
        ("- x -", "0.80 x 0.95 (100)", "0.80 to 0.95"),
        ("0.95 x 1.15 (10)", None, "0.90 to 1.25"),
        ("1.25 x 1.45 (10)", None, "1.00 to 1.45"),
        ("1.20 x 1.40 (10)", None, "1.10 to 1.30"),  # locked is not crossed
        ("1.25 x 1.55 (10)", None, "0.90 to 1.30"),  # too wide to count
        ("- x -", "1.10 (100) x -", "1.00 to 1.30"),
        ("1.25 x 1.45 (10)", "1.05 (100) x -", "1.05 to 1.45"),
        ("1.25 x 1.45 (10)", "- x 1.30 (100)", "1.00 to 1.30"),
    ],
)
def test_each_way_to_find_the_quote_range(second, away, expected):
    assert quote_range("1.00 x 1.20 (10)", second, away=away) == expected


@pytest.mark.parametrize(
    ("quote", "expected"),
    [
        ("1.99 x 2.00", "1.89 to 2.10"),
        ("2.00 x 2.01", "1.80 to 2.21"),
        ("4.99 x 5.00", "4.79 to 5.20"),
        ("5.00 x 5.01", "4.70 to 5.31"),
        ("9.99 x 10.00", "9.69 to 10.30"),
        ("10.00 x 10.01", "9.50 to 10.51"),
        ("19.99 x 20.00", "19.49 to 20.50"),
        ("20.00 x 20.01", "19.30 to 20.71"),
    ],
)
def test_each_step_of_the_amount(quote, expected):
    assert quote_range(f"{quote} (10)", increments=Increments.PENNY_ALL) == expected


def test_an_away_bid_can_set_the_amount():
    assert quote_range("1.90 x 2.10 (10)", away="2.00 x 2.20 (10)") == "1.80 to 2.30"


def test_the_range_is_rounded_inward_and_stays_above_zero():
    assert quote_range("2.80 x 2.95 (10)") == "2.60 to 3.10"
    assert quote_range("1.00 x 1.20 (10)", oqr=((0, 700),)) == "0.95 to 1.25"
    assert quote_range("0.05 x 0.20 (10)") == "0.05 to 0.30"


def test_a_quote_side_outside_the_range_takes_no_part_and_then_enters():
    venue = preopen("1.00 x 1.20 (10)", "1.25 x 1.45 (10)", away="1.05 x 1.30 (100)")
    venue.order("F1", "buy 50 at market")
    assert after_the_last_round(venue) == [
        "F1 buys 10 at 1.30 from MM1 (opening)",
        "open",
        "F1 cancelled: PRICED_THROUGH_OPENING",
    ]
    assert venue.top() == "1.25 (10) x 1.45 (10)"


def test_a_wide_quote_takes_no_part_and_then_trades_as_a_new_one():
    venue = preopen("1.00 x 1.20 (10)", "0.50 x 1.05 (10)")
    venue.order("C1", "buy 5 at 1.15")
    assert venue.phase("open") == ["opening", "open", "MM2 sells 5 at 1.15 to C1"]


def test_with_no_price_in_range_it_opens_without_a_trade():
    venue = preopen("1.00 x 1.20 (10)", "0.50 x 1.30 (7)", away="1.50 (100) x -")
    venue.order("C1", "sell 5 at 1.40")
    assert venue.phase("open") == ["opening", "round 1: 5 to sell at 1.50, range 1.50 to 1.20"]
    venue.wait(2_000)
    assert venue.wait(1_000) == [
        "open",
        "MM1 offer of 10 at 1.20 removed: CROSSES_AWAY",
        "MM2 offer of 7 at 1.30 removed: CROSSES_AWAY",
        "exposure 1: sell 5 at 1.50",
    ]


def test_a_crossed_abbo_holds_the_opening_until_one_venue_moves():
    venue = preopen("1.00 x 1.20 (10)", away="1.05 x 1.25 (10)")
    venue.away("0.80 x 1.00 (10)", "OTHER")
    assert venue.phase("open") == ["opening", "delayed"]
    assert venue.wait(60_000) == []
    assert venue.away("0.80 x 1.05 (10)", "OTHER") == ["open"]


def test_losing_the_last_valid_width_quote_stops_the_process():
    venue = preopen("1.00 x 1.20 (10)")
    venue.order("C1", "buy 50 at market")
    venue.phase("open")
    venue.wait(2_500)
    assert venue.quote("MM1", "1.00 x 1.30 (10)") == ["MM1 quoted", "opening"]
    assert venue.wait(60_000) == []
    assert venue.quote("MM1", "1.00 x 1.20 (10)") == [
        "MM1 quoted",
        "round 1: 40 to buy at 1.30, range 0.90 to 1.30",
    ]


def test_at_the_opening_leftovers_are_cancelled():
    venue = preopen("1.00 x 1.20 (10)")
    venue.order("C1", "buy 15 at 1.20 opening")
    venue.order("C2", "buy 5 at 0.90 opening")
    assert venue.phase("open") == [
        "opening",
        "C1 buys 10 at 1.20 from MM1 (opening)",
        "open",
        "C1 cancelled: OPENING_LEFTOVER",
        "C2 cancelled: OPENING_LEFTOVER",
    ]


def test_leftovers_that_lock_the_abbo_are_handled_as_incoming():
    venue = preopen("1.00 x 1.20 (10)", away="1.00 x 1.20 (100)")
    venue.order("F1", "buy 5 at 1.20")
    venue.order("C1", "buy 15 at 1.20")
    assert venue.phase("open") == [
        "opening",
        "C1 buys 10 at 1.20 from MM1 (opening)",
        "open",
        "F1 cancelled: LOCKS_AWAY",
        "exposure 1: buy 5 at 1.20",
    ]


def test_a_bid_keeps_its_time_when_the_offer_that_it_locked_is_cancelled():
    venue = preopen("1.00 x 1.20 (10)", away="1.05 x 1.25 (100)")
    venue.order("F1", "sell 50 at 1.00")
    venue.order("C1", "buy 5 at 1.00")
    venue.quote("MM2", "1.00 (10) x -")
    assert after_the_last_round(venue) == ["open", "F1 cancelled: PRICED_THROUGH_OPENING"]
    assert [order.cl_ord_id for order in venue.book().bids.orders()] == [b"C1", b"MM1", b"MM2"]
