"""The built-in venue: three made-up classes, open to any CompID, with a simulated market."""

from calendar import FRIDAY
from datetime import date, timedelta
from decimal import Decimal

from strikeline_config.market_calendar import is_holiday
from strikeline_config.settings import (
    Calendar,
    ClassSettings,
    ParticipantSettings,
    Settings,
    SimulationSettings,
    VenueSettings,
)
from strikeline_engine.prices import Increments
from strikeline_engine.terms import Role

# Listed for as long as it lies ahead, so that examples can name one series.
LONG_DATED = date(2030, 1, 18)
_MONTHLIES = 3
_CLASSES = (
    ("XYZ", Increments.STANDARD, 50, (40, 45, 50, 55, 60), 0.30),
    ("ABC", Increments.PENNY, 120, (110, 115, 120, 125, 130), 0.25),
    ("ZZZ", Increments.PENNY_ALL, 20, (16, 18, 20, 22, 24), 0.50),
)


def lively_simulation() -> SimulationSettings:
    """For people to watch. Seeded tests on the manual clock depend on the defaults."""
    return SimulationSettings(
        makers=5,
        orders_per_second=6,
        quote_size=100,
        response_rate=0.25,
        smile=0.3,
        term_structure=0.15,
        zero_bids=True,
        depth_levels=4,
        moves_when_hit=True,
        focus=0.95,
        spreads_per_minute=6,
        qccs_per_minute=1,
        trips_per_minute=0.5,
        away_takes=True,
        jumps_stay=True,
        lists_expirations=True,
    )


def demo_settings(today: date, on_holidays: bool = False, lively: bool = False) -> Settings:
    """`on_holidays` leaves an expiration on its Friday, for data that has open orders in it."""
    expirations = sorted(
        {*monthly_expirations(today, on_holidays), *([LONG_DATED] * (today <= LONG_DATED))}
    )
    classes = [
        ClassSettings(
            root,
            expirations,
            [Decimal(strike) for strike in strikes],
            increments=increments,
            underlying=Decimal(underlying),
            volatility=volatility,
        )
        for root, increments, underlying, strikes, volatility in _CLASSES
    ]
    return Settings(
        classes,
        [ParticipantSettings("AWAY", Role.AWAY_MARKET)],
        VenueSettings(open_access=True),
        simulation=lively_simulation() if lively else SimulationSettings(),
    )


def monthly_expirations(today: date, on_holidays: bool = False) -> list[date]:
    """The next few third Fridays, today's included. One that is a holiday moves to the Thursday."""
    found: list[date] = []
    friday = today + timedelta(days=(FRIDAY - today.weekday()) % 7)
    while len(found) < _MONTHLIES:
        if 15 <= friday.day <= 21:
            day = friday - timedelta(days=not on_holidays and _is_holiday(friday))
            found += [day] if day >= today else []
        friday += timedelta(weeks=1)
    return found


def _is_holiday(third_friday: date) -> bool:
    """Only Good Friday and Juneteenth fall on one, so most starts need not load the calendar."""
    may_be = third_friday.month in (4, 6) or (third_friday.month, third_friday.day) == (3, 21)
    return may_be and is_holiday(Calendar.XNYS, third_friday)
