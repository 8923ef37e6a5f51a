"""What happens to whole classes and participants: open, halt, close, a new day, a disconnect."""

from datetime import date

from strikeline_engine.book.book import Book
from strikeline_engine.commands import SetPhase, SetUnderlying
from strikeline_engine.events import QuotesPurged, Refused
from strikeline_engine.market import Market
from strikeline_engine.orders import entry as order_entry
from strikeline_engine.orders.accounts import Account, Maker
from strikeline_engine.orders.validation import check_class
from strikeline_engine.prices import MAX_PRICE, format_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.rules import away
from strikeline_engine.rules.exposure import auction, responses
from strikeline_engine.rules.quotes import decrement
from strikeline_engine.terms import Ending, Phase, SeriesStatus, TimeInForce


def set_phase(market: Market, command: SetPhase) -> None:
    reason = check_class(market.listing, command.root)
    if reason is not None:
        market.events.append(Refused(time_us=market.now_us, reason=reason))
        return
    books = [book for book in market.chain(command.root) if not book.expired]
    if command.phase is Phase.CLOSE:
        _close(market, command.root, books, command.trade_date)
        return
    for book in books:
        if command.phase is Phase.PREOPEN:
            _suspend(market, book, SeriesStatus.PREOPEN, Ending.HALTED)
        elif command.phase is Phase.HALT:
            if book.status is not SeriesStatus.CLOSED:
                _suspend(market, book, SeriesStatus.HALTED, Ending.HALTED)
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
    market.underlyings[command.root] = (command.bid, command.ask)
    market.unsaved.underlyings = True
    for book in market.chain(command.root):
        # It can only change which quotes are valid, and only a waiting series cares.
        if book.is_opening():
            market.touch(book)


def new_day(market: Market) -> None:
    market.underlyings.clear()
    market.unsaved.underlyings = True
    for book in market.books:
        book.last_price = book.last_size = book.volume = 0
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


def disconnect(market: Market, account: Account) -> None:
    reason = Reason(Code.DISCONNECTED, f"the connection of {account.comp_id} ended")
    for maker in account.makers.values():
        _purge(market, maker, reason)
        responses.withdraw_all(market, maker, reason)
    if account.participant.cancel_on_disconnect:
        for order in list(account.live.values()):
            order_entry.withdraw(market, order, reason)


def _suspend(market: Market, book: Book, status: SeriesStatus, ending: Ending) -> None:
    """Stops trading. Exposed orders join the book, to wait like any other."""
    for order in [running.order for running in book.exposures]:
        auction.abandon(market, order, ending)
        market.rest(order)
    market.set_status(book, status)


def _close(market: Market, root: str, books: list[Book], trade_date: date | None) -> None:
    closed = Reason(Code.MARKET_CLOSED, f"{root} has closed")
    for book in books:
        _suspend(market, book, SeriesStatus.CLOSED, Ending.CLOSED)
    for account in market.accounts.values():
        if root in account.makers:
            _purge(market, account.makers[root], closed)
    for book in books:
        book.expired = trade_date is not None and book.series.expiration <= trade_date
        market.unsaved.note_book(book)
        for order in book.bids.orders() + book.asks.orders():
            if book.expired and order.time_in_force is TimeInForce.GTC:
                market.expire(
                    order, Reason(Code.SERIES_EXPIRED, f"{book.series.symbol} has expired")
                )
            elif order.time_in_force is not TimeInForce.GTC:
                market.expire(order, closed)


def _purge(market: Market, maker: Maker, reason: Reason) -> None:
    count = decrement.purge(market, maker)
    if count:
        owner, root = maker.account.comp_id, maker.option_class.root
        market.events.append(
            QuotesPurged(time_us=market.now_us, owner=owner, root=root, count=count, reason=reason)
        )
