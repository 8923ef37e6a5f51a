"""Nasdaq's options dialect as a Dialect: it takes only orders, and has its own states for them."""

from typing import Final

from msgspec.structs import replace

from strikeline_engine.book.order import Order
from strikeline_engine.commands import NewOrder, ReplaceOrder
from strikeline_engine.events import CancelRejected, OrderRejected, Report
from strikeline_engine.reasons import Reason
from strikeline_engine.reference.series import Listing
from strikeline_engine.terms import Execution, Interest
from strikeline_protocol.core.framing import frame
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.sender import Sender
from strikeline_protocol.core.values import YES
from strikeline_protocol.core.wire import field
from strikeline_protocol.dialect import Notice
from strikeline_protocol.fix42.dialect import Fix42
from strikeline_protocol.fix42.statements import Statement
from strikeline_protocol.fix42.values import ExecTransType
from strikeline_protocol.fix44.values import ExecType, MsgType, OrdStatus
from strikeline_protocol.nasdaq import reports, tags, texts, values
from strikeline_protocol.nasdaq.commands import Commands
from strikeline_protocol.nasdaq.dictionary import TABLES
from strikeline_protocol.requests import Request, Service

_TAKEN: Final = (
    MsgType.NEW_ORDER_SINGLE,
    MsgType.ORDER_CANCEL_REQUEST,
    MsgType.ORDER_CANCEL_REPLACE_REQUEST,
    MsgType.NEW_ORDER_MULTILEG,
    MsgType.MULTILEG_ORDER_CANCEL_REPLACE,
    MsgType.NEW_ORDER_CROSS,
)


class Nasdaq(Fix42):
    def __init__(self, listing: Listing, id_prefix: str) -> None:
        super().__init__(listing, id_prefix, "nasdaq", TABLES)
        self.acknowledges_changes = True
        self.addresses_rejects = True
        self._id_prefix = id_prefix
        self._known_part = Message(self.dictionary)
        self._commands = Commands(self._instruments, self._orders)

    def service_of(self, message: Message) -> Service | None:
        return Service.ORDERS if message.msg_type in _TAKEN else None

    def _request(self, message: Message, owner: str, strict: bool, now_us: int) -> Request:
        return self._commands.read(self._without_unknown_tags(message), owner, strict, now_us)

    def _without_unknown_tags(self, message: Message) -> Message:
        """FIX 4.4's code reads it, and would give a meaning to tags that the dialect ignores."""
        classes, pairs = self.tables.field_classes.of(message.msg_type), message.pairs()
        known = [each for each in pairs if each[0] in classes.fields or each[0] in classes.values]
        if len(known) == len(pairs):
            return message
        # The frame writes the first two fields and the last again.
        body = b"".join([field(tag, value) for tag, value in known[2:-1]])
        data = frame(self.dictionary.begin_string, body)
        self._known_part.read(data, 0, len(data))
        return self._known_part

    def complete_replace(self, request: ReplaceOrder, order: Order) -> None:
        """It states the instructions afresh, but for the routing, which it has no field for."""
        super().complete_replace(request, order)
        request.labels = order.labels.replaced_by(request.labels, request.afresh)
        request.afresh, before = True, order.instructions
        if before.do_not_route or before.post_only:
            request.instructions = replace(
                request.instructions, do_not_route=before.do_not_route, post_only=before.post_only
            )

    def send_order_status(self, sender: Sender, message: Message, found: Report | Reason) -> None:
        """Only a request that is sent again gets one. With no order, it has nothing to report."""
        if isinstance(found, Report):
            self.send_report(sender, found)

    def send_pending(
        self, sender: Sender, subject: NewOrder | Report, exec_id: bytes, time_us: int
    ) -> None:
        if isinstance(subject, Report):
            super().send_pending(sender, subject, exec_id, time_us)
        else:
            statements = self._statements.of_pending(subject, exec_id, time_us)
            _send_as_asked(sender, statements, subject, b"")

    def send_notice(self, sender: Sender, event: Notice) -> None:
        """It has no message for a notice about quotes or an exposure."""
        if type(event) is CancelRejected:
            body = reports.cancel_rejection(event, self._id_prefix)
            sender.send_to(event.labels.sender_sub_id, b"", MsgType.ORDER_CANCEL_REJECT, body)
        elif type(event) is OrderRejected:
            number, text = texts.of_order(event.reason, event.request)
            why = field(tags.ORD_REJ_REASON, number) + field(tags.TEXT, text)
            _send_as_asked(sender, self._statements.of_rejection(event), event.request, why)

    def send_drop_copy(self, sender: Sender, owner: str, event: Report | OrderRejected) -> None:
        """It has no pending states, elections or rejections."""
        if isinstance(event, Report):
            pending, event.pending = event.pending, None
            if event.execution is not Execution.ELECTED:
                self._send_all(sender, self._statements.of_report(event), event, owner)
            event.pending = pending

    def _send_all(
        self, sender: Sender, statements: list[Statement], report: Report | None, copy_of: str
    ) -> None:
        assert report is not None
        execution, reason = report.execution, report.reason
        is_quote = report.order.kind is not Interest.ORDER
        more = field(tags.QUOTE_ID, report.cl_ord_id if is_quote and copy_of else b"")
        if execution is Execution.ELECTED:
            more += field(tags.WORKING_INDICATOR, YES)
        elif reason is not None:
            more += field(tags.TEXT, texts.text_of(reason))
        for said in statements:
            _use_own_states(said)
            if execution is Execution.BUSTED or execution is Execution.CORRECTED:
                if reason is not None and reason.last_correction:
                    # The first fill was busted then, and that correction's fill is the live one.
                    said.fill_exec_id = self._statements.id_of(reason.last_correction)
                _send_amendment(sender, said, report, more, copy_of)
            elif execution is Execution.FILL:
                _send(sender, said, more + reports.fill_fields(report), copy_of)
            else:
                _send(sender, said, more, copy_of)


def _use_own_states(said: Statement) -> None:
    if said.exec_type == ExecType.RESTATED:
        said.exec_type = values.ExecType.STOP_ELECTED
    elif said.exec_type == ExecType.EXPIRED:
        said.exec_type = ExecType.CANCELED
    if said.status == OrdStatus.EXPIRED:
        said.status = OrdStatus.CANCELED
    elif said.status == OrdStatus.PENDING_REPLACE:
        said.status = OrdStatus.PENDING_CANCEL
    if said.exec_type == ExecType.CANCELED:
        said.orig_cl_ord_id = said.orig_cl_ord_id or said.cl_ord_id


def _send_amendment(
    sender: Sender, said: Statement, report: Report, why: bytes, copy_of: str
) -> None:
    """A correction is a bust, and then a new fill."""
    exec_id, exec_type = said.exec_id, said.exec_type
    is_correction = report.execution is Execution.CORRECTED
    quantity = said.last_quantity if is_correction else 0
    said.transaction, said.exec_type, said.last_quantity = ExecTransType.CANCEL, ExecType.NEW, 0
    said.exec_id += b"B" if is_correction else b""
    said.filled -= quantity
    said.notional -= quantity * said.last_price
    _send(sender, said, why, copy_of)
    if is_correction:
        said.transaction, said.exec_type, said.exec_id = ExecTransType.NEW, exec_type, exec_id
        said.last_quantity = quantity
        said.filled += quantity
        said.notional += quantity * said.last_price
        _send(sender, said, why + reports.fill_fields(report), copy_of)


def _send_as_asked(
    sender: Sender, statements: list[Statement], order: NewOrder, more: bytes
) -> None:
    """For an order that has not been accepted, and whose series or legs may not be listed."""
    unlisted, is_leg = order.labels.unlisted, order.legs is not None
    for at, said in enumerate(statements):
        sent = unlisted[at] if unlisted else None
        if sent is not None and is_leg:
            said.buy, said.quantity = sent.buy, said.quantity * sent.ratio
            said.exec_id += b".%d" % (at + 1)
        body = reports.execution_report(said, sent, is_leg) + more
        sender.send_to(said.labels.sender_sub_id, b"", MsgType.EXECUTION_REPORT, body)


def _send(sender: Sender, said: Statement, more: bytes, copy_of: str) -> None:
    """On a drop copy, an order that named no firm has its owner as the firm."""
    body = reports.execution_report(said, None, said.leg is not None) + more
    firm = said.labels.sender_sub_id or copy_of.encode()
    sender.send_to(firm, b"", MsgType.EXECUTION_REPORT, body)
