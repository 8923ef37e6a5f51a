"""What `strikeline serve` was told."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from pathlib import Path

from strikeline_server.nats.address import StreamSettings


class ServeError(Exception):
    """Why the venue could not start or go on, in one plain line."""


@dataclass
class Options:
    config: Path | None = None
    host: str = "127.0.0.1"
    ports: dict[str, int] = field(default_factory=lambda: {"fix": 0, "feed": 0, "http": 0})
    data: Path | None = None
    manual_clock: bool = False
    clock_start: datetime | None = None
    seed: int | None = None
    simulate: bool = True
    classes: list[str] = field(default_factory=list)
    tickers: dict[str, Decimal] = field(default_factory=dict)
    auto_list: bool = False
    token: str | None = None
    token_file: str | None = None  # where to leave a token that the venue makes up
    allowed_hosts: list[str] = field(default_factory=list)
    json_logs: bool = False
    nats: str | None = None
    nats_credentials: Path | None = None
    nats_ca: Path | None = None
    nats_certificate: Path | None = None
    nats_key: Path | None = None
    nats_inbox: str | None = None
    nats_streams: StreamSettings = field(default_factory=StreamSettings)
