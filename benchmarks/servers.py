"""The servers under test, each in a process of its own on loopback."""

import gzip
import http.client
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import IO, Any

from strikeline_cli.load_generator.peer import LoadError, Peer
from strikeline_cli.load_generator.templates import fields
from strikeline_protocol.core.wire import field
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import (
    MDEntryType,
    MsgType,
    SubscriptionRequestType,
)

LOOPBACK = "127.0.0.1"
_DEBIAN_ORDERMATCH = Path("/usr/share/doc/libquickfix-doc/examples/ordermatch/.libs/ordermatch.gz")
_ORDERMATCH_SETTINGS = """[DEFAULT]
ConnectionType=acceptor
SocketAcceptPort={port}
SocketNodelay=Y
FileStorePath={folder}
StartTime=00:00:00
EndTime=00:00:00
UseDataDictionary=N
ScreenLogShowIncoming=N
ScreenLogShowOutgoing=N
ScreenLogShowEvents=N
[SESSION]
BeginString=FIX.4.2
SenderCompID=STRIKELINE
TargetCompID=TRADER
"""
_DROP_COPY = '[[participant]]\ncomp_id = "COPY"\nrole = "drop-copy"'


def check(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"benchmark failed: expected {what}")


def settings(series: int, copied: bool = False) -> str:
    """One class of `series` series, and a maker whose risk monitor is on."""
    return f"""
[venue]
open_access = true
[[class]]
root = "XYZ"
increments = "penny-all"
expirations = [2030-01-18]
strikes = {list(range(1, series // 2 + 1))}
[[participant]]
comp_id = "MAKER"
role = "market-maker"
risk = {{ percentage = 100 }}
{_DROP_COPY if copied else ""}
"""


def symbols(series: int) -> list[bytes]:
    return [b"XYZ300118%c%05d000" % (b"CP"[at % 2], at // 2 + 1) for at in range(series)]


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="strikeline-bench-") as folder:
        yield Path(folder)


@contextmanager
def running(command: list[str], **options: Any) -> Iterator["subprocess.Popen[bytes]"]:
    environment = {k: v for k, v in os.environ.items() if not k.startswith("STRIKELINE_")}
    with subprocess.Popen(command, env=environment, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def _first_line(stream: IO[bytes] | None) -> str:
    return stream.readline().decode() if stream else ""


class Venue(ExitStack):
    """The installed package. With `series` it has the journal on, in `folder` or one of its own."""

    def __init__(
        self, series: int | None, *arguments: str, folder: Path | None = None, copied: bool = False
    ) -> None:
        super().__init__()
        command = [sys.executable, "-m", "strikeline_cli", "serve", "--log-level", "error"]
        command += ["--fix-port", "0", "--feed-port", "0", "--http-port", "0", *arguments]
        if series is not None:
            folder = folder or self.enter_context(scratch())
            (folder / "venue.toml").write_text(settings(series, copied))
            command += ["--config", str(folder / "venue.toml"), "--data", str(folder / "data")]
        started = time.perf_counter()
        self._process = self.enter_context(running(command, stdout=subprocess.PIPE))
        self.pid = self._process.pid
        ports = re.findall(r":(\d+)", _first_line(self._process.stdout))
        self.start_s = time.perf_counter() - started
        check(len(ports) == 3, "the venue to start")
        self._fix, self._feed, self._http = map(int, ports)

    def peer(self, comp_id: str = "TRADER", feed: bool = False) -> Peer:
        peer = Peer((LOOPBACK, self._feed if feed else self._fix), comp_id)
        self.callback(peer.close)
        peer.log_on()
        return peer

    def subscriber(self, comp_id: str, depths: Sequence[int] = (0,)) -> Peer:
        """To the trades of the class, and to each of these depths. 0 is every level."""
        peer = self.peer(comp_id, feed=True)
        for depth in depths:
            _subscribe(peer, depth)
        return peer

    def api(self, method: str, path: str, **body: object) -> Any:
        with closing(http.client.HTTPConnection(LOOPBACK, self._http)) as connection:
            connection.request(method, path, json.dumps(body) if body else None)
            response = connection.getresponse()
            check(response.status == 200, f"{method} {path} to succeed")
            return json.load(response)

    def resident_bytes(self) -> int:
        command = ["ps", "-o", "rss=", "-p", str(self.pid)]
        return 1024 * int(subprocess.check_output(command))


def _subscribe(peer: Peer, depth: int) -> None:
    kinds = (MDEntryType.BID, MDEntryType.OFFER, MDEntryType.TRADE)
    request = fields(
        {
            tags.MD_REQ_ID: f"D{depth}",
            tags.SUBSCRIPTION_REQUEST_TYPE: SubscriptionRequestType.SNAPSHOT_AND_UPDATES,
            tags.MARKET_DEPTH: depth,
            tags.NO_MD_ENTRY_TYPES: len(kinds),
        }
    )
    request += b"".join(field(tags.MD_ENTRY_TYPE, kind) for kind in kinds)
    request += fields({tags.NO_RELATED_SYM: 1, tags.SYMBOL: "XYZ"})
    peer.ask(MsgType.MARKET_DATA_REQUEST, request)


def has_ordermatch() -> bool:
    return "ORDERMATCH" in os.environ or _DEBIAN_ORDERMATCH.exists()


@contextmanager
def ordermatch() -> Iterator[Peer]:
    """QuickFIX's example matcher, with its file store on and its dictionary and logs off."""
    with scratch() as folder:
        program = Path(os.environ.get("ORDERMATCH") or folder / "ordermatch")
        if not program.exists():
            program.write_bytes(gzip.decompress(_DEBIAN_ORDERMATCH.read_bytes()))
            program.chmod(0o700)
        with socket.create_server((LOOPBACK, 0)) as probe:
            port = probe.getsockname()[1]
        (folder / "cfg").write_text(_ORDERMATCH_SETTINGS.format(port=port, folder=folder))
        # It spins unless its standard input stays open.
        command = [str(program), str(folder / "cfg")]
        with running(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL):
            for _ in range(200):
                try:
                    peer = Peer((LOOPBACK, port), "TRADER", begin=b"FIX.4.2")
                    break
                except LoadError:
                    time.sleep(0.02)
            else:
                sys.exit("benchmark failed: ordermatch did not start")
            with closing(peer):
                peer.log_on(heartbeat_s=600)
                yield peer


@contextmanager
def echo() -> Iterator[Peer]:
    command = [sys.executable, str(Path(__file__).with_name("echo.py"))]
    with running(command, stdout=subprocess.PIPE) as process:
        port = int(_first_line(process.stdout))
        with closing(Peer((LOOPBACK, port), "TRADER")) as peer:
            yield peer


@contextmanager
def floor() -> Iterator[Peer]:
    """It needs a C compiler."""
    with scratch() as folder:
        source, program = Path(__file__).with_name("floor.c"), folder / "floor"
        subprocess.run(["cc", "-O2", "-o", program, source], check=True)
        with running([str(program)], stdout=subprocess.PIPE) as process:
            port = int(_first_line(process.stdout))
            with closing(Peer((LOOPBACK, port), "TRADER")) as peer:
                yield peer


def nats_server() -> str | None:
    """Debian puts it in a folder that only root has on its PATH."""
    return shutil.which("nats-server") or shutil.which("/usr/sbin/nats-server")


@contextmanager
def broker() -> Iterator[str]:
    with scratch() as folder:
        command = [str(nats_server()), "-a", LOOPBACK, "-p", "-1", "-js", "-sd", str(folder)]
        with running(command, stderr=subprocess.PIPE) as process:
            while line := _first_line(process.stderr):
                if listening := re.search(r"client connections on (\S+)", line):
                    yield f"nats://{listening[1]}"
                    return
    sys.exit("benchmark failed: nats-server did not start")
