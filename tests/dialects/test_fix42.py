"""Stock FIX 4.2. Each message that these tests read is held against QuickFIX's FIX42.xml."""

import re
from pathlib import Path

import pytest

from strikeline_protocol.fix42.stand_ins import STAND_INS
from tests.complex.market import spread
from tests.dialects.market import CALL, HIGHER, SERIES_42, order_42
from tests.operator.market import order, quote, trade
from tests.support.messages import (
    away_fields,
    market_data_request,
    mass_quote_fields,
    now,
    quote_fields,
)
from tests.support.wire import check_messages


@pytest.fixture
def client(venue):
    return venue.logon("CUST1", dialect="fix42")


@pytest.fixture
def maker(venue):
    return venue.logon("MM1", dialect="fix42")


def test_an_order_is_filled_replaced_and_cancelled(venue, client):
    client.send("D", order_42("A", more="1=ACCT|77=O|76=BRKR|439=CLR|440=POS|109=ME"))
    labels = "1=ACCT|77=O|76=BRKR|439=CLR|440=POS|109=ME|47=A"
    client.expect(f"8=FIX.4.2|20=0|150=0|39=0|151=10|{SERIES_42}.00|{labels}")
    client.send("G", order_42("B", quantity=8, more="41=A"))
    client.expect("150=5|39=5|11=B|41=A|38=8")
    order(venue, "CUST2", "sell", 3, "1.20")
    client.send("H", f"11=B|{SERIES_42}|54=1")
    client.send("F", f"11=C|41=B|{SERIES_42}|54=1|60={now()}")
    client.send("F", f"11=D|41=C|{SERIES_42}|54=1|60={now()}")
    check_messages(
        client.drain(),
        f"20=0|150=1|39=1|32=3|31=1.20|14=3|6=1.20|151=5|{labels}",
        "20=3|150=1|39=1|17=0|32=0",
        "150=4|39=4|11=C|41=B|151=0",
        "35=9|39=4|434=1|102=0",
    )


@pytest.mark.parametrize(
    ("more", "answer"),
    [
        ("202=51", "150=8|103=1|58=UNKNOWN_SERIES: *"),
        ("38=0", "150=8|103=0|58=INVALID_QUANTITY: *"),
        ("44=1.234", "150=8|103=0|58=INVALID_INCREMENT: *"),
        ("54=5", "150=8|54=5|58=UNSUPPORTED: *"),
        ("47=B", "150=8|58=UNSUPPORTED: Rule80A(47) B *"),
        ("211=1", "150=8|58=UNSUPPORTED: PegDifference(211) *"),
        ("200=|205=|541=20300118", "150=0|200=203001|205=18"),
        (f"55={CALL}|167=|200=|205=|201=|202=|21=", f"150=0|55={CALL}"),
        ("59=6|432=20291231", "150=0|59=6|432=20291231"),
        ("111=2|47=P", "150=0|111=2|47=P"),
        ("40=4|99=1.30", "150=0|40=4|99=1.30"),
        ("40=P|59=5", "150=8|40=|59=|44=1.20"),
        ("54=B", "35=3|371=54|373=5"),
    ],
)
def test_what_an_order_is_told(client, more, answer):
    client.send("D", order_42("A", more=more))
    check_messages(client.drain(), answer)


@pytest.mark.parametrize(("owner", "kept"), [("CUST1", "CLR"), ("STRICT", "")])
def test_a_replace_that_gives_one_party_keeps_the_others(venue, owner, kept):
    client = venue.logon(owner, dialect="fix42")
    client.send("D", order_42("A", more="109=ONE|439=CLR"))
    client.send("G", order_42("B", more="41=A|109=TWO"))
    check_messages(client.drain(), "150=0", f"150=5|109=TWO|439={kept}")


def test_a_drop_copy_of_a_side_that_fix_42_lacks(venue):
    copy, owner = venue.logon("COPY", dialect="fix42"), venue.logon("CUST1")
    owner.send("D", f"11=A|55={CALL}|54=F|38=1|40=1|60={now()}")
    copy.expect("150=8|54=7")


def test_a_duplicate_tells_how_the_first_order_stands(client):
    client.send("D", order_42("A"))
    client.send("D", order_42("A", quantity=1))
    client.send("H", f"11=Z|{SERIES_42}|54=1")
    check_messages(client.drain(), "150=0", "150=8|39=0|103=6|38=10|151=10", "20=3|39=8|103=5")


def test_a_bust_and_a_correction(venue, client):
    client.send("D", order_42("A"))
    client.expect("150=0")
    order(venue, "CUST2", "sell", 4, "1.20")
    fill, match = client.expect("150=1"), venue.api("GET", "/api/trades")[0]["match_id"]
    venue.api("POST", f"/api/trades/{match}/correct", price="1.10")
    venue.api("POST", f"/api/trades/{match}/bust")
    check_messages(client.drain(), f"20=2|19={fill[17]}|31=1.10|14=4", "20=1|14=0")


def test_pending_states(venue):
    client = venue.logon("PENDING", dialect="fix42")
    client.send("D", order_42("A"))
    client.send("G", order_42("B", quantity=8, more="41=A"))
    check_messages(client.drain(), "150=A|39=A", "150=0", "150=E|39=E", "150=5")


def test_a_stop_s_election_and_a_routed_fill(venue, client):
    client.send("D", order_42("A", price="1.00", more="40=4|99=1.10"))
    client.expect("150=0")
    trade(venue, "CUST2", "CUST3", 1, "1.10")
    client.expect("150=D|39=0|99=1.10")
    away, maker = venue.logon("AWAY", dialect="fix42"), venue.logon("MM2", dialect="fix42")
    away.send("W", away_fields(CALL, {"CBOE": ("0.90", 10, "1.20", 10)}))
    assert away.drain() == []
    client.send("D", order_42("B"))
    client.expect("150=0")
    maker.expect("35=R|146=1|54=1|38=10|44=")
    venue.advance(1000)
    client.expect("150=2|30=CBOE|31=1.20")


def test_quotes_are_answered_by_acknowledgements(venue, maker):
    maker.send("S", f"117=Q1|{quote_fields(CALL, '1.00', 10, '1.20', 10)}")
    maker.expect("35=b|117=Q1|297=0")
    order(venue, "CUST2", "buy", 4, "1.20")
    maker.expect("35=8|150=1|32=4|54=2")
    maker.send("a", f"55={CALL}")
    maker.expect("35=S|117=Q1|132=1.00|134=10|133=1.20|135=6")
    entries = quote_fields(HIGHER, "0.50", 5, "0.60", 5), quote_fields(CALL, "1.30", 5, "1.20", 5)
    maker.send("i", mass_quote_fields("Q2", ("XYZ", *entries)))
    maker.expect("35=b|117=Q2|297=0|295=1|299=XYZ1")
    maker.send("Z", "117=Q3|298=4")
    maker.expect("35=b|117=Q3|297=4")
    maker.send("a", f"55={HIGHER}")
    maker.expect("35=b|297=5|58=UNKNOWN_QUOTE: *")


def test_a_trip_is_an_acknowledgement_with_our_code(venue, maker):
    maker.send("S", f"117=Q1|{quote_fields(CALL, '1.00', 10, '1.20', 10)}|7001=100|7002=1000")
    maker.expect("297=0")
    quote(venue, "MM1", series=HIGHER)
    maker.drain()
    order(venue, "CUST2", "buy", 10, "1.20")
    assert any(each.matches("35=b|297=3|58=RISK_*") for each in maker.drain())


def test_market_data(venue):
    quote(venue, "MM1")
    feed = venue.logon("WATCHER", feed=True, dialect="fix42")
    feed.send("V", market_data_request(CALL, types="0124578"))
    assert feed.expect("35=W").all(269) == ["0", "1"]
    order(venue, "CUST2", "buy", 4, "1.20")
    entries = [each for message in feed.drain() for each in message.entries(279)]
    assert ("2", "1.20", "4") in [(each[269], each.get(270), each.get(271)) for each in entries]
    feed.send("e", f"324=E|{SERIES_42}|263=1")
    feed.expect("35=f|326=17")
    venue.api("POST", "/api/classes/XYZ/halt")
    assert any(each.matches("35=f|326=2") for each in feed.drain())
    feed.send("g", "335=G|263=0")
    feed.expect("35=h|335=G")


def test_a_definition_request_lists_series_and_defines_a_strategy(client):
    client.send("c", "320=L|321=3|55=XYZ")
    assert client.expect("35=d|323=4|393=4|146=4").all(316) == ["50.00", "50.00", "55.00", "55.00"]
    client.send("c", f"320=D|321=1|146=2|311={CALL}|319=1|54=1|311={HIGHER}|319=1|54=2")
    assert client.expect("35=d|320=D|146=2").all(54) == ["1", "2"]


def test_a_drop_copy_names_the_owner_and_gets_only_a_spread_s_legs(venue):
    copy, owner = venue.logon("COPY", dialect="fix42"), venue.logon("CUST1")
    owner.order("A", "buy", 1, "0.05", CALL, "453=1|448=CLR|447=D|452=4")
    copy.expect("150=0|109=CUST1|439=CLR")
    spread(venue, "CUST1", "buy", 2, "1.05", "+A -B")
    spread(venue, "CUST2", "sell", 2, "1.05", "+A -B")
    legs = check_messages(copy.drain(), *["150=2|442=2|32=2"] * 4)
    assert sorted(each[109] for each in legs) == ["CUST1", "CUST1", "CUST2", "CUST2"]


def test_a_strict_participant_is_held_to_fix_42(venue):
    client = venue.logon("STRICT", dialect="fix42")
    client.send("D", order_42("A"))
    client.send("D", order_42("B", more="541=20300118"))
    client.send("D", order_42("C", more="132=1"))
    check_messages(client.drain(), "150=0", "35=3|373=0|371=541", "35=3|373=2|371=132")


def test_a_message_of_fix_44_is_refused(client):
    client.send("q", f"11=A|530=7|60={now()}")
    client.send("B", "148=News|33=1|58=x")
    check_messages(client.drain(), "35=3|373=11", "35=j|380=3")


def test_the_page_lists_each_stand_in():
    page = (Path(__file__).parents[2] / "docs/fix42.md").read_text()
    rows = re.findall(r"^\| \w+\((\d+)\) \| ([\w, ]+) \| (\w+|left out) \|$", page, re.MULTILINE)
    listed = {
        (int(tag), old.encode()): b"" if new == "left out" else new.encode()
        for tag, olds, new in rows
        for old in olds.split(", ")
    }
    assert listed == STAND_INS
