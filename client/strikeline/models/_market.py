"""Classes, series and their books."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from strikeline._terms import (
    Side,
    TradingStatus,
    Window,
)


class Top(Struct):
    bid: Decimal | None
    bid_size: int
    ask: Decimal | None
    ask_size: int


class PriceLevel(Struct):
    price: Decimal
    size: int


class ImbalanceRound(Struct):
    """One round of an opening's imbalance. `low` and `high` are the Opening Quote Range."""

    side: Side
    price: Decimal
    buy_volume: int
    sell_volume: int
    unfilled: int
    low: Decimal
    high: Decimal
    round: int


class ConsolidatedBook(Struct):
    """A series at this venue and at the away venues, best price first."""

    series: str
    status: TradingStatus
    bids: list[PriceLevel]
    asks: list[PriceLevel]
    abbo: Top
    nbbo: Top
    away: dict[str, Top]
    last: Decimal | None
    volume: int
    imbalance: ImbalanceRound | None
    open: Decimal | None = None
    high: Decimal | None = None
    low: Decimal | None = None
    open_interest: int = 0

    @property
    def home(self) -> Top:
        """This venue's best bid and offer."""
        bid, ask = (
            (side[0].price, side[0].size) if side else (None, 0) for side in (self.bids, self.asks)
        )
        return Top(*bid, *ask)


class Underlying(Struct):
    bid: Decimal
    ask: Decimal


class UnderlyingQuote(Struct):
    """`symbol` is the underlying's own. The prices are None while it has no quote."""

    root: str
    symbol: str
    bid: Decimal | None
    ask: Decimal | None


class OptionClass(Struct):
    root: str
    increments: str
    primary: str | None
    expirations: list[date]
    underlying: Underlying | None
    statuses: dict[TradingStatus, int]


class Series(Struct):
    series: str
    expiration: date
    strike: Decimal
    type: Literal["call", "put"]


class ChainRow(Struct):
    """`days` are to the expiration. The last two are a model's, and None where it gives none."""

    series: str
    expiration: date
    days: int
    strike: Decimal
    type: Literal["call", "put"]
    status: TradingStatus
    home: Top
    nbbo: Top
    last: Decimal | None
    volume: int
    implied_volatility: float | None
    delta: float | None


class PastQuote(Struct):
    """The prices from `time` until the next one's."""

    time: datetime
    bid: Decimal | None
    ask: Decimal | None
    national_bid: Decimal | None
    national_ask: Decimal | None


class RunningExposure(Struct):
    """An exposure as the venue sees it: whose order it is, and how many have responded."""

    exposure_id: str
    series: str
    participant: str
    cl_ord_id: str
    side: Side
    quantity: int
    price: Decimal
    started: datetime
    ends: datetime
    responses: int


class RiskState(Struct):
    """`percentage`, `volume`, `delta` and `vega` are the limits, and None when they are off."""

    participant: str
    root: str
    count: Decimal
    percentage: Decimal | None
    window_ms: int | None
    window: Window | None
    quotes: int
    volume: int | None = None
    volume_count: int = 0
    delta: int | None = None
    delta_count: int = 0
    vega: int | None = None
    vega_count: int = 0
    reentry: bool = False
    awaits_reentry: bool = False


class StrategyLeg(Struct):
    """`side` is what a buyer of the strategy does."""

    series: str
    side: Side
    ratio: int


class StrategyBook(Struct):
    """Prices are net prices. `derived` is the market that the legs' best prices here make."""

    strategy_id: str
    root: str
    legs: list[StrategyLeg]
    bids: list[PriceLevel]
    asks: list[PriceLevel]
    derived: Top
    may_leg: bool
