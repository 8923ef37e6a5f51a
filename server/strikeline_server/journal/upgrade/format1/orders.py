"""New orders, cancels, replaces, mass cancels and qualified contingent crosses."""

from typing import Final

from . import format2, incoming, spent
from .book import Account, Book, Order
from .checks import (
    NO_SERIES,
    Reason,
    check_not_closed,
    check_price,
    check_quantity,
    check_unused,
    dollars,
    readable,
)
from .commands import CancelOrder, Cross, MassCancel, NewOrder, ReplaceOrder
from .market import Market
from .stored import TimeInForce

_MAX_OPEN_ORDERS: Final = 2_000_000
_MIN_CROSS: Final = 1_000


def new(market: Market, command: NewOrder) -> None:
    account, book = market.account(command.owner), command.series
    if book is None:
        _reject(market, command, command.reject_reason or NO_SERIES)
        return
    time_in_force = _time_in_force(command.time_in_force, command.iso)
    reason = (
        command.reject_reason
        or check_unused(account, command.cl_ord_id)
        or _check_terms(book, command, time_in_force)
    )
    if reason is None and len(account.live) >= _MAX_OPEN_ORDERS:
        reason = Reason("LIMIT_EXCEEDED", f"the limit is {_MAX_OPEN_ORDERS} open orders")
    if reason:
        _reject(market, command, reason)
    else:
        incoming.enter(market, _accept(market, book, command))


def cancel(market: Market, command: CancelOrder) -> None:
    if order := _target(market, command):
        spent.rename(order, command.cl_ord_id)
        withdraw(market, order, None, command.orig_cl_ord_id)


def withdraw(
    market: Market, order: Order, reason: Reason | None, orig_cl_ord_id: bytes = b""
) -> None:
    incoming.abandon_exposure(market, order, "cancelled")
    market.cancel(order, reason, orig_cl_ord_id)


def replace(market: Market, command: ReplaceOrder) -> None:
    order = _target(market, command)
    if order is None:
        return
    time_in_force = _time_in_force(command.time_in_force or order.time_in_force, command.iso)
    price, leaves = command.price or 0, max(command.quantity - order.filled, 0)
    keeps_place = (
        order.level is not None
        and price == order.price
        and 0 < leaves < order.leaves
        and time_in_force not in ("ioc", "fok")
    )
    if keeps_place:
        market.reduce(order, order.leaves - leaves)
    else:
        incoming.abandon_exposure(market, order, "replaced")
        market.take_off(order)
        order.leaves, order.price, order.was_exposed = leaves, price, False
    spent.rename(order, command.cl_ord_id)
    order.quantity = order.filled + leaves
    order.time_in_force = time_in_force
    order.iso = command.iso
    order.do_not_route |= command.do_not_route
    if not leaves:
        order.status = "filled"
    market.report("replaced", order, orig_cl_ord_id=command.orig_cl_ord_id, kept_place=keeps_place)
    if leaves and not keeps_place:
        incoming.enter(market, order)


def mass_cancel(market: Market, command: MassCancel) -> None:
    by_book = {} if command.reject_reason else market.account(command.owner).by_book
    orders = [
        order
        for book in ([command.series] if command.series else by_book)
        if command.root in ("", book.root)
        for order in by_book.get(book, ())
        if command.buy in (None, order.buy)
    ]
    market.emit(
        "mass-cancelled",
        request_id=market.next_order_id(),
        request=format2.command_record(command),
        count=len(orders),
        reason=command.reject_reason,
    )
    reason = Reason("MASS_CANCEL", f"cancelled by request {readable(command.cl_ord_id)}")
    for order in sorted(orders, key=lambda each: each.order_id):
        withdraw(market, order, reason)


def cross(market: Market, command: Cross) -> None:
    account, book = market.account(command.owner), command.series
    reason = _check_cross(account, book, command) if book else command.reject_reason or NO_SERIES
    quantity = max((side.quantity for side in command.sides), default=0)
    accepted: list[Order] = []
    for side in command.sides:
        request = NewOrder(
            time_us=command.time_us,
            owner=command.owner,
            cl_ord_id=side.cl_ord_id,
            series=book,
            buy=side.buy,
            quantity=side.quantity,
            price=command.price,
            capacity=side.capacity,
            echo=side.echo,
        )
        if reason:
            _reject(market, request, reason, command.cross_id)
        elif book:
            accepted.append(_accept(market, book, request, command.cross_id))
    if accepted:
        first, second = accepted
        market.trade(first, second, quantity=quantity, price=command.price, kind="qcc")
    market.emit(
        "cross-recorded",
        owner=command.owner,
        cross_id=command.cross_id,
        origin=command.origin,
        series=book,
        price=command.price,
        quantity=quantity,
        national_bid=book.bids.national_price() if book else 0,
        national_ask=book.asks.national_price() if book else 0,
        stock_leg=format2.named(command.stock_leg),
        match_id=market.last_match_id if accepted else 0,
        reason=reason,
    )


def _time_in_force(asked: TimeInForce, iso: bool) -> TimeInForce:
    return "ioc" if iso and asked != "fok" else asked


def _accept(market: Market, book: Book, command: NewOrder, cross_id: bytes = b"") -> Order:
    account = market.account(command.owner)
    order = Order(
        kind="order",
        account=account,
        book=book,
        buy=command.buy,
        capacity=command.capacity or account.participant.capacity,
        order_id=market.next_order_id(),
        first_cl_ord_id=command.cl_ord_id,
        cl_ord_id=command.cl_ord_id,
        cross_id=cross_id,
        echo=command.echo,
        time_in_force=_time_in_force(command.time_in_force, command.iso),
        iso=command.iso,
        do_not_route=command.do_not_route,
        price=command.price or 0,
        quantity=command.quantity,
        leaves=command.quantity,
    )
    account.add(order)
    market.report("new", order)
    return order


def _reject(market: Market, command: NewOrder, reason: Reason, cross_id: bytes = b"") -> None:
    market.last_exec_id += 1
    market.note_result(market.last_exec_id)
    market.emit(
        "order-rejected",
        exec_id=market.last_exec_id,
        request=format2.order_record(command),
        reason=reason,
        cross_id=cross_id,
    )


def _check_terms(
    book: Book, command: NewOrder | ReplaceOrder, time_in_force: TimeInForce
) -> Reason | None:
    reason = (
        check_quantity(command.quantity)
        or (None if command.price is None else check_price(book, command.price))
        or check_not_closed(book)
    )
    if reason is None and book.status == "open" and time_in_force == "opening":
        return Reason("SERIES_ALREADY_OPEN", f"{book.symbol} has opened already")
    if reason is None and book.status != "open" and time_in_force in ("ioc", "fok"):
        message = f"IOC, FOK and ISO orders need an open series; its status is {book.status}"
        return Reason("SERIES_NOT_OPEN", message)
    return reason


def _target(market: Market, command: CancelOrder | ReplaceOrder) -> Order | None:
    """The order to change, or None once the request has been refused."""
    order = spent.find(market.account(command.owner), command.orig_cl_ord_id, market.books)
    reason = _check_change(order, command)
    if reason is None:
        return order
    market.note_result(1)
    market.emit(
        "cancel-rejected",
        owner=command.owner,
        cl_ord_id=command.cl_ord_id,
        orig_cl_ord_id=command.orig_cl_ord_id,
        replace=isinstance(command, ReplaceOrder),
        order_id=order.order_id if order else 0,
        series=order.book if order else None,
        status=order.status if order else None,
        reason=reason,
    )
    return None


def _check_change(order: Order | None, command: CancelOrder | ReplaceOrder) -> Reason | None:
    named = readable(command.orig_cl_ord_id)
    if order is None:
        return Reason("UNKNOWN_ORDER", f"you have no order {named}")
    if not order.leaves:
        return Reason("TOO_LATE", f"the order is already {order.status}")
    if order.cl_ord_id != command.orig_cl_ord_id:
        message = f"{named} was replaced; it is now {readable(order.cl_ord_id)}"
        return Reason("UNKNOWN_ORDER", message)
    if isinstance(command, CancelOrder):
        return check_unused(order.account, command.cl_ord_id)
    if reason := command.reject_reason or check_unused(order.account, command.cl_ord_id):
        return reason
    if command.buy != order.buy or command.series not in (None, order.book):
        side = "buy" if order.buy else "sell"
        message = f"the order is to {side} {order.book.symbol}; a replace keeps both"
        return Reason("ORDER_MISMATCH", message)
    asked = command.time_in_force or order.time_in_force
    return _check_terms(order.book, command, _time_in_force(asked, command.iso))


def _check_cross(account: Account, book: Book, command: Cross) -> Reason | None:
    sides, found = command.sides, command.reject_reason
    if account.participant.on_floor:
        return Reason("QCC_ON_FLOOR", f"{account.comp_id} is on the floor; a QCC comes from off it")
    if book.status != "open":
        return Reason("QCC_NOT_OPEN", f"the status of the series is {book.status}")
    if found and found.code != "INVALID_INCREMENT":
        return found
    if len(sides) != 2 or sides[0].buy == sides[1].buy or sides[0].quantity != sides[1].quantity:
        given = " and ".join(f"{'buy' if side.buy else 'sell'} {side.quantity}" for side in sides)
        return Reason("QCC_UNEQUAL_SIDES", f"needs one buy and one sell of equal size, not {given}")
    first, second = sides
    if first.quantity < _MIN_CROSS:
        message = f"{first.quantity} contracts is under the minimum of {_MIN_CROSS}"
        return Reason("QCC_BELOW_MINIMUM", message)
    reason = (
        found
        or check_quantity(first.quantity)
        or check_price(book, command.price)
        or _check_cross_price(book, command.price)
    )
    if reason is None and first.cl_ord_id == second.cl_ord_id:
        return Reason("DUPLICATE_CLORDID", "each side needs a ClOrdID of its own")
    return (
        reason or check_unused(account, first.cl_ord_id) or check_unused(account, second.cl_ord_id)
    )


def _check_cross_price(book: Book, price: int) -> Reason | None:
    bid, ask, at = book.bids.national_price(), book.asks.national_price(), dollars(price)
    for is_outside, message in (
        (not ask, "there is no national best offer"),
        (bid > ask, f"the NBBO is crossed at {dollars(bid)} x {dollars(ask)}"),
        (price > ask, f"{at} is above the national best offer {dollars(ask)}"),
        (price < bid, f"{at} is below the national best bid {dollars(bid)}"),
    ):
        if is_outside:
            return Reason("QCC_OUTSIDE_NBBO", message)
    levels = [ladder.levels.get(price) for ladder in (book.bids, book.asks)]
    if any(level and level.customers for level in levels):
        return Reason("QCC_CUSTOMER_AT_PRICE", f"a customer order rests at {at}")
    if any(exposure.price == price for exposure in book.exposures):
        return Reason("QCC_CUSTOMER_AT_PRICE", f"a customer order is exposed at {at}")
    return None
