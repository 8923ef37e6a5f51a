"""The messages that tell a maker about its quotes and responses: each a MsgType and a body."""

from typing import Final, final

from strikeline_engine.commands import QuoteEntry
from strikeline_engine.events import (
    QuotesAnswered,
    QuotesCancelled,
    QuoteSideRemoved,
    QuotesPurged,
    RefusedEntry,
    ResponseAnswered,
    ResponseExpired,
    RiskTripped,
)
from strikeline_engine.instructions import Labels
from strikeline_engine.orders.validation import no_series
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.terms import Acknowledge
from strikeline_protocol.core.wire import Stamp, field
from strikeline_protocol.fix44.instruments import NO_SYMBOL, Instruments

# QuoteRejectReason(300) and QuoteEntryRejectReason(368) share these.
_REJECT_REASON: Final = {
    Code.UNKNOWN_SERIES: 1,
    Code.CLASS_SERVED_ELSEWHERE: 1,
    Code.SERIES_CLOSED: 2,
    Code.SERIES_EXPIRED: 2,
    Code.INVALID_QUANTITY: 3,
    Code.RISK_MONITOR: 3,
    Code.CROSSED_QUOTE: 7,
    Code.INVALID_PRICE: 8,
    Code.INVALID_INCREMENT: 8,
    Code.NOT_AUTHORIZED: 9,
}
_EXPLAINED_ENTRIES: Final = 10

QuoteEvent = (
    QuotesAnswered
    | QuotesCancelled
    | QuotesPurged
    | QuoteSideRemoved
    | RiskTripped
    | ResponseAnswered
    | ResponseExpired
)


@final
class QuoteReports:
    def __init__(self, instruments: Instruments, id_prefix: str) -> None:
        self._instruments = instruments
        self._prefix = id_prefix
        self._time = Stamp()

    def encode(self, event: QuoteEvent) -> tuple[bytes, bytes] | None:
        """None when the maker asked not to be told."""
        if isinstance(event, QuotesAnswered):
            if not _is_wanted(event.acknowledge, event.reason is not None or bool(event.refused)):
                return None
            if event.single is None:
                return b"b", self._mass_answer(event)
            return b"AI", self._answer(event.time_us, event.quote_id, event.single, event.reason)
        if isinstance(event, QuotesCancelled):
            failed = event.reason is not None or bool(event.request.unknown)
            if not _is_wanted(event.request.acknowledge, failed):
                return None
            return b"b", self._cancelled(event)
        if isinstance(event, RiskTripped):
            return b"b", _class_notice(6, event.root, event.reason)
        if isinstance(event, QuotesPurged):
            return b"b", _class_notice(7, event.root, event.reason)
        if isinstance(event, QuoteSideRemoved):
            return b"AI", self._side_removed(event)
        if isinstance(event, ResponseAnswered):
            asked = event.request.entry
            series = asked.series or (event.series if asked.reject_reason is None else None)
            entry = QuoteEntry(series, asked.bid, asked.bid_size, asked.ask, asked.ask_size)
            entry.labels = asked.labels
            answer = self._answer(event.time_us, event.request.quote_id, entry, event.reason)
            return b"AI", self._exposure_id(event.request.exposure_id) + answer
        return b"AI", (
            self._exposure_id(event.exposure_id)
            + field(117, event.quote_id)
            + self._instruments.echoed(event.series, event.labels)
            + self._status(event.time_us, 7, event.reason)
        )

    def _answer(
        self, time: int, quote_id: bytes, entry: QuoteEntry, reason: Reason | None
    ) -> bytes:
        body = field(117, quote_id) + self._instruments.echoed(entry.series, entry.labels)
        if reason is None:
            body += _side(True, entry.bid, entry.bid_size) + _side(False, entry.ask, entry.ask_size)
        return body + self._status(time, 0 if reason is None else 5, reason)

    def _side_removed(self, event: QuoteSideRemoved) -> bytes:
        return (
            field(117, event.quote_id)
            + self._instruments.echoed(event.series, event.labels)
            + field(54, 1 if event.buy else 2)
            + _side(event.buy, event.price, event.size)
            + self._status(
                event.time_us, 14 if event.reason.code is Code.LOCKS_AWAY else 15, event.reason
            )
        )

    def _mass_answer(self, event: QuotesAnswered) -> bytes:
        return self._acknowledgement(event.quote_id, b"0", event.reason, event.refused)

    def _cancelled(self, event: QuotesCancelled) -> bytes:
        request = event.request
        status = b"4" if request.everything else b"1" if request.series else b"3"
        refused = [
            RefusedEntry(at, entry, no_series(entry.reject_reason))
            for at, entry in enumerate(request.unknown)
        ]
        return self._acknowledgement(request.quote_id, status, event.reason, refused)

    def _acknowledgement(
        self, quote_id: bytes, status: bytes, reason: Reason | None, refused: list[RefusedEntry]
    ) -> bytes:
        body = b"117=" + quote_id + b"\x01297="
        if reason is None:
            body += status + b"\x01"
        else:
            body += b"5\x01" + field(300, _REJECT_REASON.get(reason.code, 99))
        if not refused:
            return body + field(58, reason.text() if reason else "")
        # An entry has no Text(58) of its own, so the message's explains the first few.
        texts = [
            f"{each.reason.text()} (entry {readable(each.entry.entry_id)})"
            for each in refused[:_EXPLAINED_ENTRIES]
        ]
        sets: dict[bytes, list[bytes]] = {}
        for each in refused:
            sets.setdefault(each.entry.set_id or b"1", []).append(self._refused_entry(each))
        groups = [
            field(302, key) + field(295, len(rows)) + b"".join(rows) for key, rows in sets.items()
        ]
        return body + field(58, "; ".join(texts)) + field(296, len(sets)) + b"".join(groups)

    def _refused_entry(self, refused: RefusedEntry) -> bytes:
        entry = refused.entry
        # The rest of an echo may not be in the order that a group needs.
        labels = entry.labels
        if entry.series is not None:
            labels = Labels(by_osi=labels.by_osi, symbol=labels.symbol)
        return (
            field(299, entry.entry_id or b"1")
            + (self._instruments.echoed(entry.series, labels) or NO_SYMBOL)
            + field(368, _REJECT_REASON[refused.reason.code])
        )

    def _status(self, time: int, status: int, reason: Reason | None) -> bytes:
        text = field(58, reason.text()) if reason else b""
        return field(60, self._time.set(time)) + field(297, status) + text

    def _exposure_id(self, exposure_id: int) -> bytes:
        return field(131, f"{self._prefix}{exposure_id}") if exposure_id else b""


def _is_wanted(acknowledge: Acknowledge, failed: bool) -> bool:
    return acknowledge is Acknowledge.ALL or (failed and acknowledge is Acknowledge.ERRORS)


def _side(buy: bool, price: int, size: int) -> bytes:
    if not size:
        return b""
    return field(132 if buy else 133, format_price(price)) + field(134 if buy else 135, size)


def _class_notice(status: int, root: str, reason: Reason) -> bytes:
    quote_set = b"296=1\x01" + field(302, root) + field(311, root)
    return field(297, status) + field(58, reason.text()) + quote_set
