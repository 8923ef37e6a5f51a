"""The auditor's own picture of the market: flat lists, searched from end to end every time.

It borrows the engine's vocabulary and settings, and none of its logic.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from zoneinfo import ZoneInfo

from strikeline_engine.instructions import NO_INSTRUCTIONS, NO_LABELS, Instructions, Labels
from strikeline_engine.terms import (
    Capacity,
    OrderStatus,
    PositionEffect,
    SeriesStatus,
    TimeInForce,
    TradeKind,
)

NEW_YORK = ZoneInfo("America/New_York")


class Violation(AssertionError):
    pass


def require(holds, words):
    if not holds:
        raise Violation(words)


@dataclass(eq=False)
class Interest:
    kind: str  # order, quote, response, primary or away
    owner: str
    name: bytes
    series: int
    buy: bool
    limit: int | None
    size: int
    filled: int = 0
    hidden: int = 0  # of its open size, while it rests
    ended: OrderStatus | None = None
    capacity: Capacity | None = None
    time_in_force: TimeInForce = TimeInForce.DAY
    told: Instructions = NO_INSTRUCTIONS
    labels: Labels = NO_LABELS
    waits: bool = False  # a stop that is yet to be elected
    reached: bool = False
    was_exposed: bool = False
    first_name: bytes = b""
    arrival: int = 0

    @property
    def open(self):
        return max(self.size - self.filled, 0) if self.ended is None else 0

    @property
    def shown(self):
        return self.open - self.hidden

    @property
    def customer(self):
        return self.capacity is Capacity.CUSTOMER

    def beyond_display(self):
        display = self.told.display_quantity
        return max(self.open - display, 0) if display and self.limit else 0

    def least_fill(self):
        if self.time_in_force is TimeInForce.FOK:
            return self.open
        return min(self.told.min_quantity, self.open) if self.told.min_quantity > 1 else 0

    def note(self, price):
        """For a stop: a price at home that may elect it."""
        self.reached |= price is not None and not better(self.buy, self.told.stop_price, price)

    def status(self):
        if self.ended or not self.open:
            return self.ended or OrderStatus.FILLED
        return OrderStatus.PARTIALLY_FILLED if self.filled else OrderStatus.NEW

    def terms(self):
        return self.time_in_force, self.told, self.labels, self.waits

    def state(self):
        sizes = self.size, self.filled, self.open
        return self.series, self.buy, self.limit or 0, self.status(), *sizes, self.labels

    def accepts(self, price):
        if price is None:
            return False
        return self.limit is None or not better(not self.buy, self.limit, price)

    def is_through(self, price):
        return self.accepts(price) and self.limit != price


@dataclass(eq=False)
class Exposure:
    number: int
    order: Interest
    price: int
    size: int
    deadline: tuple[int, int]
    responses: dict[str, Interest] = field(default_factory=dict)


@dataclass(eq=False)
class Book:
    series: int
    status: SeriesStatus
    expired: bool = False
    resting: list[Interest] = field(default_factory=list)
    quotes: list[Interest] = field(default_factory=list)  # resting or not
    stops: list[Interest] = field(default_factory=list)
    away: list[Interest] = field(default_factory=list)  # in time order
    exposures: list[Exposure] = field(default_factory=list)
    imbalance: tuple | None = None
    round: int = 0
    deadline: tuple[int, int] | None = None
    sales: list[tuple[int, int]] = field(default_factory=list)  # the day's prices and sizes
    open_interest: int = 0

    def orders(self):
        """All but those that are exposed."""
        return [each for each in self.resting if each.kind == "order"] + self.stops

    def side(self, buy):
        return [each for each in self.resting if each.buy == buy]

    def home(self, buy):
        return best(buy, [each.limit for each in self.side(buy)])

    def abbo(self, buy):
        return best(buy, [each.limit for each in self.away if each.buy == buy and each.open])

    def nbbo(self, buy):
        home = self.home(buy) if self.status is SeriesStatus.OPEN else None
        return best(buy, [home, self.abbo(buy)])

    def away_is_crossed(self):
        bid, offer = self.abbo(True), self.abbo(False)
        return bid is not None and offer is not None and bid > offer

    def protected(self, buy):
        return None if self.away_is_crossed() else self.abbo(buy)


def better(buy, price, other):
    """Whether `price` is a strictly better bid, or offer, than `other`."""
    return price is not None and (other is None or (price > other if buy else price < other))


def best(buy, prices):
    return (max if buy else min)([price for price in prices if price is not None], default=None)


def shares(interests, contracts):
    """All that is shown, and then what is hidden. So one order may have two shares."""
    shown = _shares({each: each.shown for each in interests if each.shown}, contracts)
    left = contracts - sum(quantity for _, quantity in shown)
    return shown + _shares({each: each.hidden for each in interests if each.hidden}, left)


def _shares(sizes, contracts):
    """Customers by time; the rest pro rata, rounded down, and the residue by time."""
    result = []
    others = []
    for each in sorted(sizes, key=lambda each: each.arrival):
        if each.customer:
            result.append((each, min(sizes[each], contracts)))
            contracts -= result[-1][1]
        else:
            others.append(each)
    pool = sum(sizes[each] for each in others)
    contracts = min(contracts, pool)
    floors = [contracts * sizes[each] // pool for each in others]
    residue = contracts - sum(floors)
    result += [(each, floors[at] + (at < residue)) for at, each in enumerate(others)]
    return [(each, quantity) for each, quantity in result if quantity]


class Picture:
    def __init__(self, rulebook):
        self.rulebook = rulebook
        status = SeriesStatus.OPEN if rulebook.start_open else SeriesStatus.PREOPEN
        self.books = [Book(series.index, status) for series in rulebook.listing.series]
        self.now = 0
        self.arrivals = 0
        self.exposures_started = 0
        self.orders = defaultdict(dict)  # by owner, then by every ClOrdID it has had
        self.numbered = {}  # by owner and OrderID, which it learns from the engine
        self.refused = {}  # by owner and the ClOrdID of a replace that failed
        self.underlyings = {}
        self.phases = {}
        self.closed_days = defaultdict(list)  # by class
        # By maker and class.
        self.limits = {}
        self.quote_fills = defaultdict(list)
        self.unchecked = []
        self.tripped = set()
        self.locked_out = set()
        self.changed = set()
        self.expected = []

    def expect(self, *fact):
        self.expected.append((self.now, *fact))

    def today(self):
        return datetime.fromtimestamp(self.now // 1_000_000, NEW_YORK).date()

    def next_arrival(self):
        self.arrivals += 1
        return self.arrivals

    def listed(self, series):
        return self.rulebook.listing.series[series]

    def option_class(self, series):
        return self.listed(series).option_class

    def chain(self, root):
        return [book for book in self.books if self.option_class(book.series).root == root]

    def increment(self, series, price):
        low, high = {"standard": (500, 1000), "penny": (100, 500), "penny-all": (100, 100)}[
            self.option_class(series).increments
        ]
        return low if price < 30_000 else high

    def open_orders(self, owner):
        return [order for order in dict.fromkeys(self.orders[owner].values()) if order.open]

    def rest(self, interest):
        self.books[interest.series].resting.append(interest)
        interest.hidden = interest.beyond_display()
        self.changed.add(interest.series)

    def refill(self, allocated):
        for each, _ in allocated:
            if each.hidden and not each.shown:
                each.hidden, each.arrival = each.beyond_display(), self.next_arrival()

    def remove_from_book(self, interest):
        book = self.books[interest.series]
        if interest in book.resting:
            book.resting.remove(interest)
            self.changed.add(interest.series)
        elif interest in book.stops:
            book.stops.remove(interest)
        interest.hidden, interest.waits, interest.reached = 0, False, False

    def drop(self, interest, status=OrderStatus.CANCELLED):
        self.remove_from_book(interest)
        interest.ended = status

    def cancel(self, order, code):
        self.drop(order)
        self.expect("cancelled", order.owner, order.name, code, order.labels)

    def expire(self, order, code):
        self.drop(order, OrderStatus.EXPIRED)
        self.expect("expired", order.owner, order.name, code, order.labels)

    def remove_quotes(self, owner, books, account=b""):
        """Gives the number of series in which the maker still had some size."""
        count = 0
        for book in books:
            sides = [side for side in book.quotes if side.owner == owner]
            sides = [side for side in sides if account in (b"", side.labels.account)]
            count += any(side.open for side in sides)
            for side in sides:
                self.drop(side)
                book.quotes.remove(side)
        return count

    def remove_responses(self, owner, books, code, account=b""):
        for book in books:
            for exposure in book.exposures:
                response = exposure.responses.get(owner)
                if response and account in (b"", response.labels.account):
                    self.expire_response(exposure, response, code)

    def expire_response(self, exposure, response, code):
        del exposure.responses[response.owner]
        self.expect("response expired", response.owner, exposure.number, code, response.labels)

    def trade(self, taker, giver, quantity, price, kind):
        self._check_protections(taker, giver, price, kind)
        buyer, seller = (taker, giver) if taker.buy else (giver, taker)
        self.expect(
            "trade", taker.series, kind, quantity, price,
            buyer.owner, buyer.name, buyer.labels, seller.owner, seller.name, seller.labels,
        )  # fmt: skip
        self.changed.add(taker.series)
        if kind is TradeKind.ROUTED:
            taker.hidden = max(taker.hidden - quantity, 0)
        else:
            self._record_sale(taker, giver, quantity, price, kind)
        for each in (taker, giver):
            each.filled += quantity
            each.hidden = min(each.hidden, each.open)
            if not each.open:
                self.remove_from_book(each)
            if each.kind == "quote":
                self.unchecked.append((each, quantity))

    def _record_sale(self, taker, giver, quantity, price, kind):
        book = self.books[taker.series]
        book.sales.append((price, quantity))
        closes = [each.labels.position_effect is PositionEffect.CLOSE for each in (taker, giver)]
        change = -quantity if all(closes) else 0 if any(closes) else quantity
        book.open_interest = max(book.open_interest + change, 0)
        for stop in book.stops if kind is not TradeKind.QCC else ():
            stop.note(price)

    def _check_protections(self, taker, giver, price, kind):
        """Said apart from the steps that lead to a trade, so that a misreading there shows."""
        book = self.books[taker.series]
        if kind is not TradeKind.OPENING and kind is not TradeKind.ROUTED:
            require(book.status is SeriesStatus.OPEN, "a trade in a series that is not open")
        protected = [taker, giver] if kind in (TradeKind.OPENING, TradeKind.QCC) else [taker]
        for each in protected:
            through = better(not each.buy, book.protected(not each.buy), price)
            require(each.told.iso or not through, f"{each} trades through the ABBO at {price}")
        if kind is not TradeKind.ROUTED and not giver.customer:
            # In an opening, an order priced through the print ranks ahead of those at it.
            ahead = kind is TradeKind.OPENING and giver.is_through(price)
            waiting = [each for each in book.side(giver.buy) if each.customer and each.shown]
            passed = [each for each in waiting if each.limit == price]
            require(ahead or not passed, f"{passed} passed over at {price}")
