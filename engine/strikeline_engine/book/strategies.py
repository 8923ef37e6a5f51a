"""The books of the strategies that have resting orders. One is released with its last order."""

from heapq import heappush
from typing import final

from strikeline_engine.book.book import Book
from strikeline_engine.book.level import Level
from strikeline_engine.book.order import Order, by_id
from strikeline_engine.book.strategy_book import StrategyBook, own_terms
from strikeline_engine.reference.strategies import Strategy


@final
class LegTop:
    """What its strategies can see of an open leg: each side's outlook, and its best sizes."""

    def __init__(
        self,
        bid: tuple[int, bool, int, int],
        ask: tuple[int, bool, int, int],
        bid_size: int,
        ask_size: int,
    ) -> None:
        self.bid = bid
        self.ask = ask
        self.bid_size = bid_size
        self.ask_size = ask_size

    def offers_more_than(self, before: "LegTop") -> bool:
        """A size that only falls lets nothing trade that could not before."""
        if self.bid_size > before.bid_size or self.ask_size > before.ask_size:
            return True
        return self.bid != before.bid or self.ask != before.ask


@final
class Strategies:
    def __init__(self) -> None:
        self.books: dict[str, StrategyBook] = {}  # by strategy id
        self.counts: dict[str, int] = {}  # of those books, by root
        self.reviewed: dict[Book, LegTop | None] = {}  # each leg as last seen; None if not open
        # What the current command has done.
        self.changed: dict[StrategyBook, None] = {}
        self.changed_legs: dict[Book, None] = {}  # since they were last reviewed
        self.due: list[tuple[int, str]] = []  # a heap: its oldest order's time, and its id

    def book_for(self, strategy: Strategy, books: list[Book]) -> StrategyBook:
        """A new book is kept only once an order rests in it."""
        found = self.books.get(strategy.strategy_id)
        return found or StrategyBook(strategy, [books[each.index] for each in strategy.series])

    def rest(self, order: Order) -> None:
        """The order must be the newest in its book."""
        book, (buy, limit) = order.strategy, own_terms(order)
        assert book is not None
        if not book.orders:
            self._keep(book)
        book.ladder(buy).level_for(limit).add(order)
        book.orders[order] = None
        held = order.account.strategies
        held[book] = held.get(book, 0) + 1
        self.changed[book] = None

    def make_due(self, book: StrategyBook) -> None:
        if book.orders and not book.is_due:
            book.is_due = True
            heappush(self.due, (next(iter(book.orders)).priority, book.strategy.strategy_id))

    def note_traded(self, book: StrategyBook) -> None:
        """Its legs may be back as they were last seen before the next review, so it looks again."""
        if self.changed_legs:
            self.make_due(book)

    def note_left(self, order: Order, book: StrategyBook, level: Level) -> None:
        if not level.size:
            book.ladder(level.buy).drop(level)
        del book.orders[order]
        held = order.account.strategies
        held[book] -= 1
        if not held[book]:
            del held[book]
        if not book.orders:
            self._release(book)

    def _keep(self, book: StrategyBook) -> None:
        strategy = book.strategy
        self.books[strategy.strategy_id] = book
        self.counts[strategy.root] = self.counts.get(strategy.root, 0) + 1
        for leg in book.legs:
            if leg.strategies is None:
                leg.strategies = {}
            leg.strategies[book] = None

    def _release(self, book: StrategyBook) -> None:
        del self.books[book.strategy.strategy_id]
        self.counts[book.strategy.root] -= 1
        for leg in book.legs:
            assert leg.strategies is not None
            del leg.strategies[book]
            if not leg.strategies:
                leg.strategies = None
                self.reviewed.pop(leg, None)


def orders_led_by(leg: Book) -> list[Order]:
    """The complex orders whose first leg it is, which is the first to expire. Oldest first."""
    books = [book for book in leg.strategies or {} if book.legs[0] is leg]
    return sorted([order for book in books for order in book.orders], key=by_id)
