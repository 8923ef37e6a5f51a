"""`strikeline chain`, `book`, `orders` and `positions`: the market and one's place in it."""

from __future__ import annotations

from datetime import date
from itertools import zip_longest
from typing import TYPE_CHECKING, Annotated

import typer

from strikeline_cli.connecting import DEFAULT_URL, Ca, Url, with_venue
from strikeline_cli.output import say, two_sided
from strikeline_cli.tables import Format, Row, write_rows
from strikeline_cli.trading import Symbol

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
        raise typer.BadParameter(
            f"the expiration is a date like 2030-01-18, not {expiration!r:.40}"
        ) from None

    async def read(venue: AsyncVenue) -> tuple[list[models.ChainRow], models.UnderlyingQuote]:
        return await venue.chain(root.upper(), day), await venue.underlying(root.upper())

    found, stock = with_venue(read, url, ca)
    if form is not Format.TABLE:
        _write(form, _CHAIN, [_plain(each) | _plain(each.nbbo) for each in found])
        return
    quote = f"{stock.bid or '-'} x {stock.ask or '-'}"
    say(f"{stock.root} {found[0].expiration}, in {found[0].days} days; underlying {quote}")
    by_strike: dict[str, Row] = {}
    for each in found:
        by_strike.setdefault(str(each.strike), {"strike": each.strike}).update(_half_row(each))
    calls = ["call_volume", "call_iv", "call_delta", "call_bid", "call_ask"]
    columns = [*calls, "strike", "put_bid", "put_ask", "put_delta", "put_iv", "put_volume"]
    write_rows(form, columns, [dict.fromkeys(columns) | row for row in by_strike.values()])


def book(symbol: Symbol, url: Url = DEFAULT_URL, ca: Ca = None) -> None:
    """Show a series' price levels here, and each away venue's quote."""
    from strikeline_cli.desk import choose_series

    async def read(venue: AsyncVenue) -> models.ConsolidatedBook:
        return await venue.book(await choose_series(venue, symbol))

    found = with_venue(read, url, ca)
    say(f"{found.series} is {found.status}; last {found.last or '-'}, volume {found.volume}")
    rows = [
        {
            "bid_size": bid and bid.size,
            "bid": bid and bid.price,
            "ask": ask and ask.price,
            "ask_size": ask and ask.size,
        }
        for bid, ask in zip_longest(found.bids, found.asks)
    ]
    if rows:
        write_rows(Format.TABLE, list(rows[0]), rows)
    else:
        say("Nothing rests here.")
    for name, top in [*found.away.items(), ("NBBO", found.nbbo)]:
        say(f"{name:<10} {two_sided(top.bid, top.bid_size, top.ask, top.ask_size)}")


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

    async def read(venue: AsyncVenue) -> list[models.Order]:
        hides = participant is None and (await venue.info()).simulation
        found = await venue.orders(
            open_only=open_only,
            participant=participant,
            symbol=symbol and symbol.upper(),
            limit=_MAX_ORDERS if hides else limit,
        )
        return [each for each in found if not (hides and each.participant.startswith(_SIMULATED))]

    found = with_venue(read, url, ca)[:limit]
    _write(form, _ORDERS, [_plain(each) | _legs(each) for each in reversed(found)])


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


def _half_row(row: models.ChainRow) -> Row:
    volatility, delta = row.implied_volatility, row.delta
    cells = {
        "volume": row.volume,
        "iv": None if volatility is None else f"{100 * volatility:.1f}",
        "delta": None if delta is None else f"{delta:.2f}",
        "bid": row.nbbo.bid,
        "ask": row.nbbo.ask,
    }
    return {f"{row.type}_{name}": value for name, value in cells.items()}


def _legs(order: models.Order) -> Row:
    """In the place of a strategy's id, as `strikeline order` takes them."""
    legs = [f"{leg.side} {leg.ratio} {leg.series}" for leg in order.legs or []]
    return {"series": ", ".join(legs)} if legs else {}


def _plain(record: object) -> Row:
    import msgspec

    row: Row = msgspec.to_builtins(record)
    if time := getattr(record, "time", None):
        row["time"] = time.isoformat(timespec="milliseconds").replace("+00:00", "Z")
    return row


def _write(form: Format, columns: str, rows: list[Row]) -> None:
    names = columns.split()
    write_rows(form, names, [{name: row[name] for name in names} for row in rows])
