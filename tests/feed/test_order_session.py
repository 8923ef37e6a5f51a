"""Market data on the session that also trades."""

import signal

import pytest

from tests.feed.subscription import Subscriber
from tests.rules.settings import CALL, Settings
from tests.support.messages import market_data_request as request
from tests.support.messages import order_fields
from tests.support.wire import check_messages


def buy(name, price):
    return "D", order_fields(name, "buy", 1, price, CALL)


def send_together(wire, *messages):
    """In one write, so that the venue takes them as one batch."""
    wire.socket.sendall(b"".join(wire.encode(*each) for each in messages))


@pytest.mark.parametrize(("more", "update"), [("265=1", "35=X"), ("265=0", "35=W")])
def test_an_order_s_update_follows_its_report_and_precedes_the_next_answer(market, more, update):
    wire = market.driver.venue.logon("C1")
    send_together(wire, ("V", request(CALL, more=more)), buy("A", "1.00"), ("5", ""))
    check_messages(list(iter(wire.read, None)), "35=W", "35=8", f"{update}|270=1.00", "35=5")


def test_a_maker_that_subscribes_is_told_of_an_exposure_once(market):
    maker, firm = (Subscriber(market.driver.venue.logon(name)) for name in ("MM1", "F1"))
    for each in (maker, firm):
        each.watch(CALL)
        each.watch("ABC", name="V2")
    market.away("1.00 x 1.20 (10)")
    market.order("C1", "buy 5 at 1.20")
    for each in (maker, firm):
        each.hears("35=R|38=5")
        each.send("2", "7=1|16=0")
    # The maker was told as a maker, and that is resent. The firm's was market data.
    assert [each[35] for each in maker.take()] == ["4", "R", "4"]
    assert [each[35] for each in firm.take()] == ["4"]


def test_subscriptions_end_with_the_connection_and_leave_nothing_to_resend(market):
    wire = market.driver.venue.logon("C1")
    Subscriber(wire).watch(CALL)
    wire.drop()
    market.order("C2", "buy 1 at 1.00")
    again = market.driver.venue.connect("C1", next_out=wire.next_out)
    assert again.logon("")[34] == "5"  # after a Logon, a snapshot and two Heartbeats
    assert again.drain() == []


def test_a_resend_has_the_reports_and_no_market_data_even_after_a_kill(start_venue, tmp_path):
    def start():
        return start_venue("--clock", "manual", "--data", data, settings=Settings().toml())

    def resent(wire, first):
        wire.send("2", f"7={first}|16=13")
        return wire.drain()

    data = tmp_path / "data"
    venue = start()
    wire = venue.connect("C1")
    # The reset is in the same batch as the runs that follow it.
    send_together(
        wire,
        ("A", "98=0|108=30|141=Y"),
        ("V", request(CALL, name="UPDATES")),
        buy("A", "1.00"),
        ("V", request(CALL, name="REFRESHES", more="265=0")),
        buy("B", "1.05"),
        ("e", f"324=E|55={CALL}|263=0"),
    )
    sent = wire.drain()
    venue.api("POST", "/api/classes/ABC/halt")
    sent += wire.drain()
    assert "".join(each[35] for each in sent) == "AW8XW8WXff"
    wire.send(*buy("C", "0.50"))
    sent += wire.drain()[:1]

    def check(wire):
        again = check_messages(
            resent(wire, 1),
            *("35=4|34=1|36=3", "35=8|34=3|11=A", "35=4|34=4|36=6", "35=8|34=6|11=B"),
            *("35=4|34=7|36=9", "35=f|34=9|324=E", "35=4|34=10|36=13", "35=8|34=13|11=C"),
        )
        assert [each.original() for each in again[1::2]] == [
            each.original() for each in sent if each[35] == "8" or each.get(324)
        ]
        assert resent(wire, 5)[0].show(35, 34, 36) == "35=4|34=5|36=6"
        wire.send("1", "112=last")
        return int(wire.expect("112=last")[34])

    last = check(wire)
    venue.stop(signal.SIGKILL)
    stored = b"".join(path.read_bytes() for path in data.iterdir())
    assert b"\x0111=B\x01" in stored
    assert b"\x01262=" not in stored
    wire = start().connect("C1", next_out=wire.next_out)
    assert int(wire.logon("")[34]) == last + 1
    check(wire)
