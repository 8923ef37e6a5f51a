"""The feed's messages: subscriptions in; snapshots, updates, exposures and statuses out."""

from dataclasses import dataclass
from typing import Final, final

from librt.strings import BytesWriter
from mypy_extensions import u8

from strikeline_engine.book.book import Book
from strikeline_engine.events import ExposureStarted, Imbalance, Trade
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import SeriesStatus, TradeKind
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.wire import Stamp, field, timestamp, write_int, write_price
from strikeline_protocol.fix44.instruments import Instruments

# MDUpdateAction(279)
NEW: Final = 0
CHANGE: Final = 1
DELETE: Final = 2

MAX_DEPTH: Final = 1_000
_TRADING_STATUS: Final = {
    SeriesStatus.PREOPEN: 21,
    SeriesStatus.OPENING: 22,
    SeriesStatus.DELAYED: 1,
    SeriesStatus.OPEN: 17,
    SeriesStatus.HALTED: 2,
    SeriesStatus.CLOSED: 18,
}


@final
@dataclass(frozen=True)
class View:
    """What a subscriber wants to see. A `depth` of 0 is every level."""

    depth: int
    national: bool
    bids: bool
    offers: bool
    trades: bool


@final
@dataclass
class FeedRequest:
    """`targets` are series and roots, with no series twice."""

    view: View
    targets: list[Series | str]


@final
@dataclass
class FeedRefusal:
    code: str  # MDReqRejReason(281), where one fits
    reason: Reason

    def body(self, request_id: bytes) -> bytes:
        return field(262, request_id) + field(281, self.code) + field(58, self.reason.text())


def read_request(message: Message, instruments: Instruments) -> FeedRequest | FeedRefusal:
    depth, national = message.integer(264), b"2" in message.get(546).split()
    if not 0 <= depth <= MAX_DEPTH:
        return _unsupported(
            "5", f"MarketDepth(264) must be 0, for all levels, or up to {MAX_DEPTH}"
        )
    if message.equals(263, b"1") and message.has(265) and message.integer(265) != 1:
        return _unsupported("6", "MDUpdateType(265) must be 1: updates are incremental")
    if message.equals(266, b"N"):
        return _unsupported("7", "AggregatedBook(266) must be Y: depth is by price")
    types, symbols = message.entries(267), message.entries(146)
    wanted: set[bytes] = set()
    for entry in types:
        message.focus(entry)
        wanted.add(message.get(269))
    if not wanted or not wanted <= {b"0", b"1", b"2"}:
        return _unsupported("8", "MDEntryType(269) must be 0 (bid), 1 (offer) or 2 (trade)")
    roots: dict[str, None] = {}
    series: dict[Series, None] = {}
    for entry in symbols:
        message.focus(entry)
        named = instruments.read(message)
        if named.series is not None:
            series[named.series] = None
        elif named.root:
            roots[named.root] = None
        elif named.fault is not None:
            return FeedRefusal("0", named.fault)
    if not symbols:
        return FeedRefusal("0", Reason(Code.UNKNOWN_SERIES, "no series or class was named"))
    view = View(1 if national else depth, national, b"0" in wanted, b"1" in wanted, b"2" in wanted)
    return FeedRequest(
        view, [*roots, *[one for one in series if one.option_class.root not in roots]]
    )


@final
class MarketData:
    def __init__(self, instruments: Instruments, id_prefix: str) -> None:
        self._instruments = instruments
        self._prefix = id_prefix.encode()
        self._time = Stamp()

    def snapshot(self, book: Book, view: View) -> bytes:
        rows: list[tuple[int, int, int]] = []
        for buy, wanted in ((True, view.bids), (False, view.offers)):
            if wanted:
                for price, size in book.ladder(buy).shown(view.depth, view.national):
                    rows.append((0 if buy else 1, price, size))
        if view.trades and book.last_size:
            rows.append((2, book.last_price, book.last_size))
        entries = [
            b"269=%d\x01270=%b\x01271=%d\x01" % (kind, format_price(price).encode(), size)
            for kind, price, size in rows
        ]
        return self._instruments.feed_name(book.series) + field(268, len(rows)) + b"".join(entries)

    def write_level(
        self, out: BytesWriter, action: int, series: Series, buy: bool, price: int, size: int
    ) -> None:
        out.write(b"279=")
        out.append(u8(48 + action))
        out.write(b"\x01269=0\x01" if buy else b"\x01269=1\x01")
        out.write(self._instruments.feed_name(series))
        out.write(b"270=")
        write_price(out, price)
        out.write(b"\x01271=")
        write_int(out, size)
        out.append(1)

    def write_trade(self, out: BytesWriter, trade: Trade) -> None:
        out.write(b"279=0\x01269=2\x01278=")
        out.write(self._prefix)
        write_int(out, trade.match_id)
        out.append(1)
        out.write(self._instruments.feed_name(trade.series))
        out.write(b"270=")
        write_price(out, trade.price)
        out.write(b"\x01271=")
        write_int(out, trade.quantity)
        time = self._time.set(trade.time_us)
        out.write(b"\x01272=")
        out.write(time[:8])
        out.write(b"\x01273=")
        out.write(time[9:])
        out.append(1)
        if trade.kind is TradeKind.OPENING:
            out.write(b"277=R\x01")
        elif trade.kind is TradeKind.QCC:
            out.write(b"58=QCC\x01")

    def exposure(self, event: ExposureStarted) -> bytes:
        return (
            b"131=%b%d\x01146=1\x01" % (self._prefix, event.exposure_id)
            + self._instruments.feed_name(event.series)
            + field(54, 1 if event.buy else 2)
            + field(38, event.quantity)
            + field(126, timestamp(event.deadline_us))
            + field(60, self._time.set(event.time_us))
            + field(44, format_price(event.price))
        )

    def status(
        self, time: int, series: Series, status: SeriesStatus, imbalance: Imbalance | None
    ) -> bytes:
        body = self._instruments.feed_name(series)
        if imbalance is None:
            body += field(326, _TRADING_STATUS[status])
        else:
            body += (
                field(326, 7 if imbalance.buy else 8)
                + field(330, imbalance.buy_volume)
                + field(331, imbalance.sell_volume)
                + field(332, format_price(imbalance.high))
                + field(333, format_price(imbalance.low))
            )
        return body + field(60, self._time.set(time))


def _unsupported(code: str, words: str) -> FeedRefusal:
    return FeedRefusal(code, Reason(Code.UNSUPPORTED, words))
