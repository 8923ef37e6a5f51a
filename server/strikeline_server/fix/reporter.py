"""Tells each event to those it concerns: its owner, drop copies, the class's makers, the feed."""

from typing import assert_never, final

from strikeline_engine.events import (
    CancelRejected,
    CrossRecorded,
    Event,
    ExposureEnded,
    ExposureStarted,
    MassCancelled,
    OrderRejected,
    QuotesAnswered,
    QuotesCancelled,
    QuoteSideRemoved,
    QuotesPurged,
    Refused,
    Report,
    ResponseAnswered,
    ResponseExpired,
    RiskTripped,
    StatusChanged,
    Trade,
)
from strikeline_engine.market import Market
from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.reference.series import Listing
from strikeline_engine.terms import TradeKind
from strikeline_protocol.fix44.instruments import Instruments
from strikeline_protocol.fix44.market_data import MarketData
from strikeline_protocol.fix44.quote_reports import QuoteEvent, QuoteReports
from strikeline_protocol.fix44.reference import session_status, session_status_body
from strikeline_protocol.fix44.reports import Reports, drop_copy
from strikeline_server.fix.feed import Feed
from strikeline_server.fix.sessions import Members
from strikeline_server.logs import log, refusals


@final
class Reporter:
    def __init__(self, listing: Listing, id_prefix: str, members: Members) -> None:
        self.instruments = Instruments(listing)
        self.reports = Reports(self.instruments, id_prefix)
        self.market_data = MarketData(self.instruments, id_prefix)
        self.feed = Feed(listing, self.market_data)
        self.refusals: dict[str, int] = {}  # by code
        self._quote_reports = QuoteReports(self.instruments, id_prefix)
        self._members = members
        self._session_status = 0

    def report(self, market: Market, events: list[Event]) -> None:
        status_changed = False
        for event in events:
            if isinstance(event, Report):
                self._execution(event)
            elif isinstance(event, Trade):
                if event.kind is not TradeKind.ROUTED:
                    self.feed.publish_trade(event)
            elif not isinstance(event, QuotesAnswered) and isinstance(event, StatusChanged):
                self.feed.publish_status(event)
                status_changed = True
            else:
                self._rarer(market, event)
        self.feed.publish_books(market.changed)
        if status_changed:
            self._publish_session_status(market)

    def note_session_status(self, market: Market) -> int:
        self._session_status = session_status(market.books)
        return self._session_status

    def _execution(self, report: Report) -> None:
        owner = report.order.account.comp_id
        member = self._members.trading.get(owner)
        if member is not None:
            body = self.reports.execution(report)
            member.sender.send(b"8", body)
            if self._members.drop_copies:
                self._copy(owner, body)
        elif self._members.drop_copies:
            self._copy(owner, self.reports.execution(report))

    def _copy(self, owner: str, body: bytes) -> None:
        for member in self._members.drop_copies:
            member.sender.send(b"8", drop_copy(body, owner))

    def _rarer(self, market: Market, event: Event) -> None:
        if isinstance(event, QuotesAnswered):
            self._tell_maker(event.owner, event)
            reason = event.reason or (event.refused[0].reason if event.refused else None)
            self._refused("quote", event.owner, event.quote_id, reason)
        elif isinstance(event, OrderRejected):
            owner, body = event.request.owner, self.reports.rejection(event)
            self._send(owner, b"8", body)
            self._copy(owner, body)
            self._refused("order", owner, event.request.cl_ord_id, event.reason)
        elif isinstance(event, CancelRejected):
            self._send(event.owner, b"9", self.reports.cancel_rejection(event))
            what = "replace" if event.replace else "cancel"
            self._refused(what, event.owner, event.cl_ord_id, event.reason)
        elif isinstance(event, MassCancelled):
            self._send(event.request.owner, b"r", self.reports.mass_cancel(event))
            self._refused("mass cancel", event.request.owner, event.request.cl_ord_id, event.reason)
        elif isinstance(event, ResponseAnswered):
            self._tell_maker(event.request.owner, event)
            self._refused("response", event.request.owner, event.request.quote_id, event.reason)
        elif isinstance(event, QuotesCancelled):
            request = event.request
            self._tell_maker(request.owner, event)
            reason = event.reason or (request.unknown[0].reject_reason if request.unknown else None)
            self._refused("quote cancel", request.owner, request.quote_id, reason)
        elif isinstance(event, (QuoteSideRemoved, QuotesPurged, ResponseExpired)):
            # A maker whose connection has ended knows the rule; telling it would leave a gap.
            if event.reason.code is not Code.DISCONNECTED:
                self._tell_maker(event.owner, event)
        elif isinstance(event, RiskTripped):
            self._tell_maker(event.owner, event)
            log.info("risk monitor tripped", participant=event.owner, reason=event.reason.text())
        elif isinstance(event, ExposureStarted):
            self._announce(market, event)
        elif not isinstance(
            event, (CrossRecorded, ExposureEnded, Refused, Report, Trade, StatusChanged)
        ):
            assert_never(event)

    def _announce(self, market: Market, event: ExposureStarted) -> None:
        body, root = self.market_data.exposure(event), event.series.option_class.root
        for member in self._members.trading.values():
            account = market.accounts.get(member.name)
            if member.link is None or account is None or not account.may_quote(root):
                continue
            # Any guest may quote, but only one that has is taken for a maker.
            if member.listed or root in account.makers:
                member.sender.send(b"R", body)
        self.feed.publish_exposure(event, body)

    def _publish_session_status(self, market: Market) -> None:
        asked = [member for member in self._members.all if member.session_status_request]
        before = self._session_status
        if asked and self.note_session_status(market) != before:
            for member in asked:
                body = session_status_body(member.session_status_request, self._session_status)
                member.sender.send(b"h", body + b"325=Y\x01")

    def _tell_maker(self, owner: str, event: QuoteEvent) -> None:
        message = self._quote_reports.encode(event) if owner in self._members.trading else None
        if message is not None:
            self._send(owner, message[0], message[1])

    def _send(self, owner: str, msg_type: bytes, body: bytes) -> None:
        member = self._members.trading.get(owner)
        if member is not None:
            member.sender.send(msg_type, body)

    def _refused(self, what: str, owner: str, request_id: bytes, reason: Reason | None) -> None:
        if reason is not None:
            code = reason.code.value
            self.refusals[code] = self.refusals.get(code, 0) + 1
            refusals.log(
                f"{what} refused", participant=owner, id=readable(request_id), reason=reason.text()
            )
