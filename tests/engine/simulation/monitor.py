"""The risk monitor as the auditor reads it: the count is added up afresh at every check."""

from fractions import Fraction
from typing import NamedTuple

from msgspec.structs import asdict

from strikeline_engine.reasons import Code
from tests.engine.simulation.terms import participant

COUNTS = ("volume", "delta", "vega")
_NOTHING_SET = {"percentage": None, "window_ms": 15_000, "rolling": False, "reentry": False}


class Fill(NamedTuple):
    time: int
    series: int
    call: bool
    bought: int  # negative for a sale
    quoted: int


def limit_of(picture, owner, root):
    """By the names of its keys, or None while the monitor is off."""
    setting = participant(picture, owner).risk
    return picture.limits.get((owner, root), setting and asdict(setting))


def change(picture, owner, roots, asked):
    changed = {}
    for root in roots:
        listed = picture.rulebook.participants.get(owner)
        reentry = {"reentry": bool(listed and listed.risk and listed.risk.reentry)}
        new = limit_of(picture, owner, root) or _NOTHING_SET | dict.fromkeys(COUNTS, 0) | reentry
        new = new | {name: value for name, value in asdict(asked).items() if value is not None}
        percentage = new["percentage"]
        too_low = not any(new[name] for name in COUNTS) if percentage is None else percentage < 100
        if too_low or not 0 < new["window_ms"] <= 15_000:
            return Code.INVALID_RISK_SETTING
        changed[owner, root] = new
    picture.limits.update(changed)
    picture.locked_out -= {maker for maker, limit in changed.items() if not limit["reentry"]}
    return None


def net_bought(fills):
    """The percentage in calls, and that in puts."""
    percentages = {True: 0, False: 0}
    for series in {fill.series for fill in fills}:
        left = []  # oldest first, and all on one side
        for fill in (each for each in fills if each.series == series):
            bought = fill.bought
            while left and bought * left[0].bought < 0:
                oldest = left.pop(0)
                bought += oldest.bought
                if bought * oldest.bought > 0:
                    left.insert(0, oldest._replace(bought=bought))
                    bought = 0
            left += [fill._replace(bought=bought)] if bought else []
        for fill in left:
            percentages[fill.call] += Fraction(100 * fill.bought, fill.quoted)
    return percentages[True], percentages[False]


def check(picture):
    traded = []
    for side, quantity in picture.unchecked:
        maker = (side.owner, picture.option_class(side.series).root)
        if limit := limit_of(picture, *maker):
            _count(picture, maker, limit, side, quantity)
            traded.append(maker)
    picture.unchecked = []
    for maker in dict.fromkeys(traded):
        fills, limit = picture.quote_fills[maker], limit_of(picture, *maker)
        if _is_reached(fills, limit):
            owner, books = maker[0], picture.chain(maker[1])
            removed = picture.remove_quotes(owner, books)
            picture.expect("tripped", *maker, *net_bought(fills), removed)
            picture.remove_responses(owner, books, Code.RISK_MONITOR)
            picture.tripped.add(maker)
            picture.locked_out |= {maker} if limit["reentry"] else set()
            fills.clear()


def _is_reached(fills, limit):
    counts = {
        "percentage": sum(map(abs, net_bought(fills))),
        "volume": sum(abs(fill.bought) for fill in fills),
        "delta": abs(sum(fill.bought if fill.call else -fill.bought for fill in fills)),
        "vega": abs(sum(fill.bought for fill in fills)),
    }
    return any(limit[name] and count >= limit[name] for name, count in counts.items())


def _count(picture, maker, limit, side, quantity):
    fills = picture.quote_fills[maker]
    recent = [fill for fill in fills if picture.now - fill.time < limit["window_ms"] * 1000]
    if len(recent) < len(fills):
        fills[:] = recent if limit["rolling"] else []
    call = picture.listed(side.series).call
    fills.append(
        Fill(picture.now, side.series, call, quantity if side.buy else -quantity, side.size)
    )
