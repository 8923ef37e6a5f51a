"""Settings, checked against one another and turned into what a venue runs on."""

import os
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from strikeline_config.chains.chain import Selection
from strikeline_config.chains.files import ChainFiles
from strikeline_config.contracts import (
    MAX_SERIES,
    MAX_UNDERLYING,
    checked_expiration,
    checked_strike,
)
from strikeline_config.market_calendar import is_trading_day
from strikeline_config.reader import read_settings
from strikeline_config.settings import (
    ClassSettings,
    ParticipantSettings,
    RiskSettings,
    ScheduleSettings,
    SelfTrade,
    Settings,
    SettingsError,
    SimulationSettings,
    Start,
    Table,
    Window,
)
from strikeline_engine.prices import DOLLAR, MAX_PRICE, Steps
from strikeline_engine.reference.risk_limit import MIN_PERCENTAGE, RiskLimit
from strikeline_engine.reference.rulebook import Participant, Rulebook
from strikeline_engine.reference.series import (
    OQR_AMOUNTS,
    VALID_WIDTH,
    Contract,
    Listing,
    OptionClass,
)
from strikeline_engine.terms import Capacity, Role

SIMULATED_PREFIX = "SIM-"
SIMULATED_CUSTOMER = "SIM-CUSTOMER"
# The simulation never repeats a ClOrdID, and its millions would fill a demo that is left running.
SIMULATED_REMEMBERED_IDS = 50_000


@dataclass
class ResolvedSettings:
    """`id_prefix` keeps this process's ids apart from those of others that share the settings.

    `selections` say what each class took from its chain file.
    """

    settings: Settings = field(repr=False)
    rulebook: Rulebook
    id_prefix: str = ""
    passwords: dict[str, str] = field(default_factory=dict, repr=False)
    selections: list[Selection] = field(default_factory=list, repr=False)
    demo_day: date | None = None  # the day that the demo's expirations were chosen for


def load(path: Path, classes: list[str] | None = None, simulate: bool = True) -> ResolvedSettings:
    settings = read_settings(path)
    try:
        return resolve(settings, path.parent, classes, simulate)
    except ValueError as error:
        raise SettingsError(f"{path}: {error}") from None


def resolve(
    settings: Settings, folder: Path, classes: list[str] | None = None, simulate: bool = True
) -> ResolvedSettings:
    """Raises ValueError that names the bad key. `folder` is what file names are relative to."""
    roots = _unique([each.root for each in settings.classes], "class", "root")
    if not roots:
        raise ValueError("class: expected at least one table headed [[class]]")
    for root in classes or []:
        if root not in roots:
            raise ValueError(f"--classes: expected roots among {', '.join(roots)}, got {root!r}")
    _unique([each.comp_id for each in settings.participants], "participant", "comp_id")
    if not simulate:
        settings.simulation = None
    if settings.schedule is not None:
        _check_schedule(settings.schedule)
    if settings.tls is not None:
        settings.tls.certificate = str(folder / settings.tls.certificate)
        settings.tls.key = str(folder / settings.tls.key)

    participants = _simulated(settings.simulation)
    passwords: dict[str, str] = {}
    for at, each in enumerate(settings.participants, 1):
        key = f"participant[{at}]"
        if settings.simulation is not None and each.comp_id.startswith(SIMULATED_PREFIX):
            raise ValueError(f"{key}.comp_id: expected a name that does not start with SIM-")
        participants[each.comp_id] = _participant(each, roots, key)
        if password := _password(each, key):
            passwords[each.comp_id] = password
    chains = ChainFiles(folder, settings.classes)
    served = [
        resolve_class(each, chains, participants, f"class[{at}]")
        for at, each in enumerate(settings.classes, 1)
        if not classes or each.root in classes
    ]
    if sum(len(each.contracts) for each in served) > MAX_SERIES:
        raise ValueError(f"class: expected at most {MAX_SERIES} series in one process")
    venue = settings.venue
    rulebook = Rulebook(
        listing=Listing(served, [root for root in roots if classes and root not in classes]),
        participants=participants,
        start_open=venue.start is Start.OPEN,
        exposure_ms=venue.exposure_ms,
        imbalance_ms=venue.imbalance_ms,
        imbalance_rounds=venue.imbalance_rounds,
        has_schedule=settings.schedule is not None,
        time_zone=(settings.schedule or ScheduleSettings()).time_zone,
    )
    id_prefix = f"{min(classes)}-" if classes else ""
    return ResolvedSettings(settings, rulebook, id_prefix, passwords, chains.selections)


def simulated_makers(simulation: SimulationSettings) -> list[str]:
    return [f"{SIMULATED_PREFIX}MM{number}" for number in range(1, simulation.makers + 1)]


def simulated_venues(simulation: SimulationSettings) -> list[str]:
    return [f"{SIMULATED_PREFIX}AWAY{number}" for number in range(1, simulation.away_venues + 1)]


def _simulated(simulation: SimulationSettings | None) -> dict[str, Participant]:
    if simulation is None:
        return {}
    if simulation.depth_levels > max(simulation.makers, 1):
        raise ValueError(
            f"simulation.depth_levels: expected at most {max(simulation.makers, 1)}, "
            "since each maker quotes one level; raise simulation.makers"
        )
    limit = RiskLimit(Fraction(150), 5_000, False)
    participants = {
        name: Participant(name, Role.MARKET_MAKER, Capacity.MARKET_MAKER, risk=limit)
        for name in simulated_makers(simulation)
    }
    for name in simulated_venues(simulation) if simulation.away_takes else []:
        participants[name] = Participant(
            name, capacity=Capacity.BROKER_DEALER, remembered_ids=SIMULATED_REMEMBERED_IDS
        )
    customer = Participant(SIMULATED_CUSTOMER, remembered_ids=SIMULATED_REMEMBERED_IDS)
    return participants | {SIMULATED_CUSTOMER: customer}


def _unique(names: list[str], table: str, key: str) -> list[str]:
    seen: set[str] = set()
    for at, name in enumerate(names, 1):
        if name in seen:
            raise ValueError(f"{table}[{at}].{key}: {name} is listed twice; expected it once")
        seen.add(name)
    return names


def _check_schedule(schedule: ScheduleSettings) -> None:
    try:
        ZoneInfo(schedule.time_zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        message = f"expected a zone such as America/New_York, got {schedule.time_zone!r}"
        raise ValueError(f"schedule.time_zone: {message}") from None
    if not schedule.open < schedule.close:
        raise ValueError("schedule.close: expected a time after schedule.open")
    for day, close in schedule.early_closes.items():
        if not schedule.open < close <= schedule.close:
            message = "expected a time after schedule.open, and no later than schedule.close"
            raise ValueError(f"schedule.early_closes.{day}: {message}")
        if not is_trading_day(schedule, day):
            raise ValueError(
                f"schedule.early_closes.{day}: expected a day on which there is trading"
            )
    if not schedule.days:
        raise ValueError("schedule.days: expected at least one day")
    schedule.preopen = min(schedule.preopen, schedule.open)


def _participant(settings: ParticipantSettings, roots: list[str], key: str) -> Participant:
    maker = settings.role is Role.MARKET_MAKER
    for name, value in (("risk", settings.risk), ("classes", settings.classes)):
        if value is not None and not maker:
            raise ValueError(f'{key}.{name}: expected only with role = "market-maker"')
    if settings.self_trade is not SelfTrade.ALLOW and settings.role is Role.DROP_COPY:
        raise ValueError(f"{key}.self_trade: expected only for a participant that trades")
    for root in settings.classes or []:
        if root not in roots:
            raise ValueError(f"{key}.classes: expected roots among {', '.join(roots)}, got {root}")
    limit = None if settings.risk is None else _risk_limit(settings.risk, f"{key}.risk")
    capacity = settings.capacity or (Capacity.MARKET_MAKER if maker else Capacity.CUSTOMER)
    return Participant(
        comp_id=settings.comp_id,
        role=settings.role,
        capacity=capacity,
        classes=settings.classes,
        on_floor=settings.on_floor,
        cancel_on_disconnect=settings.cancel_on_disconnect,
        risk=limit,
        prevents_self_trades=settings.self_trade is SelfTrade.CANCEL_RESTING,
        strict=settings.strict,
        pending_reports=settings.pending_reports,
    )


def _risk_limit(risk: RiskSettings, key: str) -> RiskLimit:
    if risk.percentage is None and not (risk.volume or risk.delta or risk.vega):
        raise ValueError(f"{key}.percentage: is missing; expected it, or volume, delta or vega")
    if risk.percentage is not None and risk.percentage < MIN_PERCENTAGE:
        raise ValueError(f"{key}.percentage: expected at least 100, got {risk.percentage}")
    return RiskLimit(
        percentage=None if risk.percentage is None else Fraction(risk.percentage),
        window_ms=risk.window_ms,
        rolling=risk.window is Window.ROLLING,
        volume=risk.volume or 0,
        delta=risk.delta or 0,
        vega=risk.vega or 0,
        reentry=risk.reentry,
    )


def _password(settings: ParticipantSettings, key: str) -> str | None:
    if settings.password_env is None:
        return settings.password
    if settings.password is not None:
        raise ValueError(f"{key}.password_env: expected this or password, not both")
    if not os.environ.get(settings.password_env):
        raise ValueError(f"{key}.password_env: expected {settings.password_env} to be set")
    return os.environ[settings.password_env]


def resolve_class(
    settings: ClassSettings, chains: ChainFiles, participants: dict[str, Participant], key: str
) -> OptionClass:
    if settings.primary is not None:
        primary = participants.get(settings.primary)
        may_quote = primary and (primary.classes is None or settings.root in primary.classes)
        if primary is None or primary.role is not Role.MARKET_MAKER or not may_quote:
            message = f"expected a listed market maker in {settings.root}, got {settings.primary!r}"
            raise ValueError(f"{key}.primary: {message}")
    elif settings.primary_matches_up_to:
        raise ValueError(f"{key}.primary_matches_up_to: expected only with primary")
    if settings.underlying is not None and not 1 <= settings.underlying <= MAX_UNDERLYING:
        raise ValueError(
            f"{key}.underlying: expected 1 to {MAX_UNDERLYING}, got {settings.underlying}"
        )
    return OptionClass(
        root=settings.root,
        contracts=_contracts(settings, chains, key),
        increments=settings.increments,
        primary=settings.primary or "",
        primary_matches_up_to=settings.primary_matches_up_to,
        oqr=_steps(settings.oqr, OQR_AMOUNTS, f"{key}.oqr"),
        valid_width=_steps(settings.valid_width, VALID_WIDTH, f"{key}.valid_width"),
        price_protection=settings.price_protection,
        underlying_symbol=settings.underlying_symbol or "",
    )


def _contracts(settings: ClassSettings, chains: ChainFiles, key: str) -> list[Contract]:
    if settings.series is not None:
        if settings.expirations or settings.strikes:
            raise ValueError(f"{key}.series: expected this or expirations and strikes, not both")
        return chains.contracts(settings, settings.series)
    name = "strikes" if settings.expirations else "expirations"
    if not settings.expirations or not settings.strikes:
        raise ValueError(f'{key}.{name}: is missing; expected a list, or series = "chain.csv"')
    if len(settings.expirations) * len(settings.strikes) * 2 > MAX_SERIES:
        raise ValueError(f"{key}.strikes: expected at most {MAX_SERIES} series in one process")
    try:
        strikes = [checked_strike(strike) for strike in settings.strikes]
        name = "expirations"
        days = [checked_expiration(day) for day in settings.expirations]
    except ValueError as error:
        raise ValueError(f"{key}.{name}: {error}") from None
    return [(day, strike, call) for day in days for strike in strikes for call in (True, False)]


def _steps(table: Table | None, default: Steps, key: str) -> Steps:
    if table is None:
        return default
    rows = [(Decimal(0), table)] if isinstance(table, Decimal) else table
    for number in [number for row in rows for number in row]:
        if not 0 <= number * DOLLAR <= MAX_PRICE or number * DOLLAR % 1:
            raise ValueError(f"{key}: expected dollar amounts of up to four decimals, got {number}")
    floors = [floor for floor, _ in rows]
    if floors[:1] != [0] or floors != sorted(set(floors)):
        raise ValueError(f"{key}: expected [from this bid, amount] rows that rise from a bid of 0")
    return tuple((int(floor * DOLLAR), int(amount * DOLLAR)) for floor, amount in rows)
