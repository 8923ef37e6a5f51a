"""The answers to requests that only ask for reference data or market data.

An answer that can be long is a generator, left in `session.answer`. The connection takes it a step
at a time, between other sessions' turns, so it cannot look at the message that asked.
"""

from collections.abc import Iterator
from typing import Final, final

from strikeline_engine.book.book import Book
from strikeline_engine.events import StatusChanged
from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import SeriesStatus
from strikeline_protocol.core.errors import Rejection
from strikeline_protocol.core.message import Message
from strikeline_protocol.requests import (
    FeedRefusal,
    MarketDataQuery,
    Selection,
    SeriesListQuery,
    SeriesStatusQuery,
    Unsubscribe,
    VenueStatusQuery,
)
from strikeline_server.fix.feed import STATUS_ONLY, Subscription
from strikeline_server.fix.gateway import Gateway
from strikeline_server.fix.sessions import SessionState
from strikeline_server.logs import refusals

_STEP: Final = 200  # series


@final
class Queries:
    def __init__(self, gateway: Gateway) -> None:
        self._sequencer = gateway.sequencer
        self._reporter = gateway.reporter
        self._feed = gateway.reporter.feed

    def market_data(self, session: SessionState, query: MarketDataQuery) -> None:
        request_id, selection = query.request_id, query.selection
        if self._feed.is_subscribed(session, request_id, status_only=False):
            selection = FeedRefusal(_duplicate_request(request_id))
        if isinstance(selection, Rejection):
            raise selection
        if isinstance(selection, FeedRefusal):
            _refuse_market_data(session, request_id, selection)
            return
        result: Subscription | Reason | None = None
        if query.subscribe:
            result = self._feed.subscribe(session, request_id, selection.view, selection.targets)
        if isinstance(result, Reason):
            _refuse_market_data(session, request_id, FeedRefusal(result))
        else:
            session.answer = self._snapshots(session, request_id, selection, result)

    def series_status(
        self, session: SessionState, message: Message, query: SeriesStatusQuery
    ) -> None:
        request_id, target = query.request_id, query.target
        if self._feed.is_subscribed(session, request_id, status_only=True):
            target = _duplicate_request(request_id)
        if isinstance(target, Reason):
            session.refuse(message, target)
            return
        result: Subscription | Reason | None = None
        if query.subscribe:
            result = self._feed.subscribe(session, request_id, STATUS_ONLY, [target])
        if isinstance(result, Reason):
            session.refuse(message, result)
        else:
            session.answer = self._series_statuses(session, request_id, target, result)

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

    def venue_status(self, session: SessionState, query: VenueStatusQuery) -> None:
        if query.subscribe:
            session.venue_status_request = query.request_id
        status = self._reporter.note_venue_status(self._sequencer.engine.market)
        session.dialect.send_venue_status(
            session.sender, query.request_id, status, unsolicited=False
        )

    def _snapshots(
        self,
        session: SessionState,
        request_id: bytes,
        selection: Selection,
        subscription: Subscription | None,
    ) -> Iterator[bool]:
        feed, label, done = self._feed, session.dialect.feed_label(request_id), 0
        feed.send_pending()
        for at in range(len(selection.targets)):
            for series in feed.series_of(selection.targets[at]):
                book = self._book(series)
                if subscription is not None:
                    feed.watch(subscription.channels[at], book)
                session.dialect.send_snapshot(session.sender, label, book, selection.view)
                done += 1
                if not done % _STEP:
                    yield True
        if subscription is None:
            return
        feed.start(subscription)
        for target in selection.targets:
            for series in feed.series_of(target):
                if self._book(series).status is not SeriesStatus.OPEN:
                    self._send_status(session, b"", series)
                done += 1
                if not done % _STEP:
                    yield True

    def _series_statuses(
        self,
        session: SessionState,
        request_id: bytes,
        target: Series | str,
        subscription: Subscription | None,
    ) -> Iterator[bool]:
        listed = self._feed.series_of(target)
        # Subscribed first, so that no change can fall between a status and the subscription.
        if subscription is not None:
            for at in range(len(listed)):
                self._feed.watch(subscription.channels[0], self._book(listed[at]))
                if at % _STEP == _STEP - 1:
                    yield True
            self._feed.start(subscription)
        for at in range(len(listed)):
            self._send_status(session, request_id, listed[at])
            if at % _STEP == _STEP - 1:
                yield True

    def _book(self, series: Series) -> Book:
        return self._sequencer.engine.market.books[series.index]

    def _send_status(self, session: SessionState, request_id: bytes, series: Series) -> None:
        book, now_us = self._book(series), self._sequencer.clock.now_us
        status = StatusChanged(
            time_us=now_us, series=series, status=book.status, imbalance=book.imbalance
        )
        session.dialect.send_series_status(session.sender, request_id, status, unsolicited=False)


def _refuse_market_data(session: SessionState, request_id: bytes, refusal: FeedRefusal) -> None:
    session.dialect.refuse_market_data(session.sender, request_id, refusal)
    refusals.log("subscription refused", session=session.name, reason=refusal.reason.text())


def _duplicate_request(request_id: bytes) -> Reason:
    return Reason(Code.DUPLICATE_REQUEST, f"the subscription {readable(request_id)} is running")
