import re
from datetime import UTC, datetime, timedelta

import pytest

from tests.server.market import (
    CALL,
    across,
    bid,
    now,
    open_orders,
    quote,
    settings_of,
    status,
    warnings,
)

EXPIRING = "XYZ260306C00050000"
SETTINGS = settings_of("2026-03-06, 2030-01-18")
MANUAL = ("--clock", "manual")


def expirations(venue):
    return sorted({each["expiration"] for each in venue.api("GET", "/api/classes/XYZ/series")})


def test_with_no_schedule_a_series_expires_at_midnight_in_new_york(start_at):
    venue = start_at("2026-03-06T15:00:00Z")
    bid(venue, "expiring", EXPIRING, time_in_force="gtc")
    bid(venue, "later")
    assert across(venue, "2026-03-07T05:00:00Z", EXPIRING) == ("open", "closed")
    assert open_orders(venue) == ["later"]
    venue.api("POST", "/api/classes/XYZ/open")
    assert bid(venue, "new", EXPIRING)["code"] == "SERIES_EXPIRED"
    assert (status(venue), warnings(venue)) == ("open", [])


def test_midnight_is_that_of_the_schedules_zone(start_at):
    # The date is no trading day, so no close comes first.
    schedule = '[schedule]\ntime_zone = "Asia/Tokyo"\nholidays = [2026-03-06]'
    venue = start_at("2026-03-06T01:00:00Z", settings=SETTINGS + schedule)
    venue.api("POST", "/api/classes/XYZ/preopen")
    assert across(venue, "2026-03-06T15:00:00Z", EXPIRING) == ("preopen", "closed")
    assert status(venue) == "preopen"


def test_a_series_that_expired_while_the_venue_was_down(start_at, tmp_path):
    data = ("--data", tmp_path / "data")
    venue = start_at("2026-03-06T15:00:00Z", *data)
    bid(venue, "expiring", EXPIRING, time_in_force="gtc")
    bid(venue, "later")
    assert venue.stop() == 0
    venue = start_at("2026-03-09T15:00:00Z", *data)
    assert (open_orders(venue), status(venue, EXPIRING)) == (["later"], "closed")
    assert "SERIES_EXPIRED" in venue.api("GET", "/api/orders/C/expiring")["steps"][-1]["text"]
    assert venue.stop() == 0
    assert bid(start_at("2026-03-06T15:00:00Z", *data), "new", EXPIRING)["code"] == "SERIES_EXPIRED"


def test_the_advice_for_an_expired_chain_says_that_a_folder_cannot_go_back(start_venue, tmp_path):
    (line,) = warnings(start_venue("--data", tmp_path / "data", settings=settings_of("2025-04-17")))
    assert "start on a new --data folder with --clock-start 2025-04-17" in line


@pytest.mark.parametrize(
    ("clock", "schedule", "advised"),
    [
        ((), "", "2025-04-18T15:00:00Z"),
        (MANUAL, "", "2025-04-18T15:00:00Z"),
        (MANUAL, 'calendar = "XNYS"', "2025-04-17T13:30:00Z"),
        ((), 'time_zone = "Asia/Tokyo"', "2025-04-18T00:30:00Z"),
    ],
    ids=["real", "manual", "on-a-holiday", "east-of-utc"],
)
def test_last_years_chain_gets_one_line_whose_advice_works(start_venue, clock, schedule, advised):
    settings = settings_of("2025-04-18, 2025-05-16", schedule and f"[schedule]\n{schedule}")
    series = "XYZ250418C00050000"
    venue = start_venue(*clock, settings=settings)
    (line,) = warnings(venue)
    assert re.findall(r"--clock-start ([\w:-]+)", line) == [advised]
    assert bid(venue, "a", series)["code"] == "SERIES_EXPIRED"

    venue = start_venue(*clock, "--clock-start", advised, settings=settings)
    quote(venue, series)
    assert bid(venue, "a", series, price="1.20")["order"]["status"] == "filled"
    assert warnings(venue) == []


@pytest.mark.parametrize(
    ("start", "listed"),
    [
        ("2025-04-01", ["2025-04-17", "2025-05-16", "2025-06-20"]),
        ("2026-06-18", ["2026-06-18", "2026-07-17", "2026-08-21"]),
        ("2026-06-19", ["2026-07-17", "2026-08-21", "2026-09-18"]),
    ],
)
def test_the_demo_lists_no_expiration_on_a_holiday(start_venue, start, listed):
    venue = start_venue(*MANUAL, "--no-sim", "--clock-start", f"{start}T15:00:00Z")
    assert expirations(venue) == [*listed, "2030-01-18"]


def test_a_demo_folder_keeps_a_holidays_expiration_while_it_has_orders(start_venue, tmp_path):
    flags = (*MANUAL, "--no-sim", "--clock-start", "2025-04-01T15:00:00Z", "--data", tmp_path / "d")
    venue = start_venue(*flags, settings=settings_of("2025-04-18"))
    bid(venue, "kept", "XYZ250418C00050000", time_in_force="gtc")
    assert venue.stop() == 0
    venue = start_venue(*flags)
    assert (open_orders(venue), expirations(venue)[0]) == (["kept"], "2025-04-18")
    venue.api("DELETE", "/api/orders/C/kept")
    assert venue.stop() == 0
    assert expirations(start_venue(*flags))[0] == "2025-04-17"


@pytest.mark.parametrize("later", [", 2030-01-18", ""], ids=["some-series", "all-series"])
def test_the_simulation_leaves_expired_series_alone(start_at, later):
    settings = settings_of(f"2026-03-06{later}", "[simulation]\norders_per_second = 20")
    venue = start_at("2026-03-07T04:59:50Z", settings=settings)
    venue.advance(40_000)
    midnight = "2026-03-07T05:00:00.000Z"
    traded = {
        (trade["series"][3:9], trade["time"] >= midnight)
        for trade in venue.api("GET", "/api/trades?limit=50000")
    }
    lives_on = {("300118", False), ("300118", True)} if later else set()
    assert traded == {("260306", False)} | lives_on
    book = venue.api("GET", f"/api/books/{EXPIRING}")
    assert (book["status"], book["bids"], book["asks"]) == ("closed", [], [])
    assert 'code="SERIES_EXPIRED"' not in venue.api("GET", "/metrics")
    assert "Traceback" not in venue.log()


START = datetime(2020, 6, 1, 14, tzinfo=UTC)


@pytest.mark.parametrize("year", [2020, 2029], ids=["behind-the-wall", "ahead-of-it"])
def test_a_real_clock_that_was_set_ends_an_exposure_on_time(start_venue, year):
    start = START.replace(year=year)
    venue = start_venue("--no-sim", "--clock-start", start.isoformat())
    venue.api("PUT", f"/api/away/CBOE/{CALL}", ask="1.20", ask_size=10)
    client = venue.logon("C")
    client.order("a", "buy", 1, "1.20", CALL)
    client.expect("150=0")
    client.expect("150=F")
    steps = venue.api("GET", "/api/orders/C/a")["steps"]
    exposed, routed = (datetime.fromisoformat(steps[at]["time"]) for at in (1, -1))
    assert start <= exposed < start + timedelta(minutes=1)
    assert routed - exposed == timedelta(seconds=1)

    before = now(venue)
    reset = venue.api("POST", "/api/reset")
    assert reset["clock"] == "real"
    assert start <= datetime.fromisoformat(reset["time"]) < before


def test_a_real_clock_that_was_set_goes_on_from_its_data(start_venue, tmp_path):
    flags = ("--no-sim", "--data", tmp_path / "data", "--clock-start")
    venue = start_venue(*MANUAL, *flags, START.isoformat())
    venue.api("PUT", f"/api/away/CBOE/{CALL}", ask="1.20", ask_size=10)
    venue.advance(3_600_000)
    assert venue.stop() == 0

    venue = start_venue(*flags, START.isoformat())
    assert timedelta(minutes=60) <= now(venue) - START < timedelta(minutes=61)
    client = venue.logon("C")
    client.order("a", "buy", 1, "1.20", CALL)
    client.expect("150=0")
    client.expect("150=F")
    venue.hang_up()
    assert (venue.stop(), warnings(venue)) == (0, [])

    later = START + timedelta(days=1)
    assert timedelta() <= now(start_venue(*flags, later.isoformat())) - later < timedelta(minutes=1)


def test_the_start_in_the_settings_leaves_the_real_clock_alone(start_venue):
    settings = SETTINGS.replace("[venue]", "[venue]\nclock_start = 2020-06-01T14:00:00Z")
    assert abs(now(start_venue(settings=settings)) - datetime.now(UTC)) < timedelta(minutes=1)
