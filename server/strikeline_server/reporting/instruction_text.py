"""An order's instructions in plain words. Their rules are Strikeline's own, so none is cited."""

from collections.abc import Sequence

from strikeline_engine.events import Event, Report
from strikeline_engine.instructions import Instructions
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code, format_time, readable

STOP = "Stop orders"
RESERVE = "Reserve orders"
GOOD_TILL = "Good till date"
MINIMUM = "Minimum quantity and all-or-none"
POST_ONLY = "Post-only orders"


def marks(report: Report) -> list[str]:
    """Its instructions and labels, but for ISO and do-not-route."""
    told, labels = report.instructions, report.labels
    found = [
        told.stop_price and f"stop {format_price(told.stop_price)}",
        told.min_quantity and f"minimum {told.min_quantity}",
        told.all_or_none and "all-or-none",
        told.display_quantity and f"showing {told.display_quantity}",
        told.post_only and "post-only",
        told.expire_time_us and good_until(told.expire_time_us),
        told.expire_date and f"good until the end of {told.expire_date}",
        labels.account and f"account {readable(labels.account)}",
        labels.position_effect and f"position effect {labels.position_effect.value}",
    ]
    return [mark for mark in found if isinstance(mark, str)]


def good_until(time_us: int) -> str:
    return f"good until {format_time(time_us)}"


def has_lapsed(order_id: int, events: Sequence[Event]) -> bool:
    """Whether the order came to its own expiry. An exposure's end does not say whose it was."""
    reasons = (e.reason for e in events if isinstance(e, Report) and e.order_id == order_id)
    return any(reason and reason.code is Code.ORDER_EXPIRED for reason in reasons)


def waiting(buy: bool, told: Instructions) -> str:
    """What a stop order waits for."""
    side, way = ("bid", "above") if buy else ("offer", "below")
    return (
        f"It waits unseen until the series is open and the best {side} here, or a later trade "
        f"here, is at or {way} {format_price(told.stop_price)}."
    )


def elected(report: Report) -> str:
    why = f" {report.reason.text()}." if report.reason else ""
    kind = f"limit order at {format_price(report.price)}" if report.price else "market order"
    return f"Order {readable(report.cl_ord_id)} was elected.{why} It enters as a new {kind}."


def place(report: Report) -> str:
    """What a replace did to the place of an order that goes on."""
    told = report.instructions
    if report.awaits_election:
        how = "kept its place" if report.kept_place else "went to the back"
        return f"It {how} among the stop orders. {waiting(report.order.buy, told)}"
    if report.kept_place:
        return "It kept its place, having only lowered its size at the same price."
    text = "It lost its place, and is handled as a new order."
    if told.display_quantity:
        text += " Only a lower size at the same price, with no larger display, keeps a place."
    return text


def was_refilled(last_fill: Report) -> bool:
    """For an order's last fill in an allocation. A refill has no event of its own."""
    share = last_fill.share
    if share is None or not last_fill.leaves or not last_fill.instructions.display_quantity:
        return False
    return share.from_reserve or share.quantity == share.size


def refilled(last_fill: Report) -> str:
    shown = min(last_fill.instructions.display_quantity, last_fill.leaves)
    return (
        f"The display of order {readable(last_fill.cl_ord_id)} was used up, so it shows {shown} "
        f"more from its reserve, with a new time; {last_fill.leaves - shown} still hidden."
    )
