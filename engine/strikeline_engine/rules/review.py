"""After each step, a second look at the books: an auction may end, or an order come to trade."""

from heapq import heappop

from strikeline_engine.market import Market
from strikeline_engine.rules import stops
from strikeline_engine.rules.complex import review as complex_review
from strikeline_engine.rules.exposure import auction
from strikeline_engine.rules.opening import process as opening


def review_books(market: Market) -> None:
    _review_series(market)
    while market.strategies.changed_legs or market.strategies.due:
        complex_review.match_next(market)
        _review_series(market)


def _review_series(market: Market) -> None:
    """Stops go in rounds: those that one round elects wait until all of it has entered."""
    _review_auctions(market)
    while market.stops_to_review:
        for order, price in stops.take_reached(market):
            stops.elect(market, order, price)
            _review_auctions(market)
            stops.note_best_prices(order.book)


def _review_auctions(market: Market) -> None:
    """In listing order, which matters when a trip in one series takes quotes out of the next."""
    while market.to_review:
        book = market.books[heappop(market.to_review)]
        book.to_review = False
        if book.is_opening():
            opening.review(market, book)
        else:
            auction.review(market, book)
