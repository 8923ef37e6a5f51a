from datetime import datetime

import pytest

CALL, EXPIRING = "XYZ300118C00050000", "XYZ260306C00050000"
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


@pytest.fixture
def start_at(start_venue):
    def start_at(instant, *flags, settings=SETTINGS):
        return start_venue("--clock", "manual", "--clock-start", instant, *flags, settings=settings)

    return start_at


def status(venue, series=CALL):
    return venue.api("GET", f"/api/books/{series}")["status"]


def across(venue, instant):
    """The status a millisecond before `instant`, and at it."""
    now = datetime.fromisoformat(venue.api("GET", "/api/clock")["time"])
    venue.advance(round((datetime.fromisoformat(instant) - now).total_seconds() * 1000) - 1)
    before = status(venue)
    venue.advance(1)
    return before, status(venue)


def quote(venue):
    sides = {"bid": "1.00", "bid_size": 10, "ask": "1.20", "ask_size": 10}
    venue.api("POST", "/api/quotes/MM", series=CALL, **sides)


def bid(venue, name, series=CALL, **more):
    terms = {"series": series, "side": "buy", "quantity": 1, "price": "0.50"} | more
    return venue.request("POST", "/api/orders/C", terms | {"cl_ord_id": name})[1]


def open_orders(venue):
    return [order["cl_ord_id"] for order in venue.api("GET", "/api/orders?status=open")]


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
