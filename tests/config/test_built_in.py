import re
from calendar import FRIDAY
from datetime import date, time, timedelta
from importlib.resources import files
from pathlib import Path

import holidays
from hypothesis import example, given
from hypothesis import strategies as st

from strikeline_config.demo import demo_settings, monthly_expirations
from strikeline_config.resolved import resolve
from strikeline_config.settings import Calendar, ScheduleSettings, SimulationSettings, VenueSettings
from strikeline_engine.reference.series import OQR_AMOUNTS, VALID_WIDTH

CLOSED = set(holidays.financial_holidays("XNYS", years=range(2000, 2100)))
TEMPLATE = files("strikeline_config").joinpath("template.toml").read_text()


def test_the_template_loads(resolve_text):
    resolved = resolve_text(TEMPLATE)
    assert list(resolved.rulebook.participants) == ["MM1", "MM2", "CUST1", "AWAY"]
    assert len(resolved.rulebook.listing.series) == 6


def test_the_template_with_its_examples_on_shows_the_real_defaults(resolve_text, monkeypatch):
    monkeypatch.setenv("MM1_PASSWORD", "secret")
    resolved = resolve_text(re.sub(r"(?m)^# (?=\w+ = |\[)", "", TEMPLATE))
    xyz = resolved.rulebook.listing.classes["XYZ"]
    assert (xyz.primary, xyz.oqr, xyz.valid_width) == ("MM1", OQR_AMOUNTS, VALID_WIDTH)
    assert resolved.settings.venue == VenueSettings()
    assert resolved.settings.schedule == ScheduleSettings(
        calendar=Calendar.XNYS, early_closes={date(2026, 11, 27): time(13)}
    )
    assert resolved.settings.simulation == SimulationSettings()
    assert resolved.settings.tls is not None
    assert resolved.passwords == {"MM1": "secret"}


@given(st.dates(date(2000, 1, 1), date(2099, 9, 1)))
@example(date(2030, 1, 18))
@example(date(2030, 1, 19))
def test_the_demo_is_never_stale(today):
    for option_class in demo_settings(today).classes:
        days = option_class.expirations
        assert len(days) >= 3
        assert 0 <= (days[0] - today).days <= 35
        for day in days:
            friday = day + timedelta(days=FRIDAY - day.weekday())
            assert 15 <= friday.day <= 21
            assert (friday - day).days == (friday in CLOSED)


def test_the_demo_moves_every_third_friday_that_is_a_holiday():
    fridays = [day for day in CLOSED if day.weekday() == FRIDAY and 15 <= day.day <= 21]
    assert {date(2008, 3, 21), date(2025, 4, 18), date(2026, 6, 19)} <= set(fridays)
    for friday in fridays:
        thursday = friday - timedelta(days=1)
        assert monthly_expirations(thursday)[0] == thursday
        assert monthly_expirations(friday)[0] > friday


def test_the_demo_lists_the_series_that_examples_name():
    resolved = resolve(demo_settings(date(2029, 6, 1)), Path())
    assert resolved.rulebook.listing.find("XYZ300118C00050000")
    assert resolved.settings.venue.open_access
