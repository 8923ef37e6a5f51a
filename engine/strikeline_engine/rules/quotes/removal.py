"""Taking a maker's quotes away: a side, a series or a class."""

from strikeline_engine.book.book import Book
from strikeline_engine.book.order import Order
from strikeline_engine.events import QuoteSideRemoved
from strikeline_engine.market import Market
from strikeline_engine.orders.accounts import Maker
from strikeline_engine.reasons import Reason


def remove_side(market: Market, side: Order, reason: Reason) -> None:
    """Tells the maker, which did not ask for it."""
    market.events.append(
        QuoteSideRemoved(
            time_us=market.now_us,
            owner=side.account.comp_id,
            quote_id=side.cl_ord_id,
            entry_id=side.entry_id,
            series=side.book.series,
            labels=side.labels,
            buy=side.buy,
            price=side.price,
            size=side.leaves,
            reason=reason,
        )
    )
    market.reduce(side, side.leaves)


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
