"""Tells a participant how its orders and quotes stand: when it asks, or sends a request again.

A long answer is a generator, left in `session.answer`, as in `queries`.
"""

from collections.abc import Iterator
from typing import Final, final

from strikeline_engine.book.book import Quote
from strikeline_engine.book.order import Order
from strikeline_engine.commands import (
    CancelOrder,
    Cross,
    MassCancel,
    NewOrder,
    Quotes,
    ReplaceOrder,
)
from strikeline_engine.events import Event, MassCancelled, Report
from strikeline_engine.orders.accounts import Account
from strikeline_engine.orders.changes import mass_cancel_reason, open_orders
from strikeline_engine.orders.validation import check_same
from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.terms import Execution
from strikeline_protocol.core.message import Message
from strikeline_protocol.requests import (
    MassStatusQuery,
    OrderStatusQuery,
    QuoteStatusQuery,
    Request,
)
from strikeline_server.core.history import History
from strikeline_server.core.sequencer import Sequencer
from strikeline_server.fix.sessions import SessionState

_STEP: Final = 200  # orders or quotes


@final
class Statuses:
    def __init__(self, sequencer: Sequencer, history: History) -> None:
        self._sequencer = sequencer
        self._history = history

    def order_status(
        self, session: SessionState, message: Message, query: OrderStatusQuery
    ) -> None:
        is_known = self._sequencer.engine.find_order(session.name, query.cl_ord_id) is not None
        if is_known or not self._answer_if_held(session, message, query.cl_ord_id):
            self._answer_status(session, message, query)

    def _answer_status(
        self, session: SessionState, message: Message, query: OrderStatusQuery
    ) -> None:
        order = self._sequencer.engine.find_order(session.name, query.cl_ord_id, query.order_id)
        claim = query.claim
        if order is None:
            named = readable(query.cl_ord_id) or "with that OrderID"
            unknown = Reason(Code.UNKNOWN_ORDER, f"you have no order {named}")
            session.dialect.send_order_status(session.sender, message, unknown)
        elif claim is not None and (
            untrue := claim.reject_reason
            or check_same(order, claim.series, claim.root, claim.call, claim.buy)
        ):
            # Not a report, which would have to say that a live order is rejected.
            session.refuse(message, untrue)
        else:
            session.dialect.send_order_status(
                session.sender, message, self._status_of(session, order)
            )

    def mass_status(self, session: SessionState, query: MassStatusQuery) -> None:
        account = self._account(session)
        orders = open_orders(account, query.scope) if account else []
        if orders:
            session.answer = self._order_statuses(session, query.request_id, orders)
        else:
            none = Reason(Code.UNKNOWN_ORDER, "no open order matches the request")
            session.dialect.send_mass_status(
                session.sender, query.request_id, none, total=0, last=True
            )

    def quote_status(self, session: SessionState, query: QuoteStatusQuery) -> None:
        account = self._account(session)
        quotes = [
            quote
            for root, maker in (account.makers if account else {}).items()
            if not query.roots or root in query.roots
            for quote in maker.quotes.values()
            if _matches(quote, query)
        ]
        session.answer = self._quote_statuses(session, query, sorted(quotes, key=_by_series))

    def answer_again(self, session: SessionState, message: Message, request: Request) -> bool:
        """For one that may have come before. If it did, how things stand is the answer."""
        if isinstance(request, (NewOrder, CancelOrder, ReplaceOrder)) and self._answer_if_held(
            session, message, request.cl_ord_id
        ):
            return True
        account = self._account(session)
        if account is None:
            return False
        if isinstance(request, MassCancel):
            return self._mass_cancel_again(session, request)
        if isinstance(request, Quotes):
            return self._quotes_again(session, request)
        ids: list[bytes] = []
        if isinstance(request, (NewOrder, CancelOrder, ReplaceOrder)):
            ids = [request.cl_ord_id]
        elif isinstance(request, Cross):
            ids = [side.cl_ord_id for side in request.sides]
        books, is_known = self._sequencer.engine.market.books, False
        message.focus_top()
        for cl_ord_id in ids:
            order = account.find(cl_ord_id, books)
            if order is None and isinstance(request, ReplaceOrder):
                order = account.find_by_refused_id(cl_ord_id, books)
            if order is not None:
                is_known = True
                session.dialect.send_order_status(
                    session.sender, message, self._status_of(session, order)
                )
        return is_known

    def _mass_cancel_again(self, session: SessionState, request: MassCancel) -> bool:
        """The engine keeps no mass cancel's ClOrdID, so it is known only among recent events."""
        events = self._history.events.items()
        for at in reversed(range(len(events))):
            first = events[at]
            if type(first) is MassCancelled and first.request == request:
                orders = _cancelled_by(request, events[at:])[: first.count]
                if not orders:
                    session.dialect.send_notice(session.sender, first)
                session.answer = self._order_statuses(session, b"", orders)
                return True
        return False

    def _quotes_again(self, session: SessionState, request: Quotes) -> bool:
        """To take a live quote again would give it back the size that it has traded."""
        books = self._sequencer.engine.market.books
        named = [entry.series for entry in request.entries if entry.series is not None]
        found = [books[series.index].quotes.get(session.name) for series in named]
        quotes = [each for each in found if each and each.bid.cl_ord_id == request.quote_id]
        if quotes:
            query = QuoteStatusQuery(b"", request.quote_id, b"")
            session.answer = self._quote_statuses(session, query, quotes)
        return bool(quotes)

    def _order_statuses(
        self, session: SessionState, request_id: bytes, orders: list[Order]
    ) -> Iterator[bool]:
        total = len(orders)
        for at in range(total):
            report, last = self._status_of(session, orders[at]), at == total - 1
            session.dialect.send_mass_status(session.sender, request_id, report, total, last)
            if at % _STEP == _STEP - 1:
                yield True

    def _quote_statuses(
        self, session: SessionState, query: QuoteStatusQuery, quotes: list[Quote]
    ) -> Iterator[bool]:
        clock = self._sequencer.clock
        if not quotes:
            session.dialect.send_quote_status(session.sender, query, None, clock.now_us)
        for at in range(len(quotes)):
            session.dialect.send_quote_status(session.sender, query, quotes[at], clock.now_us)
            if at % _STEP == _STEP - 1:
                yield True

    def _account(self, session: SessionState) -> Account | None:
        return self._sequencer.engine.market.accounts.get(session.name)

    def _status_of(self, session: SessionState, order: Order) -> Report:
        report = Report(self._sequencer.clock.now_us, 0, Execution.STATUS, order)
        if session.held is not None:
            session.held.mark(report)
        return report

    def _answer_if_held(self, session: SessionState, message: Message, cl_ord_id: bytes) -> bool:
        request = session.held.by_cl_ord_id.get(cl_ord_id) if session.held else None
        if isinstance(request, NewOrder):
            session.dialect.send_pending(session.sender, request, b"", self._sequencer.clock.now_us)
        elif request is not None:
            query = OrderStatusQuery(request.orig_cl_ord_id, request.order_id)
            self._answer_status(session, message, query)
        return request is not None


def _cancelled_by(request: MassCancel, events: list[Event]) -> list[Order]:
    """A large one's reports come in slices, with other people's between them."""
    reason = mass_cancel_reason(request)
    return [
        each.order
        for each in events
        if isinstance(each, Report)
        and each.reason == reason
        and each.order.account.comp_id == request.owner
    ]


def _matches(quote: Quote, query: QuoteStatusQuery) -> bool:
    bid = quote.bid
    return (
        bid.leaves + quote.ask.leaves > 0
        and query.series in (None, bid.book.series)
        and query.quote_id in (b"", bid.cl_ord_id)
        and query.account in (b"", bid.labels.account)
    )


def _by_series(quote: Quote) -> int:
    return quote.bid.book.series.index
