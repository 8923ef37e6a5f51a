"""A venue in a process of its own."""

import os
import re
import select
import ssl
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Literal

from strikeline._blocking import Venue
from strikeline._errors import Disconnected
from strikeline._terms import Moment, Price

_READY = re.compile(rb"strikeline ready .*http=(\S+)")
_START_S = 60
_STOP_S = 10


def launch(
    config: str | os.PathLike[str] | None = None,
    *,
    clock: Literal["manual", "real"] = "manual",
    sim: bool = False,
    seed: int | None = None,
    tls: ssl.SSLContext | None = None,
    fix_port: int = 0,
    feed_port: int = 0,
    clock_start: Moment | None = None,
    classes: Mapping[str, Price] | None = None,
    auto_list: bool = False,
    data: str | os.PathLike[str] | None = None,
) -> Venue:
    """Starts a venue on free loopback ports. Closing the handle stops it.

    With no settings file it is the demo venue. `tls` is needed if the file has a [tls] table.
    `classes` are tickers to list as well, each with its price. With `auto_list`, an order or a
    quote lists any series that it names. With `data` it keeps that folder, so that a second launch
    there is a restart; such a venue cannot be reset.
    """
    command = [
        sys.executable,
        "-m",
        "strikeline_cli",
        "serve",
        f"--clock={clock}",
        "--http-port=0",
        f"--fix-port={fix_port}",
        f"--feed-port={feed_port}",
        "--log-level=warning",
        *([] if config is None else [f"--config={os.fspath(config)}"]),
        *([] if sim else ["--no-sim"]),
        *([] if seed is None else [f"--seed={seed}"]),
        *([] if clock_start is None else [f"--clock-start={clock_start}"]),
        f"--list={','.join(f'{root}={price}' for root, price in (classes or {}).items())}",
        *(["--auto-list"] if auto_list else []),
        *([] if data is None else [f"--data={os.fspath(data)}"]),
    ]
    # Variables meant for another venue, STRIKELINE_DATA above all, must not reach this one.
    environment = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("STRIKELINE_") or "PASSWORD" in name
    }
    with ExitStack() as stack:
        log = stack.enter_context(tempfile.TemporaryFile())
        process = stack.enter_context(
            subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=log,
                env=environment,
            )
        )
        stack.callback(_stop, process)
        assert process.stdout is not None
        readable = select.select([process.stdout], [], [], _START_S)[0]
        ready = _READY.match(process.stdout.readline()) if readable else None
        if ready is None:
            log.seek(0)
            logged = (
                log.read()[-2_000:].decode(errors="replace").strip().removeprefix("strikeline: ")
            )
            raise Disconnected(f"the venue did not start: {logged or f'silent for {_START_S} s'}")
        venue = Venue(ready[1].decode(), tls=tls)
        venue._owned = stack.pop_all()
    return venue


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    try:
        process.wait(_STOP_S)
    except subprocess.TimeoutExpired:
        process.kill()
