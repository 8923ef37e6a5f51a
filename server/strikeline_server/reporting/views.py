"""The market as JSON shows it, over HTTP, WebSocket and NATS alike. Prices are decimal strings."""

from datetime import UTC, datetime
from enum import StrEnum
from functools import lru_cache
from typing import Literal

from msgspec import Struct

from strikeline_engine.book.book import Book, Imbalance
from strikeline_engine.book.order import Order
from strikeline_engine.events import ExposureEnded, ExposureStarted, Report, StatusChanged, Trade
from strikeline_engine.prices import format_average, format_price
from strikeline_engine.reasons import readable
from strikeline_engine.terms import (
    Capacity,
    Ending,
    Execution,
    Interest,
    Liquidity,
    OrderStatus,
    SeriesStatus,
    TimeInForce,
    TradeKind,
)
from strikeline_protocol.market_data import levels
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


class TradeMessage(FeedMessage, tag="trade"):
    time: str
    root: str
    series: str
    match_id: str
    price: str
    quantity: int
    kind: TradeKind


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


class GapMessage(FeedMessage, tag="gap"):
    """This many events were dropped here. Quotes are whole, so the book is still right."""

    missed: int


class OrderView(Struct):
    participant: str
    cl_ord_id: str
    order_id: str
    series: str
    side: Side
    status: OrderStatus
    price: str | None
    quantity: int
    filled: int
    leaves: int
    average_price: str | None
    time_in_force: TimeInForce
    capacity: Capacity
    exposed: bool


class ReportView(Struct):
    """An ExecutionReport."""

    time: str
    participant: str
    exec_id: str
    execution: Execution
    interest: Interest
    order_id: str
    cl_ord_id: str
    root: str
    series: str
    side: Side
    status: OrderStatus
    price: str | None
    quantity: int
    filled: int
    leaves: int
    last_price: str | None
    last_quantity: int | None
    match_id: str | None
    liquidity: Liquidity | None
    venue: str | None
    reason: str | None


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
    bids, asks = levels(book, True, 1, national), levels(book, False, 1, national)
    return top(*(bids[0] if bids else (0, 0)), *(asks[0] if asks else (0, 0)))


def depth(book: Book, buy: bool, count: int) -> list[PriceLevel]:
    return [
        PriceLevel(format_price(price), size) for price, size in levels(book, buy, count, False)
    ]


def imbalance_view(at: Imbalance | None) -> ImbalanceView | None:
    if at is None:
        return None
    return ImbalanceView(
        side_of(at.buy), format_price(at.price), at.buy_volume, at.sell_volume, at.unfilled,
        format_price(at.low), format_price(at.high), at.round,
    )  # fmt: skip


def quote_message(book: Book, time_us: int, levels_wanted: int | None = None) -> QuoteMessage:
    """`levels_wanted` adds depth by price; 0 is every level."""
    series = book.series
    message = QuoteMessage(
        time_of(time_us), series.option_class.root, series.symbol, book.status, best(book, False),
        best(book, True), price_of(book.last_price), book.volume,
        imbalance=imbalance_view(book.imbalance),
    )  # fmt: skip
    if levels_wanted is not None:
        message.bids = depth(book, True, levels_wanted)
        message.asks = depth(book, False, levels_wanted)
    return message


def event_message(
    event: PublicEvent, id_prefix: str
) -> TradeMessage | StatusMessage | ExposureMessage:
    """Never names a participant."""
    about = time_of(event.time), event.series.option_class.root, event.series.symbol
    if isinstance(event, Trade):
        match_id = f"{id_prefix}{event.match_id}"
        return TradeMessage(*about, match_id, format_price(event.price), event.quantity, event.kind)
    if isinstance(event, StatusChanged):
        return StatusMessage(*about, event.status, imbalance_view(event.imbalance))
    exposure_id = f"{id_prefix}{event.exposure_id}"
    if isinstance(event, ExposureEnded):
        return ExposureMessage(*about, exposure_id, "ended", ending=event.ending)
    assert isinstance(event, ExposureStarted)
    return ExposureMessage(
        *about, exposure_id, "started", side_of(event.buy), event.quantity,
        format_price(event.price), time_of(event.deadline),
    )  # fmt: skip


def order_view(order: Order, id_prefix: str) -> OrderView:
    return OrderView(
        order.account.comp_id, readable(order.cl_ord_id), f"{id_prefix}{order.order_id}",
        order.book.series.symbol, side_of(order.buy), order.status, price_of(order.price),
        order.quantity, order.filled, order.leaves,
        format_average(order.notional, order.filled) if order.filled else None,
        order.time_in_force, order.capacity, order.exposure is not None,
    )  # fmt: skip


def report_view(report: Report, id_prefix: str) -> ReportView:
    order, trade = report.order, report.trade
    series = order.book.series
    return ReportView(
        time_of(report.time), order.account.comp_id, f"{id_prefix}{report.exec_id}",
        report.execution, order.kind, f"{id_prefix}{report.order_id}", readable(report.cl_ord_id),
        series.option_class.root, series.symbol, side_of(order.buy), report.status,
        price_of(report.price), report.quantity, report.filled, report.leaves,
        price_of(trade.price) if trade else None, trade.quantity if trade else None,
        f"{id_prefix}{trade.match_id}" if trade else None, report.liquidity,
        (trade.away_venue() or None) if trade else None,
        report.reason.text() if report.reason else None,
    )  # fmt: skip
