"""The risk monitor's count (Phlx Rule 1093, SR-Phlx-2008-69).

Each fill of a quote counts as a fraction of that side's size as last quoted. Buys offset sells
among calls and among puts, but calls never offset puts. The arithmetic is exact.
"""

from collections import deque
from fractions import Fraction
from itertools import islice
from typing import Final, final

from strikeline_engine.reference.risk_limit import RiskLimit

_ZERO: Final = Fraction(0)


@final
class RiskMonitor:
    def __init__(self, limit: RiskLimit | None) -> None:
        self.limit = limit
        # The net percentage bought, and the fills (time, call, percentage) that make it up.
        self.calls = _ZERO
        self.puts = _ZERO
        self.fills: deque[tuple[int, bool, Fraction]] = deque()
        self._unsaved = 0

    def count(self, now_us: int, call: bool, bought: bool, quantity: int, quoted_size: int) -> None:
        if self.limit is not None:
            self._expire(now_us)
            self.add(
                now_us, call, Fraction(100 * quantity if bought else -100 * quantity, quoted_size)
            )

    def add(self, time_us: int, call: bool, percentage: Fraction) -> None:
        self.fills.append((time_us, call, percentage))
        self._unsaved += 1
        if call:
            self.calls += percentage
        else:
            self.puts += percentage

    def take_unsaved(self) -> int:
        """How many of the fills have come since the last call."""
        count, self._unsaved = min(self._unsaved, len(self.fills)), 0
        return count

    def latest_fills(self, count: int) -> list[tuple[int, bool, Fraction]]:
        return list(islice(reversed(self.fills), count))[::-1]

    def is_breached(self) -> bool:
        return self.limit is not None and abs(self.calls) + abs(self.puts) >= self.limit.percentage

    def percentage_at(self, now_us: int) -> Fraction:
        """The issue percentage as a fill at `now_us` would find it. Changes nothing."""
        later = RiskMonitor(self.limit)
        later.calls, later.puts, later.fills = self.calls, self.puts, self.fills.copy()
        later._expire(now_us)
        return abs(later.calls) + abs(later.puts)

    def restart(self) -> None:
        self.calls = _ZERO
        self.puts = _ZERO
        self.fills.clear()

    def _expire(self, now_us: int) -> None:
        limit = self.limit
        if limit is None:
            return
        horizon = now_us - limit.window_ms * 1000
        while self.fills and self.fills[0][0] <= horizon:
            if not limit.rolling:
                self.restart()
                return
            _, call, percentage = self.fills.popleft()
            if call:
                self.calls -= percentage
            else:
                self.puts -= percentage
