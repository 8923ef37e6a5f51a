"""Cancel, replace and mass cancel. Every check comes before the first change."""

from typing import Final

from msgspec.structs import replace as with_fields

from strikeline_engine.book.order import Order, by_id
from strikeline_engine.commands import CancelByVenue, CancelOrder, MassCancel, ReplaceOrder
from strikeline_engine.events import CancelRejected, MassCancelled, Refused, Report
from strikeline_engine.instructions import NO_INSTRUCTIONS, NO_LABELS, Instructions, Labels
from strikeline_engine.market import Market
from strikeline_engine.orders import incoming, mass_endings
from strikeline_engine.orders.accounts import Account
from strikeline_engine.orders.terms import check_terms, is_immediate, time_in_force_of
from strikeline_engine.orders.validation import check_same, check_unused
from strikeline_engine.reasons import Code, Reason, Term, readable
from strikeline_engine.rules.complex import entry as complex_entry
from strikeline_engine.rules.complex import terms as complex_terms
from strikeline_engine.rules.exposure import auction
from strikeline_engine.terms import Capacity, Ending, Execution, OrderStatus, TimeInForce

# Compiled code looks up an interpreted module's names on each use, and its own only once.
_NO_INSTRUCTIONS: Final = NO_INSTRUCTIONS
_NO_LABELS: Final = NO_LABELS
_MASS_CANCEL: Final = Code.MASS_CANCEL


def cancel(market: Market, command: CancelOrder) -> None:
    order = _target(market, command)
    if order is not None:
        previous_id = order.cl_ord_id
        order.account.rename(order, command.cl_ord_id)
        withdraw(market, order, None).orig_cl_ord_id = previous_id


def cancel_by_venue(market: Market, command: CancelByVenue) -> None:
    order = market.account(command.owner).find(command.cl_ord_id, market.books)
    if order is not None:
        mass_endings.report_now(market, order)
    unknown = Reason(
        Code.UNKNOWN_ORDER, f"{command.owner} has no order {readable(command.cl_ord_id)}"
    )
    reason = unknown if order is None else _check_open(order)
    if reason is not None:
        market.events.append(Refused(time_us=market.now_us, reason=reason))
    elif order is not None:
        text = command.text or "the venue's operator cancelled the order"
        withdraw(market, order, Reason(Code.CANCELLED_BY_VENUE, text))


def withdraw(market: Market, order: Order, reason: Reason | None) -> Report:
    auction.abandon(market, order, Ending.CANCELLED)
    return market.cancel(order, reason)


def replace(market: Market, command: ReplaceOrder) -> None:
    order = _target(market, command)
    if order is None:
        return
    told, asked = _instructions_after(order, command), command.time_in_force
    if asked is None:
        asked = TimeInForce.DAY if command.afresh else order.time_in_force
    time_in_force, waits = time_in_force_of(asked, told), _waits_after(order, told)
    reason = _check_capacity(order, command.capacity)
    if reason is None and command.stop and not told.stop_price:
        reason = Reason(Code.INVALID_PRICE, "a stop order needs a stop price", term=Term.STOP_PRICE)
    if order.complex is None and command.legs is None:
        reason = reason or check_terms(
            market, order.book, command, time_in_force, told, waits=waits
        )
    else:
        reason = reason or complex_terms.check_replace(market, order, command, time_in_force, told)
    if reason is not None:
        _refuse(market, command, order, reason)
        return

    price, is_repriced = 0 if command.price is None else command.price, False
    if order.complex is not None:
        price, is_repriced = 0, command.price != order.complex.limit
        order.complex = complex_terms.restated(order.complex, command)
    leaves, level = max(command.quantity - order.filled, 0), order.level
    keeps_place = (
        not is_repriced
        and _only_shrinks(order, price, leaves, told)
        and (
            order.awaits_election
            if waits
            else level is not None and not is_immediate(time_in_force)
        )
    )
    if keeps_place and level is not None:
        shown = min(order.shown(), leaves, (order.price and told.display_quantity) or leaves)
        market.resize(order, level, leaves, leaves - shown)
    else:
        auction.abandon(market, order, Ending.REPLACED)
        market.remove_from_book(order)
        order.leaves, order.price, order.was_exposed = leaves, price, False
        order.awaits_election = waits and leaves > 0
        if not keeps_place:
            order.priority = market.next_priority()
    previous_id = order.cl_ord_id
    _restate(market, order, command, time_in_force, told)
    report = market.report(Execution.REPLACED, order)
    report.orig_cl_ord_id = previous_id
    report.kept_place = keeps_place
    if leaves and order.level is None:
        if order.strategy is None:
            incoming.enter(market, order)
        else:
            complex_entry.enter(market, order.strategy, order)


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
    reason = mass_cancel_reason(command)
    for order in orders:
        mass_endings.cancel(market, order, reason)


def mass_cancel_reason(command: MassCancel) -> Reason:
    return Reason(_MASS_CANCEL, f"cancelled by request {readable(command.cl_ord_id)}")


def open_orders(account: Account, scope: MassCancel) -> list[Order]:
    """The account's open orders that match the filters of `scope`, oldest first."""
    series, root, buy, label = scope.series, scope.root, scope.buy, scope.account
    if series is None:
        groups = list(account.by_series.values())
    else:
        groups = [account.by_series[series.index]] if series.index in account.by_series else []
    orders = [
        order
        for group in groups
        if not root or root == next(iter(group)).book.series.option_class.root
        for order in group
        if order.mass_ending is None
        if (buy is None or buy == order.buy) and (not label or label == order.labels.account)
    ]
    if series is not None or scope.strategy_id:
        orders = [order for order in orders if order.strategy_id() == scope.strategy_id]
    return sorted(orders, key=by_id) if len(orders) > 1 else orders


def _target(market: Market, command: CancelOrder | ReplaceOrder) -> Order | None:
    """The open order that it may change. With None, it has been refused."""
    account, named = market.account(command.owner), command.orig_cl_ord_id
    order = account.find(named, market.books)
    if order is not None and order.leaves and order.cl_ord_id != named:
        message = f"{readable(named)} was replaced; it is now {readable(order.cl_ord_id)}"
        _refuse(market, command, order, Reason(Code.UNKNOWN_ORDER, message))
        return None
    order = order or account.find(b"", market.books, command.order_id)
    if order is None:
        _refuse_unknown(market, account, command)
        return None
    mass_endings.report_now(market, order)
    reason = (
        _check_open(order)
        or command.reject_reason
        or check_unused(account, command.cl_ord_id)
        or check_same(order, command.series, command.root, command.call, command.buy)
    )
    if reason is not None:
        _refuse(market, command, order, reason)
        return None
    return order


def _refuse_unknown(market: Market, account: Account, command: CancelOrder | ReplaceOrder) -> None:
    """One that was chained on a refused request is told how the order really stands."""
    named = readable(command.orig_cl_ord_id)
    order = account.find_by_refused_id(command.orig_cl_ord_id, market.books)
    if order is None:
        message = f"you have no order {named or 'with that OrderID'}"
        _refuse(market, command, None, Reason(Code.UNKNOWN_ORDER, message))
        return
    message = f"{named} was refused, so the order is still {readable(order.cl_ord_id)}"
    reason = _check_open(order) or Reason(Code.UNKNOWN_ORDER, message)
    # FIX has a reject name the last ClOrdID that was accepted.
    _refuse(market, command, order, reason).orig_cl_ord_id = order.cl_ord_id


def _check_open(order: Order) -> Reason | None:
    if order.leaves:
        return None
    return Reason(Code.TOO_LATE, f"the order is already {order.status.value}")


def _check_capacity(order: Order, stated: Capacity | None) -> Reason | None:
    """A maker trades for its own account, so it may call itself a firm."""
    own = order.capacity
    if stated is None or stated is own or (stated, own) == (Capacity.FIRM, Capacity.MARKET_MAKER):
        return None
    message = f"the order's capacity is {own.value}, and a replace cannot make it {stated.value}"
    return Reason(Code.ORDER_MISMATCH, message)


def _instructions_after(order: Order, command: ReplaceOrder) -> Instructions:
    told = command.instructions
    if order.has_instructions() and not command.afresh:
        told = order.instructions.replaced_by(told)
    if told is not _NO_INSTRUCTIONS and command.stop is False:
        told = with_fields(told, stop_price=0)
    return told


def _waits_after(order: Order, told: Instructions) -> bool:
    """An elected order stays so while a replace repeats its stop price."""
    if told is _NO_INSTRUCTIONS or not told.stop_price:
        return False
    return order.awaits_election or told.stop_price != order.instructions.stop_price


def _only_shrinks(order: Order, price: int, leaves: int, told: Instructions) -> bool:
    """Whether it has a lower size at the same prices, and asks to show no more."""
    if price != order.price or not 0 < leaves < order.leaves:
        return False
    if not order.has_instructions():
        return True
    before = order.instructions
    if order.awaits_election and told.stop_price != before.stop_price:
        return False
    return leaves <= order.shown() or 0 < told.display_quantity <= before.display_quantity


def _restate(
    market: Market,
    order: Order,
    command: ReplaceOrder,
    time_in_force: TimeInForce,
    told: Instructions,
) -> None:
    order.account.rename(order, command.cl_ord_id)
    order.quantity = order.filled + order.leaves
    order.time_in_force = time_in_force
    order.instructions = told
    if command.labels is not _NO_LABELS or command.afresh:
        order.labels = order.labels.replaced_by(command.labels, command.afresh)
    if not order.leaves:
        order.status = OrderStatus.FILLED
    market.update_expiry(order)


def _refuse(
    market: Market, command: CancelOrder | ReplaceOrder, order: Order | None, reason: Reason
) -> CancelRejected:
    is_replace = isinstance(command, ReplaceOrder)
    if order is not None and is_replace:
        order.account.note_refused_id(order, command.cl_ord_id)
    if isinstance(command, ReplaceOrder) and command.legs is not None:
        reason = complex_terms.with_cash(reason, command)
    rejected = CancelRejected(
        time_us=market.now_us,
        owner=command.owner,
        cl_ord_id=command.cl_ord_id,
        orig_cl_ord_id=command.orig_cl_ord_id or (order.cl_ord_id if order else b""),
        replace=is_replace,
        order_id=order.order_id if order else 0,
        series=order.book.series if order else None,
        status=order.status if order else None,
        reason=reason,
        labels=order.labels if order else Labels(sender_sub_id=command.reply_to),
    )
    market.events.append(rejected)
    return rejected
