"""Stock FIX 4.2 as a Dialect. What it does not override is as in FIX 4.4."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Final, assert_never

from strikeline_engine.book.book import Quote
from strikeline_engine.book.order import Order
from strikeline_engine.commands import NewOrder, ReplaceOrder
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
)
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.series import Listing, Series
from strikeline_engine.reference.strategies import Strategy
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.sender import Sender
from strikeline_protocol.core.session import Session
from strikeline_protocol.dialect import Notice, StrategyPicture, Tables
from strikeline_protocol.fix42 import definitions, tags
from strikeline_protocol.fix42.dictionary import SIDES, TABLES
from strikeline_protocol.fix42.parties import with_kept_parties, with_parties
from strikeline_protocol.fix42.quote_reports import QuoteAcknowledgements, live_quote
from strikeline_protocol.fix42.reports import CAPACITIES, execution_report
from strikeline_protocol.fix42.stand_ins import in_42, stand_in
from strikeline_protocol.fix42.statements import Statement, Statements
from strikeline_protocol.fix42.values import ExecTransType, SecurityRequestType
from strikeline_protocol.fix44 import business_rejects
from strikeline_protocol.fix44.dialect import Fix44
from strikeline_protocol.fix44.labels import send_addressed
from strikeline_protocol.fix44.order_commands import with_side
from strikeline_protocol.fix44.values import MDReqRejReason, MsgType, Side
from strikeline_protocol.requests import (
    DefinitionQuery,
    FeedRefusal,
    MarketDataQuery,
    QuoteStatusQuery,
    Request,
    Selection,
    SeriesListQuery,
    Statistic,
)

_LATER_STATISTICS: Final = (Statistic.VOLUME, Statistic.OPEN_INTEREST)


class Fix42(Fix44):
    def __init__(
        self, listing: Listing, id_prefix: str, name: str = "fix42", tables: Tables = TABLES
    ) -> None:
        super().__init__(listing, id_prefix, name, tables)
        self.completes_changes = True
        self._statements = Statements(id_prefix)
        self._acknowledgements = QuoteAcknowledgements(self._quote_reports)

    def _request(self, message: Message, owner: str, strict: bool, now_us: int) -> Request:
        message.choice(tags.SIDE, SIDES)  # an answer could not repeat a later one
        if message.msg_type == MsgType.SECURITY_DEFINITION_REQUEST:
            if message.integer(tags.SECURITY_REQUEST_TYPE) == int(
                SecurityRequestType.REQUEST_LIST_SECURITIES
            ):
                return self._queries.series_list(message)
            return self._queries.definition(
                message, tags.NO_RELATED_SYM, definitions.RELATED_FIELDS
            )
        request = super()._request(message, owner, strict, now_us)
        if isinstance(request, (NewOrder, ReplaceOrder)):
            message.focus_top()
            request.labels = with_parties(message, request.labels)
            request.capacity = request.capacity or CAPACITIES.get(message.get(tags.RULE_80A))
        elif isinstance(request, MarketDataQuery) and isinstance(request.selection, Selection):
            request.selection = _without_later_statistics(request.selection)
        return request

    def complete_replace(self, request: ReplaceOrder, order: Order) -> None:
        if not request.afresh:
            request.labels = with_kept_parties(request.labels, order.labels)

    def refuse(self, session: Session, message: Message, reason: Reason) -> None:
        code = stand_in(tags.BUSINESS_REJECT_REASON, business_rejects.number_for(reason))
        business_rejects.reject(session, message, code, reason)

    def send_report(self, sender: Sender, report: Report) -> None:
        self._send_all(sender, self._statements.of_report(report), report, "")

    def send_pending(
        self, sender: Sender, subject: NewOrder | Report, exec_id: bytes, time_us: int
    ) -> None:
        if isinstance(subject, Report):
            self._send_all(sender, self._statements.of_report(subject, exec_id), subject, "")
        else:
            self._send_all(sender, self._statements.of_pending(subject, exec_id, time_us), None, "")

    def send_notice(self, sender: Sender, event: Notice) -> None:
        quotes, body = self._acknowledgements, b""
        if isinstance(event, QuotesAnswered):
            body = quotes.answer(event)
        elif type(event) is OrderRejected:
            self._send_all(sender, self._of_rejection(event), None, "")
        elif type(event) is CancelRejected:
            refusal = in_42(self._reports.cancel_rejection(event), tags.SECONDARY_CL_ORD_ID)
            send_addressed(sender, MsgType.ORDER_CANCEL_REJECT, refusal, event.labels)
        elif type(event) is ExposureStarted:
            sender.send(MsgType.QUOTE_REQUEST, in_42(self._market_data.exposure(event), tags.PRICE))
        elif type(event) is QuoteSideRemoved:
            body = quotes.side_removed(event)
        elif type(event) is ResponseAnswered:
            body = quotes.response_answer(event)
        elif type(event) is ResponseExpired:
            body = quotes.response_expired(event)
        elif type(event) is QuotesCancelled:
            body = self._quote_reports.cancelled(event)
        elif type(event) is RiskTripped or type(event) is QuotesPurged:
            body = quotes.class_removed(event)
        elif type(event) is not MassCancelled:
            assert_never(event)
        if body:
            sender.send(MsgType.MASS_QUOTE_ACKNOWLEDGEMENT, in_42(body))

    def send_drop_copy(self, sender: Sender, owner: str, event: Report | OrderRejected) -> None:
        """Of a complex order, it gets only what its legs trade."""
        if isinstance(event, Report):
            if event.complex is None or event.complex_fill is not None:
                self._send_all(sender, self._statements.of_report(event), event, owner)
        elif event.request.legs is None and not (event.existing and event.existing.complex):
            self._send_all(sender, self._of_rejection(event), None, owner)

    def send_order_status(self, sender: Sender, message: Message, found: Report | Reason) -> None:
        if isinstance(found, Report):
            self.send_report(sender, found)
            return
        named, side = self._instruments.read(message), message.get(tags.SIDE)
        labels = with_side(named.labels, side)
        said = Statement(message.identifier(tags.CL_ORD_ID), named.series, labels, side == Side.BUY)
        said.transaction, said.reason = ExecTransType.STATUS, found
        self._send_all(sender, [said], None, "")

    def send_quote_status(
        self, sender: Sender, query: QuoteStatusQuery, found: Quote | None, time_us: int
    ) -> None:
        if found is None:
            body = in_42(self._acknowledgements.none_found(query.quote_id))
            sender.send(MsgType.MASS_QUOTE_ACKNOWLEDGEMENT, body)
        else:
            sender.send(MsgType.QUOTE, live_quote(found, time_us))

    def send_series_list(self, sender: Sender, query: SeriesListQuery) -> Iterator[bool]:
        for body in definitions.series_lists(query):
            sender.send(MsgType.SECURITY_DEFINITION, body)
            yield True

    def send_definition(
        self, sender: Sender, query: DefinitionQuery, found: Series | Strategy | Reason
    ) -> None:
        sender.send(MsgType.SECURITY_DEFINITION, definitions.definition(query, found))

    def send_series_status(
        self, sender: Sender, request_id: bytes, status: StatusChanged, unsolicited: bool
    ) -> None:
        body = self._market_data.status(request_id, status, unsolicited)
        sender.send(MsgType.SECURITY_STATUS, in_42(body))

    def strategy_body(self, strategy_id: str, shown: StrategyPicture) -> bytes:
        return in_42(super().strategy_body(strategy_id, shown))

    def update_body(self, count: int, entries: bytes) -> bytes:
        return in_42(super().update_body(count, entries))

    def _of_rejection(self, event: OrderRejected) -> list[Statement]:
        if event.existing is None:
            return self._statements.of_rejection(event)
        return self._statements.of_duplicate(event, event.existing)

    def _send_all(
        self, sender: Sender, statements: list[Statement], report: Report | None, copy_of: str
    ) -> None:
        venue = "" if report is None or report.trade is None else report.trade.away_venue()
        for said in statements:
            body = execution_report(said, venue, copy_of)
            send_addressed(sender, MsgType.EXECUTION_REPORT, body, said.labels)


def _without_later_statistics(selection: Selection) -> Selection | FeedRefusal:
    view = selection.view
    kept = tuple([each for each in view.statistics if each not in _LATER_STATISTICS])
    if kept or view.bids or view.offers or view.trades:
        return Selection(replace(view, statistics=kept), selection.targets)
    reason = Reason(Code.UNSUPPORTED, "FIX 4.2 has no entry for volume or open interest")
    return FeedRefusal(reason, MDReqRejReason.UNSUPPORTED_MD_ENTRY_TYPE)
