"""Orders and quotes, and what became of them."""

from datetime import date, datetime
from decimal import Decimal

from msgspec import Struct

from strikeline._terms import (
    Capacity,
    Execution,
    Liquidity,
    OrderStatus,
    PositionEffect,
    Side,
    TimeInForce,
)


class OrderLeg(Struct):
    """`side` is what a buyer of the whole does. The last three are of a report's own fill."""

    series: str
    side: Side
    ratio: int
    filled: int
    average_price: Decimal | None
    position_effect: PositionEffect | None = None
    last_price: Decimal | None = None
    last_quantity: int | None = None
    match_id: str | None = None


class Order(Struct):
    """`awaits_election` is true while a stop order waits for its stop price.

    A spread has `legs`, its strategy's id as its `series`, net prices, and sizes in units. In a
    list of orders, `time` is when it came in, if the venue still knows.
    """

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
    stop_price: Decimal | None = None
    awaits_election: bool = False
    min_quantity: int | None = None
    all_or_none: bool = False
    display_quantity: int | None = None
    post_only: bool = False
    expire_time: datetime | None = None
    expire_date: date | None = None
    account: str | None = None
    position_effect: PositionEffect | None = None
    legs: list[OrderLeg] | None = None
    time: datetime | None = None


class ExecutionRecord(Struct):
    """What one execution report said, whoever it went to."""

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
    stop_price: Decimal | None = None
    awaits_election: bool = False
    min_quantity: int | None = None
    all_or_none: bool = False
    display_quantity: int | None = None
    post_only: bool = False
    expire_time: datetime | None = None
    expire_date: date | None = None
    account: str | None = None
    position_effect: PositionEffect | None = None
    fill_exec_id: str | None = None
    legs: list[OrderLeg] | None = None


class Amendment(Struct):
    """A bust or a correction, with what its parties were sent."""

    match_id: str
    reports: list[ExecutionRecord]


class Position(Struct):
    """`quantity` is negative when short. `realised` and `unrealised` are in dollars."""

    participant: str
    series: str
    quantity: int
    average_price: Decimal | None
    realised: Decimal
    unrealised: Decimal
    mark: Decimal | None


class LiveQuote(Struct):
    """The sizes are what is left."""

    quote_id: str
    series: str
    bid: Decimal | None
    bid_size: int
    ask: Decimal | None
    ask_size: int
    valid_until: datetime | None
    account: str | None


class OrderResult(Struct):
    order: Order
    reports: list[ExecutionRecord]


class CrossResult(Struct):
    cross_id: str
    buy: Order
    sell: Order


class QuoteResult(Struct):
    quote_id: str
    reports: list[ExecutionRecord]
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
