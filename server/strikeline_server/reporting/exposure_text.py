"""The start and the end of an exposure, in plain words."""

from collections.abc import Sequence

from strikeline_engine.events import Event, ExposureEnded, ExposureStarted
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import readable
from strikeline_engine.terms import Ending
from strikeline_server.reporting import instruction_text
from strikeline_server.reporting.views import counted

_ENDINGS = {
    Ending.TIMER: "its time ran out",
    Ending.HOME_AT_NBBO: "the home market came to the NBBO",
    Ending.UNRELATED_ORDER: "an unrelated order could trade with it",
    Ending.CANCELLED: "the order was cancelled",
    Ending.REPLACED: "the order was replaced",
    Ending.HALTED: "trading was stopped",
    Ending.CLOSED: "the class closed",
    Ending.EXPIRED: "the series expired",
}
_ALLOCATED = (Ending.TIMER, Ending.HOME_AT_NBBO, Ending.UNRELATED_ORDER)


def exposed(event: ExposureStarted, prefix: str) -> str:
    side = "offer" if event.buy else "bid"
    home = f"there is no {side} here"
    if event.home_price:
        home = f"the best {side} here is {format_price(event.home_price)}"
    return (
        f"A customer's {'buy' if event.buy else 'sell'} of {event.quantity} can trade with the "
        f"away best {side} of {format_price(event.price)}, and {home}. So before any routing it is "
        f"exposed to the makers at {format_price(event.price)} for "
        f"{(event.deadline_us - event.time_us) // 1000} ms, "
        f"as exposure {prefix}{event.exposure_id}."
    )


def ended(event: ExposureEnded, prefix: str, among: Sequence[Event]) -> str:
    responses = counted(event.responses, "response") if event.responses else "no responses"
    national = format_price(event.price) if event.price else "absent or crossed"
    market = f"the national best price on the other side was {national}"
    if event.away_crossed:
        market = "the away market was crossed"
    text = (
        f"Exposure {prefix}{event.exposure_id} ended after {event.elapsed_us // 1000} ms because "
        f"{_why_ended(event, prefix, among)}. It had {responses}, and {market}."
    )
    if event.away_crossed and event.ending in _ALLOCATED:
        text += (
            " So nothing is routed, and the exposed order trades with any responses and the book "
            "in price order, up to its limit."
        )
    if event.made_way:
        what = "What is left of it" if event.away_crossed else "The exposed order"
        text += f" {what} goes on the book ahead of that arrival, and keeps its time."
    if event.ending is Ending.HALTED:
        text += " Nothing trades: the order goes on the book, and keeps its time."
    if event.ending is Ending.EXPIRED:
        text += " Nothing trades."
    return text


def _why_ended(event: ExposureEnded, prefix: str, among: Sequence[Event]) -> str:
    if event.ending is Ending.EXPIRED and instruction_text.has_lapsed(event.order_id, among):
        return "the order expired"
    if not event.ended_by:
        return _ENDINGS[event.ending]
    arrival = f"order {prefix}{event.ended_by_order_id} of {event.ended_by}"
    if event.ended_by_quote_id:
        arrival = f"quote {readable(event.ended_by_quote_id)} of {event.ended_by}"
    if event.made_way:
        faded = "" if event.away_crossed else ", which was no longer marketable"
        return f"{arrival} came to the limit of the exposed order{faded}"
    if event.ended_by_quote_id:
        return f"{arrival} reached the other side of the NBBO, and so ranks as a response"
    return f"{_ENDINGS[event.ending]} ({arrival})"
