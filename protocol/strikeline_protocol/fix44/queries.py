"""Turns the messages that only ask into queries: order status, reference data and market data."""

from typing import Final, final

from strikeline_engine.orders.validation import no_series
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.terms import CancelScope
from strikeline_protocol.core.errors import Rejection
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.values import NO
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.dictionary import DICTIONARY
from strikeline_protocol.fix44.filters import NOTHING_NAMED, Selector
from strikeline_protocol.fix44.instruments import Instruments
from strikeline_protocol.fix44.legs import LEG_FIELDS, read_legs, strategy_id_in
from strikeline_protocol.fix44.market_data import STATISTICS
from strikeline_protocol.fix44.order_commands import read_claim, read_scope
from strikeline_protocol.fix44.order_fields import read_order_id
from strikeline_protocol.fix44.values import (
    MassStatusReqType,
    MDEntryType,
    MDReqRejReason,
    MDUpdateType,
    Scope,
    SecurityListRequestType,
    SubscriptionRequestType,
)
from strikeline_protocol.requests import (
    BadRequest,
    DefinitionQuery,
    FeedRefusal,
    MarketDataQuery,
    MassStatusQuery,
    NamedStrategy,
    OrderStatusQuery,
    Selection,
    SeriesListQuery,
    SeriesStatusQuery,
    Target,
    Underlying,
    Unsubscribe,
    VenueStatusQuery,
    VenueStatusUnsubscribe,
    View,
    series_of,
)

MAX_DEPTH: Final = 1_000
NOTHING_TO_DEFINE: Final = Reason(
    Code.UNKNOWN_SERIES, "name a series or a strategy, or give the legs of a strategy"
)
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
        targets = self._options(message, unnamed_is_all=kind != SecurityListRequestType.SYMBOL)
        if isinstance(targets, Reason):
            return SeriesListQuery(request_id, [], targets)
        series = [one for target in targets for one in series_of(listing, target)]
        return SeriesListQuery(request_id, series, None)

    def definition(
        self, message: Message, group: int = tags.NO_LEGS, stand_ins: dict[int, int] = LEG_FIELDS
    ) -> DefinitionQuery:
        """`group` and `stand_ins` say where the legs are."""
        request_id, strategy_id = message.identifier(tags.SECURITY_REQ_ID), strategy_id_in(message)
        if message.entries(group):
            legs, named = read_legs(message, self._instruments, group, stand_ins)
            return DefinitionQuery(request_id, named.reject_reason or legs)
        if strategy_id:
            return DefinitionQuery(request_id, NamedStrategy(strategy_id))
        named = self._instruments.read(message)
        reason = NOTHING_TO_DEFINE if named.root else no_series(named.reject_reason)
        return DefinitionQuery(request_id, named.series or reason)

    def series_status(self, message: Message) -> SeriesStatusQuery | Unsubscribe:
        request_id = message.identifier(tags.SECURITY_STATUS_REQ_ID)
        kind = _any_code(message, tags.SUBSCRIPTION_REQUEST_TYPE)
        if kind == _UNSUBSCRIBE:
            return Unsubscribe(request_id, status_only=True)
        targets = self._options(message, unnamed_is_all=False)
        return SeriesStatusQuery(request_id, kind == _SUBSCRIBE, targets)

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
            return FeedRefusal(NOTHING_NAMED)
        selector = Selector(self._instruments)
        for entry in symbols:
            message.focus(entry)
            reason = selector.add(message)
            if reason is not None:
                return FeedRefusal(reason)
        return Selection(view, selector.targets())

    def _options(self, message: Message, *, unnamed_is_all: bool) -> list[Target] | Reason:
        selector = Selector(self._instruments)
        reason = selector.add(message, unnamed_is_all=unnamed_is_all)
        targets = selector.targets()
        if any(isinstance(each, (Underlying, NamedStrategy)) for each in targets):
            text = "only options are listed; an underlying or a strategy has only market data"
            return Reason(Code.UNKNOWN_SERIES, text)
        return reason or targets


def _any_code(message: Message, tag: int) -> bytes:
    return message.choice(tag, DICTIONARY.codes_of(tag))


def _view(message: Message, subscribe: bool) -> View | FeedRefusal:
    depth = message.integer(tags.MARKET_DEPTH)
    national = Scope.NATIONAL in message.get(tags.SCOPE).split()
    if not 0 <= depth <= MAX_DEPTH:
        text = f"MarketDepth(264) must be 0, for all levels, or up to {MAX_DEPTH}"
        return _unsupported(MDReqRejReason.UNSUPPORTED_MARKET_DEPTH, text)
    update_type = message.integer(tags.MD_UPDATE_TYPE)
    full_refresh = update_type == int(MDUpdateType.FULL_REFRESH)
    is_known = full_refresh or update_type == int(MDUpdateType.INCREMENTAL_REFRESH)
    if subscribe and message.has(tags.MD_UPDATE_TYPE) and not is_known:
        text = "MDUpdateType(265) must be 0, for full refreshes, or 1, for incremental updates"
        return _unsupported(MDReqRejReason.UNSUPPORTED_MD_UPDATE_TYPE, text)
    if message.equals(tags.AGGREGATED_BOOK, NO):
        text = "AggregatedBook(266) must be Y: depth is by price"
        return _unsupported(MDReqRejReason.UNSUPPORTED_AGGREGATED_BOOK, text)
    wanted: set[bytes] = set()
    for entry in message.entries(tags.NO_MD_ENTRY_TYPES):
        message.focus(entry)
        wanted.add(message.get(tags.MD_ENTRY_TYPE))
    statistics = [statistic for code, statistic in STATISTICS.items() if code in wanted]
    if not statistics and not wanted & {MDEntryType.BID, MDEntryType.OFFER, MDEntryType.TRADE}:
        text = (
            "MDEntryType(269) must include 0 (bid), 1 (offer), 2 (trade), 4 (open), 7 (high), "
            "8 (low), B (volume) or C (open interest)"
        )
        return _unsupported(MDReqRejReason.UNSUPPORTED_MD_ENTRY_TYPE, text)
    return View(
        depth=1 if national else depth,
        national=national,
        bids=MDEntryType.BID in wanted,
        offers=MDEntryType.OFFER in wanted,
        trades=MDEntryType.TRADE in wanted,
        statistics=tuple(statistics),
        full_refresh=full_refresh,
    )


def _unsupported(code: bytes, text: str) -> FeedRefusal:
    return FeedRefusal(Reason(Code.UNSUPPORTED, text), code)
