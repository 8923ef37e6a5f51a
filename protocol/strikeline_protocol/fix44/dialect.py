"""FIX 4.4 as a Dialect: which message is which request, and which event is which message.

The modules beside this one read and write the bodies.
"""

from collections.abc import Iterator
from enum import Enum
from typing import Final, assert_never

from librt.strings import BytesWriter
from mypy_extensions import i64, mypyc_attr

from strikeline_engine.book.book import Book, Quote
from strikeline_engine.commands import NewOrder
from strikeline_engine.events import (
    CancelRejected,
    ExposureStarted,
    MassCancelled,
    OrderRejected,
    QuotesAnswered,
    QuotesCancelled,
    QuoteSideRemoved,
    QuotesPurged,
    Report,
    ResponseAnswered,
    ResponseExpired,
    RiskTripped,
    StatusChanged,
    Trade,
    TradeAmended,
)
from strikeline_engine.instructions import NO_LABELS, Labels
from strikeline_engine.reasons import Reason
from strikeline_engine.reference.rulebook import Participant
from strikeline_engine.reference.series import Listing, Series
from strikeline_engine.reference.strategies import Strategy
from strikeline_engine.terms import SeriesStatus
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.sender import Sender
from strikeline_protocol.core.session import Session
from strikeline_protocol.core.wire import field
from strikeline_protocol.dialect import (
    Dialect,
    LevelChange,
    Notice,
    StrategyPicture,
    StrategyTrade,
    Tables,
)
from strikeline_protocol.fix44 import (
    business_rejects,
    labels,
    market_data,
    reference,
    reject_reasons,
    reports,
    tags,
)
from strikeline_protocol.fix44.dictionary import TABLES
from strikeline_protocol.fix44.instruments import Instruments
from strikeline_protocol.fix44.leg_reports import LegReports
from strikeline_protocol.fix44.order_commands import OrderCommands
from strikeline_protocol.fix44.queries import Queries
from strikeline_protocol.fix44.quote_commands import QuoteCommands
from strikeline_protocol.fix44.quote_reports import QuoteReports
from strikeline_protocol.fix44.values import BusinessRejectReason, MsgType
from strikeline_protocol.requests import (
    DefinitionQuery,
    FeedRefusal,
    QuoteStatusQuery,
    Request,
    SeriesListQuery,
    Service,
    Statistic,
    View,
    refused,
)


class _Kind(Enum):
    """The messages that it takes. One that `read` leaves out is a type error."""

    NEW_ORDER_SINGLE = (MsgType.NEW_ORDER_SINGLE, Service.ORDERS)
    ORDER_CANCEL_REQUEST = (MsgType.ORDER_CANCEL_REQUEST, Service.ORDERS)
    ORDER_CANCEL_REPLACE_REQUEST = (MsgType.ORDER_CANCEL_REPLACE_REQUEST, Service.ORDERS)
    NEW_ORDER_MULTILEG = (MsgType.NEW_ORDER_MULTILEG, Service.ORDERS)
    MULTILEG_ORDER_CANCEL_REPLACE = (MsgType.MULTILEG_ORDER_CANCEL_REPLACE, Service.ORDERS)
    ORDER_MASS_CANCEL_REQUEST = (MsgType.ORDER_MASS_CANCEL_REQUEST, Service.ORDERS)
    NEW_ORDER_CROSS = (MsgType.NEW_ORDER_CROSS, Service.ORDERS)
    ORDER_STATUS_REQUEST = (MsgType.ORDER_STATUS_REQUEST, Service.ORDERS)
    ORDER_MASS_STATUS_REQUEST = (MsgType.ORDER_MASS_STATUS_REQUEST, Service.ORDERS)
    QUOTE = (MsgType.QUOTE, Service.QUOTES)
    MASS_QUOTE = (MsgType.MASS_QUOTE, Service.QUOTES)
    QUOTE_CANCEL = (MsgType.QUOTE_CANCEL, Service.QUOTES)
    QUOTE_STATUS_REQUEST = (MsgType.QUOTE_STATUS_REQUEST, Service.QUOTES)
    MARKET_DATA_SNAPSHOT_FULL_REFRESH = (
        MsgType.MARKET_DATA_SNAPSHOT_FULL_REFRESH,
        Service.AWAY_QUOTES,
    )
    MARKET_DATA_REQUEST = (MsgType.MARKET_DATA_REQUEST, Service.MARKET_DATA)
    SECURITY_LIST_REQUEST = (MsgType.SECURITY_LIST_REQUEST, Service.REFERENCE_DATA)
    SECURITY_DEFINITION_REQUEST = (MsgType.SECURITY_DEFINITION_REQUEST, Service.REFERENCE_DATA)
    SECURITY_STATUS_REQUEST = (MsgType.SECURITY_STATUS_REQUEST, Service.REFERENCE_DATA)
    TRADING_SESSION_STATUS_REQUEST = (
        MsgType.TRADING_SESSION_STATUS_REQUEST,
        Service.REFERENCE_DATA,
    )


_KINDS: Final[dict[bytes, _Kind]] = {kind.value[0]: kind for kind in _Kind}
_SERVICES: Final[dict[bytes, Service]] = dict([kind.value for kind in _Kind])
_NEW_TRADE: Final = market_data.trade_head(LevelChange.NEW)


@mypyc_attr(allow_interpreted_subclasses=True)
class Fix44(Dialect):
    def __init__(
        self, listing: Listing, id_prefix: str, name: str = "fix44", tables: Tables = TABLES
    ) -> None:
        super().__init__(name, tables)
        instruments = self._instruments = Instruments(listing)
        self._orders = OrderCommands(instruments, id_prefix)
        self._quotes = QuoteCommands(instruments, id_prefix)
        self._queries = Queries(instruments, id_prefix)
        self._reports = reports.Reports(instruments, id_prefix)
        self._leg_reports = LegReports(instruments, id_prefix)
        self._quote_reports = QuoteReports(instruments, id_prefix)
        self._market_data = market_data.MarketData(instruments, id_prefix)

    def service_of(self, message: Message) -> Service | None:
        return _SERVICES.get(message.msg_type)

    def is_order_request(self, message: Message) -> bool:
        return (
            message.msg_type == MsgType.NEW_ORDER_SINGLE
            or message.msg_type == MsgType.ORDER_CANCEL_REQUEST
            or message.msg_type == MsgType.ORDER_CANCEL_REPLACE_REQUEST
        )

    def read(self, message: Message, participant: Participant, now_us: int) -> Request:
        request = self._request(message, participant.comp_id, participant.strict, now_us)
        reason = self.tables.field_classes.refusal(message)
        return request if reason is None else refused(request, reason)

    def _request(self, message: Message, owner: str, strict: bool, now_us: int) -> Request:
        kind, orders, quotes = _KINDS[message.msg_type], self._orders, self._quotes
        if kind is _Kind.NEW_ORDER_SINGLE:
            return orders.new_order(message, owner, now_us)
        if kind is _Kind.ORDER_CANCEL_REQUEST:
            return orders.cancel(message, owner, strict)
        if kind is _Kind.MASS_QUOTE:
            return quotes.mass_quote(message, owner)
        if kind is _Kind.QUOTE:
            return quotes.quote(message, owner)
        if kind is _Kind.ORDER_CANCEL_REPLACE_REQUEST:
            return orders.replace(message, owner, now_us, afresh=strict)
        if kind is _Kind.NEW_ORDER_MULTILEG:
            return orders.new_multileg(message, owner, now_us)
        if kind is _Kind.MULTILEG_ORDER_CANCEL_REPLACE:
            return orders.replace_multileg(message, owner, now_us, afresh=strict)
        if kind is _Kind.QUOTE_CANCEL:
            return quotes.cancel_quotes(message, owner)
        if kind is _Kind.QUOTE_STATUS_REQUEST:
            return quotes.status(message)
        if kind is _Kind.ORDER_MASS_CANCEL_REQUEST:
            return orders.mass_cancel(message, owner)
        if kind is _Kind.NEW_ORDER_CROSS:
            return orders.cross(message, owner, now_us)
        if kind is _Kind.MARKET_DATA_SNAPSHOT_FULL_REFRESH:
            return quotes.away_quotes(message, owner)
        if kind is _Kind.ORDER_STATUS_REQUEST:
            return self._queries.order_status(message, strict)
        if kind is _Kind.ORDER_MASS_STATUS_REQUEST:
            return self._queries.mass_status(message, owner)
        if kind is _Kind.MARKET_DATA_REQUEST:
            return self._queries.market_data(message)
        if kind is _Kind.SECURITY_LIST_REQUEST:
            return self._queries.series_list(message)
        if kind is _Kind.SECURITY_DEFINITION_REQUEST:
            return self._queries.definition(message)
        if kind is _Kind.SECURITY_STATUS_REQUEST:
            return self._queries.series_status(message)
        if kind is _Kind.TRADING_SESSION_STATUS_REQUEST:
            return self._queries.venue_status(message)
        assert_never(kind)

    def refuse(self, session: Session, message: Message, reason: Reason) -> None:
        business_rejects.reject(session, message, business_rejects.number_for(reason), reason)

    def refuse_type(self, session: Session, message: Message, reason: Reason) -> None:
        business_rejects.reject(
            session, message, BusinessRejectReason.UNSUPPORTED_MESSAGE_TYPE, reason
        )

    def send_report(self, sender: Sender, report: Report) -> None:
        labels.send_report(sender, self._reports.execution(report), report.labels)
        if report.complex_fill is not None:
            self._send_legs(sender, report, "")

    def send_pending(
        self, sender: Sender, subject: NewOrder | Report, exec_id: bytes, time_us: int
    ) -> None:
        if isinstance(subject, Report):
            body = self._reports.pending_change(subject, exec_id)
        else:
            body = self._reports.pending_order(subject, exec_id, time_us)
        labels.send_report(sender, body, subject.labels)

    def reject_reasons(self, of_orders: bool) -> list[int]:
        return reject_reasons.numbers(self.dictionary, of_orders)

    def send_notice(self, sender: Sender, event: Notice) -> None:
        quotes = self._quote_reports
        if isinstance(event, QuotesAnswered):
            quotes.send_answer(sender, event)
        elif type(event) is OrderRejected:
            labels.send_report(sender, self._reports.rejection(event), _labels_of(event))
        elif type(event) is CancelRejected:
            body = self._reports.cancel_rejection(event)
            labels.send_addressed(sender, MsgType.ORDER_CANCEL_REJECT, body, event.labels)
        elif type(event) is ExposureStarted:
            sender.send(MsgType.QUOTE_REQUEST, self._market_data.exposure(event))
        elif type(event) is QuoteSideRemoved:
            quotes.send_side_removed(sender, event)
        elif type(event) is ResponseAnswered:
            quotes.send_response_answer(sender, event)
        elif type(event) is ResponseExpired:
            quotes.send_response_expired(sender, event)
        elif type(event) is MassCancelled:
            sender.send(MsgType.ORDER_MASS_CANCEL_REPORT, self._reports.mass_cancel(event))
        elif type(event) is QuotesCancelled:
            if body := quotes.cancelled(event):
                sender.send(MsgType.MASS_QUOTE_ACKNOWLEDGEMENT, body)
        elif type(event) is RiskTripped or type(event) is QuotesPurged:
            quotes.send_class_removed(sender, event)
        else:
            assert_never(event)

    def send_drop_copy(self, sender: Sender, owner: str, event: Report | OrderRejected) -> None:
        if isinstance(event, Report):
            body = self._reports.execution(event)
        else:
            body = self._reports.rejection(event)
        labels.send_report(sender, body, _labels_of(event), copy_of=owner)
        if isinstance(event, Report) and event.complex_fill is not None:
            self._send_legs(sender, event, owner)

    def _send_legs(self, sender: Sender, report: Report, copy_of: str) -> None:
        for body in self._leg_reports.fills(report):
            labels.send_report(sender, body, report.labels, copy_of)

    def send_order_status(self, sender: Sender, message: Message, found: Report | Reason) -> None:
        labels.send_report(sender, self._reports.order_status(message, found), _labels_of(found))

    def send_mass_status(
        self, sender: Sender, request_id: bytes, found: Report | Reason, total: int, last: bool
    ) -> None:
        body = self._reports.mass_status(request_id, found, total, last)
        labels.send_report(sender, body, _labels_of(found))

    def send_quote_status(
        self, sender: Sender, query: QuoteStatusQuery, found: Quote | None, time_us: int
    ) -> None:
        if found is None:
            self._quote_reports.send_none_found(sender, query, time_us)
        else:
            self._quote_reports.send_status(sender, query.request_id, found, time_us)

    def send_series_list(self, sender: Sender, query: SeriesListQuery) -> Iterator[bool]:
        for body in reference.security_lists(query, self._instruments):
            sender.send(MsgType.SECURITY_LIST, body)
            yield True

    def send_definition(
        self, sender: Sender, query: DefinitionQuery, found: Series | Strategy | Reason
    ) -> None:
        body = reference.security_definition(query, found, self._instruments)
        sender.send(MsgType.SECURITY_DEFINITION, body)

    def send_series_status(
        self, sender: Sender, request_id: bytes, status: StatusChanged, unsolicited: bool
    ) -> None:
        body = self._market_data.status(request_id, status, unsolicited)
        sender.send(MsgType.SECURITY_STATUS, body)

    def send_venue_status(
        self, sender: Sender, request_id: bytes, status: SeriesStatus, unsolicited: bool
    ) -> None:
        body = reference.trading_session_status(request_id, status, unsolicited)
        sender.send(MsgType.TRADING_SESSION_STATUS, body)

    def refuse_market_data(self, sender: Sender, request_id: bytes, why: FeedRefusal) -> None:
        sender.send(MsgType.MARKET_DATA_REQUEST_REJECT, market_data.refusal(request_id, why))

    def feed_label(self, request_id: bytes) -> bytes:
        return field(tags.MD_REQ_ID, request_id)

    def snapshot_body(self, book: Book, view: View) -> bytes:
        return self._market_data.snapshot(book, view)

    def underlying_body(self, symbol: bytes, bid: int, ask: int, view: View) -> bytes:
        return market_data.underlying_snapshot(symbol, bid, ask, view)

    def send_snapshot(self, sender: Sender, label: bytes, body: bytes, body_sum: i64) -> None:
        sender.send_shared(MsgType.MARKET_DATA_SNAPSHOT_FULL_REFRESH, label, body, body_sum)

    def write_level(
        self,
        out: BytesWriter,
        change: LevelChange,
        series: Series,
        *,
        buy: bool,
        price: int,
        size: int,
    ) -> None:
        market_data.write_level_head(out, change, buy)
        self._market_data.write_entry(out, series, price, size)

    def write_trade(self, out: BytesWriter, trade: Trade) -> None:
        self._market_data.write_trade(out, _NEW_TRADE, trade)

    def write_amendment(self, out: BytesWriter, event: TradeAmended) -> None:
        change = LevelChange.CHANGE if event.quantity else LevelChange.DELETE
        self._market_data.write_trade(out, market_data.trade_head(change), event.trade())

    def note_listing(self) -> None:
        self._instruments.note_listing()

    def write_statistic(
        self,
        out: BytesWriter,
        change: LevelChange,
        series: Series,
        statistic: Statistic,
        value: int,
    ) -> None:
        self._market_data.write_statistic(out, change, series, statistic, value)

    def write_underlying(
        self, out: BytesWriter, change: LevelChange, symbol: bytes, buy: bool, price: int
    ) -> None:
        market_data.write_level_head(out, change, buy)
        out.write(market_data.underlying_entry(symbol, price))

    def strategy_body(self, strategy_id: str, shown: StrategyPicture) -> bytes:
        return self._market_data.strategy_snapshot(strategy_id, shown)

    def write_strategy_level(
        self,
        out: BytesWriter,
        change: LevelChange,
        strategy_id: str,
        *,
        buy: bool,
        price: int,
        size: int,
    ) -> None:
        market_data.write_level_head(out, change, buy)
        self._market_data.write_strategy_entry(out, strategy_id, price, size)

    def write_strategy_trade(self, out: BytesWriter, trade: StrategyTrade) -> None:
        self._market_data.write_strategy_trade(out, trade)

    def update_body(self, count: int, entries: bytes) -> bytes:
        return market_data.entry_count(count) + entries

    def send_update(self, sender: Sender, label: bytes, body: bytes, body_sum: i64) -> None:
        sender.send_shared(MsgType.MARKET_DATA_INCREMENTAL_REFRESH, label, body, body_sum)


def _labels_of(subject: Report | OrderRejected | Reason) -> Labels:
    if isinstance(subject, Report):
        return subject.labels
    return (
        NO_LABELS if isinstance(subject, Reason) else (subject.existing or subject.request).labels
    )
