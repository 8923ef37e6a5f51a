"""The FIX feed: who is subscribed to what, and the updates that keep their books right.

Subscribers who want the same view of the same target, in the same dialect, share a
channel, so each update is encoded once. Every command's changes go out, in order; those of one
batch share a message.

A large class's snapshots take many turns, while trading goes on. So a new subscription starts on
channels of its own, which watch each series from its snapshot and hold the updates. After the last
snapshot it gets those, and moves to the shared channels.
"""

from typing import final

from strikeline_engine.book.book import Book
from strikeline_engine.book.strategies import Strategies
from strikeline_engine.events import ExposureStarted, Report, StatusChanged, Trade, TradeAmended
from strikeline_engine.market import Market
from strikeline_engine.reasons import Reason
from strikeline_engine.reference.series import Listing, Series
from strikeline_engine.terms import SeriesStatus
from strikeline_protocol.dialect import Dialect, StrategyPicture
from strikeline_protocol.requests import NamedStrategy, Target, Underlying, View, takes_in
from strikeline_server.fix.channels import MAX_ENTRIES, Channel, Subscription
from strikeline_server.fix.coverage import Coverage
from strikeline_server.fix.sessions import SessionState
from strikeline_server.fix.strategy_watch import StrategyWatch, strategy_trade
from strikeline_server.fix.watches import UnderlyingWatch, Watch


@final
class Feed:
    def __init__(self, listing: Listing) -> None:
        self.traders: set[SessionState] = set()  # those that follow the market on the FIX port
        self._listing = listing
        self._channels: dict[tuple[Target, View, Dialect], Channel] = {}
        self._watches: list[list[Watch] | None] = [None] * len(listing.series)
        self._underlying_watches: dict[str, list[UnderlyingWatch]] = {}
        self._strategy_watches: dict[str, list[StrategyWatch]] = {}  # by strategy id
        # By request id, and whether it is only for statuses: the two kinds have their own ids.
        self._subscriptions: dict[SessionState, dict[tuple[bytes, bool], Subscription]] = {}
        self._coverage: dict[SessionState, Coverage] = {}
        self._pending: list[Channel] = []

    def note_listing(self) -> None:
        self._watches += [None] * (len(self._listing.series) - len(self._watches))

    def count(self, session: SessionState) -> int:
        return len(self._subscriptions.get(session, {}))

    def is_subscribed(self, session: SessionState, request_id: bytes, status_only: bool) -> bool:
        return (request_id, status_only) in self._subscriptions.get(session, {})

    def subscribe(
        self, subscription: Subscription, view: View, targets: list[Target]
    ) -> Reason | None:
        """Next, `watch` all that each of its channels covers, and then `start` it."""
        session = subscription.session
        coverage = self._coverage.setdefault(session, Coverage(self._listing))
        reason = coverage.refusal(targets)
        if reason is not None:
            return reason
        key = (subscription.request_id, subscription.status_only)
        self._subscriptions.setdefault(session, {})[key] = subscription
        self._set_following(session, session.follows_market or not subscription.status_only)
        for target in targets:
            coverage.count(target, 1)
            subscription.channels.append(Channel(target, view, session.dialect, self._pending))
        return None

    def watch(self, channel: Channel, book: Book, snapshot: bytes) -> None:
        """The caller sends the snapshot before the next command."""
        watch = Watch(channel, book, snapshot)
        self._watches[book.series.index] = [*self._open_watches(book.series), watch]

    def watch_underlying(
        self, channel: Channel, underlying: Underlying, bid: int, ask: int
    ) -> None:
        watch = UnderlyingWatch(channel, underlying, bid, ask)
        self._open_underlying_watches(underlying.root).append(watch)

    def watch_strategy(self, channel: Channel, strategy_id: str, shown: StrategyPicture) -> None:
        watch = StrategyWatch(channel, strategy_id, shown)
        self._strategy_watches.setdefault(strategy_id, []).append(watch)

    def start(self, subscription: Subscription) -> None:
        self.send_pending()
        for at, own in enumerate(subscription.channels):
            own.release(subscription)
            shared = self._channels.setdefault((own.target, own.view, own.dialect), own)
            if shared is not own:
                self._close(own)
            shared.subscriptions.append(subscription)
            subscription.channels[at] = shared

    def unsubscribe(self, session: SessionState, request_id: bytes, status_only: bool) -> None:
        self.send_pending()
        running = self._subscriptions[session]
        ended = running.pop((request_id, status_only))
        for channel in ended.channels:
            self._coverage[session].count(channel.target, -1)
        self._end(ended)
        self._set_following(session, any(not each.status_only for each in running.values()))

    def drop(self, session: SessionState) -> None:
        for subscription in self._subscriptions.pop(session, {}).values():
            self._end(subscription)
        self._coverage.pop(session, None)
        self._set_following(session, False)

    def publish_books(self, books: list[Book]) -> None:
        for book in books:
            watches = self._watches[book.series.index]
            if watches is None:
                continue
            for watch in watches:
                if watch.channel.is_closed:
                    self._watches[book.series.index] = self._open_watches(book.series) or None
                    continue
                watch.publish(book)
                if watch.channel.entries >= MAX_ENTRIES:
                    watch.channel.send_entries()

    def publish_underlyings(self, market: Market) -> None:
        for root in market.changed_underlyings:
            bid, ask = market.underlyings.get(root, (0, 0))
            for watch in self._open_underlying_watches(root):
                watch.publish(bid, ask)

    def publish_strategies(self, strategies: Strategies) -> None:
        for book in strategies.changed:
            strategy_id = book.strategy.strategy_id
            for watch in self._strategy_watches.get(strategy_id, []):
                watch.publish(strategies.books.get(strategy_id))

    def publish_complex_fill(self, report: Report) -> None:
        trade = strategy_trade(report) if self._strategy_watches else None
        if trade is not None:
            for watch in self._strategy_watches.get(trade.strategy_id, []):
                watch.publish_trade(trade)

    def publish_trade(self, trade: Trade) -> None:
        watches = self._watches[trade.series.index]
        if watches is not None:
            for watch in watches:
                if not watch.channel.is_closed:
                    watch.publish_trade(trade)

    def publish_amendment(self, event: TradeAmended) -> None:
        for watch in self._open_watches(event.series):
            watch.publish_amendment(event)

    def publish_listed(self, books: list[Book], now_us: int) -> None:
        """New series join the subscriptions to their class, each with a snapshot."""
        self.send_pending()
        audiences: dict[Channel, list[Subscription]] = {}
        for running in self._subscriptions.values():
            for subscription in running.values():
                for channel in subscription.channels:
                    audiences.setdefault(channel, []).append(subscription)
        for channel, audience in audiences.items():
            for book in [each for each in books if takes_in(channel.target, each.series)]:
                body = channel.dialect.snapshot_body(book, channel.view)
                self.watch(channel, book, body)
                for subscription in audience:
                    _introduce(subscription, book, body, now_us)

    def publish_exposure(self, event: ExposureStarted, told: set[SessionState]) -> None:
        """`told` are the sessions that have had it already, as makers."""
        for each in self._audience(event.series):
            session = each.session
            if not each.status_only and session not in told:
                told.add(session)
                start = session.sender.untaken_bytes()
                session.dialect.send_notice(session.sender, event)
                session.sender.never_resend(start)

    def publish_status(self, event: StatusChanged) -> None:
        # One message for each status request, and one for all of a session's market data requests.
        told = {
            (each.session, each.request_id if each.status_only else b""): None
            for each in self._audience(event.series)
        }
        for session, request_id in told:
            send_status(session, request_id, event, unsolicited=True)

    def send_pending(self) -> None:
        if self._pending:
            for channel in self._pending:
                channel.is_pending = False
                channel.send_entries()
            self._pending.clear()

    def _audience(self, series: Series) -> list[Subscription]:
        """Also sends the updates so far, which come before whatever the audience is to be told."""
        watches = self._watches[series.index]
        if watches is None:
            return []
        self.send_pending()
        return [each for watch in watches for each in watch.channel.subscriptions]

    def _open_watches(self, series: Series) -> list[Watch]:
        return [each for each in self._watches[series.index] or [] if not each.channel.is_closed]

    def _open_underlying_watches(self, root: str) -> list[UnderlyingWatch]:
        known = self._underlying_watches.get(root, [])
        watches = self._underlying_watches[root] = [w for w in known if not w.channel.is_closed]
        return watches

    def _set_following(self, session: SessionState, follows: bool) -> None:
        session.follows_market = follows
        if follows and not session.feed:
            self.traders.add(session)
        else:
            self.traders.discard(session)

    def _end(self, subscription: Subscription) -> None:
        for channel in subscription.channels:
            if channel.held is None:
                channel.subscriptions.remove(subscription)
                if not channel.subscriptions:
                    del self._channels[channel.target, channel.view, channel.dialect]
            channel.held = None
            if not channel.subscriptions:
                self._close(channel)

    def _close(self, channel: Channel) -> None:
        channel.is_closed = True
        if isinstance(channel.target, NamedStrategy):
            strategy_id = channel.target.strategy_id
            watches = self._strategy_watches.pop(strategy_id, [])
            others = [each for each in watches if each.channel is not channel]
            if others:
                self._strategy_watches[strategy_id] = others


def send_status(
    session: SessionState, request_id: bytes, status: StatusChanged, *, unsolicited: bool
) -> None:
    """With no `request_id` it is a part of market data, which is never resent."""
    start = session.sender.untaken_bytes()
    session.dialect.send_series_status(session.sender, request_id, status, unsolicited)
    if not request_id:
        session.sender.never_resend(start)


def status_now(book: Book, now_us: int) -> StatusChanged:
    return StatusChanged(
        time_us=now_us, series=book.series, status=book.status, imbalance=book.imbalance
    )


def _introduce(subscription: Subscription, book: Book, snapshot: bytes, now_us: int) -> None:
    session, status = subscription.session, status_now(book, now_us)
    if subscription.status_only:
        send_status(session, subscription.request_id, status, unsolicited=True)
        return
    subscription.send_snapshot(snapshot)
    if book.status is not SeriesStatus.OPEN:
        send_status(session, b"", status, unsolicited=True)
