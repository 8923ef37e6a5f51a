"""The part of a reconciliation that is about spreads: their legs, and their strategies' books."""

from collections import Counter, defaultdict
from decimal import Decimal


def check_legs(wholes, legs):
    """Each fill of a spread has a report for each leg, in ratio, and their prices add up."""
    by_fill = defaultdict(list)
    for leg in legs:
        by_fill[leg[17].partition(".")[0]].append(leg)
    for whole in wholes:
        parts, units = by_fill.pop(whole[17], []), int(whole[32])
        contracts = [units * int(ratio) for ratio in whole.all(623)]
        assert [int(each[32]) for each in parts] == contracts, f"{whole} has the legs {parts}"
        paid = sum(_sign(each[54]) * int(each[32]) * Decimal(each[31]) for each in parts)
        assert paid == _sign(whole[54]) * units * Decimal(whole[31]), f"{whole} is not {parts}"
    assert not by_fill, f"legs of no spread: {list(by_fill)[:5]}"


def as_trades(legs, single_fills):
    """A leg's one report stands for as many trades as it met orders, from its match id on."""
    sizes = {int(fill[527]): int(fill[32]) for fill in single_fills}
    for leg in legs:
        match_id, left = int(leg[527]), int(leg[32])
        while left > 0:
            size = sizes.get(match_id, left)
            yield {527: str(match_id), 54: leg[54], 31: leg[31], 32: str(min(size, left))}
            match_id, left = match_id + 1, left - size


def strategy_levels(venue, still_open):
    """The sizes in the venue's strategy books, and those that the open orders' reports make."""
    shown, reported = Counter(), Counter()
    for book in venue.api("GET", "/api/strategies"):
        for sign, levels in ((1, book["bids"]), (-1, book["asks"])):
            for level in levels:
                shown[book["strategy_id"], sign, Decimal(level["price"])] += level["size"]
    for order in still_open:
        own = _sign(order.all(624)[-1])  # a strategy buys its put, which the load gives last
        reported[order[48], own * _sign(order[54]), own * Decimal(order[44])] += int(order[151])
    return shown, reported


def _sign(side):
    return 1 if side == "1" else -1
