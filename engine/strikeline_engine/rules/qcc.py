"""The qualified contingent cross (Phlx Rule 1080(o), SR-Phlx-2011-47).

It trades whole and at once, with no exposure and without touching the book, or not at all.
"""

from typing import Final

from strikeline_engine.book.book import Book
from strikeline_engine.book.order import Order
from strikeline_engine.commands import Cross, NewOrder
from strikeline_engine.events import CrossRecorded
from strikeline_engine.market import Market
from strikeline_engine.orders import entry as order_entry
from strikeline_engine.orders.accounts import Account
from strikeline_engine.orders.validation import check_price, check_quantity, check_unused, no_series
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.rulebook import MIN_QCC_CONTRACTS
from strikeline_engine.terms import Execution, SeriesStatus, TradeKind

# A cross that fails for one of these is well formed, and only the market keeps it from trading.
_COULD_NOT_TRADE: Final = (Code.QCC_OUTSIDE_NBBO, Code.QCC_CUSTOMER_AT_PRICE)


def cross(market: Market, command: Cross) -> None:
    account = market.account(command.owner)
    book = None if command.series is None else market.books[command.series.index]
    reason = no_series(command.reject_reason) if book is None else _check(account, book, command)
    is_accepted = reason is None
    if reason is not None and command.accept_first and reason.code in _COULD_NOT_TRADE:
        in_use = _check_ids(account, command.sides[0].cl_ord_id, command.sides[1].cl_ord_id)
        is_accepted, reason = in_use is None, in_use or reason
    record = CrossRecorded(
        time_us=market.now_us,
        owner=command.owner,
        cross_id=command.cross_id,
        origin=command.origin,
        series=command.series,
        price=command.price,
        quantity=max([side.quantity for side in command.sides], default=0),
        national_bid=book.bids.national_price() if book else 0,
        national_ask=book.asks.national_price() if book else 0,
        stock_leg=command.stock_leg,
        match_id=0,
        reason=reason,
    )
    orders: list[Order] = []
    for side in command.sides:
        request = NewOrder(
            command.owner,
            side.cl_ord_id,
            command.series,
            buy=side.buy,
            quantity=side.quantity,
            price=command.price,
            capacity=side.capacity,
            labels=side.labels,
        )
        if reason is not None and not is_accepted:
            order_entry.reject(market, request, reason, command.cross_id)
        elif book is not None:
            order = order_entry.accept(market, account, book, request)
            order.cross_id = command.cross_id
            market.report(Execution.NEW, order)
            if reason is None:
                orders.append(order)
            else:
                market.cancel(order, reason)
    if orders:
        market.trade(orders[0], orders[1], record.quantity, command.price, TradeKind.QCC)
        record.match_id = market.last_match_id
    market.events.append(record)


def _check(account: Account, book: Book, command: Cross) -> Reason | None:
    sides = command.sides
    if account.participant.on_floor:
        return Reason(
            Code.QCC_ON_FLOOR, f"{account.comp_id} is on the floor; a QCC comes from off it"
        )
    if book.status is not SeriesStatus.OPEN:
        return Reason(Code.QCC_NOT_OPEN, f"the status of the series is {book.status.value}")
    if (
        command.reject_reason is not None
        and command.reject_reason.code is not Code.INVALID_INCREMENT
    ):
        return command.reject_reason
    if len(sides) != 2 or sides[0].buy == sides[1].buy or sides[0].quantity != sides[1].quantity:
        given = " and ".join([f"{'buy' if side.buy else 'sell'} {side.quantity}" for side in sides])
        return Reason(
            Code.QCC_UNEQUAL_SIDES, f"needs one buy and one sell of equal size, not {given}"
        )
    if sides[0].quantity < MIN_QCC_CONTRACTS:
        message = f"{sides[0].quantity} contracts is under the minimum of {MIN_QCC_CONTRACTS}"
        return Reason(Code.QCC_BELOW_MINIMUM, message)
    return (
        command.reject_reason
        or check_quantity(sides[0].quantity)
        or check_price(book.series, command.price)
        or _check_nbbo(book, command.price)
        or check_customers(book, command.price)
        or _check_ids(account, sides[0].cl_ord_id, sides[1].cl_ord_id)
    )


def _check_nbbo(book: Book, price: int) -> Reason | None:
    bid, ask = book.bids.national_price(), book.asks.national_price()
    if not ask:
        message = "there is no national best offer"
    elif bid > ask:
        message = f"the NBBO is crossed at {format_price(bid)} x {format_price(ask)}"
    elif price > ask:
        message = f"{format_price(price)} is above the national best offer {format_price(ask)}"
    elif price < bid:
        message = f"{format_price(price)} is below the national best bid {format_price(bid)}"
    else:
        return None
    return Reason(Code.QCC_OUTSIDE_NBBO, message)


def check_customers(book: Book, price: int) -> Reason | None:
    for ladder in (book.bids, book.asks):
        level = ladder.find(price)
        if level is not None and level.first_customer is not None:
            message = f"a customer order rests at {format_price(price)}"
            return Reason(Code.QCC_CUSTOMER_AT_PRICE, message)
    for exposure in book.exposures:
        if exposure.price == price:
            message = f"a customer order is exposed at {format_price(price)}"
            return Reason(Code.QCC_CUSTOMER_AT_PRICE, message)
    return None


def _check_ids(account: Account, first: bytes, second: bytes) -> Reason | None:
    if first == second:
        return Reason(Code.DUPLICATE_CLORDID, "each side needs a ClOrdID of its own")
    return check_unused(account, first) or check_unused(account, second)
