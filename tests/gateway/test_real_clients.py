"""What real clients send."""

import socket

import pytest

from tests.gateway.market import CALL, book, mass_quote, rest, terms
from tests.support.messages import now
from tests.support.wire import frame


@pytest.mark.parametrize("digits", [0, 3, 6, 9, 12])
def test_timestamps(customer, digits):
    stamp = now()[:17] + ("." + "1" * digits if digits else "")
    order = terms().partition("|60=")[0]
    customer.socket.sendall(
        frame(f"35=D|34=2|49=CUST1|56=STRIKELINE|52={stamp}|{order}|60={stamp}")
    )
    customer.expect("150=0")


def test_a_padded_body_length(customer):
    padded = customer.encode("D", terms()).replace(b"\x019=", b"\x019=0000")[:-7]
    customer.socket.sendall(padded + b"10=%03d\x01" % (sum(padded) % 256))
    customer.expect("150=0")


@pytest.mark.parametrize(
    ("fields", "report"),
    [
        (terms(quantity="100.0"), "38=100"),
        (terms(price="1.2000"), "44=1.20"),
        (terms(price=".5"), "44=0.50"),
        ("|".join(reversed(terms().split("|"))), "11=A|38=10"),
        ("453=2|448=P|447=D|452=1|802=1|523=S|803=1|448=Q|452=3|" + terms(), "11=A"),
        (terms() + "|78=1|79=AC|80=10|386=1|336=DAY|711=1|311=XYZ|21=1|77=O|9001=x", "11=A"),
        (terms("caf\xe9") + "|58=\xa35", "11=caf\xe9"),
        (terms("caf\xc3\xa9") + "|58=\xe2\x82\xac", "11=caf\xc3\xa9"),
        (terms("a=b==") + "|58=11=B", "11=a=b=="),
        ("354=12|355=|11=B|10=000|" + terms(), "11=A"),
    ],
    ids=lambda text: text.partition("60=")[0],
)
def test_orders_as_they_are_written(customer, fields, report):
    customer.send("D", fields)
    customer.expect(f"35=8|150=0|{report}")


def test_a_header_field_in_the_body(customer):
    customer.send("D", terms() + "|50=DESK")
    customer.expect("35=3|371=50|373=14")


def test_many_messages_in_one_read(customer):
    customer.socket.sendall(b"".join(customer.encode("D", terms(n)) for n in range(500)))
    assert [each[11] for each in customer.drain()] == [str(n) for n in range(500)]


def test_one_message_over_many_reads(venue, maker):
    wire = venue.connect("CUST1")
    for byte in wire.encode("A", "98=0|108=30") + wire.encode("D", terms()):
        wire.socket.sendall(bytes([byte]))
        maker.drain()  # so that the venue has read this byte before the next is sent
    assert [each[35] for each in wire.drain()] == ["A", "8"]


def test_a_garbled_message_is_passed_over_and_asked_for(venue, customer):
    customer.socket.sendall(customer.encode("D", terms("A")).replace(b"38=10", b"38=90"))
    customer.send("D", terms("B"))
    customer.expect("35=2|7=2|16=0")
    customer.send("D", terms("A"), seq=2, header=f"43=Y|122={now()[:17]}")
    assert [each.show(11, 38) for each in customer.drain()] == ["11=A|38=10", "11=B|38=10"]
    assert "CheckSum(10) should be" in venue.new_log()


def test_no_heartbeats(venue):
    quiet, beating = venue.connect("CUST1"), venue.connect("CUST2")
    assert quiet.logon(heartbeat=0)[108] == "0"
    beating.logon(heartbeat=1)
    assert beating.read()[35] in ("0", "1")
    assert quiet.drain() == []


@pytest.mark.parametrize("polite", [True, False])
def test_reconnecting_at_once_with_a_reset(venue, polite):
    for number in range(20):
        wire = venue.connect("CUST1")
        assert wire.logon().show(34, 141) == "34=1|141=Y"
        assert rest(wire, number)[34] == "2"
        wire.log_out() if polite else wire.close()


def test_a_reset_in_mid_session_comes_after_the_reports_before_it(customer):
    order, customer.next_out = customer.encode("D", terms("A")), 1
    logon = customer.encode("A", "98=0|108=30|141=Y")
    customer.socket.sendall(order + logon + customer.encode("D", terms("B")))
    assert [each.show(35, 34, 11) for each in customer.drain()] == [
        "35=8|34=2|11=A",
        "35=A|34=1",
        "35=8|34=2|11=B",
    ]
    customer.send("2", "7=2|16=2")
    customer.expect("35=8|34=2|43=Y|11=B")


def test_a_resend_of_only_session_messages(customer):
    customer.drain()
    customer.send("2", "7=1|16=0")
    assert [each.show(35, 34, 43, 123, 36) for each in customer.drain()] == [
        "35=4|34=1|43=Y|123=Y|36=3"
    ]


def test_a_resend_has_the_same_body_bytes(maker):
    maker.send("D", terms("caf\xe9"))
    maker.send("i", mass_quote(["XYZ", "55=NO", "55=NOPE"], ["ABC", "55=NEVER"]))
    maker.send("x", "320=L|559=0|55=XYZ")
    first = maker.drain()
    maker.send("2", "7=2|16=4")
    again = maker.drain()
    assert [each[35] for each in again] == ["8", "b", "y"]
    assert [each.original() for each in again] == [each.original() for each in first]


def test_next_expected_brings_what_was_missed(venue, customer):
    rest(customer)
    customer.log_out()
    again = venue.connect("CUST1", next_out=4)
    assert again.logon("789=2").show(34, 789) == "34=4|789=5"
    assert [each.show(35, 34, 36) for each in again.drain()] == ["35=8|34=2", "35=4|34=3|36=5"]


def test_a_logout_leaves_no_gap(venue, customer):
    customer.log_out()
    again = venue.connect("CUST1", next_out=3)
    assert (again.logon("")[34], again.drain()) == ("3", [])


def test_a_cancel_after_the_fill(venue, customer):
    rest(customer)
    rest(venue.logon("CUST2"), "B", "sell")
    customer.cancel("C", "A", CALL)
    customer.expect("35=8|150=F|39=2|11=A")
    customer.expect("35=9|11=C|41=A|39=2|102=0|58=TOO_LATE: *")


def test_an_ioc_for_more_than_there_is(venue, customer):
    rest(venue.logon("CUST2"), "B", "sell", 4)
    customer.send("D", terms() + "|59=3")
    customer.expect("150=0")
    customer.expect("150=F|39=1|32=4|151=6")
    customer.expect("150=4|39=4|14=4|151=0|58=IOC_UNFILLED: *")
    assert book(venue, CALL) == ([], [])


def test_a_client_that_writes_and_half_closes_gets_every_answer(customer):
    customer.socket.sendall(b"".join(customer.encode("D", terms(n)) for n in range(300)))
    customer.socket.shutdown(socket.SHUT_WR)
    assert len(list(iter(customer.read, None))) == 300


def test_a_health_probe_is_not_logged(venue):
    for feed in (False, True):
        probe = venue.connect("", feed)
        probe.socket.shutdown(socket.SHUT_WR)
        assert probe.read() is None
    assert (venue.new_log(), venue.api("GET", "/api/refused-logons")) == ("", [])
