"""What happens to whole classes and participants: open, halt, close, a new day, a disconnect."""

from datetime import date

from strikeline_engine.book.book import Book
from strikeline_engine.book.strategies import orders_led_by
from strikeline_engine.commands import SetPhase, SetUnderlying
from strikeline_engine.events import QuotesPurged, Refused
from strikeline_engine.market import Market
from strikeline_engine.orders import mass_endings
from strikeline_engine.orders.accounts import Account, Maker
from strikeline_engine.orders.validation import check_class
from strikeline_engine.prices import MAX_PRICE, format_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.rules import away, expiry, good_till
from strikeline_engine.rules.exposure import auction, responses
from strikeline_engine.rules.quotes import removal
from strikeline_engine.stored.rows import ClassState
from strikeline_engine.stored.trade_log import FORGET
from strikeline_engine.terms import STATUS_IN, Ending, Phase, SeriesStatus, TimeInForce


def set_phase(market: Market, command: SetPhase) -> None:
    reason = check_class(market.listing, command.root)
    if reason is not None:
        market.events.append(Refused(time_us=market.now_us, reason=reason))
        return
    before = market.class_states[command.root]
    phase = _phase_after(before.phase, command)
    trade_date = command.trade_date or market.rulebook.date_at(market.now_us)
    last_close = before.last_close
    if command.phase is Phase.CLOSE:
        last_close = max(trade_date, last_close or trade_date)
    state = ClassState(phase, command.scheduled or before.is_scheduled, last_close)
    market.class_states[command.root] = market.unsaved.class_states[command.root] = state
    if phase is not command.phase:
        return
    books = [book for book in market.chain(command.root) if not book.expired]
    if phase is Phase.CLOSE:
        _close(market, command.root, books, trade_date)
        return
    for book in books:
        if phase is not Phase.OPEN:
            _suspend(market, book, STATUS_IN[phase], Ending.HALTED)
        elif book.status is not SeriesStatus.OPEN and not book.is_opening():
            market.set_status(book, SeriesStatus.OPENING)
            market.touch(book)


def set_underlying(market: Market, command: SetUnderlying) -> None:
    reason = check_class(market.listing, command.root)
    if reason is None and not 0 < command.bid <= command.ask <= MAX_PRICE:
        quote = f"{format_price(command.bid)} x {format_price(command.ask)}"
        message = (
            f"{quote} needs a bid above 0 and an offer from the bid to {format_price(MAX_PRICE)}"
        )
        reason = Reason(Code.INVALID_PRICE, message)
    if reason is not None:
        market.events.append(Refused(time_us=market.now_us, reason=reason))
        return
    if market.underlyings.get(command.root) != (command.bid, command.ask):
        market.changed_underlyings.append(command.root)
    market.underlyings[command.root] = (command.bid, command.ask)
    market.unsaved.underlyings = True
    for book in market.chain(command.root):
        # It can only change which quotes are valid, and only a waiting series cares.
        if book.is_opening():
            market.touch(book)


def new_day(market: Market) -> None:
    market.changed_underlyings += market.underlyings
    market.underlyings.clear()
    market.keep_trade(FORGET)
    market.unsaved.underlyings = True
    for book in market.books:
        if book.volume:
            book.forget_sales()
            market.touch(book)
        market.unsaved.note_book(book)
        away.clear(market, book)
    for account in market.accounts.values():
        account.forget_finished()
        for order in account.live.values():
            if order.was_exposed and order.exposure is None:
                order.was_exposed = False
                market.unsaved.note_order(order)
        for maker in account.makers.values():
            maker.monitor.restart()
            market.unsaved.note_maker(maker)


def disconnect(market: Market, account: Account, first_order_id: int = 0) -> None:
    reason = Reason(Code.DISCONNECTED, f"the connection of {account.comp_id} ended")
    for maker in account.makers.values():
        purge_quotes(market, maker, reason)
        responses.withdraw(market, maker, reason)
    if account.participant.cancel_on_disconnect:
        for order in list(account.live.values()):
            if order.order_id >= first_order_id:
                mass_endings.cancel(market, order, reason)


def _phase_after(phase: Phase, command: SetPhase) -> Phase:
    """A closed class cannot be halted, and the schedule ends a halt only by its close."""
    if phase is Phase.CLOSE and command.phase is Phase.HALT:
        return phase
    if phase is Phase.HALT and command.scheduled and command.phase is not Phase.CLOSE:
        return phase
    return command.phase


def _suspend(market: Market, book: Book, status: SeriesStatus, ending: Ending) -> None:
    auction.suspend(market, book, ending)
    market.set_status(book, status)


def _close(market: Market, root: str, books: list[Book], trade_date: date) -> None:
    closed = Reason(Code.MARKET_CLOSED, f"{root} has closed")
    for book in books:
        book.expired = book.series.expiration <= trade_date
        _suspend(market, book, SeriesStatus.CLOSED, Ending.CLOSED)
    for account in market.accounts.values():
        if root in account.makers:
            purge_quotes(market, account.makers[root], closed)
    for book in books:
        for order in book.orders() + orders_led_by(book):
            if order.time_in_force not in (TimeInForce.GTC, TimeInForce.GTD):
                mass_endings.expire(market, order, closed)
            elif (order.instructions.expire_date or date.max) <= trade_date:
                mass_endings.expire(market, order, good_till.date_ended(order))
        if book.expired:
            expiry.expire(market, book)


def purge_quotes(market: Market, maker: Maker, reason: Reason) -> None:
    count = removal.purge(market, maker)
    if count:
        owner, root = maker.account.comp_id, maker.option_class.root
        market.events.append(
            QuotesPurged(time_us=market.now_us, owner=owner, root=root, count=count, reason=reason)
        )
