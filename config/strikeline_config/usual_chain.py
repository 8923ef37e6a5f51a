"""The expirations and strikes that an exchange would list for a ticker at a price."""

from calendar import FRIDAY
from datetime import date, timedelta
from decimal import Decimal

from strikeline_config.demo import LONG_DATED, monthly_expirations
from strikeline_config.market_calendar import is_holiday
from strikeline_config.settings import Calendar, ClassSettings
from strikeline_engine.prices import Increments

_WEEKLIES = 4
_STRIKES_EACH_SIDE = 10
# The gap between strikes, from each price up.
_GAPS = ((1_000, "25"), (200, "5"), (50, "2.5"), (10, "1"), (0, "0.5"))
_ALL_IN_PENNIES = ("IWM", "QQQ", "SPY")


def usual_class(root: str, price: Decimal) -> ClassSettings:
    """With no series yet."""
    return ClassSettings(root, increments=usual_increments(root), underlying=price)


def usual_increments(root: str) -> Increments:
    """The busy classes, which are those that testers ask for, trade in cents."""
    return Increments.PENNY_ALL if root in _ALL_IN_PENNIES else Increments.PENNY


def usual_expirations(today: date) -> list[date]:
    first = today + timedelta(days=(FRIDAY - today.weekday()) % 7)
    fridays = [first + timedelta(weeks=week) for week in range(_WEEKLIES)]
    weeklies = [day - timedelta(days=is_holiday(Calendar.XNYS, day)) for day in fridays]
    return sorted(
        day for day in {*weeklies, *monthly_expirations(today), LONG_DATED} if day >= today
    )


def usual_strikes(price: Decimal) -> list[Decimal]:
    gap = next(Decimal(gap) for floor, gap in _GAPS if price >= floor)
    middle = round(price / gap)
    steps = range(middle - _STRIKES_EACH_SIDE, middle + _STRIKES_EACH_SIDE + 1)
    return [step * gap for step in steps if step > 0]
