"""The days on which a schedule runs, and when it closes on each."""

from datetime import date, datetime, time
from functools import cache
from zoneinfo import ZoneInfo

from strikeline_config.settings import Calendar, Day, ScheduleSettings
from strikeline_engine.reference.rulebook import NEW_YORK

_HALF_DAY_CLOSE = time(13)  # in New York


def is_holiday(calendar: Calendar, day: date) -> bool:
    return day in _days_of(calendar, day.year, "public")


def is_trading_day(schedule: ScheduleSettings, day: date) -> bool:
    if list(Day)[day.weekday()] not in schedule.days or day in schedule.holidays:
        return False
    return schedule.calendar is None or not is_holiday(schedule.calendar, day)


def bells(schedule: ScheduleSettings, day: date) -> list[datetime]:
    """The pre-open, the open and the close. An entry in `early_closes` outranks the calendar."""
    zone, calendar = ZoneInfo(schedule.time_zone), schedule.calendar
    times = (schedule.preopen, schedule.open, schedule.early_closes.get(day, schedule.close))
    moments = [datetime.combine(day, each, zone) for each in times]
    is_half_day = calendar is not None and day in _days_of(calendar, day.year, "half_day")
    if is_half_day and day not in schedule.early_closes:
        close = datetime.combine(day, _HALF_DAY_CLOSE, ZoneInfo(NEW_YORK))
        return [min(moment, close) for moment in moments]
    return moments


@cache
def _days_of(calendar: Calendar, year: int, category: str) -> frozenset[date]:
    import holidays  # only for those who ask, since it slows the start by a sixth

    return frozenset(holidays.financial_holidays(calendar.value, years=year, categories=category))
