"""One strategy's book. Its net prices are in the strategy's own terms, and may be negative."""

from bisect import bisect_left, insort
from collections import OrderedDict
from collections.abc import Iterator
from typing import final

from strikeline_engine.book.book import Book
from strikeline_engine.book.level import Level
from strikeline_engine.book.order import Order
from strikeline_engine.reference.strategies import Strategy
from strikeline_engine.terms import SeriesStatus


@final
class NetLadder:
    """One side. Unlike a series' ladder, it has a level at the price 0."""

    def __init__(self, buy: bool) -> None:
        self.buy = buy
        self.at_market = Level(buy, 0)  # while some leg is not open
        self._ranks: list[int] = []  # the best is last
        self._levels: dict[int, Level] = {}  # by rank

    def best(self) -> Level | None:
        return self._levels[self._ranks[-1]] if self._ranks else None

    def shown(self, depth: int) -> list[tuple[int, int]]:
        """Price and size, best first, of `depth` levels or with 0 all."""
        levels = [self._levels[rank] for rank in reversed(self._ranks[-depth:])]
        return [(level.price, level.size) for level in levels]

    def reached_by(self, limit: int | None) -> Iterator[Level]:
        """The levels within the other side's limit, best first."""
        for rank in reversed(self._ranks):
            level = self._levels[rank]
            if not is_within(not self.buy, limit, level.price):
                return
            yield level

    def level_for(self, price: int | None) -> Level:
        if price is None:
            return self.at_market
        rank = price if self.buy else -price
        level = self._levels.get(rank)
        if level is None:
            level = self._levels[rank] = Level(self.buy, price)
            insort(self._ranks, rank)
        return level

    def drop(self, level: Level) -> None:
        if level is not self.at_market:
            rank = level.price if self.buy else -level.price
            del self._levels[rank], self._ranks[bisect_left(self._ranks, rank)]


@final
class StrategyBook:
    """`legs` are the books of the strategy's series. `orders` are those that rest, oldest first."""

    def __init__(self, strategy: Strategy, legs: list[Book]) -> None:
        self.strategy = strategy
        self.legs = legs
        self.bids = NetLadder(True)
        self.asks = NetLadder(False)
        self.orders: OrderedDict[Order, None] = OrderedDict()
        self.is_trading = self.are_legs_open()  # as of its last review
        self.is_due = False

    def ladder(self, buy: bool) -> NetLadder:
        return self.bids if buy else self.asks

    def are_legs_open(self) -> bool:
        for leg in self.legs:  # noqa: SIM110 (a generator is slow once compiled)
            if leg.status is not SeriesStatus.OPEN:
                return False
        return True

    def derived(self, bid: bool, with_reserves: bool = False) -> tuple[int, int]:
        """The derived bid or offer, and its size in whole units. With no size there is none."""
        price, units, ratios = 0, -1, self.strategy.ratios
        for at in range(len(ratios)):
            ratio = ratios[at]
            level = self.legs[at].ladder(bid == (ratio > 0)).best()
            if level is None:
                return 0, 0
            price += ratio * level.price
            whole = (level.whole_size() if with_reserves else level.size) // abs(ratio)
            units = whole if units < 0 else min(units, whole)
        return price, units


def is_within(buy: bool, limit: int | None, price: int) -> bool:
    return limit is None or (price <= limit if buy else price >= limit)


def own_terms(order: Order) -> tuple[bool, int | None]:
    """Whether a complex order buys its strategy, and its limit in the strategy's own terms."""
    terms = order.complex
    assert terms is not None
    limit = terms.limit
    if terms.flipped:
        return not order.buy, None if limit is None else -limit
    return order.buy, limit
