"""Writes the market's state: what a batch changed or, for a snapshot, all of it."""

from typing import Final

from strikeline_engine.book.book import Book, Exposure, Quote
from strikeline_engine.book.order import MassEnding, Order
from strikeline_engine.market import Market
from strikeline_engine.orders.accounts import Maker
from strikeline_engine.orders.positions import Position
from strikeline_engine.reference.risk_limit import Fill
from strikeline_engine.stored.members import ORDER_STATUSES, SERIES_STATUSES
from strikeline_engine.stored.order_rows import pack_order
from strikeline_engine.stored.packer import Packer
from strikeline_engine.stored.rows import (
    ExposureRecord,
    MakerRecord,
    MarketSnapshot,
    MassEndingRecord,
    RareState,
)
from strikeline_engine.stored.unsaved import pack_keyed
from strikeline_engine.terms import Interest

_packer: Final = Packer()


def take_changes(market: Market) -> bytes:
    """A StateRow of all that has changed since the last call."""
    out, unsaved = _packer, market.unsaved
    out.array(8)
    _pack_counters(out, market)
    out.array(unsaved.spent_count)
    out.packed(unsaved.spent.take())
    open_orders: list[Order] = []
    quote_sides: list[Order] = []
    for order in unsaved.orders:
        if order.kind is Interest.ORDER and order.leaves:
            open_orders.append(order)
        elif order.kind is Interest.QUOTE and order.is_unsaved:
            quote_sides.append(order)
            # One row holds both sides.
            quote = _quote_of(order)
            if quote is not None:
                quote.bid.is_unsaved = quote.ask.is_unsaved = False
    _pack_lists(out, open_orders, quote_sides, unsaved.books)
    if unsaved.has_rare():
        out.value(_rare_changes(market))
    else:
        out.defaults()
    out.array(len(unsaved.trades))
    for row in unsaved.trades:
        out.binary(row)
    _pack_positions(out, unsaved.positions)
    unsaved.clear()
    return out.take()


def snapshot(market: Market) -> MarketSnapshot:
    """Changes nothing. It shares the market's tables, so is to be written before the next step."""
    accounts = list(market.accounts.values())
    makers = [maker for account in accounts for maker in account.makers.values()]
    out = Packer()
    out.array(8)
    _pack_counters(out, market)
    out.array(0)
    open_orders = [order for account in accounts for order in account.live.values()]
    bids = [quote.bid for maker in makers for quote in maker.quotes.values()]
    _pack_lists(out, open_orders, bids, market.books)
    out.value(
        RareState(
            accounts=list(market.accounts),
            makers=[_maker_record(maker, list(maker.monitor.fills)) for maker in makers],
            exposures={key: _exposure_record(each) for key, each in market.exposures.items()},
            underlyings=market.underlyings,
            class_states=market.class_states,
            mass_endings=[_mass_ending_record(each) for each in market.mass_endings],
        )
    )
    out.array(0)
    _pack_positions(out, [each for account in accounts for each in account.positions.values()])
    return MarketSnapshot(
        symbols=market.listing.symbols(),
        participants=list(market.rulebook.participants),
        spent={each.comp_id: (each.spent, each.spent_earlier) for each in accounts},
        state=out.take(),
        listings=market.listings,
        first_match_id=market.trades.first_match_id,
        trades=market.trades.rows,
    )


def _pack_counters(out: Packer, market: Market) -> None:
    out.array(6)
    out.number(market.now_us)
    out.number(market.last_order_id)
    out.number(market.last_exec_id)
    out.number(market.last_match_id)
    out.number(market.last_exposure_id)
    out.number(market.last_priority)


def _pack_lists(
    out: Packer, open_orders: list[Order], quote_sides: list[Order], books: list[Book]
) -> None:
    out.array(len(open_orders))
    for order in open_orders:
        pack_keyed(out, order.account, order.first_cl_ord_id, pack_order(order))
    out.array(len(quote_sides))
    for side in quote_sides:
        _pack_quote(out, side)
    out.array(len(books))
    for book in books:
        _pack_book(out, book)


def _pack_positions(out: Packer, positions: list[Position]) -> None:
    out.array(len(positions))
    for position in positions:
        out.array(5)
        out.text(position.owner)
        out.number(position.series)
        out.number(position.quantity)
        out.amount(position.cost)
        out.amount(position.realised)


def _quote_of(side: Order) -> Quote | None:
    """None once the quote has been removed, even if its maker has quoted again since."""
    quote = side.book.quotes.get(side.account.comp_id)
    return quote if quote is not None and (side is quote.bid or side is quote.ask) else None


def _pack_quote(out: Packer, side: Order) -> None:
    quote = _quote_of(side)
    valid_until_us = side.instructions.expire_time_us if side.has_instructions() else 0
    out.array(2 if quote is None else 8 if valid_until_us else 7)
    out.text(side.account.comp_id_bytes)
    out.number(side.book.series.index)
    if quote is not None:
        out.binary(side.cl_ord_id)
        out.binary(side.entry_id)
        out.labels(side.labels)
        _pack_quote_side(out, quote.bid)
        _pack_quote_side(out, quote.ask)
        if valid_until_us:
            out.number(valid_until_us)


def _pack_quote_side(out: Packer, side: Order) -> None:
    out.array(9 if side.busted else 8)
    out.number(side.order_id)
    out.member(ORDER_STATUSES, side.status)
    out.number(side.price)
    out.number(side.quantity)
    out.number(side.filled)
    out.number(side.leaves)
    out.number(side.notional)
    out.number(side.priority)
    if side.busted:
        out.number(side.busted)


def _pack_book(out: Packer, book: Book) -> None:
    out.array(13)
    out.number(book.series.index)
    out.member(SERIES_STATUSES, book.status)
    out.flag(book.expired)
    out.number(book.last_price)
    out.number(book.last_size)
    out.number(book.volume)
    if book.away:
        out.value(list(book.away.values()))
    else:
        out.array(0)
    out.value(book.imbalance)
    out.array(2)
    out.number(book.timer[0])
    out.number(book.timer[1])
    out.number(book.open_price)
    out.number(book.high_price)
    out.number(book.low_price)
    out.number(book.open_interest)


def _rare_changes(market: Market) -> RareState:
    unsaved = market.unsaved
    exposures: dict[int, ExposureRecord | None] = {}
    for exposure_id in unsaved.exposure_ids:
        running = market.exposures.get(exposure_id)
        exposures[exposure_id] = None if running is None else _exposure_record(running)
    return RareState(
        accounts=[account.comp_id for account in unsaved.accounts],
        makers=[_maker_record(maker, maker.monitor.take_unsaved()) for maker in unsaved.makers],
        exposures=exposures,
        underlyings=market.underlyings if unsaved.underlyings else None,
        class_states=unsaved.class_states,
        positions_forgotten=unsaved.positions_forgotten,
        accounts_forgotten=unsaved.forgotten,
        listings=unsaved.listings,
        mass_endings=[_mass_ending_record(each) for each in unsaved.mass_endings],
    )


def _maker_record(maker: Maker, fills: list[Fill]) -> MakerRecord:
    """`fills` are the latest of its monitor's, since a busy window holds many."""
    monitor = maker.monitor
    has_own_limit = monitor.limit != maker.account.participant.risk
    return MakerRecord(
        owner=maker.account.comp_id,
        root=maker.option_class.root,
        has_own_limit=has_own_limit,
        limit=monitor.limit if has_own_limit else None,
        awaits_reentry=monitor.awaits_reentry,
        kept=len(monitor.fills) - len(fills),
        fills=fills,
    )


def _exposure_record(running: Exposure) -> ExposureRecord:
    return ExposureRecord(
        owner=running.order.account.comp_id,
        first_cl_ord_id=running.order.first_cl_ord_id,
        price=running.price,
        quantity=running.quantity,
        started_us=running.started_us,
        timer=running.timer,
        responses={name: pack_order(response) for name, response in running.responses.items()},
    )


def _mass_ending_record(ending: MassEnding) -> MassEndingRecord:
    order_ids = [order.order_id for order in ending.orders]
    return MassEndingRecord(expired=ending.expired, reason=ending.reason, order_ids=order_ids)
