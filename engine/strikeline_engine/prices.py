"""Prices are integers in ten-thousandths of a dollar, and 0 stands for "no price"."""

import re
from enum import StrEnum
from typing import Final

DOLLAR: Final = 10_000
CENT: Final = 100
MAX_PRICE: Final = 999_999_900
MAX_QUANTITY: Final = 1_000_000

_BREAKPOINT: Final = 30_000
_USUAL_PRICES: Final[dict[int, str]] = {}  # as text, filled as they are met
_DECIMAL: Final = re.compile(r"(-?)([0-9]{0,18})(?:\.([0-9]{0,18}))?")

# A table of (from this bid, amount) rows in rising order, the first from 0.
Steps = tuple[tuple[int, int], ...]


class Increments(StrEnum):
    STANDARD = "standard"
    PENNY = "penny"
    PENNY_ALL = "penny-all"


def increment_at(increments: Increments, price: int) -> int:
    if increments is Increments.STANDARD:
        return 5 * CENT if price < _BREAKPOINT else 10 * CENT
    if increments is Increments.PENNY and price >= _BREAKPOINT:
        return 5 * CENT
    return CENT


def round_down(increments: Increments, price: int) -> int:
    return price - price % increment_at(increments, price)


def round_up(increments: Increments, price: int) -> int:
    return price + -price % increment_at(increments, price)


def step_for(steps: Steps, bid: int) -> int:
    amount = 0
    for floor, value in steps:
        if bid >= floor:
            amount = value
    return amount


def parse_price(text: str) -> int:
    """Raises ValueError unless `text` is a plain decimal that four places hold exactly."""
    match = _DECIMAL.fullmatch(text)
    if match is None or not (match[2] or match[3]):
        raise ValueError(f"{text!r} is not a decimal number")
    fraction = (match[3] or "").rstrip("0")
    if len(fraction) > 4:
        raise ValueError(f"{text} has more than four decimal places")
    price = int(match[2] or "0") * DOLLAR + int(fraction.ljust(4, "0"))
    return -price if match[1] else price


def format_price(price: int) -> str:
    """Two decimals, or more when the price has them."""
    text = _USUAL_PRICES.get(price)
    if text is None:
        text = _decimal(price, 4)
        if 0 <= price < 100 * DOLLAR and not price % CENT:
            _USUAL_PRICES[price] = text
    return text


def format_average(notional: int, quantity: int) -> str:
    """The average price, rounded half up to six decimals."""
    if not quantity:
        return "0"
    return _decimal((notional * 200 + quantity) // (2 * quantity), 6)


def _decimal(units: int, places: int) -> str:
    digits = str(abs(units)).rjust(places + 1, "0")
    fraction = digits[-places:].rstrip("0").ljust(2, "0")
    return f"{'-' if units < 0 else ''}{digits[:-places]}.{fraction}"
