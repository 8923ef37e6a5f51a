"""The requests that a tester has had the venue hold back from the market."""

from typing import Final, final

from strikeline_engine.commands import CancelOrder, NewOrder, ReplaceOrder
from strikeline_engine.events import Report
from strikeline_engine.terms import Execution, Pending

MAX_HELD: Final = 10_000  # by one session
OrderRequest = NewOrder | CancelOrder | ReplaceOrder


@final
class Held:
    def __init__(self) -> None:
        self.requests: list[OrderRequest] = []
        self.by_cl_ord_id: dict[bytes, OrderRequest] = {}
        self._pending: dict[int, Pending] = {}  # by OrderID

    def add(self, request: OrderRequest, order_id: int) -> None:
        self.requests.append(request)
        self.by_cl_ord_id.setdefault(request.cl_ord_id, request)
        if order_id and self._pending.get(order_id) is not Pending.CANCEL:
            self._pending[order_id] = pending_of(request)

    def is_cancelling(self, order_id: int) -> bool:
        return self._pending.get(order_id) is Pending.CANCEL

    def mark(self, report: Report) -> None:
        """An order that fills is still pending, but not one that is cancelled or expires."""
        if report.leaves or report.execution is Execution.FILL:
            report.pending = self._pending.get(report.order_id)


def pending_of(request: OrderRequest) -> Pending:
    if isinstance(request, NewOrder):
        return Pending.NEW
    return Pending.CANCEL if isinstance(request, CancelOrder) else Pending.REPLACE
