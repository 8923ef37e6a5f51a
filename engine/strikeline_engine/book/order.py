"""Any interest that can trade. Quote sides and responses are orders too, so they match alike."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING, Final, final

from strikeline_engine.instructions import BY_OSI, NO_INSTRUCTIONS, NO_LABELS
from strikeline_engine.reasons import Reason
from strikeline_engine.terms import Capacity, Interest, OrderStatus, PositionEffect, TimeInForce

if TYPE_CHECKING:
    from strikeline_engine.book.book import Book, Exposure
    from strikeline_engine.book.level import Level
    from strikeline_engine.book.strategy_book import StrategyBook
    from strikeline_engine.legs import ComplexTerms
    from strikeline_engine.orders.accounts import Account, Maker

# Compiled code looks up an interpreted module's names on each use, and its own only once.
_NO_LABELS: Final = NO_LABELS
_BY_OSI: Final = BY_OSI
_NO_INSTRUCTIONS: Final = NO_INSTRUCTIONS
_CLOSE: Final = PositionEffect.CLOSE


@final
class Order:
    """Any interest that can trade: an order, a quote side or a response. Price 0 is at market.

    A complex order has its limit in `complex`, and its sizes in units. It rests in `strategy`, and
    its `book` is that of the leg which expires first.
    """

    def __init__(
        self, kind: Interest, account: Account, book: Book, buy: bool, capacity: Capacity
    ) -> None:
        self.kind = kind
        self.account = account
        self.book = book
        self.buy = buy
        self.capacity = capacity
        self.customer = capacity is Capacity.CUSTOMER
        self.order_id = 0
        self.first_cl_ord_id = b""
        self.cl_ord_id = b""
        self.entry_id = b""
        self.cross_id = b""
        self.labels = _NO_LABELS
        self.instructions = _NO_INSTRUCTIONS
        self.status = OrderStatus.NEW
        self.time_in_force = TimeInForce.DAY
        self.was_exposed = False
        self.awaits_election = False
        self.price = 0
        self.quantity = 0
        self.filled = 0
        self.leaves = 0
        self.reserve = 0  # the part of `leaves` that the book hides, while the order rests
        self.notional = 0
        self.busted = 0  # taken off a quote side's `quantity`, which its risk monitor puts back
        self.priority = 0
        self.is_unsaved = False
        self.complex: ComplexTerms | None = None
        self.strategy: StrategyBook | None = None
        self.maker: Maker | None = None
        self.exposure: Exposure | None = None
        self.expiry: Expiry | None = None
        self.mass_ending: MassEnding | None = None
        self.siblings: set[Order] | None = None  # its owner's open orders in the series
        self.level: Level | None = None
        self.ahead: Order | None = None
        self.behind: Order | None = None

    def reaches(self, price: int) -> bool:
        """Whether its limit lets it trade at `price`; never at price 0, which is no price."""
        if not price:
            return False
        return not self.price or (self.price >= price if self.buy else self.price <= price)

    def shown(self) -> int:
        return self.leaves - self.reserve

    def has_instructions(self) -> bool:
        """Most have none, and compiled code is slow to read a Record's fields."""
        return self.instructions is not _NO_INSTRUCTIONS

    def least_fill(self) -> int:
        """How much must trade on arrival for any to trade; 0 if there is no such condition."""
        if self.time_in_force is TimeInForce.FOK:
            return self.leaves
        if self.has_instructions() and self.instructions.min_quantity > 1:
            return min(self.instructions.min_quantity, self.leaves)
        return 0

    def strategy_id(self) -> str:
        """Empty for all but a complex order."""
        return "" if self.complex is None else self.complex.strategy_id

    def closes_position(self) -> bool:
        labels = self.labels
        return labels is not _BY_OSI and labels.position_effect is _CLOSE


@final
class Expiry:
    """The orders, quote sides and responses that are good until the same moment."""

    def __init__(self, timer: tuple[int, int]) -> None:
        self.timer = timer
        self.orders: set[Order] = set()


@final
class MassEnding:
    """Orders that have left the market together, and whose reports are still to be made."""

    def __init__(self, expired: bool, reason: Reason) -> None:
        self.expired = expired
        self.reason = reason
        self.orders: deque[Order] = deque()


def by_priority(order: Order) -> int:
    return order.priority


def by_id(order: Order) -> int:
    return order.order_id
