"""What a channel's subscribers were last shown of a series or an underlying, and what is new."""

from typing import final

from strikeline_engine.book.book import Book
from strikeline_engine.events import Trade, TradeAmended
from strikeline_protocol.dialect import LevelChange
from strikeline_protocol.requests import Underlying, statistic_of
from strikeline_server.fix.channels import Channel


@final
class Watch:
    """One series on one channel."""

    def __init__(self, channel: Channel, book: Book, snapshot: bytes) -> None:
        view = channel.view
        self.channel = channel
        self._wants_trades = view.trades
        self._full_refresh = view.full_refresh
        self._snapshot = snapshot if view.full_refresh else b""
        self._bids = _Side(channel, book, True) if view.bids and not view.full_refresh else None
        self._asks = _Side(channel, book, False) if view.offers and not view.full_refresh else None
        self._statistics: list[int] | None = None
        if view.statistics:
            self._statistics = [statistic_of(book, each) for each in view.statistics]

    def publish(self, book: Book) -> None:
        if self._full_refresh:
            snapshot = self.channel.dialect.snapshot_body(book, self.channel.view)
            if snapshot != self._snapshot:
                self._snapshot = snapshot
                self.channel.send(snapshot)
            return
        if self._bids is not None:
            self._bids.publish(book)
        if self._asks is not None:
            self._asks.publish(book)
        if self._statistics is not None:
            self._publish_statistics(book, self._statistics)

    def publish_trade(self, trade: Trade) -> None:
        if not self._wants_trades:
            return
        if self._full_refresh:
            self._snapshot = b""  # a trade is news even if it is just like the last
        else:
            self.channel.dialect.write_trade(self.channel.entry(), trade)

    def publish_amendment(self, event: TradeAmended) -> None:
        """A full refresh has only the last trade, and follows if that has changed."""
        if self._wants_trades and not self._full_refresh:
            self.channel.dialect.write_amendment(self.channel.entry(), event)

    def _publish_statistics(self, book: Book, shown: list[int]) -> None:
        channel = self.channel
        for at, statistic in enumerate(channel.view.statistics):
            value = statistic_of(book, statistic)
            if value != shown[at]:
                channel.dialect.write_statistic(
                    channel.entry(), _change(shown[at], value), book.series, statistic, value
                )
                shown[at] = value


@final
class UnderlyingWatch:
    """One underlying on one channel. A price of 0 is no quote."""

    def __init__(self, channel: Channel, underlying: Underlying, bid: int, ask: int) -> None:
        self.channel = channel
        self._symbol = underlying.symbol
        self._bid = bid if channel.view.bids else 0
        self._ask = ask if channel.view.offers else 0

    def publish(self, bid: int, ask: int) -> None:
        view, bid_before, ask_before = self.channel.view, self._bid, self._ask
        self._bid, self._ask = bid if view.bids else 0, ask if view.offers else 0
        if not view.full_refresh:
            self._move(True, bid_before, self._bid)
            self._move(False, ask_before, self._ask)
        elif self._bid != bid_before or self._ask != ask_before:
            self.channel.send(self.channel.dialect.underlying_body(self._symbol, bid, ask, view))

    def _move(self, buy: bool, before: int, after: int) -> None:
        channel = self.channel
        for change, price in ((LevelChange.DELETE, before), (LevelChange.NEW, after)):
            if price and before != after:
                channel.dialect.write_underlying(channel.entry(), change, self._symbol, buy, price)


@final
class _Side:
    def __init__(self, channel: Channel, book: Book, buy: bool) -> None:
        view = channel.view
        self._channel = channel
        self._series = book.series
        self._buy = buy
        self._depth = view.depth
        self._national = view.national
        shown = book.ladder(buy).shown(view.depth, view.national) if view.depth else []
        self._price, self._size = shown[0] if shown else (0, 0)
        self._edge = shown[-1][0] if shown else 0  # the worst price shown
        self._shown: dict[int, int] | None = dict(shown) if view.depth > 1 else None

    def publish(self, book: Book) -> None:
        if self._depth == 1:
            self._publish_top(book)
        elif self._shown is not None:
            self._publish_depth(book, self._shown)
        else:
            self._publish_touched(book)

    def _publish_top(self, book: Book) -> None:
        ladder = book.ladder(self._buy)
        if self._national:
            price, size = ladder.national_price(), ladder.national_size()
        else:
            best = ladder.best()
            price, size = (0, 0) if best is None else (best.price, best.size)
        if price != self._price:
            if self._price:
                self._write(LevelChange.DELETE, self._price, 0)
            if price:
                self._write(LevelChange.NEW, price, size)
        elif size != self._size:
            self._write(LevelChange.CHANGE, price, size)
        self._price = price
        self._size = size

    def _publish_depth(self, book: Book, shown: dict[int, int]) -> None:
        """Only the levels that were touched can differ, and those that they moved over the edge."""
        prices = [level.price for level in book.touched if level.buy == self._buy]
        if not prices:
            return
        ladder, old_edge = book.ladder(self._buy), self._edge
        levels = ladder.levels
        first = at = max(len(levels) - self._depth, 0)
        self._edge = levels[first].price if levels else 0
        while old_edge and at and not ladder.better(old_edge, levels[at - 1].price):
            at -= 1
            prices.append(levels[at].price)
        while first < len(levels) and ladder.better(old_edge, levels[first].price):
            prices.append(levels[first].price)
            first += 1
        before: dict[int, int] = {}
        after: dict[int, int] = {}
        for price in sorted(set(prices), reverse=self._buy) if len(prices) > 1 else prices:
            if price in shown:
                before[price] = shown.pop(price)
            level = None if ladder.better(self._edge, price) else ladder.find(price)
            if level is not None:
                after[price] = shown[price] = level.size
        for change, price, size in level_changes(before, after):
            self._write(change, price, size)

    def _publish_touched(self, book: Book) -> None:
        for level in book.touched:
            if level.buy == self._buy and level.size != level.size_before:
                self._write(_change(level.size_before, level.size), level.price, level.size)

    def _write(self, change: LevelChange, price: int, size: int) -> None:
        channel = self._channel
        channel.dialect.write_level(
            channel.entry(), change, self._series, buy=self._buy, price=price, size=size
        )


def level_changes(
    before: dict[int, int], after: dict[int, int]
) -> list[tuple[LevelChange, int, int]]:
    """Between two sets of sizes by price. What has gone comes first."""
    changes = [(LevelChange.DELETE, price, 0) for price in before if price not in after]
    for price, size in after.items():
        if size != before.get(price):
            changes.append(
                (LevelChange.CHANGE if price in before else LevelChange.NEW, price, size)
            )
    return changes


def _change(before: int, after: int) -> LevelChange:
    if not after:
        return LevelChange.DELETE
    return LevelChange.CHANGE if before else LevelChange.NEW
