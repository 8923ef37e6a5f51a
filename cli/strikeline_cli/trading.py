"""`strikeline order` and `strikeline quote`."""

from enum import StrEnum
from functools import partial
from typing import Annotated

import typer

from strikeline_cli.connecting import DEFAULT_URL, Ca, CompId, FixPort, Url, with_venue


class Side(StrEnum):
    BUY = "buy"
    SELL = "sell"


class TimeInForce(StrEnum):
    DAY = "day"
    GTC = "gtc"
    IOC = "ioc"
    FOK = "fok"
    OPENING = "opening"


class Capacity(StrEnum):
    CUSTOMER = "customer"
    FIRM = "firm"
    BROKER_DEALER = "broker-dealer"


Symbol = Annotated[
    str, typer.Argument(help="A series, or a root such as XYZ for a call near the money.")
]


def order(
    side: Annotated[Side, typer.Argument(case_sensitive=False)],
    quantity: Annotated[int, typer.Argument(help="Contracts.")],
    symbol: Symbol,
    price: Annotated[str | None, typer.Argument(help="The limit; with none, at market.")] = None,
    comp_id: CompId = "CUST1",
    cl_ord_id: Annotated[str | None, typer.Option("--id", help="The ClOrdID.")] = None,
    tif: Annotated[
        TimeInForce, typer.Option(case_sensitive=False, help="Time in force.")
    ] = TimeInForce.DAY,
    capacity: Annotated[
        Capacity | None, typer.Option(case_sensitive=False, help="Default: the participant's.")
    ] = None,
    iso: Annotated[bool, typer.Option("--iso", help="An intermarket sweep order.")] = False,
    do_not_route: Annotated[bool, typer.Option("--do-not-route", help="Never route it.")] = False,
    wait: Annotated[bool, typer.Option("--wait", help="Stay until the order ends.")] = False,
    url: Url = DEFAULT_URL,
    fix_port: FixPort = None,
    ca: Ca = None,
) -> None:
    """Send an order over FIX, and show what becomes of it."""
    from strikeline_cli.desk import Ticket, work_order

    options = {
        "cl_ord_id": cl_ord_id, "time_in_force": tif.value, "iso": iso,
        "capacity": capacity and capacity.value, "do_not_route": do_not_route,
    }  # fmt: skip
    ticket = Ticket(comp_id, symbol, side.value, quantity, price, options)
    with_venue(partial(work_order, ticket=ticket, wait=wait), url, ca, fix_port)


def quote(
    symbol: Symbol,
    bid: Annotated[str | None, typer.Argument(help="0 for no bid.")] = None,
    ask: Annotated[str | None, typer.Argument(help="0 for no offer.")] = None,
    size: Annotated[int, typer.Option(min=1, help="Contracts on each side.")] = 10,
    comp_id: CompId = "MM1",
    seconds: Annotated[float | None, typer.Option(min=0, help="Stop after this long.")] = None,
    url: Url = DEFAULT_URL,
    fix_port: FixPort = None,
    ca: Ca = None,
) -> None:
    """Quote a series, and show its fills until Ctrl-C. With no prices, join the NBBO."""
    from strikeline_cli.desk import work_quote

    if bid is not None and ask is None:
        raise typer.BadParameter("give both a bid and an ask, with 0 for a side to leave out")
    work = partial(
        work_quote, comp_id=comp_id, symbol=symbol, bid=bid, ask=ask, size=size, seconds=seconds
    )
    with_venue(work, url, ca, fix_port)
