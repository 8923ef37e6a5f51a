"""Nasdaq's options dialect, as docs/nasdaq.md describes it."""

from pathlib import Path

import pytest

from tests.dialects.market import (
    CALL,
    LEGS,
    SERIES,
    VERTICAL,
    answers,
    nasdaq_cancel,
    nasdaq_order,
    nasdaq_spread,
)
from tests.operator.market import order, quote, trade
from tests.support.messages import away_fields, now
from tests.support.process import run_command


@pytest.fixture
def client(venue):
    return venue.logon("CUST1", dialect="nasdaq")


@pytest.fixture
def resting(client):
    client.send("D", nasdaq_order("A"))
    client.expect("150=0")
    return client


def test_an_order_is_part_filled_and_cancelled(venue, client):
    labels = "1=ACCT|76=BRKR|439=CLR|440=POS"
    client.send("D", nasdaq_order("A1", more=f"59=0|847=DNR|9999=x|{labels}"), header="50=ABCD")
    terms = "55=XYZ|167=OPT|541=20300118|201=1|202=50.00|54=1|38=10|40=2|44=1.20|59=0|77=O|204=0"
    answers(client, f"49=PHLX|57=ABCD|20=0|150=0|39=0|{terms}|{labels}|31=0|32=0|14=0|151=10|6=0")
    order(venue, "CUST2", "sell", 4, "1.20")
    client.send("F", nasdaq_cancel("A2", "A1"), header="50=ABCD")
    answers(
        client,
        "57=ABCD|11=A1|150=1|39=1|31=1.20|32=4|14=4|151=6|9730=1",
        "11=A2|41=A1|150=6|39=6|14=4|151=6",
        "11=A2|41=A1|150=4|39=4|14=4|151=0",
    )


def test_each_order_s_firm_comes_back(client):
    for firm in ("ONE", "TWO"):
        client.send("D", nasdaq_order(firm), header=f"50={firm}")
    answers(client, "57=ONE", "57=TWO")


@pytest.mark.parametrize("usual", ["", "HOME"])
def test_a_refusal_goes_to_the_firm_of_its_request(venue, usual):
    client = venue.connect("CUST1", dialect="nasdaq")
    client.send("A", "98=0|108=30|141=Y", header=f"50={usual}" if usual else "")
    client.expect(f"35=A|57={usual}")
    for firm in ("ONE", "TWO", ""):
        header, back = f"50={firm}" if firm else "", f"57={firm or usual}"
        client.send("F", nasdaq_cancel("B", "A"), header=header)
        client.send("G", nasdaq_order("B", more="41=A"), header=header)
        client.send("D", nasdaq_order("C", more="77="), header=header)
        client.send("S", "117=Q", header=header)
        client.send("D", nasdaq_order("C", more="38=many"), header=header)
        answers(client, *[f"35={kind}|{back}" for kind in "99jj3"])


def test_a_replace_is_pending_first_and_is_a_day_order_unless_it_says(venue, client):
    client.send("D", nasdaq_order("A", more="59=1"))
    client.send("G", nasdaq_order("B", quantity=8, more="41=A"))
    answers(client, "150=0|59=1", "150=E|39=6|41=A|11=B", "150=5|39=5|38=8|59=0")
    order(venue, "CUST2", "sell", 3, "1.20")
    client.send("G", nasdaq_order("C", quantity=6, more="41=B"))
    answers(client, "150=1", "150=E|39=6", "150=5|39=1|151=3")


@pytest.mark.parametrize(
    ("first", "second", "trades"), [("POST", "", 0), ("POST", "FIND", 0), ("FIND", "POST", 1)]
)
def test_a_replace_keeps_the_routing_strategy(venue, client, first, second, trades):
    client.send("D", nasdaq_order("A", price="1.00", more=f"847={first}"))
    order(venue, "CUST2", "sell", 3, "1.20")
    client.send("G", nasdaq_order("B", more=f"41=A|847={second}"))
    assert any(each.matches("150=5") for each in client.drain())
    assert len(venue.api("GET", "/api/trades")) == trades


@pytest.mark.parametrize("hold", [0, 2])
def test_a_replace_drops_the_instructions_that_it_leaves_out_and_no_label(venue, client, hold):
    venue.api("POST", "/api/sessions/CUST1/faults", hold=hold)
    first = nasdaq_order("A", more="59=6|432=20291231|111=2|1=ACCT|76=ONE|439=CLR")
    client.send("D", first, header="50=ABCD")
    client.send("G", nasdaq_order("B", more="41=A|76=TWO"))
    told = client.drain()
    venue.api("POST", "/api/sessions/CUST1/release")
    last = [*told, *client.drain()][-1]
    assert last.matches("150=5|59=0|432=|111=|57=ABCD|1=ACCT|76=TWO|439=CLR"), last


@pytest.mark.parametrize(
    ("more", "text"),
    [
        ("38=99999999", "UNACCEPTABLE VOLUME"),
        ("59=3", "IOC IS INVALID"),
        ("59=4", "FOK IS INVALID"),
    ],
)
def test_a_bad_replace_has_an_order_s_text(client, more, text):
    client.send("D", nasdaq_order("A", more="847=POST"))
    client.send("G", nasdaq_order("B", more=f"41=A|{more}"))
    assert client.drain()[-1].matches(f"35=9|102=2|58={text}")


def test_a_replaced_id_is_not_found(resting):
    resting.send("G", nasdaq_order("B", quantity=8, more="41=A"))
    resting.send("F", nasdaq_cancel("C", "A"))
    answers(resting, "150=E", "150=5", "35=9|37=NONE|102=1|58=TARGET NOT FOUND")


def test_a_request_that_is_sent_again(venue, resting):
    resting.send("D", nasdaq_order("A"), header="97=Y")
    answers(resting, "20=3|150=0|39=0|11=A")
    resting.send("D", nasdaq_order("C"), header="43=Y|122=20200101-00:00:00")
    answers(resting, "150=8|103=8|58=Stale Order")
    venue.api("POST", "/api/sessions/CUST1/faults", hold=1)
    resting.send("F", nasdaq_cancel("B", "A"))
    resting.send("F", nasdaq_cancel("B", "A"), header="97=Y")
    answers(resting, "20=0|150=6|11=B", "20=3|39=6")
    venue.api("POST", "/api/sessions/CUST1/release")
    answers(resting, "150=4|11=B")


def test_a_fault_may_have_one_of_the_venues_texts(venue, resting):
    path = "/api/sessions/CUST1/faults"
    venue.api("POST", path, reject_text="UNKNOWN SYMBOL")
    resting.send("D", nasdaq_order("B"))
    answers(resting, "150=8|103=1|58=UNKNOWN SYMBOL")
    venue.api("POST", path, reject_on="cancel", reject_reason=0, reject_text="late")
    resting.send("F", nasdaq_cancel("C", "A"))
    answers(resting, "35=9|102=0|58=INJECTED_FAULT: late")


@pytest.mark.parametrize(
    ("more", "answer"),
    [
        ("541=|200=203001|205=18", "150=0|541=20300118"),
        ("204=8|77=C", "150=0|204=8|77=C"),
        ("59=6|432=20291231", "150=0|59=6|432=20291231"),
        ("40=4|99=1.30", "150=0|40=4|99=1.30"),
        ("111=2", "150=0|111=2"),
        ("1092=1", "150=0"),
        ("528=Z|849=x|231=7|48=ABC300118C00050000|453=1|448=X|452=4", "150=0|55=XYZ|439="),
        ("54=5", "150=8|54=5"),
        ("54=B", "35=3|371=54|373=5"),
        ("40=P|59=5", "150=8|40=|59=|44=1.20"),
        ("59=2", "103=0|58=SERIES_ALREADY_OPEN: *"),
        ("541=|200=203001w1", "35=j|380=5"),
        ("38=" + "9" * 19, "103=3|58=UNACCEPTABLE VOLUME"),
        ("40=3", "103=0|40=3|58=INVALID STOP PRICE"),
        ("40=4|99=1.23456", "103=0|58=INVALID STOP PRICE"),
        ("55=NONE", "150=8|39=8|103=1|55=NONE|541=20300118|202=50|58=UNKNOWN SYMBOL"),
        ("38=99999999", "103=3|58=UNACCEPTABLE VOLUME"),
        ("38=0", "103=0|58=INVALID VOLUME"),
        ("44=1.234", "103=0|58=INVALID LIMIT PRICE"),
        ("40=4|99=1.234", "103=0|58=INVALID STOP PRICE"),
        ("847=POST|59=3", "103=0|58=IOC IS INVALID"),
        ("847=POST|59=4", "103=0|58=FOK IS INVALID"),
        ("847=AWAY", "103=0|58=INVALID ROUTE INST"),
        ("1092=2", "103=0|58=FEATURE NOT SUPPORTED: PriceProtectionScope(1092) 2 *"),
        ("9202=A", "103=0|58=FEATURE NOT SUPPORTED: SpecialOrdType(9202) *"),
        ("9370=7", "103=0|58=FEATURE NOT SUPPORTED: AuctionID(9370) *"),
        ("9373=B", "103=0|58=FEATURE NOT SUPPORTED: AuctionType(9373) *"),
        *[(f"{tag}=1", "103=0|58=FEATURE NOT SUPPORTED: *") for tag in (8020, 9043, 9044, 9379)],
        ("11=" + "x" * 31, "150=8|103=0|58=LIMIT_EXCEEDED: *"),
        *[(f"{tag}=", "35=j|380=5") for tag in (77, 204, 541, 201, 202, 38)],
        *[(f"{tag}=", f"35=3|373=1|371={tag}") for tag in (11, 55, 54, 40, 60)],
    ],
)
def test_what_an_order_is_told(client, more, answer):
    client.send("D", nasdaq_order("A", more=more))
    answers(client, answer)


def test_refusals_that_depend_on_the_market(venue, resting):
    quote(venue, "MM1", "2.00", "2.10", series="ABC300118C00050000")
    resting.send("D", nasdaq_order("A"))
    resting.send("D", nasdaq_order("B", price="9.00", more="55=ABC"))
    resting.send("D", nasdaq_order("C", "sell", price="0.05", more="55=ABC"))
    answers(
        resting,
        "150=8|39=8|103=6|58=DUPLICATE ORDER ID",
        "103=0|58=LIMIT TOO FAR ABOVE ASK",
        "103=0|58=LIMIT TOO FAR BELOW BID",
    )
    venue.api("POST", "/api/classes/XYZ/close")
    resting.send("D", nasdaq_order("D"))
    resting.send("F", nasdaq_cancel("E", "A"))
    resting.send(
        "AB", nasdaq_spread("F", 1, "6.00", [leg.replace("XYZ", "ABC") for leg in VERTICAL])
    )
    answers(
        resting,
        "150=4|39=4|11=A|41=A",
        "150=8|103=2|58=NOT OPEN FOR TRADING",
        "35=9|39=4|102=2|58=TARGET CANCELLED",
        *["150=8|103=0|58=PRICE VIOLATES SPP LIMIT"] * 2,
    )


@pytest.mark.parametrize(
    ("msg_type", "fields", "answer"),
    [
        ("F", nasdaq_cancel("B", "Z"), "37=NONE|434=1|102=1|58=TARGET NOT FOUND"),
        ("F", nasdaq_cancel("B", "A", "54=2"), "39=0|102=2|58=CANCEL BUY SELL MISMATCH"),
        ("F", nasdaq_cancel("B", "Z", "37=1"), "102=1|58=TARGET NOT FOUND"),
        ("F", nasdaq_cancel("B", "A", f"{SERIES}1"), "102=2|58=UNKNOWN SYMBOL"),
        ("F", nasdaq_cancel("B", "A", LEGS), "102=2|58=DON'T REPLACE SYMBOL"),
        ("AC", nasdaq_spread("B", 1, "1.00", more="41=A"), "102=2|58=DON'T REPLACE SYMBOL"),
        ("G", nasdaq_order("B", more="41=A|202=55"), "434=2|102=2|58=DON'T REPLACE SYMBOL"),
    ],
)
def test_a_change_that_does_not_fit_is_never_pending(resting, msg_type, fields, answer):
    resting.send(msg_type, fields)
    answers(resting, f"35=9|11=B|{answer}")


@pytest.mark.parametrize("named", [SERIES, "55=XYZ|54=1|38=10", "55=XYZ|167=OPT"])
def test_a_cancel_may_name_the_order_s_series(resting, named):
    resting.send("F", nasdaq_cancel("B", "A", named))
    answers(resting, "150=6", "150=4")


def test_a_change_that_comes_too_late(venue, resting):
    resting.send("G", nasdaq_order("X", price="1.234", more="41=A"))
    answers(resting, "150=E", "35=9|102=2|58=INVALID LIMIT PRICE")
    venue.api("POST", "/api/sessions/CUST1/faults", hold=1)
    resting.send("F", nasdaq_cancel("B", "A"))
    resting.send("F", nasdaq_cancel("C", "A"))
    answers(resting, "150=6", "35=9|11=C|39=6|102=3|58=TARGET CANCEL PENDING")
    order(venue, "CUST2", "sell", 10, "1.20")
    venue.api("POST", "/api/sessions/CUST1/release")
    answers(resting, "150=2", "35=9|11=B|39=2|102=0|58=TARGET FILLED")
    resting.send("D", nasdaq_order("D", more="59=3|18=G"))
    resting.send("F", nasdaq_cancel("E", "D"))
    answers(resting, "150=0|59=3|18=G", "150=4|41=D", "35=9|39=4|102=2|58=TARGET CANCELLED")


@pytest.mark.parametrize("msg_type", ["As", "UDA", "J", "S", "H", "V", "q", "AF"])
def test_a_message_that_is_not_taken(client, msg_type):
    client.send(msg_type, "58=x")
    answers(client, f"35=j|380=3|372={msg_type}")


@pytest.mark.parametrize(("origin", "share"), [(0, "5"), (8, "1")])
def test_only_a_customer_has_priority(venue, client, origin, share):
    quote(venue, "MM1", "1.20", "1.30", size=40)
    client.send("D", nasdaq_order("A", more=f"204={origin}"))
    client.expect("150=0")
    order(venue, "CUST2", "sell", 5, "1.20")
    answers(client, f"32={share}")


def test_an_election_and_a_self_trade(venue):
    client = venue.logon("GUARDED", dialect="nasdaq")
    client.send("D", nasdaq_order("A", price="1.00", more="40=4|99=1.10"))
    client.expect("150=0")
    trade(venue, "CUST2", "CUST3", 1, "1.10")
    client.send("D", nasdaq_order("B", "sell", price="1.00"))
    answers(
        client, "150=I|39=0|636=Y", "150=0|11=B", "150=4|11=A|41=A|58=INTERNALIZATION PROTECTION"
    )


@pytest.mark.parametrize(
    ("name", "letter"), [("CBOE", "C"), ("ARCA", "N"), ("MARS", "M"), ("FAR", "Z")]
)
def test_a_routed_fill_names_its_venue_by_a_letter(venue, client, name, letter):
    away = venue.logon("AWAY")
    away.send("W", away_fields(CALL, {name: ("0.90", 10, "1.20", 10)}))
    away.drain()
    client.send("D", nasdaq_order("A", more="847=SRCH"))
    client.expect("150=0")
    venue.advance(1000)
    answers(client, f"150=2|9730=10|30={letter}")


def test_a_correction_is_a_bust_and_a_new_fill(venue, resting):
    order(venue, "CUST2", "sell", 4, "1.20")
    fill, match = resting.expect("150=1"), venue.api("GET", "/api/trades")[0]["match_id"]
    venue.api("POST", f"/api/trades/{match}/correct", price="1.10")
    busted = f"20=1|150=0|19={fill[17]}|14=0|32=0"
    told = answers(resting, busted, f"20=0|150=1|19={fill[17]}|32=4|31=1.10|14=4|6=1.10|9730=1")
    assert len({each[17] for each in (fill, *told)}) == 3
    venue.api("POST", f"/api/trades/{match}/bust")
    answers(resting, f"20=1|150=0|39=0|14=0|19={told[1][17]}")


def test_the_liquidity_of_an_exposure_and_of_an_opening(venue, client):
    copy, away, maker = (
        venue.logon("COPY", dialect="nasdaq"),
        venue.logon("AWAY"),
        venue.logon("MM2"),
    )
    away.send("W", away_fields(CALL, {"CBOE": ("0.90", 10, "1.20", 10)}))
    away.drain()
    client.send("D", nasdaq_order("A"))
    maker.send("S", f"131={maker.expect('35=R')[131]}|117=R|133=1.15|135=10")
    maker.drain()
    venue.advance(1000)
    answers(copy, "150=0", "11=A|9730=8", "117=R|9730=9")
    venue.api("POST", "/api/classes/XYZ/halt")
    quote(venue, "MM1", "1.00", "1.10")
    client.send("D", nasdaq_order("B", price="1.10"))
    client.drain()
    venue.api("POST", "/api/classes/XYZ/open")
    answers(client, "11=B|150=2|9730=6")


def test_a_drop_copy_has_no_pending_state_or_reject(venue, client):
    copy = venue.logon("COPY", dialect="nasdaq")
    client.send("D", nasdaq_order("A"), header="50=ABCD")
    client.send("D", nasdaq_order("B", quantity=0))
    client.send("F", nasdaq_cancel("C", "A"), header="50=ABCD")
    client.drain()
    answers(copy, "150=0|57=ABCD", "150=4|57=ABCD")
    maker = venue.logon("MM1")
    maker.send("S", f"117=Q1|55={CALL}|133=1.20|135=5")
    maker.drain()
    order(venue, "CUST2", "buy", 2, "1.20")
    assert any(each.matches("57=MM1|117=Q1|150=1|204=5|9730=1") for each in copy.drain())


def test_a_strict_participant_may_send_no_unknown_tag(venue):
    client = venue.logon("STRICT", dialect="nasdaq")
    client.send("D", nasdaq_order("A", more="847=DNR"))
    client.send("D", nasdaq_order("B", more="4999=x"))
    client.send("F", f"11=C|41=A|60={now()}|{SERIES}|44=1")
    answers(client, "150=0", "35=3|373=0|371=4999", "35=3|373=2|371=44")


def test_the_shipped_dictionary_is_what_the_command_writes(tmp_path):
    shipped = Path(__file__).parents[2] / "examples/quickfix/NASDAQ42.xml"
    assert run_command("dictionary", "nasdaq", tmp_path / "out.xml").returncode == 0
    assert (tmp_path / "out.xml").read_text() == shipped.read_text()
    again = run_command("dictionary", "nasdaq", tmp_path / "out.xml")
    assert (again.returncode, "exists" in again.stderr) == (1, True)
