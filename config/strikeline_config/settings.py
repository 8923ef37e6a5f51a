"""The settings file's tables and keys, with their defaults and ranges."""

from datetime import UTC, date, datetime, time
from decimal import Decimal
from enum import StrEnum
from typing import Annotated

from msgspec import Meta, Struct, field

from strikeline_engine.prices import MAX_QUANTITY, Increments
from strikeline_engine.reference.risk_limit import MAX_CONTRACTS, MAX_WINDOW_MS
from strikeline_engine.reference.rulebook import MAX_EXPOSURE_MS, NEW_YORK
from strikeline_engine.terms import Capacity, Role

COMP_ID_PATTERN = r"^[!-~]([ -~]{0,62}[!-~])?\Z"
CompId = Annotated[
    str, Meta(pattern=COMP_ID_PATTERN, description="1 to 64 printable ASCII characters")
]
ROOT_PATTERN = r"^[A-Z0-9]{1,6}\Z"
Root = Annotated[str, Meta(pattern=ROOT_PATTERN, description="1 to 6 letters or digits")]
Ticker = Annotated[
    str, Meta(pattern=r"^[!-~]([ -~]{0,14}[!-~])?\Z", description="1 to 16 printable characters")
]
Contracts = Annotated[int, Meta(ge=1, le=MAX_CONTRACTS)]
# One amount, or [from this bid, amount] rows.
Table = Decimal | list[tuple[Decimal, Decimal]]


class SettingsError(Exception):
    """One plain line that names the file, the place in it, and what was expected."""


class Start(StrEnum):
    OPEN = "open"
    PREOPEN = "preopen"


class Window(StrEnum):
    FIXED = "fixed"
    ROLLING = "rolling"


class SelfTrade(StrEnum):
    ALLOW = "allow"
    CANCEL_RESTING = "cancel-resting"


class Calendar(StrEnum):
    XNYS = "XNYS"


class Day(StrEnum):
    MON = "mon"
    TUE = "tue"
    WED = "wed"
    THU = "thu"
    FRI = "fri"
    SAT = "sat"
    SUN = "sun"


class VenueSettings(Struct):
    comp_id: CompId = "STRIKELINE"
    start: Start = Start.OPEN
    exposure_ms: Annotated[int, Meta(ge=1, le=MAX_EXPOSURE_MS)] = MAX_EXPOSURE_MS
    imbalance_ms: Annotated[int, Meta(ge=1, le=60_000)] = 1_000
    imbalance_rounds: Annotated[int, Meta(ge=1, le=100)] = 3
    open_access: bool = False
    clock_start: datetime = datetime(2026, 1, 5, 15, tzinfo=UTC)
    fsync: bool = False
    snapshot_mb: Annotated[int, Meta(ge=1, le=4_096)] = 128
    keep_mb: Annotated[int, Meta(ge=1)] = 512


class ClassSettings(Struct):
    root: Root
    expirations: list[date] = []
    strikes: list[Decimal] = []
    series: str | None = None
    increments: Increments = Increments.STANDARD
    primary: CompId | None = None
    primary_matches_up_to: Annotated[int, Meta(ge=0, le=MAX_QUANTITY)] = 0
    oqr: Table | None = None
    valid_width: Table | None = None
    price_protection: bool = False
    underlying: Decimal | None = None
    volatility: Annotated[float, Meta(ge=0.01, le=5)] = 0.3
    underlying_symbol: Ticker | None = None


class RiskSettings(Struct):
    percentage: Decimal | None = None
    window_ms: Annotated[int, Meta(ge=1, le=MAX_WINDOW_MS)] = MAX_WINDOW_MS
    window: Window = Window.FIXED
    volume: Contracts | None = None
    delta: Contracts | None = None
    vega: Contracts | None = None
    reentry: bool = False


class DialectName(StrEnum):
    FIX44 = "fix44"
    FIX42 = "fix42"
    NASDAQ = "nasdaq"


class ParticipantSettings(Struct):
    comp_id: CompId
    role: Role = Role.ORDER_ENTRY
    password: Annotated[str, Meta(min_length=1, max_length=256)] | None = None
    password_env: str | None = None
    risk: RiskSettings | None = None
    classes: list[Root] | None = None
    capacity: Capacity | None = None
    on_floor: bool = False
    reset_on_logon: bool = False
    cancel_on_disconnect: bool = False
    self_trade: SelfTrade = SelfTrade.ALLOW
    strict: bool = False
    pending_reports: bool = False
    dialect: DialectName | None = None


class ScheduleSettings(Struct):
    time_zone: str = NEW_YORK
    preopen: time = time(7, 30)
    open: time = time(9, 30)
    close: time = time(16)
    days: list[Day] = field(default_factory=lambda: list(Day)[:5])
    holidays: list[date] = []
    calendar: Calendar | None = None
    early_closes: dict[date, time] = {}


class SimulationSettings(Struct):
    seed: int = 1
    makers: Annotated[int, Meta(ge=0, le=20)] = 2
    away_venues: Annotated[int, Meta(ge=0, le=16)] = 2
    orders_per_second: Annotated[float, Meta(ge=0, le=10_000)] = 2.0
    quote_size: Annotated[int, Meta(ge=1, le=10_000)] = 50
    requote_ms: Annotated[int, Meta(ge=10, le=3_600_000)] = 1_000
    away_better: Annotated[float, Meta(ge=0, le=1)] = 0.1
    response_rate: Annotated[float, Meta(ge=0, le=1)] = 0.5
    smile: Annotated[float, Meta(ge=0, le=0.5)] = 0.0
    term_structure: Annotated[float, Meta(ge=-0.5, le=0.5)] = 0.0
    zero_bids: bool = False
    depth_levels: Annotated[int, Meta(ge=1, le=20)] = 1
    moves_when_hit: bool = False
    focus: Annotated[float, Meta(ge=0, le=1)] = 0.0
    spreads_per_minute: Annotated[float, Meta(ge=0, le=6_000)] = 0.0
    qccs_per_minute: Annotated[float, Meta(ge=0, le=6_000)] = 0.0
    trips_per_minute: Annotated[float, Meta(ge=0, le=60)] = 0.0
    away_takes: bool = False
    jumps_stay: bool = False
    lists_expirations: bool = False


class LimitSettings(Struct):
    message_bytes: Annotated[int, Meta(ge=1_024, le=16 << 20)] = 1 << 20
    unsent_bytes: Annotated[int, Meta(ge=65_536)] = 64 << 20
    connections: Annotated[int, Meta(ge=1)] = 1_000
    guests: Annotated[int, Meta(ge=1)] = 1_000
    logon_ms: Annotated[int, Meta(ge=100)] = 10_000


class TlsSettings(Struct):
    certificate: str
    key: str


class Settings(Struct):
    classes: list[ClassSettings] = field(name="class")
    participants: list[ParticipantSettings] = field(name="participant", default_factory=list)
    venue: VenueSettings = field(default_factory=VenueSettings)
    limits: LimitSettings = field(default_factory=LimitSettings)
    schedule: ScheduleSettings | None = None
    simulation: SimulationSettings | None = None
    tls: TlsSettings | None = None
