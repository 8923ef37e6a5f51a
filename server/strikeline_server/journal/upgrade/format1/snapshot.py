"""A market from a format 1 snapshot, and as a format 2 snapshot."""

from collections import Counter
from fractions import Fraction
from typing import Final

import msgspec

from . import format2, stored
from .book import Account, Book, Exposure, Maker, Order, Quote, by_priority
from .format2 import Record, encode
from .market import Market

_ALIAS: Final = b"\xc0"
_PHASES: Final = {"preopen": "preopen", "halted": "halt", "closed": "close"}
# An array of 14 values, the first of which is the series, always in four bytes.
_FINISHED_HEAD: Final = b"\x9e\xce"


def restore(payload: bytes) -> Market:
    snapshot = msgspec.msgpack.decode(
        payload, type=stored.SnapshotMarket, dec_hook=lambda _, text: Fraction(text)
    )
    state = snapshot.engine
    listed = [(each, contract) for each in snapshot.rulebook.classes for contract in each.contracts]
    books = [
        Book(index=index, symbol=symbol, option_class=option_class, contract=contract, row=row)
        for index, ((option_class, contract), symbol, row) in enumerate(
            zip(listed, state.symbols, state.books, strict=True)
        )
    ]
    market = Market(snapshot.rulebook, state.counters, books)
    market.underlyings = state.underlyings
    for book in books:
        if book.imbalance is not None:
            market.set_timer(book)
    resting = [order for row in state.accounts for order in _restore_account(market, row)]
    for order in sorted(resting, key=by_priority):
        order.own.append(order)
    for exposure in state.exposures:
        _restore_exposure(market, exposure)
    return market


def _restore_interest(order: Order, row: stored.InterestRow) -> Order:
    for name in row.__struct_fields__:
        setattr(order, name, getattr(row, name))
    return order


def _restore_account(market: Market, stored_account: stored.AccountRow) -> list[Order]:
    """Gives what rests on a book."""
    account, resting = market.account(stored_account.comp_id), []
    account.spent, account.spent_earlier = stored_account.spent, stored_account.spent_earlier
    for row in stored_account.orders:
        order = Order("order", account, market.books[row.series], row.buy, capacity=row.capacity)
        order.time_in_force, order.first_cl_ord_id = row.time_in_force, row.first_cl_ord_id
        order.do_not_route, order.was_exposed = row.do_not_route, row.was_exposed
        account.add(_restore_interest(order, row.interest))
        if row.rests:
            resting.append(order)
    for stored_maker in stored_account.makers:
        maker = account.maker(stored_maker.root)
        if stored_maker.has_own_limit:
            maker.limit = stored_maker.limit
        for fill in stored_maker.fills:
            maker.add_fill(*fill)
        for index, *rows in stored_maker.quotes:
            sides = map(_restore_interest, maker.quote_in(market.books[index]), rows)
            resting += [side for side in sides if side.leaves]
    return resting


def _restore_exposure(market: Market, row: stored.ExposureRow) -> None:
    order = market.account(row.owner).live[row.first_cl_ord_id]
    responses: dict[str, Order] = {}
    for name, interest in row.responses:
        maker = market.account(name).maker(order.book.root)
        maker.responding_to.add(row.exposure_id)
        response = Order("response", maker.account, order.book, not order.buy)
        responses[name] = _restore_interest(response, interest)
    exposure = Exposure(
        exposure_id=row.exposure_id,
        order=order,
        price=row.price,
        quantity=row.quantity,
        started_us=row.started_us,
        timer=row.timer,
        responses=responses,
    )
    market.add_exposure(exposure)


def transcribe(market: Market) -> Record:
    accounts = market.accounts.values()
    makers = [maker for account in accounts for maker in account.makers.values()]
    counters = [
        market.now_us,
        market.last_order_id,
        market.last_exec_id,
        market.last_match_id,
        market.last_exposure_id,
        market.last_priority,
    ]
    open_orders = [
        (account.comp_id, first_cl_ord_id, _order_row(order))
        for account in accounts
        for first_cl_ord_id, order in account.live.items()
    ]
    quotes = [_quote_row(quote) for maker in makers for quote in maker.quotes.values()]
    books = [_book_row(book) for book in market.books]
    rare = {
        "accounts": list(market.accounts),
        "makers": [_maker_record(maker) for maker in makers],
        "exposures": {key: _exposure_record(each) for key, each in market.exposures.items()},
        "underlyings": market.underlyings,
        "class_states": _class_states(market.books),
    }
    return {
        "symbols": [book.symbol for book in market.books],
        "participants": [each.comp_id for each in market.rulebook.participants],
        "spent": {account.comp_id: _spent(account, market.books) for account in accounts},
        "state": encode([counters, [], open_orders, quotes, books, rare]),
    }


def _order_row(order: Order) -> bytes:
    row = [
        order.book.index,
        order.order_id,
        order.buy,
        format2.CAPACITY[order.capacity],
        format2.ORDER_STATUS[order.status],
        format2.TIME_IN_FORCE[order.time_in_force],
        order.price,
        order.quantity,
        order.filled,
        order.notional,
        b"" if order.cl_ord_id == order.first_cl_ord_id else order.cl_ord_id,
        format2.labels(order.echo, order.book),
        format2.instructions(order.iso, order.do_not_route),
        order.cross_id,
        order.leaves,
        # An exposed order had no time of its own, so it takes that of its exposure.
        order.exposure.timer[1] if order.exposure else order.priority,
        order.level is not None,
        order.was_exposed,
        order.entry_id,
    ]
    return encode(row)


def _spent(account: Account, books: list[Book]) -> list[dict[bytes, bytes]]:
    return [
        {cl_ord_id: _spent_entry(entry, books) for cl_ord_id, entry in table.items()}
        for table in (account.spent, account.spent_earlier)
    ]


def _spent_entry(entry: bytes, books: list[Book]) -> bytes:
    if entry.startswith(stored.ALIAS):
        return _ALIAS + entry.removeprefix(stored.ALIAS)
    done, rest = stored.Finished(*stored.FINISHED.unpack_from(entry)), entry[stored.FINISHED.size :]
    after_the_series = [
        done.order_id,
        bool(done.buy),
        done.capacity,
        format2.ORDER_STATUS[stored.FINISHED_STATUSES[done.status]],
        done.time_in_force,
        done.price,
        done.quantity,
        done.filled,
        done.notional,
        rest[: done.cl_ord_id_length],
        format2.labels(rest[done.cl_ord_id_length :], books[done.series]),
        {},  # format 1 kept no instructions of a finished order,
        b"",  # and no CrossID
    ]
    return _FINISHED_HEAD + done.series.to_bytes(4) + encode(after_the_series)[1:]


def _quote_row(quote: Quote) -> list[object]:
    bid = quote.bid
    names = [bid.cl_ord_id, bid.entry_id, format2.labels(bid.echo, bid.book)]
    return [bid.account.comp_id, bid.book.index, *names, *map(_side_row, quote)]


def _side_row(side: Order) -> list[int]:
    terms = [side.price, side.quantity, side.filled, side.leaves, side.notional]
    return [side.order_id, format2.ORDER_STATUS[side.status], *terms, side.priority]


def _book_row(book: Book) -> list[object]:
    return [
        book.index,
        format2.SERIES_STATUS[book.status],
        book.expired,
        book.last_price,
        book.last_size,
        book.volume,
        list(book.away.values()),
        format2.named(book.imbalance),
        book.timer,
    ]


def _maker_record(maker: Maker) -> Record:
    has_own_limit = maker.limit != maker.account.participant.risk
    return {
        "owner": maker.account.comp_id,
        "root": maker.root,
        "has_own_limit": has_own_limit,
        "limit": format2.named(maker.limit) if has_own_limit else None,
        "fills": [_fill_row(number, *fill) for number, fill in enumerate(maker.fills)],
    }


def _fill_row(number: int, time_us: int, call: bool, percentage: Fraction) -> list[object]:
    """Only its percentage was kept. In a series of its own, no contract offsets it."""
    share = abs(percentage) / 100
    return [time_us, str(number), call, percentage > 0, share.numerator, share.denominator]


def _class_states(books: list[Book]) -> dict[str, Record]:
    """A class had no state of its own, so it takes that of most of its series.

    Whether it had a schedule is not known, and taking it to have had none could close it.
    """
    phases: dict[str, Counter[str]] = {}
    for book in books:
        phase = _PHASES.get(book.status, "open")
        phases.setdefault(book.root, Counter())[phase] += not book.expired
    return {
        root: {"phase": counts.most_common(1)[0][0], "is_scheduled": True}
        for root, counts in phases.items()
    }


def _exposure_record(exposure: Exposure) -> Record:
    return {
        "owner": exposure.order.account.comp_id,
        "first_cl_ord_id": exposure.order.first_cl_ord_id,
        "price": exposure.price,
        "quantity": exposure.quantity,
        "started_us": exposure.started_us,
        "timer": exposure.timer,
        "responses": {name: _order_row(each) for name, each in exposure.responses.items()},
    }
