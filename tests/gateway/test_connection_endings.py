"""When a connection counts as over, and when it does not."""

import socket

from tests.gateway.market import CALL, book, eventually, quote, terms


def test_reconnecting_at_once_with_a_message_still_unanswered(venue):
    for number in range(30):
        wire = venue.logon("CUST1")
        wire.send("D", terms(f"A{number}"))
        wire.close()
    assert venue.logon("CUST1").drain() == []
    assert book(venue)[0] == [("1.20", 300)]


def test_quotes_go_when_a_maker_half_closes_without_reading(venue, maker):
    quote(maker)
    maker.expect("35=AI|297=0")
    maker.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    for _ in range(150):
        maker.send("x", "320=1|559=4")
    maker.socket.shutdown(socket.SHUT_WR)
    eventually(lambda: book(venue) == ([], []))


def test_a_logon_refused_for_its_number_is_no_disconnect(venue, maker):
    maker.send("5")
    maker.expect("35=5")
    venue.api("POST", "/api/quotes/MM1", series=CALL, bid="1.00", bid_size=10)
    again = venue.connect("MM1")
    again.send("A", "98=0|108=30")
    again.expect("35=5|58=SEQUENCE_TOO_LOW: *")
    assert again.read() is None
    assert book(venue)[0] == [("1.00", 10)]
