"""Complex orders trade as one, at the best price, inside the legs' markets, and without delay.

Each check takes the picture's books, by series index. `prices` are a step's, by series.
"""

from math import inf

from strikeline_engine.prices import CENT
from tests.engine.simulation.principles import spread_market as market
from tests.engine.simulation.principles.interest import RESTING


def a_spread_never_pays_over_its_limit(_books, spread, prices):
    return f"{spread} paid {spread.cost(prices)}" if spread.cost(prices) > spread.limit else None


def every_leg_is_open_and_inside_its_market(books, spread, prices):
    for series, price in prices.items():
        book = books[series.index]
        low, high = market.bounds(book, RESTING)
        if not book.is_open() or price % CENT or not low <= price <= high:
            return f"{spread} traded {series.symbol} at {price}: {book.status}, {low} to {high}"
    return None


def legging_takes_each_best_price(books, spread, prices):
    """Nor does it leg at all in the wrong shape, or into a side with an exposed order."""
    if market.legging(books, spread)[0] != prices:
        return f"{spread} legged at {list(prices.values())}"
    return None


def only_customers_in_the_legs_go_before_the_strategys_book(books, spread, prices, units, resting):
    cost, for_customers = spread.cost(prices), market.units_for_customers(books, spread, prices)
    for other in [each for each in resting if -each.limit <= cost and spread.opposes(each)]:
        if 0 < for_customers < units or market.could_cross(books, spread, -other.limit, cost):
            return f"{spread} legged {units} at {cost}, ahead of {other}"
    return None


def no_cross_goes_ahead_of_a_customer(books, spread, prices):
    for series, price in prices.items():
        book = books[series.index]
        for buy in (True, False):
            top, has_customer = market.best(book, buy)
            if has_customer and (price < top if buy else price > top):
                return f"{spread} crossed {series.symbol} at {price}, past a customer at {top}"
    if spread.cost(prices) in market.customers_costs(books, spread):
        return f"{spread} crossed at the derived price, where a customer is"
    return None


def a_cross_is_as_near_the_resting_price_as_can_be(books, resting, prices):
    if market.could_cross(books, resting, resting.cost(prices) + CENT, resting.limit):
        return f"{resting} was filled at {resting.cost(prices)}"
    return None


def leg_prices_are_the_nearest_to_the_middles(books, spread, prices):
    in_order = sorted(prices, key=lambda series: (series.expiration, series.strike, series.call))
    middles = {series: market.middle(books[series.index]) for series in prices}

    def rank(pricing):
        distance = sum(abs(pricing[series] - middles[series]) for series in pricing)
        return distance, [pricing[series] for series in in_order]

    first = min(map(rank, [prices, *market.every_pricing(books, spread, spread.cost(prices))]))
    return f"{spread} crossed at {rank(prices)}, not {first}" if first != rank(prices) else None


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
    keenest = {}
    for spread in sorted(resting, key=lambda each: each.limit):
        if all(books[series.index].is_open() for series in spread.legs):
            keenest[frozenset(spread.legs.items())] = spread
    for spread in keenest.values():
        prices, units = market.legging(books, spread)
        if spread.limit == inf or (units and spread.cost(prices) <= spread.limit):
            return f"{spread} rests, and could leg at {list(prices.values())}"
    for spread in keenest.values():
        for other in filter(spread.opposes, keenest.values()):
            if market.could_cross(books, spread, -other.limit, spread.limit):
                return f"{spread} rests against {other}"
    return None
