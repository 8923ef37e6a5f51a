"""What a restart brings back, and what it does not."""

import signal
import sys

import pytest

from tests.journal.peer import original
from tests.journal.support import (
    CALL,
    OTHER,
    PUT,
    SETTINGS,
    cancel,
    offsets,
    open_orders,
    order,
    quote,
    resend,
    trades,
)

either_ending = pytest.mark.parametrize(
    "ending", [signal.SIGKILL, signal.SIGTERM], ids=["kill", "stop"]
)
RECORDS = ["/api/trades", "/api/qcc", "/api/trips", "/api/early-endings"]


def expose(venue, cl_ord_id):
    venue.api("PUT", f"/api/away/CBOE/{CALL}", bid="1.00", bid_size=100, ask="1.20", ask_size=100)
    assert order(venue, "CUST1", cl_ord_id, "buy", 10, "1.30")["exposed"]
    return venue.api("GET", "/api/exposures")[0]["exposure_id"]


@either_ending
def test_an_exposure_finishes_without_its_responses(start, ending):
    venue = start()
    exposure_id = expose(venue, "A")
    venue.api("POST", "/api/responses/MM1", exposure_id=exposure_id, price="1.15", quantity=10)
    venue.advance(400)
    venue.stop(ending)

    venue = start()
    venue.advance(599)
    assert trades(venue) == []
    venue.advance(1)
    assert trades(venue) == [("CUST1", 10, "1.20", "CBOE")]


def test_an_exposure_that_ran_out_while_the_venue_was_down_ends_at_the_start(
    start_venue, start, data
):
    venue = start()
    exposure_id = expose(venue, "A")
    venue.api("POST", "/api/responses/MM1", exposure_id=exposure_id, price="1.15", quantity=10)
    venue.stop(signal.SIGKILL)

    later = ["--clock", "manual", "--clock-start", "2026-01-05T16:00:00Z"]
    venue = start_venue("--data", data, *later, settings=SETTINGS)
    assert trades(venue) == [("CUST1", 10, "1.20", "CBOE")]


@either_ending
def test_an_opening_starts_again_at_the_next_valid_width_quote(start, ending):
    settings = SETTINGS + 'start = "preopen"'
    venue = start(settings)
    quote(venue, "MM1", "1.00", "1.20")
    order(venue, "CUST1", "A", "buy", 50, None)
    venue.api("POST", "/api/classes/XYZ/open")
    venue.advance(1000)
    assert venue.api("GET", f"/api/books/{CALL}")["imbalance"]["round"] == 2
    venue.stop(ending)

    venue = start(settings)
    venue.advance(10_000)
    quote(venue, "MM1", "1.00", "2.00")
    book = venue.api("GET", f"/api/books/{CALL}")
    assert (book["status"], book["imbalance"]) == ("opening", None)
    quote(venue, "MM1", "1.00", "1.20")
    assert venue.api("GET", f"/api/books/{CALL}")["imbalance"]["round"] == 1
    venue.advance(3000)
    assert trades(venue) == [("CUST1", 10, "1.30", "MM1")]


def test_gtc_orders_risk_settings_and_audit_records_outlive_kills_and_snapshots(start):
    venue = start()
    venue.api("PUT", "/api/risk/MM1/XYZ", percentage="100", window_ms=5000, window="rolling")
    quote(venue, "MM1", "1.00", "1.20", series=PUT)
    venue.api("POST", "/api/crosses/CUST2", series=PUT, quantity=1000, price="1.10")
    order(venue, "CUST1", "TRIPS", "buy", 10, "1.20", PUT)
    expose(venue, "EXPOSED")
    order(venue, "CUST2", "ENDS-IT", "sell", 10, "1.20")
    order(venue, "CUST1", "GTC", "buy", 7, "0.50", time_in_force="gtc")
    order(venue, "CUST1", "DAY", "buy", 8, "0.50")
    before = {path: venue.api("GET", path) for path in [*RECORDS, "/api/risk", "/api/clock"]}
    assert all(before.values())

    for ending in (signal.SIGKILL, signal.SIGTERM):
        venue.stop(ending)
        venue = start()
        assert {path: venue.api("GET", path) for path in before} == before
    assert open_orders(venue) == {"GTC": 7, "DAY": 8}
    venue.api("POST", "/api/classes/XYZ/close")
    assert open_orders(venue) == {"GTC": 7}


@either_ending
def test_a_session_goes_on_where_it_was(start, data, ending):
    venue = start()
    maker = venue.logon("MM1", fields="141=Y|554=open-sesame")
    maker.send("S", f"117=Q|55={CALL}|132=1.00|133=1.20|134=10|135=10")
    maker.order("A", "buy", 5, "0.90", CALL)
    cancel(maker, "B", "A")
    sent = maker.drain()
    maker.send("5")
    goodbye = maker.expect("35=5")
    venue.stop(ending)
    assert not any(b"open-sesame" in each.read_bytes() for each in data.iterdir())

    again = start().connect("MM1", next_out=maker.next_out)
    assert int(again.logon("554=open-sesame")[34]) == int(goodbye[34]) + 1
    assert [original(m) for m in resend(again) if m[35] != "4"] == [original(m) for m in sent]
    again.order("A", "buy", 5, "0.90", CALL)
    again.expect(f"150=8|103=6|17={int(sent[-1][17]) + 1}")


def test_a_reset_of_sequence_numbers_is_kept_and_hides_what_came_before(start):
    venue = start()
    for cl_ord_id in ("OLD", "NEW"):
        wire = venue.logon("CUST1")
        wire.order(cl_ord_id, "buy", 1, "1.00", CALL)
        wire.send("5")
        wire.expect("150=0")
        wire.expect("35=5")
    venue.stop(signal.SIGKILL)

    again = start().logon("CUST1", fields="", next_out=wire.next_out)
    assert [m.show(34, 11) for m in resend(again) if m[35] == "8"] == ["34=2|11=NEW"]


def test_settings_that_changed_and_still_fit_carry_on(start):
    venue = start()
    order(venue, "CUST1", "DONE", "buy", 1, "1.00", time_in_force="ioc")
    order(venue, "CUST1", "FIRST", "buy", 5, "1.00")
    order(venue, "CUST1", "SECOND", "buy", 5, "1.00")
    quote(venue, "MM1", "1.01", "1.02", series=OTHER)
    venue.stop(signal.SIGKILL)

    # The new strike renumbers every series.
    changed = SETTINGS.replace("[50]", "[45, 50]").replace('"penny"', '"standard"')
    changed = changed.replace("CUST2", "CUST3") + "exposure_ms = 500"
    venue = start(changed)
    assert "the settings have changed" in venue.log()
    order(venue, "CUST3", "SELL", "sell", 6, "1.00")
    order(venue, "CUST3", "NEW-STRIKE", "buy", 1, "1.00", "XYZ300118C00045000")
    venue.stop(signal.SIGKILL)

    venue = start(changed)
    assert "the settings have changed" not in venue.log()
    assert open_orders(venue) == {"SECOND": 4, "NEW-STRIKE": 1}
    assert venue.api("GET", "/api/orders/CUST1/DONE")["order"]["series"] == CALL


def test_an_expired_series_may_leave_the_settings_with_its_orders(start, start_venue, data):
    venue = start(SETTINGS.replace("[2030-01-18]", "[2026-01-09, 2030-01-18]"))
    order(venue, "CUST1", "OLD", "buy", 1, "1.00", "XYZ260109C00050000")
    order(venue, "CUST1", "KEPT", "buy", 1, "1.00")
    venue.stop()

    later = ["--clock", "manual", "--clock-start", "2026-01-11T15:00:00Z"]
    venue = start_venue("--data", data, *later, settings=SETTINGS)
    assert "orders_dropped_in_expired_series=1" in venue.log()
    assert open_orders(venue) == {"KEPT": 1}


def test_a_folder_from_ahead_of_the_real_clock_is_warned_of(start_venue, data):
    ahead = ["--clock", "manual", "--clock-start", "2099-01-05T15:00:00Z"]
    venue = start_venue("--data", data, *ahead, settings=SETTINGS)
    venue.advance(1)
    venue.stop()
    assert "market time stands still" in start_venue("--data", data, settings=SETTINGS).log()


_TRACED = """
import os
from strikeline_cli import main
write, fsync = os.write, os.fsync
os.write = lambda fd, data: write(2, b"<write>") and write(fd, data)
os.fsync = lambda fd: write(2, b"<fsync>") and fsync(fd)
import fcntl
vars(fcntl).pop("F_FULLFSYNC", None)
main()
"""


@pytest.mark.parametrize(("fsync", "calls"), [("false", "<write>"), ("true", "<write><fsync>")])
def test_a_batch_is_one_write_and_is_synced_only_when_set(start, data, fsync, calls):
    venue = start(f"{SETTINGS}fsync = {fsync}", command=[sys.executable, "-c", _TRACED])
    wire = venue.logon("CUST1")
    journal = data / "journal-00000001"
    logged, batches = len(venue.log()), len(offsets(journal))
    for at in range(200):
        wire.order(at, "buy", 1, "1.00", CALL)
    assert len(wire.drain()) == 200
    assert venue.log()[logged:] == calls * (len(offsets(journal)) - batches)
