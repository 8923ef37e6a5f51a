"""One series' book: its two ladders, its quotes, its stops, its away market and its auctions."""

from __future__ import annotations

from bisect import bisect_left
from typing import TYPE_CHECKING, final

from strikeline_engine.book.level import Ladder, Level
from strikeline_engine.book.order import Order
from strikeline_engine.book.stops import Stops
from strikeline_engine.commands import AwayQuote
from strikeline_engine.events import Imbalance
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import SeriesStatus

if TYPE_CHECKING:
    from strikeline_engine.book.strategy_book import StrategyBook


@final
class Quote:
    """A maker's quote in one series. A side with no `leaves` is absent."""

    def __init__(self, bid: Order, ask: Order) -> None:
        self.bid = bid
        self.ask = ask


@final
class Exposure:
    def __init__(self, exposure_id: int, order: Order, price: int, started_us: int) -> None:
        self.exposure_id = exposure_id
        self.order = order
        self.price = price
        self.quantity = order.leaves
        self.started_us = started_us
        self.timer = (0, 0)
        self.responses: dict[str, Order] = {}

    def kind(self) -> tuple[bool, int, bool]:
        """The market treats exposures of one kind alike, so a look at one stands for them all."""
        order = self.order
        return order.buy, order.price or -self.price, order.instructions.iso


def by_age(exposure: Exposure) -> int:
    return exposure.exposure_id


@final
class Book:
    def __init__(self, series: Series, status: SeriesStatus) -> None:
        self.series = series
        self.status = status
        self.expired = False
        self.bids = Ladder(True)
        self.asks = Ladder(False)
        self.bids.is_open = self.asks.is_open = status is SeriesStatus.OPEN
        self.quotes: dict[str, Quote] = {}
        self.away: dict[str, AwayQuote] = {}
        self.away_crossed = False
        self.exposures: list[Exposure] = []  # oldest first, as in each of the next
        self.exposures_by_kind: dict[tuple[bool, int, bool], list[Exposure]] = {}
        self.stops: Stops | None = None
        self.strategies: dict[StrategyBook, None] | None = None  # those that it is a leg of
        self.imbalance: Imbalance | None = None
        self.timer = (0, 0)
        self.last_price = 0
        self.last_size = 0
        self.volume = 0
        self.open_price = 0
        self.high_price = 0
        self.low_price = 0
        self.open_interest = 0
        self.is_unsaved = False
        # What the current command has done here.
        self.changed = False
        self.to_review = False
        self.touched: list[Level] = []

    def ladder(self, buy: bool) -> Ladder:
        return self.bids if buy else self.asks

    def orders(self) -> list[Order]:
        """All that is here but the exposed orders: bids, offers and then stops."""
        stops = [] if self.stops is None else self.stops.orders()
        return self.bids.orders() + self.asks.orders() + stops

    def add_stop(self, order: Order) -> None:
        if self.stops is None:
            self.stops = Stops()
        self.stops.add(order)

    def add_exposure(self, exposure: Exposure) -> None:
        self.exposures.append(exposure)
        self.exposures_by_kind.setdefault(exposure.kind(), []).append(exposure)

    def remove_exposure(self, exposure: Exposure) -> None:
        alike = self.exposures_by_kind[exposure.kind()]
        for queue in (self.exposures, alike):
            del queue[bisect_left(queue, exposure.exposure_id, key=by_age)]
        if not alike:
            del self.exposures_by_kind[exposure.kind()]

    def oldest_of_each_kind(self) -> list[Exposure]:
        return [alike[0] for alike in self.exposures_by_kind.values()]

    def record_sale(self, price: int, quantity: int, closing_sides: int) -> None:
        """Open interest rises when both sides open a position, and falls when both close one."""
        self.last_price = price
        self.last_size = quantity
        self.volume += quantity
        if not self.open_price:
            self.open_price = self.low_price = price
        self.high_price = max(self.high_price, price)
        self.low_price = min(self.low_price, price)
        self.open_interest = max(self.open_interest + quantity * (1 - closing_sides), 0)

    def forget_sales(self) -> None:
        self.last_price = self.last_size = self.volume = 0
        self.open_price = self.high_price = self.low_price = 0

    def take_status(self, status: SeriesStatus) -> None:
        self.status = status
        self.bids.is_open = self.asks.is_open = status is SeriesStatus.OPEN

    def refresh_abbo(self) -> None:
        """Works out the away best bid and offer from the venues' quotes."""
        bids, asks = self.bids, self.asks
        bids.away_price = bids.away_size = asks.away_price = asks.away_size = 0
        for quote in self.away.values():
            bids.include_away(quote.bid, quote.bid_size)
            asks.include_away(quote.ask, quote.ask_size)
        self.away_crossed = 0 < asks.away_price < bids.away_price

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
