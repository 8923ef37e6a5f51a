"""After each step, a second look at the books where an exposure may end or a series may open."""

from strikeline_engine import exposure, opening
from strikeline_engine.market import Market


def settle(market: Market) -> None:
    while market.unsettled:
        books, market.unsettled = market.unsettled, []
        for book in books:
            book.unsettled = False
            if book.is_opening():
                opening.review(market, book)
            else:
                exposure.review(market, book)
