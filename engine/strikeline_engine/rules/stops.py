"""Stop and stop-limit orders wait unseen until home's market reaches their stop price."""

from strikeline_engine.book.book import Book
from strikeline_engine.book.order import Order
from strikeline_engine.market import Market
from strikeline_engine.orders import incoming
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.rules import price_protection
from strikeline_engine.terms import Execution, SeriesStatus


def take_reached(market: Market) -> list[tuple[Order, int]]:
    """The stops to elect, oldest first whatever their series, each with the price that did it."""
    reached: list[tuple[Order, int]] = []
    books, market.stops_to_review = market.stops_to_review, []
    for book in books:
        if book.stops is not None:
            note_best_prices(book)
            book.stops.to_review = False
            reached += book.stops.take_reached()
    return sorted(reached, key=_oldest)


def pass_over(market: Market) -> None:
    """Elects nothing on the books as they now stand, which are about to close."""
    take_reached(market)


def note_best_prices(book: Book) -> None:
    """Only in a book that is due a review, since the review is what forgets them."""
    if book.stops is not None and book.stops.to_review and book.status is SeriesStatus.OPEN:
        book.stops.note(book.bids.best_price(), book.asks.best_price())


def elect(market: Market, order: Order, price: int) -> None:
    """It enters as a new market or limit order."""
    market.remove_from_book(order)
    order.priority = market.next_priority()
    moved = "bid or traded at" if order.buy else "offered or traded at"
    stop_price = format_price(order.instructions.stop_price)
    message = f"home {moved} {format_price(price)}, which reached the stop price {stop_price}"
    market.report(Execution.ELECTED, order).reason = Reason(Code.STOP_ELECTED, message)
    too_far = price_protection.check(order.book, order.buy, order.price or None)
    if too_far is None:
        incoming.enter(market, order)
    else:
        market.cancel(order, too_far)


def _oldest(reached: tuple[Order, int]) -> int:
    return reached[0].priority
