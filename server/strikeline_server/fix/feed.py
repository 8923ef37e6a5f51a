"""The FIX feed: who is subscribed to what, and the updates that keep their books right.

Subscribers who want the same view of the same series or class, in the same dialect, share a
channel, so each update is encoded once. Every command's changes go out, in order; those of one
batch share a message.

A large class's snapshots take many turns, while trading goes on. So a new subscription starts on
channels of its own, which watch each series from its snapshot and hold the updates. After the last
snapshot it gets those, and moves to the shared channels.
"""

from __future__ import annotations

from typing import Final, final

from librt.strings import BytesWriter

from strikeline_engine.book.book import Book
from strikeline_engine.events import ExposureStarted, StatusChanged, Trade
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.series import Listing, Series
from strikeline_protocol.core.wire import byte_sum
from strikeline_protocol.dialect import Dialect, LevelChange
from strikeline_protocol.requests import View
from strikeline_server.fix.sessions import SessionState

MAX_ENTRIES: Final = 500  # in one message
# A session may watch each series four times over, and at least this many in all.
MIN_WATCHED: Final = 10_000
MAX_VIEWS: Final = 16  # of one series or class, by one session
STATUS_ONLY: Final = View(depth=1, national=False, bids=False, offers=False, trades=False)


@final
class Subscription:
    def __init__(self, session: SessionState, request_id: bytes, view: View) -> None:
        self.session = session
        self.status_only = view == STATUS_ONLY
        self.request_id = request_id
        self.label = session.dialect.feed_label(request_id)
        self.channels: list[Channel] = []


@final
class Channel:
    def __init__(self, target: Series | str, view: View, dialect: Dialect) -> None:
        self.target = target
        self.dialect = dialect
        self.view = view
        self.subscriptions: list[Subscription] = []
        self.out = BytesWriter()
        self.entries = 0
        self.is_pending = False
        self.held: list[bytes] | None = []  # None once it is shared
        self.is_closed = False  # its watches are then cleared away as they are met

    def send(self) -> None:
        if self.entries:
            body = self.dialect.update_body(self.entries, self.out.getvalue())
            total = byte_sum(body, 0, len(body))
            for subscription in self.subscriptions:
                self.dialect.send_update(
                    subscription.session.sender, subscription.label, body, total
                )
            if self.held is not None:
                self.held.append(body)
            self.out.truncate(0)
            self.entries = 0


@final
class Watch:
    """One side of one series on one channel, and what its subscribers were last shown."""

    def __init__(self, channel: Channel, book: Book, buy: bool) -> None:
        view = channel.view
        self.channel = channel
        self.series = book.series
        self.buy = buy
        self.wanted = view.bids if buy else view.offers
        self.depth = view.depth
        self.national = view.national
        shown = book.ladder(buy).shown(view.depth, view.national) if view.depth else []
        self.price, self.size = shown[0] if shown else (0, 0)
        self.shown: dict[int, int] | None = dict(shown) if view.depth > 1 else None


@final
class Feed:
    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._channels: dict[tuple[Series | str, View, Dialect], Channel] = {}
        self._watches: list[list[Watch] | None] = [None] * len(listing.series)
        # By request id, and whether it is only for statuses: the two kinds have their own ids.
        self._subscriptions: dict[SessionState, dict[tuple[bytes, bool], Subscription]] = {}
        self._watched: dict[SessionState, int] = {}
        self._views: dict[tuple[SessionState, Series | str], int] = {}
        self._pending: list[Channel] = []

    def series_of(self, target: Series | str) -> list[Series]:
        return self._listing.chains[target] if isinstance(target, str) else [target]

    def count(self, session: SessionState) -> int:
        return len(self._subscriptions.get(session, {}))

    def is_subscribed(self, session: SessionState, request_id: bytes, status_only: bool) -> bool:
        return (request_id, status_only) in self._subscriptions.get(session, {})

    def subscribe(
        self, session: SessionState, request_id: bytes, view: View, targets: list[Series | str]
    ) -> Subscription | Reason:
        """Next, `watch` each series of each of its channels, and then `start` it."""
        limit = max(MIN_WATCHED, 4 * len(self._listing.series))
        watched = self._watched.get(session, 0) + sum([len(self.series_of(t)) for t in targets])
        if watched > limit:
            text = f"a session's subscriptions may cover {limit} series"
            return Reason(Code.LIMIT_EXCEEDED, text)
        if any(self._views.get((session, target), 0) >= MAX_VIEWS for target in targets):
            text = f"a session may have {MAX_VIEWS} subscriptions to one series or class"
            return Reason(Code.LIMIT_EXCEEDED, text)
        self._watched[session] = watched
        subscription = Subscription(session, request_id, view)
        self._subscriptions.setdefault(session, {})[request_id, subscription.status_only] = (
            subscription
        )
        for target in targets:
            self._views[session, target] = self._views.get((session, target), 0) + 1
            subscription.channels.append(Channel(target, view, session.dialect))
        return subscription

    def watch(self, channel: Channel, book: Book) -> None:
        """The caller sends the book's snapshot before the next command."""
        sides = [Watch(channel, book, True), Watch(channel, book, False)]
        self._watches[book.series.index] = self._open_watches(book.series) + sides

    def start(self, subscription: Subscription) -> None:
        self.send_pending()
        for at, own in enumerate(subscription.channels):
            for body in own.held or []:
                total = byte_sum(body, 0, len(body))
                own.dialect.send_update(
                    subscription.session.sender, subscription.label, body, total
                )
            own.held = None
            shared = self._channels.setdefault((own.target, own.view, own.dialect), own)
            own.is_closed = shared is not own
            shared.subscriptions.append(subscription)
            subscription.channels[at] = shared

    def unsubscribe(self, session: SessionState, request_id: bytes, status_only: bool) -> None:
        self.send_pending()
        self._end(self._subscriptions[session].pop((request_id, status_only)))

    def drop(self, session: SessionState) -> None:
        for subscription in self._subscriptions.pop(session, {}).values():
            self._end(subscription)
        self._watched.pop(session, None)

    def publish_books(self, books: list[Book]) -> None:
        for book in books:
            watches = self._watches[book.series.index]
            if watches is None:
                continue
            for watch in watches:
                if watch.channel.is_closed:
                    self._watches[book.series.index] = self._open_watches(book.series) or None
                elif not watch.wanted:
                    continue
                elif watch.depth == 1:
                    self._publish_top(watch, book)
                elif watch.shown is not None:
                    self._publish_depth(watch, book, watch.shown)
                else:
                    self._publish_touched(watch, book)
            for watch in watches:
                if watch.channel.entries >= MAX_ENTRIES:
                    watch.channel.send()

    def publish_trade(self, trade: Trade) -> None:
        watches = self._watches[trade.series.index]
        if watches is not None:
            for watch in watches:
                channel = watch.channel
                if watch.buy and channel.view.trades and not channel.is_closed:
                    channel.dialect.write_trade(self._entry(channel), trade)

    def publish_exposure(self, event: ExposureStarted) -> None:
        told = {each.session: None for each in self._audience(event.series) if not each.status_only}
        for session in told:
            session.dialect.send_notice(session.sender, event)

    def publish_status(self, event: StatusChanged) -> None:
        # One message for each status request, and one for all of a session's market data requests.
        told = {
            (each.session, each.request_id if each.status_only else b""): None
            for each in self._audience(event.series)
        }
        for session, request_id in told:
            session.dialect.send_series_status(session.sender, request_id, event, unsolicited=True)

    def send_pending(self) -> None:
        if self._pending:
            for channel in self._pending:
                channel.is_pending = False
                channel.send()
            self._pending.clear()

    def _audience(self, series: Series) -> list[Subscription]:
        """Also sends the updates so far, which come before whatever the audience is to be told."""
        watches = self._watches[series.index]
        if watches is None:
            return []
        self.send_pending()
        return [each for watch in watches if watch.buy for each in watch.channel.subscriptions]

    def _open_watches(self, series: Series) -> list[Watch]:
        return [each for each in self._watches[series.index] or [] if not each.channel.is_closed]

    def _end(self, subscription: Subscription) -> None:
        session = subscription.session
        for channel in subscription.channels:
            self._watched[session] -= len(self.series_of(channel.target))
            self._views[session, channel.target] -= 1
            if not self._views[session, channel.target]:
                del self._views[session, channel.target]
            if channel.held is None:
                channel.subscriptions.remove(subscription)
                if not channel.subscriptions:
                    del self._channels[channel.target, channel.view, channel.dialect]
            channel.held = None
            channel.is_closed = not channel.subscriptions

    def _publish_top(self, watch: Watch, book: Book) -> None:
        ladder = book.ladder(watch.buy)
        if watch.national:
            price, size = ladder.national_price(), ladder.national_size()
        else:
            best = ladder.best()
            price, size = (0, 0) if best is None else (best.price, best.size)
        if price != watch.price:
            if watch.price:
                self._write(watch, LevelChange.DELETE, watch.price, 0)
            if price:
                self._write(watch, LevelChange.NEW, price, size)
        elif size != watch.size:
            self._write(watch, LevelChange.CHANGE, price, size)
        watch.price = price
        watch.size = size

    def _publish_depth(self, watch: Watch, book: Book, shown: dict[int, int]) -> None:
        levels = watch.shown = dict(book.ladder(watch.buy).shown(watch.depth, False))
        for price in shown:
            if price not in levels:
                self._write(watch, LevelChange.DELETE, price, 0)
        for price, size in levels.items():
            if size != shown.get(price):
                self._write(
                    watch, LevelChange.CHANGE if price in shown else LevelChange.NEW, price, size
                )

    def _publish_touched(self, watch: Watch, book: Book) -> None:
        for level in book.touched:
            if level.buy == watch.buy and level.size != level.size_before:
                change = LevelChange.CHANGE if level.size_before else LevelChange.NEW
                self._write(
                    watch, change if level.size else LevelChange.DELETE, level.price, level.size
                )

    def _write(self, watch: Watch, change: LevelChange, price: int, size: int) -> None:
        channel = watch.channel
        channel.dialect.write_level(
            self._entry(channel), change, watch.series, buy=watch.buy, price=price, size=size
        )

    def _entry(self, channel: Channel) -> BytesWriter:
        """Makes room for one more entry. Only a very large change is cut inside a series."""
        if channel.entries >= 2 * MAX_ENTRIES:
            channel.send()
        if not channel.is_pending:
            channel.is_pending = True
            self._pending.append(channel)
        channel.entries += 1
        return channel.out
