"""Tells each event to those it concerns: its owner, drop copies, the class's makers, the feed.

This decides who is told. Each session's dialect decides how.
"""

from typing import Final, assert_never, final

from strikeline_engine.book.book import Book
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
    RareEvent,
    Refused,
    Report,
    ResponseAnswered,
    ResponseExpired,
    RiskTripped,
    SeriesListed,
    StatusChanged,
    Trade,
    TradeAmended,
)
from strikeline_engine.market import Market
from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.reference.series import Listing
from strikeline_engine.terms import SeriesStatus, TradeKind
from strikeline_protocol.dialect import Notice
from strikeline_server.fix.feed import Feed
from strikeline_server.fix.sessions import Sessions, SessionState
from strikeline_server.logs import log, refusals


@final
class Reporter:
    def __init__(self, listing: Listing, sessions: Sessions) -> None:
        self.feed: Final = Feed(listing)
        self.refusals: dict[str, int] = {}  # by code
        self._sessions: Final = sessions
        self._venue_status: SeriesStatus | None = None
        self._put_off: list[Report] | None = None

    def put_off_executions(self) -> None:
        """Until `catch_up`, or another kind of message. Market data may not overtake them."""
        if not self.feed.traders:
            self._put_off = []

    def catch_up(self) -> None:
        reports, self._put_off = self._put_off, None
        owner, session = "", None
        for report in reports or []:
            if report.order.account.comp_id is not owner:
                owner = report.order.account.comp_id
                session = self._sessions.trading.get(owner)
            self._execution(report, session)

    def report(self, market: Market, events: list[Event]) -> None:
        status_changed = False
        for event in events:
            if isinstance(event, Report):
                if self._put_off is None:
                    self._execution(event, self._sessions.trading.get(event.order.account.comp_id))
                else:
                    self._put_off.append(event)
                if event.complex_fill is not None:
                    self.feed.publish_complex_fill(event)
            elif isinstance(event, Trade):
                if event.kind is not TradeKind.ROUTED:
                    self.feed.publish_trade(event)
            elif isinstance(event, QuotesAnswered):
                self._tell(event.owner, event)
                reason = event.reason or (event.refused[0].reason if event.refused else None)
                self._refused("quote", event.owner, event.quote_id, reason)
            else:
                self.catch_up()
                self._report_rare(market, event)
                status_changed = status_changed or type(event) is StatusChanged
        if market.changed_underlyings:
            self.feed.publish_underlyings(market)
        self.feed.publish_books(market.changed)
        if market.strategies.changed:
            self.feed.publish_strategies(market.strategies)
        if status_changed:
            self._publish_venue_status(market)

    def note_listing(self) -> None:
        self.feed.note_listing()
        self._sessions.dialects.note_listing()

    def note_venue_status(self, market: Market) -> SeriesStatus:
        status = self._venue_status = _venue_status(market.books)
        return status

    def _execution(self, report: Report, session: SessionState | None) -> None:
        """`session` is its owner's."""
        if session is not None:
            if session.host is not None and report.order_id < session.first_order_id:
                session = session.host
            if session.held is not None:
                session.held.mark(report)
            session.dialect.send_report(session.sender, report)
        if self._sessions.drop_copies:
            self._copy(report.order.account.comp_id, report)

    def _copy(self, owner: str, event: Report | OrderRejected) -> None:
        for session in self._sessions.drop_copies:
            session.dialect.send_drop_copy(session.sender, owner, event)

    def _report_rare(self, market: Market, event: RareEvent) -> None:
        if type(event) is StatusChanged:
            self.feed.publish_status(event)
        elif type(event) is OrderRejected:
            owner = event.request.owner
            self._tell(owner, event)
            self._copy(owner, event)
            self._refused("order", owner, event.request.cl_ord_id, event.reason)
        elif type(event) is CancelRejected:
            self._tell(event.owner, event)
            what = "replace" if event.replace else "cancel"
            self._refused(what, event.owner, event.cl_ord_id, event.reason)
        elif type(event) is MassCancelled:
            self._tell(event.request.owner, event)
            self._refused("mass cancel", event.request.owner, event.request.cl_ord_id, event.reason)
        elif type(event) is ResponseAnswered:
            self._tell(event.request.owner, event)
            self._refused("response", event.request.owner, event.request.quote_id, event.reason)
        elif type(event) is QuotesCancelled:
            request = event.request
            self._tell(request.owner, event)
            reason = event.reason or (request.unknown[0].reject_reason if request.unknown else None)
            self._refused("quote cancel", request.owner, request.quote_id, reason)
        elif (
            type(event) is QuoteSideRemoved
            or type(event) is QuotesPurged
            or type(event) is ResponseExpired
        ):
            # A maker whose connection has ended knows the rule; telling it would leave a gap.
            if event.reason.code is not Code.DISCONNECTED:
                self._tell(event.owner, event)
        elif type(event) is RiskTripped:
            self._tell(event.owner, event)
            log.info("risk monitor tripped", participant=event.owner, reason=event.reason.text())
        elif type(event) is ExposureStarted:
            self._announce(market, event)
        elif type(event) is TradeAmended:
            if event.kind is not TradeKind.ROUTED:
                self.feed.publish_amendment(event)
        elif type(event) is SeriesListed:
            self.note_listing()
            self.feed.publish_listed([market.books[s.index] for s in event.series], event.time_us)
        elif (
            type(event) is not CrossRecorded
            and type(event) is not ExposureEnded
            and type(event) is not Refused
        ):
            assert_never(event)

    def _announce(self, market: Market, event: ExposureStarted) -> None:
        root = event.series.option_class.root
        told: set[SessionState] = set()
        for session in self._sessions.trading.values():
            account = market.accounts.get(session.name)
            if session.link is None or account is None or not account.may_quote(root):
                continue
            # Any guest may quote, but only one that has is taken for a maker.
            if session.listed or root in account.makers:
                if session.follows_market:
                    self.feed.send_pending()
                session.dialect.send_notice(session.sender, event)
                told.add(session)
        self.feed.publish_exposure(event, told)

    def _publish_venue_status(self, market: Market) -> None:
        asked = [session for session in self._sessions.all if session.venue_status_request]
        if not asked:
            return
        before = self._venue_status
        status = self.note_venue_status(market)
        if status is not before:
            for session in asked:
                request_id = session.venue_status_request
                session.dialect.send_venue_status(
                    session.sender, request_id, status, unsolicited=True
                )

    def _tell(self, owner: str, event: Notice) -> None:
        session = self._sessions.trading.get(owner)
        if session is not None:
            session.dialect.send_notice(session.sender, event)

    def _refused(self, what: str, owner: str, request_id: bytes, reason: Reason | None) -> None:
        if reason is not None:
            code = reason.code.value
            self.refusals[code] = self.refusals.get(code, 0) + 1
            refusals.log(
                f"{what} refused", participant=owner, id=readable(request_id), reason=reason.text()
            )


def _venue_status(books: list[Book]) -> SeriesStatus:
    """The furthest on that any series is: open, halted, pre-open or closed."""
    found = SeriesStatus.CLOSED
    for book in books:
        if book.status is SeriesStatus.OPEN or book.is_opening():
            return SeriesStatus.OPEN
        if book.status is SeriesStatus.HALTED:
            found = SeriesStatus.HALTED
        elif book.status is SeriesStatus.PREOPEN and found is SeriesStatus.CLOSED:
            found = SeriesStatus.PREOPEN
    return found
