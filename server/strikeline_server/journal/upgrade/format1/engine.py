"""One command in and its events out, with the commands that set the scene."""

import re
from collections.abc import Callable
from copy import copy
from heapq import heappop
from typing import Any, Final

from . import commands, incoming, opening, orders, quoting, spent
from .book import Account, Book, Maker
from .checks import MAX_PRICE, Reason, check_may_quote, check_side, dollars
from .market import Market
from .matching import check_risk, remove_quotes, withdraw_responses
from .stored import SeriesStatus

_MAX_VENUES: Final = 32
_VENUE: Final = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,31}")


def apply(market: Market, command: commands.Command) -> list[list[object]]:
    market.events = []
    if isinstance(command, commands.Restart):
        # Everyone left while the venue was down, so before any deadline that has passed.
        market.now_us = max(market.now_us, command.time_us)
        for account in list(market.accounts.values()):
            _disconnect(market, account)
        opening.review_books(market)
    while market.deadlines and market.deadlines[0][0] <= command.time_us:
        _fire_next(market)
    market.now_us = max(market.now_us, command.time_us)
    if refusal := _HANDLERS[type(command)](market, command):
        market.emit("refused", reason=refusal)
    opening.review_books(market)
    return market.events


def _fire_next(market: Market) -> None:
    subject = market.timers.pop(heappop(market.deadlines), None)
    if subject is None:
        return
    market.now_us = max(market.now_us, subject.timer[0])
    if isinstance(subject, Book):
        opening.review(market, subject, round_ended=True)
    else:
        incoming.finish_exposure(market, subject, "timer")
        check_risk(market)
    opening.review_books(market)


def _check_class(market: Market, root: str) -> Reason | None:
    if root in market.chains:
        return None
    if root in market.rulebook.elsewhere:
        message = f"another venue process serves {root}; this one serves {', '.join(market.chains)}"
        return Reason("CLASS_SERVED_ELSEWHERE", message)
    return Reason("UNKNOWN_CLASS", f"{root[:64] or 'an unnamed class'} is not a listed class")


def _set_risk(market: Market, command: commands.SetRisk) -> Reason | None:
    account = market.account(command.owner)
    if reason := _check_class(market, command.root) or check_may_quote(account, command.root):
        return reason
    maker = account.maker(command.root)
    if command.change is not None:
        return quoting.change_limits([maker], command.change)
    maker.limit = None
    maker.restart()
    return None


def _set_away(market: Market, command: commands.SetAway) -> Reason | None:
    book = command.series
    for quote in command.quotes:
        if not _VENUE.fullmatch(quote.venue):
            message = f"{quote.venue[:40]!r} is not a name of up to 32 letters, digits, '_.-'"
            return Reason("INVALID_VENUE", message)
        for price, size in ((quote.bid, quote.bid_size), (quote.ask, quote.ask_size)):
            if reason := check_side(book, price, size):
                return reason
    quoted = {quote.venue for quote in command.quotes if quote.bid_size or quote.ask_size}
    if len(quoted | set(book.away)) > _MAX_VENUES:
        return Reason("LIMIT_EXCEEDED", f"a series has at most {_MAX_VENUES} away venues")
    for quote in command.quotes:
        book.away.pop(quote.venue, None)  # it goes behind the others
        book.away[quote.venue] = copy(quote)  # routing must not change the command's own
    book.refresh_away()
    market.touch(book)
    return None


def _set_underlying(market: Market, command: commands.SetUnderlying) -> Reason | None:
    if reason := _check_class(market, command.root):
        return reason
    if not 0 < command.bid <= command.ask <= MAX_PRICE:
        return Reason(
            "INVALID_PRICE",
            f"{dollars(command.bid)} x {dollars(command.ask)} needs a bid above 0 and an offer "
            f"from the bid to {dollars(MAX_PRICE)}",
        )
    market.underlyings[command.root] = (command.bid, command.ask)
    for book in market.chains[command.root]:
        if book.is_opening():
            market.touch(book)
    return None


def _set_phase(market: Market, command: commands.SetPhase) -> Reason | None:
    if reason := _check_class(market, command.root):
        return reason
    books = [book for book in market.chains[command.root] if not book.expired]
    for book in books:
        if command.phase == "close":
            _suspend(market, book, "closed")
        elif command.phase == "preopen":
            _suspend(market, book, "preopen")
        elif command.phase == "halt" and book.status != "closed":
            _suspend(market, book, "halted")
        elif command.phase == "open" and book.status != "open" and not book.is_opening():
            market.set_status(book, "opening")
            market.touch(book)
    if command.phase == "close":
        _expire_the_day(market, command, books)
    return None


def _suspend(market: Market, book: Book, status: SeriesStatus) -> None:
    for order in [exposure.order for exposure in book.exposures]:
        incoming.abandon_exposure(market, order, "closed" if status == "closed" else "halted")
        market.rest(order)
    market.set_status(book, status)


def _expire_the_day(market: Market, close: commands.SetPhase, books: list[Book]) -> None:
    closed = Reason("MARKET_CLOSED", f"{close.root} has closed")
    for account in market.accounts.values():
        if close.root in account.makers:
            _purge(market, account.makers[close.root], closed)
    for book in books:
        book.expired = book.expiration <= (close.trade_date or 0)
        expired = Reason("SERIES_EXPIRED", f"{book.symbol} has expired")
        for order in book.orders():
            is_gtc = order.time_in_force == "gtc"
            if book.expired or not is_gtc:
                market.reduce(order, order.leaves)
                order.status = "expired"
                market.report("expired", order, reason=expired if is_gtc else closed)


def _new_day(market: Market) -> None:
    market.underlyings.clear()
    for book in market.books:
        book.last_price = book.last_size = book.volume = 0
        if book.away:
            book.away.clear()
            book.refresh_away()
            market.touch(book)
    for account in market.accounts.values():
        spent.start_afresh(account, earlier={})
        for order in account.live.values():
            order.was_exposed = order.exposure is not None
        for maker in account.makers.values():
            maker.restart()


def _disconnect(market: Market, account: Account) -> None:
    reason = Reason("DISCONNECTED", f"the connection of {account.comp_id} ended")
    for maker in account.makers.values():
        _purge(market, maker, reason)
        withdraw_responses(market, maker, reason)
    if account.participant.cancel_on_disconnect:
        for order in list(account.live.values()):
            orders.withdraw(market, order, reason)


def _purge(market: Market, maker: Maker, reason: Reason) -> None:
    if count := remove_quotes(market, maker):
        owner = maker.account.comp_id
        market.emit("quotes-purged", owner=owner, root=maker.root, count=count, reason=reason)


# A handler gives a reason only to refuse a command that has no answer of its own.
_HANDLERS: Final[dict[type, Callable[[Market, Any], Reason | None]]] = {
    commands.NewOrder: orders.new,
    commands.CancelOrder: orders.cancel,
    commands.ReplaceOrder: orders.replace,
    commands.MassCancel: orders.mass_cancel,
    commands.Cross: orders.cross,
    commands.Quotes: quoting.enter,
    commands.CancelQuotes: quoting.cancel,
    commands.Respond: quoting.respond,
    commands.SetRisk: _set_risk,
    commands.SetAway: _set_away,
    commands.SetUnderlying: _set_underlying,
    commands.SetPhase: _set_phase,
    commands.NewDay: lambda market, _: _new_day(market),
    commands.Disconnect: lambda market, command: _disconnect(market, market.account(command.owner)),
    commands.Restart: lambda *_: None,
    commands.Tick: lambda *_: None,
}
