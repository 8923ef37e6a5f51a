"""The venues' own texts and numbers for a refusal, which their clients match on."""

from typing import Final

from strikeline_engine.commands import NewOrder
from strikeline_engine.events import CancelRejected
from strikeline_engine.prices import MAX_QUANTITY
from strikeline_engine.reasons import Code, Reason, Term
from strikeline_engine.terms import OrderStatus, TimeInForce
from strikeline_protocol.fix42.stand_ins import stand_in
from strikeline_protocol.fix44.reject_reasons import order_reason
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
_WRONG_TIME_IN_FORCE: Final = {TimeInForce.IOC: "IOC IS INVALID", TimeInForce.FOK: "FOK IS INVALID"}
_CXL_REJ_REASONS: Final = {Code.UNKNOWN_ORDER: b"1", Code.CANCEL_PENDING: b"3"}


def text_of(reason: Reason) -> str:
    """Ours, where they have none. One that refuses a field goes on to name it."""
    if reason.term is Term.FIELD:
        return f"{_NOT_SUPPORTED}: {reason.message}"
    exact = None if reason.term is None else _BY_TERM.get((reason.code, reason.term))
    return exact or _BY_CODE.get(reason.code) or reason.text()


def of_order(reason: Reason, order: NewOrder) -> tuple[bytes, str]:
    """OrdRejReason(103) and the text."""
    if reason.code is Code.INVALID_QUANTITY and order.quantity > MAX_QUANTITY:
        return OrdRejReason.ORDER_EXCEEDS_LIMIT, "UNACCEPTABLE VOLUME"
    if reason.term is Term.TIME_IN_FORCE and order.time_in_force in _WRONG_TIME_IN_FORCE:
        return _OTHER, _WRONG_TIME_IN_FORCE[order.time_in_force]
    if reason.code is Code.SERIES_EXPIRED and order.legs is not None:
        return _OTHER, "LEG NOT TRADABLE"
    return stand_in(tags.ORD_REJ_REASON, order_reason(reason)), text_of(reason)


def of_change(event: CancelRejected) -> tuple[bytes, str]:
    """CxlRejReason(102) and the text."""
    reason = event.reason
    if reason.number is not None:
        return stand_in(tags.CXL_REJ_REASON, b"%d" % reason.number), reason.text()
    if reason.code is not Code.TOO_LATE:
        return _CXL_REJ_REASONS.get(reason.code, b"2"), text_of(reason)
    is_filled = event.status is OrderStatus.FILLED
    return (b"0", "TARGET FILLED") if is_filled else (b"2", "TARGET CANCELLED")
