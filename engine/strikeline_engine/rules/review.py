"""After each step, a second look at the books where an exposure may end or a series may open."""

from heapq import heappop

from strikeline_engine.market import Market
from strikeline_engine.rules.exposure import auction
from strikeline_engine.rules.opening import process as opening


def review_auctions(market: Market) -> None:
    """In listing order, which matters when a trip in one series takes quotes out of the next."""
    while market.to_review:
        book = market.books[heappop(market.to_review)]
        book.to_review = False
        if book.is_opening():
            opening.review(market, book)
        else:
            auction.review(market, book)
