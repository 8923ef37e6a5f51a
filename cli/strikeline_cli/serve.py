"""`strikeline serve` and `strikeline init`."""

import gc
import os
import re
import shlex
from decimal import Decimal
from enum import StrEnum
from importlib.resources import files
from pathlib import Path
from typing import Annotated, Any

import typer

from strikeline_cli.output import fail, printable


class ClockKind(StrEnum):
    REAL = "real"
    MANUAL = "manual"


class LogLevel(StrEnum):
    DEBUG = "debug"
    INFO = "info"
    WARNING = "warning"
    ERROR = "error"


class LogFormat(StrEnum):
    CONSOLE = "console"
    JSON = "json"


def _flag(name: str, help_text: str, **more: Any) -> Any:
    variable = f"STRIKELINE_{name.upper().replace('-', '_')}"
    return typer.Option(f"--{name}", envvar=variable, help=help_text, case_sensitive=False, **more)


def _port(name: str, what: str) -> Any:
    return _flag(f"{name}-port", f"The port for {what}; 0 picks a free one.", min=0, max=65535)


def serve(
    config: Annotated[Path | None, _flag("config", "A settings file; with none, the demo.")] = None,
    host: Annotated[str, _flag("host", "The address to listen on.")] = "127.0.0.1",
    fix_port: Annotated[int, _port("fix", "orders and quotes")] = 9878,
    feed_port: Annotated[int, _port("feed", "FIX market data")] = 9879,
    http_port: Annotated[int, _port("http", "the API and the console")] = 9880,
    data: Annotated[Path | None, _flag("data", "A folder to keep everything in.")] = None,
    clock: Annotated[
        ClockKind, _flag("clock", "Manual time moves only when told to.")
    ] = ClockKind.REAL,
    clock_start: Annotated[str | None, _flag("clock-start", "Where market time starts.")] = None,
    seed: Annotated[int | None, _flag("seed", "The simulation's seed.")] = None,
    no_sim: Annotated[bool, _flag("no-sim", "Turn the simulated participants off.")] = False,
    classes: Annotated[str, _flag("classes", "Serve only these roots: XYZ,ABC.")] = "",
    allow_host: Annotated[str, _flag("allow-host", "DNS names for HTTP, between commas.")] = "",
    log_level: Annotated[LogLevel, _flag("log-level", "The least to log.")] = LogLevel.INFO,
    log_format: Annotated[LogFormat, _flag("log-format", "How to log.")] = LogFormat.CONSOLE,
    nats: Annotated[str | None, _flag("nats", "Publish the feed to this NATS URL.")] = None,
    nats_creds: Annotated[
        Path | None, _flag("nats-creds", "A NATS .creds or NKey seed file.")
    ] = None,
    nats_ca: Annotated[Path | None, _flag("nats-ca", "The CA of the NATS server.")] = None,
    nats_cert: Annotated[Path | None, _flag("nats-cert", "A client certificate for NATS.")] = None,
    nats_key: Annotated[Path | None, _flag("nats-key", "That certificate's key.")] = None,
    tickers: Annotated[
        str, _flag("list", "Also list these, at these prices: AAPL=230,SPY=590.")
    ] = "",
    auto_list: Annotated[
        bool, _flag("auto-list", "List any series that an order or quote names.")
    ] = False,
    nats_replicas: Annotated[
        int, _flag("nats-replicas", "Copies of a new stream.", min=1, max=5)
    ] = 1,
    nats_max_mb: Annotated[
        int, _flag("nats-max-mb", "The size of a new stream.", min=1, max=1 << 30)
    ] = 1024,
    nats_inbox: Annotated[str | None, _flag("nats-inbox", "A private prefix for answers.")] = None,
) -> None:
    """Run the venue until SIGINT or SIGTERM."""
    # Until the venue is ready, the collector would only walk what is being built to last.
    gc.disable()
    from strikeline_config.reader import parse_instant
    from strikeline_server import logs
    from strikeline_server.app.options import Options, ServeError
    from strikeline_server.app.serve import run
    from strikeline_server.nats.address import StreamSettings

    try:
        start = None if clock_start is None else parse_instant(clock_start)
    except ValueError:
        fail(f"--clock-start: expected a time such as 2026-01-05T15:00:00Z, got {clock_start!r}")
    options = Options(
        config=config,
        host=host,
        ports={"fix": fix_port, "feed": feed_port, "http": http_port},
        data=data,
        manual_clock=clock is ClockKind.MANUAL,
        clock_start=start,
        seed=seed,
        simulate=not no_sim,
        classes=_names(classes.upper()),
        tickers=_tickers(tickers),
        auto_list=auto_list,
        # Never a flag, where other users of the machine could read it.
        token=os.environ.get("STRIKELINE_TOKEN"),
        token_file=os.environ.get("STRIKELINE_TOKEN_FILE"),
        allowed_hosts=_names(allow_host),
        json_logs=log_format is LogFormat.JSON,
        nats=nats,
        nats_credentials=nats_creds,
        nats_ca=nats_ca,
        nats_certificate=nats_cert,
        nats_key=nats_key,
        nats_inbox=nats_inbox,
        nats_streams=StreamSettings(nats_replicas, nats_max_mb),
    )
    logs.configure(log_level.value, options.json_logs)
    try:
        run(options)
    except ServeError as error:
        fail(error)


def init(
    path: Annotated[Path, typer.Argument(help="The file to write.")] = Path("strikeline.toml"),
    force: Annotated[bool, typer.Option("--force", help="Overwrite the file.")] = False,
) -> None:
    """Write a commented settings file."""
    template = files("strikeline_config").joinpath("template.toml").read_text()
    try:
        with path.open("w" if force else "x") as file:
            file.write(template)
    except FileExistsError:
        fail(f"{path} exists; name another file, or pass --force")
    except OSError as error:
        fail(f"{path}: {error.strerror}")
    command = f"strikeline serve --config {shlex.quote(str(path))}"
    print(printable(f"Wrote {path}. Run it with: {command}"))


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _tickers(text: str) -> dict[str, Decimal]:
    from strikeline_engine.reference.spellings import read_root

    found: dict[str, Decimal] = {}
    for each in _names(text):
        name, _, price = (part.strip() for part in each.partition("="))
        root = read_root(name)
        if (
            not root
            or not re.fullmatch(r"[0-9]{1,5}(\.[0-9]{1,4})?", price)
            or not 1 <= Decimal(price) <= 50_000
        ):
            wanted = "a ticker and its price from 1 to 50000, such as AAPL=230"
            fail(f"--list: expected {wanted}, got {each!r}")
        found[root] = Decimal(price)
    return found
