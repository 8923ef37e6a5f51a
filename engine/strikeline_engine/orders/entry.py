"""New, cancel, replace and mass cancel. Every check comes before the first change."""

from typing import Final

from strikeline_engine.book.book import Book
from strikeline_engine.book.order import Order
from strikeline_engine.commands import CancelOrder, MassCancel, NewOrder, ReplaceOrder
from strikeline_engine.events import CancelRejected, MassCancelled, OrderRejected, Report
from strikeline_engine.instructions import NO_INSTRUCTIONS, Instructions
from strikeline_engine.market import Market
from strikeline_engine.orders import incoming
from strikeline_engine.orders.accounts import MAX_OPEN_ORDERS, Account
from strikeline_engine.orders.validation import (
    check_not_closed,
    check_price,
    check_quantity,
    check_unused,
    no_series,
)
from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.rules import price_protection
from strikeline_engine.rules.exposure import auction
from strikeline_engine.terms import (
    Ending,
    Execution,
    Interest,
    OrderStatus,
    SeriesStatus,
    TimeInForce,
)

# Most orders have this very one, and compiled code is slow to read a Record's fields.
_NO_INSTRUCTIONS: Final = NO_INSTRUCTIONS
_MASS_CANCEL: Final = Code.MASS_CANCEL


def new(market: Market, command: NewOrder) -> None:
    account = market.account(command.owner)
    if command.series is None:
        reject(market, command, no_series(command.reject_reason))
        return
    book = market.books[command.series.index]
    time_in_force = _time_in_force(command.time_in_force, command.instructions)
    reason = (
        command.reject_reason
        or check_unused(account, command.cl_ord_id)
        or _check_terms(book, command, time_in_force)
    )
    if reason is None and len(account.live) >= MAX_OPEN_ORDERS:
        reason = Reason(Code.LIMIT_EXCEEDED, f"the limit is {MAX_OPEN_ORDERS} open orders")
    if reason is not None:
        reject(market, command, reason)
        return
    order = accept(market, account, book, command)
    order.time_in_force = time_in_force
    market.report(Execution.NEW, order)
    incoming.enter(market, order)
    if order.leaves:
        account.index(order)


def accept(market: Market, account: Account, book: Book, command: NewOrder) -> Order:
    capacity = account.participant.capacity if command.capacity is None else command.capacity
    order = Order(Interest.ORDER, account, book, command.buy, capacity)
    order.order_id = market.next_order_id()
    order.priority = market.next_priority()
    order.first_cl_ord_id = order.cl_ord_id = command.cl_ord_id
    order.labels = command.labels
    order.instructions = command.instructions
    order.price = 0 if command.price is None else command.price
    order.quantity = order.leaves = command.quantity
    account.live[command.cl_ord_id] = order
    return order


def reject(market: Market, command: NewOrder, reason: Reason, cross_id: bytes = b"") -> None:
    market.events.append(
        OrderRejected(
            time_us=market.now_us,
            exec_id=market.next_exec_id(),
            request=command,
            reason=reason,
            cross_id=cross_id,
        )
    )


def cancel(market: Market, command: CancelOrder) -> None:
    account = market.account(command.owner)
    order = account.find(command.orig_cl_ord_id, market.books)
    reason = _check_target(order, command.orig_cl_ord_id)
    reason = reason or check_unused(account, command.cl_ord_id)
    if order is None or reason is not None:
        _refuse(market, command, order, reason)
        return
    account.rename(order, command.cl_ord_id)
    withdraw(market, order, None).orig_cl_ord_id = command.orig_cl_ord_id


def withdraw(market: Market, order: Order, reason: Reason | None) -> Report:
    auction.abandon(market, order, Ending.CANCELLED)
    return market.cancel(order, reason)


def replace(market: Market, command: ReplaceOrder) -> None:
    account = market.account(command.owner)
    order = account.find(command.orig_cl_ord_id, market.books)
    reason = _check_target(order, command.orig_cl_ord_id)
    if order is None or reason is not None:
        _refuse(market, command, order, reason)
        return
    asked = order.time_in_force if command.time_in_force is None else command.time_in_force
    time_in_force = _time_in_force(asked, command.instructions)
    reason = (
        command.reject_reason
        or check_unused(account, command.cl_ord_id)
        or _check_same(order, command)
        or _check_terms(order.book, command, time_in_force)
    )
    if reason is not None:
        _refuse(market, command, order, reason)
        return

    price = 0 if command.price is None else command.price
    leaves = max(command.quantity - order.filled, 0)
    keeps_place = (
        order.level is not None
        and price == order.price
        and 0 < leaves < order.leaves
        and not _is_immediate(time_in_force)
    )
    if keeps_place:
        market.reduce(order, order.leaves - leaves)
    else:
        auction.abandon(market, order, Ending.REPLACED)
        market.remove_from_book(order)
        order.leaves = leaves
        order.price = price
        order.priority = market.next_priority()
        order.was_exposed = False
    account.rename(order, command.cl_ord_id)
    order.quantity = order.filled + leaves
    order.time_in_force = time_in_force
    order.instructions = order.instructions.replaced_by(command.instructions)
    if not leaves:
        order.status = OrderStatus.FILLED
    report = market.report(Execution.REPLACED, order)
    report.orig_cl_ord_id = command.orig_cl_ord_id
    report.kept_place = keeps_place
    if leaves and not keeps_place:
        incoming.enter(market, order)


def mass_cancel(market: Market, command: MassCancel) -> None:
    refusal = command.reject_reason
    orders = open_orders(market.account(command.owner), command) if refusal is None else []
    market.events.append(
        MassCancelled(
            time_us=market.now_us,
            request_id=market.next_order_id(),
            request=command,
            count=len(orders),
            reason=refusal,
        )
    )
    reason = Reason(_MASS_CANCEL, f"cancelled by request {readable(command.cl_ord_id)}")
    for order in orders:
        withdraw(market, order, reason)


def open_orders(account: Account, scope: MassCancel) -> list[Order]:
    """The account's open orders that match the filters of `scope`, oldest first."""
    series, root, buy = scope.series, scope.root, scope.buy
    if series is None:
        groups = list(account.by_series.values())
    else:
        groups = [account.by_series[series.index]] if series.index in account.by_series else []
    orders = [
        order
        for group in groups
        if not root or root == next(iter(group)).book.series.option_class.root
        for order in group
        if buy is None or buy == order.buy
    ]
    return sorted(orders, key=_by_id) if len(orders) > 1 else orders


def _by_id(order: Order) -> int:
    return order.order_id


def _time_in_force(asked: TimeInForce, instructions: Instructions) -> TimeInForce:
    iso = instructions is not _NO_INSTRUCTIONS and instructions.iso
    return TimeInForce.IOC if iso and asked is not TimeInForce.FOK else asked


def _is_immediate(time_in_force: TimeInForce) -> bool:
    return time_in_force is TimeInForce.IOC or time_in_force is TimeInForce.FOK


def _check_terms(
    book: Book, command: NewOrder | ReplaceOrder, time_in_force: TimeInForce
) -> Reason | None:
    price, reason = command.price, check_quantity(command.quantity)
    if reason is None and price is not None:
        reason = check_price(book.series, price)
    elif reason is None and command.instructions.iso:
        reason = Reason(Code.INVALID_PRICE, "an intermarket sweep order needs a limit price")
    reason = reason or check_not_closed(book)
    if reason is not None:
        return reason
    if book.status is SeriesStatus.OPEN:
        if time_in_force is TimeInForce.OPENING:
            return Reason(Code.SERIES_ALREADY_OPEN, f"{book.series.symbol} has opened already")
    elif _is_immediate(time_in_force):
        message = f"IOC, FOK and ISO orders need an open series; its status is {book.status.value}"
        return Reason(Code.SERIES_NOT_OPEN, message)
    return price_protection.check(book, command.buy, price)


def _check_target(order: Order | None, orig_cl_ord_id: bytes) -> Reason | None:
    if order is None:
        return Reason(Code.UNKNOWN_ORDER, f"you have no order {readable(orig_cl_ord_id)}")
    if not order.leaves:
        return Reason(Code.TOO_LATE, f"the order is already {order.status.value}")
    if order.cl_ord_id != orig_cl_ord_id:
        message = f"{readable(orig_cl_ord_id)} was replaced; it is now {readable(order.cl_ord_id)}"
        return Reason(Code.UNKNOWN_ORDER, message)
    return None


def _check_same(order: Order, command: ReplaceOrder) -> Reason | None:
    series = order.book.series
    if command.buy == order.buy and (command.series is None or command.series is series):
        return None
    message = (
        f"the order is to {'buy' if order.buy else 'sell'} {series.symbol}; a replace keeps both"
    )
    return Reason(Code.ORDER_MISMATCH, message)


def _refuse(
    market: Market, command: CancelOrder | ReplaceOrder, order: Order | None, reason: Reason | None
) -> None:
    assert reason is not None
    market.events.append(
        CancelRejected(
            time_us=market.now_us,
            owner=command.owner,
            cl_ord_id=command.cl_ord_id,
            orig_cl_ord_id=command.orig_cl_ord_id,
            replace=isinstance(command, ReplaceOrder),
            order_id=order.order_id if order else 0,
            series=order.book.series if order else None,
            status=order.status if order else None,
            reason=reason,
        )
    )
