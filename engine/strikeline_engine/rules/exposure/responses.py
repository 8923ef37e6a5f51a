"""Makers' hidden responses to an exposure."""

from strikeline_engine.book.book import Exposure
from strikeline_engine.book.order import Order
from strikeline_engine.commands import QuoteEntry, Respond
from strikeline_engine.events import ResponseAnswered, ResponseExpired
from strikeline_engine.instructions import good_until
from strikeline_engine.market import Market
from strikeline_engine.orders.accounts import Maker
from strikeline_engine.orders.validation import check_may_quote, check_not_past, check_side
from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import Interest


def respond(market: Market, command: Respond) -> None:
    """A new response replaces the maker's last; one with no size only withdraws it."""
    entry = command.entry
    exposure = market.exposures.get(command.exposure_id)
    if exposure is None:
        unknown = Reason(Code.UNKNOWN_EXPOSURE, "no exposure with that id is running")
        _answer(market, command, entry.series, unknown)
        return
    book = exposure.order.book
    reason = entry.reject_reason or _check(market, command, exposure)
    _answer(market, command, book.series, reason)
    if reason is not None:
        return
    maker = market.account(command.owner).maker(book.series.option_class)
    if command.exposure_id in maker.responses:
        _remove(market, exposure, maker.responses[command.exposure_id])
    buy = not exposure.order.buy
    response = maker.new_interest(Interest.RESPONSE, book, buy)
    response.quantity = response.leaves = entry.bid_size if buy else entry.ask_size
    if response.leaves:
        response.price = entry.bid if buy else entry.ask
        response.order_id = market.next_order_id()
        response.priority = market.next_priority()
        response.cl_ord_id = command.quote_id
        response.entry_id = entry.entry_id
        response.labels = entry.labels
        response.instructions = good_until(entry.valid_until_us)
        maker.add_response(exposure, response)
        market.update_expiry(response)


def withdraw(
    market: Market, maker: Maker, reason: Reason, series: Series | None = None, account: bytes = b""
) -> None:
    """The maker's responses in its class, or only those in `series` and for `account`."""
    # Sorted, because a snapshot does not keep the order in which the maker responded.
    for exposure_id in sorted(maker.responses):
        response = maker.responses[exposure_id]
        if series in (None, response.book.series) and account in (b"", response.labels.account):
            _expire(market, market.exposures[exposure_id], response, reason)


def withdraw_one(market: Market, response: Order, reason: Reason) -> None:
    for exposure in response.book.exposures:
        if exposure.responses.get(response.account.comp_id) is response:
            _expire(market, exposure, response, reason)


def expire_all(market: Market, exposure: Exposure) -> None:
    for response in list(exposure.responses.values()):
        message = f"the exposure ended with {response.leaves} of the response unfilled"
        _expire(market, exposure, response, Reason(Code.EXPOSURE_ENDED, message))


def _expire(market: Market, exposure: Exposure, response: Order, reason: Reason) -> None:
    if response.leaves:
        market.events.append(
            ResponseExpired(
                time_us=market.now_us,
                owner=response.account.comp_id,
                quote_id=response.cl_ord_id,
                exposure_id=exposure.exposure_id,
                series=response.book.series,
                labels=response.labels,
                reason=reason,
            )
        )
    _remove(market, exposure, response)


def _remove(market: Market, exposure: Exposure, response: Order) -> None:
    assert response.maker is not None
    response.maker.remove_response(exposure)
    response.leaves = 0
    market.update_expiry(response)


def _answer(market: Market, command: Respond, series: Series | None, reason: Reason | None) -> None:
    market.events.append(
        ResponseAnswered(time_us=market.now_us, request=command, series=series, reason=reason)
    )


def _fits(market: Market, entry: QuoteEntry, series: Series) -> bool:
    """A response may name its series, only the class, or nothing."""
    if entry.series is not None:
        return entry.series is series
    roots = market.rulebook.listing.roots_for(readable(entry.labels.symbol))
    return not roots or series.option_class.root in roots


def _check(market: Market, command: Respond, exposure: Exposure) -> Reason | None:
    entry, order = command.entry, exposure.order
    series = order.book.series
    reason = check_may_quote(market.account(command.owner), series.option_class.root)
    if reason is not None:
        return reason
    if not _fits(market, entry, series) or command.call not in (None, series.call):
        return Reason(Code.INVALID_RESPONSE, f"the exposure is in {series.symbol}")
    if entry.has_bid() if order.buy else entry.ask_size:
        wanted = "a buy, so respond with an offer" if order.buy else "a sell, so respond with a bid"
        return Reason(Code.INVALID_RESPONSE, f"the exposed order is {wanted} alone")
    price, size = (entry.ask, entry.ask_size) if order.buy else (entry.bid, entry.bid_size)
    if size > exposure.quantity:
        return Reason(Code.INVALID_RESPONSE, f"{size} is more than the {exposure.quantity} exposed")
    return check_side(series, price, size) or check_not_past(market.now_us, entry.valid_until_us)
