"""Resting complex orders are matched again when a leg changes, the oldest strategy first."""

from heapq import heappop

from strikeline_engine.book.book import Book
from strikeline_engine.book.level import Ladder
from strikeline_engine.book.strategies import LegTop, Strategies
from strikeline_engine.book.strategy_book import StrategyBook
from strikeline_engine.market import Market
from strikeline_engine.reference.strategies import MAX_RATIO
from strikeline_engine.rules.complex import entry, matching, plans
from strikeline_engine.terms import SeriesStatus


def match_next(market: Market) -> None:
    """Only one strategy, since its trades may end an exposure or elect a stop, which go first."""
    strategies = market.strategies
    legs, strategies.changed_legs = strategies.changed_legs, {}
    for leg in legs:
        if leg.strategies is not None and _has_news(strategies, leg):
            for each in leg.strategies:
                if not each.is_due and _needs_matching(each):
                    strategies.make_due(each)
    book = strategies.books.get(heappop(strategies.due)[1]) if strategies.due else None
    if book is None:
        return
    book.is_due = False
    if book.is_trading:
        matching.match_resting(market, book)
    elif book.are_legs_open():
        _open(market, book)
    strategies.note_traded(book)


def pass_over(market: Market) -> None:
    """Matches nothing on the books as they now stand, which are about to close."""
    market.strategies.changed_legs, market.strategies.reviewed = {}, {}


def _has_news(strategies: Strategies, leg: Book) -> bool:
    """Without this, each of many strategies that trade in one leg would review all the others."""
    is_new, before = leg not in strategies.reviewed, strategies.reviewed.get(leg)
    top = strategies.reviewed[leg] = _top_of(leg)
    if top is None or before is None:
        return is_new or top is not before
    return top.offers_more_than(before)


def _top_of(leg: Book) -> LegTop | None:
    if leg.status is not SeriesStatus.OPEN:
        return None
    bid, ask = plans.outlook(leg, True), plans.outlook(leg, False)
    return LegTop(bid, ask, _size_that_matters(leg.bids), _size_that_matters(leg.asks))


def _size_that_matters(ladder: Ladder) -> int:
    """A strategy is held back only by having less than one unit."""
    level = ladder.best()
    return 0 if level is None else min(level.whole_size(), MAX_RATIO)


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
