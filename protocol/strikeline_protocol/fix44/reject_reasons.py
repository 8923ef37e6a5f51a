"""The numbers that FIX has for why an order, a cancel or a replace was refused."""

from typing import Final

from strikeline_engine.reasons import Code, Reason
from strikeline_protocol.core.dictionary import Dictionary
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import CxlRejReason, OrdRejReason

_ORD_REJ_REASON: Final = {
    Code.UNKNOWN_SERIES: OrdRejReason.UNKNOWN_SYMBOL,
    Code.CLASS_SERVED_ELSEWHERE: OrdRejReason.UNKNOWN_SYMBOL,
    Code.SERIES_CLOSED: OrdRejReason.EXCHANGE_CLOSED,
    Code.SERIES_EXPIRED: OrdRejReason.EXCHANGE_CLOSED,
    Code.SERIES_NOT_OPEN: OrdRejReason.EXCHANGE_CLOSED,
    Code.QCC_NOT_OPEN: OrdRejReason.EXCHANGE_CLOSED,
    Code.LIMIT_EXCEEDED: OrdRejReason.ORDER_EXCEEDS_LIMIT,
    Code.SERIES_ALREADY_OPEN: OrdRejReason.TOO_LATE_TO_ENTER,
    Code.UNKNOWN_ORDER: OrdRejReason.UNKNOWN_ORDER,
    Code.DUPLICATE_CLORDID: OrdRejReason.DUPLICATE_ORDER,
    Code.STALE: OrdRejReason.STALE_ORDER,
    Code.UNSUPPORTED: OrdRejReason.UNSUPPORTED_ORDER_CHARACTERISTIC,
    Code.INVALID_QUANTITY: OrdRejReason.INCORRECT_QUANTITY,
    Code.QCC_BELOW_MINIMUM: OrdRejReason.INCORRECT_QUANTITY,
    Code.QCC_UNEQUAL_SIDES: OrdRejReason.INCORRECT_QUANTITY,
}
_CXL_REJ_REASON: Final = {
    Code.TOO_LATE: CxlRejReason.TOO_LATE_TO_CANCEL,
    Code.UNKNOWN_ORDER: CxlRejReason.UNKNOWN_ORDER,
    Code.CANCEL_PENDING: CxlRejReason.ORDER_ALREADY_IN_PENDING_STATUS,
    Code.DUPLICATE_CLORDID: CxlRejReason.DUPLICATE_CL_ORD_ID,
}


def order_reason(reason: Reason) -> bytes:
    usual = _ORD_REJ_REASON.get(reason.code, OrdRejReason.OTHER)
    return usual if reason.number is None else b"%d" % reason.number


def cancel_reason(reason: Reason) -> bytes:
    usual = _CXL_REJ_REASON.get(reason.code, CxlRejReason.OTHER)
    return usual if reason.number is None else b"%d" % reason.number


def numbers(known: Dictionary, of_orders: bool) -> list[int]:
    tag = tags.ORD_REJ_REASON if of_orders else tags.CXL_REJ_REASON
    return [int(code) for code in known.fields[tag].meanings]
