"""Spreads in the client, over HTTP and the WebSocket, in `explain`, and on the command line."""

from decimal import Decimal

import pytest

from strikeline import Leg, Refused, Trade, Venue, models, spreads
from tests.complex.market import JUNE, A, B, C, D, P, legs, quote_both, spread, story
from tests.operator.market import refusal
from tests.support.process import run_command

JANUARY = "2030-01-18"
VERTICAL = [Leg(A, "buy"), Leg(B, "sell")]


@pytest.fixture
def api(venue):
    quote_both(venue)
    with Venue(venue.url) as handle:
        yield handle


@pytest.mark.parametrize(
    ("made", "expected"),
    [
        (spreads.vertical("XYZ", JANUARY, buy=50, sell="55.0"), VERTICAL),
        (spreads.straddle("XYZ", JANUARY, 50), [Leg(P, "buy"), Leg(A, "buy")]),
        (spreads.strangle("XYZ", JANUARY, put=50, call=60), [Leg(P, "buy"), Leg(C, "buy")]),
        (spreads.calendar("XYZ", JANUARY, "2030-06-21", 50), [Leg(A, "sell"), Leg(JUNE, "buy")]),
        (
            spreads.butterfly("XYZ", JANUARY, (60, 50, 55)),
            [Leg(A, "buy"), Leg(B, "sell", 2), Leg(C, "buy")],
        ),
        (
            spreads.iron_condor("XYZ", JANUARY, (50, 55, 60, 65)),
            [Leg(B.replace("C", "P"), "buy"), Leg(P, "sell"), Leg(C, "buy"), Leg(D, "sell")],
        ),
    ],
)
def test_each_helper_gives_legs_that_the_venue_takes(api, made, expected):
    assert made == expected
    assert list(api.trader("CUST1").buy(made, 1, "0.01").legs) == expected


def test_a_trader_fills_replaces_and_cancels_a_spread(api):
    trader = api.trader("STRICT")
    trader.buy(VERTICAL, 15, "1.10")
    whole, *parts = (trader.next_fill() for _ in range(3))
    assert (whole.multileg, whole.last_quantity, whole.last_price) == ("whole", 10, Decimal("1.10"))
    assert [(each.multileg, each.series, each.side) for each in parts] == [
        ("leg", A, "buy"),
        ("leg", B, "sell"),
    ]
    replaced = trader.replace(whole, price="0")
    assert (replaced.price, replaced.leaves) == (0, 5)
    assert trader.cancel(replaced).status == "cancelled"
    with pytest.raises(Refused, match="INVALID_STRATEGY"):
        trader.define(VERTICAL[:1])


def test_a_feed_keeps_a_strategys_book(api):
    strategy = api.trader("CUST1").define([Leg(B, "buy"), Leg(A, "sell")])
    assert list(strategy.legs) == VERTICAL
    feed = api.feed("FEED", strategy.strategy_id, A)
    api.order("CUST2", VERTICAL, "buy", 12, "1.10")
    assert feed.book(strategy.strategy_id).bids == [(Decimal("1.10"), 2)]
    assert [(each.series, each.kind) for each in feed.drain() if isinstance(each, Trade)] in (
        [(strategy.strategy_id, "complex"), (A, "complex")],
        [(A, "complex"), (strategy.strategy_id, "complex")],
    )


def test_a_strategy_has_its_book_and_its_derived_market(api):
    assert api.strategies() == []
    ratio = api.strategy([Leg(A, "buy"), Leg(B, "sell", 2)])
    assert ratio.derived == models.Top(Decimal("-0.10"), 5, Decimal("0.10"), 5)
    sent = api.order("CUST1", VERTICAL, "sell", 3, "1.05").order
    (book,) = api.strategies("XYZ")
    assert book == api.strategy(sent.series)
    assert (book.bids, book.asks) == ([], [models.PriceLevel(Decimal("1.05"), 3)])
    assert [each.order_id for each in api.orders(symbol=B)] == [sent.order_id]


def test_the_websocket_has_strategies_only_for_those_who_ask(api):
    api.order("CUST1", VERTICAL, "buy", 3, "1.00")
    asked, plain = api.stream("XYZ:strategies"), api.stream(A)
    assert isinstance(next(asked), models.Snapshot)
    assert isinstance(next(plain), models.Snapshot)
    assert next(asked).bids == [models.PriceLevel(Decimal("1.00"), 3)]
    api.order("CUST2", VERTICAL, "sell", 3, "1.00")
    assert next(asked).bids == []
    assert next(plain).kind == "complex"
    asked.close()
    plain.close()


def test_explain_says_what_is_paid_or_received(venue):
    quote_both(venue)
    name = spread(venue, "CUST1", "buy", 5, "-1.00", "-A +B", cl_ord_id="V")["series"]
    spread(venue, "CUST2", "buy", 2, "1.02", "+A -B")
    assert story(venue, "CUST1", "V") == [
        f"Order V was accepted as 5: buy 5 units of {name} at -1.00, which is to sell 1 {A}, "
        f"buy 1 {B}, and receives at least 1.00 a unit (day, customer).",
        "Order V traded 2 units at -1.00 with CUST2's complex order, and received 1.00 a unit: "
        f"it sold 2 {A} at 2.03, bought 2 {B} at 1.03; 3 left.",
        "It rests with 3 units, and receives at least 1.00 a unit. "
        "At the legs' best prices here it would receive 0.95 a unit, for up to 10 units.",
    ]


def test_explain_says_why_two_spreads_do_not_trade(venue):
    quote_both(venue)
    spread(venue, "FIRM", "buy", 1, "-3.25", "-A -B", cl_ord_id="V")
    spread(venue, "FIRM2", "buy", 1, "3.20", "+A +B")
    other_side = "With the best complex order on its other side it would receive"
    assert f"{other_side} 3.20 a unit. A strategy of this shape" in story(venue, "FIRM", "V")[-1]
    spread(venue, "FIRM2", "buy", 1, "3.30", "+A +B")
    assert f"{other_side} 3.30 a unit, but no price between" in story(venue, "FIRM", "V")[-1]


def test_the_audit_and_the_list_of_orders_take_a_strategys_id(venue):
    quote_both(venue)
    first, _ = (spread(venue, "CUST1", "buy", 1, None, text) for text in ("+A -B", "+A -2B"))
    for path in ("/api/spreads", "/api/orders"):
        rows = venue.api("GET", f"{path}?symbol={first['series']}")
        assert [row["order_id"] for row in rows] == [first["order_id"]]


def test_an_order_has_a_series_or_legs_and_a_leg_cannot_be_corrected(venue):
    terms, path = {"side": "buy", "quantity": 1, "price": "1"}, "/api/orders/CUST1"
    assert refusal(venue, "POST", path, **terms) == (400, "INVALID_REQUEST")
    assert refusal(venue, "POST", path, **terms, series=A, legs=legs("+A -B"))[0] == 400
    assert refusal(venue, "POST", path, **terms, legs=[]) == (422, "INVALID_STRATEGY")
    quote_both(venue)
    spread(venue, "CUST1", "buy", 1, None, "+A -B")
    assert refusal(venue, "POST", "/api/trades/1/correct", price="2") == (422, "UNSUPPORTED")


MEANING = "a buyer pays the net price and a seller receives it, so a credit is negative"


def why_refused(venue, method, path, **body):
    status, answer = venue.request(method, path, body)
    return status, answer["message"]


@pytest.mark.parametrize(
    ("changes", "status", "ending"),
    [
        ({"price": "1.00005"}, 422, "pays at most 1.00005 a unit"),
        ({"price": "-0.00001"}, 422, "receives at least 0.00001 a unit"),
        ({"price": "-1.00005", "side": "sell"}, 422, "pays at most 1.00005 a unit"),
        ({"price": "-1.005"}, 422, "receives at least 1.005 a unit"),
        ({"price": "1e-999999"}, 422, MEANING),
        ({"price": "NaN"}, 422, MEANING),
        ({"price": "cheap"}, 400, MEANING),
        ({"side": "long"}, 400, MEANING),
        ({"legs": [{"series": A}]}, 400, "receives at least 1.00 a unit"),
        ({"legs": "A, B", "price": None}, 400, "whatever the market asks"),
        ({"series": A}, 400, "receives at least 1.00 a unit"),
        ({"min_quantity": 0}, 422, "receives at least 1.00 a unit"),
        ({"legs": None, "series": A, "price": "1.00005"}, 422, "finer than any increment"),
    ],
)
def test_a_refusal_over_http_says_once_what_is_paid_or_received(venue, changes, status, ending):
    body = {"side": "buy", "quantity": 1, "price": "-1", "legs": legs("-A +B")} | changes
    found, message = why_refused(venue, "POST", "/api/orders/CUST1", **body)
    assert (found, message[-len(ending) :], message.count(ending)) == (status, ending, 1)


def test_a_refused_replace_over_http_says_what_is_paid_or_received(venue):
    spread(venue, "CUST1", "sell", 1, "1.05", "+A -B", cl_ord_id="V")
    for body, ending in (
        ({"price": "1.00005"}, "increment; as sent, the order receives at least 1.00005 a unit"),
        ({"price": "1.005"}, "cents; as sent, the order receives at least 1.005 a unit"),
        ({"legs": []}, "; as sent, the order receives at least 1.05 a unit"),
        ({"price": []}, MEANING),
    ):
        assert why_refused(venue, "PUT", "/api/orders/CUST1/V", **body)[1].endswith(ending)
    assert why_refused(venue, "PUT", "/api/orders/CUST1/W")[1] == "CUST1 has no order W"


def test_the_command_line_trades_a_credit_and_audits_it(venue):
    quote_both(venue)
    at = ("--url", venue.url)
    done = run_command("order", "buy", 2, "sell XYZ300118C50, buy XYZ300118C55", "-0.95", *at)
    accepted, *lines, _ = done.stdout.splitlines()
    terms = f"buy 2 'sell {A}, buy {B}' at -0.95, receiving at least 0.95 a unit"
    assert accepted == f"accepted   {terms}", done
    assert lines == [
        "bought     2 at -0.95, receiving 0.95 a unit",
        f"  sold     2 {A} at 2.00",
        f"  bought   2 {B} at 1.05",
    ]
    rows = run_command("audit", "spreads", "--symbol", B, "--format", "csv", *at).stdout
    assert f',fill,2,-0.95,"sold 2 {A} at 2.00, bought 2 {B} at 1.05",,1' in rows
