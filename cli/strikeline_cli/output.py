"""What every subcommand prints the same way."""

import sys
from decimal import Decimal
from typing import TYPE_CHECKING, NoReturn

import typer

if TYPE_CHECKING:
    from strikeline import Report, models


def printable(text: str) -> str:
    """A participant's text cannot start a new line or move the cursor."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def fail(message: object, code: int = 1) -> NoReturn:
    print(f"strikeline: {printable(str(message))}", file=sys.stderr)
    raise typer.Exit(code)


def say(line: str) -> None:
    """At once, so that a pipe sees a live market as a terminal does."""
    print(printable(line), flush=True)


def two_sided(bid: object, bid_size: object, ask: object, ask_size: object) -> str:
    return " x ".join(
        f"{price} ({size})" if price and size else "-"
        for price, size in ((bid, bid_size), (ask, ask_size))
    )


def instrument_of(order: "Report | models.Order") -> str:
    """A spread's legs as `strikeline order` takes them, since its id tells a person nothing."""
    legs = [
        f"{leg.side} {f'{leg.ratio} ' * (leg.ratio != 1)}{leg.series}" for leg in order.legs or []
    ]
    return f"'{', '.join(legs)}'" if legs else order.series


def limit_of(order: "Report | models.Order") -> str:
    if order.price is None:
        return "market"
    return f"{order.price}{cash_of(order, order.price, 'paying at most', 'receiving at least')}"


def cash_of(order: "Report | models.Order", price: Decimal | None, pays: str, receives: str) -> str:
    """To follow a spread's net price, whose sign is easy to get wrong."""
    if not order.legs or price is None:
        return ""
    paid = price if order.side == "buy" else -price
    return f", {pays if paid >= 0 else receives} {abs(paid)} a unit"


def instructions_of(order: "Report | models.Order") -> str:
    """To follow its price: each instruction that it has, after a comma."""
    found = [
        order.stop_price and f"stop {order.stop_price}",
        order.min_quantity and f"minimum {order.min_quantity}",
        order.all_or_none and "all-or-none",
        order.display_quantity and f"showing {order.display_quantity}",
        order.post_only and "post-only",
        order.expire_time and f"good until {order.expire_time:%Y-%m-%d %H:%M:%S} UTC",
        order.expire_date and f"good until the end of {order.expire_date}",
    ]
    return "".join(f", {each}" for each in found if each)
