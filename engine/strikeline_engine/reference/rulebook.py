"""Everything in the settings that decides what the engine does."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final, final

from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.series import Listing
from strikeline_engine.terms import Capacity, Role

MIN_PERCENTAGE: Final = 100
MAX_WINDOW_MS: Final = 15_000
MAX_EXPOSURE_MS: Final = 1_000


@final
@dataclass
class RiskLimit:
    percentage: Fraction
    window_ms: int = MAX_WINDOW_MS
    rolling: bool = False

    def fault(self) -> Reason | None:
        if self.percentage < MIN_PERCENTAGE:
            words = f"the percentage is {format_percentage(self.percentage)}; the least is 100"
        elif not 0 < self.window_ms <= MAX_WINDOW_MS:
            words = f"the window is {self.window_ms} ms; it must be from 1 to {MAX_WINDOW_MS}"
        else:
            return None
        return Reason(Code.INVALID_RISK_SETTING, words)


def format_percentage(percentage: Fraction) -> str:
    """Cut, not rounded, to two decimals, so that a count under its limit never reads as at it."""
    whole, hundredths = divmod(abs(percentage.numerator) * 100 // percentage.denominator, 100)
    text = f"{whole}.{hundredths:02d}".rstrip("0").rstrip(".")
    return "-" + text if percentage < 0 else text


@final
@dataclass
class Participant:
    comp_id: str
    role: Role = Role.ORDER_ENTRY
    capacity: Capacity = Capacity.CUSTOMER
    classes: list[str] | None = None  # those it may quote; None for all
    on_floor: bool = False
    cancel_on_disconnect: bool = False
    risk: RiskLimit | None = None


def guest(comp_id: str) -> Participant:
    """An unlisted CompID on an open-access venue: it may quote, and it orders as a customer."""
    return Participant(comp_id, Role.MARKET_MAKER, Capacity.CUSTOMER)


@final
@dataclass
class Rulebook:
    listing: Listing
    participants: dict[str, Participant] = field(default_factory=dict)
    start_open: bool = True
    exposure_ms: int = MAX_EXPOSURE_MS
    imbalance_ms: int = 1_000
    imbalance_rounds: int = 3
