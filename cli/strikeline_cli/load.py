"""`strikeline load`."""

import json
import os
from contextlib import closing
from dataclasses import asdict
from typing import Annotated

import typer

from strikeline_cli.connecting import DEFAULT_URL, Ca, CompId, FixPort, Url, trust, with_venue
from strikeline_cli.output import fail

_MIX = "Weights for trade, rest, cancel, replace, quote and mass-quote."


def load(
    rate: Annotated[
        float, typer.Option(min=0, max=1e7, help="Messages a second; 0 for flat out.")
    ] = 1000,
    seconds: Annotated[float, typer.Option(min=0.001, max=86_400, help="For how long.")] = 10,
    mix: Annotated[str, typer.Option(help=_MIX)] = "trade=6,rest=2,cancel=2",
    symbol: Annotated[str, typer.Option(help="Only this class or series.")] = "",
    comp_id: CompId = "LOAD",
    seed: Annotated[int, typer.Option(help="The same seed gives the same flow.")] = 1,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    url: Url = DEFAULT_URL,
    ca: Ca = None,
    fix_port: FixPort = None,
) -> None:
    """Put a chosen rate and mix of messages on a venue."""
    import ssl

    from strikeline_cli.load_generator.flows import parse_mix
    from strikeline_cli.load_generator.peer import LoadError, LogonRefused, Peer
    from strikeline_cli.load_generator.run import run

    try:
        weights = parse_mix(mix)
        address = with_venue(lambda venue: venue.address(), url, ca, fix_port)
        target = with_venue(lambda venue: venue.info(), url, ca).comp_id
        tls = (trust(ca) or ssl.create_default_context()) if url.startswith("https:") else None
        with closing(Peer(address, comp_id, target, tls=tls)) as peer:
            peer.log_on(os.environ.get("STRIKELINE_PASSWORD", ""))
            outcome = run(peer, symbol=symbol, mix=weights, rate=rate, seconds=seconds, seed=seed)
            peer.log_out()
    except LogonRefused as error:
        refused = with_venue(lambda venue: venue.refused_logons(), url, ca)
        why = [each.reason for each in refused if each.comp_id == comp_id]
        fail(f"{error} (--as): {why[-1] if why else 'its log says why'}")
    except LoadError as error:
        fail(error)
    if as_json:
        print(json.dumps(asdict(outcome)))
        return
    print(
        f"sent      {outcome.sent:,} in {outcome.seconds:.2f} s, "
        f"{outcome.sent / outcome.seconds:,.0f} a second"
    )
    print(f"received  {outcome.received:,}, of which {outcome.fills:,} fills")
    if outcome.latency_us:
        print("latency  ", ", ".join(f"{k} {v:,} µs" for k, v in outcome.latency_us.items()))
    if outcome.refused:
        print(
            "refused  ", ", ".join(f"{count:,} {code}" for code, count in outcome.refused.items())
        )
