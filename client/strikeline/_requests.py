"""The bodies of the FIX messages that a trader sends."""

from itertools import groupby

from strikeline._fields import Pairs, code_for, now
from strikeline._terms import (
    Capacity,
    OrderOptions,
    Price,
    Quote,
    Risk,
    Side,
    StockLeg,
    TimeInForce,
    decimal_text,
    is_root,
    root_of,
    sides_of,
)

NO_SYMBOL = "[N/A]"
_SIDES = {"buy": "1", "sell": "2"}
_TIMES_IN_FORCE = {"day": "0", "gtc": "1", "opening": "2", "ioc": "3", "fok": "4"}
# FIX 4.4 has no value for a market maker, which is what a maker's orders are by default.
_CAPACITIES = {"customer": "A", "firm": "P", "broker-dealer": "W"}
_WINDOWS = {"fixed": "F", "rolling": "R"}


def terms(
    series: str, side: Side, quantity: int, price: Price | None, time_in_force: TimeInForce | None
) -> Pairs:
    lasts = time_in_force and code_for(_TIMES_IN_FORCE, "time_in_force", time_in_force)
    return [
        (55, series), (54, code_for(_SIDES, "side", side)), (60, now()), (38, quantity),
        (40, 1 if price is None else 2), (44, decimal_text(price)), (59, lasts),
    ]  # fmt: skip


def instructions(options: OrderOptions) -> Pairs:
    flags = ["f"] * bool(options.get("iso")) + ["h"] * bool(options.get("do_not_route"))
    return [(18, " ".join(flags) or None), _capacity(options.get("capacity"))]


def scope(type_tag: int, symbol: str | None, side: Side | None) -> Pairs:
    """Which orders a mass cancel or a mass status request is about."""
    kind = 7 if symbol is None else 2 if is_root(symbol) else 1
    return [
        (type_tag, kind), (311 if kind == 2 else 55, symbol),
        (54, side and code_for(_SIDES, "side", side)),
    ]  # fmt: skip


def quote(entry: Quote) -> Pairs:
    bid, bid_size, ask, ask_size = sides_of(entry)
    return [(55, entry.series), (132, bid), (133, ask), (134, bid_size), (135, ask_size)]


def quote_sets(quotes: list[Quote]) -> Pairs:
    """A set for each run of one class. Each entry's id is its place in `quotes`."""
    runs = groupby(enumerate(quotes), lambda each: root_of(each[1].series))
    sets = [(root, list(run)) for root, run in runs]
    pairs: Pairs = [(296, len(sets))]
    for set_id, (root, entries) in enumerate(sets, 1):
        pairs += [(302, set_id), (311, root), (304, len(entries)), (295, len(entries))]
        for at, entry in entries:
            pairs += [(299, at), *quote(entry)]
    return pairs


def risk(setting: Risk | None) -> Pairs:
    if setting is None:
        return []
    window = code_for(_WINDOWS, "window", setting.window)
    return [(7001, decimal_text(setting.percentage)), (7002, setting.window_ms), (7003, window)]


def cross_side(side: Side, cl_ord_id: str, quantity: int, capacity: Capacity | None) -> Pairs:
    return [(54, _SIDES[side]), (11, cl_ord_id), (38, quantity), _capacity(capacity)]


def stock_leg(leg: StockLeg | None) -> Pairs:
    if leg is None:
        return []
    return [(711, 1), (311, leg.symbol), (879, leg.quantity), (810, decimal_text(leg.price))]


def away_quote(venue: str, entry: Quote) -> Pairs:
    bid, bid_size, ask, ask_size = sides_of(entry)
    return [
        (55, entry.series), (268, 2),
        (269, 0), (270, bid), (271, bid_size), (275, venue),
        (269, 1), (270, ask), (271, ask_size), (275, venue),
    ]  # fmt: skip


def _capacity(capacity: Capacity | None) -> tuple[int, object]:
    return 528, capacity and code_for(_CAPACITIES, "capacity", capacity)
