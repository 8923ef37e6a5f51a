"""The dialect's ExecutionReport and OrderCancelReject."""

from typing import Final

from strikeline_engine.events import CancelRejected, Report
from strikeline_engine.instructions import UnlistedTerms
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code
from strikeline_engine.terms import (
    Capacity,
    Interest,
    Liquidity,
    PositionEffect,
    TimeInForce,
    TradeKind,
)
from strikeline_protocol.core.wire import field, price_field, timestamp
from strikeline_protocol.fix42.parties import party
from strikeline_protocol.fix42.statements import NO_ORDER, Statement
from strikeline_protocol.fix44 import values
from strikeline_protocol.fix44.contract_terms import NOT_APPLICABLE
from strikeline_protocol.fix44.leg_reports import ONE_LEG
from strikeline_protocol.fix44.order_fields import TIME_IN_FORCE_CODES, day_text
from strikeline_protocol.fix44.states import ORD_STATUSES
from strikeline_protocol.fix44.values import (
    CxlRejResponseTo,
    ExecInst,
    OrdStatus,
    PutOrCall,
    SecurityType,
)
from strikeline_protocol.nasdaq import tags, texts
from strikeline_protocol.nasdaq.commands import CAPACITIES
from strikeline_protocol.nasdaq.dictionary import DICTIONARY
from strikeline_protocol.nasdaq.values import AuctionType, LiquidityIndicator

_ORIGINS: Final = {capacity: code for code, capacity in CAPACITIES.items()}
_VENUES: Final = DICTIONARY.fields[tags.LAST_MKT].meanings
_LETTERS: Final = {name.upper(): letter for letter, name in _VENUES.items()}
_ANY_OTHER_VENUE: Final = "Z"
_BY_KIND: Final = {
    TradeKind.OPENING: LiquidityIndicator.OPENING,
    TradeKind.ROUTED: LiquidityIndicator.ROUTED,
    TradeKind.QCC: LiquidityIndicator.QCC,
    TradeKind.COMPLEX: LiquidityIndicator.MET_BY_LEGGING,
}
# Every report must have the terms, even of a rejected order that gave none.
_NO_TERMS: Final = UnlistedTerms(root=b"", expiration=b"", call=False, strike=b"", buy=True)


def execution_report(said: Statement, sent: UnlistedTerms | None, is_leg: bool) -> bytes:
    """All but the fields of its event. `sent` stands for a series that is not listed."""
    labels, told, series = said.labels, said.instructions, said.series
    if sent is None and series is not None:
        sent = UnlistedTerms(
            root=series.option_class.root_bytes,
            expiration=day_text(series.expiration).encode(),
            call=series.call,
            strike=format_price(series.strike).encode(),
            buy=said.buy,
            ref_id=b"" if said.leg is None else said.leg.leg.ref_id or b"%d" % said.leg.number,
            position_effect=labels.position_effect,
        )
    terms = sent or _NO_TERMS
    closes = terms.position_effect is PositionEffect.CLOSE
    is_fok = said.time_in_force is TimeInForce.FOK
    was_sent_so = labels.time_in_force == TIME_IN_FORCE_CODES[TimeInForce.FOK]
    if said.cross_id or (told.all_or_none and is_fok and not was_sent_so):
        said.time_in_force = TimeInForce.IOC  # which is how the dialect sends both
    codes = [ExecInst.ALL_OR_NONE] * told.all_or_none + [ExecInst.ISO] * told.iso
    kind = SecurityType.MULTILEG_INSTRUMENT if is_leg else SecurityType.OPTION
    return (
        said.common_fields()
        + field(tags.SYMBOL, terms.root or labels.symbol or NOT_APPLICABLE)
        + field(tags.SECURITY_TYPE, kind)
        + field(tags.MATURITY_DATE, terms.expiration or b"19700101")
        + field(tags.PUT_OR_CALL, PutOrCall.CALL if terms.call else PutOrCall.PUT)
        + field(tags.STRIKE_PRICE, terms.strike or b"0")
        + field(
            tags.POSITION_EFFECT,
            values.PositionEffect.CLOSE if closes else values.PositionEffect.OPEN,
        )
        + field(
            tags.CUSTOMER_OR_FIRM, labels.origin or _ORIGINS[said.capacity or Capacity.CUSTOMER]
        )
        + party(labels, tags.EXEC_BROKER)
        + party(labels, tags.CLEARING_FIRM)
        + party(labels, tags.CLEARING_ACCOUNT)
        + field(tags.EXEC_INST, b" ".join(codes))
        + (price_field(tags.STOP_PX, told.stop_price) if told.stop_price else b"")
        + field(tags.MAX_FLOOR, told.display_quantity or b"")
        + field(tags.EXPIRE_DATE, day_text(told.expire_date) if told.expire_date else b"")
        + field(tags.CROSS_ID, said.cross_id)
        + field(tags.AUCTION_TYPE, AuctionType.QCC if said.cross_id else b"")
        + (ONE_LEG + field(tags.LEG_REF_ID, terms.ref_id) if is_leg else b"")
    )


def fill_fields(report: Report) -> bytes:
    venue = "" if report.trade is None else report.trade.away_venue().upper()
    letter = _LETTERS.get(venue) or (venue[:1] if venue[:1] in _VENUES else _ANY_OTHER_VENUE)
    return field(tags.LIQUIDITY_INDICATOR, _liquidity(report)) + field(
        tags.LAST_MKT, letter if venue else ""
    )


def cancel_rejection(event: CancelRejected, id_prefix: str) -> bytes:
    number, text = texts.of_change(event)
    status = OrdStatus.REJECTED if event.status is None else ORD_STATUSES[event.status]
    if event.reason.code is Code.CANCEL_PENDING:
        status = OrdStatus.PENDING_CANCEL
    elif status == OrdStatus.EXPIRED:
        status = OrdStatus.CANCELED
    is_found = event.order_id != 0 and event.reason.code is not Code.UNKNOWN_ORDER
    refused = CxlRejResponseTo.ORDER_CANCEL_REQUEST
    if event.replace:
        refused = CxlRejResponseTo.ORDER_CANCEL_REPLACE_REQUEST
    return (
        field(tags.ORDER_ID, f"{id_prefix}{event.order_id}" if is_found else NO_ORDER)
        + field(tags.CL_ORD_ID, event.cl_ord_id)
        + field(tags.ORIG_CL_ORD_ID, event.orig_cl_ord_id or NO_ORDER)
        + field(tags.ORD_STATUS, status)
        + field(tags.TRANSACT_TIME, timestamp(event.time_us))
        + field(tags.CXL_REJ_RESPONSE_TO, refused)
        + field(tags.CXL_REJ_REASON, number)
        + field(tags.TEXT, text)
    )


def _liquidity(report: Report) -> bytes:
    is_maker, step, trade = report.liquidity is Liquidity.ADDED, report.complex_fill, report.trade
    if step is not None and not step.contra:
        return LiquidityIndicator.COMPLEX_LEGGING_IN
    if trade is None:
        return LiquidityIndicator.COMPLEX_MAKER if is_maker else LiquidityIndicator.COMPLEX_TAKER
    if trade.kind is TradeKind.EXPOSURE or trade.kind is TradeKind.PRIMARY:
        if not is_maker:
            return LiquidityIndicator.EXPOSED_ORDER
        if report.order.kind is Interest.RESPONSE or report.order.kind is Interest.PRIMARY:
            return LiquidityIndicator.RESPONSE
    usual = LiquidityIndicator.MAKER if is_maker else LiquidityIndicator.TAKER
    return _BY_KIND.get(trade.kind, usual)
