"""Each injected fault, as it shows on the wire."""

import time

from tests.gateway.market import book, eventually, quote, rest, terms


def inject(venue, name="CUST1", **faults):
    venue.api("POST", f"/api/sessions/{name}/faults", **faults)


def test_delay_holds_messages_and_keeps_their_order(venue, customer):
    inject(venue, delay_ms=200)
    started = time.monotonic()
    customer.send("D", terms("A"))
    rest(venue.logon("CUST2"), "B", "buy", 1, "1.00")
    customer.send("D", terms("C"))
    assert [each[11] for each in customer.drain()] == ["A", "C"]
    assert time.monotonic() - started > 0.19


def test_ending_a_delay_lets_go_of_what_it_held(venue, customer):
    inject(venue, delay_ms=60_000)
    customer.send("D", terms("A"))
    eventually(lambda: book(venue)[0])
    venue.api("DELETE", "/api/sessions/CUST1/faults")
    assert [each[11] for each in customer.drain()] == ["A"]


def test_a_resend_does_not_wait_for_a_delayed_message(venue, customer):
    inject(venue, delay_ms=60_000)
    customer.send("D", terms("A"))
    customer.send("2", "7=2|16=2")
    assert [customer.expect("35=8|11=A").get(43) for _ in range(2)] == [None, "Y"]


def test_drop_leaves_a_gap_that_a_resend_fills(venue, customer):
    inject(venue, drop=2)
    customer.send("D", terms("A"))
    customer.send("D", terms("B"))
    customer.expect("35=0|34=4")
    customer.send("2", "7=2|16=3")
    assert [each.show(34, 43, 11) for each in customer.drain()] == [
        "34=2|43=Y|11=A",
        "34=3|43=Y|11=B",
    ]


def test_a_drop_need_not_be_revealed(venue, customer):
    inject(venue, drop=1, reveal_gap=False)
    customer.send("D", terms())
    customer.send("1", "112=T")
    customer.expect("35=0|34=3|112=T")


def test_duplicate(venue, customer):
    inject(venue, duplicate=1)
    first, copy = rest(customer), customer.expect("34=2|43=Y")
    assert copy.original() == first.original()
    rest(customer, "B")
    assert customer.drain() == []


def test_garble(venue, customer):
    inject(venue, garble=1)
    customer.send("D", terms())
    garbled = customer.read(check=False)
    assert int(garbled[10]) != sum(garbled.raw[:-7]) % 256
    customer.expect("35=0|34=3")
    customer.send("2", "7=2|16=2")
    assert customer.expect("34=2|43=Y").original() == garbled.original()


def test_stopped_heartbeats(venue, customer):
    inject(venue, stop_heartbeats=True)
    customer.send("1", "112=unanswered")
    assert rest(customer)[34] == "2"
    inject(venue, stop_heartbeats=False)
    assert customer.drain() == []


def test_reject(venue, customer):
    inject(venue, reject=1)
    customer.send("D", terms())
    customer.expect("150=8|58=INJECTED_FAULT: *")
    assert book(venue) == ([], [])
    rest(customer)


def test_disconnect_sends_no_logout_and_keeps_the_numbers(venue, maker):
    quote(maker)
    maker.expect("35=AI")
    inject(venue, "MM1", disconnect=True)
    assert (maker.read(), book(venue)) == (None, ([], []))
    assert venue.connect("MM1", next_out=3).logon("")[34] == "3"


def test_a_fault_touches_only_its_own_session(venue, customer):
    inject(venue, "CUST2", drop=5, reject=5)
    assert rest(customer)[34] == "2"
