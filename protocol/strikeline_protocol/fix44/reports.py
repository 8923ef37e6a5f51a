"""The bodies of the messages that tell a participant about its orders.

The execution report is the busiest message, so it is written straight into a buffer from fragments
made at import. Most of them end the field before, and leave their own open for its value.
"""

from typing import Final, final

from librt.strings import BytesWriter
from mypy_extensions import i64

from strikeline_engine.commands import NewOrder
from strikeline_engine.events import (
    CancelRejected,
    MassCancelled,
    OrderRejected,
    OrderState,
    Report,
)
from strikeline_engine.instructions import NO_INSTRUCTIONS, Labels
from strikeline_engine.legs import ComplexTerms
from strikeline_engine.prices import MAX_PRICE, format_average
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.terms import (
    Capacity,
    Execution,
    Liquidity,
    OrderStatus,
    TimeInForce,
    TradeKind,
)
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.values import NO, YES
from strikeline_protocol.core.wire import (
    Stamp,
    field,
    first_tag,
    next_tag,
    price_field,
    write_average,
    write_int,
    write_price,
    write_tag,
)
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.instruments import NO_SYMBOL, Instruments
from strikeline_protocol.fix44.leg_reports import as_a_whole, whole_as_asked
from strikeline_protocol.fix44.legs import strategy_name
from strikeline_protocol.fix44.order_commands import CANCEL_SCOPE_CODES
from strikeline_protocol.fix44.order_fields import (
    TIME_IN_FORCE_CODES,
    read_side,
    side_field,
    write_instructions,
)
from strikeline_protocol.fix44.reject_reasons import cancel_reason, order_reason
from strikeline_protocol.fix44.states import EXEC_TYPES, ORD_STATUSES, ord_status
from strikeline_protocol.fix44.values import (
    CxlRejResponseTo,
    ExecRestatementReason,
    ExecType,
    LastLiquidityInd,
    MassCancelRejectReason,
    MassCancelResponse,
    OrderCapacity,
    OrderRestrictions,
    OrdStatus,
    OrdType,
    Side,
)

_EXEC_TYPE: Final = {
    execution: next_tag(tags.EXEC_TYPE, code) + b"\x01" for execution, code in EXEC_TYPES.items()
}
_ORD_STATUS: Final = {status: field(tags.ORD_STATUS, code) for status, code in ORD_STATUSES.items()}
_ACCEPTED: Final = _EXEC_TYPE[Execution.NEW] + _ORD_STATUS[OrderStatus.NEW]
_FILLED: Final = _EXEC_TYPE[Execution.FILL] + _ORD_STATUS[OrderStatus.FILLED]
_CANCELLED: Final = _EXEC_TYPE[Execution.CANCELLED] + _ORD_STATUS[OrderStatus.CANCELLED]
_REPLACED: Final = _EXEC_TYPE[Execution.REPLACED] + _ORD_STATUS[OrderStatus.NEW]
_PARTLY_FILLED: Final = _EXEC_TYPE[Execution.FILL] + _ORD_STATUS[OrderStatus.PARTIALLY_FILLED]
_TIME_IN_FORCE: Final = {
    meaning: next_tag(tags.TIME_IN_FORCE, code) for meaning, code in TIME_IN_FORCE_CODES.items()
}
_AS_MAKER: Final = OrderRestrictions.ACTING_AS_MARKET_MAKER_OR_SPECIALIST_IN_SECURITY
_CAPACITY: Final = {
    Capacity.CUSTOMER: next_tag(tags.ORDER_CAPACITY, OrderCapacity.AGENCY),
    Capacity.FIRM: next_tag(tags.ORDER_CAPACITY, OrderCapacity.PRINCIPAL),
    Capacity.BROKER_DEALER: next_tag(tags.ORDER_CAPACITY, OrderCapacity.AGENT_FOR_OTHER_MEMBER),
    Capacity.MARKET_MAKER: next_tag(tags.ORDER_CAPACITY, OrderCapacity.PRINCIPAL)
    + next_tag(tags.ORDER_RESTRICTIONS, _AS_MAKER),
}
_DAY: Final = _TIME_IN_FORCE[TimeInForce.DAY]
_CUSTOMER_FOR_THE_DAY: Final = _DAY + _CAPACITY[Capacity.CUSTOMER]
_FIRM: Final = _CAPACITY[Capacity.FIRM]

_EXEC_ID: Final = next_tag(tags.EXEC_ID)
_AVG_PX: Final = next_tag(tags.AVG_PX)
_UNFILLED: Final = next_tag(tags.CUM_QTY, b"0") + next_tag(tags.AVG_PX, b"0")
_BUY_QTY: Final = side_field(True) + first_tag(tags.ORDER_QTY)
_SELL_QTY: Final = side_field(False) + first_tag(tags.ORDER_QTY)
_LIMIT_PRICE: Final = next_tag(tags.ORD_TYPE, OrdType.LIMIT) + next_tag(tags.PRICE)
_AT_MARKET: Final = next_tag(tags.ORD_TYPE, OrdType.MARKET)
_STOP_LIMIT_PRICE: Final = next_tag(tags.ORD_TYPE, OrdType.STOP_LIMIT) + next_tag(tags.PRICE)
_AT_STOP: Final = next_tag(tags.ORD_TYPE, OrdType.STOP)
_NO_INSTRUCTIONS: Final = NO_INSTRUCTIONS  # compiled code looks up an imported name at each use
_ADDED: Final = next_tag(tags.LAST_LIQUIDITY_IND, LastLiquidityInd.ADDED_LIQUIDITY)
_REMOVED: Final = next_tag(tags.LAST_LIQUIDITY_IND, LastLiquidityInd.REMOVED_LIQUIDITY)
_ROUTED_TO: Final = next_tag(
    tags.LAST_LIQUIDITY_IND, LastLiquidityInd.LIQUIDITY_ROUTED_OUT
) + next_tag(tags.LAST_MKT)
_BY_THE_VENUE: Final = field(tags.EXEC_RESTATEMENT_REASON, ExecRestatementReason.MARKET)
_NONE: Final = b"NONE"
_NO_ORDER_ID: Final = field(tags.ORDER_ID, _NONE)
_REJECTED: Final = field(tags.ORD_STATUS, OrdStatus.REJECTED)
_EVERY_CLASS: Final = (
    "orders in every class were cancelled, not only those in {}: "
    "MassCancelRequestType(530) 7 means all orders, 2 one class and 1 one series"
)
_NOTHING_FILLED: Final = field(tags.CUM_QTY, 0) + field(tags.AVG_PX, 0)


@final
class Reports:
    def __init__(self, instruments: Instruments, id_prefix: str) -> None:
        self._instruments: Final = instruments
        self._prefix = id_prefix.encode()
        self._order_id = first_tag(tags.ORDER_ID) + self._prefix
        self._time: Final = Stamp()
        self._out: Final = BytesWriter()
        self._written: Report | None = None  # what `_out` holds, which a drop copy asks for again

    def execution(self, report: Report) -> bytes:
        if report is not self._written:
            self._written = None
            self._write_execution(report, b"")
            self._written = report
        return self._out.getvalue()

    def pending_change(self, report: Report, exec_id: bytes) -> bytes:
        self._written = None
        self._write_execution(report, self._prefix + exec_id)
        body = self._out.getvalue()
        return body if report.order_id else _NO_ORDER_ID + body.partition(b"\x01")[2]

    def pending_order(self, order: NewOrder, exec_id: bytes, time_us: int) -> bytes:
        """With no `exec_id`, it answers a status request."""
        return (
            _NO_ORDER_ID
            + field(tags.CL_ORD_ID, order.cl_ord_id)
            + field(tags.EXEC_ID, self._prefix + exec_id if exec_id else 0)
            + field(tags.EXEC_TYPE, ExecType.PENDING_NEW if exec_id else ExecType.ORDER_STATUS)
            + field(tags.ORD_STATUS, OrdStatus.PENDING_NEW)
            + self._as_asked(order, max(order.quantity, 0))
            + field(tags.TRANSACT_TIME, self._time.set(time_us))
        )

    def rejection(self, event: OrderRejected) -> bytes:
        """A client files a report under its ClOrdID, so a duplicate's tells of the first order."""
        order, existing = event.request, event.existing
        return (
            (_NO_ORDER_ID if existing is None else self._id(tags.ORDER_ID, existing.order_id))
            + field(tags.CL_ORD_ID, order.cl_ord_id)
            + field(tags.CROSS_ID, event.cross_id)
            + self._id(tags.EXEC_ID, event.exec_id)
            + field(tags.EXEC_TYPE, ExecType.REJECTED)
            + (_REJECTED if existing is None else _ORD_STATUS[existing.status])
            + field(tags.ORD_REJ_REASON, order_reason(event.reason))
            + (self._as_asked(order, 0) if existing is None else self._as_it_stands(existing))
            + field(tags.TRANSACT_TIME, self._time.set(event.time_us))
            + field(tags.TEXT, event.reason.text())
        )

    def order_status(self, request: Message, found: Report | Reason) -> bytes:
        if isinstance(found, Report):
            body = self.execution(found)
        else:
            named = self._instruments.read(request)
            echo = self._instruments.echoed(named.series, named.labels)
            side = read_side(request)
            body = _no_order(request.identifier(tags.CL_ORD_ID), echo, side, found)
        return body + field(tags.ORD_STATUS_REQ_ID, request.identifier(tags.ORD_STATUS_REQ_ID))

    def mass_status(
        self, request_id: bytes, found: Report | Reason, total: int, last: bool
    ) -> bytes:
        if isinstance(found, Report):
            body = self.execution(found)
        else:
            body = _no_order(b"", NO_SYMBOL, Side.UNDISCLOSED, found)
        return (
            body
            + field(tags.MASS_STATUS_REQ_ID, request_id)
            + field(tags.TOT_NUM_REPORTS, total)
            + field(tags.LAST_RPT_REQUESTED, YES if last else NO)
        )

    def cancel_rejection(self, event: CancelRejected) -> bytes:
        refused = CxlRejResponseTo.ORDER_CANCEL_REQUEST
        if event.replace:
            refused = CxlRejResponseTo.ORDER_CANCEL_REPLACE_REQUEST
        return (
            (self._id(tags.ORDER_ID, event.order_id) if event.order_id else _NO_ORDER_ID)
            + field(tags.CL_ORD_ID, event.cl_ord_id)
            + field(tags.ORIG_CL_ORD_ID, event.orig_cl_ord_id or _NONE)
            + field(tags.ACCOUNT, event.labels.account)
            + field(tags.SECONDARY_CL_ORD_ID, event.labels.secondary_id)
            + (_REJECTED if event.status is None else _ORD_STATUS[event.status])
            + field(tags.TRANSACT_TIME, self._time.set(event.time_us))
            + field(tags.CXL_REJ_RESPONSE_TO, refused)
            + field(tags.CXL_REJ_REASON, cancel_reason(event.reason))
            + field(tags.TEXT, event.reason.text())
        )

    def mass_cancel(self, event: MassCancelled) -> bytes:
        request, reason = event.request, event.reason
        kind = CANCEL_SCOPE_CODES[request.scope]
        body = field(tags.CL_ORD_ID, request.cl_ord_id) + self._id(tags.ORDER_ID, event.request_id)
        body += field(tags.MASS_CANCEL_REQUEST_TYPE, kind)
        # The response and the reject reason share their codes with the request type.
        if reason is not None:
            unsupported = reason.code is Code.UNSUPPORTED
            code = MassCancelRejectReason.MASS_CANCEL_NOT_SUPPORTED if unsupported else kind
            body += (
                field(tags.MASS_CANCEL_RESPONSE, MassCancelResponse.CANCEL_REQUEST_REJECTED)
                + field(tags.MASS_CANCEL_REJECT_REASON, code)
                + field(tags.TEXT, reason.text())
            )
        else:
            body += field(tags.MASS_CANCEL_RESPONSE, kind) + field(
                tags.TOTAL_AFFECTED_ORDERS, event.count
            )
            if request.series is not None:
                body += self._instruments.feed_name(request.series)
            elif request.strategy_id:
                body += strategy_name(request.strategy_id)
            else:
                body += field(tags.SYMBOL, request.root)
            if request.unused_name:
                body += field(tags.TEXT, _EVERY_CLASS.format(request.unused_name))
        return body + field(tags.TRANSACT_TIME, self._time.set(event.time_us))

    def _as_asked(self, order: NewOrder, leaves: int) -> bytes:
        if order.legs is None:
            named, lowest = self._instruments.echoed(order.series, order.labels), 1
        else:
            named, lowest = whole_as_asked(order.legs, order.labels), -MAX_PRICE
        # A price that was missing or unreadable stands as 0, which a spread's could really be.
        refusal = order.reject_reason
        is_unread = not order.price and refusal is not None and refusal.code is Code.INVALID_PRICE
        priced = order.price is not None and lowest <= order.price <= MAX_PRICE and not is_unread
        return (
            named
            + _side(order.buy, order.labels)
            + field(tags.ORDER_QTY, order.quantity if order.quantity > 0 else "")
            + (price_field(tags.PRICE, order.price or 0) if priced else b"")
            + field(tags.LEAVES_QTY, leaves)
            + _NOTHING_FILLED
        )

    def _as_it_stands(self, order: OrderState) -> bytes:
        if order.complex is None:
            named, limit = self._instruments.echoed(order.series, order.labels), order.price or None
        else:
            named, limit = as_a_whole(order.complex, order.labels, None), order.complex.limit
        return (
            named
            + _side(order.buy, order.labels)
            + field(tags.ORDER_QTY, order.quantity)
            + (b"" if limit is None else price_field(tags.PRICE, limit))
            + field(tags.LEAVES_QTY, order.leaves)
            + field(tags.CUM_QTY, order.filled)
            + field(tags.AVG_PX, format_average(order.notional, order.filled))
        )

    def _write_execution(self, report: Report, pending_id: bytes) -> None:
        out, order = self._out, report.order
        out.truncate(0)
        out.write(self._order_id)
        write_int(out, report.order_id)
        write_tag(out, tags.CL_ORD_ID)
        out.write(report.cl_ord_id)
        if len(report.orig_cl_ord_id):
            write_tag(out, tags.ORIG_CL_ORD_ID)
            out.write(report.orig_cl_ord_id)
        if len(report.entry_id):
            write_tag(out, tags.SECONDARY_CL_ORD_ID)
            out.write(report.entry_id)
        if len(order.cross_id):
            write_tag(out, tags.CROSS_ID)
            out.write(order.cross_id)
        self._write_state(report, pending_id)
        has_instructions = report.instructions is not _NO_INSTRUCTIONS
        is_stop = has_instructions and report.instructions.stop_price != 0
        if report.complex is None:
            self._write_single(report, is_stop)
        else:
            self._write_complex(report, report.complex)
        write_tag(out, tags.LEAVES_QTY)
        write_int(out, report.leaves)
        if report.filled:
            write_tag(out, tags.CUM_QTY)
            write_int(out, report.filled)
            out.write(_AVG_PX)
            write_average(out, report.notional, report.filled)
        else:
            out.write(_UNFILLED)
        write_tag(out, tags.TRANSACT_TIME)
        out.write(self._time.set(report.time_us))
        out.append(1)
        if has_instructions:
            out.write(write_instructions(report.instructions))
        if is_stop and report.leaves:
            out.write(field(tags.WORKING_INDICATOR, NO if report.awaits_election else YES))
        if report.reason is not None:
            out.write(b"" if report.fill_exec_id else _BY_THE_VENUE)
            out.write(field(tags.TEXT, report.reason.text()))

    def _write_state(self, report: Report, pending_id: bytes) -> None:
        out, pending = self._out, report.pending
        if pending is not None and len(pending_id):
            out.write(
                _EXEC_ID + pending_id + next_tag(tags.EXEC_TYPE, ord_status(report)) + b"\x01"
            )
        else:
            self._write_id(tags.EXEC_ID, report.exec_id)
            if pending is None:
                out.write(_state_fields(report.execution, report.status))
                return
            out.write(_EXEC_TYPE[report.execution])
        out.write(field(tags.ORD_STATUS, ord_status(report)))

    def _write_single(self, report: Report, is_stop: bool) -> None:
        out, order, trade = self._out, report.order, report.trade
        out.write(self._instruments.echoed(order.book.series, report.labels))
        out.write(_BUY_QTY if order.buy else _SELL_QTY)
        write_int(out, report.quantity)
        if report.price:
            out.write(_STOP_LIMIT_PRICE if is_stop else _LIMIT_PRICE)
            write_price(out, report.price)
        else:
            out.write(_AT_STOP if is_stop else _AT_MARKET)
        _write_terms(out, report.time_in_force, order.capacity)
        if trade is not None:
            self._write_fill(report, trade.quantity, trade.price, trade.match_id)
            if trade.kind is TradeKind.ROUTED and not report.fill_exec_id:
                out.write(trade.away_venue().encode())

    def _write_complex(self, report: Report, terms: ComplexTerms) -> None:
        out, order, fill = self._out, report.order, report.complex_fill
        out.write(as_a_whole(terms, report.labels, fill))
        out.write(_side(order.buy, report.labels) + first_tag(tags.ORDER_QTY))
        write_int(out, report.quantity)
        out.write(_AT_MARKET if terms.limit is None else _LIMIT_PRICE)
        if terms.limit is not None:
            write_price(out, terms.limit)
        _write_terms(out, report.time_in_force, order.capacity)
        if fill is not None:
            self._write_fill(report, fill.quantity, fill.price, min(fill.match_ids))

    def _write_fill(self, report: Report, quantity: int, price: int, match_id: int) -> None:
        """A routed fill's LastMkt(30) is left open."""
        out = self._out
        write_tag(out, tags.LAST_QTY)
        write_int(out, quantity)
        write_tag(out, tags.LAST_PX)
        write_price(out, price)
        self._write_id(tags.SECONDARY_EXEC_ID, match_id)
        if report.fill_exec_id:
            self._write_id(tags.EXEC_REF_ID, report.fill_exec_id)
        elif report.liquidity is Liquidity.ROUTED:
            out.write(_ROUTED_TO)
        else:
            out.write(_ADDED if report.liquidity is Liquidity.ADDED else _REMOVED)

    def _write_id(self, tag: i64, number: i64) -> None:
        """0 stands for none, so has no prefix."""
        write_tag(self._out, tag)
        if number and len(self._prefix):
            self._out.write(self._prefix)
        write_int(self._out, number)

    def _id(self, tag: int, number: int) -> bytes:
        return b"%d=%b%d\x01" % (tag, self._prefix, number)


def _side(buy: bool, labels: Labels) -> bytes:
    return field(tags.SIDE, labels.side) or side_field(buy)


def _write_terms(out: BytesWriter, time_in_force: TimeInForce, capacity: Capacity) -> None:
    """Looking up an enum is slow, so the usual ones are known by sight."""
    if time_in_force is TimeInForce.DAY and capacity is Capacity.CUSTOMER:
        out.write(_CUSTOMER_FOR_THE_DAY)
    else:
        out.write(_DAY if time_in_force is TimeInForce.DAY else _TIME_IN_FORCE[time_in_force])
        out.write(_FIRM if capacity is Capacity.FIRM else _CAPACITY[capacity])


def _state_fields(execution: Execution, status: OrderStatus) -> bytes:
    if execution is Execution.NEW and status is OrderStatus.NEW:
        return _ACCEPTED
    if execution is Execution.FILL and status is OrderStatus.FILLED:
        return _FILLED
    if execution is Execution.FILL:
        return _PARTLY_FILLED
    if execution is Execution.CANCELLED and status is OrderStatus.CANCELLED:
        return _CANCELLED
    if execution is Execution.REPLACED and status is OrderStatus.NEW:
        return _REPLACED
    return _EXEC_TYPE[execution] + _ORD_STATUS[status]


def _no_order(cl_ord_id: bytes, instrument: bytes, side: bytes, reason: Reason) -> bytes:
    """The answer to a status request that found nothing."""
    return (
        _NO_ORDER_ID
        + field(tags.CL_ORD_ID, cl_ord_id)
        + field(tags.EXEC_ID, 0)
        + field(tags.EXEC_TYPE, ExecType.ORDER_STATUS)
        + _REJECTED
        + field(tags.ORD_REJ_REASON, order_reason(reason))
        + instrument
        + field(tags.SIDE, side)
        + field(tags.LEAVES_QTY, 0)
        + _NOTHING_FILLED
        + field(tags.TEXT, reason.text())
    )
