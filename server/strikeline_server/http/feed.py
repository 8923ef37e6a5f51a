"""The feed as JSON over WebSocket: a snapshot, then numbered updates."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated

import msgspec
from aiohttp import WSCloseCode, web
from msgspec import Meta

from strikeline_engine.reference.series import Series
from strikeline_server.core.feed_cursor import MAX_EVENTS, FeedCursor
from strikeline_server.core.sequencer import Sequencer
from strikeline_server.http.backend import Backend
from strikeline_server.http.inputs import Input, series_in
from strikeline_server.http.routing import ApiError, read_query
from strikeline_server.reporting import views
from strikeline_server.reporting.views import FeedMessage, GapMessage, QuoteMessage

MAX_SOCKETS = 200
# A reader that asks for an interval wants a picture, not every trade of a busy market.
MAX_CONFLATED_EVENTS = 200
MAX_SNAPSHOT_BOOKS = 1_000
_UNDERLYING = ":underlying"
_MESSAGES_A_TURN = 100
_SEND_TIMEOUT_S = 30


class FeedQuery(Input):
    """`symbols` are series and roots, between commas; `*`, or none, is every series. One that ends
    in `:underlying` asks for its underlying's quote instead. `depth` is how many price levels each
    quote has, 0 for all. With `interval_ms`, updates come at most that often.
    """

    symbols: str = ""
    depth: Annotated[int, Meta(ge=0, le=1_000)] = 10
    interval_ms: Annotated[int, Meta(ge=0, le=60_000)] = 0


class SnapshotMessage(FeedMessage, tag="snapshot"):
    """First, and again after a reset. `more` series did not fit, and follow at once as quotes."""

    time: str
    books: list[QuoteMessage]
    more: int


class Subscriber:
    def __init__(
        self,
        socket: web.WebSocketResponse,
        query: FeedQuery,
        series: list[Series],
        roots: list[str],
    ) -> None:
        self.socket = socket
        self.woken = asyncio.Event()
        self._query = query
        self._series = series
        self._roots = roots
        self._seq = 0

    async def run(self, server: Backend) -> None:
        while not server.sequencer.failure:
            sequencer = server.sequencer
            wanted = [False] * len(sequencer.rulebook.listing.series)
            for series in self._series:
                wanted[series.index] = True
            room = MAX_CONFLATED_EVENTS if self._query.interval_ms else MAX_EVENTS
            cursor = FeedCursor(wanted, self.woken.set, room, self._roots)
            sequencer.listeners.append(cursor)
            try:
                books = self._quotes(sequencer, self._series[:MAX_SNAPSHOT_BOOKS])
                more, now = self._series[MAX_SNAPSHOT_BOOKS:], views.time_of(sequencer.clock.now_us)
                await self._send([SnapshotMessage(now, books, len(more))])
                await self._send_quotes(sequencer, more)
                await self._send_underlyings(sequencer, self._roots)
                while sequencer is server.sequencer and not sequencer.failure:
                    self.woken.clear()
                    await self._send_updates(sequencer, cursor)
                    await asyncio.sleep(self._query.interval_ms / 1000)
                    await self.woken.wait()
            finally:
                sequencer.listeners.remove(cursor)

    async def _send_updates(self, sequencer: Sequencer, cursor: FeedCursor) -> None:
        events, changed, missed = cursor.take()
        for at in range(0, len(events), _MESSAGES_A_TURN):
            part = events[at : at + _MESSAGES_A_TURN]
            await self._send([views.event_message(event, sequencer.id_prefix) for event in part])
        if missed:
            await self._send([GapMessage(missed)])
        await self._send_underlyings(sequencer, cursor.take_underlyings())
        await self._send_quotes(sequencer, changed)

    async def _send_underlyings(self, sequencer: Sequencer, roots: list[str]) -> None:
        for at in range(0, len(roots), _MESSAGES_A_TURN):
            if not sequencer.failure:
                market, now = sequencer.engine.market, sequencer.clock.now_us
                part = roots[at : at + _MESSAGES_A_TURN]
                await self._send([views.underlying_message(market, root, now) for root in part])

    async def _send_quotes(self, sequencer: Sequencer, series: list[Series]) -> None:
        """Each is made only when the reader is ready for it, so one that stalls costs nothing."""
        for at in range(0, len(series), _MESSAGES_A_TURN):
            if not sequencer.failure:
                await self._send(self._quotes(sequencer, series[at : at + _MESSAGES_A_TURN]))

    def _quotes(self, sequencer: Sequencer, series: list[Series]) -> list[QuoteMessage]:
        books, now = sequencer.engine.market.books, sequencer.clock.now_us
        return [views.quote_message(books[each.index], now, self._query.depth) for each in series]

    async def _send(self, messages: Sequence[FeedMessage]) -> None:
        async with asyncio.timeout(_SEND_TIMEOUT_S):
            for message in messages:
                self._seq += 1
                message.seq = self._seq
                await self.socket.send_str(msgspec.json.encode(message).decode())
        await asyncio.sleep(0)


class WebSocketFeed:
    def __init__(self, server: Backend) -> None:
        self.subscribers: set[Subscriber] = set()
        self._server = server
        server.observers.append(self._wake_all)

    async def handle(self, request: web.Request) -> web.StreamResponse:
        server, query = self._server, read_query(request, FeedQuery)
        series, roots = _named(server, query.symbols)
        if len(self.subscribers) >= MAX_SOCKETS:
            raise ApiError(429, "LIMIT_EXCEEDED", f"{MAX_SOCKETS} WebSockets are open")
        socket = web.WebSocketResponse(compress=False, max_msg_size=1024, timeout=1, heartbeat=20)
        if not socket.can_prepare(request):
            raise ApiError(400, "INVALID_REQUEST", "this route is a WebSocket")
        await socket.prepare(request)
        subscriber = Subscriber(socket, query, series, roots)
        self.subscribers.add(subscriber)
        writer = asyncio.create_task(self._write(subscriber, request))
        try:
            async for _ in socket:
                pass
        finally:
            self.subscribers.discard(subscriber)
            writer.cancel()
        return socket

    async def close(self, _: web.Application) -> None:
        closings = [each.socket.close(code=WSCloseCode.GOING_AWAY) for each in self.subscribers]
        with suppress(TimeoutError):
            await asyncio.wait_for(asyncio.gather(*closings), 1)

    async def _write(self, subscriber: Subscriber, request: web.Request) -> None:
        try:
            await subscriber.run(self._server)
        except (TimeoutError, ConnectionError):
            if request.transport is not None:
                request.transport.abort()

    def _wake_all(self, _: Sequencer) -> None:
        for subscriber in self.subscribers:
            subscriber.woken.set()


def _named(server: Backend, symbols: str) -> tuple[list[Series], list[str]]:
    """The series, and the roots of the classes whose underlyings are wanted."""
    everything = server.sequencer.rulebook.listing.series
    series: dict[Series, None] = {}
    roots: dict[str, None] = {}
    for symbol in dict.fromkeys(filter(None, map(str.strip, symbols.split(",")))) or ["*"]:
        name = symbol.removesuffix(_UNDERLYING)
        found = everything if name == "*" else series_in(server, name)
        if name == symbol:
            series |= dict.fromkeys(found)
        else:
            roots |= dict.fromkeys(each.option_class.root for each in found)
    return list(series), list(roots)
