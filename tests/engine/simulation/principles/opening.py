"""A series that can open does, in a range that makes sense (SR-Phlx-2010-111)."""

from strikeline_engine.prices import format_price
from strikeline_engine.terms import SeriesStatus


def range_low_is_not_above_high(_book, imbalance):
    if imbalance.low > imbalance.high:
        return f"the range is {format_price(imbalance.low)} to {format_price(imbalance.high)}"
    return None


def no_imbalance_of_nothing(_book, imbalance):
    if imbalance.unfilled <= 0:
        return f"an imbalance of {imbalance.unfilled} was announced"
    return None


def opening_price_is_inside_the_abbo(book, printed):
    ask, bid = book.abbo
    if printed.trade.price < bid or 0 < ask < printed.trade.price:
        return f"{printed} is outside the away {format_price(bid)} x {format_price(ask)}"
    return None


def a_quoted_series_opens(book):
    if book.status in (SeriesStatus.OPEN, SeriesStatus.IMBALANCE) or book.away_crossed:
        return None
    if makers := book.valid_width_makers():
        return f"told to open, it is still {book.status} with a valid-width quote from {makers[0]}"
    return None


def an_imbalance_ends_within_its_rounds(book, time_us, rulebook):
    waited_ms = (time_us - book.imbalance_since_us) // 1_000
    if waited_ms >= rulebook.imbalance_rounds * rulebook.imbalance_ms:
        return f"it is still in an imbalance after {waited_ms} ms"
    return None


def the_schedule_never_ends_a_halt(book, time_us):
    """For a series that was halted when the schedule's open came."""
    if book.status is not SeriesStatus.HALTED and time_us < book.expires_us:
        return f"the schedule's open made a halted series {book.status}"
    return None
