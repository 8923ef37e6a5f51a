"""The events that come by the hundred thousand, as plain classes that mypyc can compile."""

from __future__ import annotations

from typing import TYPE_CHECKING, final

from mypy_extensions import mypyc_attr

from strikeline_engine.book.order import Order
from strikeline_engine.commands import QuoteEntry
from strikeline_engine.legs import ComplexFill
from strikeline_engine.reasons import Reason
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import Acknowledge, Execution, Liquidity, Pending, TradeKind

if TYPE_CHECKING:
    from strikeline_engine.events import RefusedEntry


@final
@mypyc_attr(acyclic=True)
class Trade:
    """On a routed trade, the away venue stands as the buyer or seller, with order id 0.

    `in_opening` marks one that an opening routed.
    """

    def __init__(
        self,
        *,
        time_us: int,
        match_id: int,
        series: Series,
        price: int,
        quantity: int,
        kind: TradeKind,
        buyer: str = "",
        buy_order_id: int = 0,
        seller: str = "",
        sell_order_id: int = 0,
        in_opening: bool = False,
    ) -> None:
        self.time_us = time_us
        self.match_id = match_id
        self.series = series
        self.price = price
        self.quantity = quantity
        self.kind = kind
        self.buyer = buyer
        self.buy_order_id = buy_order_id
        self.seller = seller
        self.sell_order_id = sell_order_id
        self.in_opening = in_opening

    def away_venue(self) -> str:
        if self.kind is not TradeKind.ROUTED:
            return ""
        return self.seller if self.buy_order_id else self.buyer


@final
@mypyc_attr(acyclic=True)
class Share:
    """What one order gets at one price.

    With a `pool` of 0 it was a customer's, by time. Otherwise `shared` contracts were split pro
    rata over `pool` contracts of interest, of which this order's were `size`. With
    `from_reserve`, all of those are hidden sizes.
    """

    def __init__(
        self, order: Order, quantity: int, shared: int, pool: int, from_reserve: bool = False
    ) -> None:
        self.order = order
        self.quantity = quantity
        self.size = order.reserve if from_reserve else order.shown()
        self.shared = shared
        self.pool = pool
        self.from_reserve = from_reserve


@final
@mypyc_attr(acyclic=True)
class Report:
    """One step in the life of an order, quote side or response, and its state after that step.

    Read only what never changes from `order`: its owner, series, side, capacity, kind and cross.
    On a bust or a correction, `trade` is the amended one, and `fill_exec_id` names its fill. A
    complex order has `complex_fill` in the place of `trade`.
    """

    def __init__(self, time_us: int, exec_id: int, execution: Execution, order: Order) -> None:
        self.time_us = time_us
        self.exec_id = exec_id
        self.execution = execution
        self.order = order
        self.order_id = order.order_id
        self.cl_ord_id = order.cl_ord_id
        self.entry_id = order.entry_id
        self.labels = order.labels
        self.instructions = order.instructions
        self.status = order.status
        self.time_in_force = order.time_in_force
        self.price = order.price
        self.quantity = order.quantity
        self.filled = order.filled
        self.leaves = order.leaves
        self.notional = order.notional
        self.awaits_election = order.awaits_election
        self.complex = order.complex
        self.complex_fill: ComplexFill | None = None
        self.orig_cl_ord_id = b""
        self.kept_place = False
        self.fill_exec_id = 0
        self.pending: Pending | None = None  # set by the owner's session, which holds the request
        self.reason: Reason | None = None
        self.trade: Trade | None = None
        self.liquidity: Liquidity | None = None
        self.share: Share | None = None


@final
@mypyc_attr(acyclic=True)
class QuotesAnswered:
    """Comes before the fills that the quotes caused. `reason` means that none was taken.

    `single` is the entry of a lone quote, and None for a mass quote.
    """

    def __init__(
        self,
        *,
        time_us: int,
        owner: str,
        quote_id: bytes,
        acknowledge: Acknowledge,
        single: QuoteEntry | None,
    ) -> None:
        self.time_us = time_us
        self.owner = owner
        self.quote_id = quote_id
        self.acknowledge = acknowledge
        self.single = single
        self.accepted = 0
        self.refused: list[RefusedEntry] = []
        self.reason: Reason | None = None
