"""A maker's setting of the risk monitor in one class."""

from fractions import Fraction
from typing import Final

from strikeline_engine.reasons import Code, Reason
from strikeline_engine.record import Record, Value

MIN_PERCENTAGE: Final = 100
MAX_WINDOW_MS: Final = 15_000


class RiskLimit(Value, frozen=True):
    percentage: Fraction
    window_ms: int = MAX_WINDOW_MS
    rolling: bool = False

    def check(self) -> Reason | None:
        if self.percentage < MIN_PERCENTAGE:
            message = f"the percentage is {format_percentage(self.percentage)}; the least is 100"
        elif not 0 < self.window_ms <= MAX_WINDOW_MS:
            message = f"the window is {self.window_ms} ms; it must be from 1 to {MAX_WINDOW_MS}"
        else:
            return None
        return Reason(Code.INVALID_RISK_SETTING, message)


class RiskChange(Record):
    """The parts of a risk limit to change; None keeps what is set."""

    percentage: Fraction | None = None
    window_ms: int | None = None
    rolling: bool | None = None


def format_percentage(percentage: Fraction) -> str:
    """Cut, not rounded, to two decimals, so that a count under its limit never reads as at it."""
    whole, hundredths = divmod(abs(percentage.numerator) * 100 // percentage.denominator, 100)
    text = f"{whole}.{hundredths:02d}".rstrip("0").rstrip(".")
    return "-" + text if percentage < 0 else text
