"""The commands of a format 1 batch. A `reject_reason` was found while the message was read."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, Literal

import msgspec

from .book import Book
from .checks import Reason
from .stored import Acknowledge, AwayQuote, Capacity, Row, TimeInForce


class Timed(Row):
    time_us: int


class NewOrder(Timed, tag="order"):
    owner: str
    cl_ord_id: bytes
    series: Book | None
    buy: bool
    quantity: int
    price: int | None
    time_in_force: TimeInForce = "day"
    capacity: Capacity | None = None
    iso: bool = False
    do_not_route: bool = False
    echo: bytes = b""
    reject_reason: Reason | None = None


class CancelOrder(Timed, tag="cancel"):
    owner: str
    cl_ord_id: bytes
    orig_cl_ord_id: bytes


class ReplaceOrder(Timed, tag="replace"):
    owner: str
    cl_ord_id: bytes
    orig_cl_ord_id: bytes
    series: Book | None
    buy: bool
    quantity: int
    price: int | None
    time_in_force: TimeInForce | None
    iso: bool
    do_not_route: bool
    reject_reason: Reason | None


class MassCancel(Timed, tag="mass-cancel"):
    owner: str
    cl_ord_id: bytes
    series: Book | None
    root: str
    buy: bool | None
    scope: bytes
    reject_reason: Reason | None


class QuoteEntry(Row):
    series: Book | None
    bid: int
    bid_size: int
    ask: int
    ask_size: int
    entry_id: bytes
    set_id: bytes
    echo: bytes
    reject_reason: Reason | None


class RiskChange(Row):
    percentage: Fraction | None
    window_ms: int | None
    rolling: bool | None


class Quotes(Timed, tag="quotes"):
    owner: str
    quote_id: bytes
    entries: list[QuoteEntry]
    mass: bool
    acknowledge: Acknowledge
    risk: RiskChange | None
    reject_reason: Reason | None


class CancelQuotes(Timed, tag="cancel-quotes"):
    owner: str
    quote_id: bytes
    series: list[Book]
    roots: list[str]
    everything: bool
    acknowledge: Acknowledge
    reject_reason: Reason | None
    unknown: list[QuoteEntry]


class SetRisk(Timed, tag="risk"):
    owner: str
    root: str
    change: RiskChange | None


class Respond(Timed, tag="respond"):
    owner: str
    quote_id: bytes
    exposure_id: int
    entry: QuoteEntry


class CrossSide(Row):
    cl_ord_id: bytes
    buy: bool
    quantity: int
    capacity: Capacity | None
    echo: bytes


class StockLeg(Row):
    symbol: str
    price: str
    quantity: str


class Cross(Timed, tag="cross"):
    owner: str
    cross_id: bytes
    series: Book | None
    price: int
    sides: list[CrossSide]
    origin: str
    stock_leg: StockLeg | None
    reject_reason: Reason | None


class SetAway(Timed, tag="away"):
    series: Book
    quotes: list[AwayQuote]


class SetUnderlying(Timed, tag="underlying"):
    root: str
    bid: int
    ask: int


class SetPhase(Timed, tag="phase"):
    root: str
    phase: Literal["preopen", "open", "halt", "close"]
    trade_date: int | None  # an ordinal


class NewDay(Timed, tag="new-day"):
    pass


class Disconnect(Timed, tag="disconnect"):
    owner: str


class Restart(Timed, tag="restart"):
    pass


class Tick(Timed, tag="tick"):
    pass


Command = (
    NewOrder
    | CancelOrder
    | ReplaceOrder
    | MassCancel
    | Quotes
    | CancelQuotes
    | SetRisk
    | Respond
    | Cross
    | SetAway
    | SetUnderlying
    | SetPhase
    | NewDay
    | Disconnect
    | Restart
    | Tick
)


def decoder(books: list[Book]) -> Callable[[msgspec.Raw], list[Command]]:
    def convert(kind: type, value: Any) -> object:
        if kind is Book:
            return books[value]
        return Reason(*value) if kind is Reason else Fraction(value)

    return msgspec.msgpack.Decoder(list[Command], dec_hook=convert).decode
