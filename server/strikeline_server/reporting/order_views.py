"""An order and its reports as JSON shows them."""

from datetime import date
from typing import Any

from msgspec import Struct

from strikeline_engine.book.order import Order
from strikeline_engine.events import Report
from strikeline_engine.events.leg_reports import leg_reports
from strikeline_engine.instructions import NO_INSTRUCTIONS
from strikeline_engine.legs import ComplexFill, ComplexTerms
from strikeline_engine.prices import format_average, format_price
from strikeline_engine.reasons import readable
from strikeline_engine.terms import (
    Capacity,
    Execution,
    Interest,
    Liquidity,
    OrderStatus,
    PositionEffect,
    TimeInForce,
)
from strikeline_server.reporting.views import Side, price_of, side_of, time_of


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


def order_view(order: Order, id_prefix: str) -> OrderView:
    return OrderView(
        participant=order.account.comp_id,
        cl_ord_id=readable(order.cl_ord_id),
        order_id=f"{id_prefix}{order.order_id}",
        series=order.strategy_id() or order.book.series.symbol,
        side=side_of(order.buy),
        status=order.status,
        price=_limit(order),
        quantity=order.quantity,
        filled=order.filled,
        leaves=order.leaves,
        average_price=format_average(order.notional, order.filled) if order.filled else None,
        time_in_force=order.time_in_force,
        capacity=order.capacity,
        exposed=order.exposure is not None,
        legs=_legs(order.complex, order.filled, None, id_prefix) if order.complex else None,
        **_optionals(order),
    )


def report_view(report: Report, id_prefix: str) -> ReportView:
    order, trade, step = report.order, report.trade, report.complex_fill
    series, fill = order.book.series, trade or step
    match_id = trade.match_id if trade else step and min(step.match_ids)
    return ReportView(
        time=time_of(report.time_us),
        participant=order.account.comp_id,
        exec_id=f"{id_prefix}{report.exec_id}",
        execution=report.execution,
        interest=order.kind,
        order_id=f"{id_prefix}{report.order_id}",
        cl_ord_id=readable(report.cl_ord_id),
        root=series.option_class.root,
        series=order.strategy_id() or series.symbol,
        side=side_of(order.buy),
        status=report.status,
        price=_limit(report),
        quantity=report.quantity,
        filled=report.filled,
        leaves=report.leaves,
        last_price=format_price(fill.price) if fill else None,
        last_quantity=fill.quantity if fill else None,
        match_id=f"{id_prefix}{match_id}" if fill else None,
        liquidity=report.liquidity,
        venue=(trade.away_venue() or None) if trade else None,
        reason=report.reason.text() if report.reason else None,
        fill_exec_id=f"{id_prefix}{report.fill_exec_id}" if report.fill_exec_id else None,
        legs=_legs(report.complex, report.filled, step, id_prefix) if report.complex else None,
        **_optionals(report),
    )


def _limit(of: Order | Report) -> str | None:
    if of.complex is None:
        return price_of(of.price)
    return None if of.complex.limit is None else format_price(of.complex.limit)


def _legs(
    terms: ComplexTerms, filled: int, step: ComplexFill | None, id_prefix: str
) -> list[LegView]:
    return [
        LegView(
            series=leg.series.symbol,
            side=side_of(leg.buy),
            ratio=leg.leg.ratio,
            filled=leg.contracts(filled),
            average_price=format_average(leg.notional, leg.contracts(filled)) if filled else None,
            position_effect=leg.leg.position_effect,
            last_price=format_price(leg.price_in(step)) if step else None,
            last_quantity=leg.contracts(step.quantity) if step else None,
            match_id=f"{id_prefix}{leg.match_id_in(step)}" if step else None,
        )
        for leg in leg_reports(terms, buys_whole=True)
    ]


def _optionals(of: Order | Report) -> dict[str, Any]:
    told, labels = of.instructions, of.labels
    found: dict[str, Any] = {}
    if told is not NO_INSTRUCTIONS:
        found = {
            "stop_price": price_of(told.stop_price),
            "awaits_election": of.awaits_election and of.leaves > 0,
            "min_quantity": told.min_quantity or None,
            "all_or_none": told.all_or_none,
            "display_quantity": told.display_quantity or None,
            "post_only": told.post_only,
            "expire_time": time_of(told.expire_time_us) if told.expire_time_us else None,
            "expire_date": told.expire_date,
        }
    if labels.account or labels.position_effect:
        found["account"] = readable(labels.account) or None
        found["position_effect"] = labels.position_effect
    return found
