"""What may happen to an order, cancel or replace on its way to the market, for a tester's sake.

It may be answered as pending first, held until it is released, or rejected on demand.
"""

from strikeline_engine.book.order import Order
from strikeline_engine.commands import CancelOrder, NewOrder, ReplaceOrder
from strikeline_engine.events import Report
from strikeline_engine.orders.validation import check_same
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.terms import Execution
from strikeline_server.core.sequencer import CommandFailed, Sequencer
from strikeline_server.fix.faults import Faults
from strikeline_server.fix.held import MAX_HELD, Held, OrderRequest, pending_of
from strikeline_server.fix.sessions import SessionState


class Intake:
    def __init__(self, sequencer: Sequencer) -> None:
        self._sequencer = sequencer
        self._pending_count = 0

    def take(self, session: SessionState, request: OrderRequest) -> None:
        if session.faults is not None:
            _inject_reject(session.faults, request)
        # Nothing is pending for a duplicate, or for a change to an order that is not open.
        order = None
        if isinstance(request, NewOrder):
            may_pend = self._sequencer.engine.find_order(session.name, request.cl_ord_id) is None
        else:
            order = self._to_change(session, request)
            may_pend = order is not None
        holds = _should_hold(session, request, may_pend)
        is_due = session.dialect.acknowledges_changes and self._passes_gateway(session, request)
        if may_pend and (holds or is_due or session.participant.pending_reports):
            self._acknowledge(session, request, order)
        if holds:
            session.held = session.held or Held()
            session.held.add(request, order.order_id if order else 0)
        else:
            self._submit(session, request)

    def release(self, session: SessionState, refusal: Reason | None = None) -> int:
        """Applies what is held, in order, or refuses it. Gives how many; the caller flushes."""
        held, session.held = session.held, None
        requests = held.requests if held else []
        for request in requests:
            request.reject_reason = refusal or request.reject_reason
            try:
                self._submit(session, request)
            except CommandFailed:
                request.reject_reason = Reason(Code.INTERNAL_ERROR, "the request changed nothing")
                self._submit(session, request)
        return len(requests)

    def _submit(self, session: SessionState, request: OrderRequest) -> None:
        if isinstance(request, ReplaceOrder):
            engine = self._sequencer.engine
            order = engine.find_order(session.name, request.orig_cl_ord_id, request.order_id)
            if order is not None:
                session.dialect.complete_replace(request, order)
        self._sequencer.submit(request)

    def _passes_gateway(self, session: SessionState, request: OrderRequest) -> bool:
        """For a dialect whose venues check a cancel or a replace before they call it pending."""
        engine = self._sequencer.engine
        if isinstance(request, NewOrder) or request.reject_reason is not None:
            return False
        order = engine.find_order(session.name, request.orig_cl_ord_id, request.order_id)
        if order is None or order.cl_ord_id != request.orig_cl_ord_id:
            return False
        if session.held is not None and session.held.is_cancelling(order.order_id):
            request.reject_reason = Reason(Code.CANCEL_PENDING, "a cancel of the order is pending")
            return False
        is_new_id = not order.account.has_used(request.cl_ord_id)
        return (
            is_new_id
            and check_same(order, request.series, request.root, request.call, request.buy) is None
        )

    def _to_change(
        self, session: SessionState, request: CancelOrder | ReplaceOrder
    ) -> Order | None:
        """The open order that it is for, which may be behind held replaces, or be held itself."""
        engine, held = self._sequencer.engine, session.held
        order = engine.find_order(session.name, request.orig_cl_ord_id, request.order_id)
        if order is None and held is not None:
            first_id = held.first_id(request.orig_cl_ord_id)
            order = engine.find_order(session.name, first_id)
            if order is None:
                order = held.as_order(first_id, session.participant, engine.market.books)
        return order if order is not None and order.leaves else None

    def _acknowledge(
        self, session: SessionState, request: OrderRequest, order: Order | None
    ) -> None:
        sequencer, now_us = self._sequencer, self._sequencer.clock.now_us
        self._pending_count += 1
        exec_id = b"P%d.%d" % (sequencer.engine.market.last_exec_id, self._pending_count)
        if sequencer.journal.folder.durable:
            exec_id += b".%x" % sequencer.started_ms  # a restart loses the count
        if isinstance(request, NewOrder):
            session.dialect.send_pending(session.sender, request, exec_id, now_us)
        elif order is not None:
            report = Report(now_us, 0, Execution.STATUS, order)
            report.cl_ord_id, report.orig_cl_ord_id = request.cl_ord_id, order.cl_ord_id
            report.pending = pending_of(request)
            session.dialect.send_pending(session.sender, report, exec_id, now_us)


def _should_hold(session: SessionState, request: OrderRequest, may_pend: bool) -> bool:
    """One that names a held request waits behind it, or it would find no order."""
    held, faults = session.held, session.faults
    if held is not None and len(held.requests) >= MAX_HELD:
        return False
    if may_pend and faults is not None and faults.hold:
        faults.hold -= 1
        return True
    named = request.cl_ord_id if isinstance(request, NewOrder) else request.orig_cl_ord_id
    return held is not None and named in held.by_cl_ord_id


def _inject_reject(faults: Faults, request: OrderRequest) -> None:
    kind = "order"
    if not isinstance(request, NewOrder):
        kind = "cancel" if isinstance(request, CancelOrder) else "replace"
    if faults.reject and faults.reject_on == kind:
        faults.reject -= 1
        text = faults.reject_text or f"the venue was told to reject this {kind}"
        request.reject_reason = Reason(Code.INJECTED_FAULT, text, number=faults.reject_reason)
