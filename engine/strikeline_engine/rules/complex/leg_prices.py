"""Whole-cent leg prices that add up to a net price, as near to the legs' middles as can be.

This is an integer program with one constraint. Were fractions allowed, it would be solved by moving
the legs in turn, the largest ratio first. The whole-number answer is always near that one: moves
that cancel out never help, and any long enough list of moves has some that do. So a table of small
offsets finds it, in a time that depends on the ratios and not on the prices.
"""

from typing import Final, final

_NO_WAY: Final = 1 << 50


@final
class LegRange:
    """In cents. `ratio` is negative for a leg that is sold, and a middle may be a half cent."""

    def __init__(self, ratio: int, low: int, high: int, twice_middle: int) -> None:
        self.ratio = ratio
        self.low = low
        self.high = high
        self.twice_middle = twice_middle

    def distance(self, price: int) -> int:
        """In half cents."""
        return abs(2 * price - self.twice_middle)


def pick_prices(legs: list[LegRange], first: int, last: int) -> list[int] | None:
    """For the first net price from `first` to `last` that has any.

    Of those with the least sum of distances, they are the lowest in the order of the legs.
    """
    low, high = 0, 0
    for leg in legs:
        if leg.low > leg.high:
            return None
        low += leg.ratio * (leg.low if leg.ratio > 0 else leg.high)
        high += leg.ratio * (leg.high if leg.ratio > 0 else leg.low)
    width = high - low
    low, high = max(low, min(first, last)), min(high, max(first, last))
    if low > high:
        return None
    start, end = (low, high) if first <= last else (high, low)
    prices = _nearly(legs, start)
    if net_price(legs, prices) == start:
        return prices
    span = min((_largest_ratio(legs) + 1) ** 2, width)
    net = _first_in_reach(legs, prices, span, start, end)
    if net is None:
        return None
    prices = _nearly(legs, net)
    short = net - net_price(legs, prices)
    return _read_back(legs, prices, _tables(legs, prices, span), span + short) if short else prices


def net_price(legs: list[LegRange], prices: list[int]) -> int:
    return sum([legs[at].ratio * prices[at] for at in range(len(legs))])


def _largest_ratio(legs: list[LegRange]) -> int:
    return max([abs(leg.ratio) for leg in legs])


def _first_in_reach(
    legs: list[LegRange], near: list[int], span: int, start: int, end: int
) -> int | None:
    """The first net price from `start` to `end` that has leg prices.

    Orders that have none stay crossed and ask again at each change, so this builds no table.
    """
    lowest, reached = 0, 1  # a bit for each net price from `lowest` up
    for at, leg in enumerate(legs):
        step = abs(leg.ratio)
        low, high = max(leg.low, near[at] - span // step), min(leg.high, near[at] + span // step)
        lowest += leg.ratio * (low if leg.ratio > 0 else high)
        added = 0
        while added < high - low:
            cents = min(added + 1, high - low - added)
            reached |= reached << (cents * step)
            added += cents
    way = 1 if start <= end else -1
    # A cent in one leg moves the net price by the largest ratio at most, so no gap is longer.
    for tried in range(min(abs(end - start), _largest_ratio(legs)) + 1):
        net = start + way * tried
        if net >= lowest and (reached >> (net - lowest)) & 1:
            return net
    return None


def _nearly(legs: list[LegRange], net: int) -> list[int]:
    """The best prices for a net price that is short of `net` by less than one ratio."""
    prices = [min(max(leg.twice_middle // 2, leg.low), leg.high) for leg in legs]
    short = net - net_price(legs, prices)
    moves: list[tuple[int, int, int, int]] = []  # the first two put them in order
    for at, leg in enumerate(legs):
        if (leg.ratio > 0) != (short > 0):
            moves.append((-abs(leg.ratio), at - len(legs), at, leg.low - prices[at]))
            continue
        # From just under a middle to just over it costs nothing. The last leg rises first.
        free = int(2 * prices[at] + 1 == leg.twice_middle and prices[at] < leg.high)
        moves.append((-_NO_WAY, len(legs) - at, at, free))
        moves.append((-abs(leg.ratio), len(legs) - at, at, leg.high - prices[at] - free))
    left = abs(short)
    for _, _, at, room in sorted(moves):
        cents = min(abs(room), left // abs(legs[at].ratio))
        prices[at] += cents if room > 0 else -cents
        left -= cents * abs(legs[at].ratio)
        if cents < abs(room):
            break
    return prices


def _tables(legs: list[LegRange], prices: list[int], span: int) -> list[list[int]]:
    """By leg: the least distance of it and those after, by how far they move the net price."""
    tables = [[_NO_WAY] * span + [0] + [_NO_WAY] * span]
    for at in range(len(legs) - 1, -1, -1):
        leg, table = legs[at], [_NO_WAY] * (2 * span + 1)
        under, over = leg.twice_middle // 2, (leg.twice_middle + 1) // 2
        _add_leg(table, tables[0], leg, prices[at], (leg.low, min(leg.high, under), -2))
        _add_leg(table, tables[0], leg, prices[at], (max(leg.low, over), leg.high, 2))
        tables.insert(0, table)
    return tables


def _add_leg(
    table: list[int], after: list[int], leg: LegRange, price: int, stretch: tuple[int, int, int]
) -> None:
    """`stretch` is a lowest and a highest price, and the distance that each cent between adds.

    That is the same for every cent, so the best choice is the minimum of a sliding window.
    """
    low, high, slope = stretch
    if low > high:
        return
    step, base = abs(leg.ratio), leg.distance(low) + slope * (price - low)
    least, most = low - price, high - price
    if leg.ratio < 0:
        least, most, slope = -most, -least, -slope
    for residue in range(step):
        column = after[residue::step]
        window: list[tuple[int, int]] = []  # places and values, both rising from `head` on
        head = entered = 0
        for place in range(len(column)):
            while entered <= min(place - least, len(column) - 1):
                if column[entered] < _NO_WAY:
                    value = column[entered] - slope * entered
                    while len(window) > head and window[-1][1] >= value:
                        window.pop()
                    window.append((entered, value))
                entered += 1
            while head < len(window) and window[head][0] < place - most:
                head += 1
            if head < len(window):
                at = residue + step * place
                table[at] = min(table[at], window[head][1] + slope * place + base)


def _read_back(
    legs: list[LegRange], near: list[int], tables: list[list[int]], place: int
) -> list[int]:
    prices: list[int] = []
    for at, leg in enumerate(legs):
        after, reach = tables[at + 1], len(tables[at]) // abs(leg.ratio)
        for price in range(max(leg.low, near[at] - reach), min(leg.high, near[at] + reach) + 1):
            rest = place - leg.ratio * (price - near[at])
            if 0 <= rest < len(after) and after[rest] + leg.distance(price) == tables[at][place]:
                prices.append(price)
                place = rest
                break
    return prices
