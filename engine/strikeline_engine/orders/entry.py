"""A new order: accepted, or rejected. Every check comes before the first change."""

from typing import Final

from strikeline_engine.book.book import Book
from strikeline_engine.book.order import Order
from strikeline_engine.commands import NewOrder
from strikeline_engine.events import OrderRejected, OrderState
from strikeline_engine.instructions import NO_INSTRUCTIONS
from strikeline_engine.market import Market
from strikeline_engine.orders import incoming
from strikeline_engine.orders.accounts import Account
from strikeline_engine.orders.terms import check_terms, time_in_force_of
from strikeline_engine.orders.validation import check_room, check_unused, no_series
from strikeline_engine.reasons import Reason
from strikeline_engine.terms import Execution, Interest

_NO_INSTRUCTIONS: Final = NO_INSTRUCTIONS  # compiled code looks up an imported name at each use


def new(market: Market, command: NewOrder) -> None:
    account = market.account(command.owner)
    reason = check_unused(account, command.cl_ord_id) or command.reject_reason
    if command.series is None:
        reject(market, command, no_series(reason))
        return
    book, told = market.books[command.series.index], command.instructions
    time_in_force = time_in_force_of(command.time_in_force, told)
    waits = told is not _NO_INSTRUCTIONS and told.stop_price != 0
    reason = reason or check_terms(market, book, command, time_in_force, told, waits=waits)
    reason = reason or check_room(account)
    if reason is not None:
        reject(market, command, reason)
        return
    order = accept(market, account, book, command)
    order.time_in_force = time_in_force
    order.awaits_election = waits
    market.report(Execution.NEW, order)
    incoming.enter(market, order)
    if order.leaves:
        account.index(order)
        market.update_expiry(order)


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
    existing = market.account(command.owner).find(command.cl_ord_id, market.books)
    market.events.append(
        OrderRejected(
            time_us=market.now_us,
            exec_id=market.next_exec_id(),
            request=command,
            reason=reason,
            cross_id=cross_id,
            existing=None if existing is None else _state_of(existing),
        )
    )


def _state_of(order: Order) -> OrderState:
    return OrderState(
        order_id=order.order_id,
        series=order.book.series,
        buy=order.buy,
        price=order.price,
        status=order.status,
        quantity=order.quantity,
        filled=order.filled,
        leaves=order.leaves,
        notional=order.notional,
        labels=order.labels,
        complex=order.complex,
    )
