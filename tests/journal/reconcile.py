"""Holds what the clients saw, over all of a venue's lives, against itself and against the venue."""

from collections import Counter, defaultdict
from decimal import Decimal

from tests.journal import spreads
from tests.journal.load import SERIES, answers

# The tag in which an order states it, and the one in which reports give it back.
_COMES_BACK = {tag: tag for tag in (1, 40, 59, 77, 99, 111, 126, 432, 448, 526)} | {
    50: 57,
    115: 128,
}
_COPIED = (1, 37, 77, 99, 111, 126, 150, 432, 526)


def reconcile(load, venue):
    """Everything must be at rest: every request answered, and no exposure or expiry due."""
    messages = [m for peer in load.owners for _, m in sorted(peer.seen.items())]
    legs = [m for m in messages if m.get(442) == "2"]
    reports = [m for m in messages if m[35] == "8" and m.get(442) != "2"]
    reports.sort(key=lambda m: int(m[17]))
    _same("answers", Counter(filter(None, map(answers, messages))), Counter(load.requests))
    twice = [m.get(11) for m in messages if "DUPLICATE" in (m.get(58) or "")]
    _same("requests handled twice", Counter(twice), Counter(load.repeated))
    _unbroken("ExecIDs", [m[17] for m in reports])
    _same(
        "drop copies",
        Counter(m.show(17, *_COPIED) for m in load.copy.seen.values()),
        Counter(m.show(17, *_COPIED) for m in reports + legs),
    )
    accepted = [m[37] for m in reports if m[150] == "0"]
    _same("OrderIDs", Counter(accepted), Counter(set(accepted)))
    spreads.check_legs([m for m in reports if m[150] == "F" and m.get(442)], legs)
    single_fills = [m for m in reports if m[150] == "F" and not m.get(442)]
    leg_fills = list(spreads.as_trades(legs, single_fills))
    _check_trades(single_fills + leg_fills, venue)
    of_orders = [m for m in reports if m[11][0] in "ADFG" and m[37] != "NONE"]
    _check_duplicates(of_orders)
    of_orders = [m for m in of_orders if m[150] != "8"]
    _check_terms(of_orders, load.stated)
    _check_elections(of_orders)
    still_open = _check_orders(of_orders, venue)
    in_legs = {fill[527] for fill in leg_fills}  # which elect no stop
    _check_waiting_stops([m for m in reports if m.get(527) not in in_legs], still_open)
    _same("strategy books", *spreads.strategy_levels(venue, [m for m in still_open if m.get(442)]))
    for maker in load.makers:  # so that the books show only orders
        venue.api("DELETE", f"/api/quotes/{maker.comp_id}")
    for series in SERIES:
        _check_book(venue, series, [m for m in still_open if m[55] == series])


def _check_trades(fills, venue):
    sides = defaultdict(list)
    for fill in fills:
        sides[fill[527]].append(fill)
    _unbroken("match ids", sides)
    for both in sides.values():
        routed = both[0].get(851) == "3"
        assert len(both) == len({m[54] for m in both}) == 2 - routed, f"a trade's sides: {both}"
        assert len({(m[31], m[32]) for m in both}) == 1, f"a trade's sides differ: {both}"
    listed = venue.api("GET", "/api/trades?limit=50000")
    latest = sorted(sides, key=int)[-50_000:]
    _same(
        "trades",
        Counter((t["match_id"], t["quantity"], t["price"]) for t in listed),
        Counter((each, int(sides[each][0][32]), sides[each][0][31]) for each in latest),
    )


def _check_orders(reports, venue):
    filled, latest = Counter(), {}
    for report in reports:
        before = latest.get(report[37])
        assert (before is None) == (report[150] == "0"), f"{report} follows {before}"
        assert before is None or before[151] != "0", f"{report} follows the end, {before}"
        filled[report[37]] += int(report[32]) if report[150] == "F" else 0
        assert filled[report[37]] == int(report[14]), f"the fills do not add up to {report}"
        latest[report[37]] = report
    still_open = [m for m in latest.values() if m[151] != "0"]
    listed = venue.api("GET", "/api/orders?status=open&limit=50000")
    _same("open orders", Counter(map(_as_listed, listed)), Counter(map(_as_reported, still_open)))
    return still_open


def _as_listed(order):
    names = ["order_id", "cl_ord_id", "price", "filled", "leaves", "account", "stop_price"]
    values = [order.get(name) for name in [*names, "display_quantity"]]
    expires = bool(order.get("expire_time") or order.get("expire_date"))
    return (
        *(v if v is None else str(v) for v in values),
        bool(order.get("awaits_election")),
        expires,
    )


def _as_reported(report):
    values = map(report.get, (37, 11, 44, 14, 151, 1, 99, 111))
    return *values, _waits(report), report[59] == "6"


def _waits(report):
    return report.get(636) == "N"


def _check_duplicates(reports):
    """The rejection of a ClOrdID that is in use tells how its first order stands."""
    latest = {}
    for report in reports:
        state = report.show(39, 38, 14, 151, 1)
        if report[150] == "8":
            assert state == latest[report[37]], f"{report} follows {latest[report[37]]}"
        latest[report[37]] = state


def _check_terms(reports, stated):
    """Every report repeats what the order was told, and a replace leaves the rest as it was."""
    terms = defaultdict(dict)
    for report in reports:
        told = terms[report[37]]
        if report[150] in "05":
            told.update({99: None} | stated[report[11]])
        for sent, back in _COMES_BACK.items():
            assert report.get(back) == told.get(sent), f"{report} lacks {sent}={told.get(sent)}"
        is_past = 126 in told and report[60] >= told[126]
        assert is_past or report[150] != "C", f"expired early: {report}"
        assert not is_past or report[150] in "4C", f"alive after its time: {report}"


def _check_elections(reports):
    waiting = set()
    for report in reports:
        was_waiting = report[37] in waiting
        assert was_waiting or report[150] != "D", f"elected twice: {report}"
        assert not was_waiting or report[150] != "F", f"traded before its election: {report}"
        assert report[150] in "05" or not _waits(report), f"waits again: {report}"
        (waiting.add if _waits(report) else waiting.discard)(report[37])


def _check_waiting_stops(reports, still_open):
    """None has been passed by a trade at home since its last report."""
    waiting = {m[17] for m in still_open if _waits(m)}
    prices_since = defaultdict(set)
    for report in reversed(reports):
        if report[150] == "F" and report[851] != "3":
            prices_since[report[48]].add(report[31])
        elif report[17] in waiting:
            _check_not_reached(report, prices_since[report[48]])


def _check_not_reached(stop, prices):
    sign = 1 if stop[54] == "1" else -1
    reached = [price for price in prices if sign * (Decimal(price) - Decimal(stop[99])) >= 0]
    assert not reached, f"{reached} did not elect {stop}"


def _check_book(venue, series, still_open):
    """It shows some of each order that is not waiting, and never more than its display."""
    book = venue.api("GET", f"/api/books/{series}")
    for side, name in (("1", "bids"), ("2", "asks")):
        shown = Counter({level["price"]: level["size"] for level in book[name]})
        least, most = Counter(), Counter()
        for order in [m for m in still_open if m[54] == side]:
            if _waits(order):
                _check_not_reached(order, shown)
            else:
                least[order[44]] += 1 if order.get(111) else int(order[151])
                most[order[44]] += min(int(order.get(111) or order[151]), int(order[151]))
        assert least <= shown <= most, f"{series} shows {shown}, not from {least} to {most}"


def _unbroken(what, ids):
    _same(what, Counter(map(int, ids)), Counter(range(1, len(ids) + 1)))


def _same(what, found, expected):
    extra, lacking = list(found - expected), list(expected - found)
    assert not extra + lacking, f"{what}: extra {extra[:5]}, lacking {lacking[:5]}"
