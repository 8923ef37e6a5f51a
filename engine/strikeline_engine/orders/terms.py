"""Whether an order's terms and instructions make sense together, in its series as it stands."""

from datetime import date
from typing import Final

from strikeline_engine.book.book import Book
from strikeline_engine.commands import NewOrder, ReplaceOrder
from strikeline_engine.instructions import NO_INSTRUCTIONS, Instructions
from strikeline_engine.market import Market
from strikeline_engine.orders.validation import (
    check_not_closed,
    check_not_past,
    check_price,
    check_quantity,
)
from strikeline_engine.reasons import Code, Reason, Term
from strikeline_engine.rules import price_protection
from strikeline_engine.terms import SeriesStatus, TimeInForce

# Most orders have this very one, and compiled code is slow to read a Record's fields.
_NO_INSTRUCTIONS: Final = NO_INSTRUCTIONS


def time_in_force_of(asked: TimeInForce, told: Instructions) -> TimeInForce:
    """An intermarket sweep is an IOC, and an all-or-none IOC is an FOK."""
    if told is _NO_INSTRUCTIONS or asked is TimeInForce.FOK:
        return asked
    if told.iso or asked is TimeInForce.IOC:
        return TimeInForce.FOK if told.all_or_none else TimeInForce.IOC
    return asked


def is_immediate(time_in_force: TimeInForce) -> bool:
    return time_in_force is TimeInForce.IOC or time_in_force is TimeInForce.FOK


def check_terms(
    market: Market,
    book: Book,
    command: NewOrder | ReplaceOrder,
    time_in_force: TimeInForce,
    told: Instructions,
    *,
    waits: bool,
) -> Reason | None:
    """`waits` is for a stop order, which meets the market only at its election."""
    price, reason = command.price, check_quantity(command.quantity)
    if reason is None and price is not None:
        reason = check_price(book.series, price)
    if reason is None and (told is not _NO_INSTRUCTIONS or time_in_force is TimeInForce.GTD):
        reason = (
            _check_prices(book, price, told)
            or _check_sizes(command.quantity, told)
            or check_together(time_in_force, told)
            or check_expiry(market, book, time_in_force, told)
        )
    reason = reason or check_not_closed(book)
    if reason is not None:
        return reason
    if book.status is SeriesStatus.OPEN:
        if time_in_force is TimeInForce.OPENING:
            return Reason(Code.SERIES_ALREADY_OPEN, f"{book.series.symbol} has opened already")
    elif told.post_only or (is_immediate(time_in_force) and not waits):
        kinds = "post-only" if told.post_only else "IOC, FOK and ISO"
        message = f"{kinds} orders need an open series; its status is {book.status.value}"
        return Reason(Code.SERIES_NOT_OPEN, message)
    return None if waits else price_protection.check(book, command.buy, price)


def _check_prices(book: Book, price: int | None, told: Instructions) -> Reason | None:
    if price is None and (told.iso or told.post_only):
        kind = "an intermarket sweep" if told.iso else "a post-only"
        return Reason(Code.INVALID_PRICE, f"{kind} order needs a limit price")
    reason = check_price(book.series, told.stop_price) if told.stop_price else None
    if reason is None:
        return None
    return Reason(reason.code, f"the stop price {reason.message}", term=Term.STOP_PRICE)


def _check_sizes(quantity: int, told: Instructions) -> Reason | None:
    for name, size in (("minimum", told.min_quantity), ("display size", told.display_quantity)):
        reason = check_quantity(size) if size else None
        if reason is not None:
            return Reason(reason.code, f"the {name} {reason.message}")
    if told.min_quantity > quantity:
        message = f"the minimum {told.min_quantity} is more than the order's {quantity}"
        return Reason(Code.INVALID_QUANTITY, message)
    return None


def check_together(time_in_force: TimeInForce, told: Instructions) -> Reason | None:
    may_rest, term = not is_immediate(time_in_force), Term.TIME_IN_FORCE
    if may_rest and (told.all_or_none or told.min_quantity > 1):
        kind = "all-or-none" if told.all_or_none else "a minimum quantity"
        message = f"{kind} needs IOC or FOK, and a {time_in_force.value} order may rest"
    elif told.post_only and (not may_rest or time_in_force is TimeInForce.OPENING):
        message = "a post-only order must be able to rest: Day, GTC or GTD, and no ISO"
        if not may_rest:
            term = Term.IOC if time_in_force is TimeInForce.IOC else Term.FOK
    elif told.stop_price and time_in_force is TimeInForce.OPENING:
        message = "a stop order takes no part in an opening, so it cannot be at-the-opening"
    elif told.stop_price and told.iso:
        message = "a stop order enters later, so it cannot be an intermarket sweep"
    else:
        return None
    return Reason(Code.UNSUPPORTED, message, term=term)


def check_expiry(
    market: Market, book: Book, time_in_force: TimeInForce, told: Instructions
) -> Reason | None:
    day, root = told.expire_date, book.series.option_class.root
    if day is None:
        if time_in_force is TimeInForce.GTD and not told.expire_time_us:
            return Reason(Code.INVALID_EXPIRY, "a GTD order needs an expiry time or date")
    elif day < (today := market.rulebook.date_at(market.now_us)):
        return Reason(Code.INVALID_EXPIRY, f"{day} is before the market's date, {today}")
    elif day <= (market.class_states[root].last_close or date.min):
        return Reason(Code.INVALID_EXPIRY, f"{root} has already had its close on {day}")
    return check_not_past(market.now_us, told.expire_time_us)
