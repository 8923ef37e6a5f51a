"""A series expires at its class's close on its expiration date, or else at the midnight after."""

from datetime import date

from strikeline_engine.book.book import Book
from strikeline_engine.book.strategies import orders_led_by
from strikeline_engine.market import Market
from strikeline_engine.orders import mass_endings
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.rules.exposure import auction
from strikeline_engine.rules.quotes import removal
from strikeline_engine.terms import Ending, SeriesStatus


def end_day(market: Market, day: date) -> None:
    for book in market.books:
        if book.series.expiration == day and not book.expired:
            expire(market, book)


def expire(market: Market, book: Book) -> None:
    """Whatever its state. Nothing reopens it."""
    reason = Reason(Code.SERIES_EXPIRED, f"{book.series.symbol} has expired")
    book.expired = True
    market.unsaved.note_book(book)
    auction.suspend(market, book, Ending.EXPIRED)
    market.set_status(book, SeriesStatus.CLOSED)
    for owner in sorted(book.quotes):
        quote = book.quotes[owner]
        for side in (quote.bid, quote.ask):
            if side.leaves:
                removal.remove_side(market, side, reason)
        assert quote.bid.maker is not None
        removal.remove(market, quote.bid.maker, book)
    for order in book.orders() + orders_led_by(book):
        mass_endings.expire(market, order, reason)
