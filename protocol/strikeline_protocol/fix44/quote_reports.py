"""The messages that tell a maker about its quotes and responses.

One quote or response gets a QuoteStatusReport; many, or a whole class, a MassQuoteAcknowledgement.
"""

from typing import Final, final

from strikeline_engine.book.book import Quote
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
from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.terms import Acknowledge
from strikeline_protocol.core.sender import Sender
from strikeline_protocol.core.wire import Stamp, field, first_tag, next_tag, price_field, timestamp
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.instruments import NO_SYMBOL, Instruments
from strikeline_protocol.fix44.order_fields import side_field
from strikeline_protocol.fix44.values import MsgType, QuoteRejectReason, QuoteStatus
from strikeline_protocol.requests import QuoteStatusQuery

# QuoteRejectReason(300) and QuoteEntryRejectReason(368) share these.
_REJECT_REASON: Final = {
    Code.UNKNOWN_SERIES: QuoteRejectReason.UNKNOWN_SYMBOL,
    Code.CLASS_SERVED_ELSEWHERE: QuoteRejectReason.UNKNOWN_SYMBOL,
    Code.SERIES_CLOSED: QuoteRejectReason.EXCHANGE_CLOSED,
    Code.SERIES_EXPIRED: QuoteRejectReason.EXCHANGE_CLOSED,
    Code.INVALID_QUANTITY: QuoteRejectReason.QUOTE_REQUEST_EXCEEDS_LIMIT,
    Code.RISK_MONITOR: QuoteRejectReason.QUOTE_REQUEST_EXCEEDS_LIMIT,
    Code.REENTRY_REQUIRED: QuoteRejectReason.QUOTE_REQUEST_EXCEEDS_LIMIT,
    Code.INVALID_EXPIRY: QuoteRejectReason.TOO_LATE_TO_ENTER,
    Code.CROSSED_QUOTE: QuoteRejectReason.INVALID_BID_ASK_SPREAD,
    Code.INVALID_PRICE: QuoteRejectReason.INVALID_PRICE,
    Code.INVALID_INCREMENT: QuoteRejectReason.INVALID_PRICE,
    Code.NOT_AUTHORIZED: QuoteRejectReason.NOT_AUTHORIZED_TO_QUOTE_SECURITY,
}
_SIDE_REMOVED: Final = {
    Code.LOCKS_AWAY: QuoteStatus.CANCELED_DUE_TO_LOCK_MARKET,
    Code.CROSSES_AWAY: QuoteStatus.CANCELED_DUE_TO_CROSS_MARKET,
    Code.SERIES_EXPIRED: QuoteStatus.EXPIRED,
    Code.QUOTE_EXPIRED: QuoteStatus.EXPIRED,
}
_EXPLAINED_ENTRIES: Final = 10
_QUOTE_ID: Final = first_tag(tags.QUOTE_ID)
_QUOTE_STATUS: Final = next_tag(tags.QUOTE_STATUS)


@final
class QuoteReports:
    def __init__(self, instruments: Instruments, id_prefix: str) -> None:
        self._instruments = instruments
        self._prefix = id_prefix
        self._time = Stamp()

    def send_answer(self, sender: Sender, event: QuotesAnswered) -> None:
        if not is_wanted(event.acknowledge, event.reason is not None or bool(event.refused)):
            return
        if event.single is None:
            status = QuoteStatus.ACCEPTED
            body = self.acknowledgement(event.quote_id, status, event.reason, event.refused)
            sender.send(MsgType.MASS_QUOTE_ACKNOWLEDGEMENT, body)
        else:
            body = self._answer(event.time_us, event.quote_id, event.single, event.reason)
            sender.send(MsgType.QUOTE_STATUS_REPORT, body)

    def cancelled(self, event: QuotesCancelled) -> bytes:
        """An acknowledgement, or nothing if none is wanted."""
        request = event.request
        if not is_wanted(request.acknowledge, event.reason is not None or bool(request.unknown)):
            return b""
        if request.everything:
            status = QuoteStatus.CANCELED_ALL
        elif request.series:
            status = QuoteStatus.CANCEL_FOR_SYMBOL
        else:
            status = QuoteStatus.CANCELED_FOR_UNDERLYING
        refused = [
            RefusedEntry(at, entry, no_series(entry.reject_reason))
            for at, entry in enumerate(request.unknown)
        ]
        return self.acknowledgement(request.quote_id, status, event.reason, refused)

    def send_class_removed(self, sender: Sender, event: RiskTripped | QuotesPurged) -> None:
        tripped = isinstance(event, RiskTripped)
        status = QuoteStatus.REMOVED_FROM_MARKET if tripped else QuoteStatus.EXPIRED
        sender.send(MsgType.MASS_QUOTE_ACKNOWLEDGEMENT, removal(status, event.reason, event.root))

    def send_side_removed(self, sender: Sender, event: QuoteSideRemoved) -> None:
        status = _SIDE_REMOVED.get(event.reason.code, QuoteStatus.REMOVED_FROM_MARKET)
        body = (
            field(tags.QUOTE_ID, event.quote_id)
            + self._instruments.echoed(event.series, event.labels)
            + side_field(event.buy)
            + quote_side(event.buy, event.price, event.size)
            + self._status(event.time_us, status, event.reason)
        )
        sender.send(MsgType.QUOTE_STATUS_REPORT, body)

    def send_response_answer(self, sender: Sender, event: ResponseAnswered) -> None:
        request, asked = event.request, event.request.entry
        series = asked.series or (event.series if asked.reject_reason is None else None)
        entry = QuoteEntry(series, asked.bid, asked.bid_size, asked.ask, asked.ask_size)
        entry.labels = asked.labels
        answer = self._answer(event.time_us, request.quote_id, entry, event.reason)
        sender.send(MsgType.QUOTE_STATUS_REPORT, self.exposure_id(request.exposure_id) + answer)

    def send_response_expired(self, sender: Sender, event: ResponseExpired) -> None:
        body = (
            self.exposure_id(event.exposure_id)
            + field(tags.QUOTE_ID, event.quote_id)
            + self._instruments.echoed(event.series, event.labels)
            + self._status(event.time_us, QuoteStatus.EXPIRED, event.reason)
        )
        sender.send(MsgType.QUOTE_STATUS_REPORT, body)

    def send_status(self, sender: Sender, request_id: bytes, quote: Quote, time_us: int) -> None:
        """With the sizes that are left."""
        bid, ask = quote.bid, quote.ask
        until_us = bid.instructions.expire_time_us
        body = (
            field(tags.QUOTE_STATUS_REQ_ID, request_id)
            + field(tags.QUOTE_ID, bid.cl_ord_id)
            + self._instruments.echoed(bid.book.series, bid.labels)
            + quote_side(True, bid.price, bid.leaves)
            + quote_side(False, ask.price, ask.leaves)
            + field(tags.VALID_UNTIL_TIME, timestamp(until_us) if until_us else b"")
            + self._status(time_us, QuoteStatus.ACCEPTED, None)
        )
        sender.send(MsgType.QUOTE_STATUS_REPORT, body)

    def send_none_found(self, sender: Sender, query: QuoteStatusQuery, time_us: int) -> None:
        reason = Reason(Code.UNKNOWN_QUOTE, "no live quote matches the request")
        body = (
            field(tags.QUOTE_STATUS_REQ_ID, query.request_id)
            + field(tags.QUOTE_ID, query.quote_id or b"NONE")
            + (NO_SYMBOL if query.series is None else self._instruments.feed_name(query.series))
            + self._status(time_us, QuoteStatus.QUOTE_NOT_FOUND, reason)
        )
        sender.send(MsgType.QUOTE_STATUS_REPORT, body)

    def _answer(
        self, time_us: int, quote_id: bytes, entry: QuoteEntry, reason: Reason | None
    ) -> bytes:
        body = field(tags.QUOTE_ID, quote_id) + self._instruments.echoed(entry.series, entry.labels)
        if reason is not None:
            return body + self._status(time_us, QuoteStatus.REJECTED, reason)
        body += quote_side(True, entry.bid, entry.bid_size) + quote_side(
            False, entry.ask, entry.ask_size
        )
        return body + self._status(time_us, QuoteStatus.ACCEPTED, None)

    def acknowledgement(
        self, quote_id: bytes, status: bytes, reason: Reason | None, refused: list[RefusedEntry]
    ) -> bytes:
        body = _QUOTE_ID + quote_id + _QUOTE_STATUS
        if reason is None:
            body += status + b"\x01"
        else:
            code = _REJECT_REASON.get(reason.code, QuoteRejectReason.OTHER)
            body += QuoteStatus.REJECTED + b"\x01" + field(tags.QUOTE_REJECT_REASON, code)
        if not refused:
            return body + field(tags.TEXT, reason.text() if reason else "")
        # An entry has no Text(58) of its own, so the message's explains the first few.
        texts = [
            f"{each.reason.text()} (entry {readable(each.entry.entry_id)})"
            for each in refused[:_EXPLAINED_ENTRIES]
        ]
        sets: dict[bytes, list[bytes]] = {}
        for each in refused:
            sets.setdefault(each.entry.set_id or b"1", []).append(self._refused_entry(each))
        groups = [
            field(tags.QUOTE_SET_ID, key) + field(tags.NO_QUOTE_ENTRIES, len(rows)) + b"".join(rows)
            for key, rows in sets.items()
        ]
        return (
            body
            + field(tags.TEXT, "; ".join(texts))
            + field(tags.NO_QUOTE_SETS, len(sets))
            + b"".join(groups)
        )

    def _refused_entry(self, refused: RefusedEntry) -> bytes:
        entry = refused.entry
        # The rest of an echo may not be in the order that a group needs.
        sent = entry.labels
        labels = Labels(by_osi=sent.by_osi, symbol=sent.symbol, security_id=sent.security_id)
        return (
            field(tags.QUOTE_ENTRY_ID, entry.entry_id or b"1")
            + (self._instruments.echoed(entry.series, labels) or NO_SYMBOL)
            + field(tags.QUOTE_ENTRY_REJECT_REASON, _REJECT_REASON.get(refused.reason.code, b""))
        )

    def _status(self, time_us: int, status: bytes, reason: Reason | None) -> bytes:
        text = field(tags.TEXT, reason.text()) if reason else b""
        return (
            field(tags.TRANSACT_TIME, self._time.set(time_us))
            + field(tags.QUOTE_STATUS, status)
            + text
        )

    def exposure_id(self, exposure_id: int) -> bytes:
        return field(tags.QUOTE_REQ_ID, f"{self._prefix}{exposure_id}") if exposure_id else b""


def removal(status: bytes, reason: Reason, root: str) -> bytes:
    """Up to where the entries of the class's quote set would be."""
    return (
        field(tags.QUOTE_STATUS, status)
        + field(tags.TEXT, reason.text())
        + field(tags.NO_QUOTE_SETS, 1)
        + field(tags.QUOTE_SET_ID, root)
        + field(tags.UNDERLYING_SYMBOL, root)
    )


def is_wanted(acknowledge: Acknowledge, failed: bool) -> bool:
    return acknowledge is Acknowledge.ALL or (failed and acknowledge is Acknowledge.ERRORS)


def quote_side(buy: bool, price: int, size: int) -> bytes:
    if not size or not price:
        return b""
    if buy:
        return price_field(tags.BID_PX, price) + field(tags.BID_SIZE, size)
    return price_field(tags.OFFER_PX, price) + field(tags.OFFER_SIZE, size)
