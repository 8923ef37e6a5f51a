"""The opening's arithmetic (Phlx Rule 1017(l)): valid width, the quote range, the best price.

Nothing here changes anything.
"""

from dataclasses import dataclass
from typing import final

from sortedcontainers import SortedDict

from strikeline_engine.book.book import Book, Quote
from strikeline_engine.book.level import Ladder
from strikeline_engine.book.order import Order
from strikeline_engine.prices import (
    Increments,
    increment_at,
    round_down,
    round_up,
    step_for,
)


@final
@dataclass
class Match:
    """What would happen at `price`. The volumes are the interest at or better than it."""

    price: int
    buy_volume: int
    sell_volume: int
    contracts: int
    imbalance: int


def bid_of(quote: Quote) -> int:
    """With no bid, it is zero."""
    return quote.bid.price if quote.bid.leaves else 0


def is_valid_width(book: Book, quote: Quote, underlying: tuple[int, int] | None) -> bool:
    bid = bid_of(quote)
    return quote.ask.leaves > 0 and quote.ask.price - bid <= valid_width(book, bid, underlying)


def valid_width(book: Book, bid: int, underlying: tuple[int, int] | None) -> int:
    series = book.series
    allowed = step_for(series.option_class.valid_width, bid)
    if underlying is not None:
        low, high = underlying
        in_the_money = (
            2 * series.strike < low + high if series.call else 2 * series.strike > low + high
        )
        if in_the_money:
            increment = increment_at(series.option_class.increments, bid)
            allowed = max(allowed, high - low + (low - high) % increment)
    return allowed


def quote_range(book: Book, valid: list[Quote]) -> tuple[int, int]:
    """The Opening Quote Range, low and high."""
    option_class = book.series.option_class
    bids = [bid_of(quote) for quote in valid]
    asks = [quote.ask.price for quote in valid]
    away_bid, away_ask = book.bids.away_price, book.asks.away_price
    highest_bid = max(*bids, away_bid)
    lowest_ask = min(*asks, away_ask) if away_ask else min(asks)
    amount = step_for(option_class.oqr, highest_bid)
    if highest_bid <= lowest_ask:
        low, high = highest_bid - amount, lowest_ask + amount
    else:
        low, high = away_bid or min(bids), away_ask or max(asks)
    # Only a one-sided away market can lie beyond all of home's quotes.
    if low > high and away_bid:
        high = away_bid + amount
    elif low > high:
        low = away_ask - amount
    increments = option_class.increments
    low, high = round_up(increments, max(low, 1)), round_down(increments, high)
    assert low <= high
    return low, high


def inside_abbo(book: Book, low: int, high: int) -> tuple[int, int]:
    away_ask = book.asks.away_price
    least = round_up(book.series.option_class.increments, 1)
    return max(low, book.bids.away_price, least), min(high, away_ask) if away_ask else high


@final
class Demand:
    """One side's interest that takes part: how much would trade at each price."""

    def __init__(self, ladder: Ladder, held_out: list[Order]) -> None:
        self.buy = ladder.buy
        self.at_market = ladder.at_market.whole_size() if ladder.at_market else 0
        self.sizes = {level.price: level.whole_size() for level in ladder.levels}
        for side in held_out:
            if side.buy == ladder.buy:
                self.sizes[side.price] -= side.leaves
        self._totals: SortedDict[int, int] = SortedDict()
        total = self.at_market
        for level in reversed(ladder.levels):
            if self.sizes[level.price]:
                total += self.sizes[level.price]
                self._totals[self._rank(level.price)] = total

    def best_price(self) -> int:
        return abs(self._totals.peekitem(0)[0]) if self._totals else 0

    def at_or_better(self, price: int) -> int:
        at = self._totals.bisect_right(self._rank(price))
        return self._totals.peekitem(at - 1)[1] if at else self.at_market

    def _rank(self, price: int) -> int:
        return -price if self.buy else price


def match_at(buys: Demand, sells: Demand, price: int) -> Match:
    buy_volume, sell_volume = buys.at_or_better(price), sells.at_or_better(price)
    contracts = min(buy_volume, sell_volume)
    better = max(buy_volume - buys.sizes.get(price, 0), sell_volume - sells.sizes.get(price, 0))
    return Match(price, buy_volume, sell_volume, contracts, max(better - contracts, 0))


def best_match(
    buys: Demand, sells: Demand, increments: Increments, low: int, high: int
) -> Match | None:
    """Most contracts, then least imbalance, then toward the side left over, else the midpoint."""
    # Nothing changes between one limit price and the next, so these stand for the whole range.
    prices = {low, high}
    for limit in [*buys.sizes, *sells.sizes]:
        prices.update((round_down(increments, limit - 1), limit, round_up(increments, limit + 1)))
    matches = [match_at(buys, sells, price) for price in sorted(prices) if low <= price <= high]
    if not matches:
        return None
    best = max([(match.contracts, -match.imbalance) for match in matches])
    tied = [match for match in matches if (match.contracts, -match.imbalance) == best]
    if all(match.buy_volume > match.contracts for match in tied):
        return tied[-1]
    if all(match.sell_volume > match.contracts for match in tied):
        return tied[0]
    return match_at(buys, sells, round_up(increments, (tied[0].price + tied[-1].price) // 2))
