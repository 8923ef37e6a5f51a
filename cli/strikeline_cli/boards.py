"""What `strikeline chain` and `strikeline book` draw."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import zip_longest

from msgspec.structs import replace

from strikeline import AsyncVenue, models
from strikeline_cli.desk import choose_series, read_legs
from strikeline_cli.output import say, two_sided
from strikeline_cli.tables import table_lines

_CHAIN = ["volume", "iv", "delta", "bid", "ask", "strike", "bid", "ask", "delta", "iv", "volume"]
_EXPIRATIONS_SHOWN = 12


async def show_chain(venue: AsyncVenue, root: str, expiration: date | None) -> None:
    """Calls to the left of the strikes and puts to the right, as on a trader's screen."""
    rows, stock = await venue.chain(root, expiration), await venue.underlying(root)
    first = rows[0]
    days = "expired" if first.days < 0 else f"in {first.days} day{'s' * (first.days != 1)}"
    statuses = " or ".join(sorted({each.status for each in rows}))
    quote = f"{stock.bid or '-'} x {stock.ask or '-'}"
    say(f"{stock.root} {first.expiration}, {days}, {statuses}; underlying {quote}")
    found = {(each.strike, each.type): each for each in rows}
    table = []
    for strike in sorted({each.strike for each in rows}):
        call_figures, call_quote = _cells(found.get((strike, "call")))
        put_figures, put_quote = _cells(found.get((strike, "put")))
        table.append([*call_figures, *call_quote, strike, *put_quote, *reversed(put_figures)])
    lines = table_lines(_CHAIN, table)
    for line in ["CALLS".ljust(len(lines[0]) - len("PUTS")) + "PUTS", *lines]:
        say(line)
    say(f"A series is named like {rows[len(rows) // 2].series}.")
    today = (await venue.now()).date()
    listed = {each.expiration for each in await venue.series(root) if each.expiration >= today}
    if others := sorted(listed - {first.expiration}):
        more = " ..." * (len(others) > _EXPIRATIONS_SHOWN)
        say(f"Other expirations: {' '.join(map(str, others[:_EXPIRATIONS_SHOWN]))}{more}")


async def show_book(venue: AsyncVenue, symbol: str) -> None:
    if legs := read_legs(symbol):
        # The venue's own form of a strategy may be the opposite of the one that was asked for.
        spread = await venue.strategy(legs)
        first = await choose_series(venue, legs[0].series)
        is_same = any((each.series, each.side) == (first, legs[0].side) for each in spread.legs)
        _show_spread(spread if is_same else _opposite(spread))
        return
    book = await venue.book(await choose_series(venue, symbol))
    say(f"{book.series} is {book.status}; last {book.last or '-'}, volume {book.volume}")
    _show_levels(book.bids, book.asks)
    for name, top in [*book.away.items(), ("NBBO", book.nbbo)]:
        say(f"{name:<10} {two_sided(top.bid, top.bid_size, top.ask, top.ask_size)}")


def _cells(row: models.ChainRow | None) -> tuple[list[object], list[object]]:
    if row is None:
        return [None] * 3, [None] * 2
    volatility = None if row.implied_volatility is None else f"{100 * row.implied_volatility:.1f}"
    delta = None if row.delta is None else f"{row.delta:.2f}"
    return [row.volume, volatility, delta], [row.nbbo.bid, row.nbbo.ask]


def _show_spread(spread: models.StrategyBook) -> None:
    say(f"{spread.strategy_id}: net prices are what a buyer of these legs pays")
    _show_levels(spread.bids, spread.asks)
    top = spread.derived
    # As text, since a net price of 0 is a price.
    say(f"derived    {two_sided(str(top.bid), top.bid_size, str(top.ask), top.ask_size)}")


def _show_levels(bids: Sequence[models.PriceLevel], asks: Sequence[models.PriceLevel]) -> None:
    rows = [
        [bid and bid.size, bid and bid.price, ask and ask.price, ask and ask.size]
        for bid, ask in zip_longest(bids, asks)
    ]
    for line in table_lines(["bid_size", "bid", "ask", "ask_size"], rows) or [
        "Nothing rests here."
    ]:
        say(line)


def _opposite(spread: models.StrategyBook) -> models.StrategyBook:
    def negated(price: Decimal | None) -> Decimal | None:
        return None if price is None else -price

    top = spread.derived
    return replace(
        spread,
        bids=[models.PriceLevel(-each.price, each.size) for each in spread.asks],
        asks=[models.PriceLevel(-each.price, each.size) for each in spread.bids],
        derived=models.Top(negated(top.ask), top.ask_size, negated(top.bid), top.bid_size),
    )
