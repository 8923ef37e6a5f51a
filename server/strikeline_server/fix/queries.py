"""The messages that only ask: order status, reference data and market data.

An answer that can be long is a generator, left in `member.answer`. The connection takes it a step
at a time, between other sessions' turns, so each must have read all it needs of the message first.
"""

from collections.abc import Iterator
from typing import Final, final

from strikeline_engine.book.order import Order
from strikeline_engine.events import Report
from strikeline_engine.orders.entry import open_orders
from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import Execution, SeriesStatus
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.wire import field
from strikeline_protocol.fix44 import reference
from strikeline_protocol.fix44.market_data import FeedRefusal, FeedRequest, read_request
from strikeline_protocol.fix44.requests import Requests
from strikeline_server.fix.feed import STATUS_ONLY, Subscription
from strikeline_server.fix.gateway import Gateway
from strikeline_server.fix.sessions import Member
from strikeline_server.logs import refusals

_STEP: Final = 200  # series or orders
_BUSINESS_REJECT_REASON: Final = {
    Code.UNKNOWN_REQUEST: 1,
    Code.UNKNOWN_SERIES: 2,
    Code.CLASS_SERVED_ELSEWHERE: 2,
    Code.NOT_AUTHORIZED: 6,
}


def refuse(member: Member, message: Message, reason: Reason) -> None:
    code = _BUSINESS_REJECT_REASON.get(reason.code, 0)
    member.session.reject_business(message, code, reason.text())


@final
class Queries:
    def __init__(self, gateway: Gateway, requests: Requests) -> None:
        self._gateway = gateway
        self._requests = requests
        self._reporter = gateway.reporter
        self._instruments = gateway.reporter.instruments
        self._feed = gateway.reporter.feed

    def order_status(self, member: Member, message: Message) -> None:
        cl_ord_id = message.identifier(11)
        order = self._gateway.sequencer.engine.find_order(member.name, cl_ord_id)
        if order is None:
            named = self._instruments.read(message)
            body = self._reporter.reports.no_order(
                cl_ord_id,
                self._instruments.echoed(named.series, named.labels),
                bytes([message.choice(54, b"12")]),
                Reason(Code.UNKNOWN_ORDER, f"you have no order {readable(cl_ord_id)}"),
            )
        else:
            body = self._status_of(order)
        member.sender.send(b"8", body + field(790, message.identifier(790)))

    def mass_status(self, member: Member, message: Message) -> None:
        label = field(584, message.identifier(584))
        scope = self._requests.scope(message, member.name, message.choice(585, b"12345678"))
        if scope.reject_reason is not None:
            refuse(member, message, scope.reject_reason)
            return
        account = self._gateway.sequencer.engine.market.accounts.get(member.name)
        orders = open_orders(account, scope) if account else []
        label += field(911, len(orders))
        if orders:
            member.answer = self._order_statuses(member, orders, label)
        else:
            none = Reason(Code.UNKNOWN_ORDER, "no open order matches the request")
            body = self._reporter.reports.no_order(b"", b"", b"", none)
            member.sender.send(b"8", body + label + b"912=Y\x01")

    def market_data(self, member: Member, message: Message) -> None:
        request_id, kind = message.identifier(262), message.choice(263, b"012")
        refusal = self._subscribe(member, message, request_id, kind)
        if refusal is not None:
            member.sender.send(b"Y", refusal.body(request_id))
            refusals.log("subscription refused", session=member.name, reason=refusal.reason.text())

    def security_list(self, member: Member, message: Message) -> None:
        bodies, reason = reference.security_lists(message, self._instruments)
        member.answer = self._security_lists(member, bodies)
        if reason is not None:
            refusals.log("security list refused", session=member.name, reason=reason.text())

    def security_status(self, member: Member, message: Message) -> None:
        request_id, kind = message.identifier(324), message.choice(263, b"012")
        subscribed = self._feed.is_subscribed(member, request_id, True)
        if kind == ord("2"):
            if subscribed:
                self._feed.unsubscribe(member, request_id, True)
            else:
                refuse(member, message, _no_subscription(request_id))
            return
        named = self._instruments.read(message)
        target: Series | str = named.series or named.root
        result: Subscription | Reason | None = None if target else named.fault
        if subscribed:
            result = _duplicate_request(request_id)
        elif target and kind == ord("1"):
            result = self._feed.subscribe(member, request_id, STATUS_ONLY, [target])
        if isinstance(result, Reason):
            refuse(member, message, result)
        else:
            member.answer = self._series_statuses(member, field(324, request_id), target, result)

    def session_status(self, member: Member, message: Message) -> None:
        request_id, kind = message.identifier(335), message.choice(263, b"012")
        if kind != ord("0"):
            member.session_status_request = request_id if kind == ord("1") else b""
        if kind != ord("2"):
            status = self._reporter.note_session_status(self._gateway.sequencer.engine.market)
            member.sender.send(b"h", reference.session_status_body(request_id, status))

    def _subscribe(
        self, member: Member, message: Message, request_id: bytes, kind: int
    ) -> FeedRefusal | None:
        subscribed = self._feed.is_subscribed(member, request_id, False)
        if kind == ord("2"):
            if not subscribed:
                return FeedRefusal("", _no_subscription(request_id))
            self._feed.unsubscribe(member, request_id, False)
            return None
        if subscribed:
            return FeedRefusal("1", _duplicate_request(request_id))
        request = read_request(message, self._instruments)
        if isinstance(request, FeedRefusal):
            return request
        result: Subscription | Reason | None = None
        if kind == ord("1"):
            result = self._feed.subscribe(member, request_id, request.view, request.targets)
        if isinstance(result, Reason):
            return FeedRefusal("2", result)
        member.answer = self._snapshots(member, field(262, request_id), request, result)
        return None

    def _snapshots(
        self, member: Member, label: bytes, request: FeedRequest, subscription: Subscription | None
    ) -> Iterator[bool]:
        feed, done = self._feed, 0
        feed.send_pending()
        for at in range(len(request.targets)):
            for series in feed.series_of(request.targets[at]):
                book = self._gateway.sequencer.engine.market.books[series.index]
                if subscription is not None:
                    feed.watch(subscription.channels[at], book)
                snapshot = self._reporter.market_data.snapshot(book, request.view)
                member.sender.send(b"W", label + snapshot)
                done += 1
                if not done % _STEP:
                    yield True
        if subscription is None:
            return
        feed.start(subscription)
        for target in request.targets:
            for series in feed.series_of(target):
                if (
                    self._gateway.sequencer.engine.market.books[series.index].status
                    is not SeriesStatus.OPEN
                ):
                    self._send_status(member, b"", series)
                done += 1
                if not done % _STEP:
                    yield True

    def _series_statuses(
        self, member: Member, label: bytes, target: Series | str, subscription: Subscription | None
    ) -> Iterator[bool]:
        listed = self._feed.series_of(target)
        # Subscribed first, so that no change can fall between a status and the subscription.
        if subscription is not None:
            for at in range(len(listed)):
                book = self._gateway.sequencer.engine.market.books[listed[at].index]
                self._feed.watch(subscription.channels[0], book)
                if at % _STEP == _STEP - 1:
                    yield True
            self._feed.start(subscription)
        for at in range(len(listed)):
            self._send_status(member, label, listed[at])
            if at % _STEP == _STEP - 1:
                yield True

    def _order_statuses(self, member: Member, orders: list[Order], label: bytes) -> Iterator[bool]:
        for at in range(len(orders)):
            last = b"912=Y\x01" if at == len(orders) - 1 else b"912=N\x01"
            member.sender.send(b"8", self._status_of(orders[at]) + label + last)
            if at % _STEP == _STEP - 1:
                yield True

    def _security_lists(self, member: Member, bodies: Iterator[bytes]) -> Iterator[bool]:
        for body in bodies:
            member.sender.send(b"y", body)
            yield True

    def _status_of(self, order: Order) -> bytes:
        report = Report(self._gateway.sequencer.clock.now_us, 0, Execution.STATUS, order)
        return self._reporter.reports.execution(report)

    def _send_status(self, member: Member, label: bytes, series: Series) -> None:
        book, now = (
            self._gateway.sequencer.engine.market.books[series.index],
            self._gateway.sequencer.clock.now_us,
        )
        body = self._reporter.market_data.status(now, series, book.status, book.imbalance)
        member.sender.send(b"f", label + body)


def _no_subscription(request_id: bytes) -> Reason:
    return Reason(Code.UNKNOWN_REQUEST, f"there is no subscription {readable(request_id)}")


def _duplicate_request(request_id: bytes) -> Reason:
    return Reason(Code.DUPLICATE_REQUEST, f"the subscription {readable(request_id)} is running")
