"""Quotes, quote cancels, risk limits and responses to exposures."""

from typing import Final

from . import format2
from .book import Account, Exposure, Maker, Order
from .checks import (
    NO_SERIES,
    Reason,
    check_may_quote,
    check_not_closed,
    check_side,
    dollars,
    percent,
)
from .commands import CancelQuotes, QuoteEntry, Quotes, Respond, RiskChange
from .market import Market
from .matching import check_risk, enter_quote_side, remove_quote, remove_quotes
from .opening import review_books
from .stored import RiskLimit

_MAX_WINDOW_MS: Final = 15_000


def enter(market: Market, command: Quotes) -> None:
    account = market.account(command.owner)
    # The answer stands before the fills, and is completed after them.
    answer: list[object] = [format2.QUOTES_TAG, market.now_us, command.owner, command.quote_id]
    market.events.append(answer)
    reason = command.reject_reason
    if reason is None and command.risk is not None:
        books = [each.series for each in command.entries if not _check_entry(account, each)]
        reason = change_limits([account.maker(book.root) for book in books if book], command.risk)
    accepted = 0
    refused: list[format2.Record] = []
    if reason is None:
        market.tripped.clear()
        for position, entry in enumerate(command.entries):
            if refusal := _take(market, account, command.quote_id, entry):
                row = format2.entry_row(entry)
                refused.append({"position": position, "entry": row, "reason": refusal})
        accepted = len(command.entries) - len(refused)
        market.note_result(accepted)
        if refused and not accepted:
            reason = refused[0]["reason"]
    is_single = command.entries and not command.mass
    single = format2.entry_row(command.entries[0]) if is_single else None
    answer += [format2.ACKNOWLEDGE[command.acknowledge], single, accepted, refused, reason]


def cancel(market: Market, command: CancelQuotes) -> None:
    makers, count = market.account(command.owner).makers, 0
    if command.reject_reason is None:
        for root in makers if command.everything else command.roots:
            if root in makers:
                count += remove_quotes(market, makers[root])
        for book in command.series:
            if book.root in makers:
                count += remove_quote(market, makers[book.root], book)
    market.note_result(count)
    request = format2.command_record(command)
    market.emit("quotes-cancelled", request=request, count=count, reason=command.reject_reason)


def change_limits(makers: list[Maker], change: RiskChange) -> Reason | None:
    """Changes all of the limits or, with a reason, none."""
    limits: dict[Maker, RiskLimit] = {}
    for maker in makers:
        old, percentage = maker.limit, change.percentage
        if percentage is None:
            if old is None:
                return Reason("INVALID_RISK_SETTING", "a window needs a percentage")
            percentage = old.percentage
        old = old or RiskLimit(percentage, _MAX_WINDOW_MS, rolling=False)
        window_ms = old.window_ms if change.window_ms is None else change.window_ms
        if percentage < 100:
            message = f"the percentage is {percent(percentage)}; the least is 100"
            return Reason("INVALID_RISK_SETTING", message)
        if not 0 < window_ms <= _MAX_WINDOW_MS:
            message = f"the window is {window_ms} ms; it must be from 1 to {_MAX_WINDOW_MS}"
            return Reason("INVALID_RISK_SETTING", message)
        rolling = old.rolling if change.rolling is None else change.rolling
        limits[maker] = RiskLimit(percentage, window_ms, rolling)
    for maker, limit in limits.items():
        maker.limit = limit
    return None


def respond(market: Market, command: Respond) -> None:
    entry, request = command.entry, format2.command_record(command)
    exposure = market.exposures.get(command.exposure_id)
    if exposure is None:
        unknown = Reason("UNKNOWN_EXPOSURE", "no exposure with that id is running")
        market.emit("response-answered", request=request, series=entry.series, reason=unknown)
        return
    book, buy = exposure.order.book, not exposure.order.buy
    reason = entry.reject_reason or _check_response(market.account(command.owner), entry, exposure)
    market.emit("response-answered", request=request, series=book, reason=reason)
    if reason:
        return
    maker = market.account(command.owner).maker(book.root)
    exposure.responses.pop(command.owner, None)
    maker.responding_to.discard(exposure.exposure_id)
    if entry.bid_size if buy else entry.ask_size:
        response = exposure.responses[command.owner] = Order("response", maker.account, book, buy)
        _restate(market, response, command.quote_id, entry)
        response.priority = market.next_priority()
        maker.responding_to.add(exposure.exposure_id)


def _take(market: Market, account: Account, quote_id: bytes, entry: QuoteEntry) -> Reason | None:
    book, reason = entry.series, _check_entry(account, entry)
    if book is None or check_may_quote(account, book.root):
        return reason
    maker = account.maker(book.root)
    if reason or maker in market.tripped:
        return reason or Reason("RISK_MONITOR", "the monitor tripped earlier in this mass quote")
    if entry.bid_size or entry.ask_size:
        # Both sides move before either trades.
        for side in maker.quote_in(book):
            _restate(market, side, quote_id, entry)
        for side in maker.quote_in(book):
            enter_quote_side(market, side)
    else:
        remove_quote(market, maker, book)
    check_risk(market)
    review_books(market)
    return None


def _restate(market: Market, side: Order, quote_id: bytes, entry: QuoteEntry) -> None:
    price, size = (entry.bid, entry.bid_size) if side.buy else (entry.ask, entry.ask_size)
    stays = side.level is not None and price == side.price and size > 0
    if not stays or size > side.leaves:
        market.take_off(side)
        side.leaves = size
        if stays:
            market.rest(side)
    elif size < side.leaves:
        market.reduce(side, side.leaves - size)
    side.order_id = market.next_order_id()
    side.cl_ord_id, side.entry_id, side.echo = quote_id, entry.entry_id, entry.echo
    side.status, side.price, side.quantity = "new", price if size else 0, size
    side.filled = side.notional = 0


def _check_entry(account: Account, entry: QuoteEntry) -> Reason | None:
    book = entry.series
    if book is None:
        return entry.reject_reason or NO_SERIES
    reason = (
        check_may_quote(account, book.root)
        or entry.reject_reason
        or check_side(book, entry.bid, entry.bid_size)
        or check_side(book, entry.ask, entry.ask_size)
        or check_not_closed(book)
    )
    if reason is None and entry.bid_size and entry.ask_size and entry.bid >= entry.ask:
        message = f"the bid {dollars(entry.bid)} is not under the offer {dollars(entry.ask)}"
        return Reason("CROSSED_QUOTE", message)
    return reason


def _check_response(account: Account, entry: QuoteEntry, exposure: Exposure) -> Reason | None:
    book, buy = exposure.order.book, exposure.order.buy
    if reason := check_may_quote(account, book.root):
        return reason
    if entry.series not in (None, book):
        return Reason("INVALID_RESPONSE", f"the exposure is in {book.symbol}")
    if entry.bid_size if buy else entry.ask_size:
        wanted = "a buy, so respond with an offer" if buy else "a sell, so respond with a bid"
        return Reason("INVALID_RESPONSE", f"the exposed order is {wanted} alone")
    price, size = (entry.ask, entry.ask_size) if buy else (entry.bid, entry.bid_size)
    if size > exposure.quantity:
        return Reason("INVALID_RESPONSE", f"{size} is more than the {exposure.quantity} exposed")
    return check_side(book, price, size)
