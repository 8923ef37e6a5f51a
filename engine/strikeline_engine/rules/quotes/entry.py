"""Quote, mass quote and quote cancel. Each entry of a mass quote stands or falls alone."""

from strikeline_engine.book.book import Book
from strikeline_engine.commands import CancelQuotes, QuoteEntry, Quotes
from strikeline_engine.events import QuotesAnswered, QuotesCancelled, RefusedEntry
from strikeline_engine.market import Market
from strikeline_engine.orders.accounts import Account, Maker
from strikeline_engine.orders.validation import (
    check_bid,
    check_may_quote,
    check_not_closed,
    check_not_past,
    check_side,
    no_series,
)
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.reference.series import Series
from strikeline_engine.rules.exposure import responses
from strikeline_engine.rules.quotes import decrement, removal
from strikeline_engine.rules.review import review_books
from strikeline_engine.rules.risk import trips


def enter(market: Market, command: Quotes) -> None:
    account = market.account(command.owner)
    single = None if command.mass or not command.entries else command.entries[0]
    answer = QuotesAnswered(
        time_us=market.now_us,
        owner=command.owner,
        quote_id=command.quote_id,
        acknowledge=command.acknowledge,
        single=single,
    )
    market.events.append(answer)
    answer.reason = command.reject_reason
    if answer.reason is None and (command.risk is not None or command.reenter):
        answer.reason = _apply_risk(market, account, command)
    if answer.reason is not None:
        return

    market.tripped.clear()
    maker: Maker | None = None
    for position, entry in enumerate(command.entries):
        series = entry.series
        if series is None:
            answer.refused.append(RefusedEntry(position, entry, no_series(entry.reject_reason)))
            continue
        book = market.books[series.index]
        if maker is None or maker.option_class is not series.option_class:
            reason = check_may_quote(account, series.option_class.root)
            if reason is not None:
                answer.refused.append(RefusedEntry(position, entry, reason))
                continue
            maker = account.maker(series.option_class)
        reason = _check(market, book, entry) or trips.check_may_enter(market, maker)
        if reason is not None:
            answer.refused.append(RefusedEntry(position, entry, reason))
            continue
        answer.accepted += 1
        decrement.replace(market, maker, book, command.quote_id, entry)
        trips.check(market)
        review_books(market)
    if answer.refused and not answer.accepted:
        answer.reason = answer.refused[0].reason


def cancel(market: Market, command: CancelQuotes) -> None:
    makers = market.account(command.owner).makers
    count = 0
    if command.reject_reason is None:
        for root in list(makers) if command.everything else command.roots:
            if root in makers:
                count += _cancel(market, makers[root], command, None)
        for series in command.series:
            maker = makers.get(series.option_class.root)
            if maker is not None:
                count += _cancel(market, maker, command, series)
    market.events.append(
        QuotesCancelled(
            time_us=market.now_us, request=command, count=count, reason=command.reject_reason
        )
    )


def _cancel(market: Market, maker: Maker, command: CancelQuotes, series: Series | None) -> int:
    """In one series, or in all of the class. Gives how many quotes had any size left."""
    count, account = 0, command.account
    for index in list(maker.quotes) if series is None else [series.index]:
        quote = maker.quotes.get(index)
        if quote is not None and (not account or account == quote.bid.labels.account):
            count += removal.remove(market, maker, market.books[index])
    if maker.responses:
        reason = Reason(Code.QUOTE_CANCEL, f"withdrawn by request {readable(command.quote_id)}")
        responses.withdraw(market, maker, reason, series, account)
    return count


def _check(market: Market, book: Book, entry: QuoteEntry) -> Reason | None:
    reason = (
        entry.reject_reason
        or check_bid(book.series, entry.bid, entry.bid_size)
        or check_side(book.series, entry.ask, entry.ask_size)
        or check_not_closed(book)
        or check_not_past(market.now_us, entry.valid_until_us)
    )
    if reason is None and entry.has_bid() and entry.ask_size and entry.bid >= entry.ask:
        message = (
            f"the bid {format_price(entry.bid)} is not under the offer {format_price(entry.ask)}"
        )
        return Reason(Code.CROSSED_QUOTE, message)
    return reason


def _apply_risk(market: Market, account: Account, command: Quotes) -> Reason | None:
    """In each class that has a good entry, so that a refused quote changes nothing."""
    makers: list[Maker] = []
    for entry in command.entries:
        series = entry.series
        if series is None or (makers and makers[-1].option_class is series.option_class):
            continue
        if account.may_quote(series.option_class.root) and not _check(
            market, market.books[series.index], entry
        ):
            makers.append(account.maker(series.option_class))
    makers = [maker for maker in makers if command.reenter or not maker.monitor.awaits_reentry]
    reason = None if command.risk is None else trips.change_limits(market, makers, command.risk)
    if reason is None and command.reenter:
        for maker in makers:
            trips.reenter(market, maker)
    return reason
