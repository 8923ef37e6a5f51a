"""Reference data: the list of series, and the status of the trading session."""

from collections.abc import Iterator
from typing import Final

from strikeline_engine.book.book import Book
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import SeriesStatus
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.wire import field
from strikeline_protocol.fix44.instruments import Instruments, terms_of

SERIES_PER_LIST: Final = 500
TRADING_SESSION: Final = b"DAY"


def security_lists(
    message: Message, instruments: Instruments
) -> tuple[Iterator[bytes], Reason | None]:
    """The SecurityList(y) bodies that answer a SecurityListRequest(x), and why they list nothing.

    The reason is for the log: a SecurityList has no Text(58) outside its group.
    """
    request_id = message.identifier(320)
    kind = message.choice(559, b"01234")
    head = field(320, request_id) + b"322=" + request_id
    series = instruments.listing.series
    fault: Reason | None = None
    if kind == ord("0"):
        named = instruments.read(message)
        series = [named.series] if named.series else instruments.listing.chains.get(named.root, [])
        fault = named.fault
    elif kind == ord("1") and message.has(167) and not message.equals(167, b"OPT"):
        series, fault = [], Reason(Code.UNKNOWN_SERIES, "only options are listed")
    if not series:
        return iter([head + b"-1\x01560=2\x01393=0\x01"]), fault
    return _fragments(head, series, instruments), None


def _fragments(head: bytes, series: list[Series], instruments: Instruments) -> Iterator[bytes]:
    for start in range(0, len(series), SERIES_PER_LIST):
        part = series[start : start + SERIES_PER_LIST]
        yield (
            head
            + b"-%d\x01560=0\x01393=%d\x01" % (start // SERIES_PER_LIST + 1, len(series))
            + (b"893=Y\x01" if start + len(part) == len(series) else b"893=N\x01")
            + field(146, len(part))
            + b"".join([instruments.feed_name(one) + terms_of(one) for one in part])
        )


def session_status(books: list[Book]) -> int:
    """TradSesStatus(340) for the venue: the furthest on that any series is."""
    found = 3
    for book in books:
        if book.status is SeriesStatus.OPEN or book.is_opening():
            return 2
        if book.status is SeriesStatus.HALTED:
            found = 1
        elif book.status is SeriesStatus.PREOPEN and found == 3:
            found = 4
    return found


def session_status_body(request_id: bytes, status: int) -> bytes:
    return field(335, request_id) + field(336, TRADING_SESSION) + field(340, status)
