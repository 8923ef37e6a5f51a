"""What a complex order has that a single-leg order lacks, all in its sender's own terms.

The legs are in the order, and on the sides, that the sender gave. A net price is what one unit of
them costs, so it is negative for a credit.
"""

from strikeline_engine.prices import format_price
from strikeline_engine.record import Value
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import PositionEffect

NET_PRICE_MEANING = "a buyer pays the net price and a seller receives it, so a credit is negative"


class Leg(Value, frozen=True):
    """`buy` is what a buyer of the whole does. The last three are only reported back."""

    series: Series
    buy: bool
    ratio: int
    by_root: bool = False
    ref_id: bytes = b""
    position_effect: PositionEffect | None = None


class ComplexTerms(Value, frozen=True, kw_only=True):
    """`flipped` means that each leg is on the other side from the strategy's own.

    A `limit` of None is at market. `notionals` are each leg's fills so far, price times contracts.
    """

    strategy_id: str
    legs: tuple[Leg, ...]
    flipped: bool
    limit: int | None
    notionals: tuple[int, ...]


class ComplexFill(Value, frozen=True, kw_only=True):
    """One step of `quantity` units, at one price in every leg.

    `match_ids` are of each leg's first trade. With no `contra`, it traded in the legs' own books.
    """

    quantity: int
    price: int
    leg_prices: tuple[int, ...]
    match_ids: tuple[int, ...]
    contra: str = ""


def units_text(count: int) -> str:
    return "1 unit" if count == 1 else f"{count} units"


def cash_limit(buy: bool, limit: int | None) -> str:
    """In words, since a credit's sign is easy to get wrong."""
    if limit is None:
        return "pays or receives whatever the market asks"
    paid = limit if buy else -limit
    if paid < 0:
        return f"receives at least {format_price(-paid)} a unit"
    return f"pays at most {format_price(paid)} a unit" if paid else "pays nothing, or receives"


def cash_moved(buy: bool, price: int) -> str:
    paid = price if buy else -price
    if not paid:
        return "paid and received nothing"
    return f"{'paid' if paid > 0 else 'received'} {format_price(abs(paid))} a unit"
