"""Whether the cost of a message stays flat as the market grows."""

from collections.abc import Callable
from statistics import median

from benchmarks.orders import orders_a_second
from benchmarks.servers import Venue, check, symbols
from strikeline_cli.load_generator.drive import flood
from strikeline_cli.load_generator.flows import Flow
from strikeline_cli.load_generator.run import REFUSAL_MARKS
from strikeline_cli.load_generator.templates import mark
from strikeline_protocol.core.wire import field
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import (
    OrderCapacity,
)

SIZES = (10_000, 100_000)
MESSAGES = 20_000
# A firm's order shares pro rata, which is the costlier way.
_FIRM = field(tags.ORDER_CAPACITY, OrderCapacity.PRINCIPAL)


def resting_orders(rounds: int) -> None:
    for name, levels in (("over 100 series and 50 prices", 50), ("all at one price", 1)):
        with Venue(102) as small, Venue(102) as large:
            books = [_Book(v, size, levels) for v, size in zip((small, large), SIZES, strict=True)]
            for what in (_Book.cancel_and_enter, _Book.small_order, _Book.purge, _Book.mass_cancel):
                _compare(
                    f"resting orders {name}, {what.__name__.replace('_', ' ')}",
                    rounds,
                    [lambda book=book, what=what: book.cost(what) for book in books],
                )


def listed_series(rounds: int) -> None:
    with Venue(SIZES[0]) as small, Venue(SIZES[1]) as large:
        flows = [Flow(v.peer(), symbols(n)) for v, n in zip((small, large), SIZES, strict=True)]
        costs = [lambda flow=flow: 1e6 / orders_a_second(flow, 2 * MESSAGES) for flow in flows]
        _compare("series, limit orders spread over all", rounds, costs)


def _compare(name: str, rounds: int, costs: list[Callable[[], float]]) -> None:
    turns = [[cost() for cost in costs] for _ in range(2 * rounds)]
    small, large = (median(column) for column in zip(*turns, strict=True))
    print(
        f"{SIZES[0]:,} then {SIZES[1]:,} {name}: "
        f"{small:.2f} then {large:.2f} µs, {large / small - 1:+.0%}"
    )


class _Book:
    """A venue with `size` resting bids. Each kind of work leaves about as many as it found."""

    def __init__(self, venue: Venue, size: int, levels: int) -> None:
        self._trader = Flow(venue.peer(), symbols(100 if levels > 1 else 1))
        self._maker = Flow(venue.peer("MAKER"), self._trader.symbols)
        self._levels = levels
        self._orders: list[tuple[bytes, bytes]] = []
        flood({self._trader.peer: [self._rest() for _ in range(size)]})

    def cost(self, work: Callable[["_Book"], tuple[Flow, list[bytes]]]) -> float:
        """Microseconds a message."""
        self._trader.peer.restamp()
        self._maker.peer.restamp()
        turns = [work(self) for _ in range(MESSAGES // 2)]
        peer = turns[0][0].peer
        replies = flood({peer: [message for _, pair in turns for message in pair]})[peer]
        data = replies.data()
        check(not any(each in data for each in REFUSAL_MARKS), "nothing to be refused")
        check(data.count(mark(tags.MSG_TYPE)) > MESSAGES, "every message to be answered")
        return replies.seconds() / MESSAGES * 1e6

    def cancel_and_enter(self) -> tuple[Flow, list[bytes]]:
        orders, at = self._orders, self._trader.random.randrange(len(self._orders))
        orders[at], orders[-1] = orders[-1], orders[at]
        return self._trader, [self._trader.cancel(*orders.pop(), True), self._rest()]

    def small_order(self) -> tuple[Flow, list[bytes]]:
        flow = self._trader
        return flow, [flow.order(flow.random.choice(flow.symbols), False, 1, 1) for _ in range(2)]

    def purge(self) -> tuple[Flow, list[bytes]]:
        flow = self._maker
        return flow, [flow.quote(flow.random.choice(flow.symbols), 100, 200), flow.cancel_quotes()]

    def mass_cancel(self) -> tuple[Flow, list[bytes]]:
        """Of one order in a series of its own, by the owner of all the rest."""
        flow, symbol = self._trader, symbols(102)[-1]
        return flow, [flow.order(symbol, True, 1, 100), flow.mass_cancel(symbol)]

    def _rest(self) -> bytes:
        flow = self._trader
        symbol, cents = flow.random.choice(flow.symbols), 100 - flow.random.randrange(self._levels)
        # Large enough that small orders never use one up.
        message = flow.order(symbol, True, 900_000 + flow.random.randrange(1_000), cents, _FIRM)
        self._orders.append((flow.last_id(), symbol))
        return message
