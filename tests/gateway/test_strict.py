"""A strict participant is held to what a validating engine checks. Others are not."""

import pytest

from tests.gateway.market import CALL, PUT, book, last_refusal, mass_quote, rest, terms
from tests.support.messages import cancel_fields, now, quote_fields
from tests.support.wire import Wire, check_messages

ENTRY = quote_fields(CALL, "1.00", 10, "1.20", 10)
LAX = [
    ("0", "999=HI", "371=999|373=0"),
    ("0", "5000=HI", "371=5000|373=0"),
    ("0", "55=MSFT", "371=55|373=2"),
    ("D", "{order}|9999=x", "371=9999|373=0"),
    ("D", "{order}|132=1.00", "371=132|373=2"),
    ("D", "{order}|7001=100", "371=7001|373=2"),
    ("D", "{order}|21=4", "371=21|373=5"),
    ("D", "{order}|453=1|448=P|452=1|447=D", "371=447|373=15"),
    ("D", "{order}|452=1", "371=452|373=15"),
    ("D", f"11=B|48={CALL}|22=8|54=1|38=1|40=1|60={{now}}", "371=55|373=1"),
    ("F", "{cancel}", "371=38|373=1"),
    ("F", f"11=C|37=1|55={CALL}|54=1|38=1|60={{now}}", "371=41|373=1"),
    ("i", mass_quote(("XYZ", ENTRY)).replace("304=1|", ""), "371=304|373=1"),
    ("V", f"262=V|263=0|264=0|267=1|269=0|146=1|48={CALL}|22=8", "371=55|373=1"),
]


@pytest.fixture
def strict(venue):
    return venue.logon("STRICT")


def test_what_others_may_send_is_rejected(strict, maker):
    for number, (msg_type, fields, reject) in enumerate(LAX):
        named = {"order": terms(f"A{number}"), "cancel": cancel_fields("C", "A", CALL)}
        for wire in (strict, maker):
            wire.send(msg_type, fields.format(**named, now=now()))
        check_messages(strict.drain(), f"35=3|372={msg_type}|{reject}")
        assert "3" not in [each[35] for each in maker.drain()]


def test_what_the_docs_define_counts_as_defined(strict):
    series = "55=XYZ|200=203001|205=18|201=1|202=50"
    strict.send("D", f"11=A|453=1|448=P|447=D|452=1|{series}|54=1|38=1|40=1|18=h|204=2|60={now()}")
    strict.send("i", f"{mass_quote(('XYZ', ENTRY))}|7001=100|7002=500|7003=R|7004=Y|7005=9")
    strict.send("q", f"11=M|530=7|1=X|60={now()}")
    check_messages(strict.drain(), "150=0", "150=4", "35=b|297=0", "35=r|531=7")


def test_its_logon_is_checked_too(venue):
    wire = Wire(venue.fix_port, "STRICT")
    wire.send("A", "98=0|108=30|141=Y|9999=x")
    assert wire.read() is None
    assert last_refusal(venue).startswith("INVALID_TAG_NUMBER: tag 9999 is not a FIX 4.4 tag; ")
    wire.close()


@pytest.mark.parametrize("named", [f"55={PUT}|54=1", f"55={CALL}|54=2", "55=ABC|54=1"])
def test_a_request_must_name_its_order_s_side_and_series(venue, strict, customer, named):
    order_id = rest(strict)[37]
    rest(customer)
    for wire in (strict, customer):
        wire.send("H", f"11=A|{named}")
        wire.send("F", f"41=A|11=B|{named}|38=10|60={now()}")
    mismatch = "58=ORDER_MISMATCH: *"
    check_messages(strict.drain(), f"35=j|379=A|{mismatch}", f"35=9|37={order_id}|39=0|{mismatch}")
    check_messages(customer.drain(), "150=I", "150=4")
    strict.send("F", f"41=A|11=B|55=XYZ|54=1|38=10|60={now()}")
    strict.expect("150=4")
    assert book(venue) == ([], [])


def test_its_replace_states_the_order_afresh(strict, customer):
    for wire in (strict, customer):
        wire.send("D", f"{terms()}|59=1|111=2|1=X|77=O")
        wire.send("G", f"41=A|{terms('B')}|77=C")
    check_messages(strict.drain(), "150=0", "150=5|59=0|111=|1=|77=C")
    check_messages(customer.drain(), "150=0", "150=5|59=1|111=2|1=X|77=C")
