"""What every subcommand prints the same way."""

import sys
from typing import NoReturn

import typer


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
