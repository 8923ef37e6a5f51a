"""Continuous matching: best price first, at the resting price, never through the ABBO."""

from strikeline_engine.book.allocation import allocate
from strikeline_engine.book.order import Order
from strikeline_engine.market import Market
from strikeline_engine.terms import TradeKind


def sweep(market: Market, incoming: Order) -> None:
    """Trades with the home book for as long as it is within the limit and the ABBO."""
    resting = incoming.book.ladder(not incoming.buy)
    while incoming.leaves:
        level = resting.best()
        if level is None or not _may_trade_at(incoming, level.price):
            return
        shares = allocate(level, incoming.leaves)
        market.trade_shares(incoming, shares, level.price, TradeKind.REGULAR)


def available(incoming: Order) -> int:
    """How much a sweep would fill."""
    levels = incoming.book.ladder(not incoming.buy).levels
    total = 0
    for at in range(len(levels) - 1, -1, -1):
        if total >= incoming.leaves or not _may_trade_at(incoming, levels[at].price):
            break
        total += levels[at].size
    return min(total, incoming.leaves)


def _may_trade_at(incoming: Order, price: int) -> bool:
    if not incoming.reaches(price):
        return False
    book, other = incoming.book, not incoming.buy
    trades_through = book.ladder(other).better(book.protected_price(other), price)
    return not trades_through or incoming.instructions.iso
