"""What the auditor expects of stop orders."""

from strikeline_engine.reasons import Code
from strikeline_engine.terms import SeriesStatus
from tests.engine.simulation import terms, trading


def due(picture):
    """Oldest first, whatever their series."""
    for book in picture.books:
        note_best_prices(book)
    reached = [stop for book in picture.books for stop in book.stops if stop.reached]
    return sorted(reached, key=lambda stop: stop.arrival)


def note_best_prices(book):
    for stop in book.stops if book.status is SeriesStatus.OPEN else ():
        stop.note(book.home(stop.buy))


def elect(picture, order):
    picture.remove_from_book(order)
    order.arrival = picture.next_arrival()
    picture.expect("elected", order.owner, order.name, Code.STOP_ELECTED, order.labels)
    if code := terms.far_through(picture, picture.books[order.series], order.buy, order.limit):
        picture.cancel(order, code)
    else:
        trading.enter_order(picture, order)
