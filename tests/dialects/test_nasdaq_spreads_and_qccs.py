"""The orders of Nasdaq's options dialect that have several legs or sides."""

import pytest

from tests.dialects.market import (
    HIGHER,
    LEGS,
    REVERSED,
    VERTICAL,
    answers,
    nasdaq_cancel,
    nasdaq_leg,
    nasdaq_order,
    nasdaq_qcc,
    nasdaq_spread,
)
from tests.operator.market import quote
from tests.support.wire import check_messages


@pytest.fixture
def client(venue):
    return venue.logon("CUST1", dialect="nasdaq")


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
    client.send("F", nasdaq_cancel("D", "C", LEGS))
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
    same = "548=X|9373=Q|59=3|32=1000|31=1.10|9730=41"
    check_messages(fills, f"11=B|54=1|204=1|{same}", f"11=S|54=2|204=2|{same}")


def test_a_qcc_that_cannot_trade_is_acknowledged_and_cancelled(venue, client):
    quote(venue, "MM1")
    client.send("s", nasdaq_qcc("1.50"))
    told = answers(client, "11=B|150=0", "11=B|150=4|41=B|151=0", "11=S|150=0|77=C", "11=S|150=4")
    assert told[0][37] == told[1][37] != told[2][37]
    client.send("s", nasdaq_qcc(sides="11=C|204=1|11=D|204=1", more="548=Y|9373=B"))
    answers(client, *["150=8|58=FEATURE NOT SUPPORTED: AuctionType(9373) B *"] * 2)


def test_a_cancelled_qcc_is_two_finished_orders(venue, client):
    copy = venue.logon("COPY")
    quote(venue, "MM1")
    client.send("s", nasdaq_qcc("1.50"))
    told = answers(client, *["150=0|59=3", "150=4|58=QCC_OUTSIDE_NBBO: *"] * 2)
    check_messages(copy.drain(), *["150=0|548=X", "150=4|548=X|151=0"] * 2)
    client.send("D", nasdaq_order("S"))
    client.send("s", nasdaq_qcc())
    client.send("F", nasdaq_cancel("C", "B"))
    answers(client, *["150=8|103=6"] * 3, f"35=9|37={told[0][37]}|58=TARGET CANCELLED")
    explained = venue.api("GET", "/api/orders/CUST1/B")
    assert explained["order"]["status"] == "cancelled"
    assert "QCC_OUTSIDE_NBBO" in str(explained["steps"])


@pytest.mark.parametrize("code", ["3", "4"])
def test_all_or_none_keeps_the_time_in_force_that_it_was_sent_with(client, code):
    terms, other = f"18=G|59={code}", f"18=G|59={7 - int(code)}"
    client.send("D", nasdaq_order("A", more=terms))
    client.send("AB", nasdaq_spread("B", 1, "1.00", more=terms))
    client.send("D", nasdaq_order("C", quantity=0, more=terms))
    client.send("D", nasdaq_order("D", more=f"{terms}|40=4|99=1.20"))
    answers(client, *[f"150={kind}|{terms}" for kind in "04004480"])
    client.send("G", nasdaq_order("E", more=f"{other}|40=4|99=1.20|41=D"))
    answers(client, f"150=E|{terms}", f"150=5|{other}")


def test_a_qcc_never_cancels_under_another_order_s_id(client):
    client.send("D", nasdaq_order("A"))
    client.expect("150=0")
    client.send("s", nasdaq_qcc("1.50", "11=A|204=1|11=S|204=1"))
    answers(client, "11=A|150=8|103=6|58=DUPLICATE ORDER ID", "11=S|150=8|103=6")
    client.send("s", nasdaq_qcc("1.50", "11=T|204=1|11=T|204=1"))
    answers(client, *["11=T|150=8|103=6"] * 2)
