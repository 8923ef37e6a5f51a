"""What has changed since the last batch was written. Whatever changes the market notes it here."""

from __future__ import annotations

from typing import TYPE_CHECKING, final

from strikeline_engine.book.book import Book
from strikeline_engine.book.order import MassEnding, Order
from strikeline_engine.commands import ListSeries
from strikeline_engine.orders.positions import Position
from strikeline_engine.stored.packer import Packer
from strikeline_engine.stored.rows import ClassState

if TYPE_CHECKING:
    from strikeline_engine.orders.accounts import Account, Maker


@final
class Unsaved:
    def __init__(self) -> None:
        self.orders: list[Order] = []  # quote sides too
        self.books: list[Book] = []
        self.accounts: list[Account] = []
        self.listings: list[ListSeries] = []
        self.forgotten: list[str] = []
        self.makers: dict[Maker, None] = {}
        self.exposure_ids: dict[int, None] = {}
        self.class_states: dict[str, ClassState] = {}
        self.mass_endings: list[MassEnding] = []
        self.underlyings = False
        self.trades: list[bytes] = []
        self.positions: list[Position] = []
        self.positions_forgotten = False
        # ClOrdIDs can be forgotten and used again within a batch, so these are kept in order.
        self.spent = Packer()
        self.spent_count = 0

    def note_order(self, order: Order) -> None:
        if not order.is_unsaved:
            order.is_unsaved = True
            self.orders.append(order)

    def note_book(self, book: Book) -> None:
        """For its status, its last trade or its away market. Its orders are noted on their own."""
        if not book.is_unsaved:
            book.is_unsaved = True
            self.books.append(book)

    def note_position(self, position: Position) -> None:
        if not position.is_unsaved:
            position.is_unsaved = True
            self.positions.append(position)

    def note_maker(self, maker: Maker) -> None:
        """For its risk monitor."""
        self.makers[maker] = None

    def note_exposure(self, exposure_id: int) -> None:
        self.exposure_ids[exposure_id] = None

    def note_spent(self, account: Account, cl_ord_id: bytes, entry: bytes) -> None:
        pack_keyed(self.spent, account, cl_ord_id, entry)
        self.spent_count += 1

    def note_aged(self, account: Account) -> None:
        self.note_spent(account, b"", b"")

    def has_rare(self) -> bool:
        noted = (
            len(self.accounts)
            + len(self.forgotten)
            + len(self.listings)
            + len(self.makers)
            + len(self.mass_endings)
            + len(self.exposure_ids)
        )
        return self.underlyings or self.positions_forgotten or noted + len(self.class_states) > 0

    def clear(self) -> None:
        for order in self.orders:
            order.is_unsaved = False
        for book in self.books:
            book.is_unsaved = False
        for position in self.positions:
            position.is_unsaved = False
        if self.trades:
            self.trades = []
        if self.positions:
            self.positions = []
        self.positions_forgotten = False
        self.orders.clear()
        self.books.clear()
        self.accounts.clear()
        self.forgotten.clear()
        self.listings.clear()
        self.makers.clear()
        self.mass_endings.clear()
        self.exposure_ids.clear()
        self.class_states.clear()
        self.underlyings = False
        self.spent_count = 0


def pack_keyed(out: Packer, account: Account, cl_ord_id: bytes, entry: bytes) -> None:
    """A KeyedRow."""
    out.array(3)
    out.text(account.comp_id_bytes)
    out.binary(cl_ord_id)
    out.binary(entry)
