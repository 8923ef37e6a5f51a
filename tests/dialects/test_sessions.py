"""How a session gets its dialect, and what works alike in each."""

import signal

import pytest

from tests.dialects.market import CALL, SETTINGS, nasdaq_order, order_42
from tests.gateway.market import session
from tests.operator.market import order, trade
from tests.support.messages import order_fields
from tests.support.wire import check_messages

ORDERS = {
    "fix44": lambda name, side, size: order_fields(name, side, size, "1.20", CALL),
    "fix42": order_42,
    "nasdaq": nasdaq_order,
}
older = pytest.mark.parametrize("dialect", ["fix42", "nasdaq"])


def refusal(wire, fields="141=Y"):
    wire.send("A", f"98=0|108=30|{fields}")
    return wire.expect("35=5")[58]


def test_three_dialects_trade_with_each_other(venue):
    copy = venue.logon("COPY")
    wires = {each: venue.logon(each.upper(), dialect=each) for each in ORDERS}
    for dialect, side, size in (("fix44", "sell", 4), ("nasdaq", "buy", 10), ("fix42", "sell", 6)):
        wires[dialect].send("D", ORDERS[dialect]("A", side, size))
        wires[dialect].expect("150=0")
    check_messages(wires["fix44"].drain(), "150=F|39=2|32=4|851=1")
    check_messages(wires["nasdaq"].drain(), "150=1|32=4|9730=2", "150=2|32=6|9730=1")
    check_messages(wires["fix42"].drain(), "150=2|32=6|9730=")
    owners = [each[448] for each in copy.drain() if each[150] == "F"]
    assert sorted(owners) == ["FIX42", "FIX44", "NASDAQ", "NASDAQ"]
    assert [session(venue, each.upper())["dialect"] for each in ORDERS] == list(ORDERS)


@pytest.mark.parametrize("target", ["PHLX", "ISE"])
def test_the_venue_answers_as_the_exchange_that_was_named(venue, target):
    wire = venue.connect("CUST1", dialect="nasdaq", target=target)
    assert wire.logon()[49] == target


def test_a_setting_fixes_the_dialect(venue):
    assert "this session speaks FIX.4.2" in refusal(venue.connect("OLD"))
    assert "TargetCompID(56) is PHLX" in refusal(venue.connect("OLD", dialect="nasdaq"))
    fixed = venue.logon("FIXED", dialect="nasdaq", target="STRIKELINE")
    fixed.send("D", nasdaq_order("A"))
    fixed.expect("150=0|541=20300118")


def test_a_closed_venue_is_phlx_only_to_a_participant_so_set(start_venue):
    venue = start_venue(settings=SETTINGS.replace("open_access = true", "open_access = false"))
    venue.logon("FIXED", dialect="nasdaq")
    other = venue.connect("STRICT", dialect="nasdaq")
    other.send("A", "98=0|108=30")
    assert other.read() is None
    assert "TargetCompID(56) is PHLX" in venue.api("GET", "/api/refused-logons")[0]["reason"]


@pytest.mark.parametrize("fields", ["554=open sesame", "95=11|96=open sesame"])
def test_a_password_in_fix_42(venue, fields):
    venue.logon("LOCKED", dialect="fix42", fields=f"141=Y|{fields}")
    assert "sesame" not in str(venue.api("GET", "/api/messages"))


def test_a_session_keeps_the_version_of_its_logon(venue):
    wire = venue.logon("CUST1", dialect="fix42")
    wire.dialect = "fix44"
    wire.send("0")
    wire.expect("8=FIX.4.2|35=5|58=BEGIN_STRING: *")


def test_another_dialect_starts_afresh_or_is_told_why_not(venue):
    first = venue.logon("CUST1")
    first.order("A", "buy", 10, "1.20", CALL)
    first.expect("150=0")
    first.log_out()
    order(venue, "CUST2", "sell", 4, "1.20")
    text = refusal(venue.connect("CUST1", dialect="fix42"), "")
    assert text.startswith("DIALECT_CHANGED: this session last spoke fix44, and 1 messages wait")
    second = venue.connect("CUST1", dialect="fix42")
    assert second.logon()[34] == "1"
    order(venue, "CUST2", "sell", 6, "1.20")
    second.expect("150=2|11=A|14=10")
    second.log_out()
    assert venue.connect("CUST1", dialect="nasdaq").logon("")[34] == "1"


@older
def test_a_logon_s_answer_has_no_later_field(venue, dialect):
    assert venue.connect("CUST1", dialect=dialect).logon("141=Y|789=1").get(789) is None


@older
def test_numbers_that_were_set_hold_for_the_first_logon(venue, dialect):
    venue.api("PUT", "/api/sessions/CUST1/sequence", next_in=57, next_out=40)
    wire = venue.connect("CUST1", dialect=dialect, next_out=57)
    assert (wire.logon("")[34], wire.drain()) == ("40", [])


@older
def test_numbers_start_again_on_a_new_day(venue, dialect):
    venue.logon("CUST1", dialect=dialect).log_out()
    venue.advance(24 * 3_600_000)
    assert venue.connect("CUST1", dialect=dialect).logon("")[34] == "1"


@pytest.mark.parametrize("fields", ["", "141=Y"])
def test_reports_that_waited_in_fix_44_are_given_up_only_by_a_fresh_start(venue, fields):
    logged = len(venue.log())
    order(venue, "CUST2", "sell", 4, "1.20")
    assert refusal(venue.connect("COPY", dialect="fix42", next_out=9), "").startswith("DIALECT_")
    wire = venue.connect("COPY", dialect="fix42")
    assert (wire.logon(fields)[34], wire.drain()) == ("1", [])
    (line,) = [each for each in venue.log()[logged:].splitlines() if "reports_given_up=1" in each]
    assert "written in fix44; to have them in fix42, set its dialect" in line


def test_a_new_setting_holds_for_a_session_that_has_not_begun(start_venue, tmp_path):
    start_venue("--data", tmp_path / "data", settings=SETTINGS).stop()
    fixed = SETTINGS.replace('role = "drop-copy"', 'role = "drop-copy", dialect = "nasdaq"')
    venue = start_venue("--data", tmp_path / "data", settings=fixed)
    order(venue, "CUST2", "sell", 4, "1.20")
    copy = venue.connect("COPY", dialect="nasdaq")
    assert copy.logon("")[34] == "2"
    copy.send("2", "7=1|16=1")
    copy.expect("49=PHLX|43=Y|150=0|57=CUST2")


def test_a_bust_after_a_restart_names_the_corrected_fill(start_venue, tmp_path):
    venue = start_venue("--data", tmp_path / "data", settings=SETTINGS)
    wire = venue.logon("FIXED", dialect="nasdaq")
    path = f"/api/trades/{trade(venue, 'FIXED', 'CUST2', 4, '1.20')}"
    venue.api("POST", f"{path}/correct", price="1.10")
    corrected = wire.drain()[-1]
    venue.stop(signal.SIGKILL)
    venue = start_venue("--data", tmp_path / "data", settings=SETTINGS)
    wire = venue.logon("FIXED", dialect="nasdaq")
    venue.api("POST", f"{path}/bust")
    wire.expect(f"20=1|19={corrected[17]}")


@older
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
def test_offline_reports_and_resends_outlive_the_process(start_venue, tmp_path, dialect, ending):
    def start():
        return start_venue("--data", tmp_path / "data", settings=SETTINGS)

    venue = start()
    first = venue.logon("CUST1", dialect=dialect)
    first.send("D", ORDERS[dialect]("A", "buy", 10, more="204=1|77=C|76=BRKR"), header="50=ABCD")
    accepted = first.expect("150=0")
    first.log_out()
    venue.stop(ending)
    venue = start()
    order(venue, "CUST2", "sell", 4, "1.20")
    second = venue.connect("CUST1", dialect=dialect, next_out=first.next_out)
    second.logon("")
    second.send("2", "7=2|16=0")
    again, fill = [each for each in second.drain() if each[35] == "8"]
    assert again.original() == accepted.original()
    assert fill.matches(f"8=FIX.4.2|43=Y|49={second.target}|57=ABCD|150=1|32=4|77=C|76=BRKR")


@older
def test_faults(venue, dialect):
    wire = venue.logon("CUST1", dialect=dialect)
    venue.api("POST", "/api/sessions/CUST1/faults", reject=1, duplicate=1)
    wire.send("D", ORDERS[dialect]("A", "buy", 10))
    check_messages(wire.drain(), "150=8|58=INJECTED_FAULT: *", "150=8|43=Y")
    venue.api("POST", "/api/sessions/CUST1/faults", hold=1)
    wire.send("D", ORDERS[dialect]("B", "buy", 10))
    wire.expect("150=A|39=A|11=B")
    venue.api("POST", "/api/sessions/CUST1/faults", drop=1)
    venue.api("POST", "/api/sessions/CUST1/release")
    lost = int(wire.expect("35=0")[34]) - 1
    wire.send("2", f"7={lost}|16={lost}")
    wire.expect("43=Y|150=0|11=B")


def test_the_log_names_each_dialect_s_fields(venue):
    venue.logon("CUST1", dialect="nasdaq")
    assert {each["dialect"] for each in venue.api("GET", "/api/messages")} == {"nasdaq"}
    fields = {each: venue.api("GET", f"/api/fix-fields?dialect={each}") for each in ORDERS}
    assert [each["847"]["name"] for each in fields.values()] == ["TargetStrategy"] * 2 + [
        "RoutingStrategy"
    ]
    assert fields["fix42"]["150"]["values"]["1"] == "partial_fill"
    assert [fields["nasdaq"][tag]["name"] for tag in ("9202", "100")] == [
        "SpecialOrdType",
        "ExDestination",
    ]
