"""Builds a market from its stored image.

Between two commands, the restored market behaves exactly as the stored one would have. Under other
settings, it carries over what still applies.
"""

from datetime import date

from msgspec.structs import replace

from strikeline_engine.book.book import Book, Exposure
from strikeline_engine.book.order import MassEnding, Order, by_priority
from strikeline_engine.commands import ListSeries
from strikeline_engine.instructions import good_until
from strikeline_engine.market import Market
from strikeline_engine.orders.accounts import Account
from strikeline_engine.orders.validation import check_price, check_side
from strikeline_engine.reference.rulebook import Rulebook
from strikeline_engine.reference.series import Series, unlisted_series
from strikeline_engine.reference.strategies import Strategy
from strikeline_engine.rules.risk.monitor import RiskMonitor
from strikeline_engine.stored.image import AccountImage, MakerImage, MarketImage
from strikeline_engine.stored.members import ORDER_STATUSES, SERIES_STATUSES
from strikeline_engine.stored.order_rows import decode_order, order_from, renumbered
from strikeline_engine.stored.rows import (
    BookRow,
    ClassState,
    ExposureRecord,
    MassEndingRecord,
    OrderRow,
    QuoteRow,
    QuoteSideRow,
)
from strikeline_engine.stored.state import take_changes
from strikeline_engine.terms import STATUS_IN, Interest, Phase


def restore(rulebook: Rulebook, image: MarketImage) -> Market:
    """The market takes over the image's tables of spent ClOrdIDs, and its trades.

    What was listed while it ran is listed again, unless its class has left the settings.
    """
    listings: list[ListSeries] = []
    for each in image.listings:
        is_known = each.terms is not None or each.root in rulebook.listing.classes
        if is_known and each.root not in rulebook.listing.elsewhere:
            rulebook.listing.add(each.option_class(), each.contracts)
            listings.append(each)
    market, counters = Market(rulebook), image.counters
    market.listings = listings
    market.now_us = counters.now_us
    market.last_order_id = counters.last_order_id
    market.last_exec_id = counters.last_exec_id
    market.last_match_id = counters.last_match_id
    market.last_exposure_id = counters.last_exposure_id
    market.last_priority = counters.last_priority
    market.underlyings.update(image.underlyings)
    # By stored position; None where the series is no longer listed.
    books: list[Book | None] = []
    for symbol in image.symbols:
        series = market.listing.find(symbol)
        books.append(None if series is None else market.books[series.index])
    _restore_classes(market, image)
    for position, row in image.books.items():
        book = books[position]
        if book is not None:
            _restore_book(market, book, row)
    is_renumbered = any(book is None or book.series.index != at for at, book in enumerate(books))
    market.trades = image.trades
    if is_renumbered:
        market.trades.renumber(books)
    resting: list[Order] = []
    for comp_id, stored in image.accounts.items():
        account = market.account(comp_id)
        resting += _restore_orders(market, account, stored, books)
        resting += _restore_makers(market, account, stored, books)
        _restore_positions(account, stored, books)
        account.spent, account.spent_earlier = stored.spent, stored.spent_earlier
        if is_renumbered:
            account.spent = renumbered(stored.spent, books)
            account.spent_earlier = renumbered(stored.spent_earlier, books)
    if image.mass_endings:
        _restore_mass_endings(market, image.mass_endings)
        resting = [order for order in resting if order.mass_ending is None]
    resting.sort(key=by_priority)
    for order in resting:
        if order.complex is None:
            order.book.ladder(order.buy).level_for(order.price).add(order)
        else:
            order.strategy = market.strategies.book_for(Strategy(order.complex.legs), market.books)
            market.strategies.rest(order)
    for exposure_id, record in sorted(image.exposures.items()):
        _restore_exposure(market, exposure_id, record)
    _stop_past_expiries(market)
    market.strategies.changed, market.strategies.changed_legs = {}, {}
    take_changes(market)  # none of this is news to the journal
    if not rulebook.has_schedule:
        _release_from_schedule(market)
    return market


def is_listed_alike(image: MarketImage, rulebook: Rulebook) -> bool:
    symbols = rulebook.listing.symbols()
    return image.symbols == symbols and image.participants == list(rulebook.participants)


def incompatibility(
    image: MarketImage, market: Market, admits_guests: bool, today: date, simulated: str = ""
) -> str | None:
    """Why the image's open orders cannot live on in the market that was restored from it.

    `simulated` is the simulation's customer, whose orders may outlive the simulation.
    """
    listed = market.rulebook.participants
    must_be_listed = not admits_guests and image.participants != list(listed)
    for name, stored in image.accounts.items():
        live = market.accounts[name].live
        if stored.open_orders and must_be_listed and name not in listed and name != simulated:
            return f"participant {name} has open orders, and the settings do not list it"
        for first_cl_ord_id, packed in stored.open_orders.items():
            order = live.get(first_cl_ord_id)
            if order is None:
                row: OrderRow = decode_order(packed)
                first = unlisted_series(image.symbols[row.series])
                delisted = _delisted_leg(market, row) or first
                if first.expiration >= today:
                    return f"{delisted.symbol} has open orders, and the settings do not list it"
                continue
            series = order.book.series
            reason = check_price(series, order.price) if order.price else None
            if reason is not None:
                return f"an open order in {series.symbol} no longer fits: {reason.message}"
    return None


def _restore_classes(market: Market, image: MarketImage) -> None:
    """A series that has been added takes its class's state, unless a close has expired it."""
    stored_symbols = set(image.symbols)
    for root, state in image.class_states.items():
        if root in market.class_states:
            market.class_states[root] = state
            for book in market.chain(root):
                if book.series.symbol not in stored_symbols:
                    book.expired = book.series.expiration <= (state.last_close or date.min)
                    book.take_status(STATUS_IN[Phase.CLOSE if book.expired else state.phase])


def _release_from_schedule(market: Market) -> None:
    """So that a schedule which is added later takes hold at once."""
    for root, state in market.class_states.items():
        if state.is_scheduled:
            released = ClassState(state.phase, False, state.last_close)
            market.class_states[root] = market.unsaved.class_states[root] = released


def _stop_past_expiries(market: Market) -> None:
    """But for a day that has a series still to expire, such as one that has been added."""
    pending = {book.series.expiration for book in market.books if not book.expired}
    for timer, subject in list(market.timers.items()):
        if isinstance(subject, date) and subject not in pending and timer[0] <= market.now_us:
            market.stop_timer(timer)


def _restore_book(market: Market, book: Book, row: BookRow) -> None:
    book.take_status(SERIES_STATUSES[row.status])
    book.expired = row.expired
    book.last_price, book.last_size, book.volume = row.last_price, row.last_size, row.volume
    book.open_price, book.high_price, book.low_price = row.open_price, row.high_price, row.low_price
    book.open_interest = row.open_interest
    series = book.series
    for quote in row.away:
        unfit = check_side(series, quote.bid, quote.bid_size)
        if not (unfit or check_side(series, quote.ask, quote.ask_size)):
            book.away[quote.venue] = quote
    book.refresh_abbo()
    book.imbalance, book.timer = row.imbalance, row.timer
    if book.imbalance is not None:
        market.set_timer(book.timer, book)


def _restore_orders(
    market: Market, account: Account, stored: AccountImage, books: list[Book | None]
) -> list[Order]:
    """Gives those that rest."""
    resting: list[Order] = []
    for first_cl_ord_id, packed in stored.open_orders.items():
        row: OrderRow = decode_order(packed)
        book = books[row.series]
        if book is None or _delisted_leg(market, row) is not None:
            continue
        if row.complex is not None:
            find = market.listing.find_osi
            legs = [replace(leg, series=find(leg.series.symbol)) for leg in row.complex.legs]
            row.complex = replace(row.complex, legs=tuple(legs))
        order = order_from(row, Interest.ORDER, account, book, first_cl_ord_id)
        account.live[first_cl_ord_id] = order
        account.index(order)
        market.update_expiry(order)
        if row.rests:
            resting.append(order)
        elif row.awaits_election:
            book.add_stop(order)
    return resting


def _restore_mass_endings(market: Market, records: list[MassEndingRecord]) -> None:
    live = {each.order_id: each for one in market.accounts.values() for each in one.live.values()}
    for record in records:
        ending = MassEnding(record.expired, record.reason)
        for order in [live[order_id] for order_id in record.order_ids if order_id in live]:
            market.remove_from_book(order)  # only a stop has its place by now
            order.mass_ending = ending
            ending.orders.append(order)
        if ending.orders:
            market.mass_endings.append(ending)


def _delisted_leg(market: Market, row: OrderRow) -> Series | None:
    for leg in () if row.complex is None else row.complex.legs:
        if market.listing.find_osi(leg.series.symbol) is None:
            return leg.series
    return None


def _restore_positions(account: Account, stored: AccountImage, books: list[Book | None]) -> None:
    for row in stored.positions.values():
        book = books[row.series]
        if book is not None:
            account.position(book.series.index).set_to(row.quantity, row.cost, row.realised)


def _restore_makers(
    market: Market, account: Account, stored: AccountImage, books: list[Book | None]
) -> list[Order]:
    """Gives the quote sides that rest."""
    for root, image in stored.makers.items():
        if root in market.listing.classes:
            _restore_monitor(account.maker(market.listing.classes[root]).monitor, image)
    sides: list[Order] = []
    for position, row in stored.quotes.items():
        book = books[position]
        if book is not None and row.bid is not None and row.ask is not None:
            quote = account.maker(book.series.option_class).quote_in(book)
            sides.append(_restore_side(quote.bid, row, row.bid))
            sides.append(_restore_side(quote.ask, row, row.ask))
    for side in sides:
        market.update_expiry(side)
    return [side for side in sides if side.leaves]


def _restore_monitor(monitor: RiskMonitor, image: MakerImage) -> None:
    record = image.record
    monitor.awaits_reentry = record.awaits_reentry
    for fill in image.fills:
        monitor.add(fill)
    monitor.set_limit(record.limit if record.has_own_limit else monitor.limit)


def _restore_side(side: Order, quote: QuoteRow, row: QuoteSideRow) -> Order:
    side.cl_ord_id, side.entry_id, side.labels = quote.quote_id, quote.entry_id, quote.labels
    side.instructions = good_until(quote.valid_until_us)
    side.order_id = row.order_id
    side.status = ORDER_STATUSES[row.status]
    side.price = row.price
    side.quantity = row.quantity
    side.filled = row.filled
    side.leaves = row.leaves
    side.notional = row.notional
    side.priority = row.priority
    side.busted = row.busted
    return side


def _restore_exposure(market: Market, exposure_id: int, record: ExposureRecord) -> None:
    order = market.account(record.owner).live.get(record.first_cl_ord_id)
    if order is None:
        return
    running = Exposure(exposure_id, order, record.price, record.started_us)
    running.quantity, running.timer = record.quantity, record.timer
    market.add_exposure(running)
    for name, packed in record.responses.items():
        maker = market.account(name).maker(order.book.series.option_class)
        response = order_from(
            decode_order(packed), Interest.RESPONSE, maker.account, order.book, b""
        )
        maker.add_response(running, response)
        market.update_expiry(response)
