"""What the venue handle returns: the HTTP API's objects, with Decimal prices and real times.

/openapi.json describes each field. Fields that a later venue adds are ignored.
"""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from strikeline._terms import (
    Capacity,
    Execution,
    Liquidity,
    OrderStatus,
    Side,
    TimeInForce,
    TradingStatus,
    Window,
)

__all__ = [
    "Book", "Clock", "CrossRecord", "CrossResult", "EarlyEnding", "Explanation", "Exposure",
    "ExposureUpdate", "Faults", "FixField", "FixMessage", "GapUpdate", "Health", "Imbalance",
    "Level", "OptionClass", "Order", "OrderResult", "Participant", "QuoteResult", "QuoteUpdate",
    "RefusedLogon", "Report", "RiskState", "Series", "Session", "Snapshot", "StatusUpdate", "Step",
    "Top", "Trade", "TradeUpdate", "Trip", "Underlying", "Update", "VenueInfo",
]  # fmt: skip


class Participant(Struct):
    comp_id: str
    role: str
    capacity: Capacity


class VenueInfo(Struct):
    comp_id: str
    version: str
    build: str
    run_id: str
    clock: Literal["real", "manual"]
    time: datetime
    ports: dict[str, int]
    durable: bool
    open_access: bool
    simulation: bool
    exposure_ms: int
    participants: list[Participant]


class Health(Struct):
    status: str
    nats: dict[str, object] | None = None


class Clock(Struct):
    clock: Literal["real", "manual"]
    time: datetime


class Top(Struct):
    bid: Decimal | None
    bid_size: int
    ask: Decimal | None
    ask_size: int


class Level(Struct):
    price: Decimal
    size: int


class Imbalance(Struct):
    side: Side
    price: Decimal
    buy_volume: int
    sell_volume: int
    unfilled: int
    low: Decimal
    high: Decimal
    round: int


class Book(Struct):
    series: str
    status: TradingStatus
    bids: list[Level]
    asks: list[Level]
    abbo: Top
    nbbo: Top
    away: dict[str, Top]
    last: Decimal | None
    volume: int
    imbalance: Imbalance | None

    @property
    def home(self) -> Top:
        """This venue's best bid and offer."""
        bid, ask = (
            (side[0].price, side[0].size) if side else (None, 0) for side in (self.bids, self.asks)
        )
        return Top(*bid, *ask)


class Underlying(Struct):
    bid: Decimal
    ask: Decimal


class OptionClass(Struct):
    root: str
    increments: str
    primary: str | None
    expirations: list[date]
    underlying: Underlying | None
    statuses: dict[TradingStatus, int]


class Series(Struct):
    series: str
    expiration: date
    strike: Decimal
    type: Literal["call", "put"]


class Exposure(Struct):
    exposure_id: str
    series: str
    participant: str
    cl_ord_id: str
    side: Side
    quantity: int
    price: Decimal
    started: datetime
    ends: datetime
    responses: int


class Order(Struct):
    participant: str
    cl_ord_id: str
    order_id: str
    series: str
    side: Side
    status: OrderStatus
    price: Decimal | None
    quantity: int
    filled: int
    leaves: int
    average_price: Decimal | None
    time_in_force: TimeInForce
    capacity: Capacity
    exposed: bool


class Report(Struct):
    time: datetime
    participant: str
    exec_id: str
    execution: Execution
    interest: str
    order_id: str
    cl_ord_id: str
    root: str
    series: str
    side: Side
    status: OrderStatus
    price: Decimal | None
    quantity: int
    filled: int
    leaves: int
    last_price: Decimal | None
    last_quantity: int | None
    match_id: str | None
    liquidity: Liquidity | None
    venue: str | None
    reason: str | None


class OrderResult(Struct):
    order: Order
    reports: list[Report]


class CrossResult(Struct):
    cross_id: str
    buy: Order
    sell: Order


class QuoteResult(Struct):
    quote_id: str
    reports: list[Report]
    removed: list[str]


class Step(Struct):
    time: datetime
    event: str
    rule: str
    text: str


class Explanation(Struct):
    order: Order | None
    complete: bool
    steps: list[Step]

    def __str__(self) -> str:
        return "\n".join(f"{step.text} [{step.rule}]" for step in self.steps)


class RiskState(Struct):
    participant: str
    root: str
    count: Decimal
    percentage: Decimal | None
    window_ms: int | None
    window: Window | None
    quotes: int


class Trade(Struct):
    time: datetime
    match_id: str
    series: str
    kind: str
    quantity: int
    price: Decimal
    buyer: str
    buy_order_id: str | None
    seller: str
    sell_order_id: str | None


class CrossRecord(Struct):
    """The stock leg is kept as its sender wrote it."""

    time: datetime
    participant: str
    origin: str
    cross_id: str
    series: str | None
    quantity: int
    price: Decimal | None
    national_bid: Decimal | None
    national_ask: Decimal | None
    stock: str | None
    stock_quantity: str | None
    stock_price: str | None
    match_id: str | None
    reason: str | None


class Trip(Struct):
    time: datetime
    participant: str
    root: str
    percentage: Decimal
    limit: Decimal
    calls: Decimal
    puts: Decimal
    window_ms: int
    window: Window
    quotes_removed: int


class EarlyEnding(Struct):
    time: datetime
    participant: str
    order_id: str
    series: str
    exposure_id: str
    after_ms: int
    price: Decimal | None


class Faults(Struct):
    delay_ms: int
    drop: int
    garble: int
    duplicate: int
    reject: int
    stop_heartbeats: bool


class Session(Struct):
    comp_id: str
    port: Literal["fix", "feed"]
    role: str
    state: str
    peer: str | None
    logged_on: datetime | None
    heartbeat_s: int | None
    next_in: int
    next_out: int
    subscriptions: int
    last_close: str | None
    faults: Faults


class FixMessage(Struct):
    id: int
    time: datetime
    session: str
    port: Literal["fix", "feed"]
    direction: Literal["in", "out"]
    message: str
    fields: list[tuple[str, str]]


class RefusedLogon(Struct):
    time: datetime
    comp_id: str | None
    port: Literal["fix", "feed"]
    peer: str
    reason: str
    message: str | None


class FixField(Struct):
    name: str
    values: dict[str, str]


class _Numbered(Struct, tag_field="type", kw_only=True):
    seq: int = 0


class QuoteUpdate(_Numbered, tag="quote"):
    time: datetime
    root: str
    series: str
    status: TradingStatus
    home: Top
    nbbo: Top
    last: Decimal | None
    volume: int
    bids: list[Level] | None = None
    asks: list[Level] | None = None
    imbalance: Imbalance | None = None


class Snapshot(_Numbered, tag="snapshot"):
    """`more` series did not fit in `books`, and follow at once as quotes."""

    time: datetime
    books: list[QuoteUpdate]
    more: int


class TradeUpdate(_Numbered, tag="trade"):
    time: datetime
    root: str
    series: str
    match_id: str
    price: Decimal
    quantity: int
    kind: str


class StatusUpdate(_Numbered, tag="status"):
    time: datetime
    root: str
    series: str
    status: TradingStatus
    imbalance: Imbalance | None


class ExposureUpdate(_Numbered, tag="exposure"):
    time: datetime
    root: str
    series: str
    exposure_id: str
    state: Literal["started", "ended"]
    side: Side | None = None
    quantity: int | None = None
    price: Decimal | None = None
    ends: datetime | None = None
    ending: str | None = None


class GapUpdate(_Numbered, tag="gap"):
    missed: int


Update = Snapshot | QuoteUpdate | TradeUpdate | StatusUpdate | ExposureUpdate | GapUpdate
