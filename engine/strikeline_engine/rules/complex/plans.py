"""The two ways in which a complex order can trade next: with the legs, or with another like it.

A plan changes nothing. Its `prices` are by leg, and everything is in the strategy's own terms.
"""

from typing import Final, final

from strikeline_engine.book.book import Book
from strikeline_engine.book.level import Level
from strikeline_engine.book.strategy_book import StrategyBook, is_within
from strikeline_engine.prices import CENT, MAX_PRICE
from strikeline_engine.rules.complex.leg_prices import LegRange, net_price, pick_prices

THROUGH_ABBO: Final = 10 * CENT  # the most by which a leg may trade through its away market
_ANY_NET_PRICE: Final = 1_000 * MAX_PRICE


@final
class Plan:
    def __init__(self, price: int, units: int, prices: list[int]) -> None:
        self.price = price
        self.units = units
        self.prices = prices


def legging(book: StrategyBook, buy: bool, limit: int | None) -> Plan | None:
    """All that the derived price has, hidden size included, so that one price is one step.

    Where complex orders wait at that price, only as much as it takes to fill the customers.
    """
    if not book.strategy.may_leg:
        return None
    price, units = book.derived(not buy, with_reserves=True)
    if not units or not is_within(buy, limit, price):
        return None
    prices: list[int] = []
    waiting, for_customers = book.ladder(not buy).best(), 0
    is_shared = waiting is not None and is_within(not buy, waiting.price, price)
    for leg, ratio in zip(book.legs, book.strategy.ratios, strict=True):
        level = leg.ladder(buy != (ratio > 0)).levels[-1]
        low, high = _near_abbo(leg)
        if _exposed_at(leg, level.buy) or not low <= level.price <= high:
            return None
        prices.append(level.price)
        if is_shared:
            for_customers = max(for_customers, -(-_to_last_customer(level) // abs(ratio)))
    return Plan(price, min(units, for_customers or units), prices)


def crossing(book: StrategyBook, resting: Level, limit: int | None) -> Plan | None:
    """At the resting price, or else at the nearest within the limit that has leg prices."""
    if not is_within(not resting.buy, limit, resting.price):
        return None
    if limit is None:
        limit = -_ANY_NET_PRICE if resting.buy else _ANY_NET_PRICE
    low, high = min(resting.price, limit), max(resting.price, limit)
    bid, has_customer = _derived_bound(book, True)
    if has_customer:
        low = max(low, bid + CENT)
    offer, has_customer = _derived_bound(book, False)
    if has_customer:
        high = min(high, offer - CENT)
    if low > high:
        return None
    legs = [
        _range_of(leg, ratio) for leg, ratio in zip(book.legs, book.strategy.ratios, strict=True)
    ]
    first, last = (high, low) if resting.buy else (low, high)
    cents = pick_prices(legs, first // CENT, last // CENT)
    if cents is None:
        return None
    return Plan(net_price(legs, cents) * CENT, resting.size, [each * CENT for each in cents])


def outlook(leg: Book, buy: bool) -> tuple[int, bool, int, int]:
    """All that a plan asks of one side of an open leg, but for its size."""
    level = leg.ladder(buy).best()
    has_customer = level is not None and level.first_customer is not None
    price = 0 if level is None else level.price
    return price, has_customer, _exposed_at(leg, buy), leg.protected_price(buy)


def _to_last_customer(level: Level) -> int:
    """The contracts that fill every customer. A customer's reserve comes after all that shows."""
    hidden, customer = 0, level.first_customer if level.reserve else None
    while customer is not None:
        hidden += customer.reserve
        customer = customer.behind
    return level.size + hidden if hidden else level.size - level.pool


def _best(leg: Book, buy: bool) -> tuple[int, bool]:
    """Home's price or 0, and whether a customer is at it. An exposed order counts as one."""
    ladder, exposed = leg.ladder(buy), _exposed_at(leg, buy)
    level = ladder.best()
    if level is not None and ladder.better(level.price, exposed):
        return level.price, level.first_customer is not None
    return exposed, exposed != 0


def _exposed_at(leg: Book, buy: bool) -> int:
    """The best price at which an order on that side is exposed, or 0.

    That is the far side of the NBBO as it now stands, or the order's limit if it falls short.
    """
    if not leg.exposures:
        return 0
    own, contra, best = leg.ladder(buy), leg.ladder(not buy), 0
    far_side = contra.best_price() if leg.away_crossed else contra.national_price()
    for exposure in leg.oldest_of_each_kind():
        order = exposure.order
        price = far_side if order.reaches(far_side) else order.price or exposure.price
        if order.buy == buy and own.better(price, best):
            best = price
    return best


def _derived_bound(book: StrategyBook, bid: bool) -> tuple[int, bool]:
    """The derived bid or offer, and whether a trade there would go ahead of a customer."""
    total, has_customer = 0, False
    for leg, ratio in zip(book.legs, book.strategy.ratios, strict=True):
        is_bid = bid == (ratio > 0)
        price, is_customer = _best(leg, is_bid)
        if not price and not is_bid:
            return 0, False
        total += ratio * (price or CENT)
        has_customer = has_customer or is_customer
    return total, has_customer


def _range_of(leg: Book, ratio: int) -> LegRange:
    bid, ask = _best(leg, True)[0], _best(leg, False)[0]
    twice_middle = bid + ask if bid and ask else 2 * (ask or bid or CENT)
    low, high = _near_abbo(leg)
    low, high = max(low, bid), min(high, ask or MAX_PRICE)
    return LegRange(ratio, low // CENT, high // CENT, twice_middle // CENT)


def _near_abbo(leg: Book) -> tuple[int, int]:
    bid, ask = leg.protected_price(True), leg.protected_price(False)
    return max(bid - THROUGH_ABBO, CENT), ask + THROUGH_ABBO if ask else MAX_PRICE
