"""The built-in venue: three made-up classes, open to any CompID, with a simulated market."""

from calendar import FRIDAY
from datetime import date, timedelta
from decimal import Decimal

from strikeline_config.settings import (
    ClassSettings,
    ParticipantSettings,
    Settings,
    SimulationSettings,
    VenueSettings,
)
from strikeline_engine.prices import Increments
from strikeline_engine.terms import Role

# Listed for as long as it lies ahead, so that examples can name one series.
_LONG_DATED = date(2030, 1, 18)
_MONTHLIES = 3
_CLASSES = (
    ("XYZ", Increments.STANDARD, 50, (40, 45, 50, 55, 60), 0.30),
    ("ABC", Increments.PENNY, 120, (110, 115, 120, 125, 130), 0.25),
    ("ZZZ", Increments.PENNY_ALL, 20, (16, 18, 20, 22, 24), 0.50),
)


def demo_settings(today: date) -> Settings:
    expirations = sorted({*monthly_expirations(today), *([_LONG_DATED] * (today <= _LONG_DATED))})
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
        simulation=SimulationSettings(),
    )


def monthly_expirations(today: date) -> list[date]:
    """The next few third Fridays, today's included."""
    found: list[date] = []
    day = today + timedelta(days=(FRIDAY - today.weekday()) % 7)
    while len(found) < _MONTHLIES:
        if 15 <= day.day <= 21:
            found.append(day)
        day += timedelta(weeks=1)
    return found
