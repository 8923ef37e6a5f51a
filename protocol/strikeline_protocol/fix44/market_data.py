"""The bodies of the feed's messages: snapshots, updates, exposures and statuses.

Snapshots and updates are busy, so their entries are written from fragments made at import.
"""

from typing import Final, final

from librt.strings import BytesWriter

from strikeline_engine.book.book import Book
from strikeline_engine.events import ExposureStarted, Imbalance, StatusChanged, Trade
from strikeline_engine.reasons import Code
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import SeriesStatus, TradeKind
from strikeline_protocol.core.values import YES
from strikeline_protocol.core.wire import (
    Stamp,
    field,
    first_tag,
    next_tag,
    price_field,
    timestamp,
    write_int,
    write_price,
)
from strikeline_protocol.dialect import LevelChange, StrategyPicture, StrategyTrade
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.instruments import Instruments
from strikeline_protocol.fix44.legs import strategy_name
from strikeline_protocol.fix44.order_fields import side_field
from strikeline_protocol.fix44.values import (
    MDEntryType,
    MDReqRejReason,
    MDUpdateAction,
    SecurityTradingStatus,
    SecurityType,
    TradeCondition,
)
from strikeline_protocol.requests import FeedRefusal, Statistic, View, statistic_of

STATISTICS: Final = {
    MDEntryType.OPENING_PRICE: Statistic.OPEN,
    MDEntryType.TRADING_SESSION_HIGH_PRICE: Statistic.HIGH,
    MDEntryType.TRADING_SESSION_LOW_PRICE: Statistic.LOW,
    MDEntryType.TRADE_VOLUME: Statistic.VOLUME,
    MDEntryType.OPEN_INTEREST: Statistic.OPEN_INTEREST,
}
_TRADING_STATUS: Final = {
    SeriesStatus.PREOPEN: SecurityTradingStatus.PRE_OPEN,
    SeriesStatus.OPENING: SecurityTradingStatus.OPENING_ROTATION,
    SeriesStatus.DELAYED: SecurityTradingStatus.OPENING_DELAY,
    SeriesStatus.OPEN: SecurityTradingStatus.READY_TO_TRADE,
    SeriesStatus.HALTED: SecurityTradingStatus.TRADING_HALT,
    SeriesStatus.CLOSED: SecurityTradingStatus.NOT_AVAILABLE_FOR_TRADING,
}
_MD_REQ_REJ_REASON: Final = {
    Code.UNKNOWN_SERIES: MDReqRejReason.UNKNOWN_SYMBOL,
    Code.CLASS_SERVED_ELSEWHERE: MDReqRejReason.UNKNOWN_SYMBOL,
    Code.DUPLICATE_REQUEST: MDReqRejReason.DUPLICATE_MD_REQ_ID,
    Code.LIMIT_EXCEEDED: MDReqRejReason.INSUFFICIENT_BANDWIDTH,
}
_NEW: Final = field(tags.MD_UPDATE_ACTION, MDUpdateAction.NEW)
_CHANGE: Final = field(tags.MD_UPDATE_ACTION, MDUpdateAction.CHANGE)
_DELETE: Final = field(tags.MD_UPDATE_ACTION, MDUpdateAction.DELETE)
_BID: Final = field(tags.MD_ENTRY_TYPE, MDEntryType.BID)
_OFFER: Final = field(tags.MD_ENTRY_TYPE, MDEntryType.OFFER)
_TRADE: Final = field(tags.MD_ENTRY_TYPE, MDEntryType.TRADE)
_STATISTIC_TYPES: Final = {
    statistic: field(tags.MD_ENTRY_TYPE, code) for code, statistic in STATISTICS.items()
}
_STOCK: Final = field(tags.SECURITY_TYPE, SecurityType.COMMON_STOCK)
_PRICE: Final = first_tag(tags.MD_ENTRY_PX)
_SIZE: Final = next_tag(tags.MD_ENTRY_SIZE)
_DATE: Final = first_tag(tags.MD_ENTRY_DATE)
_TIME: Final = next_tag(tags.MD_ENTRY_TIME)
_OPENING_TRADE: Final = field(tags.TRADE_CONDITION, TradeCondition.OPENING_PRICE)
_QCC_TRADE: Final = field(tags.TEXT, "QCC")
_COMPLEX_TRADE: Final = field(tags.TEXT, "COMPLEX")


@final
class MarketData:
    def __init__(self, instruments: Instruments, id_prefix: str) -> None:
        self._instruments = instruments
        self._prefix = id_prefix.encode()
        self._time = Stamp()
        self._out = BytesWriter()
        # An exposure goes to every maker and subscriber, and is written once for them all.
        self._exposure: ExposureStarted | None = None
        self._exposure_body = b""

    def snapshot(self, book: Book, view: View) -> bytes:
        out, count = self._out, 0
        out.truncate(0)
        for buy, wanted in ((True, view.bids), (False, view.offers)):
            if wanted:
                for price, size in book.ladder(buy).shown(view.depth, view.national):
                    out.write(_BID if buy else _OFFER)
                    _write_price_and_size(out, price, size)
                    count += 1
        if view.trades and book.last_size:
            out.write(_TRADE)
            _write_price_and_size(out, book.last_price, book.last_size)
            count += 1
        for statistic in view.statistics:
            value = statistic_of(book, statistic)
            if value:
                out.write(_STATISTIC_TYPES[statistic])
                out.write(_statistic_value(statistic, value))
                count += 1
        return self._instruments.feed_name(book.series) + entry_count(count) + out.getvalue()

    def write_entry(self, out: BytesWriter, series: Series, price: int, size: int) -> None:
        out.write(self._instruments.feed_name(series))
        _write_price_and_size(out, price, size)

    def write_trade(self, out: BytesWriter, head: bytes, trade: Trade) -> None:
        self._write_trade_id(out, head, trade.match_id)
        self.write_entry(out, trade.series, trade.price, trade.quantity)
        self._write_time(out, trade.time_us)
        if trade.kind is TradeKind.OPENING:
            out.write(_OPENING_TRADE)
        elif trade.kind is TradeKind.QCC:
            out.write(_QCC_TRADE)
        elif trade.kind is TradeKind.COMPLEX:
            out.write(_COMPLEX_TRADE)

    def strategy_snapshot(self, strategy_id: str, shown: StrategyPicture) -> bytes:
        out = self._out
        out.truncate(0)
        for entry_type, levels in ((_BID, shown.bids), (_OFFER, shown.asks), (_TRADE, shown.last)):
            for price, size in levels:
                out.write(entry_type)
                _write_price_and_size(out, price, size)
        count = len(shown.bids) + len(shown.asks) + len(shown.last)
        return strategy_name(strategy_id) + entry_count(count) + out.getvalue()

    def write_strategy_entry(
        self, out: BytesWriter, strategy_id: str, price: int, size: int
    ) -> None:
        out.write(strategy_name(strategy_id))
        _write_price_and_size(out, price, size)

    def write_strategy_trade(self, out: BytesWriter, trade: StrategyTrade) -> None:
        change = LevelChange.DELETE if trade.is_busted else LevelChange.NEW
        self._write_trade_id(out, trade_head(change), trade.match_id)
        self.write_strategy_entry(out, trade.strategy_id, trade.price, trade.quantity)
        self._write_time(out, trade.time_us)

    def write_statistic(
        self,
        out: BytesWriter,
        change: LevelChange,
        series: Series,
        statistic: Statistic,
        value: int,
    ) -> None:
        _write_action(out, change)
        out.write(_STATISTIC_TYPES[statistic])
        out.write(self._instruments.feed_name(series))
        out.write(_statistic_value(statistic, value))

    def exposure(self, event: ExposureStarted) -> bytes:
        if event is not self._exposure:
            self._exposure_body = (
                field(tags.QUOTE_REQ_ID, b"%b%d" % (self._prefix, event.exposure_id))
                + field(tags.NO_RELATED_SYM, 1)
                + self._instruments.feed_name(event.series)
                + side_field(event.buy)
                + field(tags.ORDER_QTY, event.quantity)
                + field(tags.EXPIRE_TIME, timestamp(event.deadline_us))
                + field(tags.TRANSACT_TIME, self._time.set(event.time_us))
                + price_field(tags.PRICE, event.price)
            )
            self._exposure = event
        return self._exposure_body

    def status(self, request_id: bytes, event: StatusChanged, unsolicited: bool) -> bytes:
        body = field(tags.SECURITY_STATUS_REQ_ID, request_id)
        if unsolicited:
            body += field(tags.UNSOLICITED_INDICATOR, YES)
        body += self._instruments.feed_name(event.series)
        if event.imbalance is None:
            body += field(tags.SECURITY_TRADING_STATUS, _TRADING_STATUS[event.status])
        else:
            body += _imbalance(event.imbalance)
        return body + field(tags.TRANSACT_TIME, self._time.set(event.time_us))

    def _write_trade_id(self, out: BytesWriter, head: bytes, match_id: int) -> None:
        out.write(head)
        out.write(self._prefix)
        write_int(out, match_id)
        out.append(1)

    def _write_time(self, out: BytesWriter, time_us: int) -> None:
        stamp = self._time.set(time_us)
        out.write(_DATE)
        out.write(stamp[:8])
        out.write(_TIME)
        out.write(stamp[9:])
        out.append(1)


def entry_count(count: int) -> bytes:
    return field(tags.NO_MD_ENTRIES, count)


def underlying_snapshot(symbol: bytes, bid: int, ask: int, view: View) -> bytes:
    """The venue is told an underlying's prices and not its sizes, so it sends none."""
    entries = [
        entry_type + price_field(tags.MD_ENTRY_PX, price)
        for entry_type, price, wanted in [(_BID, bid, view.bids), (_OFFER, ask, view.offers)]
        if price and wanted
    ]
    return field(tags.SYMBOL, symbol) + _STOCK + entry_count(len(entries)) + b"".join(entries)


def underlying_entry(symbol: bytes, price: int) -> bytes:
    return field(tags.SYMBOL, symbol) + _STOCK + price_field(tags.MD_ENTRY_PX, price)


def trade_head(change: LevelChange) -> bytes:
    """Up to the trade's id, by which a bust deletes it and a correction changes it."""
    out = BytesWriter()
    _write_action(out, change)
    return out.getvalue() + _TRADE + first_tag(tags.MD_ENTRY_ID)


def write_level_head(out: BytesWriter, change: LevelChange, buy: bool) -> None:
    _write_action(out, change)
    out.write(_BID if buy else _OFFER)


def refusal(request_id: bytes, why: FeedRefusal) -> bytes:
    return (
        field(tags.MD_REQ_ID, request_id)
        + field(tags.MD_REQ_REJ_REASON, why.code or _MD_REQ_REJ_REASON.get(why.reason.code, b""))
        + field(tags.TEXT, why.reason.text())
    )


def _write_action(out: BytesWriter, change: LevelChange) -> None:
    if change is LevelChange.CHANGE:
        out.write(_CHANGE)
    else:
        out.write(_NEW if change is LevelChange.NEW else _DELETE)


def _statistic_value(statistic: Statistic, value: int) -> bytes:
    if statistic is Statistic.VOLUME or statistic is Statistic.OPEN_INTEREST:
        return field(tags.MD_ENTRY_SIZE, value)
    return price_field(tags.MD_ENTRY_PX, value) if value else b""


def _write_price_and_size(out: BytesWriter, price: int, size: int) -> None:
    out.write(_PRICE)
    write_price(out, price)
    out.write(_SIZE)
    write_int(out, size)
    out.append(1)


def _imbalance(imbalance: Imbalance) -> bytes:
    status = SecurityTradingStatus.MARKET_IMBALANCE_SELL
    if imbalance.buy:
        status = SecurityTradingStatus.MARKET_IMBALANCE_BUY
    return (
        field(tags.SECURITY_TRADING_STATUS, status)
        + field(tags.BUY_VOLUME, imbalance.buy_volume)
        + field(tags.SELL_VOLUME, imbalance.sell_volume)
        + price_field(tags.HIGH_PX, imbalance.high)
        + price_field(tags.LOW_PX, imbalance.low)
    )
