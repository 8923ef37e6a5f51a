"""Complex orders trade as one, inside the legs' markets, and as soon as they can.

A `Spread` has its legs on the sides that its owner trades, so its limit is the most that it pays.
Each check takes the picture's books, by series index.
"""

from dataclasses import dataclass
from math import inf

from strikeline_engine.prices import CENT
from strikeline_engine.terms import TimeInForce
from tests.engine.simulation.principles.interest import EXPOSED, RESTING, better

_THROUGH_ABBO = 10 * CENT


@dataclass
class Spread:
    legs: dict  # the ratio in each series, negative where it sells
    limit: float
    leaves: int
    customer: bool
    since: int
    is_whole: bool
    traded: int = 0  # since it last arrived

    def opposes(self, other):
        return self.legs == {series: -ratio for series, ratio in other.legs.items()}

    def __str__(self):
        legs = " ".join(f"{ratio:+} {series.symbol}" for series, ratio in self.legs.items())
        return f"{self.leaves} of {legs} for at most {self.limit}"


def spread_of(report, since):
    terms, sign = report.complex, 1 if report.order.buy else -1
    return Spread(
        legs={leg.series: sign * (leg.ratio if leg.buy else -leg.ratio) for leg in terms.legs},
        limit=inf if terms.limit is None else sign * terms.limit,
        leaves=report.leaves,
        customer=report.order.customer,
        since=since,
        is_whole=report.time_in_force is TimeInForce.FOK,
    )


def a_spread_never_pays_over_its_limit(_books, spread, prices):
    return (
        f"{spread} paid {_cost(spread, prices)}" if _cost(spread, prices) > spread.limit else None
    )


def every_leg_is_open_and_inside_its_market(books, spread, prices):
    for series, price in prices.items():
        book = books[series.index]
        low = max(_best(book, True, RESTING)[0], book.protected(True) - _THROUGH_ABBO, CENT)
        high = min(
            _best(book, False, RESTING)[0] or inf, (book.protected(False) or inf) + _THROUGH_ABBO
        )
        if not book.is_open() or price % CENT or not low <= price <= high:
            return f"{spread} traded {series.symbol} at {price}: {book.status}, {low} to {high}"
    return None


def legging_takes_each_best_price(books, spread, prices):
    if _legging(books, spread)[0] != prices:
        return f"{spread} legged at {list(prices.values())}"
    return None


def no_cross_goes_ahead_of_a_customer(books, spread, prices):
    for series, price in prices.items():
        if (
            not _best(books[series.index], True)[0]
            <= price
            <= (_best(books[series.index], False)[0] or inf)
        ):
            return f"{spread} crossed {series.symbol} at {price}, past an exposed order"
    tops = [_best(books[series.index], ratio < 0) for series, ratio in spread.legs.items()]
    at_derived = [
        price == (top or (CENT if ratio < 0 else 0))
        for (top, _), price, ratio in zip(tops, prices.values(), spread.legs.values(), strict=True)
    ]
    if all(at_derived) and any(has_customer for _, has_customer in tops):
        return f"{spread} crossed at the derived price, where a customer is"
    return None


def the_strategys_book_goes_by_price_then_customers(_books, filled, resting):
    for other in resting:
        is_ahead = other.customer and (not filled.customer or other.since < filled.since)
        goes_first = other.limit > filled.limit or (other.limit == filled.limit and is_ahead)
        if other.legs == filled.legs and other is not filled and goes_first:
            return f"{filled} was filled before {other}"
    return None


def a_spread_fok_fills_whole_or_not_at_all(_books, spread):
    return f"{spread} traded {spread.traded}" if spread.is_whole and spread.traded else None


def no_resting_spread_could_trade(books, resting):
    for spread in resting:
        if not all(books[series.index].is_open() for series in spread.legs):
            continue
        prices, units = _legging(books, spread)
        if spread.limit == inf or (units and _cost(spread, prices) <= spread.limit):
            return f"{spread} rests, and could leg at {list(prices.values())}"
        for other in resting:
            if spread.opposes(other) and _could_cross(books, spread, -other.limit):
                return f"{spread} rests against {other}"
    return None


def _cost(spread, prices):
    return sum(ratio * prices[series] for series, ratio in spread.legs.items())


def _best(book, buy, only=None):
    """Home's best price or 0, and whether a customer is there. An exposed order is one."""
    best, has_customer = 0, False
    for live in [each for each in book.sides[buy].values() if only in (None, each.place)]:
        price = live.exposure.announced if live.place is EXPOSED else live.price
        if price == best:
            has_customer |= live.customer
        elif price and (not best or better(buy, price, best)):
            best, has_customer = price, live.customer
    return best, has_customer


def _may_leg(spread):
    if len({ratio > 0 for ratio in spread.legs.values()}) == 2:
        return True
    return len(spread.legs) == 2 == len({series.call for series in spread.legs})


def _legging(books, spread):
    """The prices at which it could leg, and for how many units."""
    prices, units = {}, inf
    for series, ratio in spread.legs.items():
        book = books[series.index]
        side, price = book.sides[ratio < 0].values(), _best(book, ratio < 0)[0]
        if not price or not _may_leg(spread) or any(live.place is not RESTING for live in side):
            return {}, 0
        prices[series] = price
        units = min(units, sum(live.shown() for live in side if live.price == price) // abs(ratio))
    return (
        (prices, units)
        if not every_leg_is_open_and_inside_its_market(books, spread, prices)
        else ({}, 0)
    )


def _could_cross(books, spread, least):
    """Tries every price strictly inside home's markets, of legs that have no away market."""
    costs = {0} if least <= spread.limit else set()
    for series, ratio in spread.legs.items():
        book = books[series.index]
        bid, ask = _best(book, True)[0], _best(book, False)[0]
        inside = range(bid + CENT, ask, CENT)[:60] if bid and not any(book.abbo) else ()
        costs = {cost + ratio * price for cost in costs for price in inside}
    return any(least <= cost <= spread.limit for cost in costs)
