"""An order as an OrderRow, and back. A finished order is kept in memory as nothing more."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

import msgspec

from strikeline_engine.book.book import Book
from strikeline_engine.book.order import Order
from strikeline_engine.reference.series import unlisted_series
from strikeline_engine.stored.members import CAPACITIES, ORDER_STATUSES, TIMES_IN_FORCE
from strikeline_engine.stored.packer import Packer
from strikeline_engine.stored.row_heads import with_new_series
from strikeline_engine.stored.rows import OrderRow
from strikeline_engine.terms import Interest

if TYPE_CHECKING:
    from strikeline_engine.orders.accounts import Account

# Starts an entry that is no row, and only points to its order's first ClOrdID.
ALIAS: Final = b"\xc0"
_packer: Final = Packer()
# A leg's series comes back as a stand-in, which is enough for an order that has finished.
decode_order: Final = msgspec.msgpack.Decoder(
    OrderRow, dec_hook=lambda _, symbol: unlisted_series(symbol)
).decode


def pack_order(order: Order, whole: bool = False) -> bytes:
    """A finished one stops short, unless `whole` or complex."""
    out, whole = _packer, whole or order.leaves > 0 or order.complex is not None
    out.array(23 if whole else 14)
    out.wide_number(order.book.series.index)
    out.number(order.order_id)
    out.flag(order.buy)
    out.member(CAPACITIES, order.capacity)
    out.member(ORDER_STATUSES, order.status)
    out.member(TIMES_IN_FORCE, order.time_in_force)
    out.number(order.price)
    out.number(order.quantity)
    out.number(order.filled)
    out.number(order.notional)
    out.binary(b"" if order.cl_ord_id == order.first_cl_ord_id else order.cl_ord_id)
    out.labels(order.labels)
    out.instructions(order.instructions)
    out.binary(order.cross_id)
    if whole:
        out.number(order.leaves)
        out.number(order.priority)
        out.flag(order.level is not None)
        out.flag(order.was_exposed)
        out.binary(order.entry_id)
        out.number(order.reserve)
        out.flag(order.awaits_election)
        out.number(order.busted)
        out.value(order.complex)
    return out.take()


def order_from(
    row: OrderRow, kind: Interest, account: Account, book: Book, first_cl_ord_id: bytes
) -> Order:
    """It is on no book yet."""
    order = Order(kind, account, book, row.buy, CAPACITIES[row.capacity])
    order.order_id = row.order_id
    order.status = ORDER_STATUSES[row.status]
    order.time_in_force = TIMES_IN_FORCE[row.time_in_force]
    order.price = row.price
    order.quantity = row.quantity
    order.filled = row.filled
    order.notional = row.notional
    order.first_cl_ord_id = first_cl_ord_id
    order.cl_ord_id = row.cl_ord_id or first_cl_ord_id
    order.labels = row.labels
    if row.instructions != order.instructions:  # the busy paths know "none" by identity
        order.instructions = row.instructions
    order.cross_id = row.cross_id
    order.leaves = row.leaves
    order.priority = row.priority
    order.was_exposed = row.was_exposed
    order.entry_id = row.entry_id
    order.reserve = row.reserve
    order.awaits_election = row.awaits_election
    order.busted = row.busted
    order.complex = row.complex
    return order


def renumbered(spent: dict[bytes, bytes], books: list[Book | None]) -> dict[bytes, bytes]:
    """Finished orders under a new listing. `books` is by old position, and None if delisted."""
    kept: dict[bytes, bytes] = {}
    for cl_ord_id, entry in spent.items():
        if entry.startswith(ALIAS):
            kept[cl_ord_id] = entry
            continue
        moved = with_new_series(entry, books)
        if moved:
            kept[cl_ord_id] = moved
    return kept
