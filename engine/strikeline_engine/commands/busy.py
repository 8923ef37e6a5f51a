"""The commands that come by the hundred thousand, as plain classes that mypyc can compile."""

from typing import final

from mypy_extensions import mypyc_attr

from strikeline_engine.instructions import NO_INSTRUCTIONS, NO_LABELS, Instructions, Labels
from strikeline_engine.reasons import Reason
from strikeline_engine.reference.risk_limit import RiskChange
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import Acknowledge, Capacity, TimeInForce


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
        *,
        time_in_force: TimeInForce = TimeInForce.DAY,
        capacity: Capacity | None = None,
        instructions: Instructions = NO_INSTRUCTIONS,
        labels: Labels = NO_LABELS,
        reject_reason: Reason | None = None,
    ) -> None:
        self.owner = owner
        self.cl_ord_id = cl_ord_id
        self.series = series
        self.buy = buy
        self.quantity = quantity
        self.price = price
        self.time_in_force = time_in_force
        self.capacity = capacity
        self.instructions = instructions
        self.labels = labels
        self.reject_reason = reject_reason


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
        *,
        time_in_force: TimeInForce | None = None,
        instructions: Instructions = NO_INSTRUCTIONS,
        reject_reason: Reason | None = None,
    ) -> None:
        self.owner = owner
        self.cl_ord_id = cl_ord_id
        self.orig_cl_ord_id = orig_cl_ord_id
        self.series = series
        self.buy = buy
        self.quantity = quantity
        self.price = price
        self.time_in_force = time_in_force
        self.instructions = instructions
        self.reject_reason = reject_reason


@final
@mypyc_attr(acyclic=True)
class QuoteEntry:
    """One two-sided quote. A side of size 0 is absent, and so is a bid of 0."""

    def __init__(
        self,
        series: Series | None,
        bid: int = 0,
        bid_size: int = 0,
        ask: int = 0,
        ask_size: int = 0,
        *,
        entry_id: bytes = b"",
        set_id: bytes = b"",
        labels: Labels = NO_LABELS,
        reject_reason: Reason | None = None,
    ) -> None:
        self.series = series
        self.bid = bid
        self.bid_size = bid_size
        self.ask = ask
        self.ask_size = ask_size
        self.entry_id = entry_id
        self.set_id = set_id
        self.labels = labels
        self.reject_reason = reject_reason

    def has_bid(self) -> bool:
        return self.bid != 0 and self.bid_size != 0


@final
@mypyc_attr(acyclic=True)
class Quotes:
    """A quote, or with `mass` a mass quote. `risk` and `reenter` apply to the classes quoted."""

    def __init__(
        self,
        owner: str,
        quote_id: bytes,
        entries: list[QuoteEntry],
        *,
        mass: bool = False,
        acknowledge: Acknowledge = Acknowledge.ALL,
        risk: RiskChange | None = None,
        reenter: bool = False,
        reject_reason: Reason | None = None,
    ) -> None:
        self.owner = owner
        self.quote_id = quote_id
        self.entries = entries
        self.mass = mass
        self.acknowledge = acknowledge
        self.risk = risk
        self.reenter = reenter
        self.reject_reason = reject_reason
