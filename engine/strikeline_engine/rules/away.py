"""Away markets: each venue's quote, the ABBO that they make, and simulated routing to them."""

import re
from typing import Final

from msgspec.structs import replace

from strikeline_engine.book.book import Book
from strikeline_engine.book.order import Order
from strikeline_engine.commands import AwayQuote, SetAway
from strikeline_engine.events import Refused
from strikeline_engine.market import Market
from strikeline_engine.orders.validation import check_bid, check_side
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code, Reason

MAX_VENUES: Final = 32
_VENUE: Final = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,31}")


def set_quotes(market: Market, command: SetAway) -> None:
    book = market.books[command.series.index]
    reason = _check(book, command.quotes)
    if reason is not None:
        market.events.append(Refused(time_us=market.now_us, reason=reason))
        return
    for quote in command.quotes:
        # A venue that requotes goes behind the others at its price.
        book.away.pop(quote.venue, None)
        _store(book, quote if quote.bid else replace(quote, bid_size=0))
    _note_change(market, book)


def clear(market: Market, book: Book) -> None:
    if book.away:
        book.away.clear()
        _note_change(market, book)


def route_to_best(market: Market, order: Order, quantity: int) -> int:
    """Fills up to `quantity` at the best away price; gives how many contracts that was."""
    book = order.book
    price = book.ladder(not order.buy).away_price
    routed = 0
    for quote in list(book.away.values()):
        offered, size = (quote.ask, quote.ask_size) if order.buy else (quote.bid, quote.bid_size)
        take = min(size, quantity - routed)
        if offered == price and take:
            routed += take
            bid_size = quote.bid_size if order.buy else size - take
            ask_size = size - take if order.buy else quote.ask_size
            _store(book, AwayQuote(quote.venue, quote.bid, bid_size, quote.ask, ask_size))
            market.trade_away(order, quote.venue, take, price)
    _note_change(market, book)
    return routed


def locking_reason(order: Order, away_price: int) -> Reason:
    """Why `order`, which reaches `away_price`, may not rest."""
    against = f"the away best {'offer' if order.buy else 'bid'} {format_price(away_price)}"
    if not order.price:
        return Reason(Code.CROSSES_AWAY, f"only a customer's order is routed to {against}")
    side = f"{'a bid' if order.buy else 'an offer'} of {format_price(order.price)}"
    if order.price == away_price:
        return Reason(Code.LOCKS_AWAY, f"{side} would lock {against}")
    return Reason(Code.CROSSES_AWAY, f"{side} would cross {against}")


def _check(book: Book, quotes: list[AwayQuote]) -> Reason | None:
    for quote in quotes:
        if not _VENUE.fullmatch(quote.venue):
            message = f"{quote.venue[:40]!r} is not a name of up to 32 letters, digits, '_.-'"
            return Reason(Code.INVALID_VENUE, message)
        reason = check_bid(book.series, quote.bid, quote.bid_size) or check_side(
            book.series, quote.ask, quote.ask_size
        )
        if reason is not None:
            return reason
    if (
        len(set(book.away) | {q.venue for q in quotes if (q.bid and q.bid_size) or q.ask_size})
        > MAX_VENUES
    ):
        return Reason(Code.LIMIT_EXCEEDED, f"a series has at most {MAX_VENUES} away venues")
    return None


def _store(book: Book, quote: AwayQuote) -> None:
    if quote.bid_size or quote.ask_size:
        book.away[quote.venue] = quote
    else:
        book.away.pop(quote.venue, None)


def _note_change(market: Market, book: Book) -> None:
    book.refresh_abbo()
    market.touch(book)
    market.unsaved.note_book(book)
