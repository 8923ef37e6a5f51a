"""`strikeline load`."""

import json
import os
import ssl
from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from strikeline_server.cli.output import fail

_MIX = "Weights for trade, rest, cancel, replace, quote and mass-quote."


def load(
    rate: Annotated[
        float, typer.Option(min=0, max=1e7, help="Messages a second; 0 for flat out.")
    ] = 1000,
    seconds: Annotated[float, typer.Option(min=0.001, max=86_400, help="For how long.")] = 10,
    mix: Annotated[str, typer.Option(help=_MIX)] = "trade=6,rest=2,cancel=2",
    symbol: Annotated[str, typer.Option(help="Only this class or series.")] = "",
    host: Annotated[str, typer.Option(help="The venue's address.")] = "127.0.0.1",
    fix_port: Annotated[int, typer.Option(min=1, max=65535, envvar="STRIKELINE_FIX_PORT")] = 9878,
    comp_id: Annotated[
        str, typer.Option(help="Who to log on as; this resets its numbers.")
    ] = "LOAD",
    target: Annotated[str, typer.Option(help="The venue's CompID.")] = "STRIKELINE",
    tls_ca: Annotated[Path | None, typer.Option(help="Use TLS, and trust this CA.")] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same flow.")] = 1,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Put a chosen rate and mix of messages on a venue. A password goes in STRIKELINE_PASSWORD."""
    from strikeline_server.load.flows import parse_mix
    from strikeline_server.load.peer import LoadError, Peer
    from strikeline_server.load.run import run

    try:
        tls = ssl.create_default_context(cafile=tls_ca) if tls_ca else None
    except OSError as error:
        fail(f"--tls-ca: cannot load {tls_ca}: {error.strerror}")
    try:
        weights = parse_mix(mix)
        with closing(Peer((host, fix_port), comp_id, target, tls=tls)) as peer:
            peer.log_on(os.environ.get("STRIKELINE_PASSWORD", ""))
            outcome = run(peer, symbol, weights, rate, seconds, seed)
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
