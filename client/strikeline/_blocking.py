"""The same handle and sessions without asyncio.

Their work runs on one background thread, so heartbeats go on while the caller is busy.
"""

import asyncio
import functools
import os
import threading
from collections.abc import AsyncIterator, Callable, Coroutine, Generator, Iterator
from contextlib import ExitStack
from typing import Any, Concatenate, Generic, ParamSpec, Self, TypeVar, Unpack

from strikeline import models
from strikeline._events import Book, FeedEvent, TraderEvent
from strikeline._feed import AsyncFeed
from strikeline._inbox import Event, Inbox, Wanted
from strikeline._session import SequenceNumbers, SessionOptions
from strikeline._trader import AsyncTrader
from strikeline._venue import DEFAULT_URL, AsyncVenue, VenueOptions

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
_STARTING = threading.Lock()


@functools.cache
def _loop_of(process_id: int) -> asyncio.AbstractEventLoop:
    """By process, since a thread does not survive a fork."""
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, name="strikeline", daemon=True).start()
    return loop


def _run(work: Coroutine[Any, Any, Result]) -> Result:
    __tracebackhide__ = True
    with _STARTING:
        loop = _loop_of(os.getpid())
    future = asyncio.run_coroutine_threadsafe(work, loop)
    try:
        return future.result()
    finally:
        future.cancel()  # for Ctrl-C


def _blocking(
    method: Callable[Concatenate[Any, Arguments], Coroutine[Any, Any, Result]],
) -> Callable[Concatenate[Any, Arguments], Result]:
    @functools.wraps(method)
    def call(self: Any, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        __tracebackhide__ = True
        result: Result = _run(getattr(self._inner, method.__name__)(*args, **kwargs))
        return result

    return call


def _iterate(source: AsyncIterator[Result]) -> Iterator[Result]:
    async def step() -> Result | None:
        return await anext(source, None)

    return iter(lambda: _run(step()), None)


class _Client(Generic[Event]):
    _inner: Inbox[Event]

    sync = _blocking(Inbox.sync)
    close = _blocking(Inbox.close)

    @classmethod
    def _wrapping(cls, inner: Inbox[Event]) -> Self:
        client = cls.__new__(cls)
        client._inner = inner
        return client

    @property
    def comp_id(self) -> str:
        return self._inner.comp_id

    @property
    def sequence(self) -> SequenceNumbers:
        return self._inner.sequence

    def next(
        self,
        kind: type[Wanted],
        where: Callable[[Wanted], bool] | None = None,
        *,
        timeout_s: float | None = None,
    ) -> Wanted:
        """Takes the oldest unread event of this kind, waiting if need be. Others stay unread."""
        return _run(self._inner.next(kind, where, timeout_s=timeout_s))

    def drain(self) -> list[Event]:
        """Takes every event that the venue has sent so far, in flight or not."""
        return _run(self._inner.drain())

    def __iter__(self) -> Iterator[Event]:
        return _iterate(aiter(self._inner))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Trader(_Client[TraderEvent]):
    """AsyncTrader without `await`. It logs on when it is made."""

    def __init__(self, comp_id: str, **options: Unpack[SessionOptions]) -> None:
        self._inner = _run(AsyncTrader(comp_id, **options).logon())

    order = _blocking(AsyncTrader.order)
    buy = _blocking(AsyncTrader.buy)
    sell = _blocking(AsyncTrader.sell)
    cancel = _blocking(AsyncTrader.cancel)
    replace = _blocking(AsyncTrader.replace)
    status = _blocking(AsyncTrader.status)
    mass_status = _blocking(AsyncTrader.mass_status)
    mass_cancel = _blocking(AsyncTrader.mass_cancel)
    quote = _blocking(AsyncTrader.quote)
    mass_quote = _blocking(AsyncTrader.mass_quote)
    cancel_quotes = _blocking(AsyncTrader.cancel_quotes)
    respond = _blocking(AsyncTrader.respond)
    qcc = _blocking(AsyncTrader.qcc)
    set_away = _blocking(AsyncTrader.set_away)
    securities = _blocking(AsyncTrader.securities)
    define = _blocking(AsyncTrader.define)
    security_status = _blocking(AsyncTrader.security_status)
    market_status = _blocking(AsyncTrader.market_status)
    send = _blocking(AsyncTrader.send)
    next_fill = _blocking(AsyncTrader.next_fill)


class Feed(_Client[FeedEvent]):
    """AsyncFeed without `await`. It logs on when it is made."""

    _inner: AsyncFeed

    def __init__(
        self, comp_id: str, *, depth: int = 0, nbbo: bool = False, **options: Unpack[SessionOptions]
    ) -> None:
        self._inner = _run(AsyncFeed(comp_id, depth=depth, nbbo=nbbo, **options).logon())

    subscribe = _blocking(AsyncFeed.subscribe)
    unsubscribe = _blocking(AsyncFeed.unsubscribe)
    book = _blocking(AsyncFeed.book)

    @property
    def books(self) -> dict[str, Book]:
        """By series, as of the last message read."""

        async def read() -> dict[str, Book]:
            return self._inner.books

        return _run(read())


class Venue:
    """AsyncVenue without `await`."""

    def __init__(self, url: str = DEFAULT_URL, **options: Unpack[VenueOptions]) -> None:
        self._inner = AsyncVenue(url, **options)
        self._options = options
        self._owned = ExitStack()

    @property
    def url(self) -> str:
        return self._inner.url

    def as_async(self) -> AsyncVenue:
        """A new handle on the same venue, for the caller's own event loop."""
        return AsyncVenue(self.url, **self._options)

    def close(self) -> None:
        """Logs out the sessions that it made, and stops the venue if `launch` started it."""
        with self._owned:
            _run(self._inner.close())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def trader(self, comp_id: str, **options: Unpack[SessionOptions]) -> Trader:
        """Logs on to the FIX port."""
        return Trader._wrapping(_run(self._inner.trader(comp_id, **options)))

    def feed(
        self,
        comp_id: str,
        *symbols: str,
        depth: int = 0,
        nbbo: bool = False,
        **options: Unpack[SessionOptions],
    ) -> Feed:
        """Logs on to the feed port, and subscribes to these series or classes."""
        made = self._inner.feed(comp_id, *symbols, depth=depth, nbbo=nbbo, **options)
        return Feed._wrapping(_run(made))

    def stream(
        self, *symbols: str, depth: int = 10, interval_ms: int = 0, away: bool = False
    ) -> Generator[models.Update]:
        """The WebSocket feed: a snapshot, then updates. With no symbols, every series."""
        # Once dropped, it is closed by the event loop that it ran on.
        yield from _iterate(
            self._inner.stream(*symbols, depth=depth, interval_ms=interval_ms, away=away)
        )

    def stream_json(
        self, *symbols: str, depth: int = 10, interval_ms: int = 0, away: bool = False
    ) -> Generator[dict[str, Any]]:
        """As `stream`, with each message as it came."""
        yield from _iterate(
            self._inner.stream_json(*symbols, depth=depth, interval_ms=interval_ms, away=away)
        )

    address = _blocking(AsyncVenue.address)
    wait_for_logon = _blocking(AsyncVenue.wait_for_logon)
    wait_for_order = _blocking(AsyncVenue.wait_for_order)
    wait_for_message = _blocking(AsyncVenue.wait_for_message)
    info = _blocking(AsyncVenue.info)
    health = _blocking(AsyncVenue.health)
    metrics = _blocking(AsyncVenue.metrics)
    openapi = _blocking(AsyncVenue.openapi)
    now = _blocking(AsyncVenue.now)
    advance = _blocking(AsyncVenue.advance)
    reset = _blocking(AsyncVenue.reset)
    classes = _blocking(AsyncVenue.classes)
    series = _blocking(AsyncVenue.series)
    book = _blocking(AsyncVenue.book)
    chain = _blocking(AsyncVenue.chain)
    quote_history = _blocking(AsyncVenue.quote_history)
    exposures = _blocking(AsyncVenue.exposures)
    preopen_class = _blocking(AsyncVenue.preopen_class)
    open_class = _blocking(AsyncVenue.open_class)
    halt_class = _blocking(AsyncVenue.halt_class)
    close_class = _blocking(AsyncVenue.close_class)
    set_away = _blocking(AsyncVenue.set_away)
    underlying = _blocking(AsyncVenue.underlying)
    set_underlying = _blocking(AsyncVenue.set_underlying)
    order = _blocking(AsyncVenue.order)
    replace = _blocking(AsyncVenue.replace)
    cancel = _blocking(AsyncVenue.cancel)
    cancel_orders = _blocking(AsyncVenue.cancel_orders)
    orders = _blocking(AsyncVenue.orders)
    explain = _blocking(AsyncVenue.explain)
    quote = _blocking(AsyncVenue.quote)
    cancel_quotes = _blocking(AsyncVenue.cancel_quotes)
    respond = _blocking(AsyncVenue.respond)
    qcc = _blocking(AsyncVenue.qcc)
    risk = _blocking(AsyncVenue.risk)
    set_risk = _blocking(AsyncVenue.set_risk)
    clear_risk = _blocking(AsyncVenue.clear_risk)
    reenter = _blocking(AsyncVenue.reenter)
    trades = _blocking(AsyncVenue.trades)
    qcc_records = _blocking(AsyncVenue.qcc_records)
    trips = _blocking(AsyncVenue.trips)
    early_endings = _blocking(AsyncVenue.early_endings)
    spread_records = _blocking(AsyncVenue.spread_records)
    strategies = _blocking(AsyncVenue.strategies)
    strategy = _blocking(AsyncVenue.strategy)
    sessions = _blocking(AsyncVenue.sessions)
    inject = _blocking(AsyncVenue.inject)
    clear_faults = _blocking(AsyncVenue.clear_faults)
    messages = _blocking(AsyncVenue.messages)
    refused_logons = _blocking(AsyncVenue.refused_logons)
    fix_fields = _blocking(AsyncVenue.fix_fields)
    actions = _blocking(AsyncVenue.actions)
    release = _blocking(AsyncVenue.release)
    set_sequence = _blocking(AsyncVenue.set_sequence)
    cancel_by_venue = _blocking(AsyncVenue.cancel_by_venue)
    bust = _blocking(AsyncVenue.bust)
    correct = _blocking(AsyncVenue.correct)
    list_class = _blocking(AsyncVenue.list_class)
    list_series = _blocking(AsyncVenue.list_series)
    positions = _blocking(AsyncVenue.positions)
    quotes = _blocking(AsyncVenue.quotes)
