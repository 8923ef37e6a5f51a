"""Nasdaq's options dialect, as docs/nasdaq.md describes it."""

from pathlib import Path

import pytest

from tests.dialects.market import (
    CALL,
    HIGHER,
    REVERSED,
    SERIES,
    VERTICAL,
    nasdaq_cancel,
    nasdaq_leg,
    nasdaq_order,
    nasdaq_qcc,
    nasdaq_spread,
)
from tests.operator.market import order, quote, trade
from tests.support.messages import away_fields, now
from tests.support.process import run_command
from tests.support.wire import check_messages

ALWAYS = {6, 14, 17, 20, 31, 32, 37, 38, 39, 54, 55, 60, 77, 150, 151, 167, 201, 202, 204, 541}
ECHOED = {11, 1, 18, 40, 44, 59, 76, 99, 111, 432, 439, 440, 548, 9373}
BY_EVENT = {41, 19, 58, 103, 30, 9730, 442, 654, 378, 636, 117}
ENVELOPE = {8, 9, 10, 34, 35, 49, 52, 56, 57}


def answers(wire, *patterns):
    messages = check_messages(wire.drain(), *patterns)
    for message in messages:
        tags = {tag for tag, _ in message.pairs} - ENVELOPE
        assert message[35] != "8" or ALWAYS <= tags <= ALWAYS | ECHOED | BY_EVENT, message
    return messages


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


def test_a_replace_is_pending_first_and_is_a_day_order_unless_it_says(venue, client):
    client.send("D", nasdaq_order("A", more="59=1"))
    client.send("G", nasdaq_order("B", quantity=8, more="41=A"))
    answers(client, "150=0|59=1", "150=E|39=6|41=A|11=B", "150=5|39=5|38=8|59=0")
    order(venue, "CUST2", "sell", 3, "1.20")
    client.send("G", nasdaq_order("C", quantity=6, more="41=B"))
    answers(client, "150=1", "150=E|39=6", "150=5|39=1|151=3")


def test_a_replace_keeps_the_routing_strategy(venue, client):
    client.send("D", nasdaq_order("A", price="1.00", more="847=POST"))
    order(venue, "CUST2", "sell", 3, "1.20")
    client.send("G", nasdaq_order("B", more="41=A"))
    assert "1" not in [each.get(150) for each in client.drain()]
    assert venue.api("GET", "/api/trades") == []


@pytest.mark.parametrize(
    ("more", "answer"),
    [
        ("541=|200=203001|205=18", "150=0|541=20300118"),
        ("204=8|77=C", "150=0|204=8|77=C"),
        ("59=6|432=20291231", "150=0|59=6|432=20291231"),
        ("40=4|99=1.30", "150=0|40=4|99=1.30"),
        ("111=2", "150=0|111=2"),
        ("1092=1", "150=0"),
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
        ("11=" + "x" * 31, "150=8|58=LIMIT_EXCEEDED: *"),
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
    answers(resting, "150=4|39=4|11=A|41=A", "150=8|103=2|58=NOT OPEN FOR TRADING")


@pytest.mark.parametrize(
    ("msg_type", "fields", "answer"),
    [
        ("F", nasdaq_cancel("B", "Z"), "37=NONE|434=1|102=1|58=TARGET NOT FOUND"),
        ("F", nasdaq_cancel("B", "A", "54=2"), "39=0|102=2|58=CANCEL BUY SELL MISMATCH"),
        ("G", nasdaq_order("B", more="41=A|202=55"), "434=2|102=2|58=DON'T REPLACE SYMBOL"),
    ],
)
def test_a_change_that_does_not_fit_is_never_pending(resting, msg_type, fields, answer):
    resting.send(msg_type, fields)
    answers(resting, f"35=9|11=B|{answer}")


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


@pytest.mark.parametrize("msg_type", ["As", "UDA", "J", "S", "H", "V"])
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
    told = answers(resting, busted, f"20=0|150=1|19={fill[17]}|32=4|31=1.10|14=4|6=1.10")
    assert len({each[17] for each in (fill, *told)}) == 3
    venue.api("POST", f"/api/trades/{match}/bust")
    answers(resting, "20=1|150=0|39=0|14=0")


def test_a_spread_is_reported_leg_by_leg(venue, client):
    other = venue.logon("CUST2", dialect="nasdaq")
    first, second = "442=2|167=MLEG|654=L1|202=50.00", "442=2|167=MLEG|654=L2|202=55.00"
    client.send("AB", nasdaq_spread("A", 5, "1.05"))
    answers(client, f"150=0|{first}|54=1|44=1.05|38=5", f"150=0|{second}|54=2|44=1.05")
    other.send("AB", nasdaq_spread("B", 2, "-1.05", REVERSED))
    answers(other, "150=0|44=-1.05|54=2", "150=0|54=1", *["150=2|32=2|9730=13"] * 2)
    bought, sold = answers(client, *["150=1|32=2|151=3|9730=12"] * 2)
    assert round(float(bought[31]) - float(sold[31]), 2) == 1.05
    client.send("AC", nasdaq_spread("C", 4, "1.00", more="41=A"))
    client.send("F", nasdaq_cancel("D", "C"))
    answers(client, *[f"150={kind}|{leg}" for kind in "E564" for leg in (first, second)])


def test_a_spread_that_legs_in_counts_in_contracts(venue, client):
    client.send("D", nasdaq_order("A", "sell", 10, "2.00"))
    client.expect("150=0")
    quote(venue, "MM1", "0.50", "0.60", series=HIGHER)
    other = venue.logon("CUST2", dialect="nasdaq")
    other.send(
        "AB", nasdaq_spread("B", 3, "1.00", (VERTICAL[0], nasdaq_leg("L2", 55, "sell", "623=2")))
    )
    answers(other, "150=0|38=3", "150=0|38=6", "32=3|31=2.00|9730=18", "32=6|14=6|31=0.50|9730=18")
    answers(client, "32=3|9730=19")


@pytest.mark.parametrize(
    ("second", "text"),
    [
        ("623=9", "INVALID LEG RATIO QTY"),
        ("654=L1", "DUPLICATE LEG REF ID"),
        ("600=ABC", "LEG NOT TRADABLE"),
        ("612=56", "UNKNOWN SYMBOL"),
        ("608=ES|611=|612=", "FEATURE NOT SUPPORTED: LegCFICode(608) ES *"),
    ],
)
def test_a_bad_leg_rejects_each_leg(client, second, text):
    client.send(
        "AB", nasdaq_spread("A", 1, "1.00", (VERTICAL[0], nasdaq_leg("L2", 55, "sell", second)))
    )
    answers(client, f"150=8|654=L1|54=1|58={text}", f"150=8|442=2|54=2|58={text}")


def test_one_leg_is_too_few(client):
    client.send("AB", nasdaq_spread("A", 1, "1.00", VERTICAL[:1]))
    answers(client, "150=8|58=INVALID NUM LEGS")


@pytest.mark.parametrize("sides", ["11=B|54=1|204=1|11=S|54=2|204=2", "11=B|204=1|11=S|204=2"])
def test_a_qcc(venue, client, sides):
    quote(venue, "MM1")
    client.send("s", nasdaq_qcc(sides=sides))
    fills = [each for each in client.drain() if each[150] == "2"]
    same = "548=X|9373=Q|32=1000|31=1.10|9730=41"
    check_messages(fills, f"11=B|54=1|204=1|{same}", f"11=S|54=2|204=2|{same}")


def test_a_qcc_that_cannot_trade_is_acknowledged_and_cancelled(venue, client):
    quote(venue, "MM1")
    client.send("s", nasdaq_qcc("1.50"))
    told = answers(client, "11=B|150=0", "11=B|150=4|41=B|151=0", "11=S|150=0|77=C", "11=S|150=4")
    assert told[0][37] == told[1][37] != told[2][37]
    client.send("s", nasdaq_qcc(sides="11=C|204=1|11=D|204=1", more="548=Y|9373=B"))
    answers(client, *["150=8|58=FEATURE NOT SUPPORTED: AuctionType(9373) B *"] * 2)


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
