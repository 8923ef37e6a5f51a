"""The venues' own texts and numbers for a refusal, which their clients match on."""

from typing import Final

from strikeline_engine.commands import NewOrder
from strikeline_engine.events import CancelRejected
from strikeline_engine.reasons import Code, Reason, Term
from strikeline_engine.terms import OrderStatus
from strikeline_protocol.fix42.stand_ins import stand_in
from strikeline_protocol.fix44.values import OrdRejReason
from strikeline_protocol.nasdaq import tags

_NOT_OPEN: Final = "NOT OPEN FOR TRADING"
_NOT_SUPPORTED: Final = "FEATURE NOT SUPPORTED"
_OTHER: Final = b"0"
_BY_CODE: Final = {
    Code.UNKNOWN_SERIES: "UNKNOWN SYMBOL",
    Code.CLASS_SERVED_ELSEWHERE: "UNKNOWN SYMBOL",
    Code.SERIES_CLOSED: _NOT_OPEN,
    Code.SERIES_EXPIRED: _NOT_OPEN,
    Code.SERIES_NOT_OPEN: _NOT_OPEN,
    Code.QCC_NOT_OPEN: _NOT_OPEN,
    Code.DUPLICATE_CLORDID: "DUPLICATE ORDER ID",
    Code.STALE: "Stale Order",
    Code.INVALID_QUANTITY: "INVALID VOLUME",
    Code.QCC_BELOW_MINIMUM: "INVALID VOLUME",
    Code.INVALID_PRICE: "INVALID LIMIT PRICE",
    Code.INVALID_INCREMENT: "INVALID LIMIT PRICE",
    Code.UNSUPPORTED: _NOT_SUPPORTED,
    Code.SELF_TRADE: "INTERNALIZATION PROTECTION",
    Code.UNKNOWN_ORDER: "TARGET NOT FOUND",
    Code.CANCEL_PENDING: "TARGET CANCEL PENDING",
}
_BY_TERM: Final = {
    (Code.INVALID_PRICE, Term.STOP_PRICE): "INVALID STOP PRICE",
    (Code.INVALID_INCREMENT, Term.STOP_PRICE): "INVALID STOP PRICE",
    (Code.INVALID_QUANTITY, Term.OVERSIZE): "UNACCEPTABLE VOLUME",
    (Code.UNSUPPORTED, Term.IOC): "IOC IS INVALID",
    (Code.UNSUPPORTED, Term.FOK): "FOK IS INVALID",
    (Code.UNSUPPORTED, Term.ROUTING): "INVALID ROUTE INST",
    (Code.INVALID_STRATEGY, Term.RATIO): "INVALID LEG RATIO QTY",
    (Code.INVALID_STRATEGY, Term.LEG_ID): "DUPLICATE LEG REF ID",
    (Code.INVALID_STRATEGY, Term.LEGS): "INVALID NUM LEGS",
    (Code.INVALID_STRATEGY, Term.SERIES): "LEG NOT TRADABLE",
    (Code.ORDER_MISMATCH, Term.SIDE): "CANCEL BUY SELL MISMATCH",
    (Code.ORDER_MISMATCH, Term.SERIES): "DON'T REPLACE SYMBOL",
    (Code.PRICE_PROTECTION, Term.BUY_LIMIT): "LIMIT TOO FAR ABOVE ASK",
    (Code.PRICE_PROTECTION, Term.SELL_LIMIT): "LIMIT TOO FAR BELOW BID",
    (Code.PRICE_PROTECTION, Term.LEGS): "PRICE VIOLATES SPP LIMIT",
}
_ORD_REJ_REASONS: Final = {
    "UNKNOWN SYMBOL": OrdRejReason.UNKNOWN_SYMBOL,
    _NOT_OPEN: OrdRejReason.EXCHANGE_CLOSED,
    "UNACCEPTABLE VOLUME": OrdRejReason.ORDER_EXCEEDS_LIMIT,
    "DUPLICATE ORDER ID": OrdRejReason.DUPLICATE_ORDER,
    "Stale Order": OrdRejReason.STALE_ORDER,
}
_FILLED: Final = "TARGET FILLED"
_CANCELLED: Final = "TARGET CANCELLED"
_ALL: Final = {*_BY_CODE.values(), *_BY_TERM.values(), _FILLED, _CANCELLED}
_CXL_REJ_REASONS: Final = {_FILLED: b"0", "TARGET NOT FOUND": b"1", "TARGET CANCEL PENDING": b"3"}


def text_of(reason: Reason) -> str:
    """Ours, where they have none. One that refuses a field goes on to name it."""
    if reason.term is Term.FIELD:
        return f"{_NOT_SUPPORTED}: {reason.message}"
    if reason.code is Code.INJECTED_FAULT and reason.message in _ALL:
        return reason.message
    exact = None if reason.term is None else _BY_TERM.get((reason.code, reason.term))
    return exact or _BY_CODE.get(reason.code) or reason.text()


def of_order(reason: Reason, order: NewOrder) -> tuple[bytes, str]:
    """OrdRejReason(103) and the text."""
    has_expired_leg = reason.code is Code.SERIES_EXPIRED and order.legs is not None
    text = "LEG NOT TRADABLE" if has_expired_leg else text_of(reason)
    return _chosen(tags.ORD_REJ_REASON, reason) or _ORD_REJ_REASONS.get(text, _OTHER), text


def of_change(event: CancelRejected) -> tuple[bytes, str]:
    """CxlRejReason(102) and the text."""
    reason, ended = event.reason, _FILLED if event.status is OrderStatus.FILLED else _CANCELLED
    text = ended if reason.code is Code.TOO_LATE else text_of(reason)
    return _chosen(tags.CXL_REJ_REASON, reason) or _CXL_REJ_REASONS.get(text, b"2"), text


def _chosen(tag: int, reason: Reason) -> bytes:
    """The number that a tester gave an injected fault, if any."""
    return b"" if reason.number is None else stand_in(tag, b"%d" % reason.number)
