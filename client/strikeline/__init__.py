"""A client for the Strikeline options exchange: FIX sessions, the feed, and the HTTP API.

    with strikeline.launch() as venue:
        venue.trader("MM1").quote("XYZ300118C00050000", "1.00", "1.20", 10)
        customer = venue.trader("CUST1")
        customer.buy("XYZ300118C00050000", 4, "1.20")
        print(customer.next_fill().last_price)

Names are imported on first use, because pytest loads this package in every run.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "AsyncFeed",
    "AsyncTrader",
    "AsyncVenue",
    "Book",
    "Capacity",
    "Cross",
    "Disconnected",
    "Exposure",
    "Feed",
    "Gap",
    "Imbalance",
    "Instructions",
    "Leg",
    "Level",
    "OrderOptions",
    "PositionEffect",
    "Quote",
    "QuoteAck",
    "QuoteRemoved",
    "Reconnected",
    "Refusal",
    "Refused",
    "RefusedQuote",
    "Report",
    "Risk",
    "RiskTrip",
    "Security",
    "SequenceNumbers",
    "SeriesStatus",
    "Side",
    "StockLeg",
    "Strategy",
    "StrikelineError",
    "TimeInForce",
    "TimedOut",
    "Trade",
    "TradeAmended",
    "Trader",
    "Venue",
    "launch",
    "models",
    "spreads",
]

# The lightest first, so that naming an error or a value does not load aiohttp.
_MODULES = (
    "_errors",
    "_terms",
    "_events",
    "_session",
    "_trader",
    "_feed",
    "_venue",
    "_blocking",
    "_launch",
)

if TYPE_CHECKING:
    from strikeline import models, spreads
    from strikeline._blocking import Feed, Trader, Venue
    from strikeline._errors import Disconnected, Refused, StrikelineError, TimedOut
    from strikeline._events import (
        Book,
        Cross,
        Exposure,
        Gap,
        Imbalance,
        Level,
        QuoteAck,
        QuoteRemoved,
        Reconnected,
        Refusal,
        RefusedQuote,
        Report,
        RiskTrip,
        Security,
        SeriesStatus,
        Strategy,
        Trade,
        TradeAmended,
    )
    from strikeline._feed import AsyncFeed
    from strikeline._launch import launch
    from strikeline._session import SequenceNumbers
    from strikeline._terms import (
        Capacity,
        Instructions,
        Leg,
        OrderOptions,
        PositionEffect,
        Quote,
        Risk,
        Side,
        StockLeg,
        TimeInForce,
    )
    from strikeline._trader import AsyncTrader
    from strikeline._venue import AsyncVenue
else:

    def __getattr__(name: str) -> object:
        if name in ("models", "spreads"):
            return import_module(f"strikeline.{name}")
        for module in _MODULES if name in __all__ else ():
            if found := getattr(import_module(f"strikeline.{module}"), name, None):
                globals()[name] = found
                return found
        raise AttributeError(f"module 'strikeline' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
