"""FIX 4.2 has no QuoteStatusReport, so a QuoteAcknowledgement tells a maker everything."""

from typing import final

from strikeline_engine.book.book import Quote
from strikeline_engine.events import (
    QuotesAnswered,
    QuoteSideRemoved,
    QuotesPurged,
    ResponseAnswered,
    ResponseExpired,
    RiskTripped,
)
from strikeline_engine.instructions import Labels
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.series import Series
from strikeline_protocol.core.wire import field, timestamp
from strikeline_protocol.fix42 import tags
from strikeline_protocol.fix42.reports import named
from strikeline_protocol.fix44.quote_reports import QuoteReports, is_wanted, quote_side, removal
from strikeline_protocol.fix44.values import QuoteStatus


@final
class QuoteAcknowledgements:
    """Each method gives a body that may still hold FIX 4.4's values, or nothing to send."""

    def __init__(self, newer: QuoteReports) -> None:
        self._newer = newer

    def answer(self, event: QuotesAnswered) -> bytes:
        if not is_wanted(event.acknowledge, event.reason is not None or bool(event.refused)):
            return b""
        refused = event.refused if event.single is None else []
        return self._newer.acknowledgement(
            event.quote_id, QuoteStatus.ACCEPTED, event.reason, refused
        )

    def response_answer(self, event: ResponseAnswered) -> bytes:
        request, newer = event.request, self._newer
        answer = newer.acknowledgement(request.quote_id, QuoteStatus.ACCEPTED, event.reason, [])
        return newer.exposure_id(request.exposure_id) + answer

    def side_removed(self, event: QuoteSideRemoved) -> bytes:
        """It has no Side(54), so its text says which."""
        text = f"{event.reason.message} (the {'bid' if event.buy else 'offer'} is removed)"
        body = _removed(event.series, event.labels, Reason(event.reason.code, text), event.entry_id)
        return field(tags.QUOTE_ID, event.quote_id) + body

    def response_expired(self, event: ResponseExpired) -> bytes:
        ids = self._newer.exposure_id(event.exposure_id) + field(tags.QUOTE_ID, event.quote_id)
        return ids + _removed(event.series, event.labels, event.reason, b"")

    def class_removed(self, event: RiskTripped | QuotesPurged) -> bytes:
        return removal(QuoteStatus.CANCELED_FOR_UNDERLYING, event.reason, event.root)

    def none_found(self, quote_id: bytes) -> bytes:
        reason = Reason(Code.UNKNOWN_QUOTE, "no live quote matches the request")
        return self._newer.acknowledgement(quote_id or b"NONE", QuoteStatus.REJECTED, reason, [])


def live_quote(quote: Quote, time_us: int) -> bytes:
    """The body of a Quote, with the sizes that are left."""
    bid, ask, until_us = quote.bid, quote.ask, quote.bid.instructions.expire_time_us
    return (
        field(tags.QUOTE_ID, bid.cl_ord_id)
        + named(bid.book.series, bid.labels)
        + quote_side(True, bid.price, bid.leaves)
        + quote_side(False, ask.price, ask.leaves)
        + field(tags.VALID_UNTIL_TIME, timestamp(until_us) if until_us else b"")
        + field(tags.TRANSACT_TIME, timestamp(time_us))
    )


def _removed(series: Series, labels: Labels, reason: Reason, entry_id: bytes) -> bytes:
    return (
        removal(QuoteStatus.CANCEL_FOR_SYMBOL, reason, series.option_class.root)
        + field(tags.NO_QUOTE_ENTRIES, 1)
        + field(tags.QUOTE_ENTRY_ID, entry_id or b"1")
        + named(series, labels)
    )
