import asyncio
import random
import socket
from contextlib import ExitStack, asynccontextmanager

import aiohttp
import pytest

from strikeline_server.http.feed import MAX_CONFLATED_EVENTS
from tests.http.api import CALL, OTHER, PUT, START, Api, pick
from tests.support.process import PATIENCE_S


class Reader:
    """Checks each message's number and shape, and keeps the books that the feed describes."""

    def __init__(self, api, connection):
        self.connection = connection
        self.books = {}
        self._validator = api.validator("/ws/feed", "get", "101")
        self._seq = 0

    async def read(self):
        message = await asyncio.wait_for(self.connection.receive_json(), PATIENCE_S)
        self._validator.validate(message)
        self._seq += 1
        assert message["seq"] == self._seq
        for quote in message.get("books", [message] if message["type"] == "quote" else []):
            self.books[quote["series"]] = quote
        return message

    async def until(self, **fields):
        messages = [await self.read()]
        while not fields.items() <= messages[-1].items():
            messages.append(await self.read())
        return messages


@asynccontextmanager
async def subscribe(api, query=""):
    url = f"{api.url}/ws/feed?{query}"
    async with aiohttp.ClientSession() as client, client.ws_connect(url) as connection:
        yield Reader(api, connection)


@pytest.fixture
def own_api(tmp_path):
    """Starts a venue of one class, A, with these strikes."""
    with ExitStack() as stack:

        def start(strikes):
            path = tmp_path / "venue.toml"
            path.write_text(f'[[class]]\nroot="A"\nexpirations=[2030-01-18]\nstrikes={strikes}')
            return stack.enter_context(Api("--config", path))

        yield start


async def taps_come_to(api, count):
    async with asyncio.timeout(PATIENCE_S):
        while await asyncio.to_thread(api.metric, "strikeline_taps") != count:
            pass


async def test_a_snapshot_then_a_trade_and_the_decremented_quote(api):
    api.quote("MM1", "1.00", "1.20")
    async with subscribe(api, "symbols=XYZ") as feed:
        snapshot = await feed.read()
        assert [each["series"] for each in snapshot["books"]] == [PUT, CALL]
        assert feed.books[CALL]["asks"] == [{"price": "1.20", "size": 10}]
        api.quote("MM1", "1.00", "1.20", series=OTHER)
        api.order("C", "buy", 4)
        assert await feed.read() == {
            "type": "trade", "seq": 2, "time": START, "root": "XYZ", "series": CALL,
            "match_id": "1", "price": "1.20", "quantity": 4, "kind": "regular",
        }  # fmt: skip
        quote = await feed.read()
        assert (quote["home"]["ask_size"], quote["last"], quote["volume"]) == (6, "1.20", 4)


async def test_exposures_and_status_name_nobody(api):
    async with subscribe(api, f"symbols={CALL}") as feed:
        await feed.read()
        api.away("1.00", "1.20")
        api.order("SECRET-C", "buy", 5, "1.20", cl_ord_id="SECRET-ID")
        api.order("SECRET-F", "sell", 2, "1.20", capacity="firm")
        api.api("POST", "/api/classes/XYZ/halt")
        messages = await feed.until(type="status", status="halted")
    started, ended = (each for each in messages if each["type"] == "exposure")
    assert pick(started, "state", "side", "quantity", "price") == ("started", "buy", 5, "1.20")
    assert pick(ended, "state", "ending") == ("ended", "unrelated-order")
    # The routed balance traded elsewhere, so it is not on this venue's tape.
    assert [each["quantity"] for each in messages if each["type"] == "trade"] == [2]
    assert "SECRET" not in str(messages)


async def test_a_reader_always_has_the_venues_book(api):
    chance = random.Random(1)
    async with subscribe(api, "depth=0") as feed:
        await feed.read()
        for _ in range(100):
            side, price = chance.choice(["buy", "sell"]), f"{chance.randint(18, 26) * 0.05:.2f}"
            api.order("FIRM", side, chance.randint(1, 9), price, chance.choice([CALL, PUT]))
        api.api("POST", "/api/classes/ABC/halt")
        await feed.until(type="quote", series=OTHER, status="halted")
    keys = ("status", "bids", "asks", "nbbo", "last", "volume")
    for series in (CALL, PUT, OTHER):
        assert pick(feed.books[series], *keys) == pick(api.get(f"/api/books/{series}"), *keys)


async def test_depth_is_limited(api):
    for price in ("1.00", "0.95", "0.90"):
        api.order("C", "buy", 1, price)
    async with subscribe(api, "depth=2") as feed:
        await feed.read()
    assert [level["price"] for level in feed.books[CALL]["bids"]] == ["1.00", "0.95"]


async def test_conflation_counts_what_it_drops_and_leaves_the_book_right(api):
    count = MAX_CONFLATED_EVENTS + 30
    seller = api.logon("S")
    seller.socket.sendall(
        b"".join(
            seller.encode("D", f"11={n}|55={CALL}|54=2|38=1|40=2|44=1.20|60=20260105-15:00:00")
            for n in range(count)
        )
    )
    seller.drain()
    async with subscribe(api, f"symbols={CALL}&interval_ms=10") as feed:
        await feed.read()
        api.order("C", "buy", count)
        messages = await feed.until(type="quote")
    assert [each["type"] for each in messages] == ["trade"] * MAX_CONFLATED_EVENTS + [
        "gap",
        "quote",
    ]
    assert (messages[-2]["missed"], messages[-1]["volume"]) == (30, count)


async def test_a_status_lost_in_a_gap_arrives_in_the_quote(own_api):
    strikes = list(range(1, MAX_CONFLATED_EVENTS))
    venue = own_api(strikes)
    async with subscribe(venue, "interval_ms=10") as feed:
        await feed.read()
        venue.api("POST", "/api/classes/A/halt")
        await feed.until(type="gap")
        for _ in range(2 * len(strikes)):
            await feed.read()
    assert {book["status"] for book in feed.books.values()} == {"halted"}


async def test_a_reset_brings_a_new_snapshot(api):
    api.order("C", "buy", 1, "1.00")
    async with subscribe(api) as feed:
        await feed.read()
        api.api("POST", "/api/reset")
        assert (await feed.read())["type"] == "snapshot"
        assert feed.books[CALL]["bids"] == []
        api.order("C", "buy", 2, "1.00")
        assert (await feed.read())["bids"] == [{"price": "1.00", "size": 2}]
        assert api.metric("strikeline_taps") == 1
    await taps_come_to(api, 0)


async def test_a_reader_that_stalls_holds_nobody_up(own_api):
    strikes = list(range(1, 2001))
    venue = own_api(strikes)
    with socket.socket() as stalled:
        stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        stalled.connect(("127.0.0.1", venue.http_port))
        stalled.sendall(
            b"GET /ws/feed HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\n"
            b"Upgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
            b"Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"
        )
        await taps_come_to(venue, 1)
        async with subscribe(venue, "symbols=A300118C00001000") as feed:
            await feed.read()
            # Each round is megabytes for the stalled reader, which wants every series.
            for phase, status in [("halt", "halted"), ("preopen", "preopen")] * 10:
                venue.api("POST", f"/api/classes/A/{phase}")
                assert (await feed.until(type="quote"))[-1]["status"] == status
    await taps_come_to(venue, 0)


async def test_a_stop_closes_the_socket_as_going_away(own_api):
    venue = own_api([1])
    async with subscribe(venue) as feed:
        await feed.read()
        venue.process.terminate()
        closing = await feed.connection.receive(PATIENCE_S)
    assert closing.data == aiohttp.WSCloseCode.GOING_AWAY
    assert venue.process.wait(PATIENCE_S) == 0


@pytest.mark.parametrize(
    ("query", "status"), [("symbols=NO", 404), ("depth=-1", 400), ("symbol=XYZ", 400)]
)
async def test_a_bad_subscription_is_refused_before_the_upgrade(api, query, status):
    with pytest.raises(aiohttp.WSServerHandshakeError) as raised:
        async with subscribe(api, query):
            pass
    assert raised.value.status == status


async def test_series_past_the_snapshots_limit_follow_as_quotes(own_api):
    async with subscribe(own_api(list(range(1, 601)))) as reader:
        snapshot = await reader.read()
        assert (len(snapshot["books"]), snapshot["more"]) == (1000, 200)
        assert {(await reader.read())["type"] for _ in range(200)} == {"quote"}
        assert len(reader.books) == 1200
