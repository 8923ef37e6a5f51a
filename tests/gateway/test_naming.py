"""Requests that name several things, or one thing in two ways."""

import pytest

from tests.gateway.market import CALL, OTHER, PUT, book, mass_quote, quote, rest, terms
from tests.support.messages import away_fields, now

PADDED = "48=XYZ   300118C00050000|22=8"


@pytest.mark.parametrize(
    ("name", "field"),
    [
        (f"{PUT}|{PADDED}", "Symbol(55)"),
        (f"ABC|{PADDED}", "Symbol(55)"),
        (f"{CALL}|201=0", "PutOrCall(201)"),
        (f"XYZ|{PADDED}|202=55", "StrikePrice(202)"),
        (f"{CALL}|541=20300119", "MaturityDate(541)"),
        (f"{CALL}|461=OPXXXX", "CFICode(461)"),
        (f"{CALL}|711=1|311=XYZ|309=ABC|305=8", "UnderlyingSecurityID(309)"),
    ],
)
def test_names_that_disagree_are_refused(venue, customer, name, field):
    customer.send("D", terms(series=name))
    customer.expect(f"150=8|103=1|58=UNKNOWN_SERIES: {field} does not agree*")
    assert book(venue) == ([], [])


@pytest.mark.parametrize(
    "name", [f"my-call|{PADDED}", f"{CALL}|{PADDED}|201=1|202=50.0|541=20300118"]
)
def test_names_that_agree_or_mean_nothing_here_are_taken(customer, name):
    customer.send("D", terms(series=name))
    assert customer.expect("150=0")[55] == name.partition("|")[0]


def test_half_a_series_name_does_not_cancel_the_class(venue, customer):
    rest(customer, "P", "buy", 10, "1.20", PUT)
    customer.send("q", f"11=M|530=1|55=XYZ|201=1|60={now()}")
    customer.expect("35=r|531=0|58=UNKNOWN_SERIES: *")
    assert book(venue, PUT)[0] == [("1.20", 10)]


def test_a_bad_entry_does_not_sink_a_quote_cancel(venue, maker):
    quote(maker)
    maker.expect("35=AI")
    maker.send("Z", f"117=Z|298=1|301=1|295=2|55={CALL}|55=XYZ300118C00051234")
    answer = maker.expect("35=b|297=1|58=UNKNOWN_SERIES: *")
    assert answer.entries(299) == [{299: "2", 55: "XYZ300118C00051234", 368: "1"}]
    assert book(venue) == ([], [])


def test_a_quote_cancel_takes_every_underlying_listed(venue, maker):
    quote(maker)
    quote(maker, OTHER)
    maker.drain()
    maker.send("Z", "117=Z|298=3|295=1|55=[N/A]|711=2|311=ABC|311=XYZ")
    maker.expect("35=b|297=3")
    assert book(venue) == book(venue, OTHER) == ([], [])


def test_a_vendors_spelling_trades_and_comes_back_as_it_was_sent(venue, customer):
    names = [f"O:{CALL}", ".XYZ300118C50", "XYZ_011830C50", "xyz|541=20300118|202=50|201=1"]
    for number, name in enumerate(names):
        report = rest(customer, f"A{number}", "buy", 1, "1.20", name)
        assert (report[55], report[48]) == (name.partition("|")[0], "XYZ   300118C00050000")
    assert book(venue, "-XYZ300118C50")[0] == [("1.20", 4)]
    customer.send("D", terms(series=".XYZ300118C51"))
    nearest = f"the nearest series is {CALL}"
    customer.expect(f"150=8|58=UNKNOWN_SERIES: .XYZ300118C51 is not listed; {nearest}")
    customer.send("q", f"11=M|530=2|55=XYZ|311=ABC|60={now()}")
    customer.expect("35=r|531=0|58=UNKNOWN_SERIES: UnderlyingSymbol(311) does not agree*")
    customer.send("q", f"11=N|530=2|311=xyz|60={now()}")
    customer.expect("35=r|533=4")


def test_each_entry_of_a_mass_quote_must_agree_with_its_set_and_its_other_ids(venue, maker):
    bid = "132=1.00|134=10"
    entries = [
        f"55={CALL}|454=1|455=.XYZ300118C50|456=8|{bid}",
        f"55={PUT}|454=1|455={CALL}|456=8|{bid}",
        f"55={OTHER}|{bid}",
    ]
    maker.send("i", mass_quote(("XYZ", *entries)))
    assert maker.expect("35=b").all(299) == ["XYZ1", "XYZ2"]
    assert [book(venue, series)[0] for series in (CALL, PUT, OTHER)] == [[("1.00", 10)], [], []]


def test_http_takes_the_same_spellings(venue):
    for owner, side in (("CUST1", "buy"), ("CUST2", "sell")):
        order = {"series": ".XYZ300118C50", "side": side, "quantity": 1, "price": "1.20"}
        venue.api("POST", f"/api/orders/{owner}", **order)
    for symbol in ("xyz", f"O:{CALL}", "XYZ%2001/18/2030%2050.00%20C"):
        assert [row["series"] for row in venue.api("GET", f"/api/trades?symbol={symbol}")] == [CALL]
    assert venue.api("PUT", "/api/risk/MM1/xyz", percentage=100)["root"] == "XYZ"
    assert venue.api("POST", "/api/classes/XYZ%20US%20Equity/halt")["root"] == "XYZ"
    status, problem = venue.request("GET", "/api/classes/XZY/series")
    assert status == 404
    assert problem == {
        "code": "UNKNOWN_CLASS",
        "message": "XZY is not a listed class; the nearest class is XYZ",
    }


def test_a_response_may_name_only_the_exposure_s_own_class(venue, customer, maker):
    away = venue.logon("AWAY")
    away.send("W", away_fields(CALL, {"BOX": ("1.00", 100, "1.20", 100)}))
    away.drain()
    rest(customer)
    response = f"131={maker.expect('35=R')[131]}|117=R|133=1.15|135=10"
    for name in ("ABC", "XYZ|461=OPXXXX", "[N/A]|461=OP", "[N/A]|201=0"):
        maker.send("S", f"{response}|55={name}")
        maker.expect(f"35=AI|297=5|58=INVALID_RESPONSE: the exposure is in {CALL}")
    maker.send("S", f"{response}|55=XYZ|201=0")
    maker.expect("35=AI|297=5|58=UNKNOWN_SERIES: *")
    maker.send("S", f"{response}|55=XYZ|461=OCXXXX")
    maker.expect("35=AI|297=0|55=XYZ")


def test_a_replace_that_gives_only_a_root_may_not_call_a_call_a_put(venue, customer):
    rest(customer)
    refusals = {
        "XYZ|461=OPXXXX": "ORDER_MISMATCH",
        "[N/A]|461=OP": "ORDER_MISMATCH",
        "[N/A]|201=0": "ORDER_MISMATCH",
        "XYZ|201=0": "UNKNOWN_SERIES",
    }
    for number, (name, code) in enumerate(refusals.items()):
        customer.send("G", f"41=A|{terms(f'B{number}', 'buy', 3, '1.10', name)}")
        customer.expect(f"35=9|39=0|58={code}: *")
    customer.send("G", f"41=A|{terms('C', 'buy', 4, '1.15', 'XYZ|461=OCXXXX')}")
    customer.expect("150=5")
    assert book(venue)[0] == [("1.15", 4)]


def test_a_quote_set_s_underlying_id_must_agree_with_each_entry(venue, maker):
    sets = [("ABC|305=8", CALL), ("ABC|305=1", PUT), ("abc", OTHER)]
    fields = "".join(
        f"|302={at}|311=[N/A]|309={name}|304=1|295=1|299=E{at}|55={series}|132=1.00|134=10"
        for at, (name, series) in enumerate(sets)
    )
    maker.send("i", f"117=Q|296=3{fields}")
    answer = maker.expect("35=b")
    assert answer.all(299) == ["E0"]
    assert "UnderlyingSecurityID(309) does not agree" in answer[58]
    assert [len(book(venue, series)[0]) for series in (CALL, PUT, OTHER)] == [0, 1, 1]


def test_reports_leave_out_a_suffix_that_stock_dictionaries_refuse(venue, customer):
    venue.api("POST", "/api/classes", root="BRKB", underlying=50, underlying_symbol="BRK.B")
    name = "BRK|65=B|541=20300118|201=1|202="
    customer.send("D", terms(series=f"{name}50"))
    assert customer.expect("150=0|55=BRK|48=BRKB  300118C00050000").get(65) is None
    customer.send("D", terms("B", series=f"{name}50.01"))
    customer.expect("150=8|55=BRK")
    customer.send("q", f"11=M|530=7|55=BRK|65=B|60={now()}")
    assert "not only those in BRK.B:" in customer.expect("35=r|533=1")[58]
    customer.expect("150=4|55=BRK")


@pytest.mark.parametrize("name", ["55=XYZ", f"55={PUT}", f"55=NA|48={PUT}", "311=XYZ"])
def test_a_cancel_of_all_orders_says_that_a_listed_name_did_not_narrow_it(venue, customer, name):
    rest(customer, "A", "buy", 1, "1.20", OTHER)
    customer.send("q", f"11=M|530=7|{name}|60={now()}")
    text = f"orders in every class were cancelled, not only those in {name.rpartition('=')[2]}: *"
    customer.expect(f"35=r|531=7|533=1|55=|58={text}")
    assert book(venue, OTHER) == ([], [])


def test_a_placeholder_in_a_cancel_of_all_orders_draws_no_remark(customer):
    for number, name in enumerate(["NA", "[N/A]", "*", "x" * 300]):
        customer.send("q", f"11=M{number}|530=7|55={name}|60={now()}")
        customer.expect("35=r|531=7|58=")
