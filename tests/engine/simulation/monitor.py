"""The risk monitor as the auditor reads it: the count is added up afresh at every check."""

from fractions import Fraction

from strikeline_engine.reasons import Code
from tests.engine.simulation.terms import participant


def limit_of(picture, owner, root):
    """(percentage, window_ms, rolling), or None while the monitor is off."""
    setting = participant(picture, owner).risk
    default = setting and (setting.percentage, setting.window_ms, setting.rolling)
    return picture.limits.get((owner, root), default)


def change(picture, owner, roots, asked):
    changed = {}
    for root in roots:
        old = limit_of(picture, owner, root) or (None, 15_000, False)
        given = (asked.percentage, asked.window_ms, asked.rolling)
        new = tuple(was if now is None else now for was, now in zip(old, given, strict=True))
        if new[0] is None or new[0] < 100 or not 0 < new[1] <= 15_000:
            return Code.INVALID_RISK_SETTING
        changed[owner, root] = new
    picture.limits.update(changed)
    return None


def net_bought(fills):
    """The percentage in calls, and that in puts."""
    return tuple(sum(fill[2] for fill in fills if fill[1] == call) for call in (True, False))


def check(picture):
    traded = []
    for side, quantity in picture.unchecked:
        maker = (side.owner, picture.option_class(side.series).root)
        if limit := limit_of(picture, *maker):
            _count(picture, maker, limit, side, quantity)
            traded.append(maker)
    picture.unchecked = []
    for maker in dict.fromkeys(traded):
        fills = picture.quote_fills[maker]
        calls, puts = net_bought(fills)
        if abs(calls) + abs(puts) >= limit_of(picture, *maker)[0]:
            owner, books = maker[0], picture.chain(maker[1])
            picture.expect("tripped", *maker, calls, puts, picture.remove_quotes(owner, books))
            picture.remove_responses(owner, books, Code.RISK_MONITOR)
            picture.tripped.add(maker)
            fills.clear()


def _count(picture, maker, limit, side, quantity):
    _, window_ms, rolling = limit
    fills = picture.quote_fills[maker]
    recent = [fill for fill in fills if picture.now - fill[0] < window_ms * 1000]
    if len(recent) < len(fills):
        fills[:] = recent if rolling else []
    bought = Fraction(100 * quantity, side.size) * (1 if side.buy else -1)
    fills.append((picture.now, picture.listed(side.series).call, bought))
