"""Turns the messages that only ask into queries: order status, reference data and market data."""

from typing import Final, final

from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import CancelScope
from strikeline_protocol.core.errors import Rejection
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.values import NO
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.dictionary import DICTIONARY
from strikeline_protocol.fix44.instruments import Instruments
from strikeline_protocol.fix44.order_commands import read_claim, read_scope
from strikeline_protocol.fix44.order_fields import read_order_id
from strikeline_protocol.fix44.values import (
    MassStatusReqType,
    MDEntryType,
    MDReqRejReason,
    MDUpdateType,
    Scope,
    SecurityListRequestType,
    SecurityType,
    SubscriptionRequestType,
)
from strikeline_protocol.requests import (
    BadRequest,
    FeedRefusal,
    MarketDataQuery,
    MassStatusQuery,
    OrderStatusQuery,
    Selection,
    SeriesListQuery,
    SeriesStatusQuery,
    Unsubscribe,
    VenueStatusQuery,
    VenueStatusUnsubscribe,
    View,
)

MAX_DEPTH: Final = 1_000
_SUBSCRIBE: Final = SubscriptionRequestType.SNAPSHOT_AND_UPDATES
_UNSUBSCRIBE: Final = SubscriptionRequestType.DISABLE_PREVIOUS_SNAPSHOT
_STATUS_SCOPES: Final = {
    MassStatusReqType.STATUS_FOR_ORDERS_FOR_A_SECURITY: CancelScope.SERIES,
    MassStatusReqType.STATUS_FOR_ORDERS_FOR_AN_UNDERLYING_SECURITY: CancelScope.CLASS,
    MassStatusReqType.STATUS_FOR_ALL_ORDERS: CancelScope.ALL,
}


@final
class Queries:
    def __init__(self, instruments: Instruments, id_prefix: str) -> None:
        self._instruments = instruments
        self._id_prefix = id_prefix.encode()

    def order_status(self, message: Message, strict: bool) -> OrderStatusQuery:
        return OrderStatusQuery(
            message.identifier(tags.CL_ORD_ID),
            read_order_id(message, self._id_prefix, tags.CL_ORD_ID),
            read_claim(message, self._instruments) if strict else None,
        )

    def mass_status(self, message: Message, owner: str) -> MassStatusQuery | BadRequest:
        request_id = message.identifier(tags.MASS_STATUS_REQ_ID)
        kind = _any_code(message, tags.MASS_STATUS_REQ_TYPE)
        scope = read_scope(message, owner, _STATUS_SCOPES.get(kind), self._instruments)
        if scope.reject_reason is not None:
            return BadRequest(scope.reject_reason)
        return MassStatusQuery(request_id, scope)

    def series_list(self, message: Message) -> SeriesListQuery:
        request_id, listing = message.identifier(tags.SECURITY_REQ_ID), self._instruments.listing
        kind = _any_code(message, tags.SECURITY_LIST_REQUEST_TYPE)
        if kind == SecurityListRequestType.SYMBOL:
            named = self._instruments.read(message)
            series = [named.series] if named.series else listing.chains.get(named.root, [])
            return SeriesListQuery(request_id, series, None if series else named.reject_reason)
        wants_options = message.get(tags.SECURITY_TYPE) in (b"", SecurityType.OPTION)
        if kind == SecurityListRequestType.SECURITY_TYPE and not wants_options:
            reason = Reason(Code.UNKNOWN_SERIES, "only options are listed")
            return SeriesListQuery(request_id, [], reason)
        return SeriesListQuery(request_id, listing.series, None)

    def series_status(self, message: Message) -> SeriesStatusQuery | Unsubscribe:
        request_id = message.identifier(tags.SECURITY_STATUS_REQ_ID)
        kind = _any_code(message, tags.SUBSCRIPTION_REQUEST_TYPE)
        if kind == _UNSUBSCRIBE:
            return Unsubscribe(request_id, status_only=True)
        return SeriesStatusQuery(request_id, kind == _SUBSCRIBE, self._target(message))

    def venue_status(self, message: Message) -> VenueStatusQuery | VenueStatusUnsubscribe:
        request_id = message.identifier(tags.TRAD_SES_REQ_ID)
        kind = _any_code(message, tags.SUBSCRIPTION_REQUEST_TYPE)
        if kind == _UNSUBSCRIBE:
            return VenueStatusUnsubscribe()
        return VenueStatusQuery(request_id, kind == _SUBSCRIBE)

    def market_data(self, message: Message) -> MarketDataQuery | Unsubscribe:
        request_id = message.identifier(tags.MD_REQ_ID)
        kind = _any_code(message, tags.SUBSCRIPTION_REQUEST_TYPE)
        if kind == _UNSUBSCRIBE:
            return Unsubscribe(request_id, status_only=False)
        subscribe = kind == _SUBSCRIBE
        try:
            return MarketDataQuery(request_id, subscribe, self._selection(message, subscribe))
        except Rejection as rejection:
            return MarketDataQuery(request_id, subscribe, rejection)

    def _selection(self, message: Message, subscribe: bool) -> Selection | FeedRefusal:
        symbols = message.entries(tags.NO_RELATED_SYM)
        view = _view(message, subscribe)
        if isinstance(view, FeedRefusal):
            return view
        if not symbols:
            return FeedRefusal(Reason(Code.UNKNOWN_SERIES, "no series or class was named"))
        roots: dict[str, None] = {}
        series: dict[Series, None] = {}
        for entry in symbols:
            message.focus(entry)
            target = self._target(message)
            if isinstance(target, Series):
                series[target] = None
            elif isinstance(target, str):
                roots[target] = None
            else:
                return FeedRefusal(target)
        return Selection(
            view, [*roots, *[one for one in series if one.option_class.root not in roots]]
        )

    def _target(self, message: Message) -> Series | str | Reason:
        named = self._instruments.read(message)
        if named.series is not None:
            return named.series
        return named.root if named.root or named.reject_reason is None else named.reject_reason


def _any_code(message: Message, tag: int) -> bytes:
    return message.choice(tag, DICTIONARY.codes_of(tag))


def _view(message: Message, subscribe: bool) -> View | FeedRefusal:
    depth = message.integer(tags.MARKET_DEPTH)
    national = Scope.NATIONAL in message.get(tags.SCOPE).split()
    if not 0 <= depth <= MAX_DEPTH:
        text = f"MarketDepth(264) must be 0, for all levels, or up to {MAX_DEPTH}"
        return _unsupported(MDReqRejReason.UNSUPPORTED_MARKET_DEPTH, text)
    incremental = message.integer(tags.MD_UPDATE_TYPE) == int(MDUpdateType.INCREMENTAL_REFRESH)
    if subscribe and message.has(tags.MD_UPDATE_TYPE) and not incremental:
        text = "MDUpdateType(265) must be 1: updates are incremental"
        return _unsupported(MDReqRejReason.UNSUPPORTED_MD_UPDATE_TYPE, text)
    if message.equals(tags.AGGREGATED_BOOK, NO):
        text = "AggregatedBook(266) must be Y: depth is by price"
        return _unsupported(MDReqRejReason.UNSUPPORTED_AGGREGATED_BOOK, text)
    wanted: set[bytes] = set()
    for entry in message.entries(tags.NO_MD_ENTRY_TYPES):
        message.focus(entry)
        wanted.add(message.get(tags.MD_ENTRY_TYPE))
    if not wanted or not wanted <= {MDEntryType.BID, MDEntryType.OFFER, MDEntryType.TRADE}:
        text = "MDEntryType(269) must be 0 (bid), 1 (offer) or 2 (trade)"
        return _unsupported(MDReqRejReason.UNSUPPORTED_MD_ENTRY_TYPE, text)
    return View(
        depth=1 if national else depth,
        national=national,
        bids=MDEntryType.BID in wanted,
        offers=MDEntryType.OFFER in wanted,
        trades=MDEntryType.TRADE in wanted,
    )


def _unsupported(code: bytes, text: str) -> FeedRefusal:
    return FeedRefusal(Reason(Code.UNSUPPORTED, text), code)
