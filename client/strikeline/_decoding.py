"""From the venue's FIX messages to typed events."""

import re
from datetime import date
from decimal import Decimal
from typing import Literal

from strikeline import _fix44 as fix
from strikeline._events import (
    Exposure,
    Imbalance,
    QuoteRemoved,
    Refusal,
    RefusedQuote,
    Report,
    RiskTrip,
    Security,
    SeriesStatus,
    Trade,
    TradeAmended,
    TraderEvent,
)
from strikeline._fields import Fields, instant
from strikeline._requests import POSITION_EFFECTS
from strikeline._terms import (
    Execution,
    Leg,
    Liquidity,
    MarketStatus,
    OrderStatus,
    TradingStatus,
    compact,
)

_EXECUTIONS: dict[bytes | None, Execution] = {
    fix.EXECTYPE_NEW: "new",
    fix.EXECTYPE_TRADE: "fill",
    fix.EXECTYPE_CANCELED: "cancelled",
    fix.EXECTYPE_REPLACE: "replaced",
    fix.EXECTYPE_EXPIRED: "expired",
    fix.EXECTYPE_REJECTED: "rejected",
    fix.EXECTYPE_ORDERSTATUS: "status",
    fix.EXECTYPE_RESTATED: "elected",  # the venue restates an order for nothing else
    fix.EXECTYPE_TRADECANCEL: "busted",
    fix.EXECTYPE_TRADECORRECT: "corrected",
    fix.EXECTYPE_PENDING_NEW: "pending",
    fix.EXECTYPE_PENDING_CANCEL: "pending",
    fix.EXECTYPE_PENDING_REPLACE: "pending",
}
_POSITION_EFFECTS = {code: name for name, code in POSITION_EFFECTS.items()}
_ORDER_STATUSES: dict[bytes | None, OrderStatus] = {
    fix.ORDSTATUS_NEW: "new",
    fix.ORDSTATUS_PARTIALLY_FILLED: "partially-filled",
    fix.ORDSTATUS_FILLED: "filled",
    fix.ORDSTATUS_CANCELED: "cancelled",
    fix.ORDSTATUS_EXPIRED: "expired",
    fix.ORDSTATUS_REJECTED: "rejected",
    fix.ORDSTATUS_PENDING_NEW: "pending-new",
    fix.ORDSTATUS_PENDING_CANCEL: "pending-cancel",
    fix.ORDSTATUS_PENDING_REPLACE: "pending-replace",
}
_LIQUIDITY: dict[bytes | None, Liquidity] = {
    fix.LASTLIQUIDITYIND_ADDED: "added",
    fix.LASTLIQUIDITYIND_REMOVED: "removed",
    fix.LASTLIQUIDITYIND_ROUTED_OUT: "routed",
}
_MULTILEG: dict[bytes | None, Literal["whole", "leg"]] = {
    fix.MULTILEGREPORTINGTYPE_WHOLE: "whole",
    fix.MULTILEGREPORTINGTYPE_LEG: "leg",
}
_TRADING_STATUSES: dict[bytes | None, TradingStatus] = {
    fix.SECURITYTRADINGSTATUS_PRE_OPEN: "preopen",
    fix.SECURITYTRADINGSTATUS_OPENING_ROTATION: "opening",
    fix.SECURITYTRADINGSTATUS_OPENING_DELAY: "delayed",
    fix.SECURITYTRADINGSTATUS_IMBALANCE_BUY: "imbalance",
    fix.SECURITYTRADINGSTATUS_IMBALANCE_SELL: "imbalance",
    fix.SECURITYTRADINGSTATUS_READY_TO_TRADE: "open",
    fix.SECURITYTRADINGSTATUS_TRADING_HALT: "halted",
    fix.SECURITYTRADINGSTATUS_NOT_AVAILABLE: "closed",
}
_MARKET_STATUSES: dict[bytes | None, MarketStatus] = {
    fix.TRADSESSTATUS_HALTED: "halted",
    fix.TRADSESSTATUS_OPEN: "open",
    fix.TRADSESSTATUS_CLOSED: "closed",
    fix.TRADSESSTATUS_PRE_OPEN: "preopen",
}
_REQUEST_REJECTS = (fix.MSGTYPE_ORDER_CANCEL_REJECT, fix.MSGTYPE_MARKET_DATA_REQUEST_REJECT)
_QUOTE_REMOVALS = (
    fix.QUOTESTATUS_REMOVED_FROM_MARKET,
    fix.QUOTESTATUS_EXPIRED,
    fix.QUOTESTATUS_CANCELED_DUE_TO_LOCK_MARKET,
    fix.QUOTESTATUS_CANCELED_DUE_TO_CROSS_MARKET,
)
_ENTRY_TEXT = re.compile(r"([A-Z_]+): (.*?) \(entry (\d+)\)(?:; |$)")


def is_reject(message: Fields) -> bool:
    """Either of the two that name what they refuse by its MsgSeqNum."""
    return message.msg_type in (fix.MSGTYPE_REJECT, fix.MSGTYPE_BUSINESS_MESSAGE_REJECT)


def is_refusal(message: Fields) -> bool:
    return (
        is_reject(message)
        or message.msg_type in _REQUEST_REJECTS
        or message.code(fix.TAG_EXECTYPE) == fix.EXECTYPE_REJECTED
        or message.code(fix.TAG_ORDSTATUS) == fix.ORDSTATUS_REJECTED
        or message.code(fix.TAG_QUOTESTATUS) == fix.QUOTESTATUS_REJECTED
        or message.code(fix.TAG_MASSCANCELRESPONSE) == fix.MASSCANCELRESPONSE_REJECTED
    )


def trader_event(message: Fields) -> TraderEvent | None:
    """None for a bare acknowledgement."""
    msg_type, quote_status = message.msg_type, message.code(fix.TAG_QUOTESTATUS)
    if msg_type == fix.MSGTYPE_EXECUTION_REPORT:
        return report(message)
    if msg_type == fix.MSGTYPE_QUOTE_REQUEST:
        return exposure(message)
    if msg_type == fix.MSGTYPE_SECURITY_STATUS:
        return series_status(message)
    if is_refusal(message):
        return Refusal(*message.reason())
    # A trip takes a whole class. The same status for one side is self-trade prevention.
    is_class = msg_type == fix.MSGTYPE_QUOTE_ACKNOWLEDGEMENT
    if is_class and quote_status == fix.QUOTESTATUS_REMOVED_FROM_MARKET:
        return RiskTrip(message[fix.TAG_UNDERLYINGSYMBOL], message.reason()[1])
    if quote_status in _QUOTE_REMOVALS:
        return _quote_removed(message)
    return None


def report(message: Fields) -> Report:
    code, text = message.reason() if message.get(fix.TAG_TEXT) else (None, None)
    filled, time = message.number(fix.TAG_CUMQTY), message.get(fix.TAG_TRANSACTTIME)
    told = (message.code(fix.TAG_EXECINST) or b"").split()
    until, last_day = message.get(fix.TAG_EXPIRETIME), message.get(fix.TAG_EXPIREDATE)
    # A drop copy names the owner first. Any other party is one that the order itself named.
    is_copy = message.code(fix.TAG_COPYMSGINDICATOR) == fix.YES
    multileg = _MULTILEG.get(message.code(fix.TAG_MULTILEGREPORTINGTYPE))
    return Report(
        execution=_EXECUTIONS[message.code(fix.TAG_EXECTYPE)],
        status=_ORDER_STATUSES[message.code(fix.TAG_ORDSTATUS)],
        cl_ord_id=message.get(fix.TAG_CLORDID) or "",
        order_id=message[fix.TAG_ORDERID],
        exec_id=message[fix.TAG_EXECID],
        series=message.series(),
        side=message.side(),
        quantity=message.number(fix.TAG_ORDERQTY),
        price=message.price(fix.TAG_PRICE),
        filled=filled,
        leaves=message.number(fix.TAG_LEAVESQTY),
        average_price=message.price(fix.TAG_AVGPX) if filled else None,
        last_quantity=message.number(fix.TAG_LASTQTY),
        last_price=message.price(fix.TAG_LASTPX),
        match_id=message.get(fix.TAG_SECONDARYEXECID),
        liquidity=_LIQUIDITY.get(message.code(fix.TAG_LASTLIQUIDITYIND)),
        venue=message.get(fix.TAG_LASTMKT),
        participant=message.get(fix.TAG_PARTYID) if is_copy else None,
        code=code,
        message=text,
        time=instant(time) if time else None,
        fix=message.parsed,
        stop_price=message.price(fix.TAG_STOPPX),
        awaits_election=message.code(fix.TAG_WORKINGINDICATOR) == fix.NO,
        min_quantity=message.number(fix.TAG_MINQTY) or None,
        all_or_none=fix.EXECINST_ALL_OR_NONE in told,
        display_quantity=message.number(fix.TAG_MAXFLOOR) or None,
        post_only=fix.EXECINST_PARTICIPATE_DONT_INITIATE in told,
        expire_time=instant(until) if until else None,
        expire_date=date.fromisoformat(last_day) if last_day else None,
        account=message.get(fix.TAG_ACCOUNT),
        position_effect=_POSITION_EFFECTS.get(message.code(fix.TAG_POSITIONEFFECT) or b""),
        fill_exec_id=message.get(fix.TAG_EXECREFID),
        multileg=multileg,
        legs=legs(message) if multileg == "whole" else (),
    )


def legs(message: Fields) -> tuple[Leg, ...]:
    return tuple(
        Leg(
            series=compact(entry[fix.TAG_LEGSECURITYID]),
            side=entry.side(fix.TAG_LEGSIDE),
            ratio=entry.number(fix.TAG_LEGRATIOQTY),
            position_effect=_POSITION_EFFECTS.get(entry.code(fix.TAG_LEGPOSITIONEFFECT) or b""),
        )
        for entry in message.entries(fix.TAG_LEGSYMBOL)
    )


def exposure(message: Fields) -> Exposure:
    return Exposure(
        exposure_id=message[fix.TAG_QUOTEREQID],
        series=message.series(),
        side=message.side(),
        quantity=message.number(fix.TAG_ORDERQTY),
        price=Decimal(message[fix.TAG_PRICE]),
        ends=instant(message[fix.TAG_EXPIRETIME]),
    )


def series_status(message: Fields) -> SeriesStatus:
    code = message.code(fix.TAG_SECURITYTRADINGSTATUS)
    status, imbalance = _TRADING_STATUSES[code], None
    if status == "imbalance":
        imbalance = Imbalance(
            side="buy" if code == fix.SECURITYTRADINGSTATUS_IMBALANCE_BUY else "sell",
            buy_volume=message.number(fix.TAG_BUYVOLUME),
            sell_volume=message.number(fix.TAG_SELLVOLUME),
            low=Decimal(message[fix.TAG_LOWPX]),
            high=Decimal(message[fix.TAG_HIGHPX]),
        )
    return SeriesStatus(message.series(), status, imbalance)


def market_status(message: Fields) -> MarketStatus:
    return _MARKET_STATUSES[message.code(fix.TAG_TRADSESSTATUS)]


def security(entry: Fields) -> Security:
    return Security(
        series=entry.series(),
        root=entry[fix.TAG_SYMBOL],
        expiration=date.fromisoformat(entry[fix.TAG_MATURITYDATE]),
        strike=Decimal(entry[fix.TAG_STRIKEPRICE]),
        type="call" if entry[fix.TAG_CFICODE].startswith(fix.CFICODE_CALL_PREFIX) else "put",
    )


def trade(entry: Fields) -> Trade:
    return Trade(
        series=entry.series(),
        quantity=entry.number(fix.TAG_MDENTRYSIZE),
        price=Decimal(entry[fix.TAG_MDENTRYPX]),
        kind=_trade_kind(entry),
        match_id=entry[fix.TAG_MDENTRYID],
        time=instant(f"{entry[fix.TAG_MDENTRYDATE]}-{entry[fix.TAG_MDENTRYTIME]}"),
    )


def trade_amended(entry: Fields) -> TradeAmended:
    was = trade(entry)
    is_bust = entry.code(fix.TAG_MDUPDATEACTION) == fix.MDUPDATEACTION_DELETE
    return TradeAmended(was.series, 0 if is_bust else was.quantity, was.price, was.match_id)


def refused_quotes(message: Fields, series: list[str]) -> tuple[RefusedQuote, ...]:
    """Each entry's id is its place in `series`."""
    found = _ENTRY_TEXT.findall(message.get(fix.TAG_TEXT) or "")
    reasons = {int(at): (code, text) for code, text, at in found}
    numbers = sorted(
        (entry.number(fix.TAG_QUOTEENTRYID), entry.number(fix.TAG_QUOTEENTRYREJECTREASON))
        for entry in message.entries(fix.TAG_QUOTEENTRYID)
    )
    return tuple(
        RefusedQuote(series[at], number, *reasons.get(at, (None, None))) for at, number in numbers
    )


def _quote_removed(message: Fields) -> QuoteRemoved:
    code, text = message.reason()
    return QuoteRemoved(
        symbol=message.get(fix.TAG_UNDERLYINGSYMBOL) or message.series(),
        quote_id=message.get(fix.TAG_QUOTEID),
        side=message.side() if message.get(fix.TAG_SIDE) else None,
        exposure_id=message.get(fix.TAG_QUOTEREQID),
        code=code,
        message=text,
    )


def _trade_kind(entry: Fields) -> Literal["regular", "opening", "qcc", "complex"]:
    is_whole = entry.code(fix.TAG_SECURITYTYPE) == fix.SECURITYTYPE_MULTILEG
    if is_whole or entry.get(fix.TAG_TEXT) == "COMPLEX":
        return "complex"
    if entry.code(fix.TAG_TRADECONDITION) == fix.TRADECONDITION_OPENING_PRICE:
        return "opening"
    return "qcc" if entry.get(fix.TAG_TEXT) == "QCC" else "regular"
