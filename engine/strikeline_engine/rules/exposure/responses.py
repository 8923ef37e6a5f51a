"""Makers' hidden responses to an exposure."""

from strikeline_engine.book.book import Exposure
from strikeline_engine.book.order import Order
from strikeline_engine.commands import Respond
from strikeline_engine.events import ResponseAnswered, ResponseExpired
from strikeline_engine.market import Market
from strikeline_engine.orders.accounts import Maker
from strikeline_engine.orders.validation import check_may_quote, check_side
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.rules.quotes.decrement import maker_interest
from strikeline_engine.terms import Interest


def respond(market: Market, command: Respond) -> None:
    """A new response replaces the maker's last; one with no size only withdraws it."""
    entry = command.entry
    exposure = market.exposures.get(command.exposure_id)
    if exposure is None:
        unknown = Reason(Code.UNKNOWN_EXPOSURE, "no exposure with that id is running")
        market.events.append(ResponseAnswered(market.now, command, entry.series, unknown))
        return
    book = exposure.order.book
    reason = entry.fault or _check(market, command, exposure)
    market.events.append(ResponseAnswered(market.now, command, book.series, reason))
    if reason is not None:
        return
    maker = market.account(command.owner).maker(book.series.option_class)
    exposure.responses.pop(command.owner, None)
    maker.responses.pop(exposure.exposure_id, None)
    buy = not exposure.order.buy
    response = maker_interest(Interest.RESPONSE, maker, book, buy)
    response.quantity = response.leaves = entry.bid_size if buy else entry.ask_size
    if response.leaves:
        response.price = entry.bid if buy else entry.ask
        response.order_id = market.next_order_id()
        response.priority = market.next_priority()
        response.cl_ord_id = command.quote_id
        response.entry_id = entry.entry_id
        response.echo = entry.echo
        attach(exposure, maker, response)


def attach(exposure: Exposure, maker: Maker, response: Order) -> None:
    exposure.responses[maker.account.comp_id] = response
    maker.responses[exposure.exposure_id] = response


def withdraw_all(market: Market, maker: Maker, reason: Reason) -> None:
    # Sorted, because a snapshot does not keep the order in which the maker responded.
    for exposure_id in sorted(maker.responses):
        _expire(market, market.exposures[exposure_id], maker.responses[exposure_id], reason)


def expire_all(market: Market, exposure: Exposure) -> None:
    for response in list(exposure.responses.values()):
        words = f"the exposure ended with {response.leaves} of the response unfilled"
        _expire(market, exposure, response, Reason(Code.EXPOSURE_ENDED, words))


def _expire(market: Market, exposure: Exposure, response: Order, reason: Reason) -> None:
    owner = response.account.comp_id
    del exposure.responses[owner]
    if response.maker is not None:
        del response.maker.responses[exposure.exposure_id]
    if response.leaves:
        market.events.append(
            ResponseExpired(
                market.now, owner, response.cl_ord_id, exposure.exposure_id,
                response.book.series, response.echo, reason,
            )
        )  # fmt: skip


def _check(market: Market, command: Respond, exposure: Exposure) -> Reason | None:
    entry, order = command.entry, exposure.order
    series = order.book.series
    reason = check_may_quote(market.account(command.owner), series.option_class.root)
    if reason is not None:
        return reason
    if entry.series is not None and entry.series is not series:
        return Reason(Code.INVALID_RESPONSE, f"the exposure is in {series.symbol}")
    if entry.bid_size if order.buy else entry.ask_size:
        wanted = "a buy, so respond with an offer" if order.buy else "a sell, so respond with a bid"
        return Reason(Code.INVALID_RESPONSE, f"the exposed order is {wanted} alone")
    price, size = (entry.ask, entry.ask_size) if order.buy else (entry.bid, entry.bid_size)
    if size > exposure.quantity:
        return Reason(Code.INVALID_RESPONSE, f"{size} is more than the {exposure.quantity} exposed")
    return check_side(series, price, size)
