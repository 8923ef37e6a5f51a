"""One side of a book: a ladder of price levels, each with two queues in time order.

The queues are linked through the orders, so that a cancel costs the same at any depth.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from strikeline_engine.book.order import Order, by_priority

if TYPE_CHECKING:
    from strikeline_engine.orders.accounts import Account

# Past this many orders, a level indexes them by size so that pro rata need not visit them all.
_INDEXED_FROM: Final = 32


@final
class Level:
    """The interest at one price: customers in one queue, and the `pool` of all others.

    `size` and `pool` count what is shown, and `reserve` what is hidden behind it.
    """

    def __init__(self, buy: bool, price: int) -> None:
        self.buy = buy
        self.price = price
        self.size = 0
        self.pool = 0
        self.reserve = 0
        self.largest = 0  # no order in the pool is larger, though that one may have gone
        self.touched = False
        self.size_before = 0
        self.first_customer: Order | None = None
        self.first_other: Order | None = None
        self._last_customer: Order | None = None
        self._last_other: Order | None = None
        self._others = 0
        self.by_magnitude: dict[int, set[Order]] | None = None
        self._guarded: dict[Account, set[Order]] | None = None

    def whole_size(self) -> int:
        return self.size + self.reserve

    def orders(self) -> list[Order]:
        """Customers, then the others, each in time order."""
        found: list[Order] = []
        for order in (self.first_customer, self.first_other):
            while order is not None:
                found.append(order)
                order = order.behind  # noqa: PLW2901
        return found

    def orders_of(self, account: Account) -> list[Order]:
        """In time order. Only for an account that prevents self-trades."""
        own = self._guarded.get(account) if self._guarded is not None else None
        return sorted(own, key=by_priority) if own else []

    def add(self, order: Order) -> None:
        """At the back of its queue, but for an order that has kept an earlier time."""
        shown = order.shown()
        self.size += shown
        self.reserve += order.reserve
        order.level = self
        ahead = self._last_customer if order.customer else self._last_other
        behind: Order | None = None
        while ahead is not None and ahead.priority > order.priority:
            ahead, behind = ahead.ahead, ahead
        self._link(ahead, order, order.customer)
        self._link(order, behind, order.customer)
        if order.account.prevents_self_trades:
            if self._guarded is None:
                self._guarded = {}
            self._guarded.setdefault(order.account, set()).add(order)
        if not order.customer:
            self.pool += shown
            self.largest = max(self.largest, shown)
            self._others += 1
            if self.by_magnitude is not None:
                self._index(order)
            elif self._others > _INDEXED_FROM:
                self.by_magnitude = {}
                other = self.first_other
                while other is not None:
                    self._index(other)
                    other = other.behind

    def remove(self, order: Order) -> None:
        self._link(order.ahead, order.behind, order.customer)
        if order.account.prevents_self_trades and self._guarded is not None:
            self._guarded[order.account].remove(order)
        order.level = None
        order.ahead = None
        order.behind = None
        self.size -= order.shown()
        self.reserve -= order.reserve
        if not order.customer:
            self.pool -= order.shown()
            self._others -= 1
            self._unindex(order)
        order.reserve = 0

    def resize(self, order: Order, leaves: int, reserve: int) -> None:
        """It keeps its place."""
        shown = leaves - reserve
        change = shown - order.shown()
        self.size += change
        self.reserve += reserve - order.reserve
        moves = not order.customer and shown.bit_length() != order.shown().bit_length()
        if moves:
            self._unindex(order)
        order.leaves, order.reserve = leaves, reserve
        if moves:
            self._index(order)
        if not order.customer:
            self.pool += change
            self.largest = max(self.largest, shown)

    def _link(self, ahead: Order | None, behind: Order | None, customer: bool) -> None:
        """Makes them neighbours in a queue. None is the end of it."""
        if ahead is not None:
            ahead.behind = behind
        elif customer:
            self.first_customer = behind
        else:
            self.first_other = behind
        if behind is not None:
            behind.ahead = ahead
        elif customer:
            self._last_customer = ahead
        else:
            self._last_other = ahead

    def _index(self, order: Order) -> None:
        index = self.by_magnitude
        if index is not None:
            magnitude = order.shown().bit_length()
            if magnitude in index:
                index[magnitude].add(order)
            else:
                index[magnitude] = {order}

    def _unindex(self, order: Order) -> None:
        index = self.by_magnitude
        if index is not None:
            magnitude = order.shown().bit_length()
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
        self.is_open = False  # a book that is not open adds nothing to the NBBO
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

    def include_away(self, price: int, size: int) -> None:
        if size and self.better(price, self.away_price):
            self.away_price, self.away_size = price, size
        elif price == self.away_price:
            self.away_size += size

    def national_price(self) -> int:
        home = self.best_price() if self.is_open else 0
        return self.away_price if self.better(self.away_price, home) else home

    def national_size(self) -> int:
        price = self.national_price()
        size = self.away_size if self.away_price == price else 0
        is_at_home = self.is_open and price and self.best_price() == price
        return size + self.levels[-1].size if is_at_home else size

    def shown(self, depth: int, national: bool = False) -> list[tuple[int, int]]:
        """Price and size, best first: of `depth` levels or with 0 all, or of the national best."""
        if national:
            price = self.national_price()
            return [(price, self.national_size())] if price else []
        return [(level.price, level.size) for level in reversed(self.levels[-depth:])]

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
