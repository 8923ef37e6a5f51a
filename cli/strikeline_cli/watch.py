"""`strikeline watch`."""

import json
from collections.abc import AsyncIterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from strikeline_cli.connecting import DEFAULT_URL, Ca, Url, until_interrupted, with_venue
from strikeline_cli.feed_lines import Message, lines
from strikeline_cli.output import fail, say


def _nats_file(name: str, help_text: str) -> Any:
    return typer.Option(f"--nats-{name}", envvar=f"STRIKELINE_NATS_{name.upper()}", help=help_text)


def watch(
    symbols: Annotated[
        list[str] | None, typer.Argument(help="Series and roots; with none, everything.")
    ] = None,
    trades: Annotated[bool, typer.Option("--trades", help="Only trades.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="One JSON message a line.")] = False,
    count: Annotated[int | None, typer.Option(min=1, help="Stop after this many lines.")] = None,
    seconds: Annotated[float | None, typer.Option(min=0, help="Stop after this long.")] = None,
    url: Url = DEFAULT_URL,
    ca: Ca = None,
    nats: Annotated[str | None, typer.Option(help="Read from this NATS URL instead.")] = None,
    nats_creds: Annotated[Path | None, _nats_file("creds", "A .creds or NKey seed file.")] = None,
    nats_ca: Annotated[Path | None, _nats_file("ca", "The CA of the NATS server.")] = None,
    nats_cert: Annotated[Path | None, _nats_file("cert", "A client certificate for NATS.")] = None,
    nats_key: Annotated[Path | None, _nats_file("key", "That certificate's key.")] = None,
    underlyings: Annotated[
        bool, typer.Option("--underlyings", help="The underlyings' quotes too.")
    ] = False,
    strategies: Annotated[
        bool, typer.Option("--strategies", help="The books of spreads too.")
    ] = False,
) -> None:
    """Show the feed as it happens: quotes, trades, exposures and statuses."""
    names = [name.upper() for each in symbols or [] for name in each.split(",") if name]
    screen = _Screen(trades, as_json, count, seconds)
    if nats is None:
        whole = names or ["*"]
        more = [f"{name}:underlying" for name in whole if underlyings]
        more += [f"{name}:strategies" for name in whole if strategies]
        names = whole + more if more else names
        with_venue(lambda venue: screen.show(venue.stream_json(*names)), url, ca)
        return

    import asyncio

    from strikeline_server.nats.address import BusAddress, BusError

    try:
        from strikeline_server.nats.watching import follow

        address = BusAddress(nats, nats_creds, nats_ca, nats_cert, nats_key)
        asyncio.run(screen.show(follow(address, names, underlyings, strategies)))
    except BusError as error:
        fail(error)


@dataclass
class _Screen:
    trades_only: bool
    as_json: bool
    count: int | None
    seconds: float | None

    async def show(self, messages: AsyncIterator[Message]) -> None:
        try:
            await until_interrupted(self._print(messages), self.seconds)
        finally:
            if close := getattr(messages, "aclose", None):
                await close()

    async def _print(self, messages: AsyncIterator[Message]) -> None:
        shown = 0
        last_quotes: dict[str, list[str]] = {}
        async for message in messages:
            kind = message.get("type")
            if self.trades_only and kind not in ("trade", "gap", "underlying", "strategy"):
                continue
            texts = [json.dumps(message)] if self.as_json else lines(message)
            if kind == "snapshot":
                last_quotes.clear()
            elif kind == "quote" and not self.as_json:
                # A change below the top of the book would only repeat the line.
                untimed = texts[0].split()[1:]
                if last_quotes.get(message["series"]) == untimed:
                    continue
                last_quotes[message["series"]] = untimed
            for text in texts:
                say(text)
                shown += 1
                if shown == self.count:
                    return
