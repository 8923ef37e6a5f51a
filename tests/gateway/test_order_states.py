"""Whatever answers a request tells the truth about the order, as FIX's state matrices have it."""

import pytest

from tests.gateway.market import CALL, PUT, book, mass_quote, quote, rest, terms
from tests.support.messages import cancel_fields, cross_fields, now, quote_fields
from tests.support.wire import check_messages

AGAIN = "97=Y"


@pytest.fixture
def order_id(customer, maker):
    """Of order A, to buy 10 at 1.20, of which 4 have traded."""
    found = rest(customer)[37]
    maker.order("S", "sell", 4, "1.20", CALL)
    customer.expect("150=F")
    maker.drain()
    return found


@pytest.mark.parametrize("second", [terms("A", "sell", 3, "2.00", PUT), terms("A", series="NOPE")])
def test_a_duplicate_gives_the_state_of_the_first_order(venue, customer, order_id, second):
    copy = venue.logon("COPY")
    customer.send("D", second)
    state = f"150=8|103=6|37={order_id}|39=1|55={CALL}|54=1|44=1.20|38=10|14=4|151=6|6=1.20"
    customer.expect(f"{state}|58=DUPLICATE_CLORDID: *")
    copy.expect(f"{state}|797=Y")
    assert book(venue) == ([("1.20", 6)], [])


def test_a_duplicate_of_a_finished_order_or_in_a_cross(customer, order_id):
    customer.cancel("B", "A", CALL)
    customer.send("D", terms("B"))
    customer.send("s", cross_fields("X", [("A", "buy", 1000), ("N", "sell", 1000)], "1.20", CALL))
    state = f"150=8|37={order_id}|39=4|14=4|151=0"
    check_messages(customer.drain(), "150=4", state, f"11=A|{state}", "11=N|150=8|37=NONE|39=8")


def test_a_resent_cancel_or_replace_gets_the_order_s_status(customer, order_id):
    replace, refused = f"41=A|{terms('B', quantity=9)}", f"41=B|{terms('C', price='1.23')}"
    cancel = cancel_fields("D", "B", CALL)
    for msg_type, fields in (("G", replace), ("G", refused), ("F", cancel)):
        customer.send(msg_type, fields, header=AGAIN)
        customer.send(msg_type, fields, header=AGAIN)
    live = f"150=I|37={order_id}|11=B|39=1|38=9|151=5"
    check_messages(customer.drain(), "150=5", live, "35=9", live, "150=4", "150=I|39=4|14=4")


def test_a_resent_cross_gets_the_status_of_each_side(customer, maker):
    quote(maker)
    maker.drain()
    cross = cross_fields("X", [("B", "buy", 1000), ("S", "sell", 1000)], "1.10", CALL)
    customer.send("s", cross)
    assert len(customer.drain()) == 4
    customer.send("s", cross, header=AGAIN)
    filled = "150=I|39=2|14=1000|548=X"
    check_messages(customer.drain(), f"11=B|{filled}", f"11=S|{filled}")


def test_a_resent_mass_cancel_spares_later_orders(venue, customer, order_id):
    request = f"11=M|530=7|60={now()}"
    customer.send("q", request, header=AGAIN)
    check_messages(customer.drain(), "35=r|533=1", "150=4")
    customer.send("q", request.replace("11=M", "11=N"))
    customer.expect("35=r|533=0")
    rest(customer, "LATER")
    customer.send("q", request, header=AGAIN)
    customer.send("q", request.replace("11=M", "11=N"), header=AGAIN)
    check_messages(customer.drain(), f"150=I|37={order_id}|39=4|14=4", "35=r|11=N|533=0")
    assert book(venue) == ([("1.20", 10)], [])


def test_a_resent_quote_does_not_get_its_size_back(venue, customer, maker):
    fields = mass_quote(("XYZ", quote_fields(CALL, "1.00", 10, "1.20", 10)))
    maker.send("i", fields, header=AGAIN)
    maker.expect("35=b|297=0")
    rest(customer, "A", "buy", 4)
    maker.send("i", fields, header=AGAIN)
    check_messages(maker.drain(), "150=F", "35=AI|117=M|134=10|135=6|297=0")
    assert book(venue) == ([("1.00", 10)], [("1.20", 6)])


def test_a_request_chained_on_a_refused_replace_gets_the_live_state(venue, customer, order_id):
    customer.send("G", f"41=A|{terms('B', price='1.23')}")
    customer.send("G", f"41=B|{terms('C')}")
    customer.cancel("D", "C", CALL)
    live = f"35=9|37={order_id}|39=1|41=A"
    text = "58=UNKNOWN_ORDER: C was refused, so the order is still A"
    check_messages(customer.drain(), f"{live}|11=B", f"{live}|11=C|434=2", f"{live}|434=1|{text}")
    assert book(venue) == ([("1.20", 6)], [])
    # A refused request uses up no ClOrdID.
    rest(customer, "B")


def test_order_id_finds_the_order_when_the_cl_ord_id_does_not(venue, customer, order_id):
    customer.send("H", f"37={order_id}|54=1")
    customer.send("G", f"37={order_id}|41=WRONG|{terms('B', quantity=9)}")
    customer.send("F", f"11=C|37={order_id}|54=1|60={now()}")
    customer.send("F", f"11=D|37={order_id}|54=1|60={now()}")
    check_messages(
        customer.drain(),
        "150=I|11=A|151=6",
        "150=5|11=B|41=A",
        f"150=4|37={order_id}|11=C|41=B",
        f"35=9|37={order_id}|41=C|39=4|102=0",
    )


def test_order_id_finds_only_one_s_own_and_yields_to_the_cl_ord_id(
    venue, customer, maker, order_id
):
    for named in (order_id, "junk", "9" * 30):
        maker.send("F", f"11=C|37={named}|54=1|60={now()}")
        maker.expect("35=9|37=NONE|41=NONE|39=8|102=1")
    maker.send("F", f"11=C|54=1|60={now()}")
    maker.expect("35=3|371=41|373=1")
    other_id = rest(customer, "B", "buy", 1)[37]
    customer.send("F", f"37={order_id}|{cancel_fields('C', 'B', CALL)}")
    customer.expect(f"150=4|37={other_id}")
    assert book(venue) == ([("1.20", 6)], [])


def test_a_side_that_is_not_offered_gets_an_answer_that_names_the_order(venue, customer, order_id):
    text = "58=UNSUPPORTED: Side(54) 5 (sell short) is not offered; the venue takes 1, 2"
    customer.send("D", terms("B").replace("54=1", "54=5"))
    customer.send("G", f"41=A|{terms('C')}".replace("54=1", "54=5"))
    customer.send("q", f"11=M|530=7|54=5|60={now()}")
    customer.send("H", "11=B|54=5")
    check_messages(
        customer.drain(),
        f"150=8|11=B|54=5|103=11|{text}",
        f"35=9|11=C|37={order_id}|39=1|{text}",
        f"35=r|11=M|531=0|{text}",
        "150=I|11=B|39=8|54=5",
    )
    assert book(venue) == ([("1.20", 6)], [])


NARROWED = ["201=0", "461=OPXXXX", "461=op", "461=FXXXXX", "167=FUT", "231=10", "205=18", "202=50"]


@pytest.mark.parametrize("scope", ["530=2|55=XYZ|461=OPXXXX", *[f"530=7|{f}" for f in NARROWED]])
def test_a_mass_cancel_never_reaches_further_than_it_was_told(venue, customer, order_id, scope):
    customer.send("q", f"11=M|{scope}|60={now()}")
    customer.expect("35=r|531=0")
    assert book(venue) == ([("1.20", 6)], [])


def test_a_mass_cancel_may_have_fields_that_say_nothing(venue, customer, order_id):
    customer.send("q", f"11=M|530=7|55=[N/A]|167=NONE|461=XXXXXX|202=0|205=0|231=100|60={now()}")
    customer.expect("35=r|531=7|533=1")
    assert book(venue) == ([], [])


@pytest.mark.parametrize(
    "scope",
    ["298=2|167=FUT", "298=2|295=1|55=[N/A]|461=F", "298=1|295=1|55=XYZ|461=op", "298=4|54=1"],
)
def test_a_quote_cancel_never_reaches_further_than_it_was_told(venue, maker, scope):
    quote(maker)
    maker.expect("35=AI")
    maker.send("Z", f"117=Z|{scope}")
    maker.expect("35=b|297=5|58=UNSUPPORTED: *")
    assert book(venue) == ([("1.00", 10)], [("1.20", 10)])
