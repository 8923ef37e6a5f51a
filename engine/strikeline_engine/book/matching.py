"""Continuous matching: best price first, at the resting price, never through the ABBO."""

from strikeline_engine.book.allocation import allocate
from strikeline_engine.book.level import Level
from strikeline_engine.book.order import Order
from strikeline_engine.market import Market
from strikeline_engine.rules import self_trade
from strikeline_engine.terms import TradeKind


def sweep(
    market: Market, incoming: Order, better_than: int = 0, to_refill: list[Order] | None = None
) -> None:
    """Trades with the home book for as long as it is within the limit and the ABBO.

    With `better_than`, it stops short of that price. `Market.trade_shares` explains `to_refill`.
    """
    resting = incoming.book.ladder(not incoming.buy)
    while incoming.leaves:
        level = resting.best()
        if level is None or not may_trade_at(incoming, level.price):
            return
        if better_than and not resting.better(level.price, better_than):
            return
        trade_at(market, incoming, level, incoming.leaves, to_refill)


def trade_at(
    market: Market, incoming: Order, level: Level, quantity: int, to_refill: list[Order] | None
) -> None:
    self_trade.cancel_own(market, incoming, level)
    shares = allocate(level, quantity)
    market.trade_shares(incoming, shares, level.price, TradeKind.REGULAR, to_refill)


def available(incoming: Order, better_than: int = 0) -> int:
    """How much a sweep would fill."""
    resting = incoming.book.ladder(not incoming.buy)
    total = 0
    for level in reversed(resting.levels):
        if total >= incoming.leaves or not may_trade_at(incoming, level.price):
            break
        if better_than and not resting.better(level.price, better_than):
            break
        own = sum([each.leaves for each in self_trade.own_interest(incoming, level)])
        total += level.whole_size() - own
    return min(total, incoming.leaves)


def may_trade_at(incoming: Order, price: int) -> bool:
    if not incoming.reaches(price):
        return False
    book, other = incoming.book, not incoming.buy
    trades_through = book.ladder(other).better(book.protected_price(other), price)
    return not trades_through or incoming.instructions.iso
