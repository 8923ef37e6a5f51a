"""The risk monitor's count (Phlx Rule 1093, SR-Phlx-2008-69).

In each series, the window's buys and sells offset one another, contract for contract and oldest
first. Each contract left over counts as a fraction of its side's size as then quoted. Those net
among calls and among puts, but calls never offset puts. The arithmetic is exact.
"""

from collections import deque
from fractions import Fraction
from itertools import islice
from typing import Final, final

from strikeline_engine.reference.risk_limit import Fill, RiskLimit

_ZERO: Final = Fraction(0)


@final
class _Side:
    """One series' buys in the window, or its sells. Only the latest `counted` contracts count."""

    def __init__(self) -> None:
        self.contracts = 0
        self._counted = 0
        self._offset: deque[Fill] = deque()
        self._counting: deque[Fill] = deque()
        self._part_offset = 0  # of the first fill that is counting

    def add(self, fill: Fill) -> Fraction:
        """This and `count_latest` give the change in the percentage."""
        self._counting.append(fill)
        self.contracts += fill.quantity
        self._counted += fill.quantity
        return Fraction(100 * fill.quantity, fill.quoted_size)

    def drop_oldest(self) -> None:
        """It must have been offset."""
        self._offset.popleft()

    def count_latest(self, contracts: int) -> Fraction:
        change = _ZERO
        while self._counted != contracts:
            if self._counted < contracts and not self._part_offset:
                self._counting.appendleft(self._offset.pop())
                self._part_offset = self._counting[0].quantity
            fill = self._counting[0]
            step = contracts - self._counted
            step = max(min(step, self._part_offset), self._part_offset - fill.quantity)
            self._counted += step
            self._part_offset -= step
            change += Fraction(100 * step, fill.quoted_size)
            if self._part_offset == fill.quantity:
                self._offset.append(self._counting.popleft())
                self._part_offset = 0
        return change


@final
class Counts:
    """What some fills add up to. `calls` and `puts` are net percentages bought."""

    def __init__(self) -> None:
        self.calls = _ZERO
        self.puts = _ZERO
        self._volume = 0
        self._calls_bought = 0  # net contracts
        self._puts_bought = 0
        self._series: dict[str, tuple[_Side, _Side]] = {}  # buys and sells

    def add(self, fill: Fill) -> None:
        sides = self._series.get(fill.series)
        if sides is None:
            sides = self._series[fill.series] = (_Side(), _Side())
        counted = sides[0].add(fill) if fill.bought else -sides[1].add(fill)
        self._note(fill, fill.quantity, counted + _net(sides[0], sides[1]))

    def remove_oldest(self, fill: Fill) -> None:
        buys, sells = self._series[fill.series]
        side = buys if fill.bought else sells
        side.contracts -= fill.quantity
        self._note(fill, -fill.quantity, _net(buys, sells))
        side.drop_oldest()

    def percentage(self) -> Fraction:
        """The filing's issue percentage."""
        return abs(self.calls) + abs(self.puts)

    def contracts(self) -> dict[str, int]:
        return {
            "volume": self._volume,
            "delta": abs(self._calls_bought - self._puts_bought),
            "vega": abs(self._calls_bought + self._puts_bought),
        }

    def _note(self, fill: Fill, quantity: int, percentage: Fraction) -> None:
        self._volume += quantity
        bought = quantity if fill.bought else -quantity
        if fill.call:
            self.calls += percentage
            self._calls_bought += bought
        else:
            self.puts += percentage
            self._puts_bought += bought


def _net(buys: _Side, sells: _Side) -> Fraction:
    """Offsets them afresh; gives the change in the percentage bought."""
    excess = buys.contracts - sells.contracts
    return buys.count_latest(max(excess, 0)) - sells.count_latest(max(-excess, 0))


@final
class RiskMonitor:
    def __init__(self, limit: RiskLimit | None) -> None:
        self.limit = limit
        self.awaits_reentry = False
        self.fills: deque[Fill] = deque()
        self.counts = Counts()
        self._unsaved = 0

    def set_limit(self, limit: RiskLimit | None) -> None:
        """The counts go on, unless it is turned off."""
        self.limit = limit
        self.awaits_reentry = self.awaits_reentry and limit is not None and limit.reentry
        if limit is None:
            self.restart()

    def count(self, fill: Fill) -> None:
        self._expire(fill.time_us)
        self.add(fill)

    def add(self, fill: Fill) -> None:
        self.fills.append(fill)
        self.counts.add(fill)
        self._unsaved += 1

    def counts_at(self, now_us: int) -> Counts:
        """As a fill at `now_us` would find them. Changes nothing."""
        if not self._has_lapsed(now_us):
            return self.counts
        later = RiskMonitor(self.limit)
        for fill in self.fills:
            later.add(fill)
        later._expire(now_us)
        return later.counts

    def take_unsaved(self) -> list[Fill]:
        """Those of the fills that have come since the last call."""
        count, self._unsaved = self._unsaved, 0
        return list(islice(reversed(self.fills), count))[::-1]

    def restart(self) -> None:
        self.fills.clear()
        self.counts = Counts()

    def _has_lapsed(self, now_us: int) -> bool:
        """Whether the oldest fill has left the window."""
        if self.limit is None or not self.fills:
            return False
        return self.fills[0].time_us <= now_us - self.limit.window_ms * 1000

    def _expire(self, now_us: int) -> None:
        while self._has_lapsed(now_us):
            if self.limit is not None and self.limit.rolling:
                self.counts.remove_oldest(self.fills.popleft())
            else:
                self.restart()
