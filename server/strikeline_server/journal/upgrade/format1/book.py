"""Orders, the books that they rest on, and their owners. A price of 0 is no price."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import OrderedDict, deque
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from operator import attrgetter
from typing import Final, NamedTuple

from .stored import (
    AwayQuote,
    BookRow,
    Capacity,
    Imbalance,
    Interest,
    OptionClass,
    OrderStatus,
    Participant,
    TimeInForce,
    Timer,
)

by_priority: Final = attrgetter("priority")


@dataclass(eq=False, slots=True)
class Order:
    """Any interest that can trade."""

    kind: Interest
    account: Account
    book: Book
    buy: bool
    capacity: Capacity = "market-maker"
    order_id: int = 0
    first_cl_ord_id: bytes = b""
    cl_ord_id: bytes = b""
    entry_id: bytes = b""
    cross_id: bytes = b""
    echo: bytes = b""
    status: OrderStatus = "new"
    time_in_force: TimeInForce = "day"
    iso: bool = False
    do_not_route: bool = False
    was_exposed: bool = False
    price: int = 0
    quantity: int = 0
    filled: int = 0
    leaves: int = 0
    notional: int = 0
    priority: int = 0
    exposure: Exposure | None = None
    level: Level | None = None

    @property
    def customer(self) -> bool:
        return self.capacity == "customer"

    @property
    def own(self) -> Ladder:
        return self.book.bids if self.buy else self.book.asks

    @property
    def far(self) -> Ladder:
        return self.book.asks if self.buy else self.book.bids

    def reaches(self, price: int) -> bool:
        if not price:
            return False
        return not self.price or (self.price >= price if self.buy else self.price <= price)

    def protected_price(self) -> int:
        """The away best on the far side, unless the ABBO is crossed."""
        return 0 if self.book.is_away_crossed() else self.far.away_price


class Share(NamedTuple):
    """`shared` contracts were split over `pool`, of which `size` were this order's."""

    order: Order
    quantity: int
    size: int
    shared: int = 0
    pool: int = 0


class Level:
    def __init__(self) -> None:
        self.size = 0
        self.pool = 0  # all but the customers' size
        # A plain dict would take ever longer to find its first order.
        self.customers: OrderedDict[Order, None] = OrderedDict()
        self.others: OrderedDict[Order, None] = OrderedDict()
        self.by_magnitude: dict[int, set[Order]] = {}

    def queue(self, order: Order) -> OrderedDict[Order, None]:
        return self.customers if order.customer else self.others

    def count_in(self, order: Order) -> None:
        self.size += order.leaves
        if not order.customer:
            self.pool += order.leaves
            self.by_magnitude.setdefault(order.leaves.bit_length(), set()).add(order)

    def count_out(self, order: Order) -> None:
        self.size -= order.leaves
        if not order.customer:
            self.pool -= order.leaves
            magnitude = order.leaves.bit_length()
            self.by_magnitude[magnitude].remove(order)
            if not self.by_magnitude[magnitude]:
                del self.by_magnitude[magnitude]

    def allocate(self, quantity: int, hidden: list[Order]) -> list[Share]:
        """Customers by time, then pro rata, with the residue by time. Changes nothing."""
        shares: list[Share] = []
        for queue in (self.customers, [order for order in hidden if order.customer]):
            for order in queue:
                if not quantity:
                    break
                shares.append(Share(order, min(quantity, order.leaves), order.leaves))
                quantity -= shares[-1].quantity
        contenders = {order for order in hidden if not order.customer}
        pool = self.pool + sum(order.leaves for order in contenders)
        shared = min(quantity, pool)
        if not shared:
            return shares
        # Only the first few, and those large enough for a whole contract, can get any.
        contenders.update(islice(self.others, shared))
        for magnitude, orders in self.by_magnitude.items():
            if shared << magnitude > pool:
                contenders |= orders
        residue = shared - sum(shared * order.leaves // pool for order in contenders)
        for at, order in enumerate(sorted(contenders, key=by_priority)):
            if share := shared * order.leaves // pool + (at < residue):
                shares.append(
                    Share(order=order, quantity=share, size=order.leaves, shared=shared, pool=pool)
                )
        return shares


class Ladder:
    """One side of a book. Market orders that wait for an opening are the level at 0."""

    def __init__(self, buy: bool) -> None:
        self.buy = buy
        self.levels: dict[int, Level] = {}
        self.away_price = 0
        self._prices: list[int] = []

    def prices(self) -> Iterator[int]:
        """Best first."""
        return reversed(self._prices) if self.buy else iter(self._prices)

    def best_price(self) -> int:
        return next(self.prices(), 0)

    def better(self, price: int, other: int) -> bool:
        if not price or not other:
            return price != 0
        return price > other if self.buy else price < other

    def national_price(self) -> int:
        home = self.best_price()
        return self.away_price if self.better(self.away_price, home) else home

    def by_rank(self) -> list[Level]:
        return [self.levels[price] for price in (0, *self.prices()) if price in self.levels]

    def orders(self) -> list[Order]:
        return [order for level in self.by_rank() for order in (*level.customers, *level.others)]

    def append(self, order: Order) -> None:
        if order.price not in self.levels:
            self.levels[order.price] = Level()
            if order.price:
                insort(self._prices, order.price)
        level = order.level = self.levels[order.price]
        level.queue(order)[order] = None
        level.count_in(order)

    def remove(self, order: Order) -> None:
        level, order.level = self.levels[order.price], None
        del level.queue(order)[order]
        level.count_out(order)
        if not level.size:
            del self.levels[order.price]
            if order.price:
                del self._prices[bisect_left(self._prices, order.price)]


class Quote(NamedTuple):
    """A side with no `leaves` is absent."""

    bid: Order
    ask: Order


@dataclass(eq=False, kw_only=True)
class Exposure:
    exposure_id: int
    order: Order
    price: int
    quantity: int
    started_us: int
    timer: Timer
    responses: dict[str, Order]


class Book:
    """A series and its book."""

    def __init__(
        self,
        *,
        index: int,
        symbol: str,
        option_class: OptionClass,
        contract: tuple[int, int, bool],
        row: BookRow,
    ) -> None:
        self.index = index
        self.symbol = symbol
        self.option_class = option_class
        self.root = option_class.root
        self.expiration, self.strike, self.call = contract
        self.status, self.expired = row.status, row.expired
        self.last_price, self.last_size, self.volume = row.last_price, row.last_size, row.volume
        self.imbalance: Imbalance | None
        self.timer, self.imbalance = row.opening or ((0, 0), None)
        self.bids, self.asks = Ladder(True), Ladder(False)
        self.quotes: dict[str, Quote] = {}
        self.exposures: list[Exposure] = []
        self.away: dict[str, AwayQuote] = {quote.venue: quote for quote in row.away}
        self.needs_review = False
        self.refresh_away()

    def refresh_away(self) -> None:
        self.away = {name: q for name, q in self.away.items() if q.bid_size or q.ask_size}
        self.bids.away_price = max((q.bid for q in self.away.values() if q.bid_size), default=0)
        self.asks.away_price = min((q.ask for q in self.away.values() if q.ask_size), default=0)

    def is_away_crossed(self) -> bool:
        return 0 < self.asks.away_price < self.bids.away_price

    def is_opening(self) -> bool:
        return self.status in ("opening", "delayed", "imbalance")

    def orders(self) -> list[Order]:
        return self.bids.orders() + self.asks.orders()

    def increment_at(self, price: int) -> int:
        under, over = _INCREMENTS[self.option_class.increments]
        return under if price < 30_000 else over


_INCREMENTS: Final = {"standard": (500, 1_000), "penny": (100, 500), "penny-all": (100, 100)}


class Account:
    def __init__(self, participant: Participant) -> None:
        self.participant = participant
        self.comp_id = participant.comp_id
        self.makers: dict[str, Maker] = {}
        # These three are by an order's first ClOrdID; its later ones are aliases in `spent`.
        self.live: dict[bytes, Order] = {}
        self.spent: dict[bytes, bytes] = {}
        self.spent_earlier: dict[bytes, bytes] = {}
        self.by_book: dict[Book, set[Order]] = {}

    def add(self, order: Order) -> None:
        self.live[order.first_cl_ord_id] = order
        self.by_book.setdefault(order.book, set()).add(order)

    def maker(self, root: str) -> Maker:
        if root not in self.makers:
            self.makers[root] = Maker(self, root)
        return self.makers[root]


class Maker:
    """One market maker in one class, with its risk monitor."""

    def __init__(self, account: Account, root: str) -> None:
        self.account = account
        self.root = root
        self.quotes: dict[Book, Quote] = {}
        self.responding_to: set[int] = set()
        self.limit = account.participant.risk
        # The net percentage bought of calls (True) and puts, and the fills that make it up.
        self.net = {True: Fraction(0), False: Fraction(0)}
        self.fills: deque[tuple[int, bool, Fraction]] = deque()

    def quote_in(self, book: Book) -> Quote:
        if book not in self.quotes:
            quote = Quote(*(Order("quote", self.account, book, buy) for buy in (True, False)))
            self.quotes[book] = book.quotes[self.account.comp_id] = quote
        return self.quotes[book]

    def count(self, now_us: int, side: Order, quantity: int) -> None:
        if self.limit is None:
            return
        while self.fills and self.fills[0][0] <= now_us - self.limit.window_ms * 1000:
            _, call, percentage = self.fills.popleft()
            self.net[call] -= percentage
            if not self.limit.rolling:
                self.restart()
        bought = quantity if side.buy else -quantity
        self.add_fill(now_us, side.book.call, Fraction(100 * bought, side.quantity))

    def add_fill(self, time_us: int, call: bool, percentage: Fraction) -> None:
        self.fills.append((time_us, call, percentage))
        self.net[call] += percentage

    def restart(self) -> None:
        self.net = {True: Fraction(0), False: Fraction(0)}
        self.fills.clear()
