"""Ending more orders than can be reported at once, as a mass cancel or a close may.

They all leave the market within the command, so none can trade afterwards. Their reports are most
of the work, so past the first few thousand those are made by later Ticks, a slice at a time.
"""

from typing import Final

from strikeline_engine.book.order import MassEnding, Order
from strikeline_engine.market import Market
from strikeline_engine.reasons import Reason
from strikeline_engine.rules.exposure import auction
from strikeline_engine.terms import Ending

EVENTS_AT_ONCE: Final = 2_000
_REPORTS_A_SLICE: Final = 500


def cancel(market: Market, order: Order, reason: Reason) -> None:
    auction.abandon(market, order, Ending.CANCELLED)
    _end(market, order, reason, expired=False)


def expire(market: Market, order: Order, reason: Reason) -> None:
    auction.abandon(market, order, Ending.EXPIRED)
    _end(market, order, reason, expired=True)


def report_slice(market: Market) -> None:
    for _ in range(_REPORTS_A_SLICE):
        if not market.mass_endings:
            return
        ending = market.mass_endings[0]
        report_now(market, ending.orders.popleft())
        if not ending.orders:
            market.mass_endings.popleft()


def report_all(market: Market) -> None:
    while market.mass_endings:
        report_slice(market)


def report_now(market: Market, order: Order) -> None:
    """Out of turn, for a request that names it. Does nothing for any other order."""
    ending, order.mass_ending = order.mass_ending, None
    if ending is not None:
        _report(market, order, ending.reason, ending.expired)


def _end(market: Market, order: Order, reason: Reason, expired: bool) -> None:
    if order.mass_ending is not None:
        return
    if len(market.events) < EVENTS_AT_ONCE:
        _report(market, order, reason, expired)
        return
    # The journal gets the ending's list of ids, which is far smaller than a row for each.
    was_unsaved, order.is_unsaved = order.is_unsaved, True
    market.remove_from_book(order)
    order.is_unsaved = was_unsaved
    order.mass_ending = _ending_for(market, reason, expired)
    order.mass_ending.orders.append(order)


def _ending_for(market: Market, reason: Reason, expired: bool) -> MassEnding:
    """One that the journal has already cannot grow."""
    unsaved = market.unsaved.mass_endings
    if unsaved and unsaved[-1].orders and unsaved[-1].reason == reason:
        return unsaved[-1]
    unsaved.append(MassEnding(expired, reason))
    market.mass_endings.append(unsaved[-1])
    return unsaved[-1]


def _report(market: Market, order: Order, reason: Reason, expired: bool) -> None:
    if expired:
        market.expire(order, reason)
    else:
        market.cancel(order, reason)
