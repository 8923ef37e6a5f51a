"""Busts and corrections, as each party to them sees them."""

import csv
import io
import json

import pytest

from tests.operator.market import CALL, PUT, order, position, quote, refusal, trade
from tests.support.feed import WebSocketFeed
from tests.support.messages import cross_fields, market_data_request
from tests.support.process import run_command
from tests.support.wire import check_messages


def bust(venue, match_id):
    return venue.api("POST", f"/api/trades/{match_id}/bust")


def correct(venue, match_id, **terms):
    return venue.api("POST", f"/api/trades/{match_id}/correct", **terms)


def sales(venue):
    book = venue.api("GET", f"/api/books/{CALL}")
    return book["last"], book["volume"]


def test_a_bust_restates_a_live_order_and_leaves_a_filled_one_cancelled(venue, customer):
    seller, copy = venue.logon("CUST2"), venue.logon("COPY")
    customer.order("A", "buy", 10, "1.20", CALL, "1=ACCT")
    customer.drain()
    seller.order("B", "sell", 4, "1.20", CALL)
    sold, (bought,) = seller.drain()[-1], customer.drain()
    copy.drain()

    bust(venue, bought[527])
    same = f"150=H|32=4|31=1.20|527={bought[527]}|14=0|6=0|58=TRADE_BUSTED: *|378=|41="
    (told,) = check_messages(customer.drain(), f"11=A|1=ACCT|39=0|38=6|151=6|{same}")
    assert told[19] == bought[17] != told[17]
    check_messages(seller.drain(), f"11=B|39=4|38=4|151=0|19={sold[17]}|{same}")
    check_messages(copy.drain(), "150=H|448=CUST2", "150=H|448=CUST1")
    assert sales(venue) == (None, 0)
    assert venue.api("GET", f"/api/books/{CALL}")["bids"][0]["size"] == 6

    seller.send("H", f"11=B|55={CALL}|54=2")
    seller.expect("150=I|39=4|14=0")
    order(venue, "CUST3", "sell", 9, "1.20")
    customer.expect("150=F|39=2|32=6|14=6|38=6")


def test_a_correction_restates_the_average_and_may_pass_a_limit(venue, customer):
    order(venue, "CUST2", "sell", 2, "1.00")
    order(venue, "CUST2", "sell", 8, "1.20")
    customer.order("A", "buy", 10, "1.20", CALL)
    _, first, second = customer.drain()
    correct(venue, first[527], price="1.50")
    check_messages(customer.drain(), f"150=G|39=2|19={first[17]}|32=2|31=1.50|14=10|6=1.26")
    assert sales(venue) == ("1.20", 10)
    correct(venue, second[527], quantity=3)
    check_messages(customer.drain(), f"150=G|39=4|19={second[17]}|32=3|31=1.20|14=5|6=1.32|38=10")
    bust(venue, second[527])
    check_messages(customer.drain(), "150=H|39=4|32=3|14=2|6=1.50")
    assert sales(venue) == ("1.50", 2)


def test_a_quote_is_not_refilled_and_its_risk_count_stays(venue):
    venue.api("PUT", "/api/risk/MM/XYZ", percentage=100, window_ms=15_000)
    maker = venue.logon("MM")
    quote(venue, "MM")
    order(venue, "CUST1", "buy", 6, "1.20")
    bust(venue, maker.drain()[-1][527])
    check_messages(maker.drain(), "150=H|14=0|151=4")
    assert venue.api("GET", "/api/quotes/MM")[0]["ask_size"] == 4
    order(venue, "CUST1", "buy", 4, "1.20")
    assert venue.api("GET", "/api/quotes/MM") == []
    assert len(venue.api("GET", "/api/trips")) == 1


def test_a_quote_that_has_been_replaced_is_still_told(venue):
    maker = venue.logon("MM")
    quote(venue, "MM", quote_id="OLD")
    order(venue, "CUST1", "buy", 6, "1.20")
    quote(venue, "MM", quote_id="NEW")
    fill = next(each for each in maker.drain() if each.get(150) == "F")
    bust(venue, fill[527])
    check_messages(maker.drain(), f"150=H|11=OLD|37={fill[37]}|39=4|14=0|151=0")
    assert venue.api("GET", "/api/quotes/MM")[0]["ask_size"] == 10


def test_an_elected_stop_stays_elected(venue):
    order(venue, "CUST3", "buy", 1, "0.50", cl_ord_id="S", stop_price="1.20")
    bust(venue, trade(venue, "CUST1", "CUST2", 1, "1.20"))
    assert not venue.api("GET", "/api/orders/CUST3/S")["order"]["awaits_election"]


def test_a_qcc_and_a_routed_fill_can_be_busted(venue, customer):
    quote(venue, "MM", "1.00", "1.50")
    customer.send("s", cross_fields("X", [("B", "buy", 1000), ("S", "sell", 1000)], "1.10", CALL))
    bust(venue, customer.drain()[-1][527])
    check_messages(customer.drain(), *["150=H|548=X|39=4|14=0"] * 2)

    venue.api("PUT", f"/api/away/BOX/{CALL}", ask="1.20", ask_size=9)
    customer.order("A", "buy", 5, "1.20", CALL)
    customer.drain()
    venue.advance(1000)
    bust(venue, customer.drain()[-1][527])
    check_messages(customer.drain(), "150=H|11=A|39=4|14=0")
    assert (sales(venue), position(venue, "CUST1")[0]) == ((None, 0), 0)


def test_the_feeds_follow(venue):
    first, second = (trade(venue, "CUST1", "CUST2", 5, price) for price in ("1.00", "1.20"))
    feed, socket = venue.logon("DATA", feed=True), WebSocketFeed(venue.url)
    feed.send("V", market_data_request(CALL, types="27B"))
    feed.drain()

    def entries():
        found = [entry for each in feed.drain() for entry in each.entries(279)]
        return [tuple(entry.get(tag) for tag in (279, 269, 278, 270, 271)) for entry in found]

    bust(venue, second)
    assert entries() == [
        ("2", "2", second, "1.20", "5"),
        ("1", "7", None, "1.00", None),
        ("1", "B", None, None, "5"),
    ]
    correct(venue, first, quantity=2)
    assert entries() == [("1", "2", first, "1.00", "2"), ("1", "B", None, None, "2")]
    told = [socket.next_event() for _ in range(2)]
    socket.close()
    assert [(each["type"], each["match_id"], each["quantity"]) for each in told] == [
        ("amendment", second, 0),
        ("amendment", first, 2),
    ]


def test_positions_become_what_they_would_have_been(venue):
    first = trade(venue, "ME", "YOU", 10, "1.00")
    trade(venue, "ME", "YOU", 10, "2.00")
    trade(venue, "YOU", "ME", 5, "3.00")
    assert position(venue, "ME") == (15, "1.50", "750.00", "2250.00")
    bust(venue, first)
    assert position(venue, "ME") == (5, "2.00", "500.00", "500.00")
    assert position(venue, "YOU") == (-5, "2.00", "-500.00", "-500.00")


@pytest.mark.parametrize(
    ("action", "body", "answer"),
    [
        ("2/bust", {}, (404, "UNKNOWN_TRADE")),
        ("one/bust", {}, (404, "UNKNOWN_TRADE")),
        (f"{'9' * 40}/bust", {}, (404, "UNKNOWN_TRADE")),
        ("1/correct", {}, (422, "UNSUPPORTED")),
        ("1/correct", {"price": "1.20", "quantity": 5}, (422, "UNSUPPORTED")),
        ("1/correct", {"quantity": 6}, (422, "INVALID_QUANTITY")),
        ("1/correct", {"quantity": 0}, (422, "INVALID_QUANTITY")),
        ("1/correct", {"price": "1.21"}, (422, "INVALID_INCREMENT")),
        ("1/correct", {"price": "0"}, (422, "INVALID_PRICE")),
    ],
)
def test_a_bad_amendment_changes_nothing(venue, action, body, answer):
    trade(venue, "CUST1", "CUST2", 5, "1.20")
    assert refusal(venue, "POST", f"/api/trades/{action}", **body) == answer
    assert sales(venue) == ("1.20", 5)


def test_a_trade_is_busted_once_and_only_on_its_day(venue):
    first, second = (trade(venue, "CUST1", "CUST2", 5, "1.20") for _ in range(2))
    bust(venue, first)
    assert refusal(venue, "POST", f"/api/trades/{first}/bust") == (409, "TOO_LATE")
    assert refusal(venue, "POST", f"/api/trades/{first}/correct", quantity=1) == (409, "TOO_LATE")
    venue.advance(86_400_000)
    assert refusal(venue, "POST", f"/api/trades/{second}/bust") == (404, "UNKNOWN_TRADE")


def test_explain_tells_of_it(venue):
    order(venue, "CUST1", "buy", 5, "1.20", cl_ord_id="A")
    order(venue, "CUST2", "sell", 5, "1.20")
    bust(venue, "1")
    told = venue.api("GET", "/api/orders/CUST1/A")
    assert (told["order"]["status"], told["order"]["filled"]) == ("cancelled", 0)
    assert "the trade of 5 at 1.20 was busted. So A has 0 of 5 filled" in told["steps"][-1]["text"]
    assert [each["status"] for each in venue.api("GET", "/api/orders")] == ["cancelled"] * 2


@pytest.mark.parametrize("stop", ["close", "stop"], ids=["killed", "stopped"])
def test_amendments_and_what_can_be_amended_outlive_the_process(start_durable, tmp_path, stop):
    venue = start_durable()
    first, second = trade(venue, "A", "B", 5, "1.00"), trade(venue, "A", "B", 5, "1.20")
    third = trade(venue, "C", "D", 1, "1.00", PUT)
    correct(venue, first, price="1.10", quantity=4)
    getattr(venue, stop)()

    venue = start_durable()
    assert position(venue, "A")[:2] == (9, "1.155556")
    bust(venue, second)
    assert (position(venue, "A")[:2], sales(venue)) == ((4, "1.10"), ("1.10", 4))
    columns = ("match_id", "quantity", "price", "amended", "original_quantity", "original_price")
    expected = [
        (first, 4, "1.10", "corrected", 5, "1.00"),
        (second, 0, "1.20", "busted", 5, "1.20"),
        (third, 1, "1.00", None, None, None),
    ]
    live = venue.api("GET", "/api/trades")
    assert [tuple(row[name] for name in columns) for row in live] == expected
    venue.close()
    stored = run_command("audit", "trades", "--data", tmp_path / "data", "--format", "csv").stdout
    assert [
        tuple(row[name] for name in columns) for row in csv.DictReader(io.StringIO(stored))
    ] == [tuple("" if each is None else str(each) for each in row) for row in expected]
    replayed = run_command("replay", tmp_path / "data", "--json").stdout
    kinds = {json.loads(line)["event"] for line in replayed.splitlines()}
    assert {"bust", "correction"} <= kinds
