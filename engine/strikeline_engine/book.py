"""One series' book: two ladders of price levels, each with two queues in time order.

The queues are linked through the orders, so that a cancel costs the same at any depth.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Final, final

from strikeline_engine.commands import AwayQuote
from strikeline_engine.series import Series
from strikeline_engine.terms import Capacity, Interest, OrderStatus, SeriesStatus, TimeInForce

if TYPE_CHECKING:
    from strikeline_engine.accounts import Account, Maker

# Past this many orders, a level indexes them by size so that pro rata need not visit them all.
_INDEXED_FROM: Final = 32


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
        self.echo = b""
        self.status = OrderStatus.NEW
        self.time_in_force = TimeInForce.DAY
        self.iso = False
        self.do_not_route = False
        self.was_exposed = False
        self.price = 0
        self.quantity = 0
        self.filled = 0
        self.leaves = 0
        self.notional = 0
        self.priority = 0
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


@final
class Level:
    """The interest at one price: customers in one queue, and the `pool` of all others."""

    def __init__(self, buy: bool, price: int) -> None:
        self.buy = buy
        self.price = price
        self.size = 0
        self.pool = 0
        self.largest = 0  # no order in the pool is larger, though that one may have gone
        self.touched = False
        self.size_before = 0
        self.first_customer: Order | None = None
        self.first_other: Order | None = None
        self._last_customer: Order | None = None
        self._last_other: Order | None = None
        self._others = 0
        self.by_magnitude: dict[int, set[Order]] | None = None

    def orders(self) -> list[Order]:
        """Customers, then the others, each in time order."""
        found: list[Order] = []
        for order in (self.first_customer, self.first_other):
            while order is not None:
                found.append(order)
                order = order.behind  # noqa: PLW2901
        return found

    def append(self, order: Order) -> None:
        self.size += order.leaves
        order.level = self
        if order.customer:
            last = self._last_customer
            self._last_customer = order
            if last is None:
                self.first_customer = order
        else:
            last = self._last_other
            self._last_other = order
            if last is None:
                self.first_other = order
            self.pool += order.leaves
            self.largest = max(self.largest, order.leaves)
            self._others += 1
        if last is not None:
            last.behind = order
            order.ahead = last
        if not order.customer:
            if self.by_magnitude is not None:
                self._index(order)
            elif self._others > _INDEXED_FROM:
                self.by_magnitude = {}
                other = self.first_other
                while other is not None:
                    self._index(other)
                    other = other.behind

    def remove(self, order: Order) -> None:
        ahead, behind = order.ahead, order.behind
        if ahead is not None:
            ahead.behind = behind
        elif order.customer:
            self.first_customer = behind
        else:
            self.first_other = behind
        if behind is not None:
            behind.ahead = ahead
        elif order.customer:
            self._last_customer = ahead
        else:
            self._last_other = ahead
        order.level = None
        order.ahead = None
        order.behind = None
        self.size -= order.leaves
        if not order.customer:
            self.pool -= order.leaves
            self._others -= 1
            self._unindex(order)

    def reduce(self, order: Order, quantity: int) -> None:
        self.size -= quantity
        if order.customer:
            order.leaves -= quantity
        else:
            self.pool -= quantity
            self._unindex(order)
            order.leaves -= quantity
            self._index(order)

    def _index(self, order: Order) -> None:
        index = self.by_magnitude
        if index is not None:
            magnitude = order.leaves.bit_length()
            if magnitude in index:
                index[magnitude].add(order)
            else:
                index[magnitude] = {order}

    def _unindex(self, order: Order) -> None:
        index = self.by_magnitude
        if index is not None:
            magnitude = order.leaves.bit_length()
            orders = index[magnitude]
            orders.remove(order)
            if not orders:
                del index[magnitude]


@final
class Ladder:
    """One side. The best level is last, because that is where levels come and go."""

    def __init__(self, buy: bool) -> None:
        self.buy = buy
        self.levels: list[Level] = []
        self.at_market: Level | None = None  # market orders, while the series is not open
        self.away_price = 0
        self.away_size = 0

    def best(self) -> Level | None:
        return self.levels[-1] if self.levels else None

    def best_price(self) -> int:
        return self.levels[-1].price if self.levels else 0

    def better(self, price: int, other: int) -> bool:
        """Whether `price` beats `other` on this side. Any price beats none."""
        if not price or not other:
            return price != 0
        return price > other if self.buy else price < other

    def national_price(self) -> int:
        home = self.best_price()
        return self.away_price if self.better(self.away_price, home) else home

    def national_size(self) -> int:
        price = self.national_price()
        size = self.away_size if self.away_price == price else 0
        return size + self.levels[-1].size if price and self.best_price() == price else size

    def find(self, price: int) -> Level | None:
        at = self._position(price)
        return self.levels[at] if at < len(self.levels) and self.levels[at].price == price else None

    def by_rank(self) -> list[Level]:
        """Market orders, then the best price first."""
        levels = self.levels[::-1]
        return levels if self.at_market is None else [self.at_market, *levels]

    def orders(self) -> list[Order]:
        return [order for level in self.by_rank() for order in level.orders()]

    def level_for(self, price: int) -> Level:
        if not price:
            if self.at_market is None:
                self.at_market = Level(self.buy, 0)
            return self.at_market
        levels = self.levels
        at = self._position(price)
        if at == len(levels):
            levels.append(Level(self.buy, price))
        elif levels[at].price != price:
            levels.insert(at, Level(self.buy, price))
        return levels[at]

    def drop(self, level: Level) -> None:
        if not level.price:
            self.at_market = None
        elif self.levels[-1] is level:
            self.levels.pop()
        else:
            self.levels.pop(self._position(level.price))

    def _position(self, price: int) -> int:
        levels = self.levels
        low, high = 0, len(levels)
        while low < high:
            middle = (low + high) >> 1
            other = levels[middle].price
            if other < price if self.buy else other > price:
                low = middle + 1
            else:
                high = middle
        return low


@final
class Quote:
    """A maker's quote in one series. A side with no `leaves` is absent."""

    def __init__(self, bid: Order, ask: Order) -> None:
        self.bid = bid
        self.ask = ask


@final
class Exposure:
    def __init__(self, exposure_id: int, order: Order, price: int, started: int) -> None:
        self.exposure_id = exposure_id
        self.order = order
        self.price = price
        self.quantity = order.leaves
        self.started = started
        self.timer = (0, 0)
        self.responses: dict[str, Order] = {}


@final
@dataclass
class Imbalance:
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
class Book:
    def __init__(self, series: Series, status: SeriesStatus) -> None:
        self.series = series
        self.status = status
        self.expired = False
        self.bids = Ladder(True)
        self.asks = Ladder(False)
        self.quotes: dict[str, Quote] = {}
        self.away: dict[str, AwayQuote] = {}
        self.away_crossed = False
        self.exposures: list[Exposure] = []
        self.imbalance: Imbalance | None = None
        self.timer = (0, 0)
        self.last_price = 0
        self.last_size = 0
        self.volume = 0
        # What the current command has done here.
        self.changed = False
        self.unsettled = False
        self.touched: list[Level] = []

    def ladder(self, buy: bool) -> Ladder:
        return self.bids if buy else self.asks

    def protected_price(self, buy: bool) -> int:
        """The away best bid or offer, or 0 when there is none or a crossed ABBO protects none."""
        return 0 if self.away_crossed else self.ladder(buy).away_price

    def is_opening(self) -> bool:
        status = self.status
        return (
            status is SeriesStatus.OPENING
            or status is SeriesStatus.DELAYED
            or status is SeriesStatus.IMBALANCE
        )
