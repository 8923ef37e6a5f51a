"""Everything that the engine has to say. `time_us` is market time, in microseconds since 1970.

The events defined here are Records, which the journal stores with no further code.
"""

from fractions import Fraction
from typing import final

from strikeline_engine.commands import (
    CancelQuotes,
    MassCancel,
    NewOrder,
    QuoteEntry,
    Respond,
    StockLeg,
)
from strikeline_engine.events.busy import QuotesAnswered as QuotesAnswered
from strikeline_engine.events.busy import Report as Report
from strikeline_engine.events.busy import Share as Share
from strikeline_engine.events.busy import Trade as Trade
from strikeline_engine.instructions import NO_LABELS, Labels
from strikeline_engine.legs import ComplexTerms
from strikeline_engine.reasons import Reason
from strikeline_engine.record import Record
from strikeline_engine.reference.risk_limit import RiskLimit
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import Ending, OrderStatus, SeriesStatus, TradeKind


class OrderState(Record, kw_only=True):
    order_id: int
    series: Series
    buy: bool
    price: int
    status: OrderStatus
    quantity: int
    filled: int
    leaves: int
    notional: int
    labels: Labels
    complex: ComplexTerms | None = None


@final
class OrderRejected(Record, kw_only=True, tag="order-rejected"):
    """`existing` is the order that already has the ClOrdID, and that goes on as it was."""

    time_us: int
    exec_id: int
    request: NewOrder
    reason: Reason
    cross_id: bytes = b""
    existing: OrderState | None = None


@final
class CancelRejected(Record, kw_only=True, tag="cancel-rejected"):
    """`order_id` is 0, and `series` and `status` are None, when the order is unknown."""

    time_us: int
    owner: str
    cl_ord_id: bytes
    orig_cl_ord_id: bytes
    replace: bool
    order_id: int
    series: Series | None
    status: OrderStatus | None
    reason: Reason
    labels: Labels = NO_LABELS


@final
class MassCancelled(Record, kw_only=True, tag="mass-cancelled"):
    time_us: int
    request_id: int
    request: MassCancel
    count: int
    reason: Reason | None


class RefusedEntry(Record):
    """`position` is the entry's among those of its command, from 0."""

    position: int
    entry: QuoteEntry
    reason: Reason


@final
class QuotesCancelled(Record, kw_only=True, tag="quotes-cancelled"):
    time_us: int
    request: CancelQuotes
    count: int
    reason: Reason | None


@final
class QuotesPurged(Record, kw_only=True, tag="quotes-purged"):
    """By the close, a disconnect or a reset."""

    time_us: int
    owner: str
    root: str
    count: int
    reason: Reason


@final
class QuoteSideRemoved(Record, kw_only=True, tag="quote-side-removed"):
    time_us: int
    owner: str
    quote_id: bytes
    entry_id: bytes
    series: Series
    labels: Labels
    buy: bool
    price: int
    size: int
    reason: Reason


@final
class RiskTripped(Record, kw_only=True, tag="risk-tripped"):
    """`calls` and `puts` are the net percentages bought; their sizes add up to `percentage`."""

    time_us: int
    owner: str
    root: str
    percentage: Fraction
    calls: Fraction
    puts: Fraction
    limit: RiskLimit
    quotes_removed: int
    reason: Reason


@final
class ExposureStarted(Record, kw_only=True, tag="exposure-started"):
    """`home_price` is the home market's best on the other side, or 0."""

    time_us: int
    exposure_id: int
    series: Series
    owner: str
    order_id: int
    buy: bool
    quantity: int
    price: int
    home_price: int
    deadline_us: int
    left_by_opening: bool = False


@final
class ExposureEnded(Record, kw_only=True, tag="exposure-ended"):
    """`price` is the national best on the other side at the end: 0 if none, or if crossed.

    `ended_by` and `ended_by_order_id` name the arrival that ended it early, and
    `ended_by_quote_id` is set if that was a quote. `made_way` means that the order was no longer
    marketable, and went on the book ahead of that arrival.
    """

    time_us: int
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
    ended_by_quote_id: bytes = b""
    made_way: bool = False
    away_crossed: bool = False


@final
class ResponseAnswered(Record, kw_only=True, tag="response-answered"):
    time_us: int
    request: Respond
    series: Series | None
    reason: Reason | None


@final
class ResponseExpired(Record, kw_only=True, tag="response-expired"):
    time_us: int
    owner: str
    quote_id: bytes
    exposure_id: int
    series: Series
    labels: Labels
    reason: Reason


@final
class CrossRecorded(Record, kw_only=True, tag="cross-recorded"):
    """The record that Rule 1080(o)(2) asks for. `reason` is None when the cross traded."""

    time_us: int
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
class SeriesListed(Record, kw_only=True, tag="series-listed"):
    time_us: int
    root: str
    series: list[Series]


@final
class TradeAmended(Record, kw_only=True, tag="trade-amended"):
    """A correction, or with a `quantity` of 0 a bust. The parties' reports follow it."""

    time_us: int
    match_id: int
    series: Series
    kind: TradeKind
    traded_us: int
    buyer: str
    buy_order_id: int
    seller: str
    sell_order_id: int
    old_price: int
    old_quantity: int
    price: int
    quantity: int

    def trade(self) -> Trade:
        """As it now stands, or as it stood before a bust."""
        return Trade(
            time_us=self.traded_us,
            match_id=self.match_id,
            series=self.series,
            price=self.price,
            quantity=self.quantity or self.old_quantity,
            kind=self.kind,
            buyer=self.buyer,
            buy_order_id=self.buy_order_id,
            seller=self.seller,
            sell_order_id=self.sell_order_id,
        )


class Imbalance(Record, kw_only=True):
    """Where an opening stands: its quote range, and the interest at the best price."""

    buy: bool
    price: int
    buy_volume: int
    sell_volume: int
    unfilled: int
    low: int
    high: int
    round: int


@final
class StatusChanged(Record, kw_only=True, tag="status-changed"):
    time_us: int
    series: Series
    status: SeriesStatus
    imbalance: Imbalance | None
    expired: bool = False


@final
class Refused(Record, kw_only=True, tag="refused"):
    """For the commands that have no answer of their own: risk, away quotes, and the operator's."""

    time_us: int
    reason: Reason


RareEvent = (
    OrderRejected
    | CancelRejected
    | MassCancelled
    | QuotesCancelled
    | QuotesPurged
    | QuoteSideRemoved
    | RiskTripped
    | ExposureStarted
    | ExposureEnded
    | ResponseAnswered
    | ResponseExpired
    | CrossRecorded
    | SeriesListed
    | TradeAmended
    | StatusChanged
    | Refused
)
Event = Report | Trade | QuotesAnswered | RareEvent
