"""Quotes and their decrement (Phlx Rule 1082, SR-Phlx-2008-66).

Each side of a quote is an order in the book, so every execution takes its size off at once. Its
`quantity` stays the size as last quoted, which is what the risk monitor counts against.
"""

from strikeline_engine.book.book import Book
from strikeline_engine.book.order import Order
from strikeline_engine.commands import QuoteEntry
from strikeline_engine.instructions import good_until
from strikeline_engine.market import Market
from strikeline_engine.orders import incoming
from strikeline_engine.orders.accounts import Maker
from strikeline_engine.rules import away
from strikeline_engine.rules.quotes import removal
from strikeline_engine.terms import OrderStatus, SeriesStatus


def replace(market: Market, maker: Maker, book: Book, quote_id: bytes, entry: QuoteEntry) -> None:
    if not entry.has_bid() and not entry.ask_size:
        removal.remove(market, maker, book)
        return
    quote = maker.quote_in(book)
    # Both sides move before either trades, so that a new bid cannot meet the old offer.
    _restate(market, quote.bid, quote_id, entry)
    _restate(market, quote.ask, quote_id, entry)
    enter_side(market, quote.bid)
    enter_side(market, quote.ask)


def enter_side(market: Market, side: Order) -> None:
    """Trades a side like an order, then rests it unless it would lock or cross the ABBO."""
    if not side.leaves:
        return
    book, is_new = side.book, side.level is None
    if is_new:
        side.priority = market.next_priority()
    if book.status is SeriesStatus.OPEN:
        if is_new:
            incoming.trade_on_arrival(market, side)
        away_price = book.protected_price(not side.buy)
        if side.leaves and side.reaches(away_price):
            removal.remove_side(market, side, away.locking_reason(side, away_price))
    if is_new and side.leaves:
        market.rest(side)


def _restate(market: Market, side: Order, quote_id: bytes, entry: QuoteEntry) -> None:
    price, size = entry.ask, entry.ask_size
    if side.buy:
        price, size = entry.bid, entry.bid_size if entry.has_bid() else 0
    level = side.level
    if level is None or price != side.price or not size:
        market.remove_from_book(side)
        side.leaves = size
    elif size > side.leaves:
        market.requeue(side, level, size)
    elif size < side.leaves:
        market.reduce(side, side.leaves - size)
    side.order_id = market.next_order_id()
    side.cl_ord_id = quote_id
    side.entry_id = entry.entry_id
    side.labels = entry.labels
    side.status = OrderStatus.NEW
    side.price = price if size else 0
    side.quantity = size
    side.filled = 0
    side.notional = 0
    side.busted = 0
    if entry.valid_until_us or side.has_instructions():
        side.instructions = good_until(entry.valid_until_us)
        market.update_expiry(side)
    market.unsaved.note_order(side)
