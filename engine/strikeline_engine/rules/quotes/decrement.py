"""Quotes and their decrement (Phlx Rule 1082, SR-Phlx-2008-66).

Each side of a quote is an order in the book, so every execution takes its size off at once. Its
`quantity` stays the size as last quoted, which is what the risk monitor counts against.
"""

from strikeline_engine.book.book import Book
from strikeline_engine.book.matching import sweep
from strikeline_engine.book.order import Order
from strikeline_engine.commands import QuoteEntry
from strikeline_engine.events import QuoteSideRemoved
from strikeline_engine.market import Market
from strikeline_engine.orders.accounts import Maker
from strikeline_engine.rules import away
from strikeline_engine.terms import OrderStatus, SeriesStatus


def replace(market: Market, maker: Maker, book: Book, quote_id: bytes, entry: QuoteEntry) -> None:
    if not entry.bid_size and not entry.ask_size:
        remove(market, maker, book)
        return
    quote = maker.quote_in(book)
    # Both sides move before either trades, so that a new bid cannot meet the old offer.
    _restate(market, quote.bid, quote_id, entry)
    _restate(market, quote.ask, quote_id, entry)
    enter_side(market, quote.bid)
    enter_side(market, quote.ask)


def enter_side(market: Market, side: Order) -> None:
    """Trades a side like an order, then rests it unless it would lock or cross the ABBO."""
    book = side.book
    if book.status is SeriesStatus.OPEN and side.leaves:
        if side.level is None:
            sweep(market, side)
        away_price = book.protected_price(not side.buy)
        if side.leaves and side.reaches(away_price):
            market.events.append(
                QuoteSideRemoved(
                    time_us=market.now_us,
                    owner=side.account.comp_id,
                    quote_id=side.cl_ord_id,
                    entry_id=side.entry_id,
                    series=book.series,
                    labels=side.labels,
                    buy=side.buy,
                    price=side.price,
                    size=side.leaves,
                    reason=away.locking_reason(side, away_price),
                )
            )
            market.reduce(side, side.leaves)
    if side.leaves and side.level is None:
        market.rest(side)


def remove(market: Market, maker: Maker, book: Book) -> int:
    """Removes the maker's quote in one series; gives 1 if it had any size left, else 0."""
    quote = maker.quotes.pop(book.series.index, None)
    if quote is None:
        return 0
    del book.quotes[maker.account.comp_id]
    live = 1 if quote.bid.leaves or quote.ask.leaves else 0
    market.reduce(quote.bid, quote.bid.leaves)
    market.reduce(quote.ask, quote.ask.leaves)
    return live


def purge(market: Market, maker: Maker) -> int:
    """Removes all of the maker's quotes in its class; gives how many had any size left."""
    count = 0
    for index in list(maker.quotes):
        count += remove(market, maker, market.books[index])
    return count


def _restate(market: Market, side: Order, quote_id: bytes, entry: QuoteEntry) -> None:
    price = entry.bid if side.buy else entry.ask
    size = entry.bid_size if side.buy else entry.ask_size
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
    market.unsaved.note_order(side)
