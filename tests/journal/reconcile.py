"""Holds what the clients saw, over all of a venue's lives, against itself and against the venue."""

from collections import Counter, defaultdict

from tests.journal.load import answers


def reconcile(load, venue):
    """Everything must be at rest: every request answered, and no exposure running."""
    messages = [m for peer in load.owners for _, m in sorted(peer.seen.items())]
    reports = sorted((m for m in messages if m[35] == "8"), key=lambda m: int(m[17]))
    _same("answers", Counter(filter(None, map(answers, messages))), Counter(load.requests))
    for message in messages:
        assert "DUPLICATE" not in (message.get(58) or ""), f"handled twice: {message}"
    _unbroken("ExecIDs", [m[17] for m in reports])
    _same(
        "drop copies",
        Counter(m[17] for m in load.copy.seen.values()),
        Counter(m[17] for m in reports),
    )
    accepted = [m[37] for m in reports if m[150] == "0"]
    _same("OrderIDs", Counter(accepted), Counter(set(accepted)))
    _check_trades([m for m in reports if m[150] == "F"], venue)
    _check_orders([m for m in reports if m[11][0] in "DFG" and m[150] != "8"], venue)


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
    listed = venue.api("GET", "/api/orders?status=open&limit=50000")
    _same(
        "open orders",
        Counter(
            (o["order_id"], o["cl_ord_id"], o["price"], o["filled"], o["leaves"]) for o in listed
        ),
        Counter(
            (m[37], m[11], m[44], int(m[14]), int(m[151])) for m in latest.values() if m[151] != "0"
        ),
    )


def _unbroken(what, ids):
    _same(what, Counter(map(int, ids)), Counter(range(1, len(ids) + 1)))


def _same(what, found, expected):
    extra, lacking = list(found - expected), list(expected - found)
    assert not extra + lacking, f"{what}: extra {extra[:5]}, lacking {lacking[:5]}"
