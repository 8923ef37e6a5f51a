"""`strikeline explain`."""

from typing import Annotated

import typer

from strikeline_cli.connecting import DEFAULT_URL, Ca, Url, with_venue
from strikeline_cli.output import instructions_of, limit_of, say


def explain(
    comp_id: Annotated[str, typer.Argument(help="Who sent the order.")],
    cl_ord_id: Annotated[str, typer.Argument(metavar="CLORDID", help="Or a QuoteID.")],
    as_json: Annotated[bool, typer.Option("--json", help="As one JSON object.")] = False,
    url: Url = DEFAULT_URL,
    ca: Ca = None,
) -> None:
    """Show an order's life in plain steps, with the rule behind each."""
    import json

    import msgspec

    found = with_venue(lambda venue: venue.explain(comp_id, cl_ord_id), url, ca)
    if as_json:
        print(json.dumps(msgspec.to_builtins(found), indent=2))
        return
    if order := found.order:
        average = f" at an average of {order.average_price}" if order.filled else ""
        status = "waiting" if order.awaits_election else order.status
        say(
            f"{order.participant} {order.cl_ord_id}: {order.side} {order.quantity} {order.series} "
            f"at {limit_of(order)}{instructions_of(order)}; {status}; "
            f"{order.filled} traded{average}"
        )
    if not found.complete:
        say("Its early steps are no longer in memory; `strikeline replay` reads a data folder.")
    for step in found.steps:
        say(f"{step.time:%H:%M:%S}.{step.time.microsecond // 1000:03d}  {step.text} [{step.rule}]")
