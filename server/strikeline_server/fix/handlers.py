"""What each request does, and who may make it on which port.

A session's dialect says what a message is for, and only if its sender may ask that is it read.
"""

from collections.abc import Callable
from typing import Final, assert_never, final

from strikeline_engine.commands import (
    CancelOrder,
    CancelQuotes,
    Cross,
    MassCancel,
    NewOrder,
    Quotes,
    ReplaceOrder,
    Respond,
    SetAway,
)
from strikeline_engine.events import Refused
from strikeline_engine.orders.mass_endings import EVENTS_AT_ONCE
from strikeline_engine.reasons import Code, Reason, format_time
from strikeline_engine.terms import Role
from strikeline_protocol.core.message import Message
from strikeline_protocol.requests import (
    BadRequest,
    DefinitionQuery,
    MarketDataQuery,
    MassStatusQuery,
    OrderStatusQuery,
    QuoteStatusQuery,
    Request,
    SeriesListQuery,
    SeriesStatusQuery,
    Service,
    Unsubscribe,
    VenueStatusQuery,
    VenueStatusUnsubscribe,
    refused,
)
from strikeline_server.core.history import History
from strikeline_server.fix.gateway import Gateway
from strikeline_server.fix.held import OrderRequest
from strikeline_server.fix.intake import Intake
from strikeline_server.fix.queries import Queries
from strikeline_server.fix.sessions import SessionState
from strikeline_server.fix.statuses import Statuses
from strikeline_server.journal.contents import Origin

FAILED: Final = Reason(Code.INTERNAL_ERROR, "the message changed nothing")


@final
class Handlers:
    def __init__(
        self,
        gateway: Gateway,
        history: History,
        origin: Origin,
        list_missing: Callable[[list[Reason | None]], bool] | None = None,
    ) -> None:
        """`list_missing` lists the series that a request was refused for, and says if it did."""
        self._list_missing = list_missing
        self.intake = Intake(gateway.sequencer)
        self.origin = origin
        self._sequencer = gateway.sequencer
        self._feed = gateway.reporter.feed
        self._queries = Queries(gateway, history)
        self._statuses = Statuses(gateway.sequencer, history)

    def ordinary_order(self, session: SessionState, message: Message) -> OrderRequest | None:
        """Reads an order request, and gives it if it needs only submitting. Changes nothing."""
        dialect, participant = session.dialect, session.participant
        if (
            not _may_use(session, Service.ORDERS)
            or session.follows_market
            or _is_intercepted(session)
        ):
            return None
        if participant.strict and dialect.strict_rejection(message) is not None:
            return None
        request: Request | None
        try:
            request = dialect.read(message, participant, self._sequencer.clock.now_us)
        except Exception:
            request = None  # `handle` meets the same, and answers it
        if isinstance(request, NewOrder):
            if request.reject_reason is None:  # or its series may have to be listed
                return request
        elif isinstance(request, (CancelOrder, ReplaceOrder)) and not dialect.completes_changes:
            return request
        message.focus_top()
        return None

    def handle(self, session: SessionState, message: Message) -> None:
        """Raises Rejection, changing nothing, for bad FIX."""
        self._handle(session, message)
        if session.follows_market:
            # Left for the end of the batch, they could follow its next Heartbeat, or its Logout.
            self._feed.send_pending()

    def _handle(self, session: SessionState, message: Message) -> None:
        service = session.dialect.service_of(message)
        if service is None or not _may_use(session, service):
            _refuse_service(session, message, service)
            return
        now_us = self._sequencer.clock.now_us
        # These come first, since reading the request can move the focus.
        may_be_resent, first_sent_s = message.may_be_resent(), message.first_sent_s()
        request = session.dialect.read(message, session.participant, now_us)
        if first_sent_s >= 0:
            request = self._refuse_if_stale(request, first_sent_s)
        while self._list_missing is not None and _lists_for(session, request, self._list_missing):
            message.focus_top()
            request = session.dialect.read(message, session.participant, now_us)
        queries = self._queries
        if may_be_resent and self._statuses.answer_again(session, message, request):
            return
        if isinstance(request, NewOrder):
            self._order_request(session, request)
        elif isinstance(request, (CancelOrder, ReplaceOrder)):
            if session.dialect.completes_changes:
                self.intake.take(session, request)
            else:
                self._order_request(session, request)
        elif isinstance(request, Quotes):
            self._sequencer.submit(request)
        elif isinstance(request, OrderStatusQuery):
            self._statuses.order_status(session, message, request)
        elif isinstance(request, MassStatusQuery):
            self._statuses.mass_status(session, request)
        elif isinstance(request, QuoteStatusQuery):
            self._statuses.quote_status(session, request)
        elif isinstance(request, MarketDataQuery):
            queries.market_data(session, request)
        elif isinstance(request, SeriesStatusQuery):
            queries.series_status(session, message, request)
        elif isinstance(request, Unsubscribe):
            queries.unsubscribe(session, message, request)
        elif isinstance(request, SeriesListQuery):
            queries.series_list(session, request)
        elif isinstance(request, DefinitionQuery):
            queries.definition(session, request)
        elif isinstance(request, VenueStatusQuery):
            queries.venue_status(session, request)
        elif isinstance(request, VenueStatusUnsubscribe):
            session.venue_status_request = b""
        elif isinstance(request, BadRequest):
            session.refuse(message, request.reason)
        elif type(request) is SetAway:
            self._set_away(session, message, request)
        elif type(request) is Cross:
            request.origin = f"FIX {session.link.peer if session.link else ''}"
            self._sequencer.submit(request)
        elif type(request) is MassCancel:
            session.awaits_reports = len(self._sequencer.submit(request)) >= EVENTS_AT_ONCE
        elif type(request) is Respond or type(request) is CancelQuotes:
            self._sequencer.submit(request)
        else:
            assert_never(request)

    def _order_request(self, session: SessionState, request: OrderRequest) -> None:
        if _is_intercepted(session):
            self.intake.take(session, request)
        else:
            self._sequencer.submit(request)

    def _refuse_if_stale(self, request: Request, first_sent_s: int) -> Request:
        """A client that kept its numbers over a reset sends its whole old session again."""
        if first_sent_s >= self.origin.began_s:
            return request
        began = format_time(self.origin.began_s * 1_000_000)
        text = f"it was first sent before this market began, at {began}"
        return refused(request, Reason(Code.STALE, text))

    def _set_away(self, session: SessionState, message: Message, command: SetAway) -> None:
        for event in self._sequencer.submit(command):
            if type(event) is Refused:
                session.refuse(message, event.reason)


def _is_intercepted(session: SessionState) -> bool:
    """Whether a tester has asked for something to happen to its orders on their way."""
    return (
        session.faults is not None
        or session.held is not None
        or session.participant.pending_reports
    )


def _may_use(session: SessionState, service: Service) -> bool:
    role = session.role
    if service is Service.ORDERS:
        return not session.feed and (role is Role.ORDER_ENTRY or role is Role.MARKET_MAKER)
    if service is Service.QUOTES:
        return not session.feed and role is Role.MARKET_MAKER
    if service is Service.AWAY_QUOTES:
        return not session.feed and role is Role.AWAY_MARKET
    if service is Service.MARKET_DATA or service is Service.REFERENCE_DATA:
        return True
    assert_never(service)


def _refuse_service(session: SessionState, message: Message, service: Service | None) -> None:
    name = message.type_name()
    if service is None:
        text = f"the venue does not take {name}"
    elif session.feed:
        text = f"{name} belongs on the FIX port"
    else:
        text = f"the role {session.role.value} may not send {name}"
        session.refuse(message, Reason(Code.NOT_AUTHORIZED, text))
        return
    session.dialect.refuse_type(session.protocol, message, Reason(Code.UNSUPPORTED, text))


def _lists_for(
    session: SessionState, request: Request, list_missing: Callable[[list[Reason | None]], bool]
) -> bool:
    refusals = _refusals_of(request)
    if not any(refusals):
        return False
    # A listing is journaled at once. After a kill just then, the request must be asked for again.
    session.protocol.next_in -= 1
    try:
        return list_missing(refusals)
    finally:
        session.protocol.next_in += 1
        session.sender.mark_pending()


def _refusals_of(request: Request) -> list[Reason | None]:
    """Only an order or a quote lists a series."""
    if isinstance(request, Quotes):
        return (
            [entry.reject_reason for entry in request.entries] if not request.reject_reason else []
        )
    return [request.reject_reason] if isinstance(request, (NewOrder, Cross)) else []
