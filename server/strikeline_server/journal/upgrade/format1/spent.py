"""The ClOrdIDs that an account has used, and what is left of its finished orders."""

from typing import Final

from .book import Account, Book, Order
from .format2 import CAPACITY, TIME_IN_FORCE
from .stored import ALIAS, FINISHED, FINISHED_STATUSES, Finished

_REMEMBERED_IDS: Final = 5_000_000


def find(account: Account, cl_ord_id: bytes, books: list[Book]) -> Order | None:
    """A finished order comes back with only what a refusal says of it."""
    if cl_ord_id in account.live:
        return account.live[cl_ord_id]
    entry = account.spent.get(cl_ord_id) or account.spent_earlier.get(cl_ord_id)
    if entry is None:
        return None
    if entry.startswith(ALIAS):
        return find(account, entry.removeprefix(ALIAS), books)
    done = Finished(*FINISHED.unpack_from(entry))
    order = Order("order", account, books[done.series], bool(done.buy))
    order.order_id, order.status = done.order_id, FINISHED_STATUSES[done.status]
    return order


def rename(order: Order, cl_ord_id: bytes) -> None:
    order.cl_ord_id = cl_ord_id
    _spend(order.account, cl_ord_id, ALIAS + order.first_cl_ord_id)


def retire(order: Order) -> None:
    account = order.account
    del account.live[order.first_cl_ord_id]
    account.by_book[order.book].remove(order)
    if not account.by_book[order.book]:
        del account.by_book[order.book]
    renamed = b"" if order.cl_ord_id == order.first_cl_ord_id else order.cl_ord_id
    done = Finished(
        series=order.book.index,
        order_id=order.order_id,
        notional=order.notional,
        price=order.price,
        quantity=order.quantity,
        filled=order.filled,
        buy=order.buy,
        status=FINISHED_STATUSES.index(order.status),
        capacity=CAPACITY[order.capacity],
        time_in_force=TIME_IN_FORCE[order.time_in_force],
        cl_ord_id_length=len(renamed),
    )
    _spend(account, order.first_cl_ord_id, FINISHED.pack(*done) + renamed + order.echo)


def start_afresh(account: Account, earlier: dict[bytes, bytes]) -> None:
    account.spent_earlier = earlier
    account.spent = {
        order.cl_ord_id: ALIAS + first
        for first, order in account.live.items()
        if order.cl_ord_id != first
    }


def _spend(account: Account, cl_ord_id: bytes, entry: bytes) -> None:
    account.spent[cl_ord_id] = entry
    if len(account.spent) >= _REMEMBERED_IDS:
        start_afresh(account, earlier=account.spent)
