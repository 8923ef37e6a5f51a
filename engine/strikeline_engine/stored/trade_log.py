"""The day's latest trades, as KeptTradeRows, so that the operator can bust or correct one."""

from typing import Final, final

import msgspec

from strikeline_engine.book.book import Book
from strikeline_engine.book.order import Order
from strikeline_engine.events import Report, Trade
from strikeline_engine.orders.positions import Position
from strikeline_engine.stored.members import INTERESTS, TRADE_KINDS
from strikeline_engine.stored.order_rows import pack_order
from strikeline_engine.stored.packer import Packer, storable
from strikeline_engine.stored.row_heads import id_in, series_in, with_new_series
from strikeline_engine.stored.rows import KeptTradeRow
from strikeline_engine.terms import Interest

KEPT_TRADES: Final = 100_000  # at least
_DROPPED_AT_ONCE: Final = 16_384  # since each drop moves all the others
FORGET: Final = b""  # among the rows that a batch stores, it stands where the log was emptied
_decode: Final = msgspec.msgpack.Decoder(KeptTradeRow).decode
_packer: Final = Packer()


@final
class TradeLog:
    """Match ids count up by one, so a row is found by its place. A delisted series' is empty."""

    def __init__(self) -> None:
        self.first_match_id = 0
        self.rows: list[bytes] = []

    def put(self, row: bytes) -> None:
        """The next trade, a new state of a kept one, or FORGET."""
        if not len(row):
            self.first_match_id, self.rows = 0, []
            return
        at = id_in(row) - self.first_match_id
        if self.rows and at < len(self.rows):
            self.rows[at] = row
        else:
            self.add(row)

    def add(self, row: bytes) -> None:
        """The next trade."""
        if not self.rows:
            self.first_match_id = id_in(row)
        self.rows.append(row)
        if len(self.rows) > KEPT_TRADES + _DROPPED_AT_ONCE:
            del self.rows[:_DROPPED_AT_ONCE]
            self.first_match_id += _DROPPED_AT_ONCE

    def find(self, match_id: int) -> KeptTradeRow | None:
        at = match_id - self.first_match_id
        return _decode(self.rows[at]) if 0 <= at < len(self.rows) and self.rows[at] else None

    def of_step(self, row: KeptTradeRow) -> list[KeptTradeRow]:
        """Every trade of its complex step, or none if the first is no longer kept."""
        rows: list[KeptTradeRow] = []
        found = self.find(row.step)
        while found is not None and found.step == row.step:
            rows.append(found)
            found = self.find(found.match_id + 1)
        return rows

    def in_series(self, index: int) -> list[KeptTradeRow]:
        return [_decode(row) for row in self.rows if len(row) and series_in(row) == index]

    def renumber(self, books: list[Book | None]) -> None:
        self.rows = [row and with_new_series(row, books) for row in self.rows]


def start_row(trade: Trade, fills: int, complex_step: Report | None) -> None:
    """Then `add_fill` for each, and `finish_row`. It is written as the trade is made."""
    out = _packer
    out.clear()  # a command that failed may have left a part
    out.array(9)
    out.wide_number(trade.series.index)
    out.number(trade.match_id)
    out.number(trade.time_us)
    out.member(TRADE_KINDS, trade.kind)
    out.number(trade.price)
    out.number(trade.quantity)
    out.text(trade.away_venue().encode() if fills == 1 else b"")
    fill = None if complex_step is None else complex_step.complex_fill
    out.number(0 if fill is None else min(fill.match_ids))
    out.array(fills)


def add_fill(order: Order, exec_id: int, before: Position) -> None:
    out, is_order = _packer, order.kind is Interest.ORDER
    out.array(9 if is_order else 11)
    out.text(order.account.comp_id_bytes)
    out.flag(order.buy)
    out.number(order.order_id)
    out.binary(order.first_cl_ord_id)
    out.number(exec_id)
    out.flag(order.closes_position())
    out.number(before.quantity)
    out.amount(before.cost)
    out.amount(before.realised)
    if not is_order:
        out.member(INTERESTS, order.kind)
        out.binary(b"" if order.kind is Interest.LEG else pack_order(order, whole=True))


def finish_row() -> bytes:
    return _packer.take()


def repacked(row: KeptTradeRow) -> bytes:
    """With the series in five bytes, which msgspec would not give it."""
    for fill in row.fills:
        fill.cost, fill.realised = storable(int(fill.cost)), storable(int(fill.realised))
    out, fields = Packer(), msgspec.structs.astuple(row)
    out.array(len(fields))
    out.wide_number(row.series)
    for each in fields[1:]:
        out.value(each)
    return out.take()
