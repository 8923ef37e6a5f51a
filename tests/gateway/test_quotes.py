import pytest

from tests.gateway.market import CALL, OTHER, PUT, book, mass_quote, quote, rest
from tests.support.messages import market_data_request

SIDES = "132=1.00|133=1.20|134=10|135=10"
QUOTED = ([("1.00", 10)], [("1.20", 10)])
EMPTY = ([], [])


def test_a_quote_replaces_both_sides(venue, maker):
    quote(maker)
    maker.expect(f"35=AI|117=Q|297=0|55={CALL}|{SIDES}")
    maker.send("S", f"117=R|55={CALL}|133=1.25|135=3")
    maker.expect("35=AI|117=R|297=0")
    assert book(venue) == ([], [("1.25", 3)])


@pytest.mark.parametrize("bid", ["132=0|134=10", "132=0.00|134=0", "132=0"])
def test_a_bid_of_zero_is_no_bid(venue, maker, bid):
    quote(maker, more="301=0")
    maker.send("S", f"117=R|55={CALL}|{bid}|133=0.05|135=3")
    maker.expect("35=AI|117=R|297=0|132=|134=|133=0.05")
    assert book(venue) == ([], [("0.05", 3)])


def test_an_away_bid_with_a_size_needs_a_price(venue):
    away = venue.logon("AWAY")
    away.send("W", f"55={CALL}|268=1|269=0|271=10")
    away.expect("35=j|58=INVALID_PRICE: *")


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        (f"55=NOPE|{SIDES}", "UNKNOWN_SERIES"),
        (f"55={CALL}|132=1.20|133=1.20|134=1|135=1", "CROSSED_QUOTE"),
        (f"55={CALL}|132=1.01|134=1", "INVALID_INCREMENT"),
        (f"55={CALL}|134=1", "INVALID_PRICE"),
        (f"55={CALL}|132=1", "INVALID_QUANTITY"),
        (f"55={CALL}|132=1|134=-1", "INVALID_QUANTITY"),
        (f"55={CALL}|132=1|134=1|7001=99", "INVALID_RISK_SETTING"),
        (f"55={CALL}|132=1|134=1|7002=soon", "INVALID_RISK_SETTING"),
        (f"55={CALL}|132=1|134=1|7004=maybe", "INVALID_RISK_SETTING"),
        (f"55={CALL}|132=1|134=1|7005=1.5", "INVALID_RISK_SETTING"),
        (f"55={CALL}|132=1|134=1|7006=many", "INVALID_RISK_SETTING"),
        (f"55={CALL}|132=1|134=1|7007={10**13}", "INVALID_RISK_SETTING"),
    ],
)
def test_a_bad_quote_leaves_the_last_one(venue, maker, fields, code):
    quote(maker, more="301=0")
    maker.send("S", f"117=R|{fields}")
    refusal = maker.expect(f"35=AI|117=R|297=5|58={code}: *")
    assert book(venue) == QUOTED
    assert refusal[58] in venue.new_log()


def test_a_maker_quotes_only_its_classes(venue):
    limited = venue.logon("MM2")
    limited.send("i", mass_quote(["XYZ", f"55={CALL}|{SIDES}"], ["ABC", f"55={OTHER}|{SIDES}"]))
    limited.expect("35=b|297=0|299=XYZ0|368=9|58=NOT_AUTHORIZED: *")
    assert (book(venue), book(venue, OTHER)) == (EMPTY, QUOTED)


def test_bad_entries_do_not_sink_a_mass_quote(venue, maker, customer):
    by_terms = "541=20300118|202=50|461=OPXXXX"
    xyz = [
        f"55=NOPE|{SIDES}",
        f"55={CALL}|{SIDES}",
        f"{by_terms}|132=1.01|134=1",
        f"{by_terms}|{SIDES}",
    ]
    abc = [f"48={OTHER}|22=8|132=2|133=1|134=1|135=1", f"55={OTHER}|132=1|134=0.5", f"48=X|{SIDES}"]
    maker.send("i", mass_quote(["XYZ", *xyz], ["ABC", *abc]))
    answer = maker.expect("35=b|117=M|297=0|296=2")
    assert dict(zip(answer.all(299), answer.all(368), strict=True)) == {
        "XYZ0": "1",
        "XYZ2": "8",
        "ABC0": "7",
        "ABC1": "3",
        "ABC2": "1",
    }
    assert [book(venue, each) for each in (CALL, PUT, OTHER)] == [QUOTED, QUOTED, EMPTY]
    rest(customer, "A", "buy", 3, "1.20", PUT)
    maker.expect("35=8|150=F|11=M|526=XYZ3|55=XYZ|151=7")


def test_default_sizes(venue, maker):
    maker.send("i", "293=10|294=10|" + mass_quote(["XYZ", f"55={CALL}|132=1|133=1.2"]))
    maker.expect("35=b|297=0")
    assert book(venue) == QUOTED


@pytest.mark.parametrize(("level", "statuses"), [(0, ""), (1, "55"), (2, "0505")])
def test_response_levels(maker, level, statuses):
    for series in (CALL, "NOPE"):
        quote(maker, series, f"301={level}")
    for series in (CALL, "NOPE"):
        maker.send("i", mass_quote(["XYZ", f"55={series}|{SIDES}"]) + f"|301={level}")
    assert [each[297] for each in maker.drain()] == list(statuses)


@pytest.mark.parametrize(
    ("fields", "status", "left"),
    [
        (f"298=1|295=1|55={CALL}", 1, [PUT, OTHER]),
        (f"298=1|295=2|48={CALL}|22=8|48={OTHER}|22=8", 1, [PUT]),
        ("298=3|295=1|55=XYZ", 3, [OTHER]),
        ("298=3|295=1|55=[N/A]|711=1|311=ABC", 3, [CALL, PUT]),
        ("298=4", 4, []),
        (f"298=1|295=2|55={CALL}|55=NOPE", 1, [PUT, OTHER]),
        ("298=1|295=1|55=NOPE", 5, [CALL, PUT, OTHER]),
        ("298=1", 5, [CALL, PUT, OTHER]),
    ],
)
def test_quote_cancel(venue, maker, fields, status, left):
    for series in (CALL, PUT, OTHER):
        quote(maker, series, "301=0")
    maker.send("Z", f"117=Z|{fields}")
    maker.expect(f"35=b|117=Z|297={status}")
    assert [each for each in (CALL, PUT, OTHER) if book(venue, each) == QUOTED] == left


def test_a_thousand_entries(venue, maker):
    chain = [f"ABC   300118{right}{strike:05}000" for strike in range(1, 501) for right in "CP"]
    maker.send("i", mass_quote(["ABC", *[f"55=ABC|48={each}|22=8|{SIDES}" for each in chain]]))
    assert maker.expect("35=b|297=0").get(296) is None
    feed = venue.logon("DATA", feed=True)
    feed.send("V", market_data_request("ABC", kind=0, depth=1, types="01"))
    assert {each[48]: each.all(270) for each in feed.drain()} == {
        each: ["1.00", "1.20"] for each in chain
    }
