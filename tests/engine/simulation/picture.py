"""The auditor's own picture of the market: flat lists, searched from end to end every time.

It borrows the engine's vocabulary and settings, and none of its logic.
"""

from collections import defaultdict
from dataclasses import dataclass, field

from strikeline_engine.terms import SeriesStatus, TimeInForce, TradeKind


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
    live: bool = True
    customer: bool = False
    time_in_force: TimeInForce = TimeInForce.DAY
    iso: bool = False
    do_not_route: bool = False
    was_exposed: bool = False
    first_name: bytes = b""
    arrival: int = 0

    @property
    def open(self):
        return max(self.size - self.filled, 0) if self.live else 0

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
    away: list[Interest] = field(default_factory=list)  # in time order
    exposures: list[Exposure] = field(default_factory=list)
    imbalance: tuple | None = None
    round: int = 0
    deadline: tuple[int, int] | None = None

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
    """Customers by time; the rest pro rata, rounded down, and the residue by time."""
    result = []
    others = []
    for each in sorted(interests, key=lambda each: each.arrival):
        if each.customer:
            result.append((each, min(each.open, contracts)))
            contracts -= result[-1][1]
        else:
            others.append(each)
    pool = sum(each.open for each in others)
    contracts = min(contracts, pool)
    floors = [contracts * each.open // pool for each in others]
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
        self.underlyings = {}
        self.phases = {}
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
        self.changed.add(interest.series)

    def remove_from_book(self, interest):
        resting = self.books[interest.series].resting
        if interest in resting:
            resting.remove(interest)
            self.changed.add(interest.series)

    def drop(self, interest):
        self.remove_from_book(interest)
        interest.live = False

    def cancel(self, order, code):
        self.drop(order)
        self.expect("cancelled", order.owner, order.name, code)

    def remove_quotes(self, owner, books):
        """Gives the number of series in which the maker still had some size."""
        count = 0
        for book in books:
            sides = [side for side in book.quotes if side.owner == owner]
            count += any(side.open for side in sides)
            for side in sides:
                self.drop(side)
                book.quotes.remove(side)
        return count

    def remove_responses(self, owner, books, code):
        for book in books:
            for exposure in book.exposures:
                if exposure.responses.pop(owner, None):
                    self.expect("response expired", owner, exposure.number, code)

    def trade(self, taker, giver, quantity, price, kind):
        self._check_protections(taker, giver, price, kind)
        buyer, seller = (taker, giver) if taker.buy else (giver, taker)
        self.expect(
            "trade", taker.series, kind, quantity, price,
            buyer.owner, buyer.name, seller.owner, seller.name,
        )  # fmt: skip
        self.changed.add(taker.series)
        for each in (taker, giver):
            each.filled += quantity
            if not each.open:
                self.remove_from_book(each)
            if each.kind == "quote":
                self.unchecked.append((each, quantity))

    def _check_protections(self, taker, giver, price, kind):
        """Said apart from the steps that lead to a trade, so that a misreading there shows."""
        book = self.books[taker.series]
        if kind is not TradeKind.OPENING and kind is not TradeKind.ROUTED:
            require(book.status is SeriesStatus.OPEN, "a trade in a series that is not open")
        protected = [taker, giver] if kind in (TradeKind.OPENING, TradeKind.QCC) else [taker]
        for each in protected:
            through = better(not each.buy, book.protected(not each.buy), price)
            require(each.iso or not through, f"{each} trades through the ABBO at {price}")
        if kind is not TradeKind.ROUTED and not giver.customer:
            # In an opening, an order priced through the print ranks ahead of those at it.
            ahead = kind is TradeKind.OPENING and giver.is_through(price)
            waiting = [each for each in book.side(giver.buy) if each.customer]
            passed = [each for each in waiting if each.limit == price]
            require(ahead or not passed, f"{passed} passed over at {price}")
