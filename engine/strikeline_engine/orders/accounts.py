"""What the engine keeps for each participant: its orders by ClOrdID, its quotes and positions."""

from itertools import chain, islice
from typing import Final, final

from strikeline_engine.book.book import Book, Exposure, Quote
from strikeline_engine.book.order import Order
from strikeline_engine.book.strategy_book import StrategyBook
from strikeline_engine.orders.positions import Position
from strikeline_engine.reference.rulebook import Participant
from strikeline_engine.reference.series import OptionClass
from strikeline_engine.rules.risk.monitor import RiskMonitor
from strikeline_engine.stored.order_rows import (
    ALIAS,
    decode_order,
    order_from,
    pack_order,
)
from strikeline_engine.stored.row_heads import id_in
from strikeline_engine.stored.unsaved import Unsaved
from strikeline_engine.terms import Capacity, Interest, Role

MAX_OPEN_ORDERS: Final = 2_000_000
# A finished order is found by its OrderID only while it is among this many of the latest ids.
SEARCHED_IDS: Final = 10_000
# Starts the key of a refused replace's ClOrdID, which may be used again. No id can hold it.
_REFUSED: Final = b"\x01"


@final
class Account:
    def __init__(self, participant: Participant, unsaved: Unsaved) -> None:
        self.participant = participant
        self.comp_id = participant.comp_id
        self.comp_id_bytes = participant.comp_id.encode()
        self.prevents_self_trades = participant.prevents_self_trades
        self._remembered_ids = participant.remembered_ids
        self.unsaved = unsaved
        self.makers: dict[str, Maker] = {}
        self.positions: dict[int, Position] = {}  # by series index
        self.strategies: dict[StrategyBook, int] = {}  # how many of its orders rest in each
        # These are keyed by an order's first ClOrdID; its later ones are aliases in `spent`.
        # A finished order shrinks to its stored row.
        self.live: dict[bytes, Order] = {}
        self.spent: dict[bytes, bytes] = {}
        self.spent_earlier: dict[bytes, bytes] = {}
        # The live orders again, by series index, so that a mass cancel visits only its own.
        self.by_series: dict[int, set[Order]] = {}
        # And by OrderID, from the first request that needs it, since few participants send one.
        self._by_id: dict[int, Order] | None = None

    def has_used(self, cl_ord_id: bytes) -> bool:
        if cl_ord_id in self.spent or cl_ord_id in self.live:
            return True
        return len(self.spent_earlier) > 0 and cl_ord_id in self.spent_earlier

    def find(self, cl_ord_id: bytes, books: list[Book], order_id: int = 0) -> Order | None:
        """The order that has had this ClOrdID, or else that OrderID. A finished one is a copy."""
        order = self.live.get(cl_ord_id)
        if order is not None:
            return order
        entry = self.spent.get(cl_ord_id) or self.spent_earlier.get(cl_ord_id)
        if entry is None:
            return self._find_by_id(order_id, books) if order_id else None
        if entry.startswith(ALIAS):
            return self.find(entry[len(ALIAS) :], books)
        row = decode_order(entry)
        return order_from(row, Interest.ORDER, self, books[row.series], cl_ord_id)

    def find_by_refused_id(self, cl_ord_id: bytes, books: list[Book]) -> Order | None:
        """The order that a replace with this ClOrdID failed to change."""
        return self.find(_REFUSED + cl_ord_id, books)

    def note_refused_id(self, order: Order, cl_ord_id: bytes) -> None:
        self._spend(_REFUSED + cl_ord_id, ALIAS + order.first_cl_ord_id)

    def index(self, order: Order) -> None:
        """For an order that is still open after its entry."""
        siblings = self.by_series.get(order.book.series.index)
        if siblings is None:
            siblings = self.by_series[order.book.series.index] = set()
        siblings.add(order)
        order.siblings = siblings
        if self._by_id is not None:
            self._by_id[order.order_id] = order

    def rename(self, order: Order, cl_ord_id: bytes) -> None:
        order.cl_ord_id = cl_ord_id
        self._spend(cl_ord_id, ALIAS + order.first_cl_ord_id)

    def retire(self, order: Order) -> None:
        del self.live[order.first_cl_ord_id]
        siblings, order.siblings = order.siblings, None
        if siblings is not None:
            siblings.remove(order)
            if not siblings:
                del self.by_series[order.book.series.index]
            if self._by_id is not None:
                del self._by_id[order.order_id]
        self._spend(order.first_cl_ord_id, pack_order(order))

    def restate(self, finished: Order) -> None:
        """Keeps a changed copy in the place of the one that `find` gave."""
        self._spend(finished.first_cl_ord_id, pack_order(finished))

    def position(self, series_index: int) -> Position:
        position = self.positions.get(series_index)
        if position is None:
            position = self.positions[series_index] = Position(self.comp_id_bytes, series_index)
        return position

    def forget_finished(self) -> None:
        self._age()
        self._age()
        self._keep_live_aliases()

    def holds_something(self) -> bool:
        """An open order, a quote with any size, a response or a position."""
        makers = self.makers.values()
        return (
            bool(self.live)
            or any(each.quantity for each in self.positions.values())
            or any(each.responses for each in makers)
            or any(q.bid.leaves or q.ask.leaves for each in makers for q in each.quotes.values())
        )

    def may_quote(self, root: str) -> bool:
        classes = self.participant.classes
        return self.participant.role is Role.MARKET_MAKER and (classes is None or root in classes)

    def maker(self, option_class: OptionClass) -> "Maker":
        maker = self.makers.get(option_class.root)
        if maker is None:
            maker = self.makers[option_class.root] = Maker(self, option_class)
            self.unsaved.note_maker(maker)
        return maker

    def _find_by_id(self, order_id: int, books: list[Book]) -> Order | None:
        if self._by_id is None:
            self._by_id = {order.order_id: order for order in self.live.values()}
        if order_id in self._by_id:
            return self._by_id[order_id]
        latest = chain(reversed(self.spent.items()), reversed(self.spent_earlier.items()))
        for cl_ord_id, entry in islice(latest, SEARCHED_IDS):
            if not entry.startswith(ALIAS) and id_in(entry) == order_id:
                return self.find(cl_ord_id, books)
        return None

    def _spend(self, cl_ord_id: bytes, entry: bytes) -> None:
        self._remember(cl_ord_id, entry)
        if len(self.spent) >= self._remembered_ids:
            self._age()
            self._keep_live_aliases()

    def _remember(self, cl_ord_id: bytes, entry: bytes) -> None:
        self.spent[cl_ord_id] = entry
        self.unsaved.note_spent(self, cl_ord_id, entry)

    def _age(self) -> None:
        self.spent_earlier, self.spent = self.spent, {}
        self.unsaved.note_aged(self)

    def _keep_live_aliases(self) -> None:
        for first, order in self.live.items():
            if order.cl_ord_id != first:
                self._remember(order.cl_ord_id, ALIAS + first)


@final
class Maker:
    """One market maker in one class."""

    def __init__(self, account: Account, option_class: OptionClass) -> None:
        self.account = account
        self.option_class = option_class
        self.quotes: dict[int, Quote] = {}  # by series index
        self.responses: dict[int, Order] = {}  # by exposure id
        self.monitor = RiskMonitor(account.participant.risk)
        self.filled_unchecked = False

    def new_interest(self, kind: Interest, book: Book, buy: bool) -> Order:
        order = Order(kind, self.account, book, buy, Capacity.MARKET_MAKER)
        order.maker = self
        return order

    def quote_in(self, book: Book) -> Quote:
        """Its quote there, which starts with no size on either side."""
        quote = book.quotes.get(self.account.comp_id)
        if quote is None:
            bid = self.new_interest(Interest.QUOTE, book, True)
            quote = Quote(bid, self.new_interest(Interest.QUOTE, book, False))
            book.quotes[self.account.comp_id] = self.quotes[book.series.index] = quote
        return quote

    def add_response(self, exposure: Exposure, response: Order) -> None:
        response.maker = self
        exposure.responses[self.account.comp_id] = self.responses[exposure.exposure_id] = response
        self.account.unsaved.note_exposure(exposure.exposure_id)

    def remove_response(self, exposure: Exposure) -> None:
        exposure.responses.pop(self.account.comp_id, None)
        self.responses.pop(exposure.exposure_id, None)
        self.account.unsaved.note_exposure(exposure.exposure_id)
