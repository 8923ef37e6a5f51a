"""What one ExecutionReport says, whichever event it comes from.

Both dialects of FIX 4.2 write from this. Neither can report a complex order as a whole, so each of
its legs has a statement of its own.
"""

from typing import Final, final

from strikeline_engine.commands import NewOrder
from strikeline_engine.events import OrderRejected, OrderState, Report
from strikeline_engine.events.leg_reports import LegReport, leg_reports
from strikeline_engine.instructions import NO_INSTRUCTIONS, Labels
from strikeline_engine.legs import ComplexTerms
from strikeline_engine.prices import MAX_PRICE, format_average
from strikeline_engine.reasons import Reason, Term
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import Capacity, Execution, OrderStatus, TimeInForce
from strikeline_protocol.core.wire import field, price_field, timestamp
from strikeline_protocol.fix42 import tags, values
from strikeline_protocol.fix42.stand_ins import stand_in
from strikeline_protocol.fix44.leg_reports import labels_of_leg
from strikeline_protocol.fix44.order_fields import TIME_IN_FORCE_CODES, side_field
from strikeline_protocol.fix44.states import EXEC_TYPES, ORD_STATUSES, ord_status
from strikeline_protocol.fix44.values import ExecType, OrdStatus, OrdType

NO_ORDER: Final = b"NONE"


@final
class Statement:
    """The states are FIX's codes. A leg's `limit` is the most that the whole pays for a unit."""

    def __init__(self, cl_ord_id: bytes, series: Series | None, labels: Labels, buy: bool) -> None:
        self.cl_ord_id = cl_ord_id
        self.series = series
        self.labels = labels
        self.buy = buy
        self.order_id = NO_ORDER
        self.orig_cl_ord_id = self.cross_id = b""
        self.exec_id = b"0"
        self.fill_exec_id = b""
        self.transaction: bytes = values.ExecTransType.NEW
        self.exec_type: bytes = ExecType.REJECTED
        self.status: bytes = OrdStatus.REJECTED
        self.time_us = 0
        self.limit: int | None = None
        self.time_in_force: TimeInForce | None = None
        self.capacity: Capacity | None = None
        self.instructions = NO_INSTRUCTIONS
        self.quantity = self.leaves = self.filled = self.notional = 0
        self.last_quantity = self.last_price = 0
        self.leg: LegReport | None = None
        self.reason: Reason | None = None

    def common_fields(self) -> bytes:
        """Those that both dialects write alike."""
        traded = price_field(tags.LAST_PX, self.last_price) if self.last_quantity else b""
        return (
            field(tags.ORDER_ID, self.order_id)
            + field(tags.CL_ORD_ID, self.cl_ord_id)
            + field(tags.ORIG_CL_ORD_ID, self.orig_cl_ord_id)
            + field(tags.EXEC_ID, self.exec_id)
            + field(tags.EXEC_TRANS_TYPE, self.transaction)
            + field(tags.EXEC_REF_ID, self.fill_exec_id)
            + field(tags.EXEC_TYPE, self.exec_type)
            + field(tags.ORD_STATUS, self.status)
            + field(tags.ACCOUNT, self.labels.account)
            + (field(tags.SIDE, stand_in(tags.SIDE, self.labels.side)) or side_field(self.buy))
            + field(tags.ORDER_QTY, self.quantity)
            + self._terms()
            + field(tags.LAST_QTY, self.last_quantity)
            + (traded or field(tags.LAST_PX, 0))
            + field(tags.LEAVES_QTY, self.leaves)
            + field(tags.CUM_QTY, self.filled)
            + field(tags.AVG_PX, format_average(self.notional, self.filled))
            + field(tags.TRANSACT_TIME, timestamp(self.time_us) if self.time_us else b"")
        )

    def _terms(self) -> bytes:
        limit, at_fault = self.limit, None if self.reason is None else self.reason.term
        price = b"" if limit is None or abs(limit) > MAX_PRICE else price_field(tags.PRICE, limit)
        # A refused type or time in force was read as some other, which must not be repeated.
        if self.time_in_force is None or at_fault is Term.FIELD:
            return price
        if self.instructions.stop_price or at_fault is Term.STOP_PRICE:
            kind = OrdType.STOP if limit is None else OrdType.STOP_LIMIT
        else:
            kind = OrdType.MARKET if limit is None else OrdType.LIMIT
        in_force = field(tags.TIME_IN_FORCE, TIME_IN_FORCE_CODES[self.time_in_force])
        return field(tags.ORD_TYPE, kind) + price + in_force

    def become_leg(self, leg: LegReport, buys_whole: bool, limit: int | None) -> None:
        self.leg, self.series, self.buy, self.notional = leg, leg.series, leg.buy, leg.notional
        self.labels = labels_of_leg(leg, self.labels)
        self.limit = limit if limit is None or buys_whole else -limit
        self.quantity, self.filled = leg.contracts(self.quantity), leg.contracts(self.filled)
        self.leaves = leg.contracts(self.leaves)
        self.exec_id += b".%d" % leg.number
        self.fill_exec_id += b".%d" % leg.number if self.fill_exec_id else b""


@final
class Statements:
    """`id_prefix` goes before the ids that the venue gives."""

    def __init__(self, id_prefix: str) -> None:
        self._prefix = id_prefix.encode()

    def of_report(self, report: Report, pending_id: bytes = b"") -> list[Statement]:
        """With a `pending_id`, it acknowledges the request that is pending."""
        terms, fill = report.complex, report.complex_fill
        if terms is None:
            return [self._of_report(report, pending_id)]
        found: list[Statement] = []
        for leg in leg_reports(terms, report.order.buy):
            each = self._of_report(report, pending_id)
            each.become_leg(leg, report.order.buy, terms.limit)
            if fill is not None:
                each.last_quantity = leg.contracts(fill.quantity)
                each.last_price = leg.price_in(fill)
            found.append(each)
        return found

    def of_pending(self, order: NewOrder, exec_id: bytes, time_us: int) -> list[Statement]:
        """With no `exec_id`, it answers a status request."""
        found = self._of_request(order, self._prefix + exec_id if exec_id else b"0", time_us)
        for each in found:
            each.exec_type = each.status = OrdStatus.PENDING_NEW
            each.transaction = values.ExecTransType.NEW if exec_id else values.ExecTransType.STATUS
            each.leaves = each.quantity
        return found

    def of_rejection(self, event: OrderRejected) -> list[Statement]:
        found = self._of_request(event.request, self.id_of(event.exec_id), event.time_us)
        for each in found:
            each.reason, each.cross_id = event.reason, event.cross_id
        return found

    def of_duplicate(self, event: OrderRejected, first: OrderState) -> list[Statement]:
        """A rejection that tells how the first order with the ClOrdID stands."""
        found: list[Statement] = []
        terms = first.complex
        for at in range(1 if terms is None else len(terms.legs)):
            each = Statement(event.request.cl_ord_id, first.series, first.labels, first.buy)
            each.order_id, each.exec_id = self.id_of(first.order_id), self.id_of(event.exec_id)
            each.status, each.reason = ORD_STATUSES[first.status], event.reason
            each.quantity, each.leaves, each.filled = first.quantity, first.leaves, first.filled
            each.notional, each.time_us = first.notional, event.time_us
            each.limit = first.price or None
            if terms is not None:
                each.become_leg(LegReport(terms, at, first.buy), first.buy, terms.limit)
            found.append(each)
        return found

    def _of_report(self, report: Report, pending_id: bytes) -> Statement:
        order, trade = report.order, report.trade
        made = Statement(report.cl_ord_id, order.book.series, report.labels, order.buy)
        made.order_id = self.id_of(report.order_id) if report.order_id else NO_ORDER
        made.cross_id = order.cross_id
        made.orig_cl_ord_id, made.reason = report.orig_cl_ord_id, report.reason
        made.time_us, made.limit = report.time_us, report.price or None
        made.time_in_force, made.capacity = report.time_in_force, order.capacity
        made.instructions, made.notional = report.instructions, report.notional
        made.quantity, made.leaves, made.filled = report.quantity, report.leaves, report.filled
        made.exec_id = self.id_of(report.exec_id) if report.exec_id else b"0"
        made.fill_exec_id = self.id_of(report.fill_exec_id) if report.fill_exec_id else b""
        if trade is not None:
            made.last_quantity, made.last_price = trade.quantity, trade.price
        made.status = ord_status(report)
        if pending_id:
            made.exec_id, made.exec_type = self._prefix + pending_id, made.status
        else:
            _set_event(made, report)
        return made

    def _of_request(self, order: NewOrder, exec_id: bytes, time_us: int) -> list[Statement]:
        legs, found = order.legs or (), list[Statement]()
        for at in range(len(order.labels.unlisted) or len(legs) or 1):
            each = Statement(order.cl_ord_id, order.series, order.labels, order.buy)
            each.exec_id, each.time_us, each.limit = exec_id, time_us, order.price
            each.time_in_force, each.capacity = order.time_in_force, order.capacity
            each.instructions, each.quantity = order.instructions, max(order.quantity, 0)
            if legs and not order.labels.unlisted:
                terms = ComplexTerms(
                    strategy_id="", legs=legs, flipped=False, limit=0, notionals=(0,) * len(legs)
                )
                each.become_leg(LegReport(terms, at, order.buy), order.buy, order.price)
            found.append(each)
        return found

    def id_of(self, number: int) -> bytes:
        return b"%b%d" % (self._prefix, number)


def _set_event(made: Statement, report: Report) -> None:
    execution = report.execution
    if execution is Execution.STATUS:
        made.transaction, made.exec_type = values.ExecTransType.STATUS, made.status
    elif execution in (Execution.FILL, Execution.BUSTED, Execution.CORRECTED):
        is_whole = report.status is OrderStatus.FILLED
        made.exec_type = values.ExecType.FILL if is_whole else values.ExecType.PARTIAL_FILL
        if execution is Execution.BUSTED:
            made.transaction = values.ExecTransType.CANCEL
        elif execution is Execution.CORRECTED:
            made.transaction = values.ExecTransType.CORRECT
    else:
        made.exec_type = EXEC_TYPES[execution]
    if execution is Execution.REPLACED and made.status == OrdStatus.NEW:
        made.status = values.OrdStatus.REPLACED
