"""The answers to requests that only ask for reference data or market data.

An answer that can be long is a generator, left in `session.answer`. The connection takes it a step
at a time, between other sessions' turns, so it cannot look at the message that asked.
"""

from collections.abc import Iterator
from typing import Final, final

from strikeline_engine.book.book import Book
from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.reference.series import Series
from strikeline_engine.reference.strategies import Strategy
from strikeline_engine.terms import SeriesStatus
from strikeline_protocol.core.errors import Rejection
from strikeline_protocol.core.message import Message
from strikeline_protocol.requests import (
    DefinitionQuery,
    FeedRefusal,
    MarketDataQuery,
    NamedStrategy,
    Selection,
    SeriesListQuery,
    SeriesStatusQuery,
    Target,
    Underlying,
    Unsubscribe,
    VenueStatusQuery,
    series_of,
)
from strikeline_server.core.history import History
from strikeline_server.fix.channels import STATUS_ONLY, Subscription
from strikeline_server.fix.feed import send_status, status_now
from strikeline_server.fix.gateway import Gateway
from strikeline_server.fix.sessions import SessionState
from strikeline_server.fix.strategy_watch import picture_of
from strikeline_server.logs import refusals

_STEP: Final = 200  # series


@final
class Queries:
    def __init__(self, gateway: Gateway, history: History) -> None:
        self._history = history
        self._sequencer = gateway.sequencer
        self._listing = gateway.sequencer.rulebook.listing
        self._reporter = gateway.reporter
        self._feed = gateway.reporter.feed

    def market_data(self, session: SessionState, query: MarketDataQuery) -> None:
        request_id, selection = query.request_id, query.selection
        if self._feed.is_subscribed(session, request_id, status_only=False):
            selection = FeedRefusal(_duplicate_request(request_id))
        if isinstance(selection, Rejection):
            raise selection
        if isinstance(selection, Selection):
            selection = self._refuse_strategies(selection) or selection
        if isinstance(selection, FeedRefusal):
            _refuse_market_data(session, request_id, selection)
            return
        subscription, reason = Subscription(session, request_id, selection.view), None
        if query.subscribe:
            reason = self._feed.subscribe(subscription, selection.view, selection.targets)
        if reason is not None:
            _refuse_market_data(session, request_id, FeedRefusal(reason))
        else:
            covered = self._covered(selection.targets)
            session.answer = self._snapshots(subscription, selection, covered)

    def series_status(
        self, session: SessionState, message: Message, query: SeriesStatusQuery
    ) -> None:
        request_id, targets = query.request_id, query.targets
        if self._feed.is_subscribed(session, request_id, status_only=True):
            targets = _duplicate_request(request_id)
        if isinstance(targets, Reason):
            session.refuse(message, targets)
            return
        subscription, reason = Subscription(session, request_id, STATUS_ONLY), None
        if query.subscribe:
            reason = self._feed.subscribe(subscription, STATUS_ONLY, targets)
        if reason is not None:
            session.refuse(message, reason)
        else:
            session.answer = self._series_statuses(subscription, self._covered(targets))

    def unsubscribe(self, session: SessionState, message: Message, query: Unsubscribe) -> None:
        request_id = query.request_id
        if self._feed.is_subscribed(session, request_id, query.status_only):
            self._feed.unsubscribe(session, request_id, query.status_only)
            return
        reason = Reason(Code.UNKNOWN_REQUEST, f"there is no subscription {readable(request_id)}")
        if query.status_only:
            session.refuse(message, reason)
        else:
            _refuse_market_data(session, request_id, FeedRefusal(reason))

    def series_list(self, session: SessionState, query: SeriesListQuery) -> None:
        session.answer = session.dialect.send_series_list(session.sender, query)
        reason = query.reject_reason
        if reason is not None:
            refusals.log("security list refused", session=session.name, reason=reason.text())

    def definition(self, session: SessionState, query: DefinitionQuery) -> None:
        subject, known = query.subject, self._history.strategies
        found: Series | Strategy | Reason
        if isinstance(subject, tuple):
            found = Strategy(subject)
            known.note(found.strategy_id, subject)
        elif isinstance(subject, NamedStrategy):
            found = known.find(self._sequencer.engine.market, subject.strategy_id)
        else:
            found = subject
        session.dialect.send_definition(session.sender, query, found)
        if isinstance(found, Reason):
            refusals.log("definition refused", session=session.name, reason=found.text())

    def venue_status(self, session: SessionState, query: VenueStatusQuery) -> None:
        if query.subscribe:
            session.venue_status_request = query.request_id
        status = self._reporter.note_venue_status(self._sequencer.engine.market)
        session.dialect.send_venue_status(
            session.sender, query.request_id, status, unsolicited=False
        )

    def _refuse_strategies(self, selection: Selection) -> FeedRefusal | None:
        market = self._sequencer.engine.market
        for target in selection.targets:
            if isinstance(target, NamedStrategy):
                found = self._history.strategies.find(market, target.strategy_id)
                if isinstance(found, Reason):
                    return FeedRefusal(found)
                if selection.view.national:
                    return FeedRefusal(Reason(Code.UNSUPPORTED, "a strategy has no NBBO"))
        return None

    def _covered(self, targets: list[Target]) -> list[list[Series]]:
        """Copies, since the feed itself brings in a series that is listed from now on."""
        return [list(series_of(self._listing, each)) for each in targets]

    def _snapshots(
        self, subscription: Subscription, selection: Selection, covered: list[list[Series]]
    ) -> Iterator[bool]:
        feed, session, view, done = self._feed, subscription.session, selection.view, 0
        feed.send_pending()
        for at in range(len(selection.targets)):
            target = selection.targets[at]
            channel = subscription.channels[at] if subscription.channels else None
            if isinstance(target, Underlying):
                bid, ask = self._sequencer.engine.market.underlyings.get(target.root, (0, 0))
                if channel is not None:
                    feed.watch_underlying(channel, target, bid, ask)
                body = session.dialect.underlying_body(target.symbol, bid, ask, view)
                subscription.send_snapshot(body)
            elif isinstance(target, NamedStrategy):
                books = self._sequencer.engine.market.strategies.books
                shown = picture_of(books.get(target.strategy_id), view)
                if channel is not None:
                    feed.watch_strategy(channel, target.strategy_id, shown)
                subscription.send_snapshot(session.dialect.strategy_body(target.strategy_id, shown))
            for series in covered[at]:
                book = self._book(series)
                body = session.dialect.snapshot_body(book, view)
                if channel is not None:
                    feed.watch(channel, book, body)
                subscription.send_snapshot(body)
                done += 1
                if not done % _STEP:
                    yield True
        if not subscription.channels:
            return
        feed.start(subscription)
        for part in covered:
            for series in part:
                if self._book(series).status is not SeriesStatus.OPEN:
                    self._send_status(session, b"", series)
                done += 1
                if not done % _STEP:
                    yield True

    def _series_statuses(
        self, subscription: Subscription, covered: list[list[Series]]
    ) -> Iterator[bool]:
        done = 0
        # Subscribed first, so that no change can fall between a status and the subscription.
        for at, channel in enumerate(subscription.channels):
            for series in covered[at]:
                self._feed.watch(channel, self._book(series), b"")
                done += 1
                if not done % _STEP:
                    yield True
        self._feed.start(subscription)
        for part in covered:
            for series in part:
                self._send_status(subscription.session, subscription.request_id, series)
                done += 1
                if not done % _STEP:
                    yield True

    def _book(self, series: Series) -> Book:
        return self._sequencer.engine.market.books[series.index]

    def _send_status(self, session: SessionState, request_id: bytes, series: Series) -> None:
        status = status_now(self._book(series), self._sequencer.clock.now_us)
        send_status(session, request_id, status, unsolicited=False)


def _refuse_market_data(session: SessionState, request_id: bytes, refusal: FeedRefusal) -> None:
    session.dialect.refuse_market_data(session.sender, request_id, refusal)
    refusals.log("subscription refused", session=session.name, reason=refusal.reason.text())


def _duplicate_request(request_id: bytes) -> Reason:
    return Reason(Code.DUPLICATE_REQUEST, f"the subscription {readable(request_id)} is running")
