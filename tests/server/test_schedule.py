import pytest

from tests.server.market import CALL, across, bid, open_orders, quote, settings_of, status, warnings

EXPIRING = "XYZ260306C00050000"
# Friday 6 March 2026 is followed by New York's change to summer time, and here by a holiday.
SETTINGS = """
[venue]
open_access = true
[[class]]
root = "XYZ"
expirations = [2026-03-06, 2030-01-18]
strikes = [50]
[schedule]
time_zone = "America/New_York"
holidays = [2026-03-09]
"""


def test_over_a_weekend_a_change_of_clocks_and_a_holiday(start_at):
    venue = start_at("2026-03-06T05:00:00Z")
    assert across(venue, "2026-03-06T12:30:00Z") == ("closed", "preopen")
    quote(venue)
    assert across(venue, "2026-03-06T14:30:00Z") == ("preopen", "open")
    assert across(venue, "2026-03-06T21:00:00Z") == ("open", "closed")
    for day in ("07", "08", "09"):
        assert across(venue, f"2026-03-{day}T16:00:00Z") == ("closed", "closed")
    assert across(venue, "2026-03-10T11:30:00Z") == ("closed", "preopen")
    quote(venue)
    assert across(venue, "2026-03-10T13:30:00Z") == ("preopen", "open")
    assert across(venue, "2026-03-10T20:00:00Z") == ("open", "closed")


def test_the_next_day_is_clean_apart_from_gtc_in_series_that_live_on(start_at):
    venue = start_at("2026-03-06T20:00:00Z")
    quote(venue)
    venue.api("PUT", f"/api/away/CBOE/{CALL}", ask="1.50", ask_size=1)
    bid(venue, "filled", price="1.20")
    bid(venue, "day")
    bid(venue, "gtc", time_in_force="gtc")
    bid(venue, "expiring", EXPIRING, time_in_force="gtc")
    across(venue, "2026-03-06T21:00:00Z")
    assert "SERIES_EXPIRED" in venue.api("GET", "/api/orders/C/expiring")["steps"][-1]["text"]
    assert bid(venue, "late")["code"] == "SERIES_CLOSED"

    across(venue, "2026-03-10T11:30:00Z")
    assert open_orders(venue) == ["gtc"]
    book = venue.api("GET", f"/api/books/{CALL}")
    assert (book["bids"], book["asks"]) == ([{"price": "0.50", "size": 1}], [])
    assert (book["away"], book["last"], book["volume"]) == ({}, None, 0)
    assert bid(venue, "new", EXPIRING)["code"] == "SERIES_EXPIRED"
    assert bid(venue, "gtc")["code"] == "DUPLICATE_CLORDID"
    assert bid(venue, "day")["order"]["status"] == "new"
    steps = venue.api("GET", "/api/orders/C/day")["steps"]
    assert [step["event"] for step in steps] == ["accepted", "resting"]


@pytest.mark.parametrize(
    ("instant", "expected"),
    [("2026-03-07T16:00:00Z", "closed"), ("2026-03-10T12:00:00Z", "preopen")],
)
def test_a_start_joins_the_day_where_it_stands(start_at, instant, expected):
    venue = start_at(instant)
    assert status(venue) == expected
    assert bid(venue, "a", EXPIRING)["code"] == "SERIES_EXPIRED"


def test_a_zone_whose_day_starts_before_utcs(start_at):
    zone = SETTINGS.replace("America/New_York", "Australia/Sydney")
    venue = start_at("2026-03-01T12:00:00Z", settings=zone)
    assert across(venue, "2026-03-01T20:30:00Z") == ("closed", "preopen")


def test_a_restart_goes_through_the_close_that_it_missed(start_at, tmp_path):
    venue = start_at("2026-03-06T20:00:00Z", "--data", tmp_path / "data")
    bid(venue, "day")
    bid(venue, "gtc", time_in_force="gtc")
    bid(venue, "expiring", EXPIRING, time_in_force="gtc")
    assert venue.stop() == 0
    venue = start_at("2026-03-10T15:00:00Z", "--data", tmp_path / "data")
    assert open_orders(venue) == ["gtc"]
    assert (status(venue), status(venue, EXPIRING)) == ("opening", "closed")
    quote(venue)
    assert across(venue, "2026-03-10T20:00:00Z") == ("open", "closed")


def with_calendar(more=""):
    return settings_of("2030-01-18", f'[schedule]\ncalendar = "XNYS"\n{more}')


def test_the_calendar_skips_thanksgiving_and_closes_early_the_day_after(start_at):
    venue = start_at("2026-11-25T20:00:00Z", settings=with_calendar())
    assert across(venue, "2026-11-25T21:00:00Z") == ("open", "closed")
    assert across(venue, "2026-11-26T14:30:00Z") == ("closed", "closed")
    assert across(venue, "2026-11-27T14:30:00Z") == ("preopen", "opening")
    assert across(venue, "2026-11-27T18:00:00Z") == ("opening", "closed")
    assert across(venue, "2026-11-30T21:00:00Z") == ("opening", "closed")


@pytest.mark.parametrize(
    ("more", "close"),
    [
        ('time_zone = "America/Chicago"\nopen = "08:30"\nclose = "15:00"', "2026-11-27T18:00:00Z"),
        ('time_zone = "Europe/London"', "2026-11-27T16:00:00Z"),
        ('early_closes = { 2026-11-27 = "13:15" }', "2026-11-27T18:15:00Z"),
        ('early_closes = { 2026-11-30 = "11:00" }', "2026-11-30T16:00:00Z"),
    ],
    ids=["new-yorks-hour", "never-later-than-usual", "an-entry-outranks-it", "an-ordinary-day"],
)
def test_when_a_short_day_closes(start_at, more, close):
    venue = start_at("2026-11-26T15:00:00Z", settings=with_calendar(more))
    assert across(venue, close) == ("opening", "closed")


@pytest.mark.parametrize(
    ("settings", "expected"),
    [(None, False), (SETTINGS, False), (with_calendar(), True)],
    ids=["demo", "no-calendar", "calendar"],
)
def test_the_holidays_package_is_imported_only_when_asked_for(start_venue, settings, expected):
    venue = start_venue("--clock", "manual", settings=settings, env={"PYTHONVERBOSE": "1"})
    assert ("import 'holidays'" in venue.log()) == expected


def test_the_schedule_passes_over_a_halt_until_its_close(start_at):
    venue = start_at("2026-03-05T13:00:00Z")
    quote(venue)
    venue.api("POST", "/api/classes/XYZ/halt")
    assert across(venue, "2026-03-05T14:30:00Z") == ("halted", "halted")
    assert ["still halted" in line for line in warnings(venue)] == [True]
    venue.api("POST", "/api/classes/XYZ/open")
    assert status(venue) == "open"
    venue.api("POST", "/api/classes/XYZ/halt")
    assert across(venue, "2026-03-05T21:00:00Z") == ("halted", "closed")
    assert across(venue, "2026-03-06T12:30:00Z") == ("closed", "preopen")


@pytest.mark.parametrize("schedule", ["", "[schedule]"])
@pytest.mark.parametrize(
    ("phase", "expected"), [("close", "closed"), ("halt", "halted"), ("open", "open")]
)
def test_a_strike_added_at_a_restart_joins_its_class(start_at, tmp_path, schedule, phase, expected):
    flags = ("2026-03-05T15:00:00Z", "--data", tmp_path / "data")
    venue = start_at(*flags, settings=settings_of("2030-01-18", schedule))
    venue.api("POST", f"/api/classes/XYZ/{phase}")
    assert venue.stop() == 0
    venue = start_at(*flags, settings=settings_of("2030-01-18", schedule, strikes="50, 55"))
    assert status(venue, "XYZ300118C00055000") == expected


@pytest.mark.parametrize(
    ("instant", "expected"),
    [("2026-03-05T13:00:00Z", "preopen"), ("2026-03-05T22:00:00Z", "closed")],
)
def test_a_class_added_under_a_schedule_follows_it_at_once(start_at, tmp_path, instant, expected):
    assert start_at("2026-03-04T15:00:00Z", "--data", tmp_path / "data").stop() == 0
    added = SETTINGS + '[[class]]\nroot = "ABC"\nexpirations = [2030-01-18]\nstrikes = [50]'
    venue = start_at(instant, "--data", tmp_path / "data", settings=added)
    assert status(venue) == status(venue, "ABC300118C00050000") == expected


def test_a_schedule_takes_hold_each_time_that_it_is_added(start_at, tmp_path):
    flags = ("2026-03-05T22:00:00Z", "--data", tmp_path / "data")
    for name in ("first", "second"):
        venue = start_at(*flags, settings=SETTINGS.partition("[schedule]")[0])
        venue.api("POST", "/api/classes/XYZ/open")
        quote(venue)
        bid(venue, name)
        assert (status(venue), open_orders(venue), venue.stop()) == ("open", [name], 0)
        venue = start_at(*flags)
        assert (status(venue), open_orders(venue), venue.stop()) == ("closed", [], 0)
