"""How a report says what happened, and how its order stands."""

from typing import Final

from strikeline_engine.events import Report
from strikeline_engine.terms import Execution, OrderStatus, Pending
from strikeline_protocol.fix44.values import ExecType, OrdStatus

EXEC_TYPES: Final = {
    Execution.NEW: ExecType.NEW,
    Execution.FILL: ExecType.TRADE,
    Execution.CANCELLED: ExecType.CANCELED,
    Execution.REPLACED: ExecType.REPLACED,
    Execution.EXPIRED: ExecType.EXPIRED,
    Execution.ELECTED: ExecType.RESTATED,
    Execution.BUSTED: ExecType.TRADE_CANCEL,
    Execution.CORRECTED: ExecType.TRADE_CORRECT,
    Execution.STATUS: ExecType.ORDER_STATUS,
}
ORD_STATUSES: Final = {
    OrderStatus.NEW: OrdStatus.NEW,
    OrderStatus.PARTIALLY_FILLED: OrdStatus.PARTIALLY_FILLED,
    OrderStatus.FILLED: OrdStatus.FILLED,
    OrderStatus.CANCELLED: OrdStatus.CANCELED,
    OrderStatus.EXPIRED: OrdStatus.EXPIRED,
}
# ExecType(150) has the same codes for these.
PENDING_STATUSES: Final = {
    Pending.NEW: OrdStatus.PENDING_NEW,
    Pending.CANCEL: OrdStatus.PENDING_CANCEL,
    Pending.REPLACE: OrdStatus.PENDING_REPLACE,
}


def ord_status(report: Report) -> bytes:
    """While a request is pending, FIX has that outrank the order's own status."""
    return (
        ORD_STATUSES[report.status] if report.pending is None else PENDING_STATUSES[report.pending]
    )
