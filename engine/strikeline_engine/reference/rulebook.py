"""Everything in the settings that decides what the engine does."""

from dataclasses import dataclass, field
from typing import Final, final

from strikeline_engine.reference.risk_limit import RiskLimit
from strikeline_engine.reference.series import Listing
from strikeline_engine.terms import Capacity, Role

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
