"""What FIX sessions return and deliver. A series is its OSI symbol, without padding."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, NamedTuple

from simplefix.message import FixMessage

from strikeline._terms import (
    Execution,
    Leg,
    Liquidity,
    OrderStatus,
    PositionEffect,
    Side,
    TradingStatus,
)


@dataclass(frozen=True)
class Report:
    """An ExecutionReport. For a fill of a quote or a response, `cl_ord_id` is its QuoteID.

    `venue` is where a routed fill traded, `participant` is set on a drop copy, and `code` and
    `message` say why the venue cancelled, rejected or elected. `awaits_election` is true while a
    stop order waits. The rejection of a duplicate ClOrdID has the state of the first order. A bust
    or a correction names its fill in `fill_exec_id`.

    A spread's reports are `multileg` "whole", with its `legs`, the strategy's id as `series`, net
    prices and sizes in units. Each fill of the whole is followed by one for each "leg".
    """

    execution: Execution
    status: OrderStatus
    cl_ord_id: str
    order_id: str
    exec_id: str
    series: str
    side: Side
    quantity: int
    price: Decimal | None
    filled: int
    leaves: int
    average_price: Decimal | None
    last_quantity: int
    last_price: Decimal | None
    match_id: str | None
    liquidity: Liquidity | None
    venue: str | None
    participant: str | None
    code: str | None
    message: str | None
    time: datetime | None
    fix: FixMessage = field(repr=False, compare=False)
    stop_price: Decimal | None = None
    awaits_election: bool = False
    min_quantity: int | None = None
    all_or_none: bool = False
    display_quantity: int | None = None
    post_only: bool = False
    expire_time: datetime | None = None
    expire_date: date | None = None
    account: str | None = None
    position_effect: PositionEffect | None = None
    fill_exec_id: str | None = None
    multileg: Literal["whole", "leg"] | None = None
    legs: tuple[Leg, ...] = ()


@dataclass(frozen=True)
class Cross:
    """A QCC that traded: the fill of each side."""

    cross_id: str
    buy: Report
    sell: Report


@dataclass(frozen=True)
class RefusedQuote:
    """`reason` is QuoteEntryRejectReason(368). Only the first ten of a message have a `code`."""

    series: str
    reason: int
    code: str | None
    message: str | None


@dataclass(frozen=True)
class QuoteAck:
    """`refused` are the entries of a mass quote that did not go in; the others did."""

    quote_id: str
    refused: tuple[RefusedQuote, ...] = ()


@dataclass(frozen=True)
class QuoteRemoved:
    """The venue took away a side of a quote, a response, or all the quotes of a class."""

    symbol: str
    quote_id: str | None
    side: Side | None
    exposure_id: str | None
    code: str
    message: str


@dataclass(frozen=True)
class RiskTrip:
    """The risk monitor removed all of this maker's quotes in a class."""

    root: str
    message: str


@dataclass(frozen=True)
class Exposure:
    """A customer order is exposed. `side` is that order's."""

    exposure_id: str
    series: str
    side: Side
    quantity: int
    price: Decimal
    ends: datetime


@dataclass(frozen=True)
class Imbalance:
    """`low` and `high` are the Opening Quote Range."""

    side: Side
    buy_volume: int
    sell_volume: int
    low: Decimal
    high: Decimal


@dataclass(frozen=True)
class SeriesStatus:
    series: str
    status: TradingStatus
    imbalance: Imbalance | None


@dataclass(frozen=True)
class Security:
    series: str
    root: str
    expiration: date
    strike: Decimal
    type: Literal["call", "put"]


@dataclass(frozen=True)
class Strategy:
    """A feed can subscribe to `strategy_id`. Its prices are for these legs."""

    strategy_id: str
    legs: tuple[Leg, ...]


@dataclass(frozen=True)
class Refusal:
    """A refusal that no call was waiting for: of `send`, or of a call that had timed out."""

    code: str
    message: str


@dataclass(frozen=True)
class Reconnected:
    """The connection was lost and is back. The maker's quotes went with it."""

    why: str


class Level(NamedTuple):
    price: Decimal
    size: int


@dataclass(frozen=True)
class Book:
    """A series as the feed shows it, best price first."""

    series: str
    status: TradingStatus
    bids: list[Level]
    asks: list[Level]
    last: Level | None


@dataclass(frozen=True)
class Trade:
    series: str
    quantity: int
    price: Decimal
    kind: Literal["regular", "opening", "qcc", "complex"]
    match_id: str
    time: datetime


@dataclass(frozen=True)
class TradeAmended:
    """The operator has corrected the trade `match_id` to this. A bust has a `quantity` of 0."""

    series: str
    quantity: int
    price: Decimal
    match_id: str


@dataclass(frozen=True)
class Gap:
    """The feed missed messages. Fresh books follow; the trades in between are not sent again."""


TraderEvent = Report | Exposure | QuoteRemoved | RiskTrip | SeriesStatus | Refusal | Reconnected
FeedEvent = Book | Trade | TradeAmended | Exposure | SeriesStatus | Gap
