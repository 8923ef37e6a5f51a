"""The audit records."""

from datetime import datetime
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from strikeline._terms import Window


class TradeRecord(Struct):
    """A trade with both of its parties, as it now stands. A busted one has a `quantity` of 0."""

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
    amended: Literal["busted", "corrected"] | None = None
    original_quantity: int | None = None
    original_price: Decimal | None = None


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
    """`limit` is the percentage that was set, or 0. `reason` says which limit was reached."""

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
    reason: str | None = None


class EarlyEnding(Struct):
    time: datetime
    participant: str
    order_id: str
    series: str
    exposure_id: str
    after_ms: int
    price: Decimal | None


class SpreadRecord(Struct):
    """A fill of a complex order, or its bust. `paid` is for one unit, and negative if received."""

    time: datetime
    participant: str
    order_id: str
    root: str
    strategy_id: str
    event: Literal["fill", "bust"]
    quantity: int
    paid: Decimal
    legs: str
    contra: str | None
    match_id: str
