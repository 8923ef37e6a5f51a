"""What the venue handle returns: the HTTP API's objects, with Decimal prices and real times.

/openapi.json describes each field. Fields that a later venue adds are ignored.
"""

from strikeline._terms import (
    Capacity,
    Execution,
    Liquidity,
    OrderStatus,
    PositionEffect,
    Removable,
    Side,
    TimeInForce,
    TradingStatus,
    Window,
)
from strikeline.models._market import (
    ConsolidatedBook,
    ImbalanceRound,
    OptionClass,
    PriceLevel,
    RiskState,
    RunningExposure,
    Series,
    Top,
    Underlying,
)
from strikeline.models._orders import (
    CrossResult,
    ExecutionRecord,
    Explanation,
    Order,
    OrderResult,
    QuoteResult,
    Step,
)
from strikeline.models._records import CrossRecord, EarlyEnding, TradeRecord, Trip
from strikeline.models._updates import (
    ExposureUpdate,
    GapUpdate,
    QuoteUpdate,
    Snapshot,
    StatusUpdate,
    TradeUpdate,
    Update,
)
from strikeline.models._venue import (
    Clock,
    Faults,
    FixField,
    FixMessage,
    Health,
    Participant,
    RefusedLogon,
    Session,
    VenueInfo,
)

__all__ = [
    "Book",
    "Capacity",
    "Clock",
    "ConsolidatedBook",
    "CrossRecord",
    "CrossResult",
    "EarlyEnding",
    "Execution",
    "ExecutionRecord",
    "Explanation",
    "Exposure",
    "ExposureUpdate",
    "Faults",
    "FixField",
    "FixMessage",
    "GapUpdate",
    "Health",
    "Imbalance",
    "ImbalanceRound",
    "Level",
    "Liquidity",
    "OptionClass",
    "Order",
    "OrderResult",
    "OrderStatus",
    "Participant",
    "PositionEffect",
    "PriceLevel",
    "QuoteResult",
    "QuoteUpdate",
    "RefusedLogon",
    "Removable",
    "Report",
    "RiskState",
    "RunningExposure",
    "Series",
    "Session",
    "Side",
    "Snapshot",
    "StatusUpdate",
    "Step",
    "TimeInForce",
    "Top",
    "Trade",
    "TradeRecord",
    "TradeUpdate",
    "TradingStatus",
    "Trip",
    "Underlying",
    "Update",
    "VenueInfo",
    "Window",
]

# These names stay for the programs that use them. In `strikeline` itself they are the FIX types.
Book = ConsolidatedBook
Exposure = RunningExposure
Imbalance = ImbalanceRound
Level = PriceLevel
Report = ExecutionRecord
Trade = TradeRecord
