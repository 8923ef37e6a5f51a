"""The state that every rule shares, and the few moves that they are all made of.

Each move notes what it changed in `unsaved`, for the journal. A rule that sets a field itself must
note that too.
"""

from collections import deque
from datetime import date
from heapq import heappush
from typing import final

from sortedcontainers import SortedDict

from strikeline_engine.book.book import Book, Exposure
from strikeline_engine.book.level import Level
from strikeline_engine.book.order import Expiry, MassEnding, Order
from strikeline_engine.book.strategies import Strategies
from strikeline_engine.commands import ListSeries
from strikeline_engine.events import Event, Imbalance, Report, Share, StatusChanged, Trade
from strikeline_engine.orders.accounts import Account, Maker
from strikeline_engine.reasons import Reason
from strikeline_engine.reference.risk_limit import Fill
from strikeline_engine.reference.rulebook import Rulebook, guest
from strikeline_engine.stored import trade_log
from strikeline_engine.stored.rows import ClassState
from strikeline_engine.stored.trade_log import TradeLog
from strikeline_engine.stored.unsaved import Unsaved
from strikeline_engine.terms import (
    Execution,
    Interest,
    Liquidity,
    OrderStatus,
    Phase,
    SeriesStatus,
    TradeKind,
)


@final
class Market:
    def __init__(self, rulebook: Rulebook) -> None:
        self.rulebook = rulebook
        self.listing = rulebook.listing
        status = SeriesStatus.OPEN if rulebook.start_open else SeriesStatus.PREOPEN
        self.books = [Book(series, status) for series in self.listing.series]
        phase = Phase.OPEN if rulebook.start_open else Phase.PREOPEN
        self.class_states = dict.fromkeys(self.listing.classes, ClassState(phase))
        self.unsaved = Unsaved()
        self.accounts = {
            name: Account(who, self.unsaved) for name, who in rulebook.participants.items()
        }
        self.underlyings: dict[str, tuple[int, int]] = {}
        self.exposures: dict[int, Exposure] = {}
        self.strategies = Strategies()
        self.trades = TradeLog()
        self.mass_endings: deque[MassEnding] = deque()
        self.listings: list[ListSeries] = []  # what has been listed beyond the settings
        self.timers: SortedDict[tuple[int, int], Exposure | Book | Expiry | date] = SortedDict()
        self.next_deadline_us = 0
        self.now_us = 0
        self.last_order_id = 0
        self.last_exec_id = 0
        self.last_match_id = 0
        self.last_exposure_id = 0
        self.last_priority = 0
        # What the current command has done.
        self.events: list[Event] = []
        self.changed: list[Book] = []
        self.changed_underlyings: list[str] = []
        self.to_review: list[int] = []  # a heap of series indexes
        self.stops_to_review: list[Book] = []
        # While a complex step's legs trade: the taker's fill, then any other.
        self.complex_step: list[Report] = []
        self.filled_makers: list[Maker] = []
        self.tripped: list[Maker] = []
        for day in {series.expiration for series in self.listing.series}:
            self.set_timer(self.expiry_timer(day), day)

    def account(self, comp_id: str) -> Account:
        account = self.accounts.get(comp_id)
        if account is None:
            account = self.accounts[comp_id] = Account(guest(comp_id), self.unsaved)
            self.unsaved.accounts.append(account)
        return account

    def forget_account(self, comp_id: str) -> None:
        """It must be in a batch of its own, so that no other row of the batch is the account's."""
        account = self.accounts.get(comp_id)
        if account is not None and not account.holds_something():
            for maker in account.makers.values():
                for index in maker.quotes:
                    del self.books[index].quotes[comp_id]
            del self.accounts[comp_id]
            self.unsaved.forgotten.append(comp_id)

    def chain(self, root: str) -> list[Book]:
        return [self.books[series.index] for series in self.listing.chains[root]]

    def next_order_id(self) -> int:
        self.last_order_id += 1
        return self.last_order_id

    def next_exec_id(self) -> int:
        self.last_exec_id += 1
        return self.last_exec_id

    def next_priority(self) -> int:
        self.last_priority += 1
        return self.last_priority

    def timer_in(self, delay_ms: int) -> tuple[int, int]:
        """A deadline, and a number that puts equal deadlines in the order they were set."""
        return self.now_us + delay_ms * 1000, self.next_priority()

    def expiry_timer(self, day: date) -> tuple[int, int]:
        """It comes before any other deadline at that moment."""
        return self.rulebook.end_of_day_us(day), 0

    def set_timer(self, timer: tuple[int, int], subject: Exposure | Book | Expiry | date) -> None:
        self.timers[timer] = subject
        self.next_deadline_us = self.timers.peekitem(0)[0][0]

    def stop_timer(self, timer: tuple[int, int]) -> None:
        self.timers.pop(timer, None)
        self.next_deadline_us = self.timers.peekitem(0)[0][0] if self.timers else 0

    def update_expiry(self, order: Order) -> None:
        """After its instructions have changed. One with no size left has no expiry."""
        expiry, order.expiry = order.expiry, None
        if expiry is not None:
            expiry.orders.remove(order)
            if not expiry.orders:
                self.stop_timer(expiry.timer)
        time_us = self._good_until_us(order) if order.leaves and order.has_instructions() else 0
        if time_us:
            timer = (time_us, -1)  # so nothing else that is due then can trade with it
            found = self.timers.get(timer)
            order.expiry = found if isinstance(found, Expiry) else Expiry(timer)
            order.expiry.orders.add(order)
            if found is None:
                self.set_timer(timer, order.expiry)

    def add_exposure(self, exposure: Exposure) -> None:
        order = exposure.order
        assert order.level is None
        order.exposure, order.was_exposed = exposure, True
        order.book.add_exposure(exposure)
        self.exposures[exposure.exposure_id] = exposure
        self.set_timer(exposure.timer, exposure)
        self._mark_leg(order.book)
        self.unsaved.note_order(order)
        self.unsaved.note_exposure(exposure.exposure_id)

    def remove_exposure(self, exposure: Exposure) -> None:
        exposure.order.exposure = None
        exposure.order.book.remove_exposure(exposure)
        del self.exposures[exposure.exposure_id]
        self.stop_timer(exposure.timer)
        self._mark_leg(exposure.order.book)
        self.unsaved.note_exposure(exposure.exposure_id)

    def touch(self, book: Book) -> None:
        """Marks a book for the feed, and for a second look if an auction there may now end."""
        self._mark_changed(book)
        if not book.to_review and (book.exposures or book.is_opening()):
            book.to_review = True
            heappush(self.to_review, book.series.index)

    def set_status(
        self, book: Book, status: SeriesStatus, imbalance: Imbalance | None = None
    ) -> None:
        if book.imbalance is not None and imbalance is None:
            self.stop_timer(book.timer)
        if status is book.status and imbalance == book.imbalance:
            return
        if SeriesStatus.OPEN in (status, book.status):
            self._mark_changed(book)  # home joins the NBBO, or leaves it
        book.take_status(status)
        book.imbalance = imbalance
        self.unsaved.note_book(book)
        self.events.append(
            StatusChanged(
                time_us=self.now_us,
                series=book.series,
                status=status,
                imbalance=imbalance,
                expired=book.expired,
            )
        )

    def rest(self, order: Order, price: int = 0) -> None:
        """Puts an order in the queue at its limit, or at `price`, in the time of its `priority`."""
        assert order.leaves > 0
        assert order.level is None
        level = order.book.ladder(order.buy).level_for(price or order.price)
        self._touch_level(order, level)
        _join(level, order)

    def hold_stop(self, order: Order) -> None:
        order.book.add_stop(order)
        self.unsaved.note_order(order)
        self._mark_stops(order.book)

    def requeue(self, order: Order, level: Level, leaves: int) -> None:
        """Moves a resting order to the back of its level, with a new size."""
        self._touch_level(order, level)
        level.remove(order)
        order.leaves = leaves
        order.priority = self.next_priority()
        _join(level, order)

    def refill(self, order: Order) -> None:
        """Shows more of a reserve order whose display is used up, with a new time."""
        if order.reserve and not order.shown() and order.level is not None:
            self.requeue(order, order.level, order.leaves)

    def resize(self, order: Order, level: Level, leaves: int, reserve: int) -> None:
        """A resting order, which keeps its place."""
        self._touch_level(order, level)
        level.resize(order, leaves, reserve)

    def remove_from_book(self, order: Order) -> None:
        """Takes an order off the book, if it is there, and leaves its size alone."""
        self.unsaved.note_order(order)
        level = order.level
        if level is not None:
            self._touch_level(order, level)
            level.remove(order)
            if order.strategy is not None:
                self.strategies.note_left(order, order.strategy, level)
            elif not level.whole_size():
                order.book.ladder(order.buy).drop(level)
        elif order.awaits_election:
            book, order.awaits_election = order.book, False
            assert book.stops is not None
            book.stops.remove(order)
            if book.stops.is_empty():
                book.stops = None

    def reduce(self, order: Order, quantity: int) -> None:
        """What it shows goes before its reserve."""
        level, leaves = order.level, order.leaves - quantity
        assert leaves >= 0
        if level is not None and leaves:
            self.resize(order, level, leaves, min(order.reserve, leaves))
            return
        self.remove_from_book(order)
        order.leaves = leaves
        if not leaves and order.expiry is not None:
            self.update_expiry(order)

    def report(self, execution: Execution, order: Order) -> Report:
        report = Report(self.now_us, self.next_exec_id(), execution, order)
        self.events.append(report)
        self.unsaved.note_order(order)
        if not order.leaves and order.kind is Interest.ORDER:
            order.account.retire(order)
        return report

    def cancel(self, order: Order, reason: Reason | None) -> Report:
        return self._end(order, OrderStatus.CANCELLED, Execution.CANCELLED, reason)

    def expire(self, order: Order, reason: Reason) -> None:
        self._end(order, OrderStatus.EXPIRED, Execution.EXPIRED, reason)

    def trade(
        self, remover: Order, adder: Order, quantity: int, price: int, kind: TradeKind
    ) -> tuple[Report, Report]:
        buyer, seller = (remover, adder) if remover.buy else (adder, remover)
        book = remover.book
        book.record_sale(
            price, quantity, int(buyer.closes_position()) + int(seller.closes_position())
        )
        if book.stops is not None and kind is not TradeKind.QCC and kind is not TradeKind.COMPLEX:
            book.stops.note(price, price)
        self.touch(book)
        self.unsaved.note_book(book)
        trade = self._print(book, kind, quantity, price)
        trade.buyer, trade.buy_order_id = buyer.account.comp_id, buyer.order_id
        trade.seller, trade.sell_order_id = seller.account.comp_id, seller.order_id
        trade_log.start_row(trade, 2, self.complex_step[0] if self.complex_step else None)
        removed = self._fill(remover, trade, Liquidity.REMOVED)
        added = self._fill(adder, trade, Liquidity.ADDED)
        self._log_trade()
        return removed, added

    def keep_trade(self, row: bytes) -> None:
        self.trades.put(row)
        self.unsaved.trades.append(row)

    def trade_shares(
        self,
        remover: Order,
        shares: list[Share],
        price: int,
        kind: TradeKind,
        to_refill: list[Order] | None = None,
    ) -> None:
        """With `to_refill`, the orders are added to it, and the caller refills them later."""
        for share in shares:
            _, added = self.trade(remover, share.order, share.quantity, price, kind)
            added.share = share
        for share in shares:
            if to_refill is None:
                self.refill(share.order)
            else:
                to_refill.append(share.order)

    def trade_away(self, order: Order, venue: str, quantity: int, price: int) -> None:
        trade = self._print(order.book, TradeKind.ROUTED, quantity, price)
        trade.in_opening = order.book.is_opening()
        if order.reserve and order.level is not None:
            # The reserve is last in line at home, so it is what goes away.
            self.resize(order, order.level, order.leaves, max(order.reserve - quantity, 0))
        owner = order.account.comp_id
        if order.buy:
            trade.buyer, trade.buy_order_id, trade.seller = owner, order.order_id, venue
        else:
            trade.seller, trade.sell_order_id, trade.buyer = owner, order.order_id, venue
        trade_log.start_row(trade, 1, None)
        self._fill(order, trade, Liquidity.ROUTED)
        self._log_trade()

    def _log_trade(self) -> None:
        row = trade_log.finish_row()
        self.trades.add(row)
        self.unsaved.trades.append(row)

    def _good_until_us(self, order: Order) -> int:
        time_us, day = order.instructions.expire_time_us, order.instructions.expire_date
        if day is None or day >= order.book.series.expiration:
            return time_us
        midnight_us = self.rulebook.end_of_day_us(day)
        return min(time_us or midnight_us, midnight_us)

    def _print(self, book: Book, kind: TradeKind, quantity: int, price: int) -> Trade:
        """The caller names the two parties."""
        assert quantity > 0
        self.last_match_id += 1
        trade = Trade(
            time_us=self.now_us,
            match_id=self.last_match_id,
            series=book.series,
            price=price,
            quantity=quantity,
            kind=kind,
        )
        self.events.append(trade)
        return trade

    def _fill(self, order: Order, trade: Trade, liquidity: Liquidity) -> Report:
        if order.kind is Interest.LEG:
            report = self.complex_step[0 if liquidity is Liquidity.REMOVED else -1]
        else:
            report = self._report_fill(order, trade, liquidity)
        position = order.account.position(trade.series.index)
        trade_log.add_fill(order, report.exec_id, position)
        position.add_fill(order.buy, trade.quantity, trade.price)
        self.unsaved.note_position(position)
        return report

    def _report_fill(self, order: Order, trade: Trade, liquidity: Liquidity) -> Report:
        self.reduce(order, trade.quantity)
        order.filled += trade.quantity
        order.notional += trade.quantity * trade.price
        order.status = OrderStatus.PARTIALLY_FILLED if order.leaves else OrderStatus.FILLED
        maker = order.maker
        if maker is not None and order.kind is Interest.QUOTE and maker.monitor.limit is not None:
            maker.monitor.count(
                Fill(
                    time_us=self.now_us,
                    series=trade.series.symbol,
                    call=trade.series.call,
                    bought=order.buy,
                    quantity=trade.quantity,
                    quoted_size=order.quantity + order.busted,
                )
            )
            if not maker.filled_unchecked:
                maker.filled_unchecked = True
                self.filled_makers.append(maker)
                self.unsaved.note_maker(maker)
        report = self.report(Execution.FILL, order)
        report.trade = trade
        report.liquidity = liquidity
        return report

    def _end(
        self, order: Order, status: OrderStatus, execution: Execution, reason: Reason | None
    ) -> Report:
        self.reduce(order, order.leaves)
        order.status = status
        report = self.report(execution, order)
        report.reason = reason
        return report

    def _mark_changed(self, book: Book) -> None:
        if not book.changed:
            book.changed = True
            self.changed.append(book)
        self._mark_stops(book)
        self._mark_leg(book)

    def _mark_leg(self, book: Book) -> None:
        if book.strategies is not None:
            self.strategies.changed_legs[book] = None

    def _mark_stops(self, book: Book) -> None:
        stops = book.stops
        if stops is not None and not stops.to_review:
            stops.to_review = True
            self.stops_to_review.append(book)

    def _touch_level(self, order: Order, level: Level) -> None:
        book = order.book
        self.unsaved.note_order(order)
        if order.strategy is not None:
            self.strategies.changed[order.strategy] = None
            return
        if not level.touched and level.price:
            level.touched = True
            level.size_before = level.size
            book.touched.append(level)
        self.touch(book)


def _join(level: Level, order: Order) -> None:
    if order.has_instructions() and order.price and order.instructions.display_quantity:
        order.reserve = max(order.leaves - order.instructions.display_quantity, 0)
    level.add(order)
