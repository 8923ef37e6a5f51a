"""The underlying's quote, over FIX, HTTP and the WebSocket."""

import json

import aiohttp
import pytest

from tests.rules.settings import CALL, HOUR_MS
from tests.support.messages import market_data_request
from tests.support.process import PATIENCE_S, run_command

STOCK = "ABC|167=CS"


@pytest.fixture
def venue(market):
    return market.driver.venue


def rows(message):
    return [" ".join(e.values()) for e in message.entries(279 if message[35] == "X" else 269)]


def test_it_has_a_snapshot_and_updates_and_only_for_those_who_ask(market, feed):
    feed.watch("ABC", name="OPTIONS")
    feed.send("V", market_data_request(STOCK))
    feed.hears("35=W|55=ABC|167=CS|48=|268=0")
    for bid, ask in (("50.00", "50.02"), ("50.00", "50.02"), ("50.01", "50.02")):
        market.underlying(bid, ask)
    market.underlying("9.00", "9.01", "XYZ")
    assert [rows(each) for each in feed.hears(*["35=X|262=V1"] * 2)] == [
        ["0 0 ABC CS 50.00", "0 1 ABC CS 50.02"],
        ["2 0 ABC CS 50.00", "0 0 ABC CS 50.01"],
    ]
    feed.send("V", market_data_request(STOCK, kind=2))
    market.underlying("51.00", "51.02")
    feed.send("V", market_data_request(STOCK, CALL, kind=0))
    assert rows(feed.hears("35=W|167=CS", "35=W|167=")[0]) == ["0 51.00", "1 51.02"]


def test_a_stock_s_cfi_code_asks_for_it_too(market, feed):
    market.underlying("50.00", "50.02")
    feed.send("V", market_data_request("ABC|461=ESXXXX", kind=0))
    assert rows(feed.hears("35=W|55=ABC|167=CS")[0]) == ["0 50.00", "1 50.02"]


def test_a_full_refresh_shows_the_sides_asked_for_and_no_news_of_options(market, feed):
    feed.watch(STOCK, types="1", more="265=0")
    for bid, ask in (("50.00", "50.02"), ("50.01", "50.02"), ("50.01", "50.03")):
        market.underlying(bid, ask)
    market.phase("halt")
    assert [rows(each) for each in feed.hears("35=W", "35=W")] == [["1 50.02"], ["1 50.03"]]


def test_a_new_day_takes_the_quote_away(market, request):
    market.configure(schedule={})
    feed = request.getfixturevalue("feed")
    market.underlying("50.00", "50.02")
    feed.watch(STOCK)
    market.wait(24 * HOUR_MS)
    assert rows(*feed.hears("35=X")) == ["2 0 ABC CS 50.00", "2 1 ABC CS 50.02"]


def test_it_has_no_status_and_a_limit_of_its_own(feed):
    feed.send("e", f"324=E|263=0|55={STOCK}")
    feed.hears("35=j|380=2|58=UNKNOWN_SERIES: only options are listed*")
    for number in range(17):
        feed.send("V", market_data_request(STOCK, name=number))
    feed.hears(*["35=W"] * 16, "35=Y|281=2")
    feed.watch("ABC")


def test_the_route_gives_the_quote_or_nulls(market, venue):
    named = {"root": "ABC", "symbol": "ABC"}
    assert venue.api("GET", "/api/underlyings/ABC") == named | {"bid": None, "ask": None}
    market.underlying("50.00", "50.02")
    assert venue.api("GET", "/api/underlyings/ABC") == named | {"bid": "50.00", "ask": "50.02"}
    status, problem = venue.request("GET", "/api/underlyings/NOPE")
    assert (status, problem["code"]) == (404, "UNKNOWN_CLASS")


@pytest.mark.parametrize(
    ("symbols", "books", "heard"),
    [
        ("", 18, ["quote"]),
        ("ABC", 16, ["quote"]),
        ("ABC:underlying", 0, ["ABC None", "ABC 50.00"]),
        (f"{CALL},{CALL}:underlying", 1, ["ABC None", "ABC 50.00", "quote"]),
        ("*,*:underlying", 18, ["ABC None", "XYZ None", "XYZ 9.00", "ABC 50.00", "quote"]),
    ],
)
async def test_the_websocket_has_it_only_for_those_who_ask(venue, symbols, books, heard):
    async def read():
        message = await socket.receive_json(timeout=PATIENCE_S)
        is_stock = message["type"] == "underlying"
        return f"{message['root']} {message['bid']}" if is_stock else message["type"]

    url = f"{venue.url}/ws/feed?symbols={symbols}"
    async with aiohttp.ClientSession() as client, client.ws_connect(url) as socket:
        assert len((await socket.receive_json(timeout=PATIENCE_S))["books"]) == books
        first = [await read() for each in heard if each.endswith("None")]
        venue.api("PUT", "/api/underlyings/XYZ", bid="9.00", ask="9.01")
        venue.api("PUT", "/api/underlyings/ABC", bid="50.00", ask="50.02")
        venue.api("POST", "/api/orders/C1", series=CALL, side="buy", quantity=1, price="1.00")
        assert first + [await read() for _ in heard[len(first) :]] == heard


def test_watch_shows_it(market):
    market.underlying("50.00", "50.02")
    watch = ("watch", "--url", market.driver.venue.url, "--underlyings", "--count")
    lines = run_command(*watch, 2, CALL).stdout.splitlines()
    assert lines[1].split()[1:] == ["ABC", "underlying", "50.00", "x", "50.02"]
    lines = run_command(*watch, 2, "--trades", "--json").stdout.splitlines()
    assert [json.loads(line)["ask"] for line in lines] == ["50.02", None]
