"""The risk monitor's count (Phlx Rule 1093, SR-Phlx-2008-69).

A fill of a quote first offsets opposite fills in its series, contract for contract and oldest
first. The excess counts as a fraction of its side's size as last quoted. Those fractions net among
calls and among puts, but calls never offset puts. The arithmetic is exact.
"""

from collections import deque
from fractions import Fraction
from typing import Final, final

from strikeline_engine.reference.risk_limit import RiskLimit
from strikeline_engine.reference.series import Series

_ZERO: Final = Fraction(0)


@final
class Fill:
    """`counted` is how many of its contracts nothing has offset. `series` is a symbol."""

    def __init__(
        self,
        *,
        number: int,
        time_us: int,
        series: str,
        call: bool,
        bought: bool,
        quantity: int,
        counted: int,
        quoted_size: int,
    ) -> None:
        self.number = number
        self.time_us = time_us
        self.series = series
        self.call = call
        self.bought = bought
        self.quantity = quantity
        self.counted = counted
        self.quoted_size = quoted_size


@final
class Counts:
    """What some fills add up to. All but `volume` are net bought, and so may be negative."""

    def __init__(self) -> None:
        self.calls = _ZERO  # percentages
        self.puts = _ZERO
        self.volume = 0  # contracts
        self.call_contracts = 0
        self.put_contracts = 0

    def add(self, fill: Fill, quantity: int, counted: int) -> None:
        """Adds so much of a fill, or with negative amounts takes it back."""
        self.volume += quantity
        sign = 1 if fill.bought else -1
        percentage = Fraction(100 * sign * counted, fill.quoted_size)
        if fill.call:
            self.calls += percentage
            self.call_contracts += sign * quantity
        else:
            self.puts += percentage
            self.put_contracts += sign * quantity

    def percentage(self) -> Fraction:
        """The filing's issue percentage."""
        return abs(self.calls) + abs(self.puts)

    def contracts(self) -> dict[str, int]:
        return {
            "volume": self.volume,
            "delta": abs(self.call_contracts - self.put_contracts),
            "vega": abs(self.call_contracts + self.put_contracts),
        }


@final
class RiskMonitor:
    def __init__(self, limit: RiskLimit | None) -> None:
        self.limit = limit
        self.awaits_reentry = False
        self.counts = Counts()
        self.fills: deque[Fill] = deque()
        self.next_number = 0
        self.unsaved: dict[int, Fill] = {}  # by number
        # By series, the fills that still count. They are all on one side.
        self._counting: dict[str, deque[Fill]] = {}

    def set_limit(self, limit: RiskLimit | None) -> None:
        """The counts go on, unless it is turned off."""
        self.limit = limit
        self.awaits_reentry = self.awaits_reentry and limit is not None and limit.reentry
        if limit is None:
            self.restart()

    def count(self, now_us: int, series: Series, bought: bool, quantity: int, quoted: int) -> None:
        if self.limit is None:
            return
        self._expire(now_us)
        fill = Fill(
            number=self.next_number,
            time_us=now_us,
            series=series.symbol,
            call=series.call,
            bought=bought,
            quantity=quantity,
            counted=self._offset(series.symbol, bought, quantity),
            quoted_size=quoted,
        )
        self.next_number += 1
        self.unsaved[fill.number] = fill
        self.add(fill)

    def add(self, fill: Fill) -> None:
        self.fills.append(fill)
        self.counts.add(fill, fill.quantity, fill.counted)
        if fill.counted:
            self._counting.setdefault(fill.series, deque()).append(fill)

    def counts_at(self, now_us: int) -> Counts:
        """As a fill at `now_us` would find them. Changes nothing."""
        counts, limit = Counts(), self.limit
        for fill in self.fills:
            if limit is None or fill.time_us > now_us - limit.window_ms * 1000:
                counts.add(fill, fill.quantity, fill.counted)
            elif not limit.rolling:
                break
        return counts

    def restart(self) -> None:
        self.counts = Counts()
        self.fills.clear()
        self.unsaved.clear()
        self._counting.clear()

    def _offset(self, series: str, bought: bool, quantity: int) -> int:
        """Gives the excess."""
        opposite = self._counting.get(series)
        while quantity and opposite and opposite[0].bought != bought:
            oldest = opposite[0]
            contracts = min(quantity, oldest.counted)
            quantity -= contracts
            oldest.counted -= contracts
            self.counts.add(oldest, 0, -contracts)
            self.unsaved[oldest.number] = oldest
            if not oldest.counted:
                opposite.popleft()
        return quantity

    def _expire(self, now_us: int) -> None:
        limit = self.limit
        assert limit is not None
        horizon_us = now_us - limit.window_ms * 1000
        while self.fills and self.fills[0].time_us <= horizon_us:
            if not limit.rolling:
                self.restart()
                return
            fill = self.fills.popleft()
            self.counts.add(fill, -fill.quantity, -fill.counted)
            self.unsaved.pop(fill.number, None)
            if fill.counted:
                self._counting[fill.series].popleft()
