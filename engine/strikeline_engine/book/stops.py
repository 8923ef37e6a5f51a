"""One series' stop orders, and the prices that the market has reached since they were looked at."""

from typing import final

from sortedcontainers import SortedDict

from strikeline_engine.book.order import Order


@final
class Stops:
    def __init__(self) -> None:
        # On each side, the one that would be elected first is first.
        self._buys: SortedDict[tuple[int, int], Order] = SortedDict()
        self._sells: SortedDict[tuple[int, int], Order] = SortedDict()
        self._high = 0
        self._low = 0
        self.to_review = False

    def add(self, order: Order) -> None:
        (self._buys if order.buy else self._sells)[_key(order)] = order

    def remove(self, order: Order) -> None:
        del (self._buys if order.buy else self._sells)[_key(order)]

    def is_empty(self) -> bool:
        return not self._buys and not self._sells

    def orders(self) -> list[Order]:
        return [*self._buys.values(), *self._sells.values()]

    def note(self, high: int, low: int) -> None:
        """A trade's price as both, or the best bid and the best offer. Either may be 0."""
        self._high = max(self._high, high)
        if low and (low < self._low or not self._low):
            self._low = low

    def take_reached(self) -> list[tuple[Order, int]]:
        """Each order whose stop price has been reached, with the price that went furthest."""
        reached: list[tuple[Order, int]] = []
        for side, price, sign in ((self._buys, self._high, 1), (self._sells, self._low, -1)):
            for key, order in side.items():
                if not price or key[0] > sign * price:
                    break
                reached.append((order, price))
        self._high = self._low = 0
        return reached


def _key(order: Order) -> tuple[int, int]:
    price = order.instructions.stop_price
    return price if order.buy else -price, order.order_id
