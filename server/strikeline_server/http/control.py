"""Routes about the venue as a whole: what it is, its clock, its records, and reset."""

import gc
from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from strikeline_engine.terms import Capacity, Role
from strikeline_server import about
from strikeline_server.app.server import Exchange
from strikeline_server.http.inputs import Input, Limit
from strikeline_server.http.routing import ApiError, Routes
from strikeline_server.reporting import audit
from strikeline_server.reporting.audit import CrossRow, EarlyEndingRow, Kind, TradeRow, TripRow
from strikeline_server.reporting.views import time_of

routes = Routes()
MAX_ADVANCE_MS = 31 * 86_400_000


class ParticipantView(Struct):
    comp_id: str
    role: Role
    capacity: Capacity


class VenueView(Struct):
    """`ports` are those that the process listens on. `run_id` changes at each reset."""

    comp_id: str
    version: str
    build: str
    run_id: str
    clock: Literal["real", "manual"]
    time: str
    ports: dict[str, int]
    durable: bool
    open_access: bool
    simulation: bool
    exposure_ms: int
    participants: list[ParticipantView]


class ClockView(Struct):
    clock: Literal["real", "manual"]
    time: str


class AdvanceInput(Input):
    ms: Annotated[int, Meta(ge=0, le=MAX_ADVANCE_MS)]


class RecordsQuery(Input):
    """`symbol` is a series or a root. The latest `limit` come back, oldest first."""

    participant: str | None = None
    symbol: str | None = None
    limit: Limit = 1_000


@routes.on("GET", "/api/venue")
def get_venue(exchange: Exchange) -> VenueView:
    """What this venue is, and who may trade on it."""
    settings, clock = exchange.resolved.settings, get_clock(exchange)
    participants = exchange.resolved.rulebook.participants.values()
    return VenueView(
        settings.venue.comp_id, about.release(), about.BUILD, exchange.origin.run_id, clock.clock,
        clock.time, exchange.ports, exchange.data is not None, settings.venue.open_access,
        settings.simulation is not None, settings.venue.exposure_ms,
        [ParticipantView(p.comp_id, p.role, p.capacity) for p in participants],
    )  # fmt: skip


@routes.on("GET", "/api/clock")
def get_clock(exchange: Exchange) -> ClockView:
    """Market time."""
    clock = exchange.venue.clock
    return ClockView("manual" if clock.manual else "real", time_of(clock.now))


@routes.on("POST", "/api/clock/advance")
async def advance_clock(exchange: Exchange, body: AdvanceInput) -> ClockView:
    """Moves the manual clock, firing each deadline on the way at its own time."""
    if not exchange.venue.clock.manual:
        raise ApiError(409, "CLOCK_NOT_MANUAL", "start the venue with --clock manual to move time")
    if not await exchange.scheduler.advance(body.ms):
        raise ApiError(409, "ADVANCE_INTERRUPTED", "the venue was reset or stopped on the way")
    return get_clock(exchange)


@routes.on("POST", "/api/reset")
def reset(exchange: Exchange) -> ClockView:
    """Logs sessions out, and puts books, ids, clock and sequence numbers back as at start."""
    if exchange.data is not None:
        raise ApiError(409, "RESET_REFUSED", "a venue started with --data keeps what it is told")
    exchange.reset()
    # The old market is full of cycles, and the collector is tuned to run almost never.
    gc.collect()
    return get_clock(exchange)


@routes.on("GET", "/api/trades")
def list_trades(exchange: Exchange, query: RecordsQuery) -> list[TradeRow]:
    """Recent trades, routed ones included, with the participants."""
    return msgspec.convert(_records(exchange, Kind.TRADES, query), list[TradeRow])


@routes.on("GET", "/api/qcc")
def list_crosses(exchange: Exchange, query: RecordsQuery) -> list[CrossRow]:
    """The record of each recent QCC, traded or not."""
    return msgspec.convert(_records(exchange, Kind.QCC, query), list[CrossRow])


@routes.on("GET", "/api/trips")
def list_trips(exchange: Exchange, query: RecordsQuery) -> list[TripRow]:
    """Recent trips of the risk monitor."""
    return msgspec.convert(_records(exchange, Kind.TRIPS, query), list[TripRow])


@routes.on("GET", "/api/early-endings")
def list_early_endings(exchange: Exchange, query: RecordsQuery) -> list[EarlyEndingRow]:
    """Recent exposures that an unrelated order ended, against its sender."""
    return msgspec.convert(_records(exchange, Kind.EARLY_ENDINGS, query), list[EarlyEndingRow])


def _records(exchange: Exchange, kind: Kind, query: RecordsQuery) -> list[audit.Row]:
    venue = exchange.venue
    return audit.rows(
        venue.history, kind, venue.id_prefix, query.limit, query.participant, query.symbol
    )
