"""The engine's whole state as plain lists, numbers and strings, and back again.

This is a stored format. Between two commands, `restore(rulebook, dump(engine))` behaves exactly as
`engine` does. Given another rulebook that is compatible, it carries over what still applies.
"""

import struct
from datetime import date
from fractions import Fraction
from typing import Any

from strikeline_engine.book.book import Book, Exposure, Imbalance
from strikeline_engine.book.order import Order, by_priority
from strikeline_engine.commands import AwayQuote
from strikeline_engine.engine import Engine
from strikeline_engine.market import Market
from strikeline_engine.orders.accounts import ALIAS, Account, Maker
from strikeline_engine.orders.validation import check_price, check_side
from strikeline_engine.prices import Increments
from strikeline_engine.reference.rulebook import Participant, RiskLimit, Rulebook
from strikeline_engine.reference.series import Listing, OptionClass
from strikeline_engine.rules import away
from strikeline_engine.rules.exposure import auction as exposure
from strikeline_engine.rules.exposure import responses
from strikeline_engine.rules.quotes import decrement as quotes
from strikeline_engine.terms import Capacity, Interest, OrderStatus, Role, SeriesStatus, TimeInForce

# Calling an enum is slow, and a snapshot can hold millions of these.
_CAPACITY = {member.value: member for member in Capacity}
_STATUS = {member.value: member for member in OrderStatus}
_TIME_IN_FORCE = {member.value: member for member in TimeInForce}


def dump_rulebook(rulebook: Rulebook) -> list[Any]:
    classes = [
        [
            each.root, [[day.toordinal(), strike, call] for day, strike, call in each.contracts],
            each.increments.value, each.primary, each.primary_matches_up_to,
            [list(row) for row in each.oqr], [list(row) for row in each.valid_width],
        ]
        for each in rulebook.listing.classes.values()
    ]  # fmt: skip
    participants = [
        [
            each.comp_id, each.role.value, each.capacity.value, each.classes, each.on_floor,
            each.cancel_on_disconnect, _dump_limit(each.risk),
        ]
        for each in rulebook.participants.values()
    ]  # fmt: skip
    return [
        classes, rulebook.listing.elsewhere, participants, rulebook.start_open,
        rulebook.exposure_ms, rulebook.imbalance_ms, rulebook.imbalance_rounds,
    ]  # fmt: skip


def restore_rulebook(stored: list[Any]) -> Rulebook:
    classes = [
        OptionClass(
            root, [(date.fromordinal(day), strike, call) for day, strike, call in contracts],
            Increments(increments), primary, matches,
            tuple([(a, b) for a, b in oqr]), tuple([(a, b) for a, b in widths]),
        )
        for root, contracts, increments, primary, matches, oqr, widths in stored[0]
    ]  # fmt: skip
    participants = {
        name: Participant(
            name, Role(role), Capacity(capacity), roots, on_floor, cancels, _restore_limit(risk)
        )
        for name, role, capacity, roots, on_floor, cancels, risk in stored[2]
    }
    return Rulebook(Listing(classes, stored[1]), participants, *stored[3:7])


def incompatibility(
    engine: Engine, rulebook: Rulebook, admits_guests: bool, today: date
) -> str | None:
    """Why the engine's open orders could not live on under `rulebook`."""
    for account in engine.market.accounts.values():
        name = account.comp_id
        if account.live and not admits_guests and name not in rulebook.participants:
            return f"participant {name} has open orders, and the settings do not list it"
        for order in account.live.values():
            old = order.book.series
            series = rulebook.listing.find(old.symbol)
            if series is None and old.expiration >= today:
                return f"{old.symbol} has open orders, and the settings do not list it"
            reason = check_price(series, order.price) if series and order.price else None
            if reason is not None:
                return f"an open order in {old.symbol} no longer fits: {reason.words}"
    return None


def dump(engine: Engine) -> dict[str, Any]:
    market = engine.market
    return {
        "symbols": [book.series.symbol for book in market.books],
        "counters": [
            market.now, market.last_order_id, market.last_exec_id, market.last_match_id,
            market.last_exposure_id, market.last_priority, market.digest,
        ],
        "underlyings": market.underlyings,
        "books": [_dump_book(book) for book in market.books],
        "accounts": [_dump_account(account) for account in market.accounts.values()],
        "exposures": [_dump_exposure(running) for running in market.exposures.values()],
    }  # fmt: skip


def restore(rulebook: Rulebook, stored: dict[str, Any]) -> Engine:
    engine = Engine(rulebook)
    market = engine.market
    (
        market.now, market.last_order_id, market.last_exec_id, market.last_match_id,
        market.last_exposure_id, market.last_priority, market.digest,
    ) = stored["counters"]  # fmt: skip
    for root, (bid, ask) in stored["underlyings"].items():
        market.underlyings[root] = (bid, ask)
    # By stored index; None where the series is no longer listed.
    books: list[Book | None] = []
    for symbol, row in zip(stored["symbols"], stored["books"], strict=True):
        series = market.listing.find(symbol)
        books.append(None if series is None else _restore_book(market, series.index, row))
    resting: list[Order] = []
    for row in stored["accounts"]:
        _restore_account(market, books, row, resting)
    resting.sort(key=by_priority)
    for order in resting:
        order.book.ladder(order.buy).level_for(order.price).append(order)
    for row in stored["exposures"]:
        _restore_exposure(market, row)
    return engine


def _dump_limit(limit: RiskLimit | None) -> list[Any] | None:
    return None if limit is None else [str(limit.percentage), limit.window_ms, limit.rolling]


def _restore_limit(row: list[Any] | None) -> RiskLimit | None:
    return None if row is None else RiskLimit(Fraction(row[0]), row[1], row[2])


def _dump_book(book: Book) -> list[Any]:
    at = book.imbalance
    opening = at and [
        book.timer,
        [at.buy, at.price, at.buy_volume, at.sell_volume, at.unfilled, at.low, at.high, at.round],
    ]
    venues = [[q.venue, q.bid, q.bid_size, q.ask, q.ask_size] for q in book.away.values()]
    return [
        book.status,
        book.expired,
        book.last_price,
        book.last_size,
        book.volume,
        venues,
        opening,
    ]


def _restore_book(market: Market, index: int, row: list[Any]) -> Book:
    book = market.books[index]
    status, book.expired, book.last_price, book.last_size, book.volume, venues, opening = row
    book.status = SeriesStatus(status)
    for venue, bid, bid_size, ask, ask_size in venues:
        if not (check_side(book.series, bid, bid_size) or check_side(book.series, ask, ask_size)):
            book.away[venue] = AwayQuote(venue, bid, bid_size, ask, ask_size)
    away.refresh(book)
    if opening:
        book.timer = (opening[0][0], opening[0][1])
        book.imbalance = Imbalance(*opening[1])
        market.set_timer(book.timer, book)
    return book


def _dump_interest(order: Order) -> list[Any]:
    return [
        order.order_id, order.cl_ord_id, order.entry_id, order.echo, order.status, order.price,
        order.quantity, order.filled, order.leaves, order.notional, order.priority,
    ]  # fmt: skip


def _restore_interest(order: Order, row: list[Any]) -> Order:
    (
        order.order_id, order.cl_ord_id, order.entry_id, order.echo, status, order.price,
        order.quantity, order.filled, order.leaves, order.notional, order.priority,
    ) = row  # fmt: skip
    order.status = _STATUS[status]
    return order


def _dump_account(account: Account) -> list[Any]:
    orders = [
        [
            order.book.series.index, order.buy, order.capacity, order.time_in_force,
            order.do_not_route, order.was_exposed, order.level is not None, first,
            _dump_interest(order),
        ]
        for first, order in account.live.items()
    ]  # fmt: skip
    makers = [_dump_maker(maker) for maker in account.makers.values()]
    return [account.comp_id, orders, makers, account.spent, account.spent_earlier]


def _restore_account(
    market: Market, books: list[Book | None], row: list[Any], resting: list[Order]
) -> None:
    account = market.account(row[0])
    orders: list[list[Any]] = row[1]
    for index, buy, capacity, tif, do_not_route, was_exposed, rests, first, interest in orders:
        book = books[index]
        if book is None:
            continue
        order = Order(Interest.ORDER, account, book, buy, _CAPACITY[capacity])
        order.time_in_force = _TIME_IN_FORCE[tif]
        order.do_not_route = do_not_route
        order.was_exposed = was_exposed
        order.first_cl_ord_id = first
        account.live[first] = _restore_interest(order, interest)
        account.index(order)
        if rests:
            resting.append(order)
    for maker in row[2]:
        if maker[0] in market.listing.classes:
            _restore_maker(account.maker(market.listing.classes[maker[0]]), books, maker, resting)
    renumbered = any(book is None or book.series.index != at for at, book in enumerate(books))
    account.spent = _renumber(row[3], books) if renumbered else dict(row[3])
    account.spent_earlier = _renumber(row[4], books) if renumbered else dict(row[4])


def _renumber(spent: dict[bytes, bytes], books: list[Book | None]) -> dict[bytes, bytes]:
    """A finished order's entry starts with its series' index."""
    renumbered: dict[bytes, bytes] = {}
    for cl_ord_id, entry in spent.items():
        if entry.startswith(ALIAS):
            renumbered[cl_ord_id] = entry
        else:
            book = books[struct.unpack_from("<i", entry)[0]]
            if book is not None:
                renumbered[cl_ord_id] = struct.pack("<i", book.series.index) + entry[4:]
    return renumbered


def _dump_maker(maker: Maker) -> list[Any]:
    monitor = maker.monitor
    return [
        maker.option_class.root,
        # A limit that came from the settings follows them when they change.
        monitor.limit != maker.account.participant.risk,
        _dump_limit(monitor.limit),
        [[time, call, str(percentage)] for time, call, percentage in monitor.fills],
        [[at, _dump_interest(q.bid), _dump_interest(q.ask)] for at, q in maker.quotes.items()],
    ]


def _restore_maker(
    maker: Maker, books: list[Book | None], row: list[Any], resting: list[Order]
) -> None:
    _, overridden, limit, fills, sides = row
    if overridden:
        maker.monitor.limit = _restore_limit(limit)
    for time, call, percentage in fills:
        maker.monitor.add(time, call, Fraction(percentage))
    for index, bid, ask in sides:
        book = books[index]
        if book is not None:
            quote = quotes.quote_of(maker, book)
            both = [_restore_interest(quote.bid, bid), _restore_interest(quote.ask, ask)]
            resting.extend([side for side in both if side.leaves])


def _dump_exposure(running: Exposure) -> list[Any]:
    return [
        running.order.account.comp_id, running.order.first_cl_ord_id, running.exposure_id,
        running.price, running.quantity, running.started, running.timer,
        [[name, _dump_interest(response)] for name, response in running.responses.items()],
    ]  # fmt: skip


def _restore_exposure(market: Market, row: list[Any]) -> None:
    owner, first, exposure_id, price, quantity, started, timer, answers = row
    order = market.account(owner).live.get(first)
    if order is None:
        return
    running = Exposure(exposure_id, order, price, started)
    running.quantity = quantity
    running.timer = (timer[0], timer[1])
    market.set_timer(running.timer, running)
    exposure.attach(market, running)
    for name, interest in answers:
        maker = market.account(name).maker(order.book.series.option_class)
        response = quotes.maker_interest(Interest.RESPONSE, maker, order.book, not order.buy)
        responses.attach(running, maker, _restore_interest(response, interest))
