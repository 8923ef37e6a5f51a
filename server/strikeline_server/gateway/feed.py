"""The FIX feed: who is subscribed to what, and the updates that keep their books right.

Subscribers who want the same view of the same series or class share a channel, so each update is
encoded once. Every command's changes go out, in order; those of one batch share a message.
"""

from __future__ import annotations

from typing import Final, final

from librt.strings import BytesWriter

from strikeline_engine.book import Book
from strikeline_engine.events import ExposureStarted, StatusChanged, Trade
from strikeline_engine.market import Market
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.series import Listing, Series
from strikeline_protocol.market_data import CHANGE, DELETE, NEW, MarketData, View, levels
from strikeline_protocol.wire import byte_sum, field
from strikeline_server.gateway.members import Member

MAX_ENTRIES: Final = 500  # in one message
# A session may watch each series four times over, and at least this many in all.
MIN_WATCHED: Final = 10_000
STATUS_ONLY: Final = View(1, False, False, False, False)


@final
class Subscription:
    def __init__(self, member: Member, request_id: bytes, view: View) -> None:
        self.member = member
        self.status_only = view == STATUS_ONLY
        self.label = field(324 if self.status_only else 262, request_id)
        self.channels: list[Channel] = []


@final
class Channel:
    def __init__(self, target: Series | str, view: View) -> None:
        self.target = target
        self.view = view
        self.subscriptions: list[Subscription] = []
        self.out = BytesWriter()
        self.entries = 0
        self.is_pending = False

    def send(self) -> None:
        if self.entries:
            body = b"268=%d\x01" % self.entries + self.out.getvalue()
            total = byte_sum(body, 0, len(body))
            for subscription in self.subscriptions:
                subscription.member.sender.send_shared(b"X", subscription.label, body, total)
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
        shown = levels(book, buy, view.depth, view.national) if view.depth else []
        self.price, self.size = shown[0] if shown else (0, 0)
        self.shown: dict[int, int] | None = dict(shown) if view.depth > 1 else None


@final
class Feed:
    def __init__(self, listing: Listing, messages: MarketData) -> None:
        self._listing = listing
        self._messages = messages
        self._channels: dict[tuple[Series | str, View], Channel] = {}
        self._watches: list[list[Watch] | None] = [None] * len(listing.series)
        self._subscriptions: dict[Member, dict[bytes, Subscription]] = {}
        self._watched: dict[Member, int] = {}
        self._pending: list[Channel] = []

    def series_of(self, target: Series | str) -> list[Series]:
        return self._listing.chains[target] if isinstance(target, str) else [target]

    def count(self, member: Member) -> int:
        return len(self._subscriptions.get(member, {}))

    def is_subscribed(self, member: Member, request_id: bytes, status_only: bool) -> bool:
        return field(324 if status_only else 262, request_id) in self._subscriptions.get(member, {})

    def subscribe(
        self,
        market: Market,
        member: Member,
        request_id: bytes,
        view: View,
        targets: list[Series | str],
    ) -> Reason | None:
        """The caller sends the snapshots, before the next command."""
        limit = max(MIN_WATCHED, 4 * len(self._listing.series))
        watched = self._watched.get(member, 0) + sum([len(self.series_of(t)) for t in targets])
        if watched > limit:
            return Reason(
                Code.LIMIT_EXCEEDED, f"a session's subscriptions may cover {limit} series"
            )
        self._watched[member] = watched
        self.send_pending()
        subscription = Subscription(member, request_id, view)
        self._subscriptions.setdefault(member, {})[subscription.label] = subscription
        for target in targets:
            channel = self._channels.get((target, view)) or self._open(market, target, view)
            channel.subscriptions.append(subscription)
            subscription.channels.append(channel)
        return None

    def unsubscribe(self, member: Member, request_id: bytes, status_only: bool) -> None:
        self.send_pending()
        label = field(324 if status_only else 262, request_id)
        self._end(self._subscriptions[member].pop(label))

    def drop(self, member: Member) -> None:
        for subscription in self._subscriptions.pop(member, {}).values():
            self._end(subscription)
        self._watched.pop(member, None)

    def publish_books(self, books: list[Book]) -> None:
        for book in books:
            watches = self._watches[book.series.index]
            if watches is None:
                continue
            for watch in watches:
                if not watch.wanted:
                    continue
                if watch.depth == 1:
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
                if watch.buy and channel.view.trades:
                    self._messages.write_trade(self._entry(channel), trade)

    def publish_exposure(self, event: ExposureStarted, body: bytes) -> None:
        told = {each.member: None for each in self._audience(event.series) if not each.status_only}
        for member in told:
            member.sender.send(b"R", body)

    def publish_status(self, event: StatusChanged) -> None:
        # One message for each status request, and one for all of a member's market data requests.
        told = {
            (each.member, each.label if each.status_only else b""): None
            for each in self._audience(event.series)
        }
        for member, label in told:
            body = self._messages.status(event.time, event.series, event.status, event.imbalance)
            member.sender.send(b"f", label + b"325=Y\x01" + body)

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

    def _open(self, market: Market, target: Series | str, view: View) -> Channel:
        channel = self._channels[target, view] = Channel(target, view)
        for series in self.series_of(target):
            book = market.books[series.index]
            sides = [Watch(channel, book, True), Watch(channel, book, False)]
            self._watches[series.index] = (self._watches[series.index] or []) + sides
        return channel

    def _end(self, subscription: Subscription) -> None:
        for channel in subscription.channels:
            listed = self.series_of(channel.target)
            self._watched[subscription.member] -= len(listed)
            channel.subscriptions.remove(subscription)
            if not channel.subscriptions:
                del self._channels[channel.target, channel.view]
                for series in listed:
                    watches = self._watches[series.index] or []
                    others = [watch for watch in watches if watch.channel is not channel]
                    self._watches[series.index] = others or None

    def _publish_top(self, watch: Watch, book: Book) -> None:
        ladder = book.ladder(watch.buy)
        if watch.national:
            price, size = ladder.national_price(), ladder.national_size()
        else:
            best = ladder.best()
            price, size = (0, 0) if best is None else (best.price, best.size)
        if price != watch.price:
            if watch.price:
                self._write(watch, DELETE, watch.price, 0)
            if price:
                self._write(watch, NEW, price, size)
        elif size != watch.size:
            self._write(watch, CHANGE, price, size)
        watch.price = price
        watch.size = size

    def _publish_depth(self, watch: Watch, book: Book, shown: dict[int, int]) -> None:
        now = watch.shown = dict(levels(book, watch.buy, watch.depth, False))
        for price in shown:
            if price not in now:
                self._write(watch, DELETE, price, 0)
        for price, size in now.items():
            if size != shown.get(price):
                self._write(watch, CHANGE if price in shown else NEW, price, size)

    def _publish_touched(self, watch: Watch, book: Book) -> None:
        for level in book.touched:
            if level.buy == watch.buy and level.size != level.size_before:
                action = DELETE if not level.size else CHANGE if level.size_before else NEW
                self._write(watch, action, level.price, level.size)

    def _write(self, watch: Watch, action: int, price: int, size: int) -> None:
        out = self._entry(watch.channel)
        self._messages.write_level(out, action, watch.series, watch.buy, price, size)

    def _entry(self, channel: Channel) -> BytesWriter:
        """Makes room for one more entry. Only a very large change is cut inside a series."""
        if channel.entries >= 2 * MAX_ENTRIES:
            channel.send()
        if not channel.is_pending:
            channel.is_pending = True
            self._pending.append(channel)
        channel.entries += 1
        return channel.out
