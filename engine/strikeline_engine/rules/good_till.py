"""Orders and quotes that are good until a time, or until a date as a series of that date is."""

from strikeline_engine.book.order import Expiry, Order, by_id
from strikeline_engine.market import Market
from strikeline_engine.orders import mass_endings
from strikeline_engine.reasons import Code, Reason, format_time
from strikeline_engine.rules.exposure import responses
from strikeline_engine.rules.quotes import removal
from strikeline_engine.terms import Interest


def expire(market: Market, expiry: Expiry) -> None:
    until = f"it was good until {format_time(expiry.timer[0])}"
    lapsed = Reason(Code.ORDER_EXPIRED, until)
    for order in sorted(expiry.orders, key=by_id):
        if order.kind is Interest.ORDER:
            at_its_time = order.instructions.expire_time_us == expiry.timer[0]
            mass_endings.expire(market, order, lapsed if at_its_time else date_ended(order))
            continue
        reason = Reason(Code.QUOTE_EXPIRED, until)
        if order.kind is Interest.QUOTE:
            removal.remove_side(market, order, reason)
        else:
            responses.withdraw_one(market, order, reason)


def date_ended(order: Order) -> Reason:
    return Reason(
        Code.ORDER_EXPIRED, f"it was good until the end of {order.instructions.expire_date}"
    )
