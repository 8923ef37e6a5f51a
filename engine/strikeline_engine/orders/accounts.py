"""What the engine keeps for each participant: its orders by ClOrdID, and its quotes by class."""

import struct
from typing import Final, final

from librt.strings import BytesWriter, write_i32_le, write_i64_le
from mypy_extensions import u8

from strikeline_engine.book.book import Book, Quote
from strikeline_engine.book.order import Order
from strikeline_engine.reference.rulebook import Participant
from strikeline_engine.reference.series import OptionClass
from strikeline_engine.rules.risk.monitor import RiskMonitor
from strikeline_engine.terms import Capacity, Interest, OrderStatus, Role, TimeInForce

MAX_OPEN_ORDERS: Final = 2_000_000
# At least this many spent ClOrdIDs are remembered, and at most twice as many.
REMEMBERED_IDS: Final = 5_000_000

# A finished order shrinks to these fields, then its last ClOrdID (if not its first) and its echo.
# Snapshots hold them as they are, so the layout and the three orders below are a stored format.
_FINISHED: Final = struct.Struct("<iqqiiiBBBBi")
_STATUSES: Final = [OrderStatus.FILLED, OrderStatus.CANCELLED, OrderStatus.EXPIRED]
_CAPACITIES: Final = [
    Capacity.CUSTOMER, Capacity.FIRM, Capacity.BROKER_DEALER, Capacity.MARKET_MAKER,
]  # fmt: skip
_TIMES_IN_FORCE: Final = [
    TimeInForce.DAY, TimeInForce.GTC, TimeInForce.IOC, TimeInForce.FOK, TimeInForce.OPENING,
]  # fmt: skip
# Stands in for a series index in an entry that only points to the order's first ClOrdID.
ALIAS: Final = b"\xff\xff\xff\xff"


@final
class Account:
    def __init__(self, participant: Participant) -> None:
        self.participant = participant
        self.comp_id = participant.comp_id
        self.makers: dict[str, Maker] = {}
        # Both are keyed by an order's first ClOrdID; its later ones are aliases in `spent`.
        self.live: dict[bytes, Order] = {}
        self.spent: dict[bytes, bytes] = {}
        self.spent_earlier: dict[bytes, bytes] = {}
        # The live orders again, by series index, so that a mass cancel visits only its own.
        self.by_series: dict[int, set[Order]] = {}
        self._writer = BytesWriter()

    def has_used(self, cl_ord_id: bytes) -> bool:
        return cl_ord_id in self.spent or cl_ord_id in self.live or cl_ord_id in self.spent_earlier

    def find(self, cl_ord_id: bytes, books: list[Book]) -> Order | None:
        """The order that has ever had this ClOrdID. A finished one is a fresh copy."""
        order = self.live.get(cl_ord_id)
        if order is not None:
            return order
        entry = self.spent.get(cl_ord_id) or self.spent_earlier.get(cl_ord_id)
        if entry is None:
            return None
        if entry.startswith(ALIAS):
            return self.find(entry[len(ALIAS) :], books)
        return self._unpack(cl_ord_id, entry, books)

    def index(self, order: Order) -> None:
        """For an order that is still open after its entry."""
        siblings = self.by_series.get(order.book.series.index)
        if siblings is None:
            siblings = self.by_series[order.book.series.index] = set()
        siblings.add(order)
        order.siblings = siblings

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
        renamed = b"" if order.cl_ord_id == order.first_cl_ord_id else order.cl_ord_id
        out = self._writer
        out.truncate(0)
        write_i32_le(out, order.book.series.index)
        write_i64_le(out, order.order_id)
        write_i64_le(out, order.notional)
        write_i32_le(out, order.price)
        write_i32_le(out, order.quantity)
        write_i32_le(out, order.filled)
        out.append(u8(1 if order.buy else 0))
        out.append(u8(_STATUSES.index(order.status)))
        out.append(u8(_CAPACITIES.index(order.capacity)))
        out.append(u8(_TIMES_IN_FORCE.index(order.time_in_force)))
        write_i32_le(out, len(renamed))
        out.write(renamed)
        out.write(order.echo)
        self._spend(order.first_cl_ord_id, out.getvalue())

    def forget_finished(self) -> None:
        self.spent = {}
        self.spent_earlier = {}
        self._keep_live_aliases()

    def may_quote(self, root: str) -> bool:
        classes = self.participant.classes
        return self.participant.role is Role.MARKET_MAKER and (classes is None or root in classes)

    def maker(self, option_class: OptionClass) -> "Maker":
        maker = self.makers.get(option_class.root)
        if maker is None:
            maker = self.makers[option_class.root] = Maker(self, option_class)
        return maker

    def _spend(self, cl_ord_id: bytes, entry: bytes) -> None:
        self.spent[cl_ord_id] = entry
        if len(self.spent) >= REMEMBERED_IDS:
            self.spent_earlier = self.spent
            self.spent = {}
            self._keep_live_aliases()

    def _keep_live_aliases(self) -> None:
        for first, order in self.live.items():
            if order.cl_ord_id != first:
                self.spent[order.cl_ord_id] = ALIAS + first

    def _unpack(self, first_cl_ord_id: bytes, entry: bytes, books: list[Book]) -> Order:
        index, order_id, notional, price, quantity, filled, buy, status, capacity, tif, length = (
            _FINISHED.unpack_from(entry)
        )
        order = Order(Interest.ORDER, self, books[index], bool(buy), _CAPACITIES[capacity])
        order.order_id = order_id
        order.first_cl_ord_id = first_cl_ord_id
        order.cl_ord_id = entry[_FINISHED.size : _FINISHED.size + length] or first_cl_ord_id
        order.echo = entry[_FINISHED.size + length :]
        order.status = _STATUSES[status]
        order.time_in_force = _TIMES_IN_FORCE[tif]
        order.price = price
        order.quantity = quantity
        order.filled = filled
        order.notional = notional
        return order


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
