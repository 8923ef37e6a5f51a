"""The requests that a tester has had the venue hold back from the market."""

from typing import Final, final

from strikeline_engine.book.book import Book
from strikeline_engine.book.order import Order
from strikeline_engine.commands import CancelOrder, NewOrder, ReplaceOrder
from strikeline_engine.events import Report
from strikeline_engine.legs import ComplexTerms
from strikeline_engine.orders.accounts import Account
from strikeline_engine.prices import MAX_PRICE
from strikeline_engine.reasons import Reason
from strikeline_engine.reference.rulebook import Participant
from strikeline_engine.reference.strategies import Strategy, check_legs, is_flipped
from strikeline_engine.stored.unsaved import Unsaved
from strikeline_engine.terms import Execution, Interest, Pending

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

    def refuse_orders(self, reason: Reason) -> None:
        """Each new order that is held now will be rejected when it is released."""
        for request in self.requests:
            if isinstance(request, NewOrder):
                request.reject_reason = request.reject_reason or reason

    def first_id(self, cl_ord_id: bytes) -> bytes:
        """The ClOrdID at the start of a chain of held changes."""
        for request in reversed(self.requests):
            if request.cl_ord_id == cl_ord_id and not isinstance(request, NewOrder):
                cl_ord_id = request.orig_cl_ord_id
        return cl_ord_id

    def as_order(self, cl_ord_id: bytes, owner: Participant, books: list[Book]) -> Order | None:
        """A held order as a report would show it, with no OrderID. The market knows none of it."""
        asked = self.by_cl_ord_id.get(cl_ord_id)
        if not isinstance(asked, NewOrder) or asked.quantity <= 0:
            return None
        legs, price = asked.legs, asked.price or 0
        series = legs[0].series if legs and check_legs(legs) is None else asked.series
        if series is None or not (-MAX_PRICE if legs else 0) <= price <= MAX_PRICE:
            return None
        account, capacity = Account(owner, Unsaved()), asked.capacity or owner.capacity
        order = Order(Interest.ORDER, account, books[series.index], asked.buy, capacity)
        order.cl_ord_id, order.labels = cl_ord_id, asked.labels
        order.time_in_force, order.instructions = asked.time_in_force, asked.instructions
        order.quantity = order.leaves = asked.quantity
        order.awaits_election = asked.instructions.stop_price != 0
        if legs:
            order.complex = ComplexTerms(
                strategy_id=Strategy(legs).strategy_id,
                legs=legs,
                flipped=is_flipped(legs),
                limit=asked.price,
                notionals=(0,) * len(legs),
            )
        else:
            order.price = price
        return order

    def mark(self, report: Report) -> None:
        """An order that fills is still pending, but not one that is cancelled or expires."""
        if report.leaves or report.execution is Execution.FILL:
            report.pending = self._pending.get(report.order_id)


def pending_of(request: OrderRequest) -> Pending:
    if isinstance(request, NewOrder):
        return Pending.NEW
    return Pending.CANCEL if isinstance(request, CancelOrder) else Pending.REPLACE
