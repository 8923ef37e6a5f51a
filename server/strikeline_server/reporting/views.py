"""The market as JSON shows it, over HTTP, WebSocket and NATS alike. Prices are decimal strings."""

from datetime import UTC, datetime
from enum import StrEnum
from functools import lru_cache
from typing import Literal

from msgspec import Struct

from strikeline_engine.book.book import Book
from strikeline_engine.events import (
    ExposureEnded,
    ExposureStarted,
    Imbalance,
    StatusChanged,
    Trade,
    TradeAmended,
)
from strikeline_engine.market import Market
from strikeline_engine.prices import format_price
from strikeline_engine.terms import (
    Ending,
    SeriesStatus,
    TradeKind,
)
from strikeline_server.core.feed_cursor import PublicEvent


class Side(StrEnum):
    BUY = "buy"
    SELL = "sell"


class Top(Struct):
    bid: str | None
    bid_size: int
    ask: str | None
    ask_size: int


class PriceLevel(Struct):
    price: str
    size: int


class ImbalanceView(Struct):
    """`low` and `high` are the Opening Quote Range; the volumes are at or better than `price`."""

    side: Side
    price: str
    buy_volume: int
    sell_volume: int
    unfilled: int
    low: str
    high: str
    round: int


class FeedMessage(Struct, tag_field="type", kw_only=True, omit_defaults=True):
    seq: int = 0


class QuoteMessage(FeedMessage, tag="quote"):
    """A series' whole state, which replaces the last."""

    time: str
    root: str
    series: str
    status: SeriesStatus
    home: Top
    nbbo: Top
    last: str | None
    volume: int
    bids: list[PriceLevel] | None = None
    asks: list[PriceLevel] | None = None
    imbalance: ImbalanceView | None = None
    away: dict[str, Top] | None = None


class TradeMessage(FeedMessage, tag="trade"):
    time: str
    root: str
    series: str
    match_id: str
    price: str
    quantity: int
    kind: TradeKind


class AmendmentMessage(FeedMessage, tag="amendment"):
    """The operator has corrected the trade `match_id` to this. A bust has a `quantity` of 0."""

    time: str
    root: str
    series: str
    match_id: str
    price: str
    quantity: int


class StatusMessage(FeedMessage, tag="status"):
    time: str
    root: str
    series: str
    status: SeriesStatus
    imbalance: ImbalanceView | None


class ExposureMessage(FeedMessage, tag="exposure"):
    time: str
    root: str
    series: str
    exposure_id: str
    state: Literal["started", "ended"]
    side: Side | None = None
    quantity: int | None = None
    price: str | None = None
    ends: str | None = None
    ending: Ending | None = None


class UnderlyingMessage(FeedMessage, tag="underlying"):
    """The quote of a class's underlying, which replaces the last. It is sent only on request."""

    time: str
    root: str
    symbol: str
    bid: str | None
    ask: str | None


class GapMessage(FeedMessage, tag="gap"):
    """This many events were dropped here. Quotes are whole, so the book is still right."""

    missed: int


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count} {one if count == 1 else many or one + 's'}"


def side_of(buy: bool) -> Side:
    return Side.BUY if buy else Side.SELL


@lru_cache(maxsize=4096)
def price_of(price: int) -> str | None:
    return format_price(price) if price else None


def time_of(time_us: int) -> str:
    return _time_of_ms(time_us // 1000)


@lru_cache(maxsize=64)
def _time_of_ms(ms: int) -> str:
    return f"{datetime.fromtimestamp(ms // 1000, UTC):%Y-%m-%dT%H:%M:%S}.{ms % 1000:03d}Z"


def top(bid: int, bid_size: int, ask: int, ask_size: int) -> Top:
    return Top(price_of(bid_size and bid), bid_size, price_of(ask_size and ask), ask_size)


def best(book: Book, national: bool) -> Top:
    bids, asks = book.bids.shown(1, national), book.asks.shown(1, national)
    return top(*(bids[0] if bids else (0, 0)), *(asks[0] if asks else (0, 0)))


def depth(book: Book, buy: bool, count: int) -> list[PriceLevel]:
    return [PriceLevel(format_price(price), size) for price, size in book.ladder(buy).shown(count)]


def away_quotes(book: Book) -> dict[str, Top]:
    return {name: top(q.bid, q.bid_size, q.ask, q.ask_size) for name, q in book.away.items()}


def imbalance_view(at: Imbalance | None) -> ImbalanceView | None:
    if at is None:
        return None
    return ImbalanceView(
        side=side_of(at.buy),
        price=format_price(at.price),
        buy_volume=at.buy_volume,
        sell_volume=at.sell_volume,
        unfilled=at.unfilled,
        low=format_price(at.low),
        high=format_price(at.high),
        round=at.round,
    )


def quote_message(book: Book, time_us: int, levels_wanted: int | None = None) -> QuoteMessage:
    """`levels_wanted` adds depth by price; 0 is every level."""
    series = book.series
    message = QuoteMessage(
        time=time_of(time_us),
        root=series.option_class.root,
        series=series.symbol,
        status=book.status,
        home=best(book, False),
        nbbo=best(book, True),
        last=price_of(book.last_price),
        volume=book.volume,
        imbalance=imbalance_view(book.imbalance),
    )
    if levels_wanted is not None:
        message.bids = depth(book, True, levels_wanted)
        message.asks = depth(book, False, levels_wanted)
    return message


def underlying_message(market: Market, root: str, time_us: int) -> UnderlyingMessage:
    bid, ask = market.underlyings.get(root, (0, 0))
    symbol = market.listing.classes[root].underlying_symbol
    return UnderlyingMessage(time_of(time_us), root, symbol, price_of(bid), price_of(ask))


def event_message(
    event: PublicEvent, id_prefix: str
) -> TradeMessage | AmendmentMessage | StatusMessage | ExposureMessage:
    """Never names a participant."""
    about = time_of(event.time_us), event.series.option_class.root, event.series.symbol
    if isinstance(event, Trade):
        match_id = f"{id_prefix}{event.match_id}"
        return TradeMessage(*about, match_id, format_price(event.price), event.quantity, event.kind)
    if isinstance(event, TradeAmended):
        match_id = f"{id_prefix}{event.match_id}"
        return AmendmentMessage(*about, match_id, format_price(event.price), event.quantity)
    if isinstance(event, StatusChanged):
        return StatusMessage(*about, event.status, imbalance_view(event.imbalance))
    exposure_id = f"{id_prefix}{event.exposure_id}"
    if isinstance(event, ExposureEnded):
        return ExposureMessage(*about, exposure_id, "ended", ending=event.ending)
    assert isinstance(event, ExposureStarted)
    return ExposureMessage(
        *about,
        exposure_id,
        state="started",
        side=side_of(event.buy),
        quantity=event.quantity,
        price=format_price(event.price),
        ends=time_of(event.deadline_us),
    )
