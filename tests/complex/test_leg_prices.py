"""The prices that the venue picks for the legs, against trying every one."""

from itertools import product
from random import Random

import pytest

from strikeline_engine.rules.complex.leg_prices import LegRange, net_price, pick_prices


def by_brute_force(legs, first, last):
    def rank(prices):
        distance = sum(leg.distance(price) for leg, price in zip(legs, prices, strict=True))
        return abs(net_price(legs, prices) - first), distance, prices

    every = map(list, product(*[range(leg.low, leg.high + 1) for leg in legs]))
    within = [
        each for each in every if min(first, last) <= net_price(legs, each) <= max(first, last)
    ]
    return min(within, key=rank, default=None)


def random_legs(rng):
    count, least = rng.choice([2, 2, 3, 3, 4, 5]), rng.choice([1, 1, 2, 3, 7])
    legs = []
    for _ in range(count):
        bid = rng.randint(1, 9)
        ask = bid + rng.randint(0, {2: 30, 3: 9, 4: 4, 5: 3}[count])
        twice_middle = rng.choice([bid + ask, bid + ask, 2 * bid, 2 * ask, 2 * ask + 5])
        ratio = rng.choice([1, -1]) * rng.randint(least, 3 * least)
        legs.append(LegRange(ratio, bid, ask, twice_middle))
    return legs


@pytest.mark.parametrize("seed", range(4))
def test_they_are_the_best_of_all(seed):
    rng, found = Random(seed), 0
    for _ in range(250):
        legs = random_legs(rng)
        first = net_price(legs, [rng.randint(leg.low, leg.high) for leg in legs]) + rng.randint(
            -3, 3
        )
        last = first + rng.choice([0, 0, 1, -1, 5, -5, 500, -500])
        best = by_brute_force(legs, first, last)
        described = [(leg.ratio, leg.low, leg.high, leg.twice_middle) for leg in legs], first, last
        assert pick_prices(legs, first, last) == best, described
        found += best is not None
    assert 100 < found < 250


def by_every_net_price(legs):
    """The least distance and the lowest prices for each, built up a leg at a time."""
    best = {0: (0, [])}
    for leg in legs:
        before, best = best, {}
        for net, (distance, prices) in before.items():
            for price in range(leg.low, leg.high + 1):
                found, total = (distance + leg.distance(price), [*prices, price]), leg.ratio * price
                best[net + total] = min(best.get(net + total, found), found)
    return best


@pytest.mark.parametrize("seed", range(6))
def test_they_are_the_best_with_many_legs_large_ratios_and_wide_markets(seed):
    rng = Random(seed)
    count, least, width = [
        (10, 1, 12),
        (7, 4, 8),
        (3, 33, 40),
        (2, 33, 150),
        (3, 5, 90),
        (5, 9, 9),
    ][seed]
    legs = []
    for _ in range(count):
        bid, ratio = rng.randint(1, 500), rng.choice([1, -1]) * rng.randint(least, 3 * least)
        ask = bid + rng.randint(width // 2, width)
        legs.append(LegRange(ratio, bid, ask, rng.choice([bid + ask, bid + ask, 2 * ask])))
    best = by_every_net_price(legs)
    low, high = min(best), max(best)
    for first in [low + 1, high - 1, *(rng.randint(low, high) for _ in range(6))]:
        last = rng.choice([low, high])
        nearest = min(
            (net for net in best if (net - first) * (last - net) >= 0),
            key=lambda net: abs(net - first),
        )
        assert pick_prices(legs, first, last) == best[nearest][1]
        assert (pick_prices(legs, first, first) is None) == (first not in best)


def test_the_widest_markets_and_largest_ratios_have_an_answer():
    ratios = [99, -98, 97, -95, 93, -91, 89, -83, 79, -73]
    legs = [LegRange(ratio, 1, 9_999_999, 2) for ratio in ratios]
    assert net_price(legs, pick_prices(legs, 1_234_567, 1_234_567)) == 1_234_567
