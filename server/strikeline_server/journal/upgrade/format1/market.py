"""The state that every rule shares, and the moves that they are made of."""

from heapq import heappush
from typing import Final

from . import format2, spent
from .book import Account, Book, Exposure, Maker, Order, Share
from .checks import Reason
from .stored import (
    Counters,
    Execution,
    Imbalance,
    Liquidity,
    Participant,
    Rulebook,
    SeriesStatus,
    Timer,
    TradeKind,
)

_DIGEST_MASK: Final = (1 << 48) - 1


class Market:
    def __init__(self, rulebook: Rulebook, counters: Counters, books: list[Book]) -> None:
        self.rulebook = rulebook
        self.books = books
        self.chains: dict[str, list[Book]] = {each.root: [] for each in rulebook.classes}
        for book in books:
            self.chains[book.root].append(book)
        self.accounts = {each.comp_id: Account(each) for each in rulebook.participants}
        self.underlyings: dict[str, tuple[int, int]] = {}
        self.exposures: dict[int, Exposure] = {}
        self.timers: dict[Timer, Exposure | Book] = {}
        self.deadlines: list[Timer] = []  # a heap, in which stopped timers stay
        self.now_us = counters.now_us
        self.last_order_id = counters.last_order_id
        self.last_exec_id = counters.last_exec_id
        self.last_match_id = counters.last_match_id
        self.last_exposure_id = counters.last_exposure_id
        self.last_priority = counters.last_priority
        self.digest = counters.digest
        # What the current command has done. The events are format 2 rows.
        self.events: list[list[object]] = []
        self.to_review: list[int] = []  # a heap of series
        self.filled_makers: dict[Maker, None] = {}
        self.tripped: set[Maker] = set()

    def account(self, comp_id: str) -> Account:
        if comp_id not in self.accounts:
            self.accounts[comp_id] = Account(Participant(comp_id))
        return self.accounts[comp_id]

    def next_order_id(self) -> int:
        self.last_order_id += 1
        return self.last_order_id

    def next_priority(self) -> int:
        self.last_priority += 1
        return self.last_priority

    def note_result(self, value: int) -> None:
        self.digest = (self.digest * 1021 + (value & _DIGEST_MASK)) & _DIGEST_MASK

    def emit(self, tag: str, **fields: object) -> None:
        self.events.append([format2.RARE_TAG, {"type": tag, "time_us": self.now_us, **fields}])

    def timer_after(self, delay_ms: int) -> Timer:
        return self.now_us + delay_ms * 1000, self.next_priority()

    def set_timer(self, subject: Exposure | Book) -> None:
        self.timers[subject.timer] = subject
        heappush(self.deadlines, subject.timer)

    def add_exposure(self, exposure: Exposure) -> None:
        exposure.order.exposure = self.exposures[exposure.exposure_id] = exposure
        exposure.order.was_exposed = True
        exposure.order.book.exposures.append(exposure)
        self.set_timer(exposure)

    def touch(self, book: Book) -> None:
        """Marks a book for a second look, if an exposure or an opening there may now end."""
        if not book.needs_review and (book.exposures or book.is_opening()):
            book.needs_review = True
            heappush(self.to_review, book.index)

    def set_status(
        self, book: Book, status: SeriesStatus, imbalance: Imbalance | None = None
    ) -> None:
        if book.imbalance is not None and imbalance is None:
            self.timers.pop(book.timer, None)
        if (status, imbalance) != (book.status, book.imbalance):
            book.status, book.imbalance = status, imbalance
            shown = format2.named(imbalance)
            self.emit("status-changed", series=book, status=status, imbalance=shown)

    def rest(self, order: Order) -> None:
        self.touch(order.book)
        order.priority = self.next_priority()
        order.own.append(order)

    def take_off(self, order: Order) -> None:
        if order.level is not None:
            self.touch(order.book)
            order.own.remove(order)

    def reduce(self, order: Order, quantity: int) -> None:
        if order.level is not None and quantity < order.leaves:
            self.touch(order.book)
            order.level.count_out(order)
            order.leaves -= quantity
            order.level.count_in(order)
        else:
            self.take_off(order)
            order.leaves -= quantity

    def report(
        self,
        execution: Execution,
        order: Order,
        *,
        liquidity: Liquidity | None = None,
        share: Share | None = None,
        orig_cl_ord_id: bytes = b"",
        kept_place: bool = False,
        reason: Reason | None = None,
    ) -> None:
        self.last_exec_id += 1
        row: list[object] = [
            format2.REPORT_TAG,
            self.now_us,
            self.last_exec_id,
            format2.EXECUTION[execution],
            order.account.comp_id,
            order.book.symbol,
            format2.INTEREST[order.kind],
            order.buy,
            format2.CAPACITY[order.capacity],
            order.order_id,
            order.cl_ord_id,
            format2.ORDER_STATUS[order.status],
            format2.TIME_IN_FORCE[order.time_in_force],
            order.price,
            order.quantity,
            order.filled,
            order.leaves,
            order.notional,
            format2.labels(order.echo, order.book),
            format2.instructions(order.iso, order.do_not_route),
            self.last_match_id if liquidity else 0,
            format2.LIQUIDITY[liquidity] if liquidity else None,
            [share.quantity, share.size, share.shared, share.pool] if share else None,
            order.entry_id,
            order.cross_id,
            orig_cl_ord_id,
            kept_place,
            reason,
        ]
        self.events.append(row)
        self.note_result(order.order_id + order.notional + (order.leaves << 24))
        if not order.leaves and order.kind == "order":
            spent.retire(order)

    def cancel(self, order: Order, reason: Reason | None, orig_cl_ord_id: bytes = b"") -> None:
        self.reduce(order, order.leaves)
        order.status = "cancelled"
        self.report("cancelled", order, reason=reason, orig_cl_ord_id=orig_cl_ord_id)

    def trade(
        self,
        remover: Order,
        adder: Order | str,
        *,
        quantity: int,
        price: int,
        kind: TradeKind,
        remover_share: Share | None = None,
        adder_share: Share | None = None,
    ) -> None:
        """On a routed trade, `adder` is the away venue."""
        book = remover.book
        ours = remover.account.comp_id, remover.order_id
        theirs = (adder, 0) if isinstance(adder, str) else (adder.account.comp_id, adder.order_id)
        parties = ours + theirs if remover.buy else theirs + ours
        self.last_match_id += 1
        terms = [book.symbol, price, quantity, format2.TRADE_KIND[kind]]
        self.events.append([format2.TRADE_TAG, self.now_us, self.last_match_id, *terms, *parties])
        self.touch(book)
        self._fill(remover, quantity, price)
        if isinstance(adder, str):
            self.report("fill", remover, liquidity="routed")
            return
        self.report("fill", remover, liquidity="removed", share=remover_share)
        self._fill(adder, quantity, price)
        self.report("fill", adder, liquidity="added", share=adder_share)
        book.last_price, book.last_size = price, quantity
        book.volume += quantity

    def _fill(self, order: Order, quantity: int, price: int) -> None:
        self.reduce(order, quantity)
        order.filled += quantity
        order.notional += quantity * price
        order.status = "partially-filled" if order.leaves else "filled"
        if order.kind == "quote":
            maker = order.account.makers[order.book.root]
            maker.count(self.now_us, order, quantity)
            self.filled_makers[maker] = None
