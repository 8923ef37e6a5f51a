"""Self-trade prevention, for a participant that has asked for it: the resting interest goes."""

from strikeline_engine.book.level import Level
from strikeline_engine.book.order import Order
from strikeline_engine.market import Market
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.rules.quotes import removal
from strikeline_engine.terms import Interest


def own_interest(incoming: Order, level: Level) -> list[Order]:
    """What would be cancelled if `incoming` came to trade at the level, oldest first."""
    return level.orders_of(incoming.account) if incoming.account.prevents_self_trades else []


def cancel_own(market: Market, incoming: Order, level: Level) -> None:
    if not incoming.account.prevents_self_trades:
        return
    for resting in own_interest(incoming, level):
        # A strategy's book has its own sign, which may not be the owner's.
        price = level.price if resting.complex is None else resting.complex.limit or 0
        message = (
            f"your own {incoming.kind.value} {readable(incoming.cl_ord_id)} "
            f"would have traded with it at {format_price(price)}"
        )
        reason = Reason(Code.SELF_TRADE, message, incoming.cl_ord_id)
        if resting.kind is Interest.QUOTE:
            removal.remove_side(market, resting, reason)
        else:
            market.cancel(resting, reason)
