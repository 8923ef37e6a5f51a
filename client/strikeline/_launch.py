"""A venue in a process of its own."""

import os
import re
import select
import ssl
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from typing import Literal

from strikeline._blocking import Venue
from strikeline._errors import Disconnected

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
) -> Venue:
    """Starts a venue on free loopback ports. Closing the handle stops it.

    With no settings file it is the demo venue. `tls` is needed if the file has a [tls] table.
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
