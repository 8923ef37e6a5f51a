"""The bodies of the FIX messages that a trader sends."""

from itertools import groupby

from strikeline import _fix44 as fix
from strikeline._fields import Pair, Pairs, code_for, now
from strikeline._terms import (
    Capacity,
    OrderOptions,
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

_SIDES = {"buy": fix.SIDE_BUY, "sell": fix.SIDE_SELL}
_TIMES_IN_FORCE = {
    "day": fix.TIMEINFORCE_DAY,
    "gtc": fix.TIMEINFORCE_GOOD_TILL_CANCEL,
    "opening": fix.TIMEINFORCE_AT_THE_OPENING,
    "ioc": fix.TIMEINFORCE_IMMEDIATE_OR_CANCEL,
    "fok": fix.TIMEINFORCE_FILL_OR_KILL,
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
}
_WINDOWS = {"fixed": fix.RISKWINDOWTYPE_FIXED, "rolling": fix.RISKWINDOWTYPE_ROLLING}


def order(
    series: str, side: Side, quantity: int, price: Price | None, options: OrderOptions
) -> Pairs:
    """All of a new order or a replace but its ClOrdIDs."""
    in_force = options.get("time_in_force")
    instructions = [code for name, code in _EXEC_INSTS.items() if options.get(name)]
    return [
        (fix.TAG_SYMBOL, series),
        _side(side),
        (fix.TAG_TRANSACTTIME, now()),
        (fix.TAG_ORDERQTY, quantity),
        (fix.TAG_ORDTYPE, fix.ORDTYPE_MARKET if price is None else fix.ORDTYPE_LIMIT),
        (fix.TAG_PRICE, decimal_text(price)),
        (fix.TAG_TIMEINFORCE, in_force and code_for(_TIMES_IN_FORCE, "time_in_force", in_force)),
        (fix.TAG_EXECINST, b" ".join(instructions) or None),
        _capacity(options.get("capacity")),
    ]


def symbol_and_side(series: str = fix.SYMBOL_NONE, side: Side = "buy") -> Pairs:
    """FIX requires them of a cancel or a status request, though the venue goes by the id alone."""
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


def _stock_leg(leg: StockLeg | None) -> Pairs:
    if leg is None:
        return []
    return [
        (fix.TAG_NOUNDERLYINGS, 1),
        (fix.TAG_UNDERLYINGSYMBOL, leg.symbol),
        (fix.TAG_UNDERLYINGQTY, leg.quantity),
        (fix.TAG_UNDERLYINGPX, decimal_text(leg.price)),
    ]


def _side(side: Side) -> Pair:
    return fix.TAG_SIDE, code_for(_SIDES, "side", side)


def _capacity(capacity: Capacity | None) -> Pair:
    return fix.TAG_ORDERCAPACITY, capacity and code_for(_CAPACITIES, "capacity", capacity)
