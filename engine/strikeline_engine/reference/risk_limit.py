"""A maker's setting of the risk monitor in one class, and the fills that it counts."""

from fractions import Fraction
from typing import Final

from msgspec.structs import asdict, replace

from strikeline_engine.reasons import Code, Reason
from strikeline_engine.record import Record, Value

MIN_PERCENTAGE: Final = 100
MAX_WINDOW_MS: Final = 15_000
MAX_CONTRACTS: Final = 1_000_000_000


class RiskChange(Record):
    """The parts of a risk limit to change; None keeps what is set."""

    percentage: Fraction | None = None
    window_ms: int | None = None
    rolling: bool | None = None
    volume: int | None = None
    delta: int | None = None
    vega: int | None = None
    reentry: bool | None = None


class RiskLimit(Value, frozen=True):
    """`volume`, `delta` and `vega` are in contracts, and 0 is off.

    With `reentry`, a maker that has tripped must ask to quote again.
    """

    percentage: Fraction | None = None
    window_ms: int = MAX_WINDOW_MS
    rolling: bool = False
    volume: int = 0
    delta: int = 0
    vega: int = 0
    reentry: bool = False

    def changed_by(self, change: RiskChange) -> "RiskLimit":
        stated = {name: value for name, value in asdict(change).items() if value is not None}
        return replace(self, **stated)

    def contracts(self) -> dict[str, int]:
        return {"volume": self.volume, "delta": self.delta, "vega": self.vega}

    def is_off(self) -> bool:
        return self.percentage is None and not any(self.contracts().values())

    def check(self) -> Reason | None:
        message = self._problem()
        return Reason(Code.INVALID_RISK_SETTING, message) if message else None

    def _problem(self) -> str:
        for name, contracts in self.contracts().items():
            if not 0 <= contracts <= MAX_CONTRACTS:
                return (
                    f"the {name} is {contracts}; it must be from 1 to {MAX_CONTRACTS}, or 0 for off"
                )
        if self.is_off():
            return "the monitor needs a percentage, a volume, a delta or a vega"
        if self.percentage is not None and self.percentage < MIN_PERCENTAGE:
            return f"the percentage is {format_percentage(self.percentage)}; the least is 100"
        if not 0 < self.window_ms <= MAX_WINDOW_MS:
            return f"the window is {self.window_ms} ms; it must be from 1 to {MAX_WINDOW_MS}"
        return ""


class Fill(Value, frozen=True, array_like=True, kw_only=True):
    """One of a quote side whose size was `quoted_size`. `series` is a symbol."""

    time_us: int
    series: str
    call: bool
    bought: bool
    quantity: int
    quoted_size: int


def format_percentage(percentage: Fraction) -> str:
    """Cut, not rounded, to two decimals, so that a count under its limit never reads as at it."""
    whole, hundredths = divmod(abs(percentage.numerator) * 100 // percentage.denominator, 100)
    text = f"{whole}.{hundredths:02d}".rstrip("0").rstrip(".")
    return "-" + text if percentage < 0 else text
