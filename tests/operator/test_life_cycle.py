"""Resets, new days, and Logons that are refused or only visit."""

import signal

import pytest

from tests.gateway.market import book, eventually, last_refusal, session, terms
from tests.operator.market import (
    CALL,
    PUT,
    SETTINGS,
    await_next_second,
    order,
    quote,
    refusal,
    trade,
)
from tests.support.messages import market_data_request, now
from tests.support.process import run_command
from tests.support.wire import check_messages, frame

DAY_MS = 86_400_000


def keep_sessions(venue):
    return venue.api("POST", "/api/reset", keep_sessions=True)


@pytest.mark.parametrize("keep", [False, True])
def test_an_order_from_before_the_market_began_is_stale(venue, keep):
    before = now()
    await_next_second()
    venue.api("POST", "/api/reset", keep_sessions=keep)
    client = venue.logon("CUST1")
    client.send("D", terms("OLD"), header=f"43=Y|122={before}")
    client.send("S", f"117=Q|55={CALL}|132=1|134=1", header=f"43=Y|122={before}")
    client.send("D", terms("NEW", price="0.50"), header=f"43=Y|122={now()}")
    check_messages(
        client.drain(), "150=8|103=8|58=STALE: *", "35=AI|297=5|58=STALE: *", "150=0|11=NEW"
    )
    assert book(venue)[0] == [("0.50", 10)]


def test_recovery_begins_no_new_market(start_durable):
    venue, before = start_durable(), now()
    await_next_second()
    venue.close()
    client = start_durable().logon("CUST1")
    client.send("D", terms(), header=f"43=Y|122={before}")
    client.expect("150=0")


def test_a_client_that_kept_its_numbers_is_recognised(venue):
    client = venue.connect("CUST1", next_out=50)
    client.logon("")
    client.expect("35=2|7=1")
    client.send("5", "58=MsgSeqNum too low, expecting 70 but received 1")
    client.drop()
    reason = eventually(lambda: venue.api("GET", "/api/refused-logons"))[-1]["reason"]
    assert reason.startswith("SEQUENCE_MISMATCH: the client logged on at MsgSeqNum(34) 50")
    assert all(cure in reason for cure in ("ResetOnLogon=Y", "/sequence", "keep_sessions"))
    assert "SEQUENCE_MISMATCH" in venue.new_log()

    venue.api("PUT", "/api/sessions/CUST1/sequence", next_in=52, next_out=70)
    client = venue.connect("CUST1", next_out=52)
    assert (client.logon("")[34], client.drain()) == ("70", [])
    assert refusal(venue, "PUT", "/api/sessions/CUST1/sequence", next_in=1) == (409, "LOGGED_ON")
    assert refusal(venue, "PUT", "/api/sessions/CUST2/sequence")[0] == 400


def test_numbers_that_were_set_outlive_a_kill(start_durable):
    venue = start_durable()
    order(venue, "CUST1", "buy", 1, "1.00")
    venue.api("PUT", "/api/sessions/CUST1/sequence", next_in=7, next_out=9)
    venue.close()
    client = start_durable().connect("CUST1", next_out=7)
    assert (client.logon("")[34], client.drain()) == ("9", [])


@pytest.mark.parametrize("was_here_yesterday", [False, True])
def test_numbers_that_were_set_are_not_undone_by_a_logon_at_1(venue, was_here_yesterday):
    if was_here_yesterday:
        venue.logon("CUST1").log_out()
        venue.advance(DAY_MS)
    venue.api("PUT", "/api/sessions/CUST1/sequence", next_in=500)
    client = venue.connect("CUST1")
    client.send("A", "98=0|108=30")
    client.expect("35=5|58=SEQUENCE_TOO_LOW: MsgSeqNum too low, expecting 500 *")


def test_the_first_logon_of_a_day_may_start_again_or_go_on(venue, customer):
    other = venue.logon("CUST2")
    for each in (customer, other):
        each.log_out()
    order(venue, "CUST1", "buy", 1, "1.00")
    too_soon = venue.connect("CUST1")
    too_soon.send("A", "98=0|108=30")
    too_soon.expect("35=5|58=SEQUENCE_TOO_LOW: *")
    assert too_soon.read() is None

    venue.advance(DAY_MS)
    fresh = venue.connect("CUST1")
    assert fresh.logon("").show(34, 141) == "34=1"
    assert venue.connect("CUST2", next_out=3).logon("")[34] == "3"
    fresh.log_out()
    assert "reports_given_up=1" in venue.new_log()
    second = venue.connect("CUST1")
    second.send("A", "98=0|108=30")
    second.expect("35=5|58=SEQUENCE_TOO_LOW: *")


def test_the_day_is_the_schedules(start_venue):
    schedule = '[schedule]\ntime_zone = "America/New_York"\nopen = "09:30"\nclose = "16:00"\n'
    venue = start_venue("--clock", "manual", settings=SETTINGS + schedule)
    venue.logon("CUST1").log_out()
    for hours, answer in ((10, "5"), (5, "A")):  # past midnight in UTC, and then in New York
        venue.advance(hours * 3_600_000)
        client = venue.connect("CUST1")
        client.send("A", "98=0|108=30")
        client.expect(f"35={answer}")
        client.drop()


@pytest.mark.parametrize(
    ("begin", "target", "more", "cure"),
    [
        ("FIX.4.3", "STRIKELINE", "34=1", "set it to FIX.4.4"),
        ("FIX.4.4", "NYSE", "34=1", "set it to STRIKELINE"),
        ("FIX.4.4", "STRIKELINE", "34=5|141=Y", "send 1, or leave the flag out"),
    ],
)
def test_an_open_venue_says_why_it_refuses_a_logon(venue, begin, target, more, cure):
    client, (number, _, flag) = venue.connect("ME"), more.partition("|")
    logon = f"35=A|{number}|49=ME|56={target}|52={now()}|98=0|108=30|{flag}"
    client.socket.sendall(frame(logon, begin))
    answer = client.socket.makefile("rb").read().decode().replace("\x01", "|")
    assert answer.startswith(f"8={begin}|")
    assert f"|35=5|34=1|49={target}|56=ME|" in answer
    assert "|58=LOGON_REFUSED: " in answer
    assert cure in answer
    assert cure in last_refusal(venue)


def test_a_command_leaves_the_numbers_of_the_users_engine_alone(venue):
    own = venue.logon("ME")
    own.log_out()
    order(venue, "ME", "sell", 1, "2.00", cl_ord_id="EARLIER")
    for command in (
        ("order", "buy", 1, CALL, "1.00"),
        ("quote", CALL, "0.50", "3", "--seconds", 0),
    ):
        done = run_command(*command, "--url", venue.url, "--as", "ME")
        assert (done.returncode, done.stderr) == (0, "")
    again = venue.connect("ME", next_out=own.next_out)
    assert again.logon("")[34] == "4"
    again.send("2", "7=3|16=3")
    again.expect("150=0|11=EARLIER")
    assert book(venue) == ([("1.00", 1)], [("2.00", 1)])


def test_the_end_of_a_visit_cancels_only_its_own_orders(venue):
    order(venue, "CAREFUL", "sell", 1, "2.00")
    visit = venue.connect("CAREFUL")
    visit.send("A", "98=0|108=30", header="57=VISIT")
    visit.send("D", terms())
    check_messages(visit.drain(), "35=A|34=1", "150=0")
    visit.log_out()
    assert book(venue) == ([], [("2.00", 1)])


def test_the_longest_idle_guest_that_holds_nothing_makes_room(start_durable):
    settings = SETTINGS + "[limits]\nguests = 4\n"
    venue = start_durable(settings=settings)
    order(venue, "HOLDER", "buy", 1, "1.00")
    present = venue.logon("PRESENT")
    for name in ("FIRST", "SECOND"):
        venue.logon(name).log_out()
    newcomer = venue.logon("NEW")
    names = {each["comp_id"] for each in venue.api("GET", "/api/sessions")}
    assert names >= {"PRESENT", "SECOND", "NEW"}
    assert "FIRST" not in names
    assert venue.logon("FIRST", fields="").drain() == []

    refused = venue.connect("LATE")
    refused.send("A", "98=0|108=30")
    assert refused.read() is None
    assert last_refusal(venue).startswith("LIMIT_EXCEEDED: 4 unlisted")
    assert present.drain() == newcomer.drain() == []
    venue.close()
    assert book(start_durable(settings=settings))[0] == [("1.00", 1)]


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
def test_guests_that_have_used_only_http_count_after_a_restart(start_durable, ending):
    settings = SETTINGS + "[limits]\nguests = 2\n"
    venue = start_durable(settings=settings)
    order(venue, "HOLDER", "buy", 1, "1.00")
    order(venue, "IDLE", "buy", 1, "1.00", time_in_force="ioc")
    venue.stop(ending)
    venue = start_durable(settings=settings)
    order(venue, "NEW", "buy", 1, "1.00")
    assert "session='IDLE' to_make_room_for='NEW'" in venue.log()
    refused = venue.connect("LATE")
    refused.send("A", "98=0|108=30")
    assert refused.read() is None
    assert last_refusal(venue).startswith("LIMIT_EXCEEDED: 2 unlisted")


def test_a_reset_that_keeps_sessions(venue, customer):
    maker, feed = venue.logon("MM"), venue.logon("DATA", feed=True)
    start = venue.api("GET", "/api/clock")["time"]
    customer.send("D", terms("A", price="0.50"))
    first = customer.expect("150=0")
    quote(venue, "MM")
    trade(venue, "X", "Y", 1, "1.10")
    venue.api("POST", "/api/sessions/CUST1/faults", hold=1, reject_on="cancel")
    customer.send("D", terms("HELD"))
    customer.expect("150=A")
    feed.send("V", market_data_request(CALL, types="01"))
    venue.advance(5_000)
    maker.drain(), feed.drain()

    assert keep_sessions(venue)["time"] == start
    check_messages(customer.drain(), "150=8|11=HELD|58=RESET: *", "150=4|11=A|58=RESET: *")
    check_messages(maker.drain(), "35=b|58=RESET: *")
    assert [entry[279] for each in feed.drain() for entry in each.entries(279)] == ["2"] * 3
    for path in ("trades", "positions", "orders", "quotes/MM"):
        assert venue.api("GET", f"/api/{path}") == []
    assert session(venue, "CUST1")["faults"]["reject"] == 0

    customer.send("D", terms("A"))
    again = customer.expect("150=0|11=A")
    assert int(again[37]) > int(first[37])
    assert again[60] == first[60]
    assert feed.expect("35=X")[270] == "1.20"


def test_it_brings_back_what_had_expired_been_halted_or_been_set(venue):
    venue.api("PUT", f"/api/away/BOX/{CALL}", bid="1.00", bid_size=1)
    venue.api("PUT", "/api/underlyings/XYZ", bid="50", ask="51")
    before = venue.api("GET", "/api/classes")
    venue.api("POST", "/api/classes/XYZ/halt")
    for _ in range(50):
        venue.advance(30 * DAY_MS)
    assert venue.api("GET", f"/api/books/{CALL}")["status"] == "closed"
    keep_sessions(venue)
    assert venue.api("GET", "/api/classes") == [before[0] | {"underlying": None}]
    assert venue.api("GET", f"/api/books/{CALL}")["nbbo"]["bid"] is None
    assert order(venue, "C", "buy", 1, "1.00")["status"] == "new"


def test_it_starts_the_simulation_again(start_venue):
    venue = start_venue("--clock", "manual")

    def sales():
        venue.advance(5_000)
        return [(each["series"], each["price"]) for each in venue.api("GET", "/api/trades")]

    first = sales()
    keep_sessions(venue)
    assert first == sales() != []


def test_it_keeps_the_id_of_a_strategy_that_a_session_has_defined(venue):
    feed = venue.logon("DATA", feed=True)
    feed.send("c", f"320=X|321=1|55=XYZ|555=2|600={CALL}|623=1|624=1|600={PUT}|623=1|624=1")
    strategy_id = feed.expect("35=d")[48]
    keep_sessions(venue)
    feed.send("V", market_data_request(strategy_id))
    feed.expect("35=W")


def test_it_does_not_count_as_a_logon_in_any_dialect(venue):
    keep_sessions(venue)
    venue.api("PUT", "/api/sessions/PENDING/sequence", next_in=5, next_out=7)
    client = venue.connect("PENDING", dialect="fix42", next_out=5)
    assert (client.logon("")[34], client.drain()) == ("7", [])
