import pytest

from tests.gateway.market import CALL, OTHER, PUT, book, quote, rest, terms
from tests.support.messages import now


def test_a_trade_is_reported_to_both_sides(venue, customer, maker):
    quote(maker)
    maker.expect("35=AI|117=Q|297=0")
    customer.send("D", terms(quantity=4) + "|1=ACCT")
    new = customer.expect(f"35=8|150=0|39=0|11=A|1=ACCT|55={CALL}|22=8|151=4|14=0|6=0|528=A")
    fill = customer.expect(f"150=F|39=2|37={new[37]}|32=4|31=1.20|151=0|14=4|6=1.20|851=2")
    other = maker.expect(f"35=8|150=F|11=Q|54=2|32=4|151=6|851=1|527={fill[527]}")
    assert new[48] == "XYZ   300118C00050000"
    assert len({new[17], fill[17], other[17]}) == 3
    assert book(venue) == ([("1.00", 10)], [("1.20", 6)])


def test_the_average_price_has_six_decimals(customer):
    rest(customer, "A", "sell", 1, "1.00")
    rest(customer, "B", "sell", 2, "1.10")
    customer.order("C", "buy", 3, None, CALL)
    assert [each[6] for each in customer.drain() if each[11] == "C"] == ["0", "1.00", "1.066667"]


@pytest.mark.parametrize(
    ("sent", "reported"), [("528=P", "P"), ("528=W", "W"), ("204=0", "A"), ("204=1", "P")]
)
def test_capacity(customer, sent, reported):
    customer.send("D", f"{terms()}|{sent}")
    customer.expect(f"150=0|528={reported}")


def test_replace_status_and_cancel(venue, customer):
    order_id = rest(customer)[37]
    customer.send("G", "41=A|" + terms("B", "buy", 7, "1.10"))
    customer.expect(f"35=8|150=5|39=0|37={order_id}|11=B|41=A|38=7|44=1.10|151=7")
    customer.send("H", "11=B|54=1|790=S1")
    customer.expect(f"150=I|39=0|37={order_id}|17=0|151=7|790=S1")
    assert book(venue) == ([("1.10", 7)], [])
    customer.cancel("C", "B", CALL)
    customer.expect(f"150=4|39=4|37={order_id}|11=C|41=B|151=0")
    assert book(venue) == ([], [])


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        (terms("B", series="XYZ300118C00051000"), "103=1|58=UNKNOWN_SERIES: *"),
        (terms("B", series="XYZ"), "103=1|58=UNKNOWN_SERIES: *"),
        (terms("B", price="1.23"), "103=99|58=INVALID_INCREMENT: *"),
        (terms("B", price="1.200001"), "103=99|58=INVALID_INCREMENT: *"),
        *[
            (terms("B", price=each), "103=99|58=INVALID_PRICE: *")
            for each in (0, -1, 10**6, 10**30)
        ],
        (terms("B").replace("44=1.20|", ""), "103=99|58=INVALID_PRICE: *"),
        *[
            (terms("B", quantity=each), "103=13|58=INVALID_QUANTITY: *")
            for each in (0, -5, 1.5, "1.00001", 1_000_001, 10**12, 10**30)
        ],
        (terms("B").replace("38=10|", ""), "103=13|58=INVALID_QUANTITY: *"),
        (terms("B").replace("40=2", "40=P"), "103=11|58=UNSUPPORTED: *"),
        (terms("B").replace("40=2", "40=3"), "103=99|58=INVALID_PRICE: *"),
        (terms("B") + "|99=1.00", "103=11|58=UNSUPPORTED: StopPx(99) needs OrdType(40) 3*"),
        (terms("B") + "|59=7", "103=11|58=UNSUPPORTED: *"),
        (terms("B") + "|59=6", "103=99|58=INVALID_EXPIRY: *"),
        (terms("B") + "|432=20290231", "58=INVALID_EXPIRY: ExpireDate(432) 20290231 is not on*"),
        (terms("B") + "|126=19691231-00:00:00", "58=INVALID_EXPIRY: *"),
        (terms("B") + "|111=-1", "103=13|58=INVALID_QUANTITY: *"),
        (terms("B") + "|59=3|110=1.5", "103=13|58=INVALID_QUANTITY: *"),
        (terms("B") + "|18=G", "103=11|58=UNSUPPORTED: *"),
    ],
    ids=lambda text: text.partition("|60=")[0],
)
def test_a_bad_order_is_refused_logged_and_changes_nothing(venue, customer, fields, reason):
    rest(customer)
    customer.send("D", fields)
    refusal = customer.expect(f"35=8|150=8|39=8|{reason}")
    assert (customer.drain(), book(venue)) == ([], ([("1.20", 10)], []))
    assert refusal[58] in venue.new_log()


def test_an_order_that_breaks_fix_gets_a_session_reject(venue, customer):
    customer.send("D", terms().replace("54=1", "54=Z"))
    refusal = customer.expect("35=3|45=2|371=54|372=D|373=5")
    rest(customer)
    assert refusal[58] in venue.new_log()


def test_another_firms_order_is_unknown(venue, customer):
    order_id = rest(customer)[37]
    other = venue.logon("CUST2")
    other.send("F", f"11=B|41=A|37={order_id}|54=1|60={now()}")
    other.expect("35=9|37=NONE|39=8|434=1|102=1|58=UNKNOWN_ORDER: *")
    other.send("G", "41=A|" + terms("C"))
    other.expect("35=9|434=2|102=1")
    other.send("H", "11=A|54=1")
    other.expect("35=8|150=I|39=8|103=5")
    assert (customer.drain(), book(venue)) == ([], ([("1.20", 10)], []))


@pytest.mark.parametrize(
    ("order", "reason"),
    [
        (("A",), "102=6|58=DUPLICATE_CLORDID: *"),
        (("B", "sell"), "102=99|58=ORDER_MISMATCH: *"),
        (("B", "buy", 10, "1.20", PUT), "102=99|58=ORDER_MISMATCH: *"),
        (("B", "buy", 10, "1.21"), "102=99|58=INVALID_INCREMENT: *"),
        (("B", "buy", 0), "102=99|58=INVALID_QUANTITY: *"),
    ],
)
def test_a_bad_replace_leaves_the_order(venue, customer, order, reason):
    rest(customer)
    customer.send("G", "41=A|" + terms(*order))
    customer.expect(f"35=9|39=0|434=2|{reason}")
    assert book(venue) == ([("1.20", 10)], [])


def test_poss_resend_does_not_enter_an_order_twice(venue, customer):
    customer.send("D", terms(), header="97=Y")
    customer.expect("150=0")
    customer.send("D", terms(), header="97=Y")
    customer.expect("150=I|39=0|11=A")
    assert book(venue) == ([("1.20", 10)], [])


SCOPES = [
    ("7", "", "ABCD"),
    ("7", "54=2", "B"),
    ("1", f"55={CALL}", "AB"),
    ("2", "55=XYZ", "ABC"),
    ("2", "311=ABC", "D"),
    ("2", "55=[N/A]|311=XYZ", "ABC"),
]


@pytest.fixture
def four_orders(venue, customer):
    rest(venue.logon("CUST2"), "NOT-MINE")
    rest(customer, "A")
    rest(customer, "B", "sell", 10, "2.00")
    rest(customer, "C", "buy", 10, "1.20", PUT)
    rest(customer, "D", "buy", 10, "1.20", OTHER)


@pytest.mark.parametrize(("kind", "fields", "orders"), SCOPES)
def test_mass_status_then_mass_cancel(customer, four_orders, kind, fields, orders):
    customer.send("AF", f"584=S|585={kind}|{fields}")
    for name in orders:
        last = "Y" if name == orders[-1] else "N"
        customer.expect(f"150=I|11={name}|584=S|911={len(orders)}|912={last}")
    customer.send("q", f"11=M|530={kind}|60={now()}|{fields}")
    customer.expect(f"35=r|11=M|530={kind}|531={kind}|533={len(orders)}")
    for name in orders:
        customer.expect(f"150=4|11={name}|58=MASS_CANCEL: *")
    customer.send("AF", f"584=S|585={kind}|{fields}")
    customer.expect("150=I|39=8|911=0|912=Y")


@pytest.mark.parametrize(
    ("scope", "cancel_reason", "status_reason"),
    [("1|55=NOPE", 1, 2), ("2|311=NOPE", 2, 2), ("1", 1, 2), ("4", 0, 0)],
)
def test_a_bad_scope_touches_nothing(customer, four_orders, scope, cancel_reason, status_reason):
    customer.send("q", f"11=M|60={now()}|530={scope}")
    customer.expect(f"35=r|531=0|532={cancel_reason}")
    customer.send("AF", f"584=S|585={scope}")
    customer.expect(f"35=j|372=AF|379=S|380={status_reason}")
    assert customer.drain() == []


def test_drop_copy_gets_every_execution_report(venue, customer, maker):
    copy = venue.logon("COPY")
    quote(maker)
    maker.expect("35=AI")
    customer.send("D", terms())
    customer.send("D", terms())
    sent = {each[17]: "CUST1" for each in customer.drain()} | {maker.expect("150=F")[17]: "MM1"}
    copies = copy.drain()
    assert {each[17]: each[448] for each in copies} == sent
    assert [each.show(150, 797) for each in copies] == [f"150={kind}|797=Y" for kind in "0FF8"]


@pytest.mark.parametrize("polite", [True, False])
def test_what_a_disconnect_cancels(venue, customer, maker, polite):
    careful, copy = venue.logon("CAREFUL"), venue.logon("COPY")
    rest(customer, "A", "buy", 1, "0.50")
    rest(maker, "B", "buy", 2, "0.60")
    quote(maker)
    maker.expect("35=AI")
    rest(careful, "C", "buy", 3, "0.70")
    copy.drain()
    for wire in (customer, maker):
        wire.log_out()
    careful.log_out() if polite else careful.close()
    copy.expect("150=4|11=C|58=DISCONNECTED: *")
    assert book(venue) == ([("0.60", 2), ("0.50", 1)], [])


def test_reports_wait_for_a_participant_who_is_offline(venue, customer):
    rest(customer)
    customer.log_out()
    rest(venue.logon("CUST2"), "B", "sell", 4)
    again = venue.connect("CUST1", next_out=customer.next_out)
    assert again.logon("")[34] == "5"
    again.send("2", "7=4|16=0")
    again.expect("35=8|34=4|43=Y|150=F|11=A|32=4")
    again.expect("35=4|34=5|123=Y|36=6")
