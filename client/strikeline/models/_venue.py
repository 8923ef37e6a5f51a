"""The venue itself, and its FIX sessions."""

from datetime import datetime
from typing import Literal

from msgspec import Struct

from strikeline._terms import Capacity


class Participant(Struct):
    comp_id: str
    role: str
    capacity: Capacity


class VenueInfo(Struct):
    comp_id: str
    version: str
    build: str
    run_id: str
    clock: Literal["real", "manual"]
    time: datetime
    ports: dict[str, int]
    durable: bool
    open_access: bool
    simulation: bool
    exposure_ms: int
    participants: list[Participant]


class Health(Struct):
    status: str
    nats: dict[str, object] | None = None


class Clock(Struct):
    clock: Literal["real", "manual"]
    time: datetime


class Faults(Struct):
    delay_ms: int
    drop: int
    garble: int
    duplicate: int
    reject: int
    stop_heartbeats: bool
    reject_on: Literal["order", "cancel", "replace"] = "order"
    hold: int = 0
    held: int = 0


class Session(Struct):
    comp_id: str
    port: Literal["fix", "feed"]
    role: str
    state: str
    peer: str | None
    logged_on: datetime | None
    heartbeat_s: int | None
    next_in: int
    next_out: int
    subscriptions: int
    last_close: str | None
    faults: Faults
    dialect: str = "fix44"


class FixMessage(Struct):
    id: int
    time: datetime
    session: str
    port: Literal["fix", "feed"]
    direction: Literal["in", "out"]
    message: str
    fields: list[tuple[str, str]]
    dialect: str = "fix44"


class Action(Struct):
    """A request over HTTP other than a GET. `id` sorts with those of the FIX messages."""

    id: int
    time: datetime
    request: str
    refusal: str | None


class RefusedLogon(Struct):
    time: datetime
    comp_id: str | None
    port: Literal["fix", "feed"]
    peer: str
    reason: str
    message: str | None


class FixField(Struct):
    name: str
    values: dict[str, str]


class Listed(Struct):
    """`series` are those that are new."""

    root: str
    series: list[str]
