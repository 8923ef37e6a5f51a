"""Everything that can change the market.

Ids are the bytes that the participant sent. `echo` is whatever the sender wants back on each
report; the engine never reads it. `fault` is a refusal found while the message was being read
(an unlisted series, a fractional quantity): the engine gives it an id and a place in the record
like any other.

The busiest commands spell out `__init__`, because mypyc builds a dataclass eight times slower.
"""

from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import final

from mypy_extensions import mypyc_attr

from strikeline_engine.reasons import Reason
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import Acknowledge, Capacity, Phase, TimeInForce


@final
@mypyc_attr(acyclic=True)
class NewOrder:
    def __init__(
        self,
        owner: str,
        cl_ord_id: bytes,
        series: Series | None,
        buy: bool,
        quantity: int,
        price: int | None,  # None for a market order
        time_in_force: TimeInForce = TimeInForce.DAY,
        capacity: Capacity | None = None,
        iso: bool = False,
        do_not_route: bool = False,
        echo: bytes = b"",
        fault: Reason | None = None,
    ) -> None:
        self.owner = owner
        self.cl_ord_id = cl_ord_id
        self.series = series
        self.buy = buy
        self.quantity = quantity
        self.price = price
        self.time_in_force = time_in_force
        self.capacity = capacity
        self.iso = iso
        self.do_not_route = do_not_route
        self.echo = echo
        self.fault = fault


@final
@mypyc_attr(acyclic=True)
class CancelOrder:
    def __init__(self, owner: str, cl_ord_id: bytes, orig_cl_ord_id: bytes) -> None:
        self.owner = owner
        self.cl_ord_id = cl_ord_id
        self.orig_cl_ord_id = orig_cl_ord_id


@final
@mypyc_attr(acyclic=True)
class ReplaceOrder:
    """`series` and `time_in_force` are None to keep the order's own."""

    def __init__(
        self,
        owner: str,
        cl_ord_id: bytes,
        orig_cl_ord_id: bytes,
        series: Series | None,
        buy: bool,
        quantity: int,
        price: int | None,
        time_in_force: TimeInForce | None = None,
        iso: bool = False,
        do_not_route: bool = False,
        fault: Reason | None = None,
    ) -> None:
        self.owner = owner
        self.cl_ord_id = cl_ord_id
        self.orig_cl_ord_id = orig_cl_ord_id
        self.series = series
        self.buy = buy
        self.quantity = quantity
        self.price = price
        self.time_in_force = time_in_force
        self.iso = iso
        self.do_not_route = do_not_route
        self.fault = fault


@final
@dataclass
class MassCancel:
    """Cancels the owner's orders that match every filter given."""

    owner: str
    cl_ord_id: bytes
    series: Series | None = None
    root: str = ""
    buy: bool | None = None
    echo: bytes = b""
    fault: Reason | None = None


@final
@mypyc_attr(acyclic=True)
class QuoteEntry:
    """One two-sided quote. A side of size 0 is absent."""

    def __init__(
        self,
        series: Series | None,
        bid: int,
        bid_size: int,
        ask: int,
        ask_size: int,
        entry_id: bytes = b"",
        set_id: bytes = b"",
        echo: bytes = b"",
        fault: Reason | None = None,
    ) -> None:
        self.series = series
        self.bid = bid
        self.bid_size = bid_size
        self.ask = ask
        self.ask_size = ask_size
        self.entry_id = entry_id
        self.set_id = set_id
        self.echo = echo
        self.fault = fault


@final
@dataclass
class RiskChange:
    """The parts of a risk limit to change; None keeps what is set."""

    percentage: Fraction | None = None
    window_ms: int | None = None
    rolling: bool | None = None


@final
@mypyc_attr(acyclic=True)
class Quotes:
    """A quote, or with `mass` a mass quote. `risk` applies to the classes quoted."""

    def __init__(
        self,
        owner: str,
        quote_id: bytes,
        entries: list[QuoteEntry],
        mass: bool = False,
        acknowledge: Acknowledge = Acknowledge.ALL,
        risk: RiskChange | None = None,
        fault: Reason | None = None,
    ) -> None:
        self.owner = owner
        self.quote_id = quote_id
        self.entries = entries
        self.mass = mass
        self.acknowledge = acknowledge
        self.risk = risk
        self.fault = fault


@final
@dataclass
class CancelQuotes:
    """Removes the owner's quotes in `series` and `roots`, or with `everything` all of them.

    `unknown` are entries that named nothing listed. They do not stop the others.
    """

    owner: str
    quote_id: bytes
    series: list[Series]
    roots: list[str]
    everything: bool = False
    acknowledge: Acknowledge = Acknowledge.ALL
    fault: Reason | None = None
    unknown: list[QuoteEntry] = field(default_factory=list)


@final
@dataclass
class SetRisk:
    """A `change` of None turns the monitor off."""

    owner: str
    root: str
    change: RiskChange | None


@final
@dataclass
class Respond:
    """A response to an exposure, on one side of `entry`, whose series may be left out."""

    owner: str
    quote_id: bytes
    exposure_id: int
    entry: QuoteEntry


@final
@dataclass
class CrossSide:
    cl_ord_id: bytes
    buy: bool
    quantity: int
    capacity: Capacity | None = None
    echo: bytes = b""


@final
@dataclass
class StockLeg:
    symbol: str
    price: str = ""
    quantity: str = ""


@final
@dataclass
class Cross:
    """A qualified contingent cross. `origin` is where it came from, for its record."""

    owner: str
    cross_id: bytes
    series: Series | None
    price: int
    sides: list[CrossSide]
    origin: str = ""
    stock_leg: StockLeg | None = None
    fault: Reason | None = None


@final
@dataclass
class AwayQuote:
    venue: str
    bid: int
    bid_size: int
    ask: int
    ask_size: int


@final
@dataclass
class SetAway:
    series: Series
    quotes: list[AwayQuote]


@final
@dataclass
class SetUnderlying:
    root: str
    bid: int
    ask: int


@final
@dataclass
class SetPhase:
    """`trade_date` tells a close which series have expired."""

    root: str
    phase: Phase
    trade_date: date | None = None


@final
@dataclass
class NewDay:
    """Forgets all of the day before but its GTC orders. The classes must be closed."""


@final
@dataclass
class Disconnect:
    owner: str


@final
@dataclass
class Restart:
    """Everyone was disconnected while the venue was down, so before any deadline that passed."""


@final
@dataclass
class Tick:
    """Only moves time on."""


Command = (
    NewOrder
    | CancelOrder
    | ReplaceOrder
    | MassCancel
    | Quotes
    | CancelQuotes
    | SetRisk
    | Respond
    | Cross
    | SetAway
    | SetUnderlying
    | SetPhase
    | NewDay
    | Disconnect
    | Restart
    | Tick
)
