import pytest

from tests.gateway.market import CALL, book, terms

ORDER = ("D", terms())
QUOTE = ("S", f"117=Q|55={CALL}|132=1|134=1")
AWAY_QUOTE = ("W", f"55={CALL}|268=1|269=0|270=1|271=1|275=BOX")
SUBSCRIBE = ("V", f"262=V|263=0|264=1|267=1|269=0|146=1|55={CALL}")


@pytest.mark.parametrize("feed", [False, True])
def test_the_security_list_comes_in_parts(venue, feed):
    wire = venue.logon("DATA", feed)
    wire.send("x", "320=L|559=4")
    parts = wire.drain()
    assert [each.show(35, 320, 393, 893, 146) for each in parts] == [
        f"35=y|320=L|393=1006|893={last}|146={count}"
        for last, count in (("N", 500), ("N", 500), ("Y", 6))
    ]
    assert len({name for each in parts for name in each.all(48)}) == 1006


@pytest.mark.parametrize(
    ("fields", "answer"),
    [
        ("559=0|55=XYZ", "560=0|146=6"),
        (f"559=0|55={CALL}", "560=0|146=1|461=OCXXXX|541=20300118|202=50.00|231=100|711=1|311=XYZ"),
        ("559=0|55=NOPE", "560=2|393=0"),
        ("559=1|167=FUT", "560=2|393=0"),
    ],
)
def test_a_security_list_of_some(venue, customer, fields, answer):
    customer.send("x", f"320=L|{fields}")
    assert customer.expect(f"35=y|{answer}").get(58) is None
    assert customer.drain() == []
    assert ("UNKNOWN_SERIES" in venue.new_log()) == ("560=2" in answer)


def test_security_status(venue, customer):
    customer.send("e", f"324=S|55={CALL}|263=1")
    customer.expect("35=f|324=S|326=17")
    customer.send("e", f"324=S|55={CALL}|263=1")
    customer.expect("35=j|58=DUPLICATE_REQUEST: *")
    venue.api("POST", "/api/classes/XYZ/halt")
    customer.expect("35=f|324=S|325=Y|326=2")
    customer.send("e", f"324=S|55={CALL}|263=2")
    customer.send("e", f"324=S|55={CALL}|263=2")
    customer.expect("35=j|380=1|58=UNKNOWN_REQUEST: *")
    venue.api("POST", "/api/classes/XYZ/close")
    customer.send("e", "324=T|55=NOPE|263=0")
    customer.expect("35=j|372=e|379=T|380=2")


def test_trading_session_status(venue, customer):
    customer.send("g", "335=G|263=1")
    customer.expect("35=h|335=G|336=DAY|340=2")
    for root in ("XYZ", "ABC"):
        venue.api("POST", f"/api/classes/{root}/close")
    assert [each.show(35, 325, 340) for each in customer.drain()] == ["35=h|325=Y|340=3"]


@pytest.mark.parametrize(
    ("name", "refused"),
    [
        ("CUST1", [QUOTE, ("Z", "117=Z|298=4"), AWAY_QUOTE]),
        ("MM1", [AWAY_QUOTE]),
        ("AWAY", [ORDER, QUOTE]),
        ("COPY", [ORDER, QUOTE, AWAY_QUOTE]),
        ("DATA", [ORDER, QUOTE, AWAY_QUOTE, ("AF", "584=S|585=7")]),
    ],
)
def test_what_a_role_may_not_send(venue, name, refused):
    wire = venue.logon(name)
    for msg_type, fields in refused:
        wire.send(msg_type, fields)
        refusal = wire.expect(f"35=j|372={msg_type}|380=6|58=NOT_AUTHORIZED: *")
        assert wire.drain() == []
        assert refusal[58] in venue.new_log()
    assert book(venue) == ([], [])


@pytest.mark.parametrize(
    ("feed", "message", "words"),
    [
        (True, ORDER, "belongs on the FIX port"),
        (False, ("B", "148=Hi|33=2|58=a|58=b"), "does not take News(B)"),
    ],
)
def test_a_message_in_the_wrong_place(venue, feed, message, words):
    wire = venue.logon("MM1", feed)
    wire.send(*message)
    assert words in wire.expect("35=j|45=2|380=3|58=UNSUPPORTED: *")[58]


@pytest.mark.parametrize("name", ["CUST1", "MM1", "AWAY", "COPY", "DATA"])
def test_every_role_has_market_data_on_the_fix_port(venue, name):
    wire = venue.logon(name)
    wire.send(*SUBSCRIBE)
    wire.expect("35=W|262=V|268=0")


def test_away_quotes_are_answered_only_when_refused(venue):
    away = venue.logon("AWAY")
    away.send(*AWAY_QUOTE)
    away.send("W", AWAY_QUOTE[1].replace(CALL, "NOPE"))
    away.expect("35=j|45=3|380=2|58=UNKNOWN_SERIES: *")
    assert venue.api("GET", f"/api/books/{CALL}")["abbo"]["bid"] == "1.00"
