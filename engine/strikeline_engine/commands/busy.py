"""The commands that come by the hundred thousand, as plain classes that mypyc can compile."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from strikeline_engine.instructions import NO_INSTRUCTIONS, NO_LABELS, Instructions, Labels
from strikeline_engine.legs import Leg
from strikeline_engine.reasons import Reason
from strikeline_engine.reference.risk_limit import RiskChange
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import Acknowledge, Capacity, TimeInForce

# Compiled code looks up an interpreted module's names on each use, and its own only once.
_NO_INSTRUCTIONS: Final = NO_INSTRUCTIONS
_NO_LABELS: Final = NO_LABELS


@final
@mypyc_attr(acyclic=True)
class NewOrder:
    """With `legs` it is a complex order, which has no `series`, and a net price."""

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
        instructions: Instructions = _NO_INSTRUCTIONS,
        labels: Labels = _NO_LABELS,
        reject_reason: Reason | None = None,
        legs: tuple[Leg, ...] | None = None,
    ) -> None:
        self.owner = owner
        self.cl_ord_id = cl_ord_id
        self.series = series
        self.legs = legs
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
    """`order_id` finds the order if `orig_cl_ord_id` does not.

    `series`, `root`, `call` and `buy` are what it says of the order, which must be so where given.
    `reply_to` is the sub-id that a refusal goes to if there is no such order.
    """

    def __init__(
        self,
        owner: str,
        cl_ord_id: bytes,
        orig_cl_ord_id: bytes,
        *,
        order_id: int = 0,
        series: Series | None = None,
        root: str = "",
        call: bool | None = None,
        buy: bool | None = None,
        reject_reason: Reason | None = None,
    ) -> None:
        self.owner = owner
        self.cl_ord_id = cl_ord_id
        self.orig_cl_ord_id = orig_cl_ord_id
        self.order_id = order_id
        self.series = series
        self.root = root
        self.call = call
        self.buy = buy
        self.reject_reason = reject_reason
        self.reply_to = b""


@final
@mypyc_attr(acyclic=True)
class ReplaceOrder:
    """It finds its order as a cancel does, and `capacity` too must be the order's if given.

    A time in force, an instruction or a label that is left out stays, unless the replace states the
    order `afresh`. `stop` says whether it is to be a stop order, where the order's type is given.
    """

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
        order_id: int = 0,
        root: str = "",
        call: bool | None = None,
        capacity: Capacity | None = None,
        time_in_force: TimeInForce | None = None,
        stop: bool | None = None,
        instructions: Instructions = _NO_INSTRUCTIONS,
        labels: Labels = _NO_LABELS,
        afresh: bool = False,
        reject_reason: Reason | None = None,
        legs: tuple[Leg, ...] | None = None,
    ) -> None:
        self.owner = owner
        self.cl_ord_id = cl_ord_id
        self.orig_cl_ord_id = orig_cl_ord_id
        self.series = series
        self.buy = buy
        self.quantity = quantity
        self.price = price
        self.order_id = order_id
        self.root = root
        self.call = call
        self.capacity = capacity
        self.time_in_force = time_in_force
        self.stop = stop
        self.instructions = instructions
        self.labels = labels
        self.afresh = afresh
        self.reply_to = b""
        self.legs = legs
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
        valid_until_us: int = 0,
        labels: Labels = _NO_LABELS,
        reject_reason: Reason | None = None,
    ) -> None:
        self.series = series
        self.bid = bid
        self.bid_size = bid_size
        self.ask = ask
        self.ask_size = ask_size
        self.entry_id = entry_id
        self.set_id = set_id
        self.valid_until_us = valid_until_us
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
