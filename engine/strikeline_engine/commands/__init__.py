"""Everything that can change the market.

Ids are the bytes that the participant sent. `reject_reason` is a refusal found while the message
was being read, such as an unlisted series or a fractional quantity: the engine gives it an id and
a place in the record like any other.

The commands defined here are Records, which the journal stores with no further code.
"""

from datetime import date
from typing import final

from msgspec.structs import asdict

from strikeline_engine.commands.busy import CancelOrder as CancelOrder
from strikeline_engine.commands.busy import NewOrder as NewOrder
from strikeline_engine.commands.busy import QuoteEntry as QuoteEntry
from strikeline_engine.commands.busy import Quotes as Quotes
from strikeline_engine.commands.busy import ReplaceOrder as ReplaceOrder
from strikeline_engine.instructions import NO_LABELS, Labels
from strikeline_engine.prices import Increments, Steps
from strikeline_engine.reasons import Reason
from strikeline_engine.record import Record
from strikeline_engine.reference.risk_limit import RiskChange as RiskChange
from strikeline_engine.reference.series import Contract, OptionClass, Series
from strikeline_engine.terms import Acknowledge, CancelScope, Capacity, Phase


@final
class MassCancel(Record, tag="mass-cancel"):
    """Cancels the owner's orders that match every filter given. `scope` is only reported back.

    A `series` covers only single-leg orders, and a `strategy_id` only that strategy's.
    `unused_name` is a listed name that came with a request for all orders. It too is only reported.
    """

    owner: str
    cl_ord_id: bytes
    series: Series | None = None
    root: str = ""
    buy: bool | None = None
    scope: CancelScope = CancelScope.ALL
    reject_reason: Reason | None = None
    account: bytes = b""
    strategy_id: str = ""
    unused_name: str = ""


@final
class CancelQuotes(Record, tag="cancel-quotes"):
    """Removes the owner's quotes in `series` and `roots`, or with `everything` all of them.

    `unknown` are entries that named nothing listed. They do not stop the others. With an `account`,
    only the quotes that carry it are removed.
    """

    owner: str
    quote_id: bytes
    series: list[Series]
    roots: list[str]
    everything: bool = False
    acknowledge: Acknowledge = Acknowledge.ALL
    reject_reason: Reason | None = None
    unknown: list[QuoteEntry] = []
    account: bytes = b""


@final
class SetRisk(Record, tag="set-risk"):
    """A `change` of None turns the monitor off."""

    owner: str
    root: str
    change: RiskChange | None


@final
class Reenter(Record, tag="reenter"):
    """Lets a maker quote in a class again after a trip, where its risk limit makes it ask."""

    owner: str
    root: str


@final
class Respond(Record, tag="respond"):
    """A response to an exposure, on one side of `entry`, whose series may be left out.

    `call` is whether it says that the series is a call, which must be so where it is given.
    """

    owner: str
    quote_id: bytes
    exposure_id: int
    entry: QuoteEntry
    call: bool | None = None


class CrossSide(Record):
    cl_ord_id: bytes
    buy: bool
    quantity: int
    capacity: Capacity | None = None
    labels: Labels = NO_LABELS


class StockLeg(Record):
    symbol: str
    price: str = ""
    quantity: str = ""


@final
class Cross(Record, tag="cross"):
    """A qualified contingent cross. `origin` is where it came from, for its record.

    With `accept_first`, one that only the market keeps from trading is accepted and then cancelled.
    """

    owner: str
    cross_id: bytes
    series: Series | None
    price: int
    sides: list[CrossSide]
    origin: str = ""
    stock_leg: StockLeg | None = None
    reject_reason: Reason | None = None
    accept_first: bool = False


class AwayQuote(Record, array_like=True):
    venue: str
    bid: int
    bid_size: int
    ask: int
    ask_size: int


@final
class SetAway(Record, tag="set-away"):
    series: Series
    quotes: list[AwayQuote]


@final
class SetUnderlying(Record, tag="set-underlying"):
    root: str
    bid: int
    ask: int


@final
class SetPhase(Record, tag="set-phase"):
    """A close expires the series of `trade_date`, or else of today. No schedule lifts a halt."""

    root: str
    phase: Phase
    trade_date: date | None = None
    scheduled: bool = False


class ClassTerms(Record, kw_only=True):
    """A class that the settings do not have. No rule reads the last two, which are a model's."""

    increments: Increments
    primary: str = ""
    primary_matches_up_to: int = 0
    oqr: Steps
    valid_width: Steps
    price_protection: bool = False
    underlying_symbol: str = ""
    underlying_price: int = 0
    volatility: float = 0.0


@final
class ListSeries(Record, tag="list-series"):
    """Lists those that are new. It must be in a batch of its own, as no rollback undoes it."""

    root: str
    contracts: list[Contract]
    terms: ClassTerms | None = None

    def option_class(self) -> OptionClass:
        if self.terms is None:
            return OptionClass(self.root, [])
        terms = asdict(self.terms)
        del terms["underlying_price"], terms["volatility"]
        return OptionClass(self.root, [], **terms)


@final
class CancelByVenue(Record, tag="cancel-by-venue"):
    """The operator cancels an order, named by any ClOrdID that it has had."""

    owner: str
    cl_ord_id: bytes
    text: str = ""


@final
class BustTrade(Record, tag="bust-trade"):
    match_id: int


@final
class CorrectTrade(Record, tag="correct-trade"):
    """What is None stays as it is."""

    match_id: int
    price: int | None = None
    quantity: int | None = None


@final
class Reset(Record, tag="reset"):
    """Empties the market and starts it again at `start_us`, even if that is past. Ids go on."""

    start_us: int


@final
class NewDay(Record, tag="new-day"):
    """Forgets all of the day before but its open orders. The classes must be closed."""


@final
class Disconnect(Record, tag="disconnect"):
    """Orders from before `first_order_id` were another connection's, and are left alone."""

    owner: str
    first_order_id: int = 0


@final
class Forget(Record, tag="forget"):
    """Drops the account of a guest that holds nothing, to make room for another."""

    owner: str


@final
class Restart(Record, tag="restart"):
    """Everyone was disconnected while the venue was down, so before any deadline that passed.

    `missed_close` says that a scheduled close passed too, and is about to be told.
    """

    missed_close: bool = False


@final
class Tick(Record, tag="tick"):
    """Only moves time on."""


RareCommand = (
    MassCancel
    | CancelQuotes
    | SetRisk
    | Reenter
    | Respond
    | Cross
    | SetAway
    | SetUnderlying
    | SetPhase
    | ListSeries
    | CancelByVenue
    | BustTrade
    | CorrectTrade
    | Reset
    | NewDay
    | Disconnect
    | Forget
    | Restart
    | Tick
)
Command = NewOrder | CancelOrder | ReplaceOrder | Quotes | RareCommand
