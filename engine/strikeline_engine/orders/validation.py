"""The checks that more than one command shares. Each gives a reason, or None when it passes."""

from strikeline_engine.book.book import Book
from strikeline_engine.book.order import Order
from strikeline_engine.orders.accounts import MAX_OPEN_ORDERS, Account
from strikeline_engine.prices import MAX_PRICE, MAX_QUANTITY, format_price, increment_at
from strikeline_engine.reasons import Code, Reason, Term, format_time, readable
from strikeline_engine.reference.series import Listing, Series
from strikeline_engine.terms import SeriesStatus


def no_series(reject_reason: Reason | None) -> Reason:
    return reject_reason or Reason(Code.UNKNOWN_SERIES, "no series was named")


def check_class(listing: Listing, root: str) -> Reason | None:
    if root in listing.classes:
        return None
    if root in listing.elsewhere:
        return listing.unlisted(root)
    return Reason(Code.UNKNOWN_CLASS, f"{root[:64] or 'an unnamed class'} is not a listed class")


def check_price(series: Series, price: int) -> Reason | None:
    if price <= 0 or price > MAX_PRICE:
        message = f"{format_price(price)} is not above 0 and at most {format_price(MAX_PRICE)}"
        return Reason(Code.INVALID_PRICE, message)
    increment = increment_at(series.option_class.increments, price)
    if price % increment:
        message = f"{format_price(price)} is not a multiple of {format_price(increment)}"
        return Reason(Code.INVALID_INCREMENT, message)
    return None


def check_quantity(quantity: int) -> Reason | None:
    if quantity <= 0 or quantity > MAX_QUANTITY:
        message = f"{quantity} is not a number of contracts from 1 to {MAX_QUANTITY}"
        return Reason(Code.INVALID_QUANTITY, message)
    return None


def check_side(series: Series, price: int, size: int) -> Reason | None:
    """For one side of a quote, where size 0 means that the side is absent."""
    if not size:
        return None
    return check_quantity(size) or check_price(series, price)


def check_bid(series: Series, price: int, size: int) -> Reason | None:
    """As `check_side`, for a quote's bid, which a price of 0 removes."""
    return check_quantity(size) if size and not price else check_side(series, price, size)


def check_not_closed(book: Book) -> Reason | None:
    if book.status is not SeriesStatus.CLOSED:
        return None
    if book.expired:
        return Reason(Code.SERIES_EXPIRED, f"{book.series.symbol} has expired")
    return Reason(Code.SERIES_CLOSED, f"{book.series.symbol} is closed")


def check_not_past(now_us: int, expiry_us: int) -> Reason | None:
    if not expiry_us or expiry_us > now_us:
        return None
    message = f"{format_time(expiry_us)} is not after the market's time, {format_time(now_us)}"
    return Reason(Code.INVALID_EXPIRY, message)


def check_unused(account: Account, cl_ord_id: bytes) -> Reason | None:
    if account.has_used(cl_ord_id):
        return Reason(Code.DUPLICATE_CLORDID, f"ClOrdID {readable(cl_ord_id)} has been used")
    return None


def check_room(account: Account) -> Reason | None:
    if len(account.live) < MAX_OPEN_ORDERS:
        return None
    return Reason(Code.LIMIT_EXCEEDED, f"the limit is {MAX_OPEN_ORDERS} open orders")


def check_same(
    order: Order, series: Series | None, root: str, call: bool | None, buy: bool | None
) -> Reason | None:
    """For what a request says of its order. What it leaves out is None or empty.

    A strategy's id may stand in the place of the `root`.
    """
    own = order.book.series
    is_same_series = (series is None or (series is own and order.complex is None)) and (
        not root or root in (own.option_class.root, order.strategy_id())
    )
    if call is not None and order.complex is None and call != own.call:
        is_same_series = False
    if is_same_series and (buy is None or buy == order.buy):
        return None
    side = "buy" if order.buy else "sell"
    what = own.symbol if order.complex is None else f"the strategy {order.complex.strategy_id}"
    message = f"the order is to {side} {what}, and the request names another side or series"
    return Reason(Code.ORDER_MISMATCH, message, term=Term.SIDE if is_same_series else Term.SERIES)


def check_may_quote(account: Account, root: str) -> Reason | None:
    if account.may_quote(root):
        return None
    return Reason(Code.NOT_AUTHORIZED, f"{account.comp_id} is not a market maker in {root}")
