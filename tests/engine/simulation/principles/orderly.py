"""An orderly book. `shown` is the engine's, and is read only for what the feed would display."""

from collections import Counter

from strikeline_engine.prices import format_price
from strikeline_engine.terms import SeriesStatus, TradeKind
from tests.engine.simulation.principles.interest import RESTING


def an_open_book_is_never_locked(_book, shown):
    bid, ask = shown.bids.best_price(), shown.asks.best_price()
    if 0 < ask <= bid:
        return f"the open book is {format_price(bid)} x {format_price(ask)}"
    if shown.bids.at_market or shown.asks.at_market:
        return "a market order rests in the open book"
    return None


def the_book_shows_what_is_live(book, shown):
    """This also keeps the observer honest: every other check leans on its picture."""
    for buy in (False, True):
        sizes = Counter()
        for live in book.sides[buy].values():
            if live.place is RESTING:
                sizes[live.price] += live.shown()
        for level in shown.ladder(buy).by_rank():
            sizes[level.price] -= level.size
        for price, missing in sizes.items():
            if missing:
                side = "bid" if buy else "offered"
                return f"the size {side} at {format_price(price)} is out by {-missing}"
    return None


def only_an_open_series_trades(book, printed):
    if book.status is not SeriesStatus.OPEN:
        return f"{printed} came while the series was {book.status}"
    return None


def a_market_iso_is_never_accepted(_book, live):
    if live.iso and not live.price:
        return f"{live} was accepted as an ISO"
    return None


def no_prevented_self_trade(_book, printed, rulebook):
    trade = printed.trade
    if trade.buyer == trade.seller and trade.kind in (TradeKind.REGULAR, TradeKind.COMPLEX):
        participant = rulebook.participants.get(trade.buyer)
        if participant is not None and participant.prevents_self_trades:
            return f"{trade.buyer} was on both sides of {printed}"
    return None
