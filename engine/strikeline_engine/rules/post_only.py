"""A post-only order is cancelled unless it can rest without trading, at home or away."""

from strikeline_engine.book.order import Order
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.rules import away
from strikeline_engine.rules.exposure import arrivals


def check(order: Order) -> Reason | None:
    book, other = order.book, not order.buy
    home, away_price = book.ladder(other).best_price(), book.protected_price(other)
    if order.reaches(home):
        message = f"it would have traded with the best {'offer' if order.buy else 'bid'} "
        return Reason(Code.POST_ONLY, message + format_price(home))
    if arrivals.would_meet(order):
        return Reason(Code.POST_ONLY, "it would have met an exposed order")
    if order.reaches(away_price):
        return Reason(Code.POST_ONLY, away.locking_reason(order, away_price).message)
    return None
