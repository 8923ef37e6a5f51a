"""What the legs' books offer a complex order, worked out the slow and plain way.

A `Spread` has its legs on the sides that its owner trades, so its limit is the most that it pays.
`books` are the picture's, by series index.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from math import inf, prod

from strikeline_engine.prices import CENT
from strikeline_engine.terms import TimeInForce
from tests.engine.simulation.principles.interest import EXPOSED, RESTING, better

_THROUGH_ABBO = 10 * CENT
# Of a leg with no offer anywhere, only so many prices are tried. That can only hide a breach.
_MOST_PRICES = 3_000
_MOST_COMBINATIONS = 5_000


@dataclass(eq=False)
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

    def cost(self, prices):
        return sum(ratio * prices[series] for series, ratio in self.legs.items())

    def may_leg(self):
        if len({ratio > 0 for ratio in self.legs.values()}) == 2:
            return len(self.legs) <= 4
        return len(self.legs) == 2 == len({series.call for series in self.legs})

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


def best(book, buy, only=None):
    """Home's best price or 0, and whether a customer is there. An exposed order is one."""
    top, has_customer = 0, False
    for live in [each for each in book.sides[buy].values() if only in (None, each.place)]:
        price = book.standing(live) if live.place is EXPOSED else live.price
        if price == top:
            has_customer |= live.customer
        elif price and (not top or better(buy, price, top)):
            top, has_customer = price, live.customer
    return top, has_customer


def bounds(book, only=None):
    """The lowest and the highest price at which a leg may trade."""
    low = max(best(book, True, only)[0], book.protected(True) - _THROUGH_ABBO, CENT)
    away = book.protected(False) or inf
    return low, min(best(book, False, only)[0] or inf, away + _THROUGH_ABBO)


def legging(books, spread):
    """The prices at which it could leg, and for how many units."""
    prices, units = {}, inf
    for series, ratio in spread.legs.items():
        book = books[series.index]
        side, price = book.sides[ratio < 0].values(), best(book, ratio < 0)[0]
        low, high = bounds(book, RESTING)
        if not low <= price <= high or any(live.place is not RESTING for live in side):
            return {}, 0
        prices[series] = price
        units = min(units, sum(live.leaves for live in side if live.price == price) // abs(ratio))
    return (prices, units) if units and spread.may_leg() else ({}, 0)


def units_for_customers(books, spread, prices):
    """How many it must leg to fill every customer at those prices."""
    most = 0
    for series, ratio in spread.legs.items():
        side = books[series.index].sides[ratio < 0].values()
        level = [live for live in side if live.price == prices[series]]
        contracts = sum(live.leaves for live in level if live.customer)
        if any(live.hidden for live in level if live.customer):
            contracts += sum(live.shown() for live in level if not live.customer)
        most = max(most, -(-contracts // abs(ratio)))
    return most


def customers_costs(books, spread):
    """The derived bid and offer, each only if a customer is at one of its legs' prices."""
    costs = set()
    for is_offer in (True, False):
        sides = {series: (ratio < 0) == is_offer for series, ratio in spread.legs.items()}
        tops = {series: best(books[series.index], buy) for series, buy in sides.items()}
        prices = {series: tops[series][0] or (CENT if buy else 0) for series, buy in sides.items()}
        if all(prices.values()) and any(has_customer for _, has_customer in tops.values()):
            costs.add(spread.cost(prices))
    return costs


def could_cross(books, spread, least, most):
    """Whether it could trade with another complex order at some cost from `least` to `most`."""
    if least > most:
        return False
    lowest, bits = _costs(tuple(zip(spread.legs.values(), _ranges(books, spread), strict=True)))
    for cost in customers_costs(books, spread):
        if cost // CENT >= lowest:
            bits &= ~(1 << (cost // CENT - lowest))
    first = max(least // CENT - lowest, 0)
    count = min(most // CENT - lowest + 1, bits.bit_length()) - first
    return count > 0 and (bits >> first) & ((1 << count) - 1) != 0


def every_pricing(books, spread, cost):
    """All leg prices that make that cost, or none if there are too many to try."""
    ranges = dict(zip(spread.legs, _ranges(books, spread), strict=True))
    *others, widest = sorted(ranges, key=lambda series: len(ranges[series]))
    if prod(len(ranges[series]) for series in others) > _MOST_COMBINATIONS:
        return
    ratios = [spread.legs[series] for series in others]
    for cents in product(*[ranges[series] for series in others]):
        rest = cost // CENT - sum(map(int.__mul__, ratios, cents))
        last, remainder = divmod(rest, spread.legs[widest])
        if not remainder and last in ranges[widest]:
            priced = zip([*others, widest], [*cents, last], strict=True)
            yield {series: each * CENT for series, each in priced}


def middle(book):
    bid, ask = best(book, True)[0], best(book, False)[0]
    return (bid + ask) // 2 if bid and ask else ask or bid or CENT


def _ranges(books, spread):
    """In cents."""
    for series in spread.legs:
        low, high = bounds(books[series.index])
        yield range(low // CENT, min(high, low + _MOST_PRICES * CENT) // CENT + 1)


@lru_cache(64)
def _costs(legs):
    """The lowest cost in cents, and a bit for each from there that some leg prices make."""
    lowest, bits = 0, 1
    for ratio, cents in legs:
        if not cents:
            return 0, 0
        lowest += min(ratio * cents[0], ratio * cents[-1])
        before, bits = bits, 0
        for offset in range(len(cents)):
            bits |= before << (offset * abs(ratio))
    return lowest, bits
