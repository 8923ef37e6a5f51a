"""Everything in the settings that decides what the engine does."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Final, final
from zoneinfo import ZoneInfo

from strikeline_engine.reference.risk_limit import RiskLimit
from strikeline_engine.reference.series import Listing
from strikeline_engine.terms import Capacity, Role

NEW_YORK: Final = "America/New_York"
MAX_EXPOSURE_MS: Final = 1_000
MIN_QCC_CONTRACTS: Final = 1_000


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
    prevents_self_trades: bool = False
    # No rule reads these, but its session does.
    strict: bool = False
    pending_reports: bool = False
    # At least this many spent ClOrdIDs are remembered, and at most twice as many.
    remembered_ids: int = 5_000_000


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
    has_schedule: bool = False
    time_zone: str = NEW_YORK

    def date_at(self, time_us: int) -> date:
        return datetime.fromtimestamp(time_us // 1_000_000, ZoneInfo(self.time_zone)).date()

    def end_of_day_us(self, day: date) -> int:
        midnight = datetime.combine(day + timedelta(days=1), time(), ZoneInfo(self.time_zone))
        return int(midnight.timestamp()) * 1_000_000
