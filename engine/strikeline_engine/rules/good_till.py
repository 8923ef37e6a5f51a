"""Orders and quotes that are good until a time, or until a date as a series of that date is."""

from strikeline_engine.book.order import Expiry, Order, by_id
from strikeline_engine.instructions import Instructions
from strikeline_engine.market import Market
from strikeline_engine.reasons import Code, Reason, format_time
from strikeline_engine.rules.exposure import auction, responses
from strikeline_engine.rules.quotes import removal
from strikeline_engine.terms import Ending, Interest


def expire(market: Market, expiry: Expiry) -> None:
    for order in sorted(expiry.orders, key=by_id):
        if order.kind is Interest.ORDER:
            auction.abandon(market, order, Ending.EXPIRED)
            at_its_time = order.instructions.expire_time_us == expiry.timer[0]
            market.expire(order, _lapsed(order.instructions) if at_its_time else date_ended(order))
            continue
        reason = Reason(Code.QUOTE_EXPIRED, f"it was good until {format_time(expiry.timer[0])}")
        if order.kind is Interest.QUOTE:
            removal.remove_side(market, order, reason)
        else:
            responses.withdraw_one(market, order, reason)


def date_ended(order: Order) -> Reason:
    return Reason(
        Code.ORDER_EXPIRED, f"it was good until the end of {order.instructions.expire_date}"
    )


def _lapsed(instructions: Instructions) -> Reason:
    message = f"it was good until {format_time(instructions.expire_time_us)}"
    return Reason(Code.ORDER_EXPIRED, message)
