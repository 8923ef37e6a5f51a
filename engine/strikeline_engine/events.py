"""Everything that the engine has to say. `time` is market time, in microseconds since 1970."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import final

from mypy_extensions import mypyc_attr

from strikeline_engine.book.book import Imbalance
from strikeline_engine.book.order import Order
from strikeline_engine.commands import (
    CancelQuotes,
    MassCancel,
    NewOrder,
    QuoteEntry,
    Respond,
    StockLeg,
)
from strikeline_engine.reasons import Reason
from strikeline_engine.reference.rulebook import RiskLimit
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import (
    Acknowledge,
    Ending,
    Execution,
    Liquidity,
    OrderStatus,
    SeriesStatus,
    TradeKind,
)


@final
@mypyc_attr(acyclic=True)
class Trade:
    """On a routed trade, the away venue stands as the buyer or seller, with order id 0."""

    def __init__(
        self,
        time: int,
        match_id: int,
        series: Series,
        price: int,
        quantity: int,
        kind: TradeKind,
        buyer: str,
        buy_order_id: int,
        seller: str,
        sell_order_id: int,
    ) -> None:
        self.time = time
        self.match_id = match_id
        self.series = series
        self.price = price
        self.quantity = quantity
        self.kind = kind
        self.buyer = buyer
        self.buy_order_id = buy_order_id
        self.seller = seller
        self.sell_order_id = sell_order_id

    def away_venue(self) -> str:
        if self.kind is not TradeKind.ROUTED:
            return ""
        return self.seller if self.buy_order_id else self.buyer


@final
@mypyc_attr(acyclic=True)
class Share:
    """What one order gets at one price.

    With a `pool` of 0 it was a customer's, by time. Otherwise `shared` contracts were split pro
    rata over `pool` contracts of interest, of which this order's were `size`.
    """

    def __init__(self, order: Order, quantity: int, shared: int, pool: int) -> None:
        self.order = order
        self.quantity = quantity
        self.size = order.leaves
        self.shared = shared
        self.pool = pool


@final
@mypyc_attr(acyclic=True)
class Report:
    """One step in the life of an order, quote side or response, and its state after that step.

    Read only what never changes from `order`: its owner, series, side, capacity and kind.
    """

    def __init__(self, time: int, exec_id: int, execution: Execution, order: Order) -> None:
        self.time = time
        self.exec_id = exec_id
        self.execution = execution
        self.order = order
        self.order_id = order.order_id
        self.cl_ord_id = order.cl_ord_id
        self.entry_id = order.entry_id
        self.echo = order.echo
        self.status = order.status
        self.time_in_force = order.time_in_force
        self.price = order.price
        self.quantity = order.quantity
        self.filled = order.filled
        self.leaves = order.leaves
        self.notional = order.notional
        self.orig_cl_ord_id = b""
        self.kept_place = False
        self.reason: Reason | None = None
        self.trade: Trade | None = None
        self.liquidity: Liquidity | None = None
        self.share: Share | None = None


@final
@dataclass
class OrderRejected:
    time: int
    exec_id: int
    request: NewOrder
    reason: Reason
    cross_id: bytes = b""


@final
@dataclass
class CancelRejected:
    """`order_id` is 0 and `status` None when the order is unknown."""

    time: int
    owner: str
    cl_ord_id: bytes
    orig_cl_ord_id: bytes
    replace: bool
    order_id: int
    status: OrderStatus | None
    reason: Reason


@final
@dataclass
class MassCancelled:
    time: int
    request_id: int
    request: MassCancel
    count: int
    reason: Reason | None


@final
@dataclass
class RefusedEntry:
    entry: QuoteEntry
    reason: Reason


@final
@mypyc_attr(acyclic=True)
class QuotesAnswered:
    """Comes before the fills that the quotes caused. `reason` means that none was taken.

    `single` is the entry of a lone quote, and None for a mass quote.
    """

    def __init__(
        self,
        time: int,
        owner: str,
        quote_id: bytes,
        acknowledge: Acknowledge,
        single: QuoteEntry | None,
    ) -> None:
        self.time = time
        self.owner = owner
        self.quote_id = quote_id
        self.acknowledge = acknowledge
        self.single = single
        self.accepted = 0
        self.refused: list[RefusedEntry] = []
        self.reason: Reason | None = None


@final
@dataclass
class QuotesCancelled:
    time: int
    request: CancelQuotes
    count: int
    reason: Reason | None


@final
@dataclass
class QuotesPurged:
    """By the close or by a disconnect."""

    time: int
    owner: str
    root: str
    count: int
    reason: Reason


@final
@dataclass
class QuoteSideRemoved:
    time: int
    owner: str
    quote_id: bytes
    entry_id: bytes
    series: Series
    echo: bytes
    buy: bool
    price: int
    size: int
    reason: Reason


@final
@dataclass
class RiskTripped:
    """`calls` and `puts` are the net percentages bought; their sizes add up to `percentage`."""

    time: int
    owner: str
    root: str
    percentage: Fraction
    calls: Fraction
    puts: Fraction
    limit: RiskLimit
    quotes_removed: int
    reason: Reason


@final
@dataclass
class ExposureStarted:
    """`home_price` is the home market's best on the other side, or 0."""

    time: int
    exposure_id: int
    series: Series
    owner: str
    order_id: int
    buy: bool
    quantity: int
    price: int
    home_price: int
    deadline: int


@final
@dataclass
class ExposureEnded:
    """`price` is the national best on the other side at the end: 0 if none, or if crossed.

    `ended_by` and `ended_by_order_id` name the unrelated order that ended it early.
    """

    time: int
    exposure_id: int
    series: Series
    owner: str
    order_id: int
    ending: Ending
    elapsed_us: int
    price: int
    responses: int
    ended_by: str = ""
    ended_by_order_id: int = 0


@final
@dataclass
class ResponseAnswered:
    time: int
    request: Respond
    series: Series | None
    reason: Reason | None


@final
@dataclass
class ResponseExpired:
    time: int
    owner: str
    quote_id: bytes
    exposure_id: int
    series: Series
    echo: bytes
    reason: Reason


@final
@dataclass
class CrossRecorded:
    """The record that Rule 1080(o)(2) asks for. `reason` is None when the cross traded."""

    time: int
    owner: str
    cross_id: bytes
    origin: str
    series: Series | None
    price: int
    quantity: int
    national_bid: int
    national_ask: int
    stock_leg: StockLeg | None
    match_id: int
    reason: Reason | None


@final
@dataclass
class StatusChanged:
    time: int
    series: Series
    status: SeriesStatus
    imbalance: Imbalance | None


@final
@dataclass
class Refused:
    """For the commands that have no answer of their own: risk, away, underlying and phase."""

    time: int
    reason: Reason


Event = (
    Report
    | Trade
    | OrderRejected
    | CancelRejected
    | MassCancelled
    | QuotesAnswered
    | QuotesCancelled
    | QuotesPurged
    | QuoteSideRemoved
    | RiskTripped
    | ExposureStarted
    | ExposureEnded
    | ResponseAnswered
    | ResponseExpired
    | CrossRecorded
    | StatusChanged
    | Refused
)
