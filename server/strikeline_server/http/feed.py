"""The feed as JSON over WebSocket: a snapshot, then numbered updates."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Annotated

import msgspec
from aiohttp import WSCloseCode, web
from msgspec import Meta

from strikeline_engine.reference.series import Series
from strikeline_engine.reference.strategies import Strategy, is_strategy_id
from strikeline_server.core.feed_cursor import EVERY_CLASS, MAX_EVENTS, FeedCursor
from strikeline_server.core.sequencer import Sequencer
from strikeline_server.http.backend import Backend
from strikeline_server.http.inputs import Input, series_in
from strikeline_server.http.routing import ApiError, read_query
from strikeline_server.http.strategies import strategy_named
from strikeline_server.reporting import views
from strikeline_server.reporting.strategy_views import strategy_message
from strikeline_server.reporting.views import FeedMessage, GapMessage, QuoteMessage

MAX_SOCKETS = 200
# A reader that asks for an interval wants a picture, not every trade of a busy market.
MAX_CONFLATED_EVENTS = 200
MAX_SNAPSHOT_BOOKS = 1_000
_UNDERLYING = ":underlying"
_STRATEGIES = ":strategies"
_MESSAGES_A_TURN = 100
_SEND_TIMEOUT_S = 30


class FeedQuery(Input):
    """`symbols` are series and roots, between commas; `*`, or none, is every series. One that ends
    in `:underlying` asks for its underlying's quote instead, and one that ends in `:strategies`, or
    is a strategy's id, for those strategies' books. `depth` is how many price levels each
    quote has, 0 for all. With `interval_ms`, updates come at most that often. With `away`, each
    quote has each away venue's too.
    """

    symbols: str = ""
    depth: Annotated[int, Meta(ge=0, le=1_000)] = 10
    interval_ms: Annotated[int, Meta(ge=0, le=60_000)] = 0
    away: bool = False


class SnapshotMessage(FeedMessage, tag="snapshot"):
    """First, and again after a reset. `more` series did not fit, and follow at once as quotes."""

    time: str
    books: list[QuoteMessage]
    more: int


@dataclass
class Wanted:
    """`classes` are those that were named whole, and `roots` those whose underlyings were."""

    series: dict[Series, None] = field(default_factory=dict)
    classes: set[str] = field(default_factory=set)
    roots: dict[str, None] = field(default_factory=dict)
    strategies: set[str] = field(default_factory=set)  # ids and roots

    def add(self, server: Backend, symbol: str) -> None:
        if is_strategy_id(symbol):
            self.strategies.add(strategy_named(server, symbol).strategy_id)
            return
        if (name := symbol.removesuffix(_STRATEGIES)) != symbol:
            self.strategies.add(
                name if name == EVERY_CLASS else series_in(server, name)[0].option_class.root
            )
            return
        listing, name = server.sequencer.rulebook.listing, symbol.removesuffix(_UNDERLYING)
        found = listing.series if name == EVERY_CLASS else series_in(server, name)
        roots = [name] if name == EVERY_CLASS else [each.option_class.root for each in found]
        if name != symbol:
            self.roots |= dict.fromkeys(roots)
            return
        self.series |= dict.fromkeys(found)
        if listing.find(name) is None:
            self.classes.update(roots)


class Subscriber:
    def __init__(self, socket: web.WebSocketResponse, query: FeedQuery) -> None:
        self.socket = socket
        self.woken = asyncio.Event()
        self._query = query
        self._seq = 0

    async def run(self, server: Backend) -> None:
        while not server.sequencer.failure:
            sequencer, wanted = server.sequencer, Wanted()
            for symbol in _symbols(self._query):
                with suppress(ApiError):  # a reset takes away what was listed while the venue ran
                    wanted.add(server, symbol)
            cursor = FeedCursor(
                [each in wanted.series for each in sequencer.rulebook.listing.series],
                self.woken.set,
                MAX_CONFLATED_EVENTS if self._query.interval_ms else MAX_EVENTS,
                roots=wanted.roots,
                classes=wanted.classes,
                strategies=wanted.strategies,
            )
            for book in sequencer.engine.market.strategies.books.values():
                cursor.mark_strategy(book.strategy)
            sequencer.listeners.append(cursor)
            try:
                await self._send_snapshot(sequencer, wanted)
                while sequencer is server.sequencer and not sequencer.failure:
                    self.woken.clear()
                    await self._send_updates(sequencer, cursor)
                    await asyncio.sleep(self._query.interval_ms / 1000)
                    await self.woken.wait()
            finally:
                sequencer.listeners.remove(cursor)

    async def _send_snapshot(self, sequencer: Sequencer, wanted: Wanted) -> None:
        series, now = list(wanted.series), views.time_of(sequencer.clock.now_us)
        roots = sequencer.rulebook.listing.classes if EVERY_CLASS in wanted.roots else wanted.roots
        books, more = series[:MAX_SNAPSHOT_BOOKS], series[MAX_SNAPSHOT_BOOKS:]
        await self._send([SnapshotMessage(now, self._quotes(sequencer, books), len(more))])
        await self._send_quotes(sequencer, more)
        await self._send_underlyings(sequencer, list(roots))

    async def _send_updates(self, sequencer: Sequencer, cursor: FeedCursor) -> None:
        events, changed, missed = cursor.take()
        for at in range(0, len(events), _MESSAGES_A_TURN):
            part = events[at : at + _MESSAGES_A_TURN]
            await self._send([views.event_message(event, sequencer.id_prefix) for event in part])
        if missed:
            await self._send([GapMessage(missed)])
        await self._send_underlyings(sequencer, cursor.take_underlyings())
        await self._send_quotes(sequencer, changed)
        await self._send_strategies(sequencer, cursor.take_strategies())

    async def _send_strategies(self, sequencer: Sequencer, strategies: list[Strategy]) -> None:
        for at in range(0, len(strategies), _MESSAGES_A_TURN):
            if not sequencer.failure:
                market, now = sequencer.engine.market, sequencer.clock.now_us
                part, depth = strategies[at : at + _MESSAGES_A_TURN], self._query.depth
                await self._send([strategy_message(market, each, now, depth) for each in part])

    async def _send_underlyings(self, sequencer: Sequencer, roots: list[str]) -> None:
        for at in range(0, len(roots), _MESSAGES_A_TURN):
            if not sequencer.failure:
                market, now = sequencer.engine.market, sequencer.clock.now_us
                part = [r for r in roots[at : at + _MESSAGES_A_TURN] if r in market.listing.classes]
                await self._send([views.underlying_message(market, root, now) for root in part])

    async def _send_quotes(self, sequencer: Sequencer, series: list[Series]) -> None:
        """Each is made only when the reader is ready for it, so one that stalls costs nothing."""
        for at in range(0, len(series), _MESSAGES_A_TURN):
            if not sequencer.failure:
                await self._send(self._quotes(sequencer, series[at : at + _MESSAGES_A_TURN]))

    def _quotes(self, sequencer: Sequencer, series: list[Series]) -> list[QuoteMessage]:
        books, now = sequencer.engine.market.books, sequencer.clock.now_us
        quotes = [views.quote_message(books[each.index], now, self._query.depth) for each in series]
        if self._query.away:
            for quote, each in zip(quotes, series, strict=True):
                quote.away = views.away_quotes(books[each.index])
        return quotes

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
        for symbol in _symbols(query):
            Wanted().add(server, symbol)  # to refuse an unknown one
        if len(self.subscribers) >= MAX_SOCKETS:
            raise ApiError(429, "LIMIT_EXCEEDED", f"{MAX_SOCKETS} WebSockets are open")
        socket = web.WebSocketResponse(compress=False, max_msg_size=1024, timeout=1, heartbeat=20)
        if not socket.can_prepare(request):
            raise ApiError(400, "INVALID_REQUEST", "this route is a WebSocket")
        await socket.prepare(request)
        subscriber = Subscriber(socket, query)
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


def _symbols(query: FeedQuery) -> list[str]:
    named = dict.fromkeys(filter(None, map(str.strip, query.symbols.split(","))))
    return list(named) or [EVERY_CLASS]
