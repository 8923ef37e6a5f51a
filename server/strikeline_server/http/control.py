"""Routes about the venue as a whole: what it is, its clock, its records, and reset."""

import gc
from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from strikeline_engine.terms import Capacity, Role
from strikeline_server import about
from strikeline_server.http.backend import Backend
from strikeline_server.http.inputs import Input, Limit
from strikeline_server.http.routing import ApiError, Routes
from strikeline_server.reporting import audit
from strikeline_server.reporting.audit import (
    CrossRow,
    EarlyEndingRow,
    Kind,
    SpreadRow,
    TradeRow,
    TripRow,
)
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


class ResetInput(Input):
    """With `keep_sessions`, sessions stay up, and their numbers and the venue's ids go on."""

    keep_sessions: bool = False


class RecordsQuery(Input):
    """`symbol` is a series or a root. The latest `limit` come back, oldest first."""

    participant: str | None = None
    symbol: str | None = None
    limit: Limit = 1_000


@routes.on("GET", "/api/venue")
def get_venue(server: Backend) -> VenueView:
    """What this venue is, and who may trade on it."""
    settings, clock = server.resolved.settings, get_clock(server)
    participants = server.resolved.rulebook.participants.values()
    return VenueView(
        comp_id=settings.venue.comp_id,
        version=about.release(),
        build=about.BUILD,
        run_id=server.origin.run_id,
        clock=clock.clock,
        time=clock.time,
        ports=server.ports,
        durable=server.data is not None,
        open_access=settings.venue.open_access,
        simulation=settings.simulation is not None,
        exposure_ms=settings.venue.exposure_ms,
        participants=[ParticipantView(p.comp_id, p.role, p.capacity) for p in participants],
    )


@routes.on("GET", "/api/clock")
def get_clock(server: Backend) -> ClockView:
    """Market time."""
    clock = server.sequencer.clock
    return ClockView("manual" if clock.manual else "real", time_of(clock.now_us))


@routes.on("POST", "/api/clock/advance")
async def advance_clock(server: Backend, body: AdvanceInput) -> ClockView:
    """Moves the manual clock, firing each deadline on the way at its own time."""
    if not server.sequencer.clock.manual:
        raise ApiError(409, "CLOCK_NOT_MANUAL", "start the venue with --clock manual to move time")

    def sample(now_us: int, next_us: int, end_us: int) -> None:
        server.quote_history.before_move(server.sequencer.engine.market, now_us, next_us, end_us)

    if not await server.scheduler.advance(body.ms, sample):
        raise ApiError(409, "ADVANCE_INTERRUPTED", "the venue was reset or stopped on the way")
    return get_clock(server)


@routes.on("POST", "/api/reset")
def reset(server: Backend, body: ResetInput) -> ClockView:
    """Puts the market back as it was at the start. By default, sessions are logged out too."""
    if server.data is not None:
        raise ApiError(409, "RESET_REFUSED", "a venue started with --data keeps what it is told")
    if body.keep_sessions:
        server.reset_market()
        return get_clock(server)
    server.reset()
    # An old market is full of cycles, and the collector is tuned to run almost never. Each run
    # also walks the new market, so small ones wait until they have set off a young collection.
    _, *young_collections = gc.get_count()
    if any(young_collections):
        gc.collect()
    return get_clock(server)


@routes.on("GET", "/api/trades")
def list_trades(server: Backend, query: RecordsQuery) -> list[TradeRow]:
    """Recent trades, routed ones included, with the participants."""
    return msgspec.convert(_records(server, Kind.TRADES, query), list[TradeRow])


@routes.on("GET", "/api/qcc")
def list_crosses(server: Backend, query: RecordsQuery) -> list[CrossRow]:
    """The record of each recent QCC, traded or not."""
    return msgspec.convert(_records(server, Kind.QCC, query), list[CrossRow])


@routes.on("GET", "/api/trips")
def list_trips(server: Backend, query: RecordsQuery) -> list[TripRow]:
    """Recent trips of the risk monitor."""
    return msgspec.convert(_records(server, Kind.TRIPS, query), list[TripRow])


@routes.on("GET", "/api/early-endings")
def list_early_endings(server: Backend, query: RecordsQuery) -> list[EarlyEndingRow]:
    """Recent exposures that an unrelated order ended, against its sender."""
    return msgspec.convert(_records(server, Kind.EARLY_ENDINGS, query), list[EarlyEndingRow])


@routes.on("GET", "/api/spreads")
def list_spreads(server: Backend, query: RecordsQuery) -> list[SpreadRow]:
    """Recent fills of complex orders, and their busts."""
    return msgspec.convert(_records(server, Kind.SPREADS, query), list[SpreadRow])


def _records(server: Backend, kind: Kind, query: RecordsQuery) -> list[audit.Row]:
    return audit.rows(
        history=server.history,
        kind=kind,
        id_prefix=server.sequencer.id_prefix,
        limit=query.limit,
        participant=query.participant,
        symbol=query.symbol,
    )
