"""The bodies of the FIX messages that a trader sends."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from hashlib import sha256
from itertools import groupby
from typing import Any, cast

from strikeline import _fix44 as fix
from strikeline._events import Report
from strikeline._fields import Pair, Pairs, code_for, date_for, now, timestamp_for
from strikeline._terms import (
    Capacity,
    Instructions,
    Instrument,
    Leg,
    OrderOptions,
    PositionEffect,
    Price,
    Quote,
    Risk,
    Side,
    StockLeg,
    decimal_text,
    is_root,
    root_of,
    sides_of,
)

_MAX_ID_LENGTH = 128
_SIDES = {"buy": fix.SIDE_BUY, "sell": fix.SIDE_SELL}
_TIMES_IN_FORCE = {
    "day": fix.TIMEINFORCE_DAY,
    "gtc": fix.TIMEINFORCE_GOOD_TILL_CANCEL,
    "opening": fix.TIMEINFORCE_AT_THE_OPENING,
    "ioc": fix.TIMEINFORCE_IMMEDIATE_OR_CANCEL,
    "fok": fix.TIMEINFORCE_FILL_OR_KILL,
    "gtd": fix.TIMEINFORCE_GOOD_TILL_DATE,
}
_TIME_IN_FORCE_NAMES = {code: name for name, code in _TIMES_IN_FORCE.items()}
# By whether it has a stop price, and whether it has a limit.
_ORDER_TYPES = {
    (False, False): fix.ORDTYPE_MARKET,
    (False, True): fix.ORDTYPE_LIMIT,
    (True, False): fix.ORDTYPE_STOP,
    (True, True): fix.ORDTYPE_STOP_LIMIT,
}
POSITION_EFFECTS: dict[PositionEffect, bytes] = {
    "open": fix.POSITIONEFFECT_OPEN,
    "close": fix.POSITIONEFFECT_CLOSE,
    "rolled": fix.POSITIONEFFECT_ROLLED,
    "fifo": fix.POSITIONEFFECT_FIFO,
}
# FIX 4.4 has no value for a market maker, which is what a maker's orders are by default.
_CAPACITIES = {
    "customer": fix.ORDERCAPACITY_AGENCY,
    "firm": fix.ORDERCAPACITY_PRINCIPAL,
    "broker-dealer": fix.ORDERCAPACITY_AGENT_FOR_OTHER_MEMBER,
}
_EXEC_INSTS = {
    "iso": fix.EXECINST_INTERMARKET_SWEEP,
    "do_not_route": fix.EXECINST_EXTERNAL_ROUTING_NOT_ALLOWED,
    "all_or_none": fix.EXECINST_ALL_OR_NONE,
    "post_only": fix.EXECINST_PARTICIPATE_DONT_INITIATE,
}
_WINDOWS = {"fixed": fix.RISKWINDOWTYPE_FIXED, "rolling": fix.RISKWINDOWTYPE_ROLLING}


def order(
    series: Instrument, side: Side, quantity: int, price: Price | None, options: OrderOptions
) -> Pairs:
    """All of a new order or a replace but its ClOrdIDs."""
    in_force = options.get("time_in_force")
    instructions = [code for name, code in _EXEC_INSTS.items() if options.get(name)]
    stop_price, effect = decimal_text(options.get("stop_price")), options.get("position_effect")
    return [
        *([(fix.TAG_SYMBOL, series)] if isinstance(series, str) else _legs(series)),
        _side(side),
        (fix.TAG_TRANSACTTIME, now()),
        (fix.TAG_ORDERQTY, quantity),
        (fix.TAG_ORDTYPE, _ORDER_TYPES[stop_price is not None, price is not None]),
        (fix.TAG_PRICE, decimal_text(price)),
        (fix.TAG_TIMEINFORCE, in_force and code_for(_TIMES_IN_FORCE, "time_in_force", in_force)),
        (fix.TAG_EXECINST, b" ".join(instructions) or None),
        _capacity(options.get("capacity")),
        (fix.TAG_STOPPX, _unless_zero("stop_price", stop_price)),
        (fix.TAG_MINQTY, _unless_zero("min_quantity", options.get("min_quantity"))),
        (fix.TAG_MAXFLOOR, _unless_zero("display_quantity", options.get("display_quantity"))),
        (fix.TAG_EXPIRETIME, timestamp_for("expire_time", options.get("expire_time"))),
        (fix.TAG_EXPIREDATE, date_for("expire_date", options.get("expire_date"))),
        (fix.TAG_ACCOUNT, options.get("account")),
        (fix.TAG_POSITIONEFFECT, _position_effect(effect)),
    ]


def restated(current: Report, changes: Instructions, remove: Collection[str]) -> OrderOptions:
    """All of an order's options after a replace, since a strict venue drops what is left out.

    Any other venue keeps what is left out, so only the order's type can take something away.
    """
    kept: dict[str, Any] = {name: getattr(current, name) for name in Instructions.__optional_keys__}
    given = {name: value for name, value in changes.items() if value is not None}
    turned_off = {name for name, value in given.items() if value is False and kept[name]}
    if lost := ({*remove} | turned_off) - {"stop_price"}:
        raise ValueError(f"a FIX replace cannot remove {min(lost)!r}; the venue handle's can")
    if remove:
        if "stop_price" in given:
            raise ValueError("stop_price is both given and removed")
        del kept["stop_price"]
    if given.keys() & {"expire_time", "expire_date"}:
        del kept["expire_time"], kept["expire_date"]
    kept["time_in_force"] = _TIME_IN_FORCE_NAMES[current.fix.get(fix.TAG_TIMEINFORCE)]
    return cast(OrderOptions, kept | given)


def symbol_and_side(series: str = fix.SYMBOL_NONE, side: Side = "buy") -> Pairs:
    """FIX requires them of a cancel or a status request, and a strict venue checks them."""
    return [(fix.TAG_SYMBOL, series), _side(side)]


def scope(type_tag: bytes, symbol: str | None, side: Side | None) -> Pairs:
    """Which orders a mass cancel or a mass status request is about."""
    pairs: Pairs
    if symbol is None:
        pairs = [(type_tag, fix.MASS_SCOPE_ALL)]
    elif is_root(symbol):
        pairs = [(type_tag, fix.MASS_SCOPE_UNDERLYING), (fix.TAG_UNDERLYINGSYMBOL, symbol)]
    else:
        pairs = [(type_tag, fix.MASS_SCOPE_SECURITY), (fix.TAG_SYMBOL, symbol)]
    return pairs if side is None else [*pairs, _side(side)]


def quote(entry: Quote) -> Pairs:
    bid, bid_size, ask, ask_size = sides_of(entry)
    return [
        (fix.TAG_SYMBOL, entry.series),
        (fix.TAG_BIDPX, bid),
        (fix.TAG_OFFERPX, ask),
        (fix.TAG_BIDSIZE, bid_size),
        (fix.TAG_OFFERSIZE, ask_size),
        (fix.TAG_VALIDUNTILTIME, timestamp_for("valid_until", entry.valid_until)),
    ]


def quote_sets(quotes: list[Quote]) -> Pairs:
    """A set for each run of one class. Each entry's id is its place in `quotes`."""
    runs = groupby(enumerate(quotes), lambda each: root_of(each[1].series))
    sets = [(root, list(run)) for root, run in runs]
    pairs: Pairs = [(fix.TAG_NOQUOTESETS, len(sets))]
    for set_id, (root, entries) in enumerate(sets, 1):
        pairs += [
            (fix.TAG_QUOTESETID, set_id),
            (fix.TAG_UNDERLYINGSYMBOL, root),
            (fix.TAG_TOTNOQUOTEENTRIES, len(entries)),
            (fix.TAG_NOQUOTEENTRIES, len(entries)),
        ]
        for at, entry in entries:
            pairs += [(fix.TAG_QUOTEENTRYID, at), *quote(entry)]
    return pairs


def quote_cancel(symbol: str | None) -> Pairs:
    if symbol is None:
        return [(fix.TAG_QUOTECANCELTYPE, fix.QUOTECANCELTYPE_ALL)]
    kind = fix.QUOTECANCELTYPE_UNDERLYING if is_root(symbol) else fix.QUOTECANCELTYPE_SYMBOL
    return [(fix.TAG_QUOTECANCELTYPE, kind), (fix.TAG_NOQUOTEENTRIES, 1), (fix.TAG_SYMBOL, symbol)]


def risk(setting: Risk | None, reenter: bool) -> Pairs:
    asked: Pairs = [(fix.TAG_RISKREENTRY, fix.YES)] if reenter else []
    if setting is None:
        return asked
    return [
        (
            fix.TAG_RISKPERCENTAGE,
            None if setting.percentage == "" else decimal_text(setting.percentage),
        ),
        (fix.TAG_RISKWINDOWMS, setting.window_ms),
        (fix.TAG_RISKWINDOWTYPE, code_for(_WINDOWS, "window", setting.window)),
        *asked,
        (fix.TAG_RISKVOLUME, setting.volume),
        (fix.TAG_RISKDELTA, setting.delta),
        (fix.TAG_RISKVEGA, setting.vega),
    ]


def cross(cross_id: str, series: str, price: Price, sides: Pairs, leg: StockLeg | None) -> Pairs:
    return [
        (fix.TAG_CROSSID, cross_id),
        (fix.TAG_CROSSTYPE, fix.CROSSTYPE_ALL_OR_NONE),
        (fix.TAG_CROSSPRIORITIZATION, fix.CROSSPRIORITIZATION_NONE),
        (fix.TAG_NOSIDES, 2),
        *sides,
        (fix.TAG_SYMBOL, series),
        *_stock_leg(leg),
        (fix.TAG_TRANSACTTIME, now()),
        (fix.TAG_ORDTYPE, fix.ORDTYPE_LIMIT),
        (fix.TAG_PRICE, decimal_text(price)),
    ]


def stem_of_sides(cross_id: str) -> str:
    """Leaves room for -B or -S, as the HTTP API does. A digest keeps long ids apart."""
    room = _MAX_ID_LENGTH - len("-B")
    if len(cross_id) <= room:
        return cross_id
    digest = "~" + sha256(cross_id.encode()).hexdigest()[:12]
    return cross_id[: room - len(digest)] + digest


def cross_side(side: Side, cl_ord_id: str, quantity: int, capacity: Capacity | None) -> Pairs:
    return [
        _side(side),
        (fix.TAG_CLORDID, cl_ord_id),
        (fix.TAG_ORDERQTY, quantity),
        _capacity(capacity),
    ]


def away_quote(venue: str, entry: Quote) -> Pairs:
    bid, bid_size, ask, ask_size = sides_of(entry)
    sides = [(fix.MDENTRYTYPE_BID, bid, bid_size), (fix.MDENTRYTYPE_OFFER, ask, ask_size)]
    pairs: Pairs = [(fix.TAG_SYMBOL, entry.series), (fix.TAG_NOMDENTRIES, len(sides))]
    for entry_type, price, size in sides:
        pairs += [
            (fix.TAG_MDENTRYTYPE, entry_type),
            (fix.TAG_MDENTRYPX, price),
            (fix.TAG_MDENTRYSIZE, size),
            (fix.TAG_MDMKT, venue),
        ]
    return pairs


def security_list(request_id: str, symbol: str | None) -> Pairs:
    kind = fix.SECURITYLISTREQUESTTYPE_ALL if symbol is None else fix.SECURITYLISTREQUESTTYPE_SYMBOL
    return [
        (fix.TAG_SECURITYREQID, request_id),
        (fix.TAG_SECURITYLISTREQUESTTYPE, kind),
        (fix.TAG_SYMBOL, symbol),
    ]


def security_status(request_id: str, symbol: str, follow: bool) -> Pairs:
    kind = fix.SUBSCRIPTIONREQUESTTYPE_SUBSCRIBE if follow else fix.SUBSCRIPTIONREQUESTTYPE_SNAPSHOT
    return [
        (fix.TAG_SECURITYSTATUSREQID, request_id),
        (fix.TAG_SYMBOL, symbol),
        (fix.TAG_SUBSCRIPTIONREQUESTTYPE, kind),
    ]


def market_status(request_id: str) -> Pairs:
    return [
        (fix.TAG_TRADSESREQID, request_id),
        (fix.TAG_SUBSCRIPTIONREQUESTTYPE, fix.SUBSCRIPTIONREQUESTTYPE_SNAPSHOT),
    ]


def definition(request_id: str, legs: Sequence[Leg]) -> Pairs:
    return [
        (fix.TAG_SECURITYREQID, request_id),
        (fix.TAG_SECURITYREQUESTTYPE, fix.SECURITYREQUESTTYPE_IDENTITY),
        *_legs([Leg(leg.series, leg.side, leg.ratio) for leg in legs]),
    ]


def _legs(legs: Sequence[Leg]) -> Pairs:
    pairs: Pairs = [
        (fix.TAG_SYMBOL, fix.SYMBOL_NONE),
        (fix.TAG_SECURITYTYPE, fix.SECURITYTYPE_MULTILEG),
        (fix.TAG_NOLEGS, len(legs)),
    ]
    for leg in legs:
        pairs += [
            (fix.TAG_LEGSYMBOL, leg.series),
            (fix.TAG_LEGRATIOQTY, leg.ratio),
            (fix.TAG_LEGSIDE, code_for(_SIDES, "side", leg.side)),
            (fix.TAG_LEGPOSITIONEFFECT, _position_effect(leg.position_effect)),
        ]
    return pairs


def _position_effect(effect: PositionEffect | None) -> bytes | None:
    return effect and code_for(POSITION_EFFECTS, "position_effect", effect)


def _stock_leg(leg: StockLeg | None) -> Pairs:
    if leg is None:
        return []
    return [
        (fix.TAG_NOUNDERLYINGS, 1),
        (fix.TAG_UNDERLYINGSYMBOL, leg.symbol),
        (fix.TAG_UNDERLYINGQTY, leg.quantity),
        (fix.TAG_UNDERLYINGPX, decimal_text(leg.price)),
    ]


def _unless_zero(name: str, value: Price | None) -> str | None:
    """FIX takes 0 for absent, so the order would trade without what it was told."""
    text = decimal_text(value)
    if text is not None and not Decimal(text):
        raise ValueError(f"{name} must be above 0; for none, leave it out")
    return text


def _side(side: Side) -> Pair:
    return fix.TAG_SIDE, code_for(_SIDES, "side", side)


def _capacity(capacity: Capacity | None) -> Pair:
    return fix.TAG_ORDERCAPACITY, capacity and code_for(_CAPACITIES, "capacity", capacity)
