"""A maker asks for its live quotes, and none that is not firm gets into the book."""

import pytest

from tests.gateway.market import CALL, OTHER, PUT, book, mass_quote, quote, rest
from tests.support.messages import quote_fields
from tests.support.wire import check_messages


@pytest.mark.parametrize(
    ("asked", "found"),
    [
        ("", [PUT, CALL, OTHER]),
        ("55=[N/A]", [PUT, CALL, OTHER]),
        ("55=XYZ", [PUT, CALL]),
        ("711=1|311=ABC", [OTHER]),
        ("55=[N/A]|311=ABC", [OTHER]),
        (f"55={PUT}", [PUT]),
        (f"55=[N/A]|454=1|455={PUT}|456=8", [PUT]),
        ("117=P", [PUT]),
        ("1=X", [CALL]),
    ],
)
def test_each_live_quote_that_matches_is_reported(maker, asked, found):
    quote(maker, CALL, "1=X")
    quote(maker, OTHER)
    maker.send("S", f"117=P|{quote_fields(PUT, '1.00', 10, None, None)}")
    maker.drain()
    maker.send("a", f"649=S|{asked}")
    check_messages(maker.drain(), *[f"35=AI|649=S|297=0|55={series}" for series in found])


def test_the_sizes_are_what_is_left(customer, maker):
    quote(maker, more="62=20990101-00:00:00")
    maker.drain()
    rest(customer, "A", "buy", 4)
    maker.send("a", "649=S")
    left = "117=Q|132=1.00|134=10|133=1.20|135=6|62=20990101-00:00:00.000"
    check_messages(maker.drain(), "150=F", f"35=AI|{left}")


def test_what_finds_nothing_is_answered(venue, maker, customer):
    quote(maker)
    maker.drain()
    other = venue.logon("MM2")
    other.send("a", "649=S")
    other.expect("35=AI|649=S|117=NONE|297=9|58=UNKNOWN_QUOTE: *")
    maker.send("a", "649=S|55=NOPE")
    maker.expect("35=j|379=S|380=2")
    maker.send("a", "649=S|263=1")
    maker.expect("35=j|58=UNSUPPORTED: SubscriptionRequestType(263) 1*")
    customer.send("a", "649=S")
    customer.expect("35=j|380=6")


def test_an_indicative_or_lapsed_quote_is_refused(venue, maker):
    entry = quote_fields(CALL, "1.00", 10, "1.20", 10)
    quote(maker, more="537=0")
    quote(maker, more="62=20200101-00:00:00")
    maker.send("i", mass_quote(("XYZ", entry)).replace("296=", "537=0|296="))
    maker.send("i", mass_quote(("XYZ", entry)).replace("304=", "367=20200101-00:00:00|304="))
    indicative = "297=5|58=UNSUPPORTED: QuoteType(537) 0 (indicative)*"
    lapsed = "297=5|58=INVALID_EXPIRY: 2020-01-01 00:00:00.000 UTC is not after*"
    check_messages(maker.drain(), indicative, lapsed, indicative, f"{lapsed}|368=4")
    assert book(venue) == ([], [])
