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
    UnderlyingQuote,
)
from strikeline.models._orders import (
    Amendment,
    CrossResult,
    ExecutionRecord,
    Explanation,
    LiveQuote,
    Order,
    OrderResult,
    Position,
    QuoteResult,
    Step,
)
from strikeline.models._records import CrossRecord, EarlyEnding, TradeRecord, Trip
from strikeline.models._updates import (
    AmendmentUpdate,
    ExposureUpdate,
    GapUpdate,
    QuoteUpdate,
    Snapshot,
    StatusUpdate,
    TradeUpdate,
    UnderlyingUpdate,
    Update,
)
from strikeline.models._venue import (
    Action,
    Clock,
    Faults,
    FixField,
    FixMessage,
    Health,
    Listed,
    Participant,
    RefusedLogon,
    Session,
    VenueInfo,
)

__all__ = [
    "Action",
    "Amendment",
    "AmendmentUpdate",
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
    "Listed",
    "LiveQuote",
    "OptionClass",
    "Order",
    "OrderResult",
    "OrderStatus",
    "Participant",
    "Position",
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
    "UnderlyingQuote",
    "UnderlyingUpdate",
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
