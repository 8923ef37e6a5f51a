"""Resting complex orders are matched again when a leg changes, the oldest strategy first."""

from heapq import heappop, heappush

from strikeline_engine.book.strategy_book import StrategyBook
from strikeline_engine.market import Market
from strikeline_engine.rules.complex import entry, matching


def match_next(market: Market) -> None:
    """Only one strategy, since its trades may end an exposure or elect a stop, which go first."""
    strategies = market.strategies
    legs, strategies.changed_legs = strategies.changed_legs, {}
    for leg in legs:
        if leg.strategies is not None:
            for each in leg.strategies:
                if not each.is_due and _needs_matching(each):
                    each.is_due = True
                    oldest = next(iter(each.orders)).priority
                    heappush(strategies.due, (oldest, each.strategy.strategy_id))
    book = strategies.books.get(heappop(strategies.due)[1]) if strategies.due else None
    if book is not None:
        book.is_due = False
        if book.is_trading:
            matching.match_resting(market, book)
        else:
            _open(market, book)


def pass_over(market: Market) -> None:
    """Matches nothing on the books as they now stand, which are about to close."""
    market.strategies.changed_legs = {}


def _needs_matching(book: StrategyBook) -> bool:
    if not book.are_legs_open():
        book.is_trading = False
        return False
    return not book.is_trading or matching.may_match(book)


def _open(market: Market, book: StrategyBook) -> None:
    """Its last leg has opened, so what has collected comes in again, oldest first."""
    book.is_trading = True
    orders = list(book.orders)
    for order in orders:
        market.remove_from_book(order)
    for order in orders:
        entry.enter(market, book, order)
