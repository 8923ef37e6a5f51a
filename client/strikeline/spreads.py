"""The legs of the usual spreads, to give to an order in the place of its series.

    trader.buy(spreads.vertical("XYZ", "2030-01-18", buy=50, sell=55), 10, "2.10")

But for a vertical, whose strikes you choose, each is the form that costs money. So its price is
positive, and selling it is what receives that price.
"""

from datetime import date
from decimal import Decimal
from typing import Literal

from strikeline._fields import date_for
from strikeline._terms import Leg, Price, decimal_text

__all__ = ["butterfly", "calendar", "iron_condor", "straddle", "strangle", "vertical"]

_Day = date | str
_Type = Literal["call", "put"]


def vertical(
    root: str, expiration: _Day, buy: Price, sell: Price, type: _Type = "call"
) -> list[Leg]:
    """Buys one strike and sells another. If the sold one is dearer, its price is negative."""
    return [
        Leg(_series(root, expiration, type, buy), "buy"),
        Leg(_series(root, expiration, type, sell), "sell"),
    ]


def straddle(root: str, expiration: _Day, strike: Price) -> list[Leg]:
    """Buys the put and the call of one strike."""
    return strangle(root, expiration, strike, strike)


def strangle(root: str, expiration: _Day, put: Price, call: Price) -> list[Leg]:
    """Buys a put and a call."""
    return [
        Leg(_series(root, expiration, "put", put), "buy"),
        Leg(_series(root, expiration, "call", call), "buy"),
    ]


def calendar(root: str, near: _Day, far: _Day, strike: Price, type: _Type = "call") -> list[Leg]:
    """Sells the near expiration and buys the far one."""
    return [
        Leg(_series(root, near, type, strike), "sell"),
        Leg(_series(root, far, type, strike), "buy"),
    ]


def butterfly(
    root: str, expiration: _Day, strikes: tuple[Price, Price, Price], type: _Type = "call"
) -> list[Leg]:
    """Buys the outer two strikes, and sells the middle one twice."""
    low, middle, high = (_series(root, expiration, type, each) for each in _rising(strikes, 3))
    return [Leg(low, "buy"), Leg(middle, "sell", 2), Leg(high, "buy")]


def iron_condor(
    root: str, expiration: _Day, strikes: tuple[Price, Price, Price, Price]
) -> list[Leg]:
    """Buys the inner put and call, and sells the outer ones. Sell it to receive the premium."""
    outer_put, put, call, outer_call = _rising(strikes, 4)
    puts = vertical(root, expiration, put, outer_put, "put")
    return puts + vertical(root, expiration, call, outer_call, "call")


def _rising(strikes: tuple[Price, ...], count: int) -> list[Decimal]:
    if len(strikes) != count:
        raise ValueError(f"expected {count} strikes, got {len(strikes)}")
    return sorted(map(_number, strikes))


def _number(strike: Price) -> Decimal:
    return Decimal(decimal_text(strike) or "")


def _series(root: str, expiration: _Day, type: _Type, strike: Price) -> str:
    thousandths = _number(strike) * 1000
    if type not in ("call", "put"):
        raise ValueError(f"type must be call or put, not {type!r}")
    if thousandths % 1 or not 0 < thousandths < 10**8:
        raise ValueError(f"{strike} is not a strike")
    day = date_for("expiration", expiration) or ""
    return f"{root}{day[2:]}{type[0].upper()}{int(thousandths):08d}"
