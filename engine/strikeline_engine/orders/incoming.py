"""The path of an incoming order: new, replaced, or left over from an opening."""

from strikeline_engine.book import matching
from strikeline_engine.book.order import Order
from strikeline_engine.market import Market
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.rules import away
from strikeline_engine.rules.exposure import auction
from strikeline_engine.rules.risk import trips
from strikeline_engine.terms import SeriesStatus, TimeInForce


def enter(market: Market, order: Order) -> None:
    book = order.book
    if book.status is not SeriesStatus.OPEN:
        market.rest(order)
        return
    all_or_none = order.time_in_force is TimeInForce.FOK
    if all_or_none:
        fillable = matching.available(order) + auction.available(order)
        if fillable < order.leaves:
            message = f"only {fillable} of {order.leaves} could trade at home{_protection(order)}"
            market.cancel(order, Reason(Code.FOK_UNFILLED, message))
            return
    if book.exposures:
        # A trip part-way could take away the quotes that an FOK has just been promised.
        auction.meet_unrelated(market, order, not all_or_none)
    matching.sweep(market, order)
    if order.leaves:
        _handle_rest(market, order)
    trips.check(market)


def _handle_rest(market: Market, order: Order) -> None:
    away_price = order.book.protected_price(not order.buy)
    if order.time_in_force is TimeInForce.IOC or order.time_in_force is TimeInForce.FOK:
        message = f"{order.leaves} could not trade at once{_protection(order)}"
        market.cancel(order, Reason(Code.IOC_UNFILLED, message))
    elif not order.reaches(away_price):
        auction.rest_or_cancel(market, order)
    elif not order.customer:
        market.cancel(order, away.locking_reason(order, away_price))
    elif order.was_exposed:
        auction.handle_balance(market, order)
    else:
        auction.start(market, order, away_price)


def _protection(order: Order) -> str:
    """Names the away price, when that is what held the order back."""
    price = order.book.protected_price(not order.buy)
    if order.instructions.iso or not order.reaches(price):
        return ""
    return f" within the away best {'offer' if order.buy else 'bid'} {format_price(price)}"
