"""After each step, a second look at the books where an exposure may end or a series may open."""

from heapq import heappop

from strikeline_engine import exposure, opening
from strikeline_engine.market import Market


def settle(market: Market) -> None:
    """In listing order, which matters when a trip in one series takes quotes out of the next."""
    while market.unsettled:
        book = market.books[heappop(market.unsettled)]
        book.unsettled = False
        if book.is_opening():
            opening.review(market, book)
        else:
            exposure.review(market, book)
