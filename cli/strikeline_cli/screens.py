"""`strikeline chain`, `book`, `orders` and `positions`: the market and one's place in it."""

from __future__ import annotations

from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from strikeline_cli.connecting import DEFAULT_URL, Ca, Url, with_venue
from strikeline_cli.output import instrument_of
from strikeline_cli.tables import Format, Row, write_rows
from strikeline_cli.trading import Instrument
from strikeline_cli.usage import BadUsage

if TYPE_CHECKING:
    from strikeline import AsyncVenue, models

Form = Annotated[Format, typer.Option("--format", case_sensitive=False, help="How to print.")]
Participant = Annotated[
    str | None, typer.Option(help="Only this CompID. Default: all but the simulated ones.")
]
OnlySymbol = Annotated[
    str | None, typer.Option("--symbol", help="Only this series, or this class.")
]

_SIMULATED = "SIM-"
_MAX_ORDERS = 50_000  # the API's limit
_CHAIN = "series status bid_size bid ask ask_size last volume implied_volatility delta"
_ORDERS = "time participant cl_ord_id series side quantity price filled average_price status"
_POSITIONS = "participant series quantity average_price mark realised unrealised"


def chain(
    root: Annotated[str, typer.Argument(help="The class, such as XYZ.")],
    expiration: Annotated[
        str | None, typer.Argument(help="As 2030-01-18. Default: the first that has not expired.")
    ] = None,
    form: Form = Format.TABLE,
    url: Url = DEFAULT_URL,
    ca: Ca = None,
) -> None:
    """Show one expiration's calls and puts, with the NBBO, implied volatility and delta."""
    try:
        day = None if expiration is None else date.fromisoformat(expiration)
    except ValueError:
        raise BadUsage(
            f"EXPIRATION must be a date like 2030-01-18, not {expiration!r:.40}"
        ) from None

    if form is not Format.TABLE:
        found = with_venue(lambda venue: venue.chain(root.upper(), day), url, ca)
        _write(form, _CHAIN, [_plain(each) | _plain(each.nbbo) for each in found])
        return
    from strikeline_cli.boards import show_chain

    with_venue(partial(show_chain, root=root.upper(), expiration=day), url, ca)


def book(symbol: Instrument, url: Url = DEFAULT_URL, ca: Ca = None) -> None:
    """Show the price levels of a series or a spread, and the market around them."""
    from strikeline_cli.boards import show_book

    with_venue(partial(show_book, symbol=symbol), url, ca)


def orders(
    open_only: Annotated[bool, typer.Option("--open", help="Only those still open.")] = False,
    participant: Participant = None,
    symbol: OnlySymbol = None,
    limit: Annotated[int, typer.Option(min=1, max=_MAX_ORDERS, help="The latest this many.")] = 50,
    form: Form = Format.TABLE,
    url: Url = DEFAULT_URL,
    ca: Ca = None,
) -> None:
    """List open and recent orders, oldest first."""
    found = with_venue(
        lambda venue: venue.orders(
            open_only=open_only,
            simulated=participant is not None,
            participant=participant,
            symbol=symbol and symbol.upper(),
            limit=limit,
        ),
        url,
        ca,
    )
    _write(form, _ORDERS, [_order_row(each) for each in reversed(found)])


def positions(
    participant: Participant = None,
    symbol: OnlySymbol = None,
    form: Form = Format.TABLE,
    url: Url = DEFAULT_URL,
    ca: Ca = None,
) -> None:
    """List positions, with their realised and unrealised profit in dollars."""

    async def read(venue: AsyncVenue) -> list[models.Position]:
        hides = participant is None and (await venue.info()).simulation
        found = await venue.positions(participant, symbol and symbol.upper())
        return [each for each in found if not (hides and each.participant.startswith(_SIMULATED))]

    _write(form, _POSITIONS, [_plain(each) for each in with_venue(read, url, ca)])


def _order_row(order: models.Order) -> Row:
    status = "waiting" if order.awaits_election else order.status
    return _plain(order) | {"series": instrument_of(order).strip("'"), "status": status}


def _plain(record: object) -> Row:
    import msgspec

    row: Row = msgspec.to_builtins(record)
    if time := getattr(record, "time", None):
        row["time"] = time.isoformat(timespec="milliseconds").replace("+00:00", "Z")
    return row


def _write(form: Format, columns: str, rows: list[Row]) -> None:
    names = columns.split()
    write_rows(form, names, [{name: row[name] for name in names} for row in rows])
