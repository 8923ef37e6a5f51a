"""An order as an OrderRow, and back. A finished order is kept in memory as nothing more."""

from __future__ import annotations

import struct
from typing import TYPE_CHECKING, Final

import msgspec

from strikeline_engine.book.book import Book
from strikeline_engine.book.order import Order
from strikeline_engine.stored.members import CAPACITIES, ORDER_STATUSES, TIMES_IN_FORCE
from strikeline_engine.stored.packer import Packer
from strikeline_engine.stored.rows import OrderRow
from strikeline_engine.terms import Interest

if TYPE_CHECKING:
    from strikeline_engine.orders.accounts import Account

# Starts an entry that is no row, and only points to its order's first ClOrdID.
ALIAS: Final = b"\xc0"
_FINISHED_SERIES: Final = struct.Struct(">2sI")
_packer: Final = Packer()
decode_order: Final = msgspec.msgpack.Decoder(OrderRow).decode


def pack_order(order: Order) -> bytes:
    out = _packer
    out.array(21 if order.leaves else 14)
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
    if order.leaves:
        out.number(order.leaves)
        out.number(order.priority)
        out.flag(order.level is not None)
        out.flag(order.was_exposed)
        out.binary(order.entry_id)
        out.number(order.reserve)
        out.flag(order.awaits_election)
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
    return order


def order_id_in(finished: bytes) -> int:
    """Without decoding the row. The first byte of a MessagePack number says how many follow."""
    at = _FINISHED_SERIES.size
    first = finished[at]
    if first < 1 << 7:
        return first
    return int.from_bytes(finished[at + 1 : at + 1 + (1 << (first & 3))])


def renumbered(spent: dict[bytes, bytes], books: list[Book | None]) -> dict[bytes, bytes]:
    """Finished orders under a new listing. `books` is by old position, and None if delisted."""
    kept: dict[bytes, bytes] = {}
    for cl_ord_id, entry in spent.items():
        if entry.startswith(ALIAS):
            kept[cl_ord_id] = entry
            continue
        head, position = _FINISHED_SERIES.unpack_from(entry)
        book: Book | None = books[position]
        if book is not None:
            series = _FINISHED_SERIES.pack(head, book.series.index)
            kept[cl_ord_id] = series + entry[len(series) :]
    return kept
