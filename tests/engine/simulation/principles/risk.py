"""Contracts offset contracts (SR-Phlx-2008-69).

A series' net contracts are weighed against the largest and the smallest size quoted for them. Any
fair way of offsetting gives a percentage between the two, and only outside them is it judged.
"""

from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from msgspec.structs import asdict, replace

from strikeline_engine.reference.risk_limit import MAX_WINDOW_MS, RiskLimit, format_percentage
from strikeline_engine.reference.series import Series


class Fill(NamedTuple):
    time_us: int
    series: Series
    bought: int  # negative for a sale
    quoted: int


class Position:
    """One maker's quote fills in one class. `limit` is None when it is off or not known."""

    def __init__(self, owner, limit):
        self.owner = owner
        self.limit = limit
        self.fills = []
        # The rules leave open what a new setting does to a count that is running.
        self.in_doubt = False

    def add(self, fill):
        if self.fills and fill.time_us - self.fills[-1].time_us >= MAX_WINDOW_MS * 1_000:
            self.restart()
        self.fills.append(fill)

    def restart(self):
        self.fills, self.in_doubt = [], False

    def set_limit(self, limit):
        self.limit, self.in_doubt = limit, bool(self.fills)

    def change_limit(self, change):
        stated = {name: value for name, value in asdict(change).items() if value is not None}
        if self.limit is not None:
            self.set_limit(replace(self.limit, **stated))
        else:
            is_whole = {"percentage", "window_ms", "rolling"} <= stated.keys()
            self.set_limit(RiskLimit(**stated) if is_whole else None)

    def in_window(self, limit):
        """The fills that count along with the latest."""
        window_us, fills = limit.window_ms * 1_000, self.fills
        if limit.rolling:
            return [fill for fill in fills if fills[-1].time_us - fill.time_us < window_us]
        first = 0
        for at, fill in enumerate(fills):
            if fill.time_us - fills[first].time_us >= window_us:
                first = at
        return fills[first:]


def no_trip_under_the_limit(_book, position, limit):
    fills = position.in_window(limit)
    if position.in_doubt or _count_reached(fills, limit):
        return None
    _, most = _percentage_bounds(fills)
    if limit.percentage is None:
        return f"{position.owner} tripped with no count at its limit"
    if most < limit.percentage:
        return f"{position.owner} tripped at no more than {_describe(most, fills, limit)}"
    return None


def a_maker_over_its_limit_trips(_book, position):
    limit = position.limit
    if limit is None or position.in_doubt:
        return None
    fills = position.in_window(limit)
    if count := _count_reached(fills, limit):
        return f"{position.owner} reached its {count} limit and did not trip"
    if limit.percentage is None or sum(abs(fill.bought) / fill.quoted for fill in fills) < 0.99:
        return None  # no limit is under 100%, and exact arithmetic is slow
    least, _ = _percentage_bounds(fills)
    if least >= limit.percentage:
        return f"{position.owner} did not trip at no less than {_describe(least, fills, limit)}"
    return None


def _percentage_bounds(fills):
    by_series = defaultdict(list)
    for fill in fills:
        by_series[fill.series].append(fill)
    lows, highs = [0, 0], [0, 0]  # net bought, in puts and in calls
    for series, its_fills in by_series.items():
        if net := sum(fill.bought for fill in its_fills):
            sizes = [fill.quoted for fill in its_fills if (fill.bought > 0) == (net > 0)]
            ends = Fraction(100 * net, min(sizes)), Fraction(100 * net, max(sizes))
            lows[series.call] += min(ends)
            highs[series.call] += max(ends)
    spans = list(zip(lows, highs, strict=True))
    least = sum(max(low, -high, 0) for low, high in spans)
    return least, sum(max(-low, high) for low, high in spans)


def _count_reached(fills, limit):
    weights = {
        "volume": lambda fill: abs(fill.bought),
        "delta": lambda fill: fill.bought if fill.series.call else -fill.bought,
        "vega": lambda fill: fill.bought,
    }
    for name, weight in weights.items():
        most = getattr(limit, name)
        if most and abs(sum(map(weight, fills))) >= most:
            return name
    return None


def _describe(percentage, fills, limit):
    window = "rolling" if limit.rolling else "fixed"
    traded = ", ".join(f"{fill.bought:+} of {fill.quoted}" for fill in fills[-8:])
    return (
        f"{format_percentage(Fraction(percentage))}% against"
        f" {format_percentage(limit.percentage)}% in a {window} window ({traded})"
    )
