"""Any interest that can trade. Quote sides and responses are orders too, so they match alike."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from strikeline_engine.instructions import NO_INSTRUCTIONS, NO_LABELS
from strikeline_engine.terms import Capacity, Interest, OrderStatus, TimeInForce

if TYPE_CHECKING:
    from strikeline_engine.book.book import Book, Exposure
    from strikeline_engine.book.level import Level
    from strikeline_engine.orders.accounts import Account, Maker

# Compiled code looks up an interpreted module's names on each use, and its own only once.
_NO_LABELS: Final = NO_LABELS
_NO_INSTRUCTIONS: Final = NO_INSTRUCTIONS


@final
class Order:
    """Any interest that can trade: an order, a quote side or a response. Price 0 is at market."""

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
        self.price = 0
        self.quantity = 0
        self.filled = 0
        self.leaves = 0
        self.notional = 0
        self.priority = 0
        self.is_unsaved = False
        self.maker: Maker | None = None
        self.exposure: Exposure | None = None
        self.siblings: set[Order] | None = None  # its owner's open orders in the series
        self.level: Level | None = None
        self.ahead: Order | None = None
        self.behind: Order | None = None

    def reaches(self, price: int) -> bool:
        """Whether its limit lets it trade at `price`; never at price 0, which is no price."""
        if not price:
            return False
        return not self.price or (self.price >= price if self.buy else self.price <= price)


def by_priority(order: Order) -> int:
    return order.priority
