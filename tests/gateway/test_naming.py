"""Requests that name several things, or one thing in two ways."""

import pytest

from tests.gateway.market import CALL, OTHER, PUT, book, quote, rest, terms
from tests.support.messages import now

PADDED = "48=XYZ   300118C00050000|22=8"


@pytest.mark.parametrize(
    ("name", "field"),
    [
        (f"{PUT}|{PADDED}", "Symbol(55)"),
        (f"ABC|{PADDED}", "Symbol(55)"),
        (f"{CALL}|201=0", "PutOrCall(201)"),
        (f"XYZ|{PADDED}|202=55", "StrikePrice(202)"),
        (f"{CALL}|541=20300119", "MaturityDate(541)"),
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
