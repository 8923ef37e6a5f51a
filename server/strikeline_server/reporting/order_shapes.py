"""The JSON of an order and of its reports. Apart from their builders, which are compiled."""

from datetime import date

from msgspec import Struct

from strikeline_engine.terms import (
    Capacity,
    Execution,
    Interest,
    Liquidity,
    OrderStatus,
    PositionEffect,
    TimeInForce,
)
from strikeline_server.reporting.views import Side


class LegView(Struct):
    """`side` is as the order gave it: what a buyer of the whole does. The sizes are in contracts.

    The last three are of a report's own fill or bust.
    """

    series: str
    side: Side
    ratio: int
    filled: int
    average_price: str | None
    position_effect: PositionEffect | None = None
    last_price: str | None = None
    last_quantity: int | None = None
    match_id: str | None = None


class _Optionals(Struct, kw_only=True):
    """`awaits_election` is true while a stop order waits for its stop price.

    A complex order has `legs`, its strategy's id as its `series`, net prices, and sizes in units.
    """

    stop_price: str | None = None
    awaits_election: bool = False
    min_quantity: int | None = None
    all_or_none: bool = False
    display_quantity: int | None = None
    post_only: bool = False
    expire_time: str | None = None
    expire_date: date | None = None
    account: str | None = None
    position_effect: PositionEffect | None = None
    legs: list[LegView] | None = None


class OrderView(_Optionals):
    """In a list of orders, `time` is when it came in, if that is among the recent events."""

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
    time: str | None = None


class ReportView(_Optionals):
    """An ExecutionReport. A bust or a correction names its fill in `fill_exec_id`."""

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
    fill_exec_id: str | None = None


class BriefReportView(ReportView, omit_defaults=True):
    """For NATS, where the fields that a plain order does not use would be a third of its bytes."""
