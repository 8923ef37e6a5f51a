"""The path of an incoming order: new, replaced, elected, or left over from an opening."""

from strikeline_engine.book import matching
from strikeline_engine.book.order import Order
from strikeline_engine.market import Market
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.rules import away, post_only
from strikeline_engine.rules.exposure import arrivals, auction
from strikeline_engine.rules.risk import trips
from strikeline_engine.terms import SeriesStatus, TimeInForce


def enter(market: Market, order: Order, left_by_opening: bool = False) -> None:
    """The caller has given the order its time."""
    if order.awaits_election:
        market.hold_stop(order)
        return
    if order.book.status is not SeriesStatus.OPEN:
        market.rest(order)
        return
    if order.has_instructions() and order.instructions.post_only:
        reason = post_only.check(order)
        if reason is not None:
            market.cancel(order, reason)
            return
    trade_on_arrival(market, order)
    if order.leaves:
        _handle_rest(market, order, left_by_opening)
    trips.check(market)


def trade_on_arrival(market: Market, arrival: Order) -> None:
    """An order or a quote side trades with all that it can at home, displayed or exposed."""
    if not arrival.book.exposures:
        if _can_fill_enough(market, arrival):
            matching.sweep(market, arrival)
        return
    lent = arrivals.make_way(market, arrival)
    if _can_fill_enough(market, arrival):
        # It may come to one price several times, and must meet each display there only once.
        to_refill: list[Order] = []
        arrivals.meet(market, arrival, to_refill)
        matching.sweep(market, arrival, to_refill=to_refill)
        for order in to_refill:
            market.refill(order)
    for order in lent:
        if order.leaves:
            auction.rest_or_cancel(market, order)


def _can_fill_enough(market: Market, order: Order) -> bool:
    """Cancels an FOK order, or one with a minimum quantity, that cannot."""
    least = order.least_fill()
    if not least:
        return True
    fillable = matching.available(order) + arrivals.available(order)
    if fillable >= least:
        return True
    whole = order.time_in_force is TimeInForce.FOK
    wanted = str(least) if whole else f"the minimum of {least}"
    message = f"only {fillable} of {wanted} could trade at home{_protection(order)}"
    market.cancel(order, Reason(Code.FOK_UNFILLED if whole else Code.MINIMUM_UNFILLED, message))
    return False


def _handle_rest(market: Market, order: Order, left_by_opening: bool) -> None:
    away_price = order.book.protected_price(not order.buy)
    if order.time_in_force is TimeInForce.IOC or order.time_in_force is TimeInForce.FOK:
        message = f"{order.leaves} could not trade at once{_protection(order)}"
        market.cancel(order, Reason(Code.IOC_UNFILLED, message))
    elif not order.reaches(away_price):
        auction.rest_or_cancel(market, order)
    elif not order.customer:
        market.cancel(order, away.locking_reason(order, away_price))
    elif order.was_exposed and not _is_behind_an_exposure(order):
        auction.handle_balance(market, order)
    else:
        auction.start(market, order, away_price, left_by_opening)


def _is_behind_an_exposure(order: Order) -> bool:
    """An opening exposes its leftovers in turn, and routing this one at once would pass them."""
    return any(running.order.buy == order.buy for running in order.book.oldest_of_each_kind())


def _protection(order: Order) -> str:
    """Names the away price, when that is what held the order back."""
    price = order.book.protected_price(not order.buy)
    if order.instructions.iso or not order.reaches(price):
        return ""
    return f" within the away best {'offer' if order.buy else 'bid'} {format_price(price)}"
