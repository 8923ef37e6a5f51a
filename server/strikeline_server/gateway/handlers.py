"""What each application message does, and which roles may send it."""

from typing import Final, final

from strikeline_engine.commands import NewOrder
from strikeline_engine.events import Refused, Report
from strikeline_engine.order_entry import open_orders
from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.series import Series
from strikeline_engine.terms import Execution, Role, SeriesStatus
from strikeline_protocol import reference
from strikeline_protocol.dictionary import MESSAGE_NAMES
from strikeline_protocol.market_data import FeedRefusal, read_request
from strikeline_protocol.message import Message
from strikeline_protocol.requests import Requests
from strikeline_protocol.wire import field
from strikeline_server.gateway.feed import STATUS_ONLY
from strikeline_server.gateway.members import Member
from strikeline_server.logs import refusals
from strikeline_server.venue import Venue

_ORDER_TYPES: Final = frozenset([b"D", b"F", b"G", b"H", b"AF", b"q", b"s"])
_QUOTE_TYPES: Final = frozenset([b"S", b"i", b"Z"])
_TRADING_TYPES: Final[dict[Role, frozenset[bytes]]] = {
    Role.ORDER_ENTRY: _ORDER_TYPES,
    Role.MARKET_MAKER: _ORDER_TYPES | _QUOTE_TYPES,
    Role.AWAY_MARKET: frozenset([b"W"]),
    Role.DROP_COPY: frozenset(),
    Role.MARKET_DATA: frozenset(),
}
# BusinessRejectReason(380)
_OTHER: Final = 0
_UNKNOWN_ID: Final = 1
_UNKNOWN_SECURITY: Final = 2
_UNSUPPORTED_TYPE: Final = 3
_NOT_AUTHORIZED: Final = 6


@final
class Handlers:
    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        self._reporter = venue.reporter
        self._instruments = venue.reporter.instruments
        self._requests = Requests(self._instruments, venue.id_prefix)

    def handle(self, member: Member, message: Message) -> None:
        """Raises Rejection, having changed nothing, for a message that breaks FIX."""
        kind = message.msg_type
        if not member.feed and kind in _TRADING_TYPES[member.role]:
            self._trade(member, message, kind)
        elif kind == b"V" and member.feed:
            self._market_data(member, message)
        elif kind == b"x":
            self._security_list(member, message)
        elif kind == b"e":
            self._security_status(member, message)
        elif kind == b"g":
            self._session_status(member, message)
        else:
            self._refuse_type(member, message, kind)

    def _trade(self, member: Member, message: Message, kind: bytes) -> None:
        venue, requests, name = self._venue, self._requests, member.name
        if kind == b"D":
            self._new_order(member, message, requests.new_order(message, name))
        elif kind == b"F":
            venue.submit(requests.cancel(message, name))
        elif kind == b"i":
            venue.submit(requests.mass_quote(message, name))
        elif kind == b"S":
            venue.submit(requests.quote(message, name))
        elif kind == b"G":
            venue.submit(requests.replace(message, name))
        elif kind == b"Z":
            venue.submit(requests.cancel_quotes(message, name))
        elif kind == b"q":
            venue.submit(requests.mass_cancel(message, name))
        elif kind == b"s":
            origin = f"FIX {member.link.peer if member.link else ''}"
            venue.submit(requests.cross(message, name, origin))
        elif kind == b"H":
            self._order_status(member, message)
        elif kind == b"AF":
            self._mass_status(member, message)
        else:
            self._away_quotes(member, message)

    def _new_order(self, member: Member, message: Message, order: NewOrder) -> None:
        # PossResend(97) asks whether it came before; if so, its state is the answer.
        if message.flag(97) and self._venue.engine.find_order(member.name, order.cl_ord_id):
            self._order_status(member, message)
            return
        faults = member.faults
        if faults is not None and faults.reject:
            faults.reject -= 1
            order.fault = Reason(Code.INJECTED_FAULT, "the venue was told to reject this order")
        self._venue.submit(order)

    def _order_status(self, member: Member, message: Message) -> None:
        cl_ord_id, reports = message.identifier(11), self._reporter.reports
        order = self._venue.engine.find_order(member.name, cl_ord_id)
        if order is None:
            named = self._instruments.read(message)
            body = reports.no_order(
                cl_ord_id, self._instruments.echoed(named.series, named.echo),
                bytes([message.choice(54, b"12")]),
                Reason(Code.UNKNOWN_ORDER, f"you have no order {readable(cl_ord_id)}"),
            )  # fmt: skip
        else:
            body = reports.execution(Report(self._venue.clock.now, 0, Execution.STATUS, order))
        member.sender.send(b"8", body + field(790, message.identifier(790)))

    def _mass_status(self, member: Member, message: Message) -> None:
        label, reports = field(584, message.identifier(584)), self._reporter.reports
        scope = self._requests.scope(message, member.name, message.choice(585, b"12345678"))
        if scope.fault is not None:
            self._refuse(member, message, scope.fault)
            return
        account = self._venue.engine.market.accounts.get(member.name)
        orders = open_orders(account, scope) if account else []
        label += field(911, len(orders))
        if not orders:
            none = Reason(Code.UNKNOWN_ORDER, "no open order matches the request")
            member.sender.send(b"8", reports.no_order(b"", b"", b"", none) + label + b"912=Y\x01")
        for order in orders:
            body = reports.execution(Report(self._venue.clock.now, 0, Execution.STATUS, order))
            last = b"912=Y\x01" if order is orders[-1] else b"912=N\x01"
            member.sender.send(b"8", body + label + last)

    def _away_quotes(self, member: Member, message: Message) -> None:
        command = self._requests.away_quotes(message, member.name)
        if isinstance(command, Reason):
            self._refuse(member, message, command)
            return
        for event in self._venue.submit(command):
            if isinstance(event, Refused):
                self._refuse(member, message, event.reason)

    def _market_data(self, member: Member, message: Message) -> None:
        request_id, kind = message.identifier(262), message.choice(263, b"012")
        refusal = self._subscribe(member, message, request_id, kind)
        if refusal is not None:
            member.sender.send(b"Y", refusal.body(request_id))
            refusals.log("subscription refused", session=member.name, reason=refusal.reason.text())

    def _subscribe(
        self, member: Member, message: Message, request_id: bytes, kind: int
    ) -> FeedRefusal | None:
        feed, market = self._reporter.feed, self._venue.engine.market
        subscribed = feed.is_subscribed(member, request_id, False)
        if kind == ord("2"):
            if not subscribed:
                return FeedRefusal("", _no_subscription(request_id))
            feed.unsubscribe(member, request_id, False)
            return None
        if subscribed:
            return FeedRefusal("1", _duplicate_request(request_id))
        request = read_request(message, self._instruments)
        if isinstance(request, FeedRefusal):
            return request
        feed.send_pending()
        if kind == ord("1"):
            reason = feed.subscribe(market, member, request_id, request.view, request.targets)
            if reason is not None:
                return FeedRefusal("2", reason)
        books = [
            market.books[s.index] for target in request.targets for s in feed.series_of(target)
        ]
        label = field(262, request_id)
        for book in books:
            member.sender.send(
                b"W", label + self._reporter.market_data.snapshot(book, request.view)
            )
        for book in books:
            if book.status is not SeriesStatus.OPEN and kind == ord("1"):
                self._send_status(member, b"", book.series)
        return None

    def _security_list(self, member: Member, message: Message) -> None:
        bodies, reason = reference.security_lists(message, self._instruments)
        for body in bodies:
            member.sender.send(b"y", body)
        if reason is not None:
            refusals.log("security list refused", session=member.name, reason=reason.text())

    def _security_status(self, member: Member, message: Message) -> None:
        feed = self._reporter.feed
        request_id, kind = message.identifier(324), message.choice(263, b"012")
        subscribed = feed.is_subscribed(member, request_id, True)
        if kind == ord("2"):
            if subscribed:
                feed.unsubscribe(member, request_id, True)
            else:
                self._refuse(member, message, _no_subscription(request_id))
            return
        named = self._instruments.read(message)
        target: Series | str = named.series or named.root
        reason = _duplicate_request(request_id) if subscribed else None if target else named.fault
        if reason is None and kind == ord("1"):
            market = self._venue.engine.market
            reason = feed.subscribe(market, member, request_id, STATUS_ONLY, [target])
        if reason is not None:
            self._refuse(member, message, reason)
            return
        for series in feed.series_of(target):
            self._send_status(member, field(324, request_id), series)

    def _send_status(self, member: Member, label: bytes, series: Series) -> None:
        book, now = self._venue.engine.market.books[series.index], self._venue.clock.now
        body = self._reporter.market_data.status(now, series, book.status, book.imbalance)
        member.sender.send(b"f", label + body)

    def _session_status(self, member: Member, message: Message) -> None:
        request_id, kind = message.identifier(335), message.choice(263, b"012")
        if kind != ord("0"):
            member.session_status_request = request_id if kind == ord("1") else b""
        if kind != ord("2"):
            status = self._reporter.note_session_status(self._venue.engine.market)
            member.sender.send(b"h", reference.session_status_body(request_id, status))

    def _refuse_type(self, member: Member, message: Message, kind: bytes) -> None:
        name = f"{MESSAGE_NAMES[kind.decode()]}({kind.decode()})"
        trading = kind in _ORDER_TYPES or kind in _QUOTE_TYPES or kind == b"W"
        if trading and not member.feed:
            words = f"the role {member.role.value} may not send {name}"
            self._refuse(member, message, Reason(Code.NOT_AUTHORIZED, words))
            return
        words = f"the venue does not take {name}"
        if trading or kind == b"V":
            words = f"{name} belongs on the {'FIX' if trading else 'feed'} port"
        text = Reason(Code.UNSUPPORTED, words).text()
        member.session.reject_business(message, _UNSUPPORTED_TYPE, text)

    def _refuse(self, member: Member, message: Message, reason: Reason) -> None:
        codes = {
            Code.UNKNOWN_SERIES: _UNKNOWN_SECURITY,
            Code.CLASS_SERVED_ELSEWHERE: _UNKNOWN_SECURITY,
            Code.UNKNOWN_REQUEST: _UNKNOWN_ID,
            Code.NOT_AUTHORIZED: _NOT_AUTHORIZED,
        }
        member.session.reject_business(message, codes.get(reason.code, _OTHER), reason.text())


def _no_subscription(request_id: bytes) -> Reason:
    return Reason(Code.UNKNOWN_REQUEST, f"there is no subscription {readable(request_id)}")


def _duplicate_request(request_id: bytes) -> Reason:
    return Reason(Code.DUPLICATE_REQUEST, f"the subscription {readable(request_id)} is running")
