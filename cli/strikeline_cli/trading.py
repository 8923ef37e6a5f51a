"""`strikeline order`, `cancel` and `quote`."""

import re
from functools import partial
from typing import Annotated, Literal, cast, get_args

import typer

from strikeline_cli.connecting import DEFAULT_URL, Ca, CompId, FixPort, Url, with_venue
from strikeline_cli.output import instrument_of, limit_of, say
from strikeline_cli.usage import BadUsage, Command

# Not the client's own, so that loading the command does not load the client.
Side = Literal["buy", "sell"]
TimeInForce = Literal["day", "gtc", "ioc", "fok", "opening", "gtd"]
PositionEffect = Literal["open", "close", "rolled", "fifo"]
Capacity = Literal["customer", "firm", "broker-dealer"]
Symbol = Annotated[
    str, typer.Argument(help="A series, or a root such as XYZ for a call near the money.")
]
Instrument = Annotated[
    str,
    typer.Argument(
        help="A series; a root such as XYZ, for a call near the money; "
        "or a spread's legs, such as 'buy XYZ300118C50, sell XYZ300118C55'."
    ),
]


def _one_of(choices: object) -> str:
    """In the help's wide column; in the narrow one, a name would be cut in two."""
    return f"One of {', '.join(get_args(choices))}."


def order(
    context: typer.Context,
    side: Annotated[Side, typer.Argument(case_sensitive=False, help="Buy or sell.")],
    quantity: Annotated[int, typer.Argument(help="Contracts, or units of a spread.")],
    symbol: Instrument,
    price: Annotated[
        str | None,
        typer.Argument(help="The limit; with none, at market. Negative for a spread's credit."),
    ] = None,
    comp_id: CompId = "CUST1",
    cl_ord_id: Annotated[str | None, typer.Option("--id", help="The ClOrdID.")] = None,
    time_in_force: Annotated[
        TimeInForce,
        typer.Option("--tif", case_sensitive=False, metavar="TIF", help=_one_of(TimeInForce)),
    ] = "day",
    capacity: Annotated[
        Capacity | None,
        typer.Option(case_sensitive=False, metavar="NAME", help=_one_of(Capacity)),
    ] = None,
    iso: Annotated[bool, typer.Option("--iso", help="An intermarket sweep order.")] = False,
    do_not_route: Annotated[bool, typer.Option("--do-not-route", help="Never route it.")] = False,
    wait: Annotated[bool, typer.Option("--wait", help="Stay until the order ends.")] = False,
    url: Url = DEFAULT_URL,
    fix_port: FixPort = None,
    ca: Ca = None,
    stop_price: Annotated[
        str | None, typer.Option(metavar="PRICE", help="Wait for this stop price.")
    ] = None,
    min_quantity: Annotated[
        int | None, typer.Option(help="With --tif ioc, trade at least this many or none.")
    ] = None,
    all_or_none: Annotated[
        bool, typer.Option("--all-or-none", help="With --tif ioc, trade it all or none.")
    ] = False,
    display_quantity: Annotated[
        int | None, typer.Option(help="Show only this many at a time.")
    ] = None,
    post_only: Annotated[
        bool, typer.Option("--post-only", help="Cancel it if it would trade on arrival.")
    ] = False,
    expire_time: Annotated[
        str | None, typer.Option(metavar="TIME", help="With a zone, as 2030-01-18T20:30:00Z.")
    ] = None,
    expire_date: Annotated[
        str | None, typer.Option(metavar="DATE", help="Its last day, as 2030-01-18.")
    ] = None,
    account: Annotated[str | None, typer.Option(help="A label for its reports.")] = None,
    position_effect: Annotated[
        PositionEffect | None,
        typer.Option(case_sensitive=False, metavar="NAME", help=_one_of(PositionEffect)),
    ] = None,
) -> None:
    """Send an order over FIX, and show what becomes of it."""
    from strikeline import OrderOptions
    from strikeline_cli.desk import OrderTicket, work_order

    if re.fullmatch(r"-?[0-9]*\.[0-9]+", symbol):
        problem = f"{symbol} is a price, where SYMBOL should be"
        raise cast(Command, context.command).misplaced(context, problem)
    # A parameter with the name of one of the client's order options is passed on as that option.
    options = {
        name: context.params[name]
        for name in context.params.keys() & OrderOptions.__optional_keys__
    }
    ticket = OrderTicket(
        comp_id=comp_id, symbol=symbol, side=side, quantity=quantity, price=price, options=options
    )
    with_venue(partial(work_order, ticket=ticket, wait=wait), url, ca, fix_port)


def cancel(
    cl_ord_id: Annotated[
        str | None, typer.Argument(metavar="CLORDID", help="As `strikeline orders` shows it.")
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="Every open order instead.")] = False,
    comp_id: Annotated[str, typer.Option("--as", help="Whose order it is.")] = "CUST1",
    url: Url = DEFAULT_URL,
    ca: Ca = None,
) -> None:
    """Cancel an order by its ClOrdID, or all of a participant's orders."""
    if everything == (cl_ord_id is not None):
        raise BadUsage("give either a ClOrdID or --all; `strikeline orders` lists them")
    if cl_ord_id is None:
        count = with_venue(lambda venue: venue.cancel_orders(comp_id), url, ca)
        say(f"cancelled  {count} order{'s' * (count != 1)} of {comp_id}")
        return
    from strikeline_cli.desk import cancel_order

    ended = with_venue(partial(cancel_order, comp_id=comp_id, cl_ord_id=cl_ord_id), url, ca)
    terms = f"{ended.side} {ended.quantity - ended.filled} {instrument_of(ended)}"
    say(f"cancelled  {terms} at {limit_of(ended)}; {ended.filled} traded")


def _risk(name: str, at: str) -> object:
    return typer.Option(f"--risk-{name}", help=f"Trip the risk monitor at {at}.")


def quote(
    symbol: Symbol,
    bid: Annotated[str | None, typer.Argument(help="0 for no bid.")] = None,
    ask: Annotated[str | None, typer.Argument(help="0 for no offer.")] = None,
    size: Annotated[int, typer.Option(min=1, help="Contracts on each side.")] = 10,
    comp_id: CompId = "MM1",
    seconds: Annotated[float | None, typer.Option(min=0, help="Stop after this long.")] = None,
    percentage: Annotated[str | None, _risk("percentage", "this issue percentage")] = None,
    volume: Annotated[int | None, _risk("volume", "this many contracts; 0 is off")] = None,
    delta: Annotated[int | None, _risk("delta", "this delta in contracts; 0 is off")] = None,
    vega: Annotated[int | None, _risk("vega", "this vega in contracts; 0 is off")] = None,
    reenter: Annotated[
        bool, typer.Option("--reenter", help="Ask to re-enter after a trip.")
    ] = False,
    url: Url = DEFAULT_URL,
    fix_port: FixPort = None,
    ca: Ca = None,
) -> None:
    """Quote a series, and show its fills until Ctrl-C. With no prices, join the NBBO."""
    from strikeline_cli.desk import work_quote

    if bid is not None and ask is None:
        raise BadUsage("give both a bid and an ask, with 0 for a side to leave out")
    limits = {"percentage": percentage, "volume": volume, "delta": delta, "vega": vega}
    work = partial(
        work_quote,
        comp_id=comp_id,
        symbol=symbol,
        bid=bid,
        ask=ask,
        size=size,
        seconds=seconds,
        limits={name: most for name, most in limits.items() if most is not None},
        reenter=reenter,
    )
    with_venue(work, url, ca, fix_port)
