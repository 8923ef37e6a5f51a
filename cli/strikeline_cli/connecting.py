"""How the subcommands that talk to a running venue reach it."""

from __future__ import annotations

import os
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from strikeline_cli.output import fail

if TYPE_CHECKING:
    import ssl

    from strikeline import AsyncTrader, AsyncVenue

Result = TypeVar("Result")
DEFAULT_URL = "http://127.0.0.1:9880"
Url = Annotated[
    str,
    typer.Option(
        "--url", envvar="STRIKELINE_URL", help="The venue's HTTP port. Its token: STRIKELINE_TOKEN."
    ),
]
Ca = Annotated[
    Path | None, typer.Option("--ca", envvar="STRIKELINE_CA", help="The CA of a venue with TLS.")
]
CompId = Annotated[str, typer.Option("--as", help="The CompID. Its password: STRIKELINE_PASSWORD.")]
FixPort = Annotated[
    int | None, typer.Option(min=1, max=65535, help="The FIX port, if it is mapped elsewhere.")
]


def venue_token() -> str | None:
    """As given, or else as a venue on this machine made it up and left it in a file."""
    given, path = os.environ.get("STRIKELINE_TOKEN"), os.environ.get("STRIKELINE_TOKEN_FILE")
    try:
        return given or (Path(path).read_text(encoding="ascii").strip() if path else None)
    except (OSError, UnicodeError):
        return None  # the venue says so if it needs one


def trust(ca: Path | None) -> ssl.SSLContext | None:
    import ssl

    try:
        return None if ca is None else ssl.create_default_context(cafile=ca)
    except OSError as error:
        why = "expected a PEM certificate" if isinstance(error, ssl.SSLError) else error.strerror
        fail(f"--ca {ca}: {why}")


def with_venue(
    work: Callable[[AsyncVenue], Awaitable[Result]],
    url: str,
    ca: Path | None,
    fix_port: int | None = None,
) -> Result:
    """Whatever goes wrong between here and the venue is one plain line."""
    import asyncio

    from strikeline import AsyncVenue, Refused, StrikelineError

    token, tls = venue_token(), trust(ca)

    async def run() -> Result:
        async with AsyncVenue(url, token=token, tls=tls, fix_port=fix_port) as venue:
            return await work(venue)

    try:
        return asyncio.run(run())
    except (StrikelineError, ValueError) as error:
        if isinstance(error, Refused) and error.code == "TOKEN_REQUIRED":
            fail("TOKEN_REQUIRED: set STRIKELINE_TOKEN to the venue's token")
        fail(error)


async def log_on(venue: AsyncVenue, comp_id: str) -> AsyncTrader:
    """As a visit, which leaves alone the numbers that the user's own engine has for the CompID."""
    # Never a flag, where other users of the machine could read it.
    password = os.environ.get("STRIKELINE_PASSWORD") or None
    return await venue.trader(comp_id, password=password, reconnect=False, visit=True)


async def until_interrupted(work: Awaitable[None], seconds: float | None) -> None:
    """SIGINT, SIGTERM and the end of `seconds` are all a normal end."""
    import asyncio
    import signal

    loop, task = asyncio.get_running_loop(), asyncio.ensure_future(work)
    for number in (signal.SIGINT, signal.SIGTERM):
        loop.add_signal_handler(number, task.cancel)
    if seconds is not None:
        loop.call_later(seconds, task.cancel)
    await asyncio.wait([task])
    if not task.cancelled():
        task.result()
