"""How much of an FOK complex order would fill, found by trading it in a copy of its books.

Each step changes what the next can do, through ratios, refills and self-trade prevention. So no
sum of sizes gives the answer, and the real matching is run on the little that it could reach.
"""

from typing import Final, final

from strikeline_engine.book.book import Book
from strikeline_engine.book.level import Level
from strikeline_engine.book.order import Order
from strikeline_engine.book.strategy_book import StrategyBook, own_terms
from strikeline_engine.legs import ComplexTerms
from strikeline_engine.market import Market
from strikeline_engine.orders.accounts import Account
from strikeline_engine.reference.rulebook import Rulebook, guest
from strikeline_engine.reference.series import Listing
from strikeline_engine.rules import self_trade
from strikeline_engine.rules.complex import matching
from strikeline_engine.terms import Capacity, Interest, TimeInForce

_NO_RULEBOOK: Final = Rulebook(Listing([]))


def fillable(book: StrategyBook, order: Order) -> int:
    stage = _Stage(order)
    buy, limit = own_terms(order)
    legs = [
        stage.copy_leg(leg, buy == (ratio > 0), order.leaves * abs(ratio))
        for leg, ratio in zip(book.legs, book.strategy.ratios, strict=True)
    ]
    copy = StrategyBook(book.strategy, legs)
    for level in book.ladder(not buy).reached_by(limit):
        if stage.copy_complex(copy, level) >= order.leaves:
            break
    understudy = stage.stand_in(legs[0], order.buy, order.capacity, order.leaves, is_own=True)
    understudy.complex, understudy.strategy = order.complex, copy
    understudy.time_in_force = TimeInForce.FOK
    matching.trade_arrival(stage.market, copy, understudy)
    return understudy.filled


@final
class _Stage:
    """It has two accounts: the order's owner, and everyone else."""

    def __init__(self, order: Order) -> None:
        self.market = Market(_NO_RULEBOOK)
        self._order = order
        self._owner = Account(order.account.participant, self.market.unsaved)
        self._others = Account(guest(""), self.market.unsaved)
        self._complex_units = 0

    def stand_in(
        self, book: Book, buy: bool, capacity: Capacity, size: int, *, is_own: bool
    ) -> Order:
        # A response is the kind of interest that nothing else keeps track of.
        order = Order(
            Interest.RESPONSE, self._owner if is_own else self._others, book, buy, capacity
        )
        order.leaves, order.priority = size, self.market.next_priority()
        return order

    def copy_leg(self, leg: Book, buy: bool, contracts: int) -> Book:
        copy = Book(leg.series, leg.status)
        copy.away, copy.exposures = leg.away, leg.exposures
        copy.exposures_by_kind = leg.exposures_by_kind
        copy.refresh_abbo()
        for level in leg.ladder(buy).levels[-1:]:
            self._copy_level(copy, level)
        for level in reversed(leg.ladder(not buy).levels):
            size = self._copy_level(copy, level)
            if contracts <= 0 < size:
                break  # one past what it could take, whose price bounds a cross
            contracts -= size
        return copy

    def copy_complex(self, copy: StrategyBook, level: Level) -> int:
        """Gives how many units it could take, at this level and those before."""
        own = sum([each.leaves for each in self_trade.own_interest(self._order, level)])
        terms = ComplexTerms(
            strategy_id="",
            legs=copy.strategy.legs(),
            flipped=False,
            limit=level.price,
            notionals=(0,) * len(copy.legs),
        )
        if level.size > own:
            order = self.stand_in(
                copy.legs[0], level.buy, Capacity.FIRM, level.size - own, is_own=False
            )
            order.complex, order.strategy = terms, copy
            self.market.strategies.rest(order)
        self._complex_units += level.size - own
        return self._complex_units

    def _copy_level(self, copy: Book, level: Level) -> int:
        """Gives the size that is not the owner's to cancel."""
        own = set(self_trade.own_interest(self._order, level))
        into = copy.ladder(level.buy).level_for(level.price)
        if not own and not level.reserve:
            sizes = [(Capacity.CUSTOMER, level.size - level.pool), (Capacity.FIRM, level.pool)]
            for capacity, size in sizes:
                if size:
                    into.add(self.stand_in(copy, level.buy, capacity, size, is_own=False))
            return level.size
        for each in level.orders():
            order = self.stand_in(copy, level.buy, each.capacity, each.leaves, is_own=each in own)
            order.price, order.reserve = each.price, each.reserve
            order.instructions = each.instructions
            into.add(order)
        return level.whole_size() - sum([each.leaves for each in own])
