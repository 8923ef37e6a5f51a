"""Each limit's refusal, and that no client can stall another."""

import socket
import threading

import pytest

from strikeline_protocol.core.early import MAX_QUEUED_MESSAGES
from tests.gateway.market import (
    SETTINGS,
    book,
    eventually,
    last_refusal,
    quote,
    rest,
    session,
    terms,
)
from tests.support.wire import PATIENCE_S


def test_message_size(customer):
    customer.send("D", terms() + "|58=" + "x" * 1_000_000)
    customer.expect("150=0")
    customer.socket.sendall(b"8=FIX.4.4\x019=1048577\x01")
    assert "limits.message_bytes" in customer.expect("35=5|58=LIMIT_EXCEEDED: *")[58]
    assert customer.read() is None


@pytest.mark.parametrize(
    ("fields", "reject", "limit"),
    [
        (terms() + "|453=5001", "371=453|373=5", "5000 entries"),
        (terms() + "|9999=x" * 100_000, "373=5", "100000 fields"),
        (terms(price="1." + "0" * 31), "371=44|373=6", "32 characters"),
        (terms("x" * 129), "371=11|373=5", "128 characters"),
    ],
    ids=["group", "fields", "number", "id"],
)
def test_limits_inside_a_message(customer, fields, reject, limit):
    customer.send("D", fields)
    assert f"limit of {limit}" in customer.expect(f"35=3|{reject}")[58]
    rest(customer, "x" * 128)


def test_messages_queued_behind_a_gap(customer):
    customer.next_out += 1
    customer.socket.sendall(b"".join(customer.encode("0") for _ in range(MAX_QUEUED_MESSAGES + 1)))
    customer.expect("35=2")
    assert "queued behind the gap" in customer.expect("35=5|58=LIMIT_EXCEEDED: *")[58]


def test_series_watched(venue):
    feed = venue.logon("DATA", feed=True)
    for number in range(11):
        feed.send("e", f"324={number}|55=ABC|263=1")
    answers = feed.drain()
    assert len(answers) == 10_001
    assert answers[-1][58] == "LIMIT_EXCEEDED: a session's subscriptions may cover 10000 series"


def test_connections_and_guests(start_venue):
    limits = "[venue]\nopen_access = true\n[limits]\nconnections = 2\nguests = 1"
    venue = start_venue(settings=SETTINGS + limits)
    first, second = venue.logon("GUEST1"), venue.logon("CUST1", feed=True)
    assert venue.connect("CUST2").read() is None
    assert "limits.connections" in last_refusal(venue)
    second.close()
    eventually(lambda: "logged off" in venue.log())
    guest = venue.connect("GUEST2")
    guest.send("A", "98=0|108=30")
    assert guest.read() is None
    assert "limits.guests" in last_refusal(venue)
    rest(first)


def test_time_to_log_on(start_venue):
    venue = start_venue(settings=SETTINGS + "[limits]\nlogon_ms = 500")
    prompt, slow = venue.logon("CUST1"), venue.connect("CUST2")
    slow.socket.sendall(b"8=FIX.4.4\x01")
    assert slow.read() is None
    assert "limits.logon_ms" in last_refusal(venue)
    rest(prompt)


def test_a_silent_client_is_tested_and_then_cut_off(venue):
    wire = venue.connect("MM1")
    wire.logon(heartbeat=1)
    quote(wire)
    *_, logout = list(iter(wire.read, None))
    assert logout[58].startswith("HEARTBEAT_TIMEOUT: ")
    assert book(venue) == ([], [])


FLOODS = {
    "heartbeats": lambda wire: wire.encode("0"),
    "orders": lambda wire: wire.encode("D", terms(wire.next_out) + "|59=3"),
    "garbage": lambda wire: b"8=FIX.4.4\x01",
}


@pytest.mark.parametrize("kind", FLOODS)
def test_a_flooder_does_not_stall_another(venue, customer, kind):
    flooder, flooding, served = venue.logon("CUST2"), threading.Event(), threading.Event()
    flooder.socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1 << 15)

    def flood():
        # It stops only when the other has been served, so a venue that served it first would hang.
        while not served.is_set():
            flooder.socket.sendall(b"".join(FLOODS[kind](flooder) for _ in range(200)))
            flooding.set()

    thread = threading.Thread(target=flood)
    thread.start()
    try:
        assert flooding.wait(PATIENCE_S)
        for number in range(20):
            rest(customer, number)
    finally:
        served.set()
        thread.join()
    # The flooder too is served in full: each IOC is accepted and cancelled.
    answers = 2 * (flooder.next_out - 2) if kind == "orders" else 0
    assert len(flooder.drain()) == answers


def test_a_client_that_stops_reading_is_cut_off(start_venue):
    venue = start_venue(settings=SETTINGS + "[limits]\nunsent_bytes = 65536")
    deaf, customer = venue.logon("MM1"), venue.logon("CUST1")
    quote(deaf)
    for number in range(200):
        deaf.send("1", "112=" + "x" * 500_000)
        rest(customer, number, "buy", 1, "0.50")
        if session(venue, "MM1")["state"] == "offline":
            break
    assert "limits.unsent_bytes" in session(venue, "MM1")["last_close"]
    assert book(venue)[1] == []


def test_a_huge_resend_goes_at_the_readers_pace(start_venue):
    venue = start_venue(settings=SETTINGS + "[limits]\nunsent_bytes = 1000000")
    greedy, customer = venue.logon("CUST2"), venue.logon("CUST1")
    greedy.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 16)
    rest(greedy, "A", "sell")
    sent = []
    for _ in range(10):
        greedy.send("x", "320=L|559=0|55=ABC")
        sent += [greedy.expect("35=y")[34] for _ in range(2)]
    # Many times the limit on unsent bytes, and more than the kernel will hold.
    for _ in range(12):
        greedy.send("2", "7=3|16=22")
    greedy.expect("35=y|34=3|43=Y")
    rest(customer)
    customer.expect("150=F")
    rest_of_it = greedy.drain()
    assert [each[34] for each in rest_of_it if each[35] == "y"] == (sent * 12)[1:]
    assert [each.show(34, 150) for each in rest_of_it if each[35] != "y"] == ["34=23|150=F"]
    greedy.log_out()
