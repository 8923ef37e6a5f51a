"""The messages of the WebSocket feed."""

from datetime import datetime
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from strikeline._terms import Side, TradingStatus
from strikeline.models._market import ImbalanceRound, PriceLevel, StrategyLeg, Top


class _Numbered(Struct, tag_field="type", kw_only=True):
    seq: int = 0


class QuoteUpdate(_Numbered, tag="quote"):
    time: datetime
    root: str
    series: str
    status: TradingStatus
    home: Top
    nbbo: Top
    last: Decimal | None
    volume: int
    bids: list[PriceLevel] | None = None
    asks: list[PriceLevel] | None = None
    imbalance: ImbalanceRound | None = None
    away: dict[str, Top] | None = None


class Snapshot(_Numbered, tag="snapshot"):
    """`more` series did not fit in `books`, and follow at once as quotes."""

    time: datetime
    books: list[QuoteUpdate]
    more: int


class TradeUpdate(_Numbered, tag="trade"):
    time: datetime
    root: str
    series: str
    match_id: str
    price: Decimal
    quantity: int
    kind: str


class AmendmentUpdate(_Numbered, tag="amendment"):
    """The trade `match_id` as it was corrected. A bust has a `quantity` of 0."""

    time: datetime
    root: str
    series: str
    match_id: str
    price: Decimal
    quantity: int


class StatusUpdate(_Numbered, tag="status"):
    time: datetime
    root: str
    series: str
    status: TradingStatus
    imbalance: ImbalanceRound | None


class ExposureUpdate(_Numbered, tag="exposure"):
    time: datetime
    root: str
    series: str
    exposure_id: str
    state: Literal["started", "ended"]
    side: Side | None = None
    quantity: int | None = None
    price: Decimal | None = None
    ends: datetime | None = None
    ending: str | None = None


class UnderlyingUpdate(_Numbered, tag="underlying"):
    """Only for a stream that names a symbol such as `XYZ:underlying`."""

    time: datetime
    root: str
    symbol: str
    bid: Decimal | None
    ask: Decimal | None


class StrategyUpdate(_Numbered, tag="strategy"):
    """Only for a stream that names a strategy's id, or a symbol such as `XYZ:strategies`."""

    time: datetime
    root: str
    strategy_id: str
    legs: list[StrategyLeg]
    bids: list[PriceLevel]
    asks: list[PriceLevel]


class GapUpdate(_Numbered, tag="gap"):
    missed: int


Update = (
    Snapshot
    | QuoteUpdate
    | TradeUpdate
    | StatusUpdate
    | ExposureUpdate
    | GapUpdate
    | UnderlyingUpdate
    | AmendmentUpdate
    | StrategyUpdate
)
