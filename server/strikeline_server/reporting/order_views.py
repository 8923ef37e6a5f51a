"""An order and its reports as JSON shows them."""

from msgspec import Struct

from strikeline_engine.book.order import Order
from strikeline_engine.events import (
    Report,
)
from strikeline_engine.prices import format_average
from strikeline_engine.reasons import readable
from strikeline_engine.terms import (
    Capacity,
    Execution,
    Interest,
    Liquidity,
    OrderStatus,
    TimeInForce,
)
from strikeline_server.reporting.views import Side, price_of, side_of, time_of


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


def order_view(order: Order, id_prefix: str) -> OrderView:
    return OrderView(
        participant=order.account.comp_id,
        cl_ord_id=readable(order.cl_ord_id),
        order_id=f"{id_prefix}{order.order_id}",
        series=order.book.series.symbol,
        side=side_of(order.buy),
        status=order.status,
        price=price_of(order.price),
        quantity=order.quantity,
        filled=order.filled,
        leaves=order.leaves,
        average_price=format_average(order.notional, order.filled) if order.filled else None,
        time_in_force=order.time_in_force,
        capacity=order.capacity,
        exposed=order.exposure is not None,
    )


def report_view(report: Report, id_prefix: str) -> ReportView:
    order, trade = report.order, report.trade
    series = order.book.series
    return ReportView(
        time=time_of(report.time_us),
        participant=order.account.comp_id,
        exec_id=f"{id_prefix}{report.exec_id}",
        execution=report.execution,
        interest=order.kind,
        order_id=f"{id_prefix}{report.order_id}",
        cl_ord_id=readable(report.cl_ord_id),
        root=series.option_class.root,
        series=series.symbol,
        side=side_of(order.buy),
        status=report.status,
        price=price_of(report.price),
        quantity=report.quantity,
        filled=report.filled,
        leaves=report.leaves,
        last_price=price_of(trade.price) if trade else None,
        last_quantity=trade.quantity if trade else None,
        match_id=f"{id_prefix}{trade.match_id}" if trade else None,
        liquidity=report.liquidity,
        venue=(trade.away_venue() or None) if trade else None,
        reason=report.reason.text() if report.reason else None,
    )
