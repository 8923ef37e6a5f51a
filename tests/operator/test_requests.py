"""An unasked cancel, and requests that are answered as pending, held or rejected on demand."""

import pytest

from tests.gateway.market import book, session, terms
from tests.operator.market import CALL, PUT, order, refusal
from tests.support.messages import now
from tests.support.wire import check_messages


def inject(venue, name="CUST1", **faults):
    return venue.api("POST", f"/api/sessions/{name}/faults", **faults)


def release(venue, name="CUST1"):
    return venue.api("POST", f"/api/sessions/{name}/release")


def replace(wire, cl_ord_id, original, quantity=10, price="1.15"):
    wire.send("G", f"41={original}|{terms(cl_ord_id, 'buy', quantity, price)}")


@pytest.fixture
def resting(customer):
    customer.send("D", terms("A"))
    customer.expect("150=0")
    return customer


def test_the_operators_cancel_comes_under_the_orders_own_id(venue, resting):
    replace(resting, "B", "A")
    resting.expect("150=5")
    venue.api("POST", "/api/orders/CUST1/A/cancel", text="a bad price")
    check_messages(resting.drain(), "150=4|39=4|11=B|41=|378=8|58=CANCELLED_BY_VENUE: a bad price")
    assert refusal(venue, "POST", "/api/orders/CUST1/B/cancel") == (409, "TOO_LATE")
    assert refusal(venue, "POST", "/api/orders/CUST1/Z/cancel") == (404, "UNKNOWN_ORDER")
    assert refusal(venue, "POST", "/api/orders/CUST1/A/cancel", text="a\x01b")[0] == 400


def test_pending_reports_go_ahead_of_each_answer(venue):
    client = venue.logon("PENDING")
    client.send("D", terms("A"))
    replace(client, "B", "A")
    client.cancel("C", "B", CALL)
    client.cancel("D", "C", CALL)
    sent = check_messages(
        client.drain(),
        "150=A|39=A|11=A|37=NONE|151=10",
        "150=0|39=0|11=A",
        "150=E|39=E|11=B|41=A|44=1.20",
        "150=5|39=0|11=B|41=A|44=1.15",
        "150=6|39=6|11=C|41=B",
        "150=4|39=4|11=C|41=B",
        "35=9|11=D|102=0",
    )
    assert len({each[17] for each in sent[:-1]}) == 6


def test_a_fill_overtakes_a_held_cancel(venue, resting):
    inject(venue, hold=1)
    resting.cancel("B", "A", CALL)
    check_messages(resting.drain(), "150=6|39=6|11=B|41=A|151=10")
    order(venue, "CUST2", "sell", 4, "1.20")
    resting.send("H", f"11=A|55={CALL}|54=1")
    check_messages(resting.drain(), "150=F|39=6|11=A|14=4", "150=I|39=6|11=A")
    order(venue, "CUST2", "sell", 6, "1.20")
    resting.expect("150=F|11=A|14=10|151=0")
    assert session(venue, "CUST1")["faults"]["held"] == 1
    assert release(venue)["faults"]["held"] == 0
    check_messages(resting.drain(), "35=9|11=B|39=2|102=0")


def test_what_names_a_held_order_waits_behind_it(venue, customer):
    inject(venue, hold=1)
    customer.send("D", terms("A"))
    replace(customer, "B", "A")
    customer.send("D", terms("FREE", price="1.00"))
    customer.send("H", f"11=A|55={CALL}|54=1")
    customer.send("D", terms("A"), header="97=Y")
    check_messages(
        customer.drain(), "150=A|11=A", "150=E|11=B", "150=0|11=FREE", *["150=I|39=A|11=A"] * 2
    )
    assert book(venue)[0] == [("1.00", 10)]
    venue.api("DELETE", "/api/sessions/CUST1/faults")
    check_messages(customer.drain(), "150=0|11=A", "150=5|11=B|41=A")


def test_what_is_released_while_its_owner_is_away_is_reported_later(venue, resting):
    inject(venue, hold=1)
    replace(resting, "B", "A")
    resting.expect("150=E")
    resting.log_out()
    release(venue)
    again = venue.logon("CUST1", fields="", next_out=resting.next_out)
    again.send("2", "7=5|16=5")
    again.expect("150=5|11=B|43=Y")


def test_a_change_to_a_held_order_is_pending_too(venue, customer):
    inject(venue, hold=1)
    customer.send("D", terms("A"))
    replace(customer, "B", "A")
    customer.cancel("C", "B", CALL)
    check_messages(
        customer.drain(),
        "150=A|11=A",
        "150=E|39=E|37=NONE|11=B|41=A|151=10",
        "150=6|39=6|37=NONE|11=C|41=A|151=10",
    )
    status, answer = venue.request("GET", "/api/orders/CUST1/A")
    assert (status, answer["message"].endswith("/api/sessions/CUST1/release")) == (404, True)
    release(venue)
    check_messages(customer.drain(), "150=0|11=A", "150=5|11=B", "150=4|11=C")


def test_what_cannot_be_pending_is_answered_at_once_and_spends_no_hold(venue, resting):
    inject(venue, hold=1)
    resting.cancel("B", "UNKNOWN", CALL)
    resting.send("D", terms("A"))
    resting.cancel("C", "A", CALL)
    check_messages(resting.drain(), "35=9|11=B|102=1", "150=8|11=A|103=6", "150=6|11=C")


@pytest.mark.parametrize(
    ("name", "answer"), [("CUST1", "150=0"), ("CAREFUL", "150=8|58=DISCONNECTED: *")]
)
def test_a_held_order_outlasts_its_connection_only_if_an_open_one_would(venue, name, answer):
    client = venue.logon(name)
    inject(venue, name, hold=1)
    client.send("D", terms("A"))
    client.expect("150=A")
    client.drop()
    again = venue.logon(name, fields="", next_out=client.next_out)
    release(venue, name)
    check_messages(again.drain(), f"11=A|{answer}")


def test_what_is_held_is_released_while_a_command_visits(venue, customer):
    inject(venue, hold=1)
    customer.send("D", terms("A"))
    customer.expect("150=A")
    customer.log_out()
    visit = venue.connect("CUST1")
    visit.send("A", "98=0|108=30", header="57=VISIT")
    visit.expect("35=A")
    release(venue)
    assert book(venue)[0] == [("1.20", 10)]


def test_a_stop_answers_what_is_held_and_a_pending_id_is_never_used_again(start_durable):
    exec_ids = set()
    for name in "AB":
        venue = start_durable()
        client = venue.logon("CUST1")
        inject(venue, hold=1)
        client.send("D", terms(name))
        exec_ids.add(client.expect("150=A")[17])
        if name == "A":
            venue.close()
    assert (len(exec_ids), venue.stop()) == (2, 0)
    client.expect("150=8|11=B|58=INJECTED_FAULT: the venue stopped*")
    client.expect("35=5")


def test_a_chosen_reject_of_each_kind(venue, resting):
    inject(venue, reject_on="cancel", reject_reason=2, reject_text="the desk says no")
    replace(resting, "B", "A")
    resting.cancel("C", "B", CALL)
    check_messages(
        resting.drain(), "150=5", "35=9|434=1|102=2|39=0|58=INJECTED_FAULT: the desk says no"
    )
    inject(venue, reject_on="replace", reject=2)
    for name in "DEF":
        replace(resting, name, "B")
    check_messages(resting.drain(), *["35=9|434=2|102=99|41=B"] * 2, "150=5|11=F")
    inject(venue, reject_reason=3)
    resting.send("D", terms("G"))
    resting.expect("150=8|103=3|58=INJECTED_FAULT: *")


@pytest.mark.parametrize(
    "faults", [{"reject_reason": 77}, {"reject_on": "quote"}, {"hold": 10_001}, {"reject_text": ""}]
)
def test_a_bad_fault_is_refused_whole(venue, customer, faults):
    assert refusal(venue, "POST", "/api/sessions/CUST1/faults", drop=1, **faults)[0] == 400
    customer.send("D", terms())
    customer.expect("150=0|34=2")


def test_a_cancel_of_a_held_spread_is_pending(venue, customer):
    inject(venue, hold=1)
    legs = f"555=2|600={CALL}|623=1|624=1|600={PUT}|623=1|624=2"
    customer.send("AB", f"11=A|54=1|55=XYZ|{legs}|60={now()}|38=1|40=2|44=-0.50")
    customer.send("F", f"11=B|41=A|55=XYZ|54=1|60={now()}")
    check_messages(customer.drain(), "150=A", "150=6|37=NONE|11=B|41=A|555=2|44=-0.50")


def test_a_cancel_of_a_held_order_is_pending_in_fix_42(venue):
    client = venue.logon("CUST1", dialect="fix42")
    inject(venue, hold=1)
    client.send("D", f"21=1|{terms('A')}")
    client.cancel("B", "A", CALL)
    check_messages(client.drain(), "150=A", "150=6|37=NONE|11=B|41=A")
