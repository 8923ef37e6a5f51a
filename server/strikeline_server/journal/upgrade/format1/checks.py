"""Reasons, and the checks that commands share. A check gives a reason, or None if it passes."""

from fractions import Fraction
from typing import Final

from .book import Account, Book, Order

MAX_PRICE: Final = 999_999_900
_MAX_QUANTITY: Final = 1_000_000


class Reason:
    def __init__(self, code: str, message: str) -> None:
        self.code = code
        self.message = message


NO_SERIES: Final = Reason("UNKNOWN_SERIES", "no series was named")


def dollars(price: int) -> str:
    whole, fraction = divmod(abs(price), 10_000)
    return f"{'-' if price < 0 else ''}{whole}." + f"{fraction:04}".rstrip("0").ljust(2, "0")


def percent(percentage: Fraction) -> str:
    whole, hundredths = divmod(int(abs(percentage) * 100), 100)
    return ("-" if percentage < 0 else "") + f"{whole}.{hundredths:02}".rstrip("0").rstrip(".")


def readable(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def away_best(order: Order, price: int) -> str:
    return f"the away best {'offer' if order.buy else 'bid'} {dollars(price)}"


def locking_reason(order: Order, away_price: int) -> Reason:
    against = away_best(order, away_price)
    if not order.price:
        return Reason("CROSSES_AWAY", f"only a customer's order is routed to {against}")
    side = f"{'a bid' if order.buy else 'an offer'} of {dollars(order.price)}"
    if order.price == away_price:
        return Reason("LOCKS_AWAY", f"{side} would lock {against}")
    return Reason("CROSSES_AWAY", f"{side} would cross {against}")


def check_price(book: Book, price: int) -> Reason | None:
    if not 0 < price <= MAX_PRICE:
        message = f"{dollars(price)} is not above 0 and at most {dollars(MAX_PRICE)}"
        return Reason("INVALID_PRICE", message)
    if price % (increment := book.increment_at(price)):
        message = f"{dollars(price)} is not a multiple of {dollars(increment)}"
        return Reason("INVALID_INCREMENT", message)
    return None


def check_quantity(quantity: int) -> Reason | None:
    if 0 < quantity <= _MAX_QUANTITY:
        return None
    message = f"{quantity} is not a number of contracts from 1 to {_MAX_QUANTITY}"
    return Reason("INVALID_QUANTITY", message)


def check_side(book: Book, price: int, size: int) -> Reason | None:
    return (check_quantity(size) or check_price(book, price)) if size else None


def check_not_closed(book: Book) -> Reason | None:
    if book.status != "closed":
        return None
    if book.expired:
        return Reason("SERIES_EXPIRED", f"{book.symbol} has expired")
    return Reason("SERIES_CLOSED", f"{book.symbol} is closed")


def check_unused(account: Account, cl_ord_id: bytes) -> Reason | None:
    if any(cl_ord_id in used for used in (account.live, account.spent, account.spent_earlier)):
        return Reason("DUPLICATE_CLORDID", f"ClOrdID {readable(cl_ord_id)} has been used")
    return None


def check_may_quote(account: Account, root: str) -> Reason | None:
    who = account.participant
    if who.role == "market-maker" and (who.classes is None or root in who.classes):
        return None
    return Reason("NOT_AUTHORIZED", f"{account.comp_id} is not a market maker in {root}")
