"""The opening's arithmetic (Phlx Rule 1017(l)): valid width, the quote range, the best price.

Nothing here changes anything.
"""

from bisect import bisect_right
from typing import final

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
class Match:
    """What would happen at `price`. The volumes are the interest at or better than it."""

    def __init__(self, price: int, buy_volume: int, sell_volume: int, better: int) -> None:
        """`better` is the larger of the two sides' interest at better prices."""
        self.price = price
        self.buy_volume = buy_volume
        self.sell_volume = sell_volume
        self.contracts = min(buy_volume, sell_volume)
        self.imbalance = max(better - self.contracts, 0)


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


def best_limit(ladder: Ladder, held_out: list[Order]) -> int:
    """Among the interest that takes part; 0 if none has a limit."""
    for level in reversed(ladder.levels):
        if level.whole_size() > sum([side.leaves for side in held_out if side.level is level]):
            return level.price
    return 0


@final
class Demand:
    """One side's interest that takes part: how much would trade at each price in a range."""

    def __init__(self, ladder: Ladder, held_out: list[Order], low: int, high: int) -> None:
        self.buy = ladder.buy
        self.sizes: dict[int, int] = {}
        total = ladder.at_market.whole_size() if ladder.at_market else 0
        for level in reversed(ladder.levels):
            if low <= level.price <= high:
                self.sizes[level.price] = level.whole_size()
            elif (level.price > high) == ladder.buy:
                total += level.whole_size()
            else:
                break
        for side in held_out:
            if side.buy == ladder.buy and side.price in self.sizes:
                self.sizes[side.price] -= side.leaves
            elif side.buy == ladder.buy and (side.price > high) == ladder.buy:
                total -= side.leaves
        self._ranks = [self._rank(price) for price in self.sizes]
        self._totals = [total]  # of all beyond the range, and then with each price in it
        for size in self.sizes.values():
            total += size
            self._totals.append(total)

    def at_or_better(self, price: int) -> int:
        return self._totals[bisect_right(self._ranks, self._rank(price))]

    def _rank(self, price: int) -> int:
        return -price if self.buy else price


def match_at(buys: Demand, sells: Demand, price: int) -> Match:
    buy_volume, sell_volume = buys.at_or_better(price), sells.at_or_better(price)
    better = max(buy_volume - buys.sizes.get(price, 0), sell_volume - sells.sizes.get(price, 0))
    return Match(price, buy_volume, sell_volume, better)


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
